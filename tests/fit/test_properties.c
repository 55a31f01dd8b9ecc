/* Seeded properties over random nodes, domains and settings. */
#include <stdio.h>

#include "support/problem.h"

enum { CASES = 24, FIELDS = 6 };

static const char *pick(hamls_random *random, const char *const *choices, size_t count) {
    return choices[hamls_random_bits(random) % count];
}

#define PICK(random, ...)                                                                          \
    pick((random), (const char *const[]){__VA_ARGS__},                                             \
         sizeof((const char *const[]){__VA_ARGS__}) / sizeof(const char *))

static problem random_case(hamls_context *ctx, uint64_t seed, char *settings, size_t size) {
    hamls_random random = {seed};
    const char *space = seed % 4 ? EVERY_DOMAIN[hamls_random_bits(&random) % 8]
                                 : PICK(&random, S2 " symmetry=antipodal", SO3 " symmetry=6",
                                        "domain=t4 radians=on");
    const size_t count = 3 + hamls_random_bits(&random) % (seed % 3 ? 400 : 30);
    problem data = problem_create(ctx, space, seed % 2 ? CLUSTERED : RANDOM, count, FIELDS, seed);
    const int bandwidth = (int)(hamls_random_bits(&random) % (data.domain.dimension <= 2 ? 12 : 3));
    const char *fit = count < 60 ? ""
                                 : PICK(&random, "", "degree=0", "degree=1 neighbors=9",
                                        "degree=2 ansatz=harmonic", "degree=2 chi=2,50");
    const char *weight = PICK(&random, "weight=wendland2", "weight=wendland4",
                              "weight=wendland6 node-weights=uniform");
    const char *radius = data.domain.dimension <= 2 ? PICK(&random, "", "", "radius=smoothed") : "";
    snprintf(settings, size, "bandwidth=%d oversample=1.5 %s %s %s trend=%s", bandwidth, fit,
             weight, radius, PICK(&random, "auto", "off", "1"));
    if (seed % 5 == 0) data.sigma = new_doubles(count);
    for (size_t i = 0; data.sigma && i < count; i++)
        data.sigma[i] = exp(hamls_random_normal(&random));
    for (size_t i = 0; i < count; i++) {
        double *row = data.values + i * FIELDS;
        row[1] = hamls_random_normal(&random);
        row[2] = 2 * row[0] - 3 * row[1];
        row[3] = 0.1;
        row[4] = 1e150 * row[1];
        row[5] = 1e-150 * row[1];
    }
    return data;
}

static void fits_are_finite_linear_and_exact_on_constants(void **state) {
    for (uint64_t seed = 0; seed < CASES; seed++) {
        char settings[256];
        problem data = random_case(*state, seed, settings, sizeof settings);
        hamls_model *model = problem_fit(&data, "%s", settings);
        const size_t size = hamls_model_coefficient_count(model);
        const double *c = hamls_model_coefficients(model);
        double scale = 1;
        for (size_t k = 0; k < 2 * size; k++) scale = fmax(scale, fabs(c[k]));
        assert_true(isfinite(scale));
        for (size_t k = 0; k < size; k++) {
            assert_close(c[2 * size + k], 2 * c[k] - 3 * c[size + k], 1e-10 * scale);
            assert_close(c[3 * size + k], k ? 0 : 0.1, 0);
            assert_close(c[4 * size + k] / 1e150, c[size + k], 1e-11 * scale);
            assert_close(c[5 * size + k] * 1e150, c[size + k], 1e-11 * scale);
        }
        hamls_model_destroy(model);
        problem_release(&data);
    }
}

static void swap(double *array, size_t width, size_t a, size_t b) {
    for (size_t k = 0; array && k < width; k++) {
        const double kept = array[a * width + k];
        array[a * width + k] = array[b * width + k];
        array[b * width + k] = kept;
    }
}

static void row_order_and_thread_count_change_no_bit(void **state) {
    for (uint64_t seed = CASES; seed < 2 * (uint64_t)CASES; seed++) {
        char settings[256];
        problem data = random_case(*state, seed, settings, sizeof settings);
        const char *extra = seed % 8 == 1 ? "tune=on" : seed % 8 == 2 ? "robust=on" : "";
        assert_ok(*state, hamls_context_set_threads(*state, 1));
        hamls_model *expected = problem_fit(&data, "%s %s", settings, extra);
        hamls_random random = {seed};
        for (size_t i = 1; i < data.count; i++) {
            const size_t other = hamls_random_bits(&random) % (i + 1);
            swap(data.points, (size_t)data.domain.ambient, i, other);
            swap(data.values, FIELDS, i, other);
            swap(data.sigma, 1, i, other);
        }
        assert_ok(*state, hamls_context_set_threads(*state, 3));
        hamls_model *model = problem_fit(&data, "%s %s", settings, extra);
        const double difference =
            largest_difference(FIELDS * hamls_model_coefficient_count(model),
                               hamls_model_coefficients(model), hamls_model_coefficients(expected));
        if (difference != 0)
            fail_test("%s %s %s: off by %g", data.space, settings, extra, difference);
        hamls_model_destroy(expected);
        hamls_model_destroy(model);
        problem_release(&data);
    }
    assert_ok(*state, hamls_context_set_threads(*state, 0));
}

static void scaling_by_a_power_of_two_is_exact_even_when_tuned_and_robust(void **state) {
    problem data = problem_create(*state, S2, CLUSTERED, 400, 3, 1);
    data.values[30] += 50;
    for (size_t i = 0; i < data.count; i++) {
        data.values[3 * i + 1] = 0x1p500 * data.values[3 * i];
        data.values[3 * i + 2] = 0x1p-500 * data.values[3 * i];
    }
    hamls_plan *plan = problem_plan(&data, "bandwidth=6 oversample=2 trend=6 tune=on robust=on");
    hamls_model *model = NULL;
    assert_ok(*state, hamls_plan_fit(*state, plan, 3, data.values, &model));
    assert_ok(*state, hamls_plan_assess(*state, plan, data.values, model));
    const double *c = hamls_model_coefficients(model), factors[] = {1, 0x1p500, 0x1p-500};
    for (size_t f = 1; f < 3; f++) {
        for (size_t k = 0; k < 49; k++) assert_close(c[f * 49 + k] / factors[f], c[k], 1e-14);
        assert_close(reported(model, "expected_error", f) / factors[f],
                     reported(model, "expected_error", 0), 1e-14);
        assert_close(reported(model, "misfit", f) / factors[f], reported(model, "misfit", 0),
                     1e-14);
    }
    hamls_model_destroy(model);
    hamls_plan_destroy(plan);
    problem_release(&data);
}

static void parts_sum_to_the_whole(void **state) {
    for (const char *const *space = EVERY_DOMAIN; *space; space++) {
        problem data = problem_create(*state, *space, CLUSTERED, 300, 2, 2);
        hamls_plan *plan = problem_plan(&data, "bandwidth=%d degree=1 oversample=1",
                                        data.domain.dimension <= 2 ? 40 : 4);
        hamls_model *whole = NULL, *sum = NULL, *share = NULL;
        assert_ok(*state, hamls_plan_fit(*state, plan, 2, data.values, &whole));
        assert_ok(*state, hamls_plan_fit_part(*state, plan, 2, data.values, 0, 3, &sum));
        for (size_t part = 1; part < 3; part++) {
            assert_ok(*state, hamls_plan_fit_part(*state, plan, 2, data.values, part, 3, &share));
            assert_ok(*state, hamls_model_add(*state, sum, share));
            hamls_model_destroy(share);
        }
        assert_below(largest_difference(2 * hamls_model_coefficient_count(sum),
                                        hamls_model_coefficients(sum),
                                        hamls_model_coefficients(whole)),
                     1e-13);
        assert_close(reported(sum, "unregularized_share", 1),
                     reported(whole, "unregularized_share", 1), 1e-12);
        hamls_model_destroy(whole);
        hamls_model_destroy(sum);
        hamls_plan_destroy(plan);
        problem_release(&data);
    }
}

static void each_field_gets_the_result_it_would_get_alone(void **state) {
    enum { MANY = 70, SIZE = 81 };
    const char *settings[] = {"", "tune=on trend=4", "method=lsqr iterations=20"};
    for (size_t s = 0; s < COUNT_OF(settings); s++) {
        const size_t fields = s ? 4 : MANY;
        problem data = problem_create(*state, S2, CLUSTERED, 300, fields, 3);
        for (size_t i = 0; i < data.count; i += 3)
            data.values[i * fields + 1] = data.values[i * fields + 3] =
                data.values[(i + 1) * fields + 2] = NAN;
        const char *alpha = s == 2 ? "alpha=1e-6" : "";
        hamls_model *together =
            problem_fit(&data, "bandwidth=8 oversample=2 %s %s", settings[s], alpha);
        for (size_t f = 0; f < fields; f += f < 3 ? 1 : 65) {
            problem alone = problem_create(*state, S2, CLUSTERED, 300, 1, 3);
            alone.count = 0;
            for (size_t i = 0; i < data.count; i++) {
                if (isnan(data.values[i * fields + f])) continue;
                memcpy(alone.points + 3 * alone.count, data.points + 3 * i, 3 * sizeof(double));
                alone.values[alone.count++] = data.values[i * fields + f];
            }
            hamls_model *model =
                problem_fit(&alone, "bandwidth=8 oversample=2 %s %s", settings[s], alpha);
            assert_below(largest_difference(SIZE, hamls_model_coefficients(model),
                                            hamls_model_coefficients(together) + f * SIZE),
                         s == 2 ? 1e-8 : 1e-12);
            assert_close(reported(together, "field_nodes", f), (double)alone.count, 0);
            hamls_model_destroy(model);
            problem_release(&alone);
        }
        hamls_model_destroy(together);
        problem_release(&data);
    }
}

static void a_models_options_make_the_same_model_again(void **state) {
    problem data = problem_create(*state, S2, CLUSTERED, 500, 1, 4);
    const char *settings[] = {"", "preset=paper", "tune=on trend=5"};
    for (size_t s = 0; s < COUNT_OF(settings); s++) {
        hamls_model *first = problem_fit(&data, "oversample=1 %s", settings[s]), *again = NULL;
        hamls_plan *plan = NULL;
        assert_ok(*state, hamls_plan_create(*state, hamls_model_options(first), data.count,
                                            data.points, NULL, &plan));
        assert_ok(*state, hamls_plan_fit(*state, plan, 1, data.values, &again));
        assert_close(largest_difference(hamls_model_coefficient_count(first),
                                        hamls_model_coefficients(first),
                                        hamls_model_coefficients(again)),
                     0, 0);
        assert_non_null(hamls_options_get(hamls_model_options(first), "neighbors"));
        hamls_model_destroy(first);
        hamls_model_destroy(again);
        hamls_plan_destroy(plan);
    }
    problem_release(&data);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(fits_are_finite_linear_and_exact_on_constants),
        cmocka_unit_test(row_order_and_thread_count_change_no_bit),
        cmocka_unit_test(scaling_by_a_power_of_two_is_exact_even_when_tuned_and_robust),
        cmocka_unit_test(parts_sum_to_the_whole),
        cmocka_unit_test(each_field_gets_the_result_it_would_get_alone),
        cmocka_unit_test(a_models_options_make_the_same_model_again),
    };
    return cmocka_run_group_tests(tests, context_setup, context_teardown);
}
