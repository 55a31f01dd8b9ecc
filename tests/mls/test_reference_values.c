/* tests/reference, with every kernel. */
#include <stdio.h>

#include "support/problem.h"

enum { MOST_BYTES = 1 << 20, EXPECTED_COLUMNS = 5 };

static char *read_text(const char *name, const char *file) {
    char path[1024];
    snprintf(path, sizeof path, "%s/reference/%s/%s", HAMLS_TESTS_DIR, name, file);
    FILE *stream = fopen(path, "r");
    char *text = calloc(MOST_BYTES, 1);
    if (!stream || !text || fread(text, 1, MOST_BYTES - 1, stream) == 0)
        fail_test("can't read %s", path);
    fclose(stream);
    return text;
}

static double *read_numbers(const char *name, const char *file, size_t *count) {
    char *text = read_text(name, file), *end = NULL;
    double *numbers = new_doubles(strlen(text) / 2);
    *count = 0;
    for (char *at = text + strcspn(text, "-0123456789"); *at; at = end + strspn(end, ", \n"))
        numbers[(*count)++] = strtod(at, &end);
    free(text);
    return numbers;
}

static hamls_options *read_flags(hamls_context *ctx, const char *name) {
    char *text = read_text(name, "flags.txt"), *rest = NULL;
    hamls_options *options = options_from(ctx, "");
    for (char *flag = strtok_r(text, " \n", &rest); flag; flag = strtok_r(NULL, " \n", &rest))
        assert_ok(ctx, hamls_options_set(ctx, options, flag + 2, strtok_r(NULL, " \n", &rest)));
    free(text);
    return options;
}

static void check_case(hamls_context *ctx, const char *name) {
    size_t data_count = 0, at_count = 0, expected_count = 0;
    double *data = read_numbers(name, "data.txt", &data_count),
           *at = read_numbers(name, "at.txt", &at_count);
    double *expected = read_numbers(name, "expected.csv", &expected_count);
    const size_t count = expected_count / EXPECTED_COLUMNS;
    if (count == 0) fail_test("%s has no rows", name);
    const size_t columns = at_count / count, rows = data_count / (columns + 1);
    double *values = new_doubles(rows), *results = new_doubles(count),
           *diagnostics = new_doubles(4 * count);
    for (size_t row = 0; row < rows; row++) {
        values[row] = data[row * (columns + 1) + columns];
        memmove(data + row * columns, data + row * (columns + 1), columns * sizeof *data);
    }
    hamls_options *options = read_flags(ctx, name);
    for (int k = 0; next_kernel(ctx, &k);) {
        hamls_plan *plan = NULL;
        assert_ok(ctx, hamls_plan_create(ctx, options, rows, data, NULL, &plan));
        assert_ok(ctx, hamls_plan_mls(ctx, plan, 1, values, count, at, results, NULL, diagnostics));
        for (size_t i = 0; i < count; i++) {
            const double *want = expected + i * EXPECTED_COLUMNS, *got = diagnostics + 4 * i;
            assert_close(results[i], want[0], 1e-7);
            assert_close(got[0], want[1], 1e-6 * want[1]);
            assert_close(got[1], want[2], 0);
            assert_close(got[2], want[3], 1e-6 * want[3]);
            assert_close(got[3], want[4], 1e-6 * (1 + want[4]));
        }
        hamls_plan_destroy(plan);
    }
    hamls_options_destroy(options);
    double *arrays[] = {data, at, expected, values, results, diagnostics};
    for (size_t i = 0; i < COUNT_OF(arrays); i++) free(arrays[i]);
}

static void matches(void **state) {
    hamls_context *ctx = hamls_context_create();
    check_case(ctx, *state);
    hamls_context_destroy(ctx);
}

#define CASE(folder)                                                                               \
    { .name = (folder), .test_func = matches, .initial_state = (void *)(folder) }

int main(void) {
    const struct CMUnitTest tests[] = {CASE("s2"),  CASE("s2-odd"), CASE("s3"), CASE("s4"),
                                       CASE("so3"), CASE("t1"),     CASE("t2"), CASE("t3")};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
