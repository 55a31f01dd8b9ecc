/* Sites on one circle are all as far from its poles, where their cells meet. Unless the circle lies
 * along the axes, boxes can't show that, and each cell would have to look at every site. */
#ifndef HAMLS_NODES_SLAB_H
#define HAMLS_NODES_SLAB_H

#include "nodes/tree.h"

enum { HAMLS_MOST_SLABS = 2 };

/* The space between two parallel planes. */
typedef struct {
    double normal[4], thickness;
} hamls_slab;

/* Finds thin slabs, at right angles, that hold all points of S^2 or S^3, or both quaternions of all
 * rotations. Returns how many: usually none. */
int hamls_find_slabs(const hamls_tree *tree, hamls_slab slabs[HAMLS_MOST_SLABS]);

#endif
