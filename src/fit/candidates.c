#include "fit/candidates.h"

#include <math.h>

#include "base/options.h"
#include "harmonic/basis.h"

/* Each is a degree, neighbours per monomial, and a factor on the usual chi thresholds. */
static const struct {
    int degree;
    double neighbors, chi;
} local_fits[] = {{0, 4, 1}, {0, 8, 1}, {0, 16, 1}, {1, 3, 1}, {1, 6, 1},  {1, 12, 1},
                  {2, 4, 1}, {2, 8, 1}, {4, 4, 1},  {4, 8, 1}, {4, 4, 10}, {6, 4, 10}};

static void add_local_fit(hamls_candidates *candidates, const hamls_mls_settings *local) {
    for (size_t i = 0; i < candidates->local_count; i++) {
        const hamls_mls_settings *other = &candidates->locals[i];
        if (other->degree == local->degree && other->neighbors == local->neighbors &&
            other->chi_target == local->chi_target)
            return;
    }
    candidates->locals[candidates->local_count++] = *local;
}

static void list_local_fits(const hamls_options *options, const hamls_nodes *nodes,
                            const hamls_mls_settings *usual, hamls_candidates *candidates) {
    const int dimension = nodes->tree.domain.dimension;
    const bool keep_neighbors =
        hamls_options_get(options, "neighbors") || usual->rule == HAMLS_RADIUS_FIXED;
    add_local_fit(candidates, usual);
    for (size_t i = 0; i < sizeof local_fits / sizeof *local_fits; i++) {
        hamls_mls_settings local = *usual;
        if (!hamls_options_get(options, "degree")) local.degree = local_fits[i].degree;
        const int monomials = hamls_monomial_count(dimension, local.degree);
        if (!keep_neighbors) local.neighbors = (size_t)ceil(local_fits[i].neighbors * monomials);
        if (!hamls_options_get(options, "chi") && !local.harmonic_ansatz)
            hamls_settings_scale_chi(dimension, local_fits[i].chi, &local);
        const bool affordable =
            local.degree <= usual->degree || (usual->rule != HAMLS_RADIUS_FIXED && monomials <= 60);
        if (affordable && local.neighbors >= (size_t)monomials &&
            (keep_neighbors || 2 * local.neighbors <= nodes->tree.count))
            add_local_fit(candidates, &local);
    }
}

static void add_trend(hamls_candidates *candidates, int degree) {
    for (size_t i = 0; i < candidates->trend_count; i++)
        if (candidates->trends[i].degree == degree) return;
    candidates->trends[candidates->trend_count++] = hamls_trend_usual_settings(degree);
}

void hamls_list_candidates(const hamls_options *options, const hamls_nodes *nodes,
                           const hamls_settings *usual, hamls_candidates *candidates) {
    *candidates = (hamls_candidates){0};
    list_local_fits(options, nodes, &usual->mls, candidates);
    add_trend(candidates, usual->trend.degree);
    if (!hamls_option_is(options, "trend", "auto")) return;
    const int degree = hamls_trend_usual_degree(&nodes->tree.domain);
    add_trend(candidates, HAMLS_NO_TREND);
    add_trend(candidates, degree);
    if (degree >= 2) add_trend(candidates, degree / 2);
}
