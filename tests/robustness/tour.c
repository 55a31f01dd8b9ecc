#include "tour.h"

enum { POINTS = 5, ROOM = 8192 };

static void add_up(size_t count, const double *numbers, double *checksum) {
    for (size_t i = 0; i < count; i++) *checksum += (double)(i + 1) * numbers[i];
}

static hamls_status tour_exchange(hamls_context *ctx, const hamls_model *model, double *numbers) {
    size_t arrays = 0, length = 0;
    hamls_model *copy = NULL;
    HAMLS_TRY(hamls_model_export(ctx, model, "complex", &arrays, &length, NULL));
    if (arrays * length > ROOM) return HAMLS_ERROR_ARGUMENT;
    HAMLS_TRY(hamls_model_export(ctx, model, "complex", &arrays, &length, numbers));
    const hamls_status status = hamls_model_import(ctx, hamls_model_options(model), "complex",
                                                   arrays, length, numbers, &copy);
    hamls_model_destroy(copy);
    return status;
}

hamls_status tour_model(hamls_context *ctx, const hamls_model *model, const problem *data,
                        double *checksum) {
    double numbers[ROOM];
    HAMLS_TRY(hamls_model_eval(ctx, model, NULL, POINTS, data->points, numbers));
    add_up(POINTS * data->fields, numbers, checksum);
    HAMLS_TRY(hamls_model_spectrum(ctx, model, numbers));
    if (data->domain.kind != HAMLS_SPHERE || data->domain.dimension == 2)
        HAMLS_TRY(tour_exchange(ctx, model, numbers));

    void *bytes = NULL;
    size_t size = 0;
    hamls_model *copy = NULL;
    hamls_grid *grid = NULL;
    hamls_status status = hamls_model_encode(ctx, model, &bytes, &size);
    if (status == HAMLS_OK) status = hamls_model_decode(ctx, bytes, size, &copy);
    if (status == HAMLS_OK) status = hamls_model_set_attribute(ctx, copy, "units", "K");
    if (status == HAMLS_OK) status = hamls_model_compare(ctx, copy, model, numbers);
    const double step = data->domain.kind == HAMLS_TORUS ? HAMLS_PI / 4 : 45;
    if (status == HAMLS_OK) status = hamls_grid_create(ctx, model, 1, &step, 0, NULL, &grid);
    if (status == HAMLS_OK)
        status = hamls_grid_size(grid) <= ROOM ? hamls_grid_synthesize(ctx, grid, 0, numbers)
                                               : HAMLS_ERROR_ARGUMENT;
    if (status == HAMLS_OK) add_up(hamls_grid_size(grid), numbers, checksum);
    hamls_grid_destroy(grid);
    hamls_model_destroy(copy);
    hamls_bytes_destroy(bytes);
    return status;
}

hamls_status tour_plan(hamls_context *ctx, const hamls_plan *plan, const problem *data,
                       double *checksum) {
    double results[ROOM / 4], errors[ROOM / 4], diagnostics[POINTS * HAMLS_DIAGNOSTIC_COUNT];
    hamls_model *model = NULL;
    hamls_status status = hamls_plan_fit(ctx, plan, data->fields, data->values, &model);
    const bool tuned = hamls_report_get(hamls_model_report(model), "expected_error", NULL);
    if (status == HAMLS_OK) status = hamls_plan_assess(ctx, plan, data->values, model);
    if (status == HAMLS_OK) status = tour_model(ctx, model, data, checksum);
    hamls_model_destroy(model);
    if (status != HAMLS_OK || tuned) return status; /* tuning again would only take time */
    HAMLS_TRY(hamls_plan_mls(ctx, plan, data->fields, data->values, POINTS, data->points, results,
                             errors, diagnostics));
    add_up(POINTS * data->fields, results, checksum);
    add_up(POINTS * data->fields, errors, checksum);
    return HAMLS_OK;
}
