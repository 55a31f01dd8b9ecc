/* Expansions at scattered points: the forward transform and its transpose. */
#ifndef HAMLS_HARMONIC_SCATTERED_H
#define HAMLS_HARMONIC_SCATTERED_H

#include "domain/space.h"

typedef struct hamls_scattered hamls_scattered;

#define HAMLS_DEFAULT_ACCURACY 1e-12

/* Chooses a nonuniform FFT or direct sums, whichever is cheaper at this accuracy: the
 * error's root mean square over the function's. Rounding adds about 1e-15 times the bandwidth.
 * `points` (count x ambient) must outlive the result, which serves one call at a time. */
hamls_status hamls_scattered_create(hamls_context *ctx, const hamls_domain *domain, int bandwidth,
                                    size_t count, const double *points, double accuracy,
                                    hamls_scattered **scattered);
void hamls_scattered_destroy(hamls_scattered *scattered);

/* What one transform takes, in nanoseconds of one core: a rough estimate, the same everywhere. */
double hamls_scattered_cost(const hamls_scattered *scattered);

/* One field each. Both overwrite. */
hamls_status hamls_scattered_forward(hamls_context *ctx, hamls_scattered *scattered,
                                     const double *coefficients, double *values);
hamls_status hamls_scattered_adjoint(hamls_context *ctx, hamls_scattered *scattered,
                                     const double *values, double *coefficients);

/* All in one: `coefficients` is fields x size, `values` count x fields. */
hamls_status hamls_scattered_evaluate(hamls_context *ctx, const hamls_domain *domain, int bandwidth,
                                      size_t fields, const double *coefficients, size_t count,
                                      const double *points, double accuracy, double *values);

/* The same at positions (count x columns), which it checks as hamls_space_to_points does. */
hamls_status hamls_scattered_evaluate_positions(hamls_context *ctx, const hamls_space *space,
                                                int bandwidth, size_t fields,
                                                const double *coefficients, size_t count,
                                                const double *positions, double accuracy,
                                                double *values);

#endif
