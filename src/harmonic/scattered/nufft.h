/* The nonuniform FFT. The functions mirror those of scattered.h. */
#ifndef HAMLS_HARMONIC_SCATTERED_NUFFT_H
#define HAMLS_HARMONIC_SCATTERED_NUFFT_H

#include "harmonic/scattered/source.h"

typedef struct hamls_nufft hamls_nufft;

/* For fewer than 2^32 points. */
hamls_status hamls_nufft_create(hamls_context *ctx, const hamls_domain *domain,
                                const hamls_layout *layout, size_t count, const double *points,
                                hamls_nufft **nufft);
void hamls_nufft_destroy(hamls_nufft *nufft);

hamls_status hamls_nufft_forward(hamls_context *ctx, hamls_nufft *nufft, const double *coefficients,
                                 double *values);
hamls_status hamls_nufft_adjoint(hamls_context *ctx, hamls_nufft *nufft, const double *values,
                                 double *coefficients);

/* For at least one field and one point. */
hamls_status hamls_nufft_evaluate(hamls_context *ctx, const hamls_domain *domain,
                                  const hamls_layout *layout, size_t fields,
                                  const double *coefficients, const hamls_source *source,
                                  double *values);

#endif
