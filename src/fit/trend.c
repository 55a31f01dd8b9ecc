#include "fit/trend.h"

#include <math.h>
#include <string.h>

#include "base/matrix.h"
#include "base/memory.h"
#include "base/parallel.h"
#include "fit/cholesky.h"
#include "harmonic/basis.h"
#include "harmonic/scattered.h"

enum {
    PANEL = HAMLS_TREND_PANEL,
    USUAL_SIZE = 300,
    USUAL_MOST_DEGREE = 16,
    MOST_ANCHORS = 8192,
    GRAM_ROWS = 24
};

/* The largest Voronoi cell of uniformly random nodes stays below this many mean cells. */
static const double HOLE_CELLS = 10;

/* No anchor outweighs a typical one by more, however small its standard error. */
static const double MOST_PRECISION = 100;

bool hamls_trend_is_needed(const hamls_node_set *set) {
    for (size_t i = 0; i < set->nodes.count; i++)
        if (set->volumes[i] * (double)set->nodes.count > HOLE_CELLS) return true;
    return false;
}

int hamls_trend_usual_degree(const hamls_domain *domain) {
    int degree = 0;
    while (degree < USUAL_MOST_DEGREE && hamls_basis_size(domain, degree + 1) <= USUAL_SIZE)
        degree++;
    return degree > 0 ? degree : HAMLS_NO_TREND;
}

hamls_trend_settings hamls_trend_usual_settings(int degree) {
    return (hamls_trend_settings){degree, 0.75, 1, 3};
}

hamls_status hamls_trend_check(hamls_context *ctx, const hamls_domain *domain, int degree) {
    const size_t size = hamls_basis_size(domain, degree);
    if (size <= HAMLS_MAX_TREND_SIZE) return HAMLS_OK;
    return HAMLS_FAIL(ctx, HAMLS_ERROR_ARGUMENT,
                      "a trend of degree %d has %.6g functions, and the limit is %d: lower it, or "
                      "use the method lsqr",
                      degree, (double)size, HAMLS_MAX_TREND_SIZE);
}

/* Nodes are numbered along a tree. Where they are too many, each run of them with about equal
 * volume hands that volume to its largest cell. `roots` gets the volumes for now. */
static hamls_status choose_anchors(hamls_context *ctx, hamls_trend *trend) {
    const size_t count = trend->set->nodes.count;
    const double *volumes = trend->set->volumes;
    const size_t most = 4 * trend->size > MOST_ANCHORS ? 4 * trend->size : MOST_ANCHORS;
    const double run_volume = count > most ? 2.001 / (double)most : 0;
    trend->anchors = hamls_alloc(ctx, most, sizeof *trend->anchors);
    trend->roots = hamls_alloc_zero(ctx, most + PANEL, sizeof *trend->roots);
    if (!trend->anchors || !trend->roots) return HAMLS_ERROR_MEMORY;
    size_t used = 0;
    for (size_t node = 0; node < count; node++) {
        if (used == 0 || trend->roots[used - 1] + volumes[node] > run_volume) used++;
        if (trend->roots[used - 1] == 0 || volumes[node] > volumes[trend->anchors[used - 1]])
            trend->anchors[used - 1] = (uint32_t)node;
        trend->roots[used - 1] += volumes[node];
    }
    trend->anchor_count = used;
    trend->panel_count = (used + PANEL - 1) / PANEL;
    return HAMLS_OK;
}

hamls_status hamls_trend_basis(hamls_context *ctx, const hamls_trend *trend, size_t count,
                               const double *points, double *rows) {
    const hamls_domain *domain = hamls_node_set_domain(trend->set);
    HAMLS_TRY(hamls_basis_matrix(ctx, domain, trend->degree, count, points, rows));
    return domain->symmetry_order == 1
               ? HAMLS_OK
               : hamls_basis_symmetrize(ctx, domain, trend->degree, count, rows);
}

static hamls_rows panel_rows(const hamls_trend *trend, size_t panel) {
    return (hamls_rows){trend->panels + panel * trend->size * PANEL, trend->size, PANEL};
}

static size_t anchors_in(const hamls_trend *trend, size_t panel) {
    const size_t left = trend->anchor_count - panel * PANEL;
    return left < PANEL ? left : PANEL;
}

static hamls_status fill_panel(hamls_context *worker, void *shared, size_t panel) {
    const hamls_trend *trend = shared;
    const size_t ambient = (size_t)hamls_node_set_domain(trend->set)->ambient, size = trend->size;
    const size_t count = anchors_in(trend, panel);
    double *rows = hamls_alloc(worker, count, (size + ambient) * sizeof *rows);
    if (!rows) return HAMLS_ERROR_MEMORY;
    double *points = rows + count * size, *columns = trend->panels + panel * size * PANEL;
    for (size_t i = 0; i < count; i++)
        memcpy(points + i * ambient,
               trend->set->nodes.points + trend->anchors[panel * PANEL + i] * ambient,
               ambient * sizeof *points);
    const hamls_status status = hamls_trend_basis(worker, trend, count, points, rows);
    for (size_t k = 0; status == HAMLS_OK && k < size; k++)
        for (size_t i = 0; i < PANEL; i++)
            columns[k * PANEL + i] = i < count ? rows[i * size + k] : 0;
    free(rows);
    return status;
}

static double typical_precision(const hamls_trend *trend) {
    double logarithm = 0;
    for (size_t i = 0; i < trend->anchor_count; i++)
        logarithm += log(trend->set->precisions[trend->anchors[i]]);
    return exp(logarithm / (double)trend->anchor_count);
}

/* A node at the edge of a hole has a huge cell, but says nothing of its far side. So each volume
 * is divided by the density of volume around it, as blurred to the trend's resolution. */
static hamls_status weigh_anchors(hamls_context *ctx, const double *blur, hamls_trend *trend) {
    const hamls_matrix_kernel *dense = HAMLS_KERNEL_SELECT(ctx->isa, matrix);
    const size_t size = trend->size;
    double *spectrum = hamls_alloc_zero(ctx, size, sizeof *spectrum);
    if (!spectrum) return HAMLS_ERROR_MEMORY;
    for (size_t panel = 0; panel < trend->panel_count; panel++)
        dense->add_dots(panel_rows(trend, panel),
                        (hamls_rows){trend->roots + panel * PANEL, 1, PANEL}, PANEL, 1, spectrum,
                        1);
    for (size_t k = 0; k < size; k++) spectrum[k] *= blur[k];

    const double *precisions = trend->set->precisions;
    const double typical = precisions ? typical_precision(trend) : 1;
    for (size_t panel = 0; panel < trend->panel_count; panel++) {
        double densities[PANEL] = {0}, *roots = trend->roots + panel * PANEL,
               *columns = trend->panels + panel * size * PANEL;
        dense->add_rows(panel_rows(trend, panel), spectrum, PANEL, densities);
        for (size_t i = 0; i < anchors_in(trend, panel); i++) {
            const double precision =
                precisions ? precisions[trend->anchors[panel * PANEL + i]] / typical : 1;
            roots[i] = sqrt(roots[i] * fmin(precision, MOST_PRECISION) / fmax(densities[i], 1));
        }
        for (size_t k = 0; k < size; k++)
            for (size_t i = 0; i < PANEL; i++) columns[k * PANEL + i] *= roots[i];
    }
    free(spectrum);
    return HAMLS_OK;
}

typedef struct {
    const hamls_trend *trend;
    const double *panels;
    double *matrix;
} gram_sum;

static hamls_status add_gram_rows(hamls_context *worker, void *shared, size_t task) {
    const gram_sum *sum = shared;
    const size_t size = sum->trend->size;
    const size_t end = size - task * GRAM_ROWS,
                 first = end > GRAM_ROWS ? end - GRAM_ROWS : 0; /* longest first */
    for (size_t panel = 0; panel < sum->trend->panel_count; panel++) {
        const double *rows = sum->panels + panel * size * PANEL;
        HAMLS_KERNEL_SELECT(worker->isa, matrix)
            ->add_dots((hamls_rows){rows + first * PANEL, end - first, PANEL},
                       (hamls_rows){rows, end, PANEL}, PANEL, 1, sum->matrix + first * size, size);
    }
    return HAMLS_OK;
}

hamls_status hamls_trend_add_gram(hamls_context *ctx, const hamls_trend *trend,
                                  const double *panels, double *matrix) {
    gram_sum sum = {trend, panels, matrix};
    return hamls_parallel_for(ctx, (trend->size + GRAM_ROWS - 1) / GRAM_ROWS, add_gram_rows, &sum);
}

/* Both are measured against the smoothest function of the highest degree. The mean is free. */
static hamls_status shape_spectrum(hamls_context *ctx, const hamls_trend_settings *settings,
                                   hamls_trend *trend, double *blur) {
    const hamls_domain *domain = hamls_node_set_domain(trend->set);
    const size_t size = trend->size;
    int *degrees = hamls_alloc(ctx, size, sizeof *degrees);
    if (!degrees) return HAMLS_ERROR_MEMORY;
    double *eigenvalues = blur, cutoff = INFINITY;
    hamls_basis_describe(domain, trend->degree, degrees, eigenvalues);
    for (size_t k = 0; k < size; k++)
        if (degrees[k] == trend->degree) cutoff = fmin(cutoff, 1 + eigenvalues[k]);
    free(degrees);
    const double index = domain->dimension / 2.0 + settings->smoothness;
    for (size_t k = 0; k < size; k++) {
        if (k > 0)
            trend->factor[k * size + k] =
                settings->damping * pow((1 + eigenvalues[k]) / cutoff, index);
        blur[k] = exp(-settings->resolution * eigenvalues[k] / cutoff);
    }
    return HAMLS_OK;
}

hamls_status hamls_trend_build(hamls_context *ctx, const hamls_trend_settings *settings,
                               const hamls_node_set *set, hamls_trend *trend) {
    *trend = (hamls_trend){.set = set, .degree = settings->degree};
    if (settings->degree == HAMLS_NO_TREND) return HAMLS_OK;
    const size_t size = trend->size =
        hamls_basis_size(hamls_node_set_domain(set), settings->degree);
    HAMLS_TRY(choose_anchors(ctx, trend));
    HAMLS_TRY(hamls_check_memory(
        ctx, (double)(size * (size + trend->panel_count * PANEL)) * sizeof(double), "the trend"));
    trend->panels = hamls_alloc(ctx, trend->panel_count * size, PANEL * sizeof *trend->panels);
    trend->factor = hamls_alloc_zero(ctx, size * size, sizeof *trend->factor);
    double *blur = hamls_alloc(ctx, size, sizeof *blur);
    hamls_status status = trend->panels && trend->factor && blur
                              ? shape_spectrum(ctx, settings, trend, blur)
                              : HAMLS_ERROR_MEMORY;
    if (status == HAMLS_OK) status = hamls_parallel_for(ctx, trend->panel_count, fill_panel, trend);
    if (status == HAMLS_OK) status = weigh_anchors(ctx, blur, trend);
    free(blur);
    HAMLS_TRY(status);
    HAMLS_TRY(hamls_trend_add_gram(ctx, trend, trend->panels, trend->factor));
    hamls_cholesky_factorize(ctx, size, trend->factor);
    return HAMLS_OK;
}

void hamls_trend_release(hamls_trend *trend) {
    free(trend->anchors);
    free(trend->roots);
    free(trend->panels);
    free(trend->factor);
    *trend = (hamls_trend){0};
}

hamls_status hamls_trend_add(hamls_context *ctx, const hamls_trend *trend, size_t fields,
                             const double *coefficients, double sign, size_t count,
                             const double *points, double *values) {
    enum { CHUNK = 1 << 18 };
    if (trend->size == 0) return HAMLS_OK;
    const hamls_domain *domain = hamls_node_set_domain(trend->set);
    double *chunk = hamls_alloc(ctx, count < CHUNK ? count : CHUNK, fields * sizeof *chunk);
    hamls_status status = chunk ? HAMLS_OK : HAMLS_ERROR_MEMORY;
    for (size_t first = 0; status == HAMLS_OK && first < count; first += CHUNK) {
        const size_t length = count - first < CHUNK ? count - first : CHUNK;
        status = hamls_scattered_evaluate(ctx, domain, trend->degree, fields, coefficients, length,
                                          points + first * domain->ambient, HAMLS_DEFAULT_ACCURACY,
                                          chunk);
        for (size_t i = 0; status == HAMLS_OK && i < length * fields; i++)
            values[first * fields + i] += sign * chunk[i];
    }
    free(chunk);
    return status;
}

typedef struct {
    const hamls_trend *trend;
    size_t fields;
    double *values, *coefficients;
} fitting;

static hamls_status fit_field(hamls_context *worker, void *shared, size_t field) {
    const fitting *work = shared;
    const hamls_trend *trend = work->trend;
    const hamls_matrix_kernel *dense = HAMLS_KERNEL_SELECT(worker->isa, matrix);
    double *coefficients = work->coefficients + field * trend->size;
    for (size_t panel = 0; panel < trend->panel_count; panel++) {
        double weighted[PANEL] = {0};
        for (size_t i = 0, anchor = panel * PANEL; i < anchors_in(trend, panel); i++, anchor++)
            weighted[i] =
                trend->roots[anchor] * work->values[trend->anchors[anchor] * work->fields + field];
        dense->add_dots(panel_rows(trend, panel), (hamls_rows){weighted, 1, PANEL}, PANEL, 1,
                        coefficients, 1);
    }
    hamls_cholesky_solve(worker, trend->size, trend->factor, coefficients);
    return HAMLS_OK;
}

/* When every node is an anchor, the panels hold the basis there. */
static hamls_status subtract_on_panel(hamls_context *worker, void *shared, size_t panel) {
    const fitting *work = shared;
    const hamls_trend *trend = work->trend;
    for (size_t field = 0; field < work->fields; field++) {
        double weighted[PANEL] = {0};
        HAMLS_KERNEL_SELECT(worker->isa, matrix)
            ->add_rows(panel_rows(trend, panel), work->coefficients + field * trend->size, PANEL,
                       weighted);
        for (size_t i = 0, node = panel * PANEL; i < anchors_in(trend, panel); i++, node++)
            work->values[node * work->fields + field] -= weighted[i] / trend->roots[node];
    }
    return HAMLS_OK;
}

hamls_status hamls_trend_remove(hamls_context *ctx, const hamls_trend *trend, size_t fields,
                                double *values, double **coefficients) {
    *coefficients = hamls_alloc_zero(ctx, fields, trend->size * sizeof **coefficients);
    if (!*coefficients) return HAMLS_ERROR_MEMORY;
    if (trend->size == 0) return HAMLS_OK;
    const hamls_nodes *nodes = &trend->set->nodes;
    fitting work = {trend, fields, values, *coefficients};
    HAMLS_TRY(hamls_parallel_for(ctx, fields, fit_field, &work));
    if (trend->anchor_count == nodes->count)
        return hamls_parallel_for(ctx, trend->panel_count, subtract_on_panel, &work);
    return hamls_trend_add(ctx, trend, fields, *coefficients, -1, nodes->count, nodes->points,
                           values);
}
