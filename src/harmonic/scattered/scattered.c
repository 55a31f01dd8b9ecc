#include "harmonic/scattered.h"

#include <math.h>
#include <stdint.h>

#include "base/memory.h"
#include "harmonic/basis.h"
#include "harmonic/scattered/direct.h"
#include "harmonic/scattered/nufft.h"

struct hamls_scattered {
    hamls_direct direct;
    hamls_nufft *nufft; /* NULL for direct sums */
    double cost;
};

static hamls_direct describe(const hamls_domain *domain, int bandwidth, size_t count,
                             const double *points) {
    return (hamls_direct){.domain = *domain,
                          .bandwidth = bandwidth,
                          .size = hamls_basis_size(domain, bandwidth),
                          .count = count,
                          .points = points};
}

/* Whether a nonuniform FFT fits in memory and takes less than `budget` nanoseconds. */
static bool fft_beats(hamls_context *ctx, const hamls_direct *direct, double accuracy,
                      double budget, hamls_layout *layout) {
    const double least_cost = 2e4;
    if (budget < least_cost) return false;
    const double cost =
        hamls_layout_choose(&direct->domain, direct->bandwidth, direct->count, accuracy, layout);
    if (cost >= budget) return false;
    /* A refusal is no failure here, so its message goes to a copy. */
    hamls_context quiet = *ctx;
    return hamls_check_memory(&quiet, 1.5 * hamls_layout_bytes(layout), "the grid") == HAMLS_OK;
}

hamls_status hamls_scattered_create(hamls_context *ctx, const hamls_domain *domain, int bandwidth,
                                    size_t count, const double *points, double accuracy,
                                    hamls_scattered **scattered) {
    hamls_scattered *s = *scattered = hamls_alloc_zero(ctx, 1, sizeof *s);
    if (!s) return HAMLS_ERROR_MEMORY;
    s->direct = describe(domain, bandwidth, count, points);
    const bool keep = hamls_direct_can_keep(&s->direct);
    s->cost = hamls_direct_cost(&s->direct, keep, 1);
    hamls_status status = HAMLS_OK;
    hamls_layout layout;
    if (count < UINT32_MAX && fft_beats(ctx, &s->direct, accuracy, s->cost, &layout)) {
        s->cost = hamls_layout_cost(&layout, count);
        status = hamls_nufft_create(ctx, domain, &layout, count, points, &s->nufft);
    } else if (keep) {
        status = hamls_direct_keep(ctx, &s->direct);
    }
    if (status != HAMLS_OK) {
        hamls_scattered_destroy(s);
        *scattered = NULL;
    }
    return status;
}

void hamls_scattered_destroy(hamls_scattered *scattered) {
    if (!scattered) return;
    hamls_nufft_destroy(scattered->nufft);
    free(scattered->direct.matrix);
    free(scattered);
}

double hamls_scattered_cost(const hamls_scattered *scattered) { return scattered->cost; }

hamls_status hamls_scattered_forward(hamls_context *ctx, hamls_scattered *scattered,
                                     const double *coefficients, double *values) {
    if (scattered->nufft) return hamls_nufft_forward(ctx, scattered->nufft, coefficients, values);
    return hamls_direct_forward(ctx, &scattered->direct, 1, coefficients, values);
}

hamls_status hamls_scattered_adjoint(hamls_context *ctx, hamls_scattered *scattered,
                                     const double *values, double *coefficients) {
    if (scattered->nufft) return hamls_nufft_adjoint(ctx, scattered->nufft, values, coefficients);
    return hamls_direct_adjoint(ctx, &scattered->direct, values, coefficients);
}

static bool fft_evaluates_faster(hamls_context *ctx, const hamls_direct *direct, size_t fields,
                                 double accuracy, hamls_layout *layout) {
    const double per_field = hamls_direct_cost(direct, false, fields) / (double)fields;
    return fft_beats(ctx, direct, accuracy, per_field, layout);
}

hamls_status hamls_scattered_evaluate(hamls_context *ctx, const hamls_domain *domain, int bandwidth,
                                      size_t fields, const double *coefficients, size_t count,
                                      const double *points, double accuracy, double *values) {
    if (fields == 0 || count == 0) return HAMLS_OK;
    const hamls_direct direct = describe(domain, bandwidth, count, points);
    const hamls_source source = {count, points, NULL};
    hamls_layout layout;
    if (fft_evaluates_faster(ctx, &direct, fields, accuracy, &layout))
        return hamls_nufft_evaluate(ctx, domain, &layout, fields, coefficients, &source, values);
    return hamls_direct_forward(ctx, &direct, fields, coefficients, values);
}

hamls_status hamls_scattered_evaluate_positions(hamls_context *ctx, const hamls_space *space,
                                                int bandwidth, size_t fields,
                                                const double *coefficients, size_t count,
                                                const double *positions, double accuracy,
                                                double *values) {
    if (fields == 0 || count == 0) return HAMLS_OK;
    const hamls_domain *domain = &space->domain;
    const hamls_direct direct = describe(domain, bandwidth, count, NULL);
    const hamls_source source = {count, positions, space};
    hamls_layout layout;
    if (hamls_source_is_angular(space) &&
        fft_evaluates_faster(ctx, &direct, fields, accuracy, &layout))
        return hamls_nufft_evaluate(ctx, domain, &layout, fields, coefficients, &source, values);
    double *points = NULL;
    HAMLS_TRY(hamls_space_to_points(ctx, space, count, positions, &points));
    const hamls_status status = hamls_scattered_evaluate(
        ctx, domain, bandwidth, fields, coefficients, count, points, accuracy, values);
    free(points);
    return status;
}
