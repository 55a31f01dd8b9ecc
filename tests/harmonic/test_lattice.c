/* The fast transforms on product grids against direct sums and closed forms, with every kernel. */
#include "harmonic/lattice.h"

#include "harmonic/expansions.h"

typedef struct {
    const char *name;
    int bandwidth;
    size_t counts[HAMLS_MAX_DIMENSION];
} lattice_case;

typedef struct {
    hamls_domain domain;
    hamls_axis axes[HAMLS_MAX_DIMENSION];
    double *angles[HAMLS_MAX_DIMENSION];
    size_t count;
    hamls_lattice *lattice;
} fixture;

/* Unordered, with both poles, the equator, a mirrored pair and a repeat among them. */
static double *polar_angles(size_t count, uint64_t seed) {
    const double special[] = {0.38, HAMLS_PI, 1e-3, HAMLS_PI - 0.38, HAMLS_PI / 2, 0, 0.38, 1e-300};
    double *angles = uniform_numbers(count, seed);
    for (size_t i = 0; i < count; i++)
        angles[i] = i < COUNT_OF(special) ? special[i] : (angles[i] + 1) * HAMLS_PI / 2;
    return angles;
}

static fixture open_case(hamls_context *ctx, const lattice_case *c) {
    fixture f = {.domain = domain_named(ctx, c->name), .count = 1};
    for (int a = 0; a < f.domain.dimension; a++) {
        if (a < hamls_lattice_polar_axes(&f.domain)) f.angles[a] = polar_angles(c->counts[a], a);
        f.axes[a] = (hamls_axis){c->counts[a], f.angles[a], 0.4 - a};
        f.count *= c->counts[a];
    }
    assert_ok(ctx, hamls_lattice_create(ctx, &f.domain, c->bandwidth, f.axes, &f.lattice));
    return f;
}

static void close_case(fixture *f) {
    hamls_lattice_destroy(f->lattice);
    for (int a = 0; a < HAMLS_MAX_DIMENSION; a++) free(f->angles[a]);
}

static void point_at(const fixture *f, size_t index, double *point) {
    double angles[HAMLS_MAX_DIMENSION];
    for (int a = f->domain.dimension - 1; a >= 0; a--) {
        const hamls_axis *axis = &f->axes[a];
        const size_t j = index % axis->count;
        angles[a] = axis->angles ? axis->angles[j]
                                 : axis->origin + 2 * HAMLS_PI * (double)j / (double)axis->count;
        index /= axis->count;
    }
    hamls_lattice_point_of_angles(&f->domain, angles, point);
}

/* Direct sums at `probes` points, spread over the lattice, check both directions. */
static void check_case(hamls_context *ctx, const lattice_case *c, size_t probes, double tolerance) {
    fixture f = open_case(ctx, c);
    const size_t size = hamls_basis_size(&f.domain, c->bandwidth);
    const size_t stride = f.count <= probes ? 1 : f.count / probes + 1;
    double *coefficients = uniform_numbers(size, 1), *expected = new_doubles(f.count);
    double *sparse = new_doubles(f.count), *sparse_sums = new_doubles(size);
    double *dense = uniform_numbers(f.count, 2);
    for (size_t i = 0; i < f.count; i += stride) {
        double point[HAMLS_MAX_AMBIENT];
        point_at(&f, i, point);
        double *row = basis_at(ctx, &f.domain, c->bandwidth, point);
        expected[i] = inner_product(size, row, coefficients);
        sparse[i] = dense[i];
        for (size_t k = 0; k < size; k++) sparse_sums[k] += sparse[i] * row[k];
        free(row);
    }
    const double limit = tolerance * sqrt((double)size);
    for (int k = 0; next_kernel(ctx, &k);) {
        double *values = uniform_numbers(f.count, 3), *sums = uniform_numbers(size, 4);
        assert_ok(ctx, hamls_lattice_synthesize(ctx, f.lattice, coefficients, values));
        for (size_t i = 0; i < f.count; i += stride) assert_close(values[i], expected[i], limit);
        assert_ok(ctx, hamls_lattice_adjoint(ctx, f.lattice, sparse, sums));
        assert_below(largest_gap(size, sums, sparse_sums), limit * sqrt((double)probes));
        assert_ok(ctx, hamls_lattice_adjoint(ctx, f.lattice, dense, sums));
        assert_close(inner_product(size, sums, coefficients), inner_product(f.count, dense, values),
                     1e-13 * sqrt((double)size * (double)f.count));
        free(values);
        free(sums);
    }
    free(coefficients);
    free(expected);
    free(sparse);
    free(sparse_sums);
    free(dense);
    close_case(&f);
}

/* Among the periods are 1, some that alias, smooth ones, and some with a large prime factor. */
static void test_against_direct_sums(void **state) {
    static const lattice_case cases[] = {{"t1", 0, {1}},
                                         {"t1", 40, {81}},
                                         {"t1", 40, {80}},
                                         {"t1", 40, {23}},
                                         {"t1", 200, {29}},
                                         {"t1", 5, {514}},
                                         {"s1", 19, {46}},
                                         {"s1", 7, {2}},
                                         {"t2", 11, {23, 30}},
                                         {"t2", 9, {4, 1}},
                                         {"t3", 4, {9, 5, 31}},
                                         {"t5", 1, {3, 4, 2, 3, 5}},
                                         {"s2", 0, {1, 1}},
                                         {"s2", 1, {2, 3}},
                                         {"s2", 7, {9, 15}},
                                         {"s2", 8, {40, 5}},
                                         {"s2", 150, {75, 301}},
                                         {"s2", 131, {12, 37}},
                                         {"s3", 9, {10, 11, 20}},
                                         {"s3", 20, {19, 3, 7}},
                                         {"s4", 5, {6, 9, 5, 12}},
                                         {"s5", 3, {3, 4, 5, 3, 7}},
                                         {"s6", 3, {2, 3, 4, 3, 5, 4}},
                                         {"s8", 2, {2, 3, 1, 3, 2, 3, 3, 5}},
                                         {"so3", 0, {1, 1, 1}},
                                         {"so3", 1, {9, 3, 4}},
                                         {"so3", 11, {37, 23, 24}},
                                         {"so3", 20, {10, 5, 3}}};
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        check_case(*state, &cases[i], 200, 2e-14 * (cases[i].bandwidth + 1));
}

/* Rings in one vector whose values start hundreds of orders of magnitude apart. */
static void test_high_degrees_on_few_rings(void **state) {
    check_case(*state, &(lattice_case){"s2", 1100, {11, 1}}, 11, 1e-11);
}

/* The basis at R, as coefficients, is the sum of (2l + 1) times the character of the rotation from
 * R. That takes in every function, and it has a closed form. */
static void test_wigner_functions_are_stable_to_256(void **state) {
    const lattice_case c = {"so3", 256, {16, 2, 3}};
    fixture f = open_case(*state, &c);
    double center[4], point[4], *values = new_doubles(f.count);
    hamls_lattice_point_of_angles(&f.domain, (const double[]){0.39, -0.6, -1.59}, center);
    double *coefficients = basis_at(*state, &f.domain, c.bandwidth, center);
    const double peak = (double)hamls_basis_size(&f.domain, c.bandwidth);
    assert_ok(*state, hamls_lattice_synthesize(*state, f.lattice, coefficients, values));
    for (size_t i = 0; i < f.count; i++) {
        point_at(&f, i, point);
        const double angle = hamls_domain_distance(&f.domain, center, point);
        double expected = 0;
        for (int l = 0; l <= c.bandwidth; l++)
            expected += (2 * l + 1) * sin((l + 0.5) * angle) / sin(angle / 2);
        assert_close(values[i], expected, 1e-14 * peak);
    }
    free(coefficients);
    free(values);
    close_case(&f);
}

static void test_threads_change_no_bit(void **state) {
    static const lattice_case cases[] = {{"t2", 60, {121, 130}},
                                         {"s2", 90, {91, 202}},
                                         {"s3", 12, {20, 13, 26}},
                                         {"so3", 14, {15, 29, 29}}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        fixture f = open_case(*state, &cases[i]);
        const size_t size = hamls_basis_size(&f.domain, cases[i].bandwidth), both = size + f.count;
        double *coefficients = uniform_numbers(size, i), *results = new_doubles(2 * both);
        for (int run = 0; run < 2; run++) {
            double *values = results + run * both;
            assert_ok(*state, hamls_context_set_threads(*state, 1 + 2 * run));
            assert_ok(*state, hamls_lattice_synthesize(*state, f.lattice, coefficients, values));
            assert_ok(*state, hamls_lattice_adjoint(*state, f.lattice, values, values + f.count));
        }
        assert_memory_equal(results, results + both, both * sizeof *results);
        free(coefficients);
        free(results);
        close_case(&f);
    }
}

static void test_angles_and_points_are_inverse(void **state) {
    const char *const names[] = {"t2", "s1", "s2", "s5", "so3"};
    hamls_random random = {7};
    for (size_t i = 0; i < 20 * COUNT_OF(names); i++) {
        const hamls_domain domain = domain_named(*state, names[i % COUNT_OF(names)]);
        double point[HAMLS_MAX_AMBIENT], angles[HAMLS_MAX_DIMENSION], back[HAMLS_MAX_AMBIENT];
        hamls_domain_random_point(&domain, &random, point);
        hamls_lattice_angles_of_point(&domain, point, angles);
        for (int a = 0; a < domain.dimension; a++) assert_close(angles[a], HAMLS_PI, HAMLS_PI);
        hamls_lattice_point_of_angles(&domain, angles, back);
        assert_below(hamls_domain_distance(&domain, point, back), 1e-14);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_against_direct_sums),
        cmocka_unit_test(test_high_degrees_on_few_rings),
        cmocka_unit_test(test_wigner_functions_are_stable_to_256),
        cmocka_unit_test(test_threads_change_no_bit),
        cmocka_unit_test(test_angles_and_points_are_inverse),
    };
    return cmocka_run_group_tests(tests, context_setup, context_teardown);
}
