/* The polar axis of SO(3): between its coefficients and those of the torus of alpha and gamma on
 * each ring. */
#ifndef HAMLS_HARMONIC_TRANSFORM_WIGNER_H
#define HAMLS_HARMONIC_TRANSFORM_WIGNER_H

#include "harmonic/transform/pass.h"
#include "harmonic/transform/rings.h"

/* The rings hold only the orders that are multiples of the folds, as the frequencies 0, 1, 2, ...
 */
typedef struct {
    int bandwidth;
    int folds[2]; /* of alpha and gamma */
} hamls_wigner_axis;

/* The pass has one array per field. An analysis adds to its result. */
hamls_status hamls_wigner_axis_run(hamls_context *ctx, const hamls_wigner_axis *axis,
                                   const hamls_rings *rings, const hamls_pass *pass);

/* One thread's working memory. */
size_t hamls_wigner_axis_doubles(int bandwidth, size_t slots);

#endif
