/* The reconstruction itself, at any positions. */
#include <math.h>

#include "base/memory.h"
#include "base/report.h"
#include "fit/batches.h"
#include "fit/uncertainty.h"

typedef struct {
    const hamls_plan *plan;
    size_t fields, count;
    const double *points;
    double *results, *errors, *diagnostics;
} evaluation;

static hamls_status store_results(hamls_context *ctx, const evaluation *work,
                                  const hamls_batch *batch, const double *results,
                                  const hamls_local *locals) {
    for (size_t i = 0; i < work->count; i++) {
        for (size_t f = 0; f < batch->count; f++) {
            const double value = work->results[i * work->fields + batch->fields[f]] =
                results[i * batch->count + f];
            if (!isfinite(value))
                return HAMLS_FAIL(ctx, HAMLS_ERROR_DATA,
                                  "the fit overflows: scale the values down, or declare their "
                                  "missing-value code");
        }
        if (!locals) continue;
        double *row = work->diagnostics + i * HAMLS_DIAGNOSTIC_COUNT;
        row[0] = locals[i].radius * HAMLS_DEGREES_PER_RADIAN;
        row[1] = locals[i].count;
        row[2] = locals[i].chi;
        row[3] = locals[i].tau;
    }
    return HAMLS_OK;
}

static hamls_status store_errors(hamls_context *ctx, const evaluation *work,
                                 const hamls_batch *batch, double *variances) {
    HAMLS_TRY(hamls_scheme_variances(ctx, batch->scheme, work->count, work->points, variances));
    for (size_t i = 0; i < work->count; i++)
        for (size_t f = 0; f < batch->count; f++)
            work->errors[i * work->fields + batch->fields[f]] =
                work->plan->sigma_unit * sqrt(variances[i]);
    return HAMLS_OK;
}

static hamls_status evaluate_batch(hamls_context *ctx, void *user, const hamls_batch *batch) {
    const evaluation *work = user;
    const bool diagnose = work->diagnostics && batch->fields[0] == 0;
    double *results = hamls_alloc(ctx, work->count, batch->count * sizeof *results);
    hamls_local *locals = diagnose ? hamls_alloc(ctx, work->count, sizeof *locals) : NULL;
    hamls_status status = results && (locals || !diagnose) ? HAMLS_OK : HAMLS_ERROR_MEMORY;
    if (status == HAMLS_OK)
        status = hamls_scheme_evaluate(ctx, batch->scheme, batch->count, batch->values, work->count,
                                       work->points, results, locals, batch->tally);
    if (status == HAMLS_OK) status = store_results(ctx, work, batch, results, locals);
    if (status == HAMLS_OK && work->errors) status = store_errors(ctx, work, batch, results);
    free(results);
    free(locals);
    return status;
}

/* There is no model to hold this report, so what a user must not miss is said. */
static void say_choices(hamls_context *ctx, const hamls_report *report, size_t fields) {
    size_t outliers = 0;
    if (hamls_report_get(report, "outlier_rows", &outliers) && outliers > 0)
        hamls_notify(ctx, HAMLS_NOTICE,
                     "robust: %zu outliers have no weight; a fit lists their rows", outliers);
    const double *errors = hamls_report_get(report, "expected_error", NULL),
                 *degrees = hamls_report_get(report, "degree", NULL);
    const double *neighbors = hamls_report_get(report, "neighbors", NULL);
    for (size_t f = 0; errors && degrees && neighbors && f < fields; f++)
        hamls_notify(ctx, HAMLS_NOTICE,
                     "tuned field %zu: degree %.0f, %.0f neighbors, expected error %.3g", f + 1,
                     degrees[f], neighbors[f], errors[f]);
}

hamls_status hamls_plan_mls(hamls_context *ctx, const hamls_plan *plan, size_t fields,
                            const double *values, size_t count, const double *positions,
                            double *results, double *errors, double *diagnostics) {
    HAMLS_REQUIRE(ctx, plan && fields > 0 && values && (count == 0 || (positions && results)));
    if (errors && !plan->precisions)
        return HAMLS_FAIL(ctx, HAMLS_ERROR_ARGUMENT,
                          "standard errors of the fit need those of the rows: give sigma");
    if (count == 0) return HAMLS_OK;
    double *points = NULL;
    HAMLS_TRY(hamls_space_to_points(ctx, &plan->space, count, positions, &points));
    evaluation work = {plan, fields, count, points, results, errors, diagnostics};
    hamls_batch_job job = {.plan = plan,
                           .fields = fields,
                           .values = values,
                           .needs_scheme = true,
                           .stage = "evaluating",
                           .shares_of = "the set of points",
                           .visit = evaluate_batch,
                           .user = &work};
    hamls_status status = hamls_report_create(ctx, &job.report);
    if (status == HAMLS_OK) status = hamls_for_each_batch(ctx, &job);
    if (status == HAMLS_OK) say_choices(ctx, job.report, fields);
    hamls_report_destroy(job.report);
    free(points);
    return status;
}
