/* Synthetic problems for tests of plans. Positions are written as the library's own points. */
#ifndef HAMLS_TESTS_PROBLEM_H
#define HAMLS_TESTS_PROBLEM_H

#include <string.h>

#include "domain/domain.h"
#include "support/support.h"

/* The options of each domain that the tests cover, ending with NULL. */
extern const char *const EVERY_DOMAIN[];

#define S2 "domain=s2 coords=xyz"
#define T2 "domain=t2 radians=on"
#define SO3 "domain=so3 coords=wxyz"

typedef struct {
    hamls_context *ctx;
    const char *space; /* options */
    hamls_domain domain;
    size_t count, fields;
    double *points, *values;
    double *sigma; /* may be NULL */
} problem;

typedef enum { EVEN, RANDOM, CLUSTERED } node_pattern;

/* Field f is smooth_field(f). */
problem problem_create(hamls_context *ctx, const char *space, node_pattern pattern, size_t count,
                       size_t fields, uint64_t seed);
void problem_release(problem *data);

/* Smooth, of order 1, and not band-limited. */
double smooth_field(const hamls_domain *domain, size_t field, const double *point);
void problem_resample(problem *data);

/* `settings` are further options, as a printf format. */
hamls_status problem_try_plan(const problem *data, hamls_plan **plan, const char *settings);
hamls_plan *problem_plan(const problem *data, const char *settings, ...)
    __attribute__((format(printf, 2, 3)));
hamls_model *problem_fit(const problem *data, const char *settings, ...)
    __attribute__((format(printf, 2, 3)));

/* Allocates the MLS values at the points of `at`. `diagnostics` may be NULL. */
double *problem_mls(const problem *data, const problem *at, double *diagnostics,
                    const char *settings, ...) __attribute__((format(printf, 4, 5)));

double largest_difference(size_t count, const double *a, const double *b);
double rms_difference(size_t count, const double *a, const double *b);

/* One number of a model's report, which must be there. */
double reported(const hamls_model *model, const char *name, size_t index);

/* Collects the notices and warnings of a context, one a line. */
typedef struct {
    char text[4096];
} notices;

void collect_notices(hamls_context *ctx, notices *heard);

#define assert_contains(text, part)                                                                \
    do {                                                                                           \
        if (!strstr((text), (part))) fail_test("no '%s' in '%s'", part, text);                     \
    } while (0)

#endif
