#include "support/support.h"

#include <stdio.h>
#include <string.h>

int context_setup(void **state) {
    *state = hamls_context_create();
    return *state ? 0 : -1;
}

int context_teardown(void **state) {
    hamls_context_destroy(*state);
    return 0;
}

hamls_options *options_from(hamls_context *ctx, const char *text) {
    hamls_options *options = NULL;
    assert_ok(ctx, hamls_options_create(ctx, &options));
    char name[64], value[128];
    for (int used = 0; sscanf(text, " %63[^= ]=%127s%n", name, value, &used) == 2; text += used)
        assert_ok(ctx, hamls_options_set(ctx, options, name, value));
    assert_int_equal(text[strspn(text, " ")], '\0');
    return options;
}

int next_kernel(hamls_context *ctx, int *cursor) {
    static const char *const names[] = {"reference", "portable", "avx2", "avx512", "neon"};
    const char *forced = getenv("HAMLS_KERNEL");
    while (*cursor < (int)COUNT_OF(names)) {
        const char *name = names[(*cursor)++];
        if ((!forced || strcmp(name, forced) == 0) &&
            hamls_context_set_kernel(ctx, name) == HAMLS_OK)
            return 1;
    }
    assert_ok(ctx, hamls_context_set_kernel(ctx, forced ? forced : "auto"));
    return 0;
}

double *new_doubles(size_t count) {
    double *block = calloc(count + 1, sizeof *block);
    if (!block) fail_test("out of memory");
    return block;
}
