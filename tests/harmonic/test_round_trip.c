/* Synthesis on the minimal grid, then analysis. The coefficients are uniform in [-1, 1], and the
 * bounds are on the largest error among them. */
#include "harmonic/expansions.h"
#include "harmonic/grid_values.h"

static double round_trip_error(hamls_context *ctx, const char *name, int bandwidth, double scale) {
    const hamls_domain domain = domain_named(ctx, name);
    const size_t size = hamls_basis_size(&domain, bandwidth);
    hamls_quadrature *quadrature;
    hamls_lattice *lattice;
    assert_ok(ctx, hamls_quadrature_create(ctx, &domain, bandwidth, bandwidth, &quadrature));
    assert_ok(ctx, lattice_of_grid(ctx, quadrature, &lattice));
    double *coefficients = uniform_numbers(size, (uint64_t)bandwidth), *found = new_doubles(size);
    double *values = new_doubles((size_t)hamls_quadrature_points(&domain, bandwidth));
    for (size_t i = 0; i < size; i++) coefficients[i] *= scale;
    assert_ok(ctx, hamls_lattice_synthesize(ctx, lattice, coefficients, values));
    assert_ok(ctx, hamls_quadrature_analyze(ctx, quadrature, 0, 1, 1, sample_grid_values,
                                            &(grid_values){.values = values, .fields = 1}, found));
    const double error = largest_gap(size, found, coefficients) / scale;
    free(values);
    free(found);
    free(coefficients);
    hamls_lattice_destroy(lattice);
    hamls_quadrature_destroy(quadrature);
    return error;
}

static void test_every_low_bandwidth(void **state) {
    static const struct {
        const char *name;
        int most;
    } cases[] = {{"t1", 40}, {"t2", 20}, {"t3", 6}, {"s1", 20}, {"s2", 70},
                 {"s3", 12}, {"s4", 6},  {"s5", 4}, {"s6", 3},  {"so3", 14}};
    for (int k = 0; next_kernel(*state, &k);)
        for (size_t i = 0; i < COUNT_OF(cases); i++)
            for (int bandwidth = 0; bandwidth <= cases[i].most; bandwidth++)
                assert_below(round_trip_error(*state, cases[i].name, bandwidth, 1), 2e-13);
}

static void test_middle_bandwidths(void **state) {
    for (int k = 0; next_kernel(*state, &k);) {
        assert_below(round_trip_error(*state, "s2", 256, 1), 1e-12);
        assert_below(round_trip_error(*state, "t2", 128, 1), 1e-14);
        assert_below(round_trip_error(*state, "so3", 35, 1), 2e-13);
    }
    assert_below(round_trip_error(*state, "s3", 70, 1), 1e-12);
    assert_below(round_trip_error(*state, "t1", 50000, 1), 1e-14);
}

static void test_extreme_scales(void **state) {
    assert_below(round_trip_error(*state, "s2", 300, 1e-150), 1e-12);
    assert_below(round_trip_error(*state, "s2", 300, 1e150), 1e-12);
}

/* AddressSanitizer keeps the kernels' vectors in memory, which makes this take a minute. */
static void test_bandwidth_2500(void **state) {
#ifdef __SANITIZE_ADDRESS__
    skip();
#endif
    assert_below(round_trip_error(*state, "s2", 2500, 1), 1e-11);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_every_low_bandwidth),
        cmocka_unit_test(test_middle_bandwidths),
        cmocka_unit_test(test_extreme_scales),
        cmocka_unit_test(test_bandwidth_2500),
    };
    return cmocka_run_group_tests(tests, context_setup, context_teardown);
}
