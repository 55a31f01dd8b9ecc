/* Fails each allocation of a reading in turn. The run under sanitizers finds any leak. */
#include <errno.h>
#include <string.h>

#include "reader.h"

/* Allocations before the one that fails; none does while this is negative. */
static long spared = -1;

/* NOLINTBEGIN(bugprone-reserved-identifier): the linker chooses these names. */
int __real_posix_memalign(void **block, size_t alignment, size_t size);
int __wrap_posix_memalign(void **block, size_t alignment, size_t size);
void *__real_realloc(void *block, size_t size);
void *__wrap_realloc(void *block, size_t size);

void *__wrap_realloc(void *block, size_t size) {
    return spared-- ? __real_realloc(block, size) : NULL;
}

int __wrap_posix_memalign(void **block, size_t alignment, size_t size) {
    return spared-- ? __real_posix_memalign(block, alignment, size) : ENOMEM;
}
/* NOLINTEND(bugprone-reserved-identifier) */

static void fail_each(hamls_context *ctx, const char *bytes, size_t size,
                      hamls_table_request request) {
    for (long failing = 0;; failing++) {
        hamls_options *options = options_from(ctx, "");
        hamls_input *input = NULL;
        hamls_table table = {0};
        spared = failing;
        hamls_status status = hamls_input_open_memory(ctx, "f", bytes, size, &input);
        if (status == HAMLS_OK) status = hamls_table_read(ctx, input, &request, options, &table);
        const bool failed = spared < 0;
        spared = -1;
        hamls_table_release(&table);
        hamls_input_close(input);
        hamls_options_destroy(options);
        assert_int_equal(status, failed ? HAMLS_ERROR_MEMORY : HAMLS_OK);
        assert_true(failed || failing > 10);
        if (!failed) return;
    }
}

static void in_text(void **state) {
    const char text[] = "Title\n# remark\nn,colat,lon,h,h,s\n,rad,rad,m,m,m\n\"a\nb\",1,2,3,4,5\n\n"
                        "\xE9,1,2,,4,5\n#c,1,2,3,4,5\n";
    fail_each(*state, text, strlen(text), (hamls_table_request){.sigma = "s"});
}

static void in_arrays(void **state) {
    const char file[] =
        "\x93NUMPY\1\0\x5B\0{'descr': [('lon', '|u1'), ('lat', '|u1'), ('t', '|u1')], "
        "'fortran_order': F, 'shape': (1,)\1\2\3";
    fail_each(*state, file, sizeof file - 1, (hamls_table_request){.values = "t"});
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(in_text), cmocka_unit_test(in_arrays)};
    return cmocka_run_group_tests(tests, context_setup, context_teardown);
}
