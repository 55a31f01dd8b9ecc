/* Weighted, Sobolev-regularized least squares by LSQR. */
#ifndef HAMLS_FIT_LSQR_H
#define HAMLS_FIT_LSQR_H

#include <hamls/options.h>
#include <hamls/report.h>

#include "nodes/nodes.h"

typedef struct {
    const hamls_options
        *options; /* alpha, sobolev, iterations, tolerance, precondition, accuracy */
    int bandwidth;
    const hamls_nodes *nodes;
    const double *weights; /* per node, summing to 1 */
    size_t fields;
    const double *values; /* nodes x fields */
    hamls_report *report;
    size_t report_fields;         /* length of the report's per-field entries */
    const size_t *report_indices; /* where in them each of these fields goes */
} hamls_lsqr_problem;

/* Sets each of the solver's options that is unset to its default. */
hamls_status hamls_lsqr_defaults(hamls_context *ctx, const hamls_domain *domain, size_t node_count,
                                 hamls_options *options);

/* Whether the solver gains from the HAMLS result as its start. */
bool hamls_lsqr_wants_start(const hamls_options *options);

/* `coefficients` (fields x size) holds the start, or zeros, and gets the minimizers. */
hamls_status hamls_lsqr_solve(hamls_context *ctx, const hamls_lsqr_problem *problem,
                              double *coefficients);

#endif
