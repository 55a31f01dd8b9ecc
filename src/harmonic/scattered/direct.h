/* Direct sums over blocks of the basis matrix. */
#ifndef HAMLS_HARMONIC_SCATTERED_DIRECT_H
#define HAMLS_HARMONIC_SCATTERED_DIRECT_H

#include "domain/domain.h"

typedef struct {
    hamls_domain domain;
    int bandwidth;
    size_t size, count;
    const double *points;
    double *matrix; /* NULL unless kept; the caller frees it */
} hamls_direct;

/* Whether the whole matrix is small enough to keep. */
bool hamls_direct_can_keep(const hamls_direct *direct);
hamls_status hamls_direct_keep(hamls_context *ctx, hamls_direct *direct);

/* Nanoseconds of one core, roughly. */
double hamls_direct_cost(const hamls_direct *direct, bool kept, size_t fields);

hamls_status hamls_direct_forward(hamls_context *ctx, const hamls_direct *direct, size_t fields,
                                  const double *coefficients, double *values);
hamls_status hamls_direct_adjoint(hamls_context *ctx, const hamls_direct *direct,
                                  const double *values, double *coefficients);

#endif
