/* HAMLS against known functions. */
#include "domain/geodesic.h"
#include "support/problem.h"

static double model_error(const hamls_model *model, const problem *at) {
    double *values = new_doubles(at->count);
    assert_ok(at->ctx, hamls_model_eval(at->ctx, model, NULL, at->count, at->points, values));
    const double error = rms_difference(at->count, values, at->values);
    free(values);
    return error;
}

static double fit_error(const problem *data, const problem *at, int bandwidth, int degree) {
    hamls_model *model =
        problem_fit(data, "bandwidth=%d degree=%d oversample=1", bandwidth, degree);
    const double error = model_error(model, at);
    hamls_model_destroy(model);
    return error;
}

/* The bandwidth leaves no truncation error to speak of. Four times the nodes halve h. */
static void converges_with_order_degree_plus_one(void **state) {
    const char *spaces[] = {S2, T2};
    for (size_t s = 0; s < COUNT_OF(spaces); s++) {
        problem coarse = problem_create(*state, spaces[s], EVEN, 1000, 1, 1),
                fine = problem_create(*state, spaces[s], EVEN, 4000, 1, 2);
        problem at = problem_create(*state, spaces[s], EVEN, 500, 1, 0);
        for (int degree = 1; degree <= 4; degree++) {
            const double order =
                log2(fit_error(&coarse, &at, 24, degree) / fit_error(&fine, &at, 24, degree));
            if (!(order > degree + 0.6))
                fail_test("%s, degree %d: order %g", spaces[s], degree, order);
        }
        problem_release(&coarse);
        problem_release(&fine);
        problem_release(&at);
    }
}

static void fits_a_smooth_function_on_every_domain(void **state) {
    for (const char *const *space = EVERY_DOMAIN; *space; space++) {
        problem data = problem_create(*state, *space, RANDOM, 3000, 1, 3),
                at = problem_create(*state, *space, RANDOM, 200, 1, 4);
        const int dimension = data.domain.dimension;
        hamls_model *model =
            problem_fit(&data, "bandwidth=%d oversample=1", dimension <= 2 ? 14 : 6);
        assert_below(model_error(model, &at), dimension <= 2 ? 1e-3 : 2e-2);
        hamls_model_destroy(model);
        problem_release(&data);
        problem_release(&at);
    }
}

/* Each node is the best of a few random ones. In many dimensions that is more even than a short
 * Kronecker sequence. */
static void even_out(problem *data) {
    const size_t ambient = (size_t)data->domain.ambient;
    hamls_random random = {1};
    for (size_t i = 1; i < data->count; i++) {
        double widest = 0, point[HAMLS_MAX_AMBIENT];
        for (int attempt = 0; attempt < 16; attempt++) {
            hamls_domain_random_point(&data->domain, &random, point);
            double gap = INFINITY;
            for (size_t j = 0; j < i && gap > widest; j++)
                gap = fmin(gap, hamls_domain_chord_squared(&data->domain, point,
                                                           data->points + j * ambient));
            if (gap > widest) memcpy(data->points + i * ambient, point, ambient * sizeof *point);
            widest = fmax(widest, gap);
        }
    }
}

static void default_thresholds_leave_good_nodes_alone(void **state) {
    const char *spaces[] = {"domain=t1 radians=on",
                            T2,
                            "domain=t3 radians=on",
                            "domain=t6 radians=on",
                            S2,
                            "domain=s4",
                            "domain=s5",
                            SO3};
    enum { POINTS = 64 };
    for (size_t s = 0; s < COUNT_OF(spaces); s++) {
        problem data = problem_create(*state, spaces[s], EVEN, 1200, 1, 0),
                at = problem_create(*state, spaces[s], RANDOM, POINTS, 1, 5);
        if (data.domain.dimension > 2) even_out(&data);
        for (int degree = 1; degree <= (data.domain.dimension <= 2   ? 8
                                        : data.domain.dimension == 3 ? 4
                                                                     : 2);
             degree++) {
            double diagnostics[POINTS][4];
            free(problem_mls(&data, &at, diagnostics[0], "degree=%d", degree));
            for (size_t i = 0; i < POINTS; i++)
                if (diagnostics[i][3] != 0)
                    fail_test("%s, degree %d: regularized at chi %g", spaces[s], degree,
                              diagnostics[i][2]);
        }
        problem_release(&data);
        problem_release(&at);
    }
}

/* A wave of degree 20, which the minimal grid of bandwidth 8 folds into low degrees. */
static void oversampling_removes_aliasing(void **state) {
    problem data = problem_create(*state, T2, EVEN, 20000, 1, 0);
    for (size_t i = 0; i < data.count; i++) data.values[i] = cos(20 * data.points[2 * i]);
    const double zeros[17 * 17] = {0};
    hamls_model *minimal = problem_fit(&data, "bandwidth=8 oversample=1"),
                *twice = problem_fit(&data, "bandwidth=8 oversample=2"),
                *usual = problem_fit(&data, "bandwidth=8");
    assert_below(0.5,
                 largest_difference(COUNT_OF(zeros), hamls_model_coefficients(minimal), zeros));
    assert_below(largest_difference(COUNT_OF(zeros), hamls_model_coefficients(twice), zeros), 1e-2);
    assert_below(largest_difference(COUNT_OF(zeros), hamls_model_coefficients(usual), zeros), 1e-3);
    assert_close(reported(twice, "grid_points", 0), 33 * 33, 0);
    hamls_model_destroy(minimal);
    hamls_model_destroy(twice);
    hamls_model_destroy(usual);
    problem_release(&data);
}

/* Least squares would leave noise of variance 1 / nodes in each coefficient. */
static void noise_averages_out_over_all_nodes(void **state) {
    problem data = problem_create(*state, S2, EVEN, 30000, 1, 0);
    hamls_random random = {6};
    for (size_t i = 0; i < data.count; i++) data.values[i] = hamls_random_normal(&random);
    const double zeros[15 * 15] = {0};
    hamls_model *model = problem_fit(&data, "bandwidth=14");
    assert_close(rms_difference(COUNT_OF(zeros), hamls_model_coefficients(model), zeros) *
                     sqrt(30000),
                 1, 0.15);
    hamls_model_destroy(model);
    problem_release(&data);
}

static void the_trend_helps_in_holes_and_spares_good_nodes(void **state) {
    const char *spaces[] = {S2, T2, SO3};
    for (size_t s = 0; s < COUNT_OF(spaces); s++) {
        problem data = problem_create(*state, spaces[s], RANDOM, s ? 3000 : 11000, 1, 7),
                at = problem_create(*state, spaces[s], EVEN, 300, 1, 0);
        size_t kept = 0;
        for (size_t i = 0, ambient = (size_t)data.domain.ambient; i < data.count; i++)
            if (hamls_domain_distance(&data.domain, at.points, data.points + i * ambient) >
                0.55 * data.domain.chart_limit)
                memmove(data.points + kept++ * ambient, data.points + i * ambient,
                        ambient * sizeof(double));
        data.count = kept;
        problem_resample(&data);
        double *with = problem_mls(&data, &at, NULL, "degree=2"),
               *without = problem_mls(&data, &at, NULL, "degree=2 trend=off");
        assert_below(rms_difference(at.count, with, at.values),
                     (s ? 0.95 : 0.5) * rms_difference(at.count, without, at.values));
        free(with);
        free(without);
        problem_release(&data);

        data = problem_create(*state, spaces[s], RANDOM, 3000, 1, 8);
        with = problem_mls(&data, &at, NULL, "trend=auto");
        without = problem_mls(&data, &at, NULL, "trend=off");
        assert_close(largest_difference(at.count, with, without), 0, 0);
        free(with);
        free(without);
        problem_release(&data);
        problem_release(&at);
    }
}

static void interpolating_deep_in_crowded_holes_changes_little(void **state) {
    const char *spaces[] = {S2, T2};
    for (size_t s = 0; s < COUNT_OF(spaces); s++) {
        problem data = problem_create(*state, spaces[s], RANDOM, 600, 1, 11);
        hamls_random random = {12};
        for (size_t i = 1; i < data.count; i++) {
            const double step[] = {0.1 * hamls_random_uniform(&random),
                                   0.1 * hamls_random_uniform(&random)};
            hamls_geodesic_walk(&data.domain, data.points, step,
                                data.points + i * data.domain.ambient);
        }
        for (size_t i = 0; i < data.count; i++)
            data.values[i] = sin(20 * (data.points[i * data.domain.ambient] +
                                       data.points[i * data.domain.ambient + 1]));
        hamls_model *usual = problem_fit(&data, "bandwidth=8 degree=1 trend=off");
        hamls_model *exact = problem_fit(&data, "bandwidth=8 degree=1 trend=off oversample=%.17g",
                                         reported(usual, "grid_bandwidth", 0) / 8);
        double difference = 0;
        assert_ok(*state, hamls_model_compare(*state, usual, exact, &difference));
        assert_true(difference > 1e-9);
        assert_below(difference, 0.05);
        assert_close(reported(usual, "faded_share", 0), reported(exact, "faded_share", 0), 0.002);
        hamls_model_destroy(usual);
        hamls_model_destroy(exact);
        problem_release(&data);
    }
}

static void a_symmetric_fit_equals_the_fit_of_all_images(void **state) {
    const char *plain[] = {S2, SO3},
               *symmetric[] = {S2 " symmetry=antipodal", SO3 " symmetry=422,3"};
    for (size_t s = 0; s < COUNT_OF(plain); s++) {
        problem data = problem_create(*state, symmetric[s], RANDOM, s ? 60 : 500, 1, 9),
                at = problem_create(*state, plain[s], RANDOM, 50, 1, 10);
        const size_t order = (size_t)data.domain.symmetry_order,
                     ambient = (size_t)data.domain.ambient;
        problem images = problem_create(*state, plain[s], RANDOM, data.count * order, 1, 0);
        for (size_t i = 0; i < images.count; i++) {
            hamls_domain_image(&data.domain, (int)(i % order), data.points + i / order * ambient,
                               images.points + i * ambient);
            images.values[i] = data.values[i / order];
        }
        double *expected = problem_mls(&images, &at, NULL, "degree=2 trend=4"),
               *results = problem_mls(&data, &at, NULL, "degree=2 trend=4");
        assert_below(largest_difference(at.count, results, expected), 1e-8);

        hamls_model *model = problem_fit(&data, "bandwidth=8 degree=2 trend=4 oversample=1");
        assert_ok(*state, hamls_model_eval(*state, model, NULL, images.count, images.points,
                                           images.values));
        for (size_t i = 0; i < images.count; i++)
            assert_close(images.values[i], images.values[i - i % order], 1e-10);
        hamls_model_destroy(model);
        free(expected);
        free(results);
        problem_release(&data);
        problem_release(&images);
        problem_release(&at);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(converges_with_order_degree_plus_one),
        cmocka_unit_test(fits_a_smooth_function_on_every_domain),
        cmocka_unit_test(default_thresholds_leave_good_nodes_alone),
        cmocka_unit_test(oversampling_removes_aliasing),
        cmocka_unit_test(noise_averages_out_over_all_nodes),
        cmocka_unit_test(the_trend_helps_in_holes_and_spares_good_nodes),
        cmocka_unit_test(interpolating_deep_in_crowded_holes_changes_little),
        cmocka_unit_test(a_symmetric_fit_equals_the_fit_of_all_images),
    };
    return cmocka_run_group_tests(tests, context_setup, context_teardown);
}
