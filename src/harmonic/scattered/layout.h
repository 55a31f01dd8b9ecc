/* The fine grid of the nonuniform FFT, and what it costs.
 *
 * In the angles of lattice.h an expansion is a trigonometric polynomial of degree `bandwidth` in
 * each. Polar angles run on past pi, which covers the domain twice over. The grid holds just the
 * cells that points can reach: half a turn of a polar axis, a whole turn of a periodic one, and
 * margins, so that windows never wrap. */
#ifndef HAMLS_HARMONIC_SCATTERED_LAYOUT_H
#define HAMLS_HARMONIC_SCATTERED_LAYOUT_H

#include "domain/domain.h"

typedef struct {
    hamls_domain_kind kind;
    int dimension, ambient, polar_axes, bandwidth;
    size_t coarse, fine; /* even: cells per turn of the lattice and of the grid */
    int width;           /* of the window */
    size_t margin;       /* cells before the turn's first */
    size_t extent[HAMLS_MAX_DIMENSION], stride[HAMLS_MAX_DIMENSION];
    size_t size; /* doubles in a grid, saturating */
} hamls_layout;

/* One transform at `count` points, in nanoseconds of one core, roughly. */
double hamls_layout_cost(const hamls_layout *layout, size_t count);

double hamls_layout_bytes(const hamls_layout *layout);

/* The cheapest layout that reaches the accuracy. Returns the cost of one transform, which counts
 * the use of much memory as time, and is infinite if there is none. */
double hamls_layout_choose(const hamls_domain *domain, int bandwidth, size_t count, double accuracy,
                           hamls_layout *layout);

/* In cycles per cell. */
static inline double hamls_layout_band(const hamls_layout *layout) {
    return (layout->bandwidth + 0.25) / (double)layout->fine;
}

/* The window's t for a point at angle 0. The cells of a polar axis sit at odd multiples of half a
 * step, so that mirroring maps cells to cells. */
static inline double hamls_layout_origin(const hamls_layout *layout, int axis) {
    return (double)layout->margin + 1 - 0.5 * layout->width - (axis < layout->polar_axes ? 0.5 : 0);
}

#endif
