#include "fit/robust.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "base/report.h"
#include "fit/groups.h"

enum { SCREEN_DEGREE = 2, PEERS = 24, SMALLEST_CLASS = 32, MOST_ROUNDS = 12, FEWEST_NODES = 16 };

/* An outlier's residual is above this many upper quartiles of comparable nodes' residuals. */
static const double QUARTILES = 6;

/* A rejected node still counts towards the radius, but not towards the fit. */
static const double REJECTED_WEIGHT = 1e-12;

typedef struct {
    double volume;
    uint32_t node;
} ranked_node;

typedef struct {
    const hamls_plan *plan;
    const hamls_node_set *set;
    hamls_columns column; /* of one field */
    hamls_mls_settings settings;
    ranked_node *ranked; /* largest cell first */
    bool *rejected;      /* per row */
    /* Per node, of the rows not rejected. */
    double *values, *weights, *predictions, *residuals, *class_scales, *sorted;
} screening;

static double row_precision(const screening *work, size_t row) {
    const double *precisions = work->plan->precisions;
    return precisions ? precisions[work->column.rows ? work->column.rows[row] : row] : 1;
}

static double row_residual(const screening *work, size_t row) {
    const double prediction = work->predictions[work->set->nodes.row_node[row]];
    return fabs(hamls_columns_at(&work->column, row, 0) - prediction) *
           sqrt(row_precision(work, row));
}

/* Each node from the others. Voronoi weights would let one bad neighbour dominate. */
static hamls_status predict(hamls_context *ctx, const screening *work) {
    const hamls_nodes *nodes = &work->set->nodes;
    memset(work->weights, 0, nodes->count * sizeof(double));
    memset(work->values, 0, nodes->count * sizeof(double));
    for (size_t row = 0; row < nodes->rows; row++) {
        if (work->rejected[row]) continue;
        const uint32_t node = nodes->row_node[row];
        const double precision = row_precision(work, row);
        work->weights[node] += precision;
        work->values[node] += precision / work->weights[node] *
                              (hamls_columns_at(&work->column, row, 0) - work->values[node]);
    }
    for (size_t i = 0; i < nodes->count; i++) {
        const double weight = work->set->precisions ? work->set->precisions[i] : 1;
        if (work->weights[i] == 0) work->values[i] = work->predictions[i];
        work->weights[i] = work->weights[i] == 0 ? REJECTED_WEIGHT * weight : weight;
    }
    hamls_mls mls;
    HAMLS_TRY(hamls_mls_build(ctx, &work->settings, nodes, work->weights, &mls));
    const hamls_mls_job job = {.fields = 1, .values = work->values, .leave_out = true};
    const hamls_status status = hamls_mls_at_points(ctx, &mls, &job, nodes->count, nodes->points,
                                                    work->predictions, NULL, NULL);
    hamls_mls_release(&mls);
    return status;
}

static int ascending(const void *a, const void *b) {
    const double x = *(const double *)a, y = *(const double *)b;
    return (x > y) - (x < y);
}

static double upper_quartile(size_t count, double *numbers) {
    qsort(numbers, count, sizeof *numbers, ascending);
    return numbers[3 * (count - 1) / 4];
}

/* Isolated nodes are harder to predict, so each is held to others with cells of like size. */
static void measure_residuals(const screening *work) {
    const hamls_nodes *nodes = &work->set->nodes;
    memset(work->residuals, 0, nodes->count * sizeof(double));
    for (size_t row = 0; row < nodes->rows; row++) {
        double *largest = &work->residuals[nodes->row_node[row]];
        if (!work->rejected[row]) *largest = fmax(*largest, row_residual(work, row));
    }
    memcpy(work->sorted, work->residuals, nodes->count * sizeof(double));
    const double overall = upper_quartile(nodes->count, work->sorted);
    for (size_t first = 0, end = 0; first < nodes->count; first = end) {
        end = first ? 2 * first : SMALLEST_CLASS;
        if (end + SMALLEST_CLASS > nodes->count) end = nodes->count;
        for (size_t i = first; i < end; i++)
            work->sorted[i] = work->residuals[work->ranked[i].node];
        const double scale = fmax(overall, upper_quartile(end - first, work->sorted + first));
        for (size_t i = first; i < end; i++) work->class_scales[work->ranked[i].node] = scale;
    }
}

static bool is_outlier(const screening *work, size_t row) {
    const hamls_nodes *nodes = &work->set->nodes;
    const uint32_t node = nodes->row_node[row];
    const double residual = row_residual(work, row);
    if (!(residual > QUARTILES * work->class_scales[node])) return false;

    const size_t count = nodes->tree.count < PEERS ? nodes->tree.count : PEERS;
    uint32_t peers[PEERS];
    double residuals[PEERS], gaps[PEERS], largest = 0;
    hamls_tree_nearest(&nodes->tree, nodes->points + (size_t)node * nodes->tree.domain.ambient,
                       count, peers, gaps);
    for (size_t j = 0; j < count; j++) {
        const uint32_t peer = hamls_node_of_site(nodes, peers[j]);
        residuals[j] = work->residuals[peer];
        gaps[j] = fabs(work->values[peer] - work->predictions[node]);
        largest = fmax(largest, residuals[j]);
    }
    /* An outlier spoils its neighbours' residuals too: the worst goes first. */
    if (!work->rejected[row] && residual < largest) return false;
    /* A value within the range of its neighbours' may be a sharp feature, or only rounding. */
    const double gap = residual / sqrt(row_precision(work, row));
    return residual > QUARTILES * upper_quartile(count, residuals) &&
           gap > upper_quartile(count, gaps) && gap > 1e-12 * fabs(work->predictions[node]);
}

static hamls_status screen_field(hamls_context *ctx, const screening *work, hamls_report *report) {
    const size_t rows = work->set->nodes.rows;
    memset(work->rejected, 0, rows * sizeof *work->rejected);
    bool changed = true;
    for (int round = 0; changed && round < MOST_ROUNDS; round++) {
        hamls_stage_span(ctx, 1 - pow(0.7, round), 1 - pow(0.7, round + 1));
        HAMLS_TRY(predict(ctx, work));
        measure_residuals(work);
        changed = false;
        for (size_t row = 0; row < rows; row++) {
            const bool outlier = is_outlier(work, row);
            changed |= outlier != work->rejected[row];
            work->rejected[row] = outlier;
        }
    }
    const double field = (double)work->column.columns[0];
    for (size_t row = 0; row < rows; row++) {
        if (!work->rejected[row]) continue;
        const double number = work->column.rows ? work->column.rows[row] : (double)row;
        HAMLS_TRY(hamls_report_append(ctx, report, "outlier_rows", &number, 1));
        HAMLS_TRY(hamls_report_append(ctx, report, "outlier_fields", &field, 1));
    }
    return HAMLS_OK;
}

static int larger_cell_first(const void *a, const void *b) {
    const ranked_node *x = a, *y = b;
    return x->volume != y->volume ? (x->volume < y->volume) - (x->volume > y->volume)
                                  : (x->node > y->node) - (x->node < y->node);
}

/* Whatever the fit's own settings: a low degree keeps an outlier's effect local. */
static hamls_mls_settings screening_settings(const hamls_nodes *nodes) {
    const int dimension = nodes->tree.domain.dimension;
    hamls_mls_settings settings = {.degree = SCREEN_DEGREE + 1};
    do {
        settings.degree--;
        settings.neighbors = 4 * (size_t)hamls_monomial_count(dimension, settings.degree) + 4;
    } while (settings.degree > 0 && 4 * settings.neighbors > nodes->tree.count);
    hamls_settings_scale_chi(dimension, 0.5, &settings);
    return settings;
}

typedef struct {
    const hamls_plan *plan;
    hamls_report *report;
} outlier_search;

static hamls_status screen_group(hamls_context *ctx, void *user,
                                 const hamls_group_of_fields *group) {
    const outlier_search *search = user;
    const hamls_nodes *nodes = &group->set->nodes;
    if (nodes->count < FEWEST_NODES) {
        hamls_notify(ctx, HAMLS_WARNING,
                     "robust: %zu nodes are too few to tell outliers, so all rows count",
                     nodes->count);
        return HAMLS_OK;
    }
    screening work = {.plan = search->plan,
                      .set = group->set,
                      .column = group->values,
                      .settings = screening_settings(nodes),
                      .ranked = hamls_alloc(ctx, nodes->count, sizeof(ranked_node)),
                      .rejected = hamls_alloc(ctx, nodes->rows, sizeof(bool))};
    double **arrays[] = {&work.values,    &work.weights,      &work.predictions,
                         &work.residuals, &work.class_scales, &work.sorted};
    const size_t array_count = sizeof arrays / sizeof *arrays;
    double *memory = hamls_alloc_zero(ctx, nodes->count, array_count * sizeof *memory);
    hamls_status status = work.ranked && work.rejected && memory ? HAMLS_OK : HAMLS_ERROR_MEMORY;
    if (status == HAMLS_OK) {
        for (size_t i = 0; i < array_count; i++) *arrays[i] = memory + i * nodes->count;
        for (size_t i = 0; i < nodes->count; i++)
            work.ranked[i] = (ranked_node){group->set->volumes[i], (uint32_t)i};
        qsort(work.ranked, nodes->count, sizeof *work.ranked, larger_cell_first);
    }
    for (size_t f = 0; status == HAMLS_OK && f < group->values.count; f++, work.column.columns++) {
        hamls_stage(ctx, "outliers");
        status = screen_field(ctx, &work, search->report);
    }
    free(work.ranked);
    free(work.rejected);
    free(memory);
    return status;
}

hamls_status hamls_find_outliers(hamls_context *ctx, const hamls_plan *plan, size_t fields,
                                 const double *values, hamls_report *report) {
    outlier_search search = {plan, report};
    return hamls_for_each_group(ctx, plan, fields, values, screen_group, &search);
}
