/* Between coefficients and the fine grid: synthesis on the least lattice, then along each axis in
 * turn a refinement by FFT that also divides by the window's spectrum. */
#ifndef HAMLS_HARMONIC_SCATTERED_COVERING_H
#define HAMLS_HARMONIC_SCATTERED_COVERING_H

#include "harmonic/scattered/layout.h"
#include "harmonic/scattered/window.h"

typedef struct hamls_covering hamls_covering;

/* Threads may share a covering, each with its own workspace. */
hamls_status hamls_covering_create(hamls_context *ctx, const hamls_domain *domain,
                                   const hamls_layout *layout, const hamls_window *window,
                                   hamls_covering **covering);
void hamls_covering_destroy(hamls_covering *covering);

/* In doubles. */
size_t hamls_covering_workspace(const hamls_covering *covering);

/* Leaves out the first coefficient, so that a large mean costs no accuracy. */
hamls_status hamls_covering_synthesize(hamls_context *ctx, const hamls_covering *covering,
                                       const double *coefficients, double *workspace, double *grid);

/* The transpose, but for the first coefficient. Spoils the grid. */
hamls_status hamls_covering_adjoint(hamls_context *ctx, const hamls_covering *covering,
                                    double *grid, double *workspace, double *coefficients);

#endif
