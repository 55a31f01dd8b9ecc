/* A function's values on the whole of a quadrature's grid, for round trips. The benchmark of the
 * transforms uses it too. */
#ifndef HAMLS_TESTS_HARMONIC_GRID_VALUES_H
#define HAMLS_TESTS_HARMONIC_GRID_VALUES_H

#include <string.h>

#include "base/parallel.h"
#include "harmonic/lattice.h"
#include "harmonic/quadrature_grid.h"

/* The lattice with the points of a quadrature on a domain without symmetry. */
static inline hamls_status lattice_of_grid(hamls_context *ctx, const hamls_quadrature *q,
                                           hamls_lattice **lattice) {
    hamls_axis axes[HAMLS_MAX_DIMENSION];
    for (int a = 0; a < q->domain.dimension; a++) {
        const bool polar = a < hamls_lattice_polar_axes(&q->domain);
        axes[a] = (hamls_axis){q->shape.axes[a].count, polar ? q->tables[a].angles : NULL, 0};
    }
    return hamls_lattice_create(ctx, &q->domain, q->bandwidth, axes, lattice);
}

/* Every field gets the same values, which are on that lattice. */
typedef struct {
    const double *values;
    size_t fields;
    const hamls_slab *slab;
    double *target;
} grid_values;

static inline hamls_status copy_sheet(hamls_context *ctx, void *shared, size_t task) {
    (void)ctx;
    const grid_values *source = shared;
    const hamls_slab *slab = source->slab;
    const size_t points = slab->quadrature->shape.ring_points;
    double *target = source->target + task * slab->shape[0] * points;
    for (size_t i = 0; i < slab->shape[0]; i++) {
        const size_t ring = hamls_slab_ring(slab, (int)(task % (size_t)slab->sheets), i);
        memcpy(target + i * points, source->values + ring * points, points * sizeof *target);
    }
    return HAMLS_OK;
}

static inline hamls_status sample_grid_values(hamls_context *ctx, void *user,
                                              const hamls_slab *slab, double *values) {
    grid_values *source = user;
    source->slab = slab;
    source->target = values;
    return hamls_parallel_for(ctx, source->fields * (size_t)slab->sheets, copy_sheet, source);
}

#endif
