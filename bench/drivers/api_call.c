/* Times a plan and its fit through the public API, for comparison with the Python package.
 * Usage: api_call FILE ROWS BANDWIDTH THREADS REPEATS. FILE holds doubles: the positions on the
 * sphere, then the values. Prints the best seconds of a whole fit, and of a fit on a ready plan. */
#include <hamls/hamls.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/context.h"

static hamls_status time_fits(hamls_context *ctx, const hamls_options *options, size_t rows,
                              const double *numbers, long repeats) {
    double whole = INFINITY, on_plan = INFINITY;
    for (long repeat = 0; repeat < repeats; repeat++) {
        hamls_plan *plan = NULL;
        hamls_model *model = NULL;
        const double start = hamls_seconds();
        HAMLS_TRY(hamls_plan_create(ctx, options, rows, numbers, NULL, &plan));
        hamls_status status = hamls_plan_fit(ctx, plan, 1, numbers + 2 * rows, &model);
        hamls_model_destroy(model);
        model = NULL;
        const double fitted = hamls_seconds();
        if (status == HAMLS_OK) status = hamls_plan_fit(ctx, plan, 1, numbers + 2 * rows, &model);
        hamls_model_destroy(model);
        const double refitted = hamls_seconds();
        hamls_plan_destroy(plan);
        HAMLS_TRY(status);
        whole = fmin(whole, fitted - start + hamls_seconds() - refitted);
        on_plan = fmin(on_plan, refitted - fitted);
    }
    printf("%.9f %.9f\n", whole, on_plan);
    return HAMLS_OK;
}

static double *read_numbers(const char *path, size_t count) {
    FILE *file = fopen(path, "rb");
    if (!file) return NULL;
    double *numbers = calloc(count, sizeof *numbers);
    if (numbers && fread(numbers, sizeof *numbers, count, file) != count) {
        free(numbers);
        numbers = NULL;
    }
    (void)fclose(file);
    return numbers;
}

int main(int argc, char **argv) {
    if (argc != 6) return EXIT_FAILURE;
    const size_t rows = strtoul(argv[2], NULL, 10);
    double *numbers = read_numbers(argv[1], 3 * rows);
    if (!numbers) return EXIT_FAILURE;
    hamls_context *ctx = hamls_context_create();
    hamls_options *options = NULL;
    hamls_status status = hamls_context_set_threads(ctx, (int)strtol(argv[4], NULL, 10));
    if (status == HAMLS_OK) status = hamls_options_create(ctx, &options);
    if (status == HAMLS_OK) status = hamls_options_set(ctx, options, "bandwidth", argv[3]);
    if (status == HAMLS_OK)
        status = time_fits(ctx, options, rows, numbers, strtol(argv[5], NULL, 10));
    if (status != HAMLS_OK) (void)fprintf(stderr, "%s\n", hamls_context_message(ctx));
    hamls_options_destroy(options);
    hamls_context_destroy(ctx);
    free(numbers);
    return status == HAMLS_OK ? EXIT_SUCCESS : EXIT_FAILURE;
}
