#include "fit/lsqr_preconditioner.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "base/parallel.h"
#include "fit/lsqr_gram.h"
#include "harmonic/basis.h"
#include "harmonic/scattered/dense.h"

enum { MAX_LOW_SIZE = 2500, PANEL = 32 };

static size_t least(size_t a, size_t b) { return a < b ? a : b; }

int hamls_preconditioner_bandwidth(const hamls_lsqr_problem *problem, double budget) {
    const double nanoseconds_per_product = 0.06;
    const hamls_tree *sites = &problem->nodes->tree;
    int bandwidth = 0;
    for (; bandwidth < problem->bandwidth; bandwidth++) {
        const double size = (double)hamls_basis_size(&sites->domain, bandwidth + 1);
        const double rows = fmin((double)sites->count, HAMLS_GRAM_ROWS_PER_FUNCTION * size);
        const double cost = nanoseconds_per_product * size * size * (rows / 2 + size / 6);
        if (size > MAX_LOW_SIZE || cost > budget) break;
    }
    return bandwidth;
}

typedef struct {
    double *matrix;
    size_t size, first, end; /* the panel's columns */
} cholesky;

/* Finishes the panel's columns in rows [begin, end). */
static void factor_rows(const hamls_context *ctx, const cholesky *c, size_t begin, size_t end) {
    const size_t n = c->size;
    HAMLS_KERNEL_SELECT(ctx->isa, dense)
        ->add_dots((hamls_rows){c->matrix + begin * n, end - begin, n},
                   (hamls_rows){c->matrix + c->first * n, c->end - c->first, n}, c->first, -1,
                   c->matrix + begin * n + c->first, n);
    for (size_t j = c->first; j < c->end; j++) {
        const double *pivot_row = c->matrix + j * n;
        for (size_t i = begin > j ? begin : j; i < end; i++) {
            double *row = c->matrix + i * n, sum = row[j];
            for (size_t k = c->first; k < j; k++) sum -= row[k] * pivot_row[k];
            row[j] = i == j ? sqrt(sum) : sum / pivot_row[j];
        }
    }
}

static hamls_status factor_below(hamls_context *ctx, void *shared, size_t task) {
    const cholesky *c = shared;
    const size_t begin = c->end + task * PANEL;
    factor_rows(ctx, c, begin, least(begin + PANEL, c->size));
    return HAMLS_OK;
}

static hamls_status factor(hamls_context *ctx, double *matrix, size_t size) {
    for (size_t first = 0; first < size; first += PANEL) {
        cholesky c = {matrix, size, first, least(first + PANEL, size)};
        factor_rows(ctx, &c, c.first, c.end);
        HAMLS_TRY(hamls_parallel_for(ctx, (size - c.end + PANEL - 1) / PANEL, factor_below, &c));
    }
    return HAMLS_OK;
}

/* Where each function of the lower bandwidth stands among all: on the torus, not first. */
static void find_low_indices(const hamls_lsqr_problem *problem, int bandwidth,
                             hamls_preconditioner *p) {
    for (size_t k = 0; k < p->size; k++) p->scales[k] = (double)k;
    memset(p->scratch, 0, p->low_size * sizeof(double));
    hamls_basis_add(&problem->nodes->tree.domain, problem->bandwidth, p->scales, bandwidth,
                    p->scratch);
    for (size_t k = 0; k < p->low_size; k++) p->low_indices[k] = (size_t)p->scratch[k];
}

hamls_status hamls_preconditioner_build(hamls_context *ctx, const hamls_lsqr_problem *problem,
                                        const double *damping, int bandwidth,
                                        hamls_preconditioner *preconditioner) {
    const hamls_domain *domain = &problem->nodes->tree.domain;
    const size_t size = hamls_basis_size(domain, problem->bandwidth);
    const size_t low = hamls_basis_size(domain, bandwidth);
    hamls_preconditioner *p = preconditioner;
    *p = (hamls_preconditioner){.size = size,
                                .low_size = low,
                                .scales = hamls_alloc(ctx, size, sizeof(double)),
                                .low_indices = hamls_alloc(ctx, low, sizeof(size_t)),
                                .factor = hamls_alloc_zero(ctx, low * low, sizeof(double)),
                                .scratch = hamls_alloc(ctx, low, sizeof(double))};
    if (!p->scales || !p->low_indices || !p->factor || !p->scratch) return HAMLS_ERROR_MEMORY;
    find_low_indices(problem, bandwidth, p);
    for (size_t k = 0; k < size; k++) p->scales[k] = 1 / hypot(1, damping[k]);
    for (size_t k = 0; k < low; k++) p->scales[p->low_indices[k]] = 0;
    /* The high degrees can meet a lone heavy node by themselves, so it hardly holds the low ones.
     */
    double slack = 0;
    for (size_t k = 0; k < size; k++) slack += p->scales[k] * p->scales[k];
    HAMLS_TRY(hamls_gram_add(ctx, problem, bandwidth, slack, p->factor));
    /* Above the rounding errors of the matrix, so that no pivot can turn negative. */
    const double shift = 1e-14 * (double)low;
    for (size_t k = 0; k < low; k++) {
        const size_t index = p->low_indices[k];
        double *diagonal = p->factor + k * low + k;
        *diagonal += damping[index] * damping[index] + shift * (1 + *diagonal);
        p->scales[index] = 1;
    }
    return factor(ctx, p->factor, low);
}

void hamls_preconditioner_release(hamls_preconditioner *preconditioner) {
    free(preconditioner->scales);
    free(preconditioner->low_indices);
    free(preconditioner->factor);
    free(preconditioner->scratch);
}

void hamls_preconditioner_apply(const hamls_context *ctx,
                                const hamls_preconditioner *preconditioner, bool transposed,
                                double *vector) {
    const hamls_dense_kernel *dense = HAMLS_KERNEL_SELECT(ctx->isa, dense);
    const hamls_preconditioner *p = preconditioner;
    const size_t n = p->low_size;
    double *low = p->scratch;
    for (size_t k = 0; k < p->size; k++) vector[k] *= p->scales[k];
    for (size_t k = 0; k < n; k++) low[k] = vector[p->low_indices[k]];
    for (size_t step = 0; step < n; step++) {
        const size_t k = transposed ? step : n - 1 - step;
        const hamls_rows row = {p->factor + k * n, 1, n};
        if (transposed) dense->add_dots(row, (hamls_rows){low, 1, n}, k, -1, low + k, 1);
        low[k] /= row.first[k];
        const double opposite = -low[k];
        if (!transposed) dense->add_rows(row, &opposite, k, low);
    }
    for (size_t k = 0; k < n; k++) vector[p->low_indices[k]] = low[k];
}
