#include "support/problem.h"

#include <stdio.h>
#include <string.h>

#include "domain/geodesic.h"

enum { TEXT_SIZE = 512, CLUSTERS = 5 };

const char *const EVERY_DOMAIN[] = {"domain=t1 radians=on",
                                    T2,
                                    "domain=t3 radians=on",
                                    "domain=s1",
                                    S2,
                                    "domain=s3",
                                    "domain=s4",
                                    SO3,
                                    NULL};

double smooth_field(const hamls_domain *domain, size_t field, const double *point) {
    double sum = 0;
    for (int k = 0; k < domain->ambient; k++) {
        const double phase = 1 + k + 2.3 * (double)field;
        const double next = point[(k + 1) % domain->ambient];
        sum += domain->kind == HAMLS_TORUS
                   ? 0.5 * sin(point[k] + phase)
                   : sin(phase) * point[k] * (domain->kind == HAMLS_ROTATIONS ? 2 * next : 1);
    }
    return exp(sum);
}

void problem_resample(problem *data) {
    for (size_t i = 0; i < data->count; i++)
        for (size_t f = 0; f < data->fields; f++)
            data->values[i * data->fields + f] =
                smooth_field(&data->domain, f, data->points + i * data->domain.ambient);
}

problem problem_create(hamls_context *ctx, const char *space, node_pattern pattern, size_t count,
                       size_t fields, uint64_t seed) {
    problem data = {.ctx = ctx, .space = space, .count = count, .fields = fields};
    hamls_options *options = options_from(ctx, space);
    assert_ok(ctx, hamls_domain_init(ctx, options, &data.domain));
    hamls_options_destroy(options);
    const size_t ambient = (size_t)data.domain.ambient;
    data.points = new_doubles(count * ambient);
    data.values = new_doubles(count * fields);
    hamls_random random = {seed};
    for (size_t i = 0; i < count; i++) {
        double *point = data.points + i * ambient, step[HAMLS_MAX_DIMENSION];
        if (pattern == EVEN) {
            hamls_domain_spread_point(&data.domain, i, count, point);
        } else if (pattern == RANDOM || i < CLUSTERS || i % 16 == 0) {
            hamls_domain_random_point(&data.domain, &random, point);
        } else {
            for (int k = 0; k < data.domain.dimension; k++)
                step[k] = 0.15 * hamls_random_normal(&random);
            hamls_geodesic_walk(&data.domain, data.points + i % CLUSTERS * ambient, step, point);
        }
    }
    problem_resample(&data);
    return data;
}

void problem_release(problem *data) {
    free(data->points);
    free(data->values);
    free(data->sigma);
}

hamls_status problem_try_plan(const problem *data, hamls_plan **plan, const char *settings) {
    char text[2 * TEXT_SIZE];
    snprintf(text, sizeof text, "%s %s", data->space, settings);
    hamls_options *options = options_from(data->ctx, text);
    const hamls_status status =
        hamls_plan_create(data->ctx, options, data->count, data->points, data->sigma, plan);
    hamls_options_destroy(options);
    return status;
}

#define FORMAT(text, format)                                                                       \
    char text[TEXT_SIZE];                                                                          \
    va_list arguments;                                                                             \
    va_start(arguments, format);                                                                   \
    vsnprintf(text, TEXT_SIZE, format, arguments);                                                 \
    va_end(arguments)

hamls_plan *problem_plan(const problem *data, const char *settings, ...) {
    FORMAT(text, settings);
    hamls_plan *plan = NULL;
    assert_ok(data->ctx, problem_try_plan(data, &plan, text));
    return plan;
}

hamls_model *problem_fit(const problem *data, const char *settings, ...) {
    FORMAT(text, settings);
    hamls_plan *plan = problem_plan(data, "%s", text);
    hamls_model *model = NULL;
    assert_ok(data->ctx, hamls_plan_fit(data->ctx, plan, data->fields, data->values, &model));
    hamls_plan_destroy(plan);
    return model;
}

double *problem_mls(const problem *data, const problem *at, double *diagnostics,
                    const char *settings, ...) {
    FORMAT(text, settings);
    hamls_plan *plan = problem_plan(data, "%s", text);
    double *results = new_doubles(at->count * data->fields);
    assert_ok(data->ctx, hamls_plan_mls(data->ctx, plan, data->fields, data->values, at->count,
                                        at->points, results, NULL, diagnostics));
    hamls_plan_destroy(plan);
    return results;
}

double largest_difference(size_t count, const double *a, const double *b) {
    double largest = 0;
    for (size_t i = 0; i < count; i++) {
        if (isnan(a[i] - b[i])) return NAN;
        largest = fmax(largest, fabs(a[i] - b[i]));
    }
    return largest;
}

double rms_difference(size_t count, const double *a, const double *b) {
    double sum = 0;
    for (size_t i = 0; i < count; i++) sum += (a[i] - b[i]) * (a[i] - b[i]);
    return sqrt(sum / (double)count);
}

double reported(const hamls_model *model, const char *name, size_t index) {
    size_t length = 0;
    const double *numbers = hamls_report_get(hamls_model_report(model), name, &length);
    if (!numbers || index >= length) fail_test("the report has no %s[%zu]", name, index);
    return numbers[index];
}

static void hear(void *user, hamls_severity severity, const char *message) {
    notices *heard = user;
    const size_t used = strlen(heard->text);
    snprintf(heard->text + used, sizeof heard->text - used, "%s: %s\n",
             severity == HAMLS_WARNING ? "warning" : "notice", message);
}

void collect_notices(hamls_context *ctx, notices *heard) {
    if (heard) heard->text[0] = '\0';
    hamls_context_set_notice(ctx, heard ? hear : NULL, heard);
}
