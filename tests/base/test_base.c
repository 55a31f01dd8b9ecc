#include "base/memory.h"
#include "base/number.h"
#include "base/parallel.h"
#include "base/random.h"
#include "support/problem.h"

static void numbers_read_back_exactly(void **state) {
    (void)state;
    hamls_random random = {1};
    char text[HAMLS_NUMBER_SIZE];
    for (int i = 0; i < 20000; i++) {
        const uint64_t bits = hamls_random_bits(&random) >> (i % 64);
        double number = 0;
        memcpy(&number, &bits, sizeof number);
        if (!isfinite(number)) continue;
        const size_t length = hamls_format_number(number, text);
        assert_int_equal(length, strlen(text));
        assert_close(strtod(text, NULL), number, 0);
    }
    hamls_format_number(0.1, text);
    assert_string_equal(text, "0.1");
}

static void options_refuse_unknown_names_and_bad_values(void **state) {
    const char *bad[][2] = {{"degre", "4"},        {"degree", "9"}, {"degree", "1.5"},
                            {"degree", ""},        {"chi", "10"},   {"radius", "-1"},
                            {"bandwidth", "1e30"}, {"tune", "yes"}, {"period", "1,nan"}};
    hamls_options *options = options_from(*state, "degree=3");
    for (size_t i = 0; i < COUNT_OF(bad); i++) {
        assert_int_equal(hamls_options_set(*state, options, bad[i][0], bad[i][1]),
                         HAMLS_ERROR_ARGUMENT);
        assert_contains(hamls_context_message(*state), bad[i][0]);
    }
    assert_string_equal(hamls_options_get(options, "degree"), "3");
    assert_ok(*state, hamls_options_set(*state, options, "degree", NULL));
    assert_null(hamls_options_get(options, "degree"));
    hamls_options_destroy(options);
}

static void sizes_that_overflow_are_refused(void **state) {
    assert_null(hamls_alloc(*state, SIZE_MAX / 2, 4));
    assert_null(hamls_alloc(*state, SIZE_MAX - 3, 1));
    assert_null(hamls_realloc(*state, NULL, SIZE_MAX / 8 + 2, 8));
    assert_int_equal(hamls_check_memory(*state, 3.2e15, "this"), HAMLS_ERROR_MEMORY);
    assert_contains(hamls_context_message(*state), "this needs 3.2 PB");
}

static hamls_status fail_from_forty(hamls_context *worker, void *shared, size_t task) {
    ((int *)shared)[task]++;
    return task < 40 ? HAMLS_OK : HAMLS_FAIL(worker, HAMLS_ERROR_DATA, "task %zu", task);
}

static void the_first_failure_wins_on_any_threads(void **state) {
    for (int threads = 1; threads <= 5; threads++) {
        int runs[100] = {0};
        assert_ok(*state, hamls_context_set_threads(*state, threads));
        assert_int_equal(hamls_parallel_for(*state, 100, fail_from_forty, runs), HAMLS_ERROR_DATA);
        assert_string_equal(hamls_context_message(*state), "task 40");
        for (int i = 0; i <= 40; i++) assert_int_equal(runs[i], 1);
    }
}

static void the_environment_can_choose_the_kernel(void **state) {
    assert_int_equal(setenv("HAMLS_KERNEL", "portable", 1), 0);
    hamls_context *ctx = hamls_context_create();
    assert_string_equal(hamls_context_kernel(ctx), "portable");
    hamls_context_destroy(ctx);
    assert_int_equal(hamls_context_set_kernel(*state, "sse9"), HAMLS_ERROR_ARGUMENT);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(numbers_read_back_exactly),
        cmocka_unit_test(options_refuse_unknown_names_and_bad_values),
        cmocka_unit_test(sizes_that_overflow_are_refused),
        cmocka_unit_test(the_first_failure_wins_on_any_threads),
        cmocka_unit_test(the_environment_can_choose_the_kernel),
    };
    return cmocka_run_group_tests(tests, context_setup, context_teardown);
}
