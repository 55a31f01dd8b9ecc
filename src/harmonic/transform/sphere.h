/* The polar axis of S^d: between its coefficients and those of S^(d-1) on each ring. */
#ifndef HAMLS_HARMONIC_TRANSFORM_SPHERE_H
#define HAMLS_HARMONIC_TRANSFORM_SPHERE_H

#include "harmonic/transform/pass.h"
#include "harmonic/transform/rings.h"

typedef struct {
    int dimension, bandwidth;
    size_t size, inner; /* of the bases of S^d and S^(d-1) */
    /* Per degree. */
    size_t *anchors;    /* where its functions begin; on S^2, the one of order 0 */
    size_t *inner_ends; /* where those of S^(d-1) end */
    double *norms;      /* of the family that goes with those */
} hamls_sphere_axis;

/* Release the axis even on failure. */
hamls_status hamls_sphere_axis_init(hamls_context *ctx, int dimension, int bandwidth,
                                    hamls_sphere_axis *axis);
void hamls_sphere_axis_release(hamls_sphere_axis *axis);

/* An analysis adds to its result. */
hamls_status hamls_sphere_axis_run(hamls_context *ctx, const hamls_sphere_axis *axis,
                                   const hamls_rings *rings, const hamls_pass *pass);

/* An upper bound on one thread's working memory. */
size_t hamls_sphere_axis_doubles(int bandwidth, size_t slots);

/* `count` neighbouring entries in each ring's row, and their 2 * count columns over the slots: each
 * entry's weighted sum over north and south, then the difference times the cosine. */
typedef struct {
    const hamls_rings *rings;
    size_t count, row_pitch, column_pitch;
    double *columns;
} hamls_strip;

typedef struct {
    void (*fold)(const hamls_strip *strip, const double *rows);
    void (*unfold)(const hamls_strip *strip, double *rows);
} hamls_strip_kernel;

HAMLS_KERNEL_DECLARE(const hamls_strip_kernel, strip);

#endif
