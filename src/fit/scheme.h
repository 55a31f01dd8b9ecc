/* Settings prepared for one node set: a linear map from the nodes' values to a function, which is
 * the trend plus MLS of its residuals. */
#ifndef HAMLS_FIT_SCHEME_H
#define HAMLS_FIT_SCHEME_H

#include "fit/settings.h"

typedef struct {
    hamls_settings settings;
    const hamls_space *space;
    const hamls_node_set *set; /* NULL until built */
    hamls_mls mls;
    hamls_trend trend;
} hamls_scheme;

/* The space and the set must outlive the scheme. Release it even after a failure. */
hamls_status hamls_scheme_build(hamls_context *ctx, const hamls_settings *settings,
                                const hamls_space *space, const hamls_node_set *set,
                                hamls_scheme *scheme);
void hamls_scheme_release(hamls_scheme *scheme);

/* What one application of a scheme did. */
typedef struct {
    hamls_mls_shares shares;
    double mls_seconds;
} hamls_tally;

typedef struct {
    const hamls_quadrature *quadrature;
    int bandwidth;
    size_t part, parts;
} hamls_analysis;

/* Both calls spoil `values` (nodes x fields). `coefficients` is fields x size. */
hamls_status hamls_scheme_analyze(hamls_context *ctx, const hamls_scheme *scheme,
                                  const hamls_analysis *analysis, size_t fields, double *values,
                                  double *coefficients, hamls_tally *tally);

/* `results` is count x fields. `locals` may be NULL. */
hamls_status hamls_scheme_evaluate(hamls_context *ctx, const hamls_scheme *scheme, size_t fields,
                                   double *values, size_t count, const double *points,
                                   double *results, hamls_local *locals, hamls_tally *tally);

#endif
