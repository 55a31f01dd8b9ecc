/* A harmonic expansion of one or more fields, with the settings that made it. */
#ifndef HAMLS_MODEL_H
#define HAMLS_MODEL_H

#include <hamls/options.h>
#include <hamls/report.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Coefficients are real, in the orthonormal bases of docs/bases.md. Under the option "complex",
 * fields 2i and 2i+1 are the real and imaginary parts of one quantity.
 * Threads may share a model while none of them changes it. */
typedef struct hamls_model hamls_model;

/* A model from coefficients (fields x count). The options give "domain" and "bandwidth". */
HAMLS_API hamls_status hamls_model_create(hamls_context *ctx, const hamls_options *options,
                                          size_t fields, size_t count, const double *coefficients,
                                          hamls_model **model);
HAMLS_API void hamls_model_destroy(hamls_model *model);

HAMLS_API int hamls_model_bandwidth(const hamls_model *model);
HAMLS_API size_t hamls_model_field_count(const hamls_model *model);
HAMLS_API size_t hamls_model_coefficient_count(const hamls_model *model);

/* These point into the model. Coefficients are fields x count. */
HAMLS_API const double *hamls_model_coefficients(const hamls_model *model);
HAMLS_API const hamls_options *hamls_model_options(const hamls_model *model);
HAMLS_API const hamls_report *hamls_model_report(const hamls_model *model);
HAMLS_API const char *hamls_model_field_name(const hamls_model *model, size_t field);

HAMLS_API hamls_status hamls_model_set_field_name(hamls_context *ctx, hamls_model *model,
                                                  size_t field, const char *name);

/* Adds a share from hamls_plan_fit_part to the sum of others. */
HAMLS_API hamls_status hamls_model_add(hamls_context *ctx, hamls_model *sum,
                                       const hamls_model *share);

/* `values` is count x fields. Positions are written as the model's own were, unless the options
 * set "coords" or "radians". They may also set "accuracy". */
HAMLS_API hamls_status hamls_model_eval(hamls_context *ctx, const hamls_model *model,
                                        const hamls_options *options, size_t count,
                                        const double *positions, double *values);

/* Mean square per degree: `power` is fields x (bandwidth + 1). */
HAMLS_API hamls_status hamls_model_spectrum(hamls_context *ctx, const hamls_model *model,
                                            double *power);

/* Each field's relative L2 error against a reference on the same domain, of any bandwidth. */
HAMLS_API hamls_status hamls_model_compare(hamls_context *ctx, const hamls_model *model,
                                           const hamls_model *reference, double *errors);

/* netCDF files. Saving replaces `path` only once the new file is complete. */
HAMLS_API hamls_status hamls_model_save(hamls_context *ctx, const hamls_model *model,
                                        const char *path);
HAMLS_API hamls_status hamls_model_load(hamls_context *ctx, const char *path, hamls_model **model);

/* The same bytes in memory. Release them with hamls_bytes_destroy. */
HAMLS_API hamls_status hamls_model_encode(hamls_context *ctx, const hamls_model *model,
                                          void **bytes, size_t *size);
HAMLS_API hamls_status hamls_model_decode(hamls_context *ctx, const void *bytes, size_t size,
                                          hamls_model **model);
HAMLS_API void hamls_bytes_destroy(void *bytes);

#ifdef __cplusplus
}
#endif

#endif
