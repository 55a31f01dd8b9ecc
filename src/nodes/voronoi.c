/* Shares the cells of a 2- or 3-dimensional domain out among the threads. */
#include "nodes/voronoi.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "nodes/metric.h"

enum { SITES_PER_TASK = 256 };

/* The relative error that the rules are chosen for. */
static const double RULE_ERROR = 1e-14;

/* A thicker slab than this bounds no better than the boxes do. */
static const double THIN_SLAB = 1e-5;

static void make_rule(int pairs, hamls_gauss_rule *rule) {
    const int n = 2 * pairs;
    /* The error falls with the power 2n of the ellipse around [-1, 1] that reaches the pole. */
    const double extent = 1 / sinh(-log(RULE_ERROR) / (2 * n));
    *rule = (hamls_gauss_rule){.pairs = pairs, .extent_squared = extent * extent};
    for (int i = 0; i < pairs; i++) {
        double x = cos(HAMLS_PI * (i + 0.75) / (n + 0.5)), slope = 1;
        for (int step = 0; step < 5; step++) {
            double value = x, previous = 1;
            for (int k = 2; k <= n; k++) {
                const double next = ((2 * k - 1) * x * value - (k - 1) * previous) * (1.0 / k);
                previous = value;
                value = next;
            }
            slope = n * (previous - x * value) / (1 - x * x);
            x -= value / slope;
        }
        rule->nodes[i] = x;
        rule->weights[i] = 2 / ((1 - x * x) * slope * slope);
    }
}

/* Leaves of `vector` what is orthogonal to the axes, and returns its squared length. */
static double reject(int ambient, int axis_count, double axes[][4], double *vector) {
    double squares = 0;
    for (int j = 0; j < axis_count; j++) {
        double along = 0;
        for (int k = 0; k < ambient; k++) along += axes[j][k] * vector[k];
        for (int k = 0; k < ambient; k++) vector[k] -= along * axes[j][k];
    }
    for (int k = 0; k < ambient; k++) squares += vector[k] * vector[k];
    return squares;
}

/* Finds the next axis: towards the site that is farthest from the span of the others. Returns its
 * distance. */
static double add_axis(const hamls_tree *tree, size_t stride, int count, double axes[][4]) {
    const int ambient = tree->domain.ambient;
    double most = 0;
    for (size_t i = 0; i < tree->count; i += stride) {
        double offset[4] = {0};
        for (int k = 0; k < ambient; k++)
            offset[k] = tree->points[i * ambient + k] - tree->points[k];
        const double squares = reject(ambient, count, axes, offset);
        if (squares <= most) continue;
        most = squares;
        const double length = sqrt(reject(ambient, count, axes, offset));
        for (int k = 0; k < ambient; k++) axes[count][k] = length > 0 ? offset[k] / length : 0;
    }
    return sqrt(most);
}

/* Sites on one circle are all as far from its poles, where their cells meet. Unless the circle lies
 * along the axes, boxes can't show that, and each cell would have to look at every site. */
static void find_slab(const hamls_tree *tree, hamls_voronoi_job *job) {
    const int ambient = tree->domain.ambient;
    const size_t stride = tree->count / 64 + 1;
    double axes[4][4] = {{0}}, most = 0;
    for (int j = 0; j + 1 < ambient; j++) add_axis(tree, stride, j, axes);
    for (int j = 0; j < ambient; j++) {
        double normal[4] = {0};
        normal[j] = 1;
        const double squares = reject(ambient, ambient - 1, axes, normal);
        if (squares <= most) continue;
        most = squares;
        for (int k = 0; k < ambient; k++) axes[ambient - 1][k] = normal[k] / sqrt(squares);
    }
    double low = INFINITY, high = -INFINITY;
    for (size_t i = 0; i < tree->count; i++) {
        double level = 0;
        for (int k = 0; k < ambient; k++)
            level += axes[ambient - 1][k] * tree->points[i * ambient + k];
        low = hamls_lesser(low, level);
        high = hamls_greater(high, level);
        if (high - low > THIN_SLAB) return;
    }
    for (int k = 0; k < ambient; k++) job->slab_normal[k] = axes[ambient - 1][k];
    job->slab_thickness = high - low;
}

static hamls_status measure_task(hamls_context *ctx, void *shared, size_t task) {
    return HAMLS_KERNEL_SELECT(ctx->isa, voronoi)
        ->measure(ctx, shared, task * SITES_PER_TASK, (task + 1) * SITES_PER_TASK);
}

static hamls_status run(hamls_context *ctx, hamls_voronoi_job *job, bool *is_first) {
    static const int pairs[HAMLS_GAUSS_RULES] = {1, 2, 3, 4, 5, 7, 10, 14, 20, 28, 40};
    const hamls_nodes *nodes = job->nodes;
    const hamls_domain *domain = &nodes->tree.domain;
    if (domain->kind == HAMLS_SPHERE) find_slab(&nodes->tree, job);
    if (job->volumes && domain->ambient == 4)
        for (int i = 0; i < HAMLS_GAUSS_RULES; i++) make_rule(pairs[i], &job->rules[i]);

    /* Symmetric cells are alike, so one of each node is enough. */
    size_t end = is_first ? 0 : nodes->count;
    for (size_t met = 0; is_first && met < nodes->count; end++) {
        is_first[end] = nodes->site_node[end] == met;
        met += is_first[end];
    }
    job->is_first = is_first;
    return hamls_parallel_for(ctx, (end + SITES_PER_TASK - 1) / SITES_PER_TASK, measure_task, job);
}

hamls_status hamls_voronoi_cells(hamls_context *ctx, const hamls_nodes *nodes, double *volumes,
                                 double *fill_distance) {
    double *farthest = hamls_alloc_zero(ctx, ctx->threads, sizeof *farthest);
    if (!farthest) return HAMLS_ERROR_MEMORY;
    bool *is_first =
        nodes->site_node ? hamls_alloc_zero(ctx, nodes->tree.count, sizeof *is_first) : NULL;
    hamls_voronoi_job job = {.nodes = nodes, .farthest = fill_distance ? farthest : NULL};
    job.volumes = volumes;
    const hamls_status status =
        nodes->site_node && !is_first ? HAMLS_ERROR_MEMORY : run(ctx, &job, is_first);
    for (int i = 1; i < ctx->threads; i++) farthest[0] = hamls_greater(farthest[0], farthest[i]);
    if (fill_distance) *fill_distance = farthest[0];
    free(is_first);
    free(farthest);
    return status;
}
