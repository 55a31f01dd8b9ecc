/* Models for the tests of this folder. */
#ifndef HAMLS_TESTS_MODEL_MODELS_H
#define HAMLS_TESTS_MODEL_MODELS_H

#include "support/support.h"

/* From options that set "bandwidth", with seeded coefficients in (-1, 1). */
hamls_model *random_model(hamls_context *ctx, const char *options, size_t fields);

/* Every bit of every part. */
void assert_same_model(const hamls_model *a, const hamls_model *b);

void assert_message(const hamls_context *ctx, const char *part);

/* Counts notices and warnings in `*count` from now on; NULL stops it. */
void count_notices(hamls_context *ctx, int *count);

#endif
