/* The inside of a model. */
#ifndef HAMLS_MODEL_MODEL_H
#define HAMLS_MODEL_MODEL_H

#include <hamls/model.h>

#include "domain/space.h"

enum {
    HAMLS_MAX_FIELD_NAME = 4096,
    HAMLS_MAX_ATTRIBUTES = 1000,
    HAMLS_MAX_ATTRIBUTE_NAME = 200,
    HAMLS_MAX_ATTRIBUTE_TEXT = 1 << 20
};

typedef struct {
    char *name, *text;
} hamls_attribute;

struct hamls_model {
    hamls_space space;
    int bandwidth;
    size_t fields, size;
    double *coefficients; /* fields x size */
    char **field_names;
    hamls_options *options;
    hamls_report *report;
    hamls_attribute *attributes;
    size_t attribute_count;
};

/* Zero coefficients, default names, an empty report, and a copy of the options, which must set
 * "bandwidth". */
hamls_status hamls_model_allocate(hamls_context *ctx, const hamls_options *options, size_t fields,
                                  hamls_model **model);

/* The bandwidth whose basis has `size` functions, or -1. */
int hamls_bandwidth_of_size(const hamls_domain *domain, size_t size);

/* Sets "bandwidth" to the one with `count` coefficients. Fails if there is none, or if the options
 * name another. */
hamls_status hamls_settle_bandwidth(hamls_context *ctx, hamls_options *options, size_t count);

/* HAMLS_ERROR_DATA unless every coefficient is finite. */
hamls_status hamls_model_check_finite(hamls_context *ctx, const hamls_model *model);

/* Ends a constructor: on failure, destroys *model and sets it to NULL. Returns `status`. */
hamls_status hamls_model_keep_if_ok(hamls_model **model, hamls_status status);

#endif
