/* Times the transforms on a domain's minimal grid, and prints the best times in seconds:
 *   transforms DOMAIN BANDWIDTH FIELDS THREADS REPEATS
 * One thread is timed by its CPU time. The analysis includes copying the values into the slabs. */
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "../../tests/harmonic/grid_values.h"
#include "base/memory.h"
#include "harmonic/basis.h"

typedef struct {
    hamls_domain domain;
    int bandwidth, repeats;
    size_t fields;
    hamls_quadrature *quadrature;
    hamls_lattice *lattice;
    double *coefficients, *values, *found;
} run;

static double now(const hamls_context *ctx) {
    struct timespec time;
    clock_gettime(ctx->threads == 1 ? CLOCK_THREAD_CPUTIME_ID : CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

static hamls_status measure(hamls_context *ctx, run *r) {
    const size_t size = hamls_basis_size(&r->domain, r->bandwidth);
    const double points = hamls_quadrature_points(&r->domain, r->bandwidth);
    double start = now(ctx);
    HAMLS_TRY(hamls_quadrature_create(ctx, &r->domain, r->bandwidth, r->bandwidth, &r->quadrature));
    const double creation = now(ctx) - start;
    HAMLS_TRY(lattice_of_grid(ctx, r->quadrature, &r->lattice));
    r->coefficients = hamls_alloc(ctx, size, sizeof(double));
    r->values = hamls_alloc(ctx, (size_t)points, sizeof(double));
    r->found = hamls_alloc(ctx, hamls_product(r->fields, size), sizeof(double));
    if (!r->coefficients || !r->values || !r->found) return HAMLS_ERROR_MEMORY;
    hamls_random random = {1};
    for (size_t i = 0; i < size; i++) r->coefficients[i] = 2 * hamls_random_uniform(&random) - 1;

    grid_values source = {.values = r->values, .fields = r->fields};
    double synthesis = INFINITY, analysis = INFINITY, error = 0;
    for (int repeat = 0; repeat < r->repeats; repeat++) {
        start = now(ctx);
        HAMLS_TRY(hamls_lattice_synthesize(ctx, r->lattice, r->coefficients, r->values));
        const double middle = now(ctx);
        HAMLS_TRY(hamls_quadrature_analyze(ctx, r->quadrature, 0, 1, r->fields, sample_grid_values,
                                           &source, r->found));
        analysis = fmin(analysis, now(ctx) - middle);
        synthesis = fmin(synthesis, middle - start);
    }
    for (size_t i = 0; i < size; i++) error = fmax(error, fabs(r->found[i] - r->coefficients[i]));
    printf("{\"points\": %.0f, \"creation\": %.4g, \"synthesis\": %.4g, \"analysis\": %.4g, "
           "\"error\": %.3g, \"bytes\": %.0f}\n",
           points, creation, synthesis, analysis, error,
           hamls_quadrature_bytes(&r->domain, r->bandwidth, r->bandwidth, r->fields));
    return HAMLS_OK;
}

static int number(const char *text) { return (int)strtol(text, NULL, 10); }

int main(int argc, char **argv) {
    if (argc != 6 || number(argv[3]) < 1 || number(argv[5]) < 1) {
        fputs("usage: transforms DOMAIN BANDWIDTH FIELDS THREADS REPEATS\n", stderr);
        return 2;
    }
    hamls_context *ctx = hamls_context_create();
    hamls_options *options = NULL;
    run r = {.bandwidth = number(argv[2]),
             .fields = (size_t)number(argv[3]),
             .repeats = number(argv[5])};
    hamls_status status = hamls_context_set_threads(ctx, number(argv[4]));
    if (status == HAMLS_OK) status = hamls_options_create(ctx, &options);
    if (status == HAMLS_OK) status = hamls_options_set(ctx, options, "domain", argv[1]);
    if (status == HAMLS_OK) status = hamls_domain_init(ctx, options, &r.domain);
    if (status == HAMLS_OK) status = measure(ctx, &r);
    if (status != HAMLS_OK) fprintf(stderr, "%s\n", hamls_context_message(ctx));
    free(r.found);
    free(r.values);
    free(r.coefficients);
    hamls_lattice_destroy(r.lattice);
    hamls_quadrature_destroy(r.quadrature);
    hamls_options_destroy(options);
    hamls_context_destroy(ctx);
    return status != HAMLS_OK;
}
