/* Making, adding, comparing and exchanging models. */
#include <string.h>

#include "model/model.h"
#include "model/models.h"

static hamls_model *model_of(hamls_context *ctx, const char *text, size_t count,
                             const double *coefficients) {
    hamls_options *options = options_from(ctx, text);
    hamls_model *model = NULL;
    assert_ok(ctx, hamls_model_create(ctx, options, 1, count, coefficients, &model));
    hamls_options_destroy(options);
    return model;
}

static double *export(hamls_context *ctx, const hamls_model *model, const char *convention,
                      size_t *arrays, size_t *length) {
    assert_ok(ctx, hamls_model_export(ctx, model, convention, arrays, length, NULL));
    double *numbers = new_doubles(*arrays * *length);
    assert_ok(ctx, hamls_model_export(ctx, model, convention, arrays, length, numbers));
    return numbers;
}

static void creation_checks_its_coefficients(void **state) {
    hamls_context *ctx = *state;
    hamls_model *model = NULL;
    assert_int_equal(hamls_model_create(ctx, NULL, 1, 3, (double[3]){0}, &model),
                     HAMLS_ERROR_ARGUMENT);
    assert_int_equal(hamls_model_create(ctx, NULL, 1, 4, (double[4]){0, NAN}, &model),
                     HAMLS_ERROR_DATA);
    assert_null(model);
}

static void attributes_are_set_replaced_and_removed(void **state) {
    hamls_context *ctx = *state;
    hamls_model *model = random_model(ctx, "bandwidth=0", 1);
    assert_ok(ctx, hamls_model_set_attribute(ctx, model, "a", "1"));
    assert_ok(ctx, hamls_model_set_attribute(ctx, model, "b", "2"));
    assert_ok(ctx, hamls_model_set_attribute(ctx, model, "b", "3"));
    assert_ok(ctx, hamls_model_set_attribute(ctx, model, "a", NULL));
    assert_string_equal(hamls_model_attribute_name(model, 0), "b");
    assert_null(hamls_model_attribute_name(model, 1));
    assert_string_equal(hamls_model_attribute(model, "b"), "3");
    assert_int_equal(hamls_model_set_attribute(ctx, model, "a/b", ""), HAMLS_ERROR_ARGUMENT);
    hamls_model_destroy(model);
}

static void spectra_sums_and_errors_have_their_closed_forms(void **state) {
    hamls_context *ctx = *state;
    hamls_model *wide =
        model_of(ctx, "domain=t2", 9, (double[]){3e150, 0, 0, 0, 0, 0, 0, 0, 4e150});
    hamls_model *mean = model_of(ctx, "domain=t2", 1, (double[]){3e150});
    hamls_model *sphere = model_of(ctx, "domain=s2", 4, (double[]){2, 1, 2, 3});
    double error = 0, power[2];
    assert_ok(ctx, hamls_model_compare(ctx, mean, wide, &error));
    assert_close(error, 0.8, 1e-15);
    assert_ok(ctx, hamls_model_compare(ctx, wide, mean, &error));
    assert_close(error, 4.0 / 3, 1e-15);
    assert_int_equal(hamls_model_compare(ctx, wide, sphere, &error), HAMLS_ERROR_DATA);
    assert_int_equal(hamls_model_add(ctx, wide, mean), HAMLS_ERROR_DATA);
    assert_ok(ctx, hamls_model_add(ctx, sphere, sphere));
    assert_ok(ctx, hamls_model_spectrum(ctx, sphere, power));
    assert_close(power[0], 16, 0);
    assert_close(power[1], 56, 0);
    hamls_model_destroy(wide);
    hamls_model_destroy(mean);
    hamls_model_destroy(sphere);
}

/* 1 + 2 Y(1,-1) + 3 Y(1,0) + 4 Y(1,1), which pins every sign and scale. */
static void conventions_have_their_fixed_values(void **state) {
    hamls_context *ctx = *state;
    const double r3 = sqrt(3), a = sqrt(4 * HAMLS_PI), b = sqrt(2 * HAMLS_PI), h = sqrt(0.5);
    const struct {
        const char *convention;
        size_t length;
        double numbers[8];
    } cases[] = {{"shtools", 8, {1, 0, 3, 4, 0, 0, 0, 2}},
                 {"shtools,schmidt", 8, {1, 0, 3 * r3, 4 * r3, 0, 0, 0, 2 * r3}},
                 {"shtools,condon-shortley,ortho", 8, {a, 0, 3 * a, -4 * a, 0, 0, 0, -2 * a}},
                 {"healpix", 6, {a, 0, 3 * a, 0, -4 * b, 2 * b}},
                 {"mtex", 8, {a, 0, 4 * b, 2 * b, 3 * a, 0, 4 * b, -2 * b}},
                 {"complex", 8, {1, 0, 4 * h, 2 * h, 3, 0, -4 * h, 2 * h}}};
    hamls_model *model = model_of(ctx, "domain=s2", 4, (double[]){1, 2, 3, 4});
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        size_t arrays = 0, length = 0;
        double *numbers = export(ctx, model, cases[i].convention, &arrays, &length);
        assert_int_equal(length, cases[i].length);
        for (size_t k = 0; k < length; k++) assert_close(numbers[k], cases[i].numbers[k], 1e-14);
        free(numbers);
    }
    hamls_model_destroy(model);
}

static void import_undoes_export(void **state) {
    hamls_context *ctx = *state;
    static const char *const cases[][3] = {
        {"bandwidth=140", "shtools,unnorm,condon-shortley", "domain=s2"},
        {"bandwidth=0", "healpix", "domain=s2"},
        {"bandwidth=9", "healpix", "domain=s2"},
        {"bandwidth=5", "mtex", "domain=s2"},
        {"bandwidth=5 complex=on", "mtex", "domain=s2"},
        {"bandwidth=3 domain=so3", "mtex", "domain=so3"},
        {"bandwidth=3 domain=so3 complex=on", "mtex", "domain=so3"},
        {"bandwidth=2 domain=t3 complex=on", "complex", "domain=t3"},
        {"bandwidth=2 domain=s4", "complex", "domain=s4"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        hamls_model *model = random_model(ctx, cases[i][0], 4), *back = NULL;
        hamls_options *options = options_from(ctx, cases[i][2]);
        size_t arrays = 0, length = 0;
        double *numbers = export(ctx, model, cases[i][1], &arrays, &length);
        assert_ok(ctx,
                  hamls_model_import(ctx, options, cases[i][1], arrays, length, numbers, &back));
        assert_int_equal(back->fields * back->size, 4 * model->size);
        assert_string_equal(back->field_names[1], model->field_names[1]);
        for (size_t k = 0; k < 4 * model->size; k++)
            assert_close(back->coefficients[k], model->coefficients[k], 1e-15);
        free(numbers);
        hamls_options_destroy(options);
        hamls_model_destroy(model);
        hamls_model_destroy(back);
    }
}

static void import_refuses_what_it_would_misread(void **state) {
    hamls_context *ctx = *state;
    static const struct {
        const char *convention;
        size_t length;
        double numbers[8];
        const char *cause;
    } cases[] = {{"shtools", 8, {1, 2}, "higher order"},
                 {"shtools", 8, {1, NAN}, "not finite"},
                 {"shtools", 3, {1}, "no bandwidth"},
                 {"healpix", 8, {1}, "no bandwidth"},
                 {"healpix,ortho", 2, {1}, "the convention must be"},
                 {"shtools,ortho,4pi", 2, {1}, "the convention must be"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        hamls_model *model = NULL;
        assert_int_not_equal(hamls_model_import(ctx, NULL, cases[i].convention, 1, cases[i].length,
                                                cases[i].numbers, &model),
                             HAMLS_OK);
        assert_null(model);
        assert_message(ctx, cases[i].cause);
    }
}

static void import_warns_of_what_it_drops(void **state) {
    hamls_context *ctx = *state;
    static const char *const conventions[] = {"shtools", "healpix", "mtex"};
    hamls_options *options = options_from(ctx, "complex=off");
    int warnings = 0;
    count_notices(ctx, &warnings);
    for (size_t i = 0; i < COUNT_OF(conventions); i++) {
        hamls_model *model = NULL;
        assert_ok(ctx,
                  hamls_model_import(ctx, options, conventions[i], 1, 2, (double[]){1, 1}, &model));
        assert_int_equal(model->fields, 1);
        assert_int_equal(warnings, i + 1);
        hamls_model_destroy(model);
    }
    count_notices(ctx, NULL);
    hamls_options_destroy(options);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(creation_checks_its_coefficients),
        cmocka_unit_test(attributes_are_set_replaced_and_removed),
        cmocka_unit_test(spectra_sums_and_errors_have_their_closed_forms),
        cmocka_unit_test(conventions_have_their_fixed_values),
        cmocka_unit_test(import_undoes_export),
        cmocka_unit_test(import_refuses_what_it_would_misread),
        cmocka_unit_test(import_warns_of_what_it_drops)};
    return cmocka_run_group_tests(tests, context_setup, context_teardown);
}
