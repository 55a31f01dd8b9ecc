/* A least-squares problem with a large hole and uneven weights, and its dense solution. */
#ifndef HAMLS_TESTS_LSQR_PROBLEM_H
#define HAMLS_TESTS_LSQR_PROBLEM_H

#include "nodes/nodes.h"
#include "support/support.h"

typedef struct {
    hamls_options *options; /* with the solver's defaults filled in */
    hamls_domain domain;
    int bandwidth;
    size_t size;
    hamls_nodes nodes;
    double *weights, *values;
    double *matrix; /* the basis at the nodes */
    double *coefficients;
    hamls_report *report;
} test_problem;

test_problem problem_create(hamls_context *ctx, const char *options, int bandwidth, size_t rows);
void problem_release(test_problem *p);

/* From zeros, into `coefficients` and a new `report`. */
hamls_status problem_solve(hamls_context *ctx, test_problem *p);
double *problem_solve_densely(hamls_context *ctx, const test_problem *p);

/* The last number of a report entry. */
double problem_reported(const test_problem *p, const char *name);

/* The square roots of the functional's two terms at `coefficients`. */
void problem_measure(const test_problem *p, double *misfit, double *penalty);

double relative_distance(const double *actual, const double *expected, size_t count);

#endif
