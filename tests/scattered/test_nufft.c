/* The nonuniform FFT itself, also where direct sums would be cheaper. */
#include "harmonic/scattered/nufft.h"
#include "scattered/cases.h"

typedef struct {
    const char *domain;
    int bandwidth;
} shape;

/* Few points call for a small grid and a wide window, many for the reverse. */
static const size_t FEW = 1, MANY = 100000000;

static hamls_nufft *create(hamls_context *ctx, const scattered_case *c, size_t planned_count,
                           double accuracy) {
    hamls_layout layout;
    assert_true(
        isfinite(hamls_layout_choose(&c->domain, c->bandwidth, planned_count, accuracy, &layout)));
    hamls_nufft *nufft = NULL;
    assert_ok(ctx, hamls_nufft_create(ctx, &c->domain, &layout, c->count, c->points, &nufft));
    return nufft;
}

static void check_pair(hamls_context *ctx, const scattered_case *c, size_t planned_count,
                       double accuracy) {
    hamls_nufft *nufft = create(ctx, c, planned_count, accuracy);
    double *forward = new_doubles(c->count), *adjoint = new_doubles(c->size);
    assert_ok(ctx, hamls_nufft_adjoint(ctx, nufft, c->values, adjoint));
    assert_ok(ctx, hamls_nufft_forward(ctx, nufft, c->coefficients, forward));
    const double coefficient_norm = sqrt(dot(c->coefficients, c->coefficients, c->size));
    const double value_norm = sqrt(dot(c->values, c->values, c->count));
    assert_below(rms_difference(forward, c->forward, c->count) / coefficient_norm, accuracy);
    /* The error of noise is noise, with peaks like the function's own. */
    assert_below(largest_difference(forward, c->forward, c->count) / coefficient_norm,
                 3 * accuracy);
    assert_below(rms_difference(adjoint, c->adjoint, c->size) / value_norm, accuracy);
    /* Both products are of the size of the two norms' product. */
    assert_close(dot(forward, c->values, c->count), dot(c->coefficients, adjoint, c->size),
                 1e-12 * coefficient_norm * value_norm);
    free(forward);
    free(adjoint);
    hamls_nufft_destroy(nufft);
}

static void matches_direct_sums_at_every_accuracy(void **state) {
    const shape shapes[] = {{"t1", 100}, {"t2", 21}, {"t3", 6}, {"s1", 31},
                            {"s2", 40},  {"s3", 10}, {"so3", 8}};
    const double accuracies[] = {1e-2, 1e-4, 1e-6, 1e-8, 1e-10, 1e-12};
    for (size_t s = 0; s < COUNT_OF(shapes); s++) {
        scattered_case c = case_create(*state, shapes[s].domain, shapes[s].bandwidth, 101);
        for (size_t a = 0; a < COUNT_OF(accuracies); a++) {
            check_pair(*state, &c, FEW, accuracies[a]);
            check_pair(*state, &c, c.domain.dimension < 3 ? MANY : 100000, accuracies[a]);
        }
        case_release(&c);
    }
}

static void works_in_higher_dimensions(void **state) {
    const shape shapes[] = {{"t4", 2}, {"s4", 4}, {"s5", 2}};
    for (size_t s = 0; s < COUNT_OF(shapes); s++) {
        scattered_case c = case_create(*state, shapes[s].domain, shapes[s].bandwidth, 40);
        check_pair(*state, &c, FEW, c.domain.dimension == 4 ? 1e-9 : 1e-4);
        case_release(&c);
    }
}

static void every_kernel_agrees(void **state) {
    const shape shapes[] = {{"t1", 9}, {"t2", 9}, {"s2", 9}, {"s3", 4}, {"so3", 4}};
    const double accuracies[] = {1e-4, 1e-8, 1e-12}; /* for each width that kernels specialize */
    for (size_t s = 0; s < COUNT_OF(shapes); s++) {
        scattered_case c = case_create(*state, shapes[s].domain, shapes[s].bandwidth, 43);
        for (int k = 0; next_kernel(*state, &k);)
            for (size_t a = 0; a < COUNT_OF(accuracies); a++)
                check_pair(*state, &c, FEW, accuracies[a]);
        case_release(&c);
    }
}

static void windows_may_be_wider_than_the_grid(void **state) {
    const char *const domains[] = {"t1", "t2", "s2", "s3", "so3"};
    for (size_t d = 0; d < COUNT_OF(domains); d++)
        for (int bandwidth = 0; bandwidth < 3; bandwidth++) {
            scattered_case c = case_create(*state, domains[d], bandwidth, 30);
            check_pair(*state, &c, FEW, 1e-12);
            case_release(&c);
        }
}

/* Noise averages the error over the band, but it is largest at the band's edge. */
static void the_last_function_is_accurate_too(void **state) {
    const shape shapes[] = {{"t1", 64}, {"t2", 32}, {"t3", 7}, {"s2", 32}, {"so3", 7}};
    for (size_t s = 0; s < COUNT_OF(shapes); s++) {
        scattered_case c = case_create(*state, shapes[s].domain, shapes[s].bandwidth, 100);
        for (size_t k = 0; k < c.size; k++) c.coefficients[k] = k + 1 == c.size;
        for (size_t i = 0; i < c.count; i++) c.forward[i] = c.matrix[(i + 1) * c.size - 1];
        double *forward = new_doubles(c.count);
        for (int digits = 1; digits <= 12; digits++) {
            hamls_nufft *nufft = create(*state, &c, digits % 2 ? FEW : 100000, pow(10, -digits));
            assert_ok(*state, hamls_nufft_forward(*state, nufft, c.coefficients, forward));
            assert_below(rms_difference(forward, c.forward, c.count), pow(10, -digits));
            hamls_nufft_destroy(nufft);
        }
        free(forward);
        case_release(&c);
    }
}

static void stays_inside_the_grid_whatever_the_points(void **state) {
    const double wild[] = {NAN, INFINITY, -INFINITY, 1e300, -1e300, -7, 7, 0};
    const char *const domains[] = {"t2", "s2", "so3"};
    for (size_t d = 0; d < COUNT_OF(domains); d++) {
        scattered_case c = case_create(*state, domains[d], 3, 64);
        for (size_t i = 0; i < c.count; i++) {
            c.points[i * c.domain.ambient] = wild[i % 8];
            c.points[i * c.domain.ambient + 1] = wild[i / 8];
        }
        hamls_nufft *nufft = create(*state, &c, FEW, 1e-8);
        assert_ok(*state, hamls_nufft_forward(*state, nufft, c.coefficients, c.forward));
        assert_ok(*state, hamls_nufft_adjoint(*state, nufft, c.forward, c.adjoint));
        assert_true(isfinite(dot(c.adjoint, c.adjoint, c.size)));
        hamls_nufft_destroy(nufft);
        case_release(&c);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(matches_direct_sums_at_every_accuracy),
        cmocka_unit_test(works_in_higher_dimensions),
        cmocka_unit_test(every_kernel_agrees),
        cmocka_unit_test(windows_may_be_wider_than_the_grid),
        cmocka_unit_test(the_last_function_is_accurate_too),
        cmocka_unit_test(stays_inside_the_grid_whatever_the_points),
    };
    return cmocka_run_group_tests(tests, context_setup, context_teardown);
}
