/* Times merging and Voronoi volumes for points in a file of raw doubles.
 *
 *   voronoi FILE THREADS REPEATS DOMAIN [SYMMETRY]
 *
 * Prints the node count, the sum of the volumes, the fill distance in degrees, and the best seconds
 * of each step: by the wall clock, then of the first thread's CPU time. */
#include <stdio.h>
#include <time.h>

#include "base/memory.h"
#include "nodes/nodes.h"

enum { STEPS = 2 };

static hamls_status read_points(hamls_context *ctx, const char *path, size_t ambient, size_t *rows,
                                double **points) {
    FILE *file = fopen(path, "rbe");
    if (!file) return HAMLS_FAIL(ctx, HAMLS_ERROR_IO, "can't open %s", path);
    const long bytes = fseek(file, 0, SEEK_END) == 0 ? ftell(file) : 0;
    rewind(file);
    *rows = (size_t)bytes / sizeof **points / ambient;
    *points = hamls_alloc(ctx, *rows, ambient * sizeof **points);
    const bool read = *points && fread(*points, ambient * sizeof **points, *rows, file) == *rows;
    fclose(file);
    if (read) return HAMLS_OK;
    free(*points);
    return HAMLS_FAIL(ctx, HAMLS_ERROR_IO, "can't read %s", path);
}

/* Keeps the least times since `since`, and sets that to now. */
static void lap(double since[2], double best[2]) {
    struct timespec used;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &used);
    const double now[2] = {hamls_seconds(), (double)used.tv_sec + 1e-9 * (double)used.tv_nsec};
    for (int k = 0; k < 2; k++) {
        if (best) best[k] = fmin(best[k], now[k] - since[k]);
        since[k] = now[k];
    }
}

static hamls_status run_once(hamls_context *ctx, const char *path, const hamls_domain *domain,
                             bool report, double best[STEPS][2]) {
    size_t rows = 0;
    double *points = NULL, since[2], sum = 0, fill = 0;
    HAMLS_TRY(read_points(ctx, path, domain->ambient, &rows, &points));
    lap(since, NULL);
    hamls_nodes nodes;
    HAMLS_TRY(hamls_nodes_build(ctx, domain, rows, points, &nodes));
    lap(since, best[0]);
    double *volumes = hamls_alloc(ctx, nodes.count, sizeof *volumes);
    const hamls_status status =
        volumes ? hamls_nodes_measure(ctx, &nodes, volumes, &fill) : HAMLS_ERROR_MEMORY;
    lap(since, best[1]);
    if (status == HAMLS_OK && report) {
        for (size_t i = 0; i < nodes.count; i++) sum += volumes[i];
        printf("%zu %.15f %.6f %.6f %.6f %.6f %.6f\n", nodes.count, sum,
               fill * HAMLS_DEGREES_PER_RADIAN, best[0][0], best[1][0], best[0][1], best[1][1]);
    }
    free(volumes);
    hamls_nodes_release(&nodes);
    return status;
}

static hamls_status run(hamls_context *ctx, hamls_options *options, char **words) {
    hamls_domain domain;
    HAMLS_TRY(hamls_context_set_threads(ctx, (int)strtol(words[2], NULL, 10)));
    HAMLS_TRY(hamls_options_set(ctx, options, "domain", words[4]));
    HAMLS_TRY(hamls_options_set(ctx, options, "symmetry", words[5]));
    HAMLS_TRY(hamls_domain_init(ctx, options, &domain));
    double best[STEPS][2] = {{INFINITY, INFINITY}, {INFINITY, INFINITY}};
    for (long left = strtol(words[3], NULL, 10); left > 0; left--)
        HAMLS_TRY(run_once(ctx, words[1], &domain, left == 1, best));
    return HAMLS_OK;
}

int main(int count, char **words) {
    if (count < 5) {
        fputs("usage: voronoi FILE THREADS REPEATS DOMAIN [SYMMETRY]\n", stderr);
        return 2;
    }
    hamls_context *ctx = hamls_context_create();
    hamls_options *options = NULL;
    const bool done =
        hamls_options_create(ctx, &options) == HAMLS_OK && run(ctx, options, words) == HAMLS_OK;
    if (!done) fprintf(stderr, "voronoi: %s\n", hamls_context_message(ctx));
    hamls_options_destroy(options);
    hamls_context_destroy(ctx);
    return done ? 0 : 1;
}
