/* Degenerate input has an answer, and bad input a cause. */
#include "support/problem.h"

static const char *const LONLAT = "domain=s2";

static problem lonlat_problem(hamls_context *ctx, size_t count) {
    return (problem){.ctx = ctx,
                     .space = LONLAT,
                     .count = count,
                     .fields = 1,
                     .points = new_doubles(2 * count),
                     .values = new_doubles(count)};
}

static void set_row(problem *data, size_t row, double lon, double lat) {
    data->points[2 * row] = lon;
    data->points[2 * row + 1] = lat;
    data->values[row] =
        3e6 + cos(lat / HAMLS_DEGREES_PER_RADIAN) * sin(lon / HAMLS_DEGREES_PER_RADIAN) + lat / 90;
}

/* Close to the data at the nodes, and nowhere far outside their range. */
static void check_sensible(const problem *data, const char *settings, double tolerance) {
    problem everywhere = lonlat_problem(data->ctx, 400);
    for (size_t i = 0; i < everywhere.count; i++)
        set_row(&everywhere, i, 137.5 * (double)i - 360 * floor(137.5 * (double)i / 360),
                asin(((double)i + 0.5) / 200 - 1) * HAMLS_DEGREES_PER_RADIAN);
    double low = INFINITY, high = -INFINITY;
    for (size_t i = 0; i < data->count; i++) {
        low = fmin(low, data->values[i]);
        high = fmax(high, data->values[i]);
    }
    for (int k = 0; next_kernel(data->ctx, &k);) {
        double *at_nodes = problem_mls(data, data, NULL, "%s", settings),
               *elsewhere = problem_mls(data, &everywhere, NULL, "%s", settings);
        assert_below(rms_difference(data->count, at_nodes, data->values), tolerance * (high - low));
        for (size_t i = 0; i < everywhere.count; i++)
            assert_close(elsewhere[i], (low + high) / 2, 1.5 * (high - low));
        free(at_nodes);
        free(elsewhere);
    }
    problem_release(&everywhere);
}

static void nodes_on_one_circle(void **state) {
    problem data = lonlat_problem(*state, 240);
    for (int latitude = 0; latitude <= 40; latitude += 40) {
        for (size_t i = 0; i < data.count; i++) set_row(&data, i, 1.5 * (double)i, latitude);
        check_sensible(&data, "degree=4 neighbors=30", 1e-4);
        check_sensible(&data, "degree=2 trend=off", 1e-3);
    }
    problem_release(&data);
}

/* Regularization flattens the fit at the edges of these two, by a few percent of the range. */
static void nodes_on_a_few_tracks(void **state) {
    problem data = lonlat_problem(*state, 300);
    for (size_t i = 0; i < data.count; i++)
        set_row(&data, i, 100 + 3 * (double)(i % 3), 0.02 * (double)i);
    check_sensible(&data, "degree=4", 0.05);
    problem_release(&data);
}

static void regional_data_fades_to_the_mean_with_a_warning(void **state) {
    problem data = lonlat_problem(*state, 256);
    for (size_t i = 0; i < data.count; i++)
        set_row(&data, i, 20 + 0.6 * (double)(i % 16), 40 + 0.6 * floor((double)i / 16));
    check_sensible(&data, "degree=3", 0.05);
    notices heard;
    collect_notices(*state, &heard);
    hamls_model *model = problem_fit(&data, "bandwidth=16 oversample=1");
    collect_notices(*state, NULL);
    assert_contains(heard.text, "% of the domain is too far");
    assert_close(reported(model, "faded_share", 0), (1 + cos(0.8 * HAMLS_PI / 2 / 1.1)) / 2, 0.06);
    hamls_model_destroy(model);
    problem_release(&data);
}

static void few_nodes_lower_only_a_default_degree(void **state) {
    problem data = lonlat_problem(*state, 6);
    for (size_t i = 0; i < 6; i++)
        set_row(&data, i, 90 * (double)(i % 4), i < 4 ? 0 : i == 4 ? 90 : -90);
    notices heard;
    collect_notices(*state, &heard);
    check_sensible(&data, "trend=auto", 0.05);
    collect_notices(*state, NULL);
    assert_contains(heard.text, "notice: there are too few nodes for degree 4: using degree 0");
    hamls_plan *plan = NULL;
    assert_int_equal(problem_try_plan(&data, &plan, "degree=3"), HAMLS_ERROR_DATA);
    assert_contains(hamls_context_message(*state),
                    "degree 3 needs at least 10 nodes, but there are 6");
    assert_null(plan);

    data.count = 1;
    hamls_model *model = problem_fit(&data, "tune=on robust=on");
    assert_close(hamls_model_coefficients(model)[0], data.values[0], 0);
    hamls_model_destroy(model);
    problem_release(&data);
}

static void bad_requests_name_their_cause(void **state) {
    const struct {
        const char *settings, *cause;
        hamls_status status;
    } cases[] = {{"bandwidth=900000", "bandwidth 900000 needs", HAMLS_ERROR_MEMORY},
                 {"bandwidth=2000 oversample=1000", "above the limit", HAMLS_ERROR_ARGUMENT},
                 {"chi=30,10", "1 < T < FULL", HAMLS_ERROR_ARGUMENT},
                 {"chi=3,9 ansatz=harmonic", "not regularized", HAMLS_ERROR_ARGUMENT},
                 {"degree=4 neighbors=10", "at least 15 neighbors", HAMLS_ERROR_ARGUMENT},
                 {"domain=s8 degree=8", "12870 monomials", HAMLS_ERROR_ARGUMENT},
                 {"trend=100", "10201 functions", HAMLS_ERROR_ARGUMENT},
                 {"alpha=1e-6", "set the method to lsqr", HAMLS_ERROR_ARGUMENT},
                 {"method=lsqr tune=on", "not those of lsqr", HAMLS_ERROR_ARGUMENT}};
    problem data = problem_create(*state, "domain=s3", RANDOM, 50, 1, 1);
    data.space = "";
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        hamls_plan *plan = NULL;
        assert_int_equal(problem_try_plan(&data, &plan, cases[i].settings), cases[i].status);
        assert_contains(hamls_context_message(*state), cases[i].cause);
    }
    problem_release(&data);
}

static void bad_values_name_their_row_or_field(void **state) {
    problem data = problem_create(*state, S2, RANDOM, 50, 2, 1);
    hamls_plan *plan = problem_plan(&data, "bandwidth=2 oversample=1 degree=1"), *none = NULL;
    hamls_model *model = NULL;
    data.values[7] = INFINITY;
    assert_int_equal(hamls_plan_fit(*state, plan, 2, data.values, &model), HAMLS_ERROR_DATA);
    assert_contains(hamls_context_message(*state), "row 4: the value of field 2 is infinite");
    for (size_t i = 2; i < data.count; i++) data.values[2 * i + 1] = NAN;
    assert_int_equal(hamls_plan_fit(*state, plan, 2, data.values, &model), HAMLS_ERROR_DATA);
    assert_contains(hamls_context_message(*state), "field 2: degree 1 needs at least 3 nodes");
    data.values[1] = data.values[3] = NAN;
    assert_int_equal(hamls_plan_fit(*state, plan, 2, data.values, &model), HAMLS_ERROR_DATA);
    assert_contains(hamls_context_message(*state), "field 2 has no values");
    assert_null(model);
    data.sigma = new_doubles(data.count);
    assert_int_equal(problem_try_plan(&data, &none, ""), HAMLS_ERROR_DATA);
    assert_contains(hamls_context_message(*state), "row 1: sigma must be a positive number");
    hamls_plan_destroy(plan);
    problem_release(&data);
}

static void a_complex_value_is_missing_if_either_part_is(void **state) {
    problem data = problem_create(*state, T2, RANDOM, 200, 2, 1);
    data.values[0] = data.values[3] = NAN;
    hamls_model *model = problem_fit(&data, "complex=on bandwidth=3 oversample=1");
    assert_true(reported(model, "field_nodes", 0) == 198 &&
                reported(model, "field_nodes", 1) == 198);
    hamls_model_destroy(model);
    problem_release(&data);
}

static int cancel_when_due(void *user, const char *stage, double fraction) {
    assert_true(stage && fraction >= 0 && fraction <= 1);
    return --*(int *)user < 0;
}

static void progress_can_cancel_at_any_call(void **state) {
    problem data = problem_create(*state, S2, CLUSTERED, 300, 1, 1);
    hamls_status status = HAMLS_ERROR_CANCELLED;
    int calls = 0;
    for (; status == HAMLS_ERROR_CANCELLED; calls++) {
        int left = calls;
        hamls_context_set_progress(*state, cancel_when_due, &left);
        hamls_plan *plan = NULL;
        hamls_model *model = NULL;
        status = problem_try_plan(&data, &plan, "bandwidth=8 oversample=1 trend=3");
        if (status == HAMLS_OK) status = hamls_plan_fit(*state, plan, 1, data.values, &model);
        assert_true((status == HAMLS_OK) == (left >= 0));
        hamls_model_destroy(model);
        hamls_plan_destroy(plan);
    }
    hamls_context_set_progress(*state, NULL, NULL);
    assert_true(status == HAMLS_OK && calls > 2);
    problem_release(&data);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(nodes_on_one_circle),
        cmocka_unit_test(nodes_on_a_few_tracks),
        cmocka_unit_test(regional_data_fades_to_the_mean_with_a_warning),
        cmocka_unit_test(few_nodes_lower_only_a_default_degree),
        cmocka_unit_test(bad_requests_name_their_cause),
        cmocka_unit_test(bad_values_name_their_row_or_field),
        cmocka_unit_test(a_complex_value_is_missing_if_either_part_is),
        cmocka_unit_test(progress_can_cancel_at_any_call),
    };
    return cmocka_run_group_tests(tests, context_setup, context_teardown);
}
