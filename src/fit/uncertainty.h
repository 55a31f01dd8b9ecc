/* Noise, propagated through a scheme. */
#ifndef HAMLS_FIT_UNCERTAINTY_H
#define HAMLS_FIT_UNCERTAINTY_H

#include "fit/scheme.h"

/* The variance at each point, if each node has the inverse of its precision. */
hamls_status hamls_scheme_variances(hamls_context *ctx, const hamls_scheme *scheme, size_t count,
                                    const double *points, double *variances);

#endif
