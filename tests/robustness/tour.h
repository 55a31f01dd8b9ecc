/* A tour of the public interface that stops at the first failure, and releases everything. */
#ifndef HAMLS_TESTS_TOUR_H
#define HAMLS_TESTS_TOUR_H

#include "support/problem.h"

/* `checksum` gets a sum over the results. The data needs `sigma`. */
hamls_status tour_plan(hamls_context *ctx, const hamls_plan *plan, const problem *data,
                       double *checksum);

/* Only reads the model. */
hamls_status tour_model(hamls_context *ctx, const hamls_model *model, const problem *data,
                        double *checksum);

#endif
