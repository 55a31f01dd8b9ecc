/* What every C test includes. */
#ifndef HAMLS_TESTS_SUPPORT_H
#define HAMLS_TESTS_SUPPORT_H

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

#include <cmocka.h>
#include <hamls/hamls.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

/* cmocka's failures jump away; the abort() tells static analysis so. */
#define fail_test(...)                                                                             \
    do {                                                                                           \
        fail_msg(__VA_ARGS__);                                                                     \
        abort();                                                                                   \
    } while (0)

#define assert_ok(ctx, call)                                                                       \
    do {                                                                                           \
        if ((call) != HAMLS_OK) fail_test("%s: %s", #call, hamls_context_message(ctx));            \
    } while (0)

/* NaN fails. */
#define assert_close(actual, expected, tolerance)                                                  \
    do {                                                                                           \
        const double actual_ = (actual), expected_ = (expected);                                   \
        if (!(fabs(actual_ - expected_) <= (tolerance)))                                           \
            fail_test("%s is %.17g, not %.17g (off by %.3g)", #actual, actual_, expected_,         \
                      actual_ - expected_);                                                        \
    } while (0)

#define assert_below(actual, limit)                                                                \
    do {                                                                                           \
        const double actual_ = (actual), limit_ = (limit);                                         \
        if (!(actual_ <= limit_)) fail_test("%s is %.6g, above %.6g", #actual, actual_, limit_);   \
    } while (0)

/* Group fixtures that make *state a context. */
int context_setup(void **state);
int context_teardown(void **state);

/* Options from "domain=t2 degree=3". */
hamls_options *options_from(hamls_context *ctx, const char *text);

/* Selects the next kernel that this CPU has, or only HAMLS_KERNEL; after the last, restores the
 * default: for (int k = 0; next_kernel(ctx, &k);) */
int next_kernel(hamls_context *ctx, int *cursor);

/* Zeroed; fails the test instead of returning NULL. */
double *new_doubles(size_t count);

#endif
