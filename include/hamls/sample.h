/* Ill-distributed synthetic data with a known answer. */
#ifndef HAMLS_SAMPLE_H
#define HAMLS_SAMPLE_H

#include <hamls/model.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Draws `count` positions (count x columns) and the values there of a test function on the
 * options' domain. `truth`, if not NULL, gets that function; "bandwidth" sets its bandwidth. */
HAMLS_API hamls_status hamls_sample(hamls_context *ctx, const hamls_options *options, uint64_t seed,
                                    size_t count, double *positions, double *values,
                                    hamls_model **truth);

#ifdef __cplusplus
}
#endif

#endif
