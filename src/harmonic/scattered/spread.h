/* The inner loops of the nonuniform FFT. A place is the window's t along each axis. */
#ifndef HAMLS_HARMONIC_SCATTERED_SPREAD_H
#define HAMLS_HARMONIC_SCATTERED_SPREAD_H

#include <stdint.h>

#include "base/isa.h"
#include "harmonic/scattered/layout.h"
#include "harmonic/scattered/window.h"

/* Consecutive points of a sorted list. */
typedef struct {
    const hamls_layout *layout;
    const hamls_window *window;
    size_t count;
    const double *places; /* `dimension` per row */
    const uint32_t *rows; /* of each point's place and values */
} hamls_run;

typedef struct {
    void (*locate)(const hamls_layout *layout, size_t count, const double *points, double *places);

    /* values[row * row_stride + f] = means[f] + the windowed sum over grid f. */
    void (*interpolate)(const hamls_run *run, size_t fields, const double *grids,
                        const double *means, double *values, size_t row_stride);

    /* Adds to the grid. */
    void (*spread)(const hamls_run *run, const double *values, double *grid);
} hamls_spread_kernel;

HAMLS_KERNEL_DECLARE(const hamls_spread_kernel, spread);

#endif
