/* One axis's part of a transform, applied to many arrays at once. */
#ifndef HAMLS_HARMONIC_TRANSFORM_PASS_H
#define HAMLS_HARMONIC_TRANSFORM_PASS_H

#include "base/context.h"

/* Each field has `outer` arrays, back to back, one for each grid point of the axes before this one.
 * On the side of the modes, an array is an expansion over this axis and those after it. On the side
 * of the values it is, per point of this axis, an expansion over those after it. */
typedef struct {
    bool analysis; /* from values to modes; otherwise the transpose */
    size_t fields, outer;
    const double *from;
    double *to;
    size_t from_stride, to_stride; /* between fields */
    size_t pitch; /* if not 0: between the expansions over a sphere's azimuth, which then can lie in
                     the rows of the values that replace them */
} hamls_pass;

#endif
