#include "fit/robust.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "base/report.h"
#include "fit/groups.h"

enum {
    SCREEN_DEGREE = 2,
    PEERS = 24,
    SMALLEST_CLASS = 32,
    SUSPECTING_ROUNDS = 5,
    MOST_ROUNDS = 12,
    FEWEST_NODES = 16
};

/* An outlier's residual is above this many upper quartiles of comparable nodes' residuals. */
static const double OUTLIER_QUARTILES = 6;

/* Outliers inflate their neighbours' residuals and so hide. They are judged only once all rows
 * above this have been set aside. */
static const double SUSPECT_QUARTILES = 2;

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
    ranked_node *ranked;           /* largest cell first */
    bool *rejected, *standing_out; /* per row */
    /* Per node, of the rows not rejected. */
    double *values, *weights, *predictions, *sorted;
    /* Per node: the largest residual of its rows, of those that newly stand out, and in its class.
     */
    double *residuals, *new_residuals, *class_scales;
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
        const uint32_t node = nodes->row_node[row];
        work->residuals[node] = fmax(work->residuals[node], row_residual(work, row));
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

/* The nodes nearest to one, itself included. Returns how many. */
static size_t find_peers(const hamls_nodes *nodes, size_t node, uint32_t peers[PEERS]) {
    const size_t count = nodes->tree.count < PEERS ? nodes->tree.count : PEERS;
    double chords_squared[PEERS];
    hamls_tree_nearest(&nodes->tree, nodes->points + node * nodes->tree.domain.ambient, count,
                       peers, chords_squared);
    for (size_t j = 0; j < count; j++) peers[j] = hamls_node_of_site(nodes, peers[j]);
    return count;
}

static bool stands_out(const screening *work, size_t row, double quartiles) {
    const uint32_t node = work->set->nodes.row_node[row];
    const double residual = row_residual(work, row), prediction = work->predictions[node];
    if (!(residual > quartiles * work->class_scales[node])) return false;
    uint32_t peers[PEERS];
    double residuals[PEERS], gaps[PEERS];
    const size_t count = find_peers(&work->set->nodes, node, peers);
    for (size_t j = 0; j < count; j++) {
        residuals[j] = work->residuals[peers[j]];
        gaps[j] = fabs(work->values[peers[j]] - prediction);
    }
    /* A value within the range of its neighbours' may be a sharp feature, or only rounding. */
    const double gap = residual / sqrt(row_precision(work, row));
    return residual > quartiles * upper_quartile(count, residuals) &&
           gap > upper_quartile(count, gaps) && gap > 1e-12 * fabs(prediction);
}

/* An outlier makes its neighbours stand out too, so the worst goes first. */
static bool is_worst_nearby(const screening *work, size_t row) {
    uint32_t peers[PEERS];
    const size_t count = find_peers(&work->set->nodes, work->set->nodes.row_node[row], peers);
    for (size_t j = 0; j < count; j++)
        if (work->new_residuals[peers[j]] > row_residual(work, row)) return false;
    return true;
}

/* Returns whether any verdict changed. */
static bool judge_rows(const screening *work, bool suspecting) {
    const hamls_nodes *nodes = &work->set->nodes;
    memset(work->new_residuals, 0, nodes->count * sizeof(double));
    for (size_t row = 0; row < nodes->rows; row++) {
        work->standing_out[row] =
            suspecting ? work->rejected[row] || stands_out(work, row, SUSPECT_QUARTILES)
                       : stands_out(work, row, OUTLIER_QUARTILES);
        double *largest = &work->new_residuals[nodes->row_node[row]];
        if (work->standing_out[row] && !work->rejected[row])
            *largest = fmax(*largest, row_residual(work, row));
    }
    bool changed = false;
    for (size_t row = 0; row < nodes->rows; row++) {
        const bool rejected =
            work->standing_out[row] && (work->rejected[row] || is_worst_nearby(work, row));
        changed |= rejected != work->rejected[row];
        work->rejected[row] = rejected;
    }
    return changed;
}

static hamls_status screen_field(hamls_context *ctx, const screening *work, hamls_report *report) {
    const size_t rows = work->set->nodes.rows;
    memset(work->rejected, 0, rows * sizeof *work->rejected);
    for (int round = 0; round < MOST_ROUNDS; round++) {
        hamls_stage_span(ctx, (double)round / MOST_ROUNDS, (double)(round + 1) / MOST_ROUNDS);
        HAMLS_TRY(predict(ctx, work));
        measure_residuals(work);
        const bool suspecting = round < SUSPECTING_ROUNDS;
        if (!judge_rows(work, suspecting) && !suspecting) break;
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
                      .rejected = hamls_alloc(ctx, nodes->rows, 2 * sizeof(bool))};
    double **arrays[] = {&work.values,    &work.weights,       &work.predictions,
                         &work.residuals, &work.new_residuals, &work.class_scales,
                         &work.sorted};
    const size_t array_count = sizeof arrays / sizeof *arrays;
    double *memory = hamls_alloc_zero(ctx, nodes->count, array_count * sizeof *memory);
    hamls_status status = work.ranked && work.rejected && memory ? HAMLS_OK : HAMLS_ERROR_MEMORY;
    if (status == HAMLS_OK) {
        work.standing_out = work.rejected + nodes->rows;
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
