/* Disjoint sets of indices. A parent is never above its child, so a root is its set's lowest. */
#ifndef HAMLS_NODES_FOREST_H
#define HAMLS_NODES_FOREST_H

#include <stdint.h>

static inline uint32_t hamls_forest_root(uint32_t *parent, uint32_t i) {
    while (parent[i] != i) {
        parent[i] = parent[parent[i]];
        i = parent[i];
    }
    return i;
}

static inline void hamls_forest_unite(uint32_t *parent, uint32_t i, uint32_t j) {
    i = hamls_forest_root(parent, i);
    j = hamls_forest_root(parent, j);
    parent[i > j ? i : j] = i > j ? j : i;
}

#endif
