/* The inside of a model. */
#ifndef HAMLS_MODEL_MODEL_H
#define HAMLS_MODEL_MODEL_H

#include <hamls/model.h>

#include "domain/space.h"

struct hamls_model {
    hamls_space space;
    int bandwidth;
    size_t fields, size;
    double *coefficients; /* fields x size */
    char **field_names;
    hamls_options *options;
    hamls_report *report;
};

/* Zero coefficients, default names, an empty report, and a copy of the options, which must set
 * "bandwidth". */
hamls_status hamls_model_allocate(hamls_context *ctx, const hamls_options *options, size_t fields,
                                  hamls_model **model);

#endif
