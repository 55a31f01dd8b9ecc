#include "model/models.h"

#include <string.h>

#include "base/random.h"
#include "model/model.h"

hamls_model *random_model(hamls_context *ctx, const char *options, size_t fields) {
    hamls_options *parsed = options_from(ctx, options);
    hamls_model *model = NULL;
    assert_ok(ctx, hamls_model_allocate(ctx, parsed, fields, &model));
    hamls_options_destroy(parsed);
    hamls_random random = {model->size};
    for (size_t i = 0; i < fields * model->size; i++)
        model->coefficients[i] = 2 * hamls_random_uniform(&random) - 1;
    return model;
}

static void assert_same_text(const char *a, const char *b) {
    assert_string_equal(a ? a : "(none)", b ? b : "(none)");
}

void assert_same_model(const hamls_model *a, const hamls_model *b) {
    assert_int_equal(a->fields, b->fields);
    assert_int_equal(a->size, b->size);
    assert_memory_equal(a->coefficients, b->coefficients, a->fields * a->size * sizeof(double));
    for (size_t i = 0; i < a->fields; i++) assert_same_text(a->field_names[i], b->field_names[i]);
    for (size_t i = 0; hamls_option_name(i); i++)
        assert_same_text(hamls_options_get(a->options, hamls_option_name(i)),
                         hamls_options_get(b->options, hamls_option_name(i)));
    assert_int_equal(a->attribute_count, b->attribute_count);
    for (size_t i = 0; i < a->attribute_count; i++) {
        assert_same_text(a->attributes[i].name, b->attributes[i].name);
        assert_same_text(a->attributes[i].text, b->attributes[i].text);
    }
    for (size_t i = 0; hamls_report_name(a->report, i) || hamls_report_name(b->report, i); i++) {
        const char *name = hamls_report_name(a->report, i);
        assert_same_text(name, hamls_report_name(b->report, i));
        size_t length = 0, other_length = 0;
        const double *numbers = hamls_report_get(a->report, name, &length);
        const double *others = hamls_report_get(b->report, name, &other_length);
        assert_int_equal(length, other_length);
        assert_memory_equal(numbers, others, length * sizeof *numbers);
    }
}

void assert_message(const hamls_context *ctx, const char *part) {
    if (!strstr(hamls_context_message(ctx), part))
        fail_test("'%s' is not in: %s", part, hamls_context_message(ctx));
}

static void add_one(void *count, hamls_severity severity, const char *message) {
    (void)severity;
    (void)message;
    ++*(int *)count;
}

void count_notices(hamls_context *ctx, int *count) {
    hamls_context_set_notice(ctx, count ? add_one : NULL, count);
}
