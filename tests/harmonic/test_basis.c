/* The bases against closed forms, which pin the signs, scales and order of docs/bases.md. */
#include <string.h>

#include "domain/quaternion.h"
#include "harmonic/expansions.h"

static void assert_basis(hamls_context *ctx, const char *name, int bandwidth, const double *point,
                         size_t count, const double *expected) {
    const hamls_domain domain = domain_named(ctx, name);
    double *row = basis_at(ctx, &domain, bandwidth, point);
    assert_below(largest_gap(count, row, expected), 1e-14);
    free(row);
}

static void test_sizes(void **state) {
    static const struct {
        const char *name;
        int bandwidth;
        size_t size;
    } cases[] = {{"t1", 3, 7},       {"t3", 2, 125},         {"s1", 4, 9},
                 {"s2", 256, 66049}, {"s3", 2, 14},          {"s4", 2, 20},
                 {"s8", 0, 1},       {"so3", 2, 35},         {"so3", 256, 22632705},
                 {"s2", -1, 0},      {"t8", 1000, SIZE_MAX}, {"s8", 1000000, SIZE_MAX}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const hamls_domain domain = domain_named(*state, cases[i].name);
        assert_int_equal(hamls_basis_size(&domain, cases[i].bandwidth), cases[i].size);
    }
}

static double circle_function(int place, double angle) {
    const int k = (place + 1) / 2;
    return place == 0 ? 1 : M_SQRT2 * (place % 2 ? cos(k * angle) : sin(k * angle));
}

static void test_torus_closed_forms(void **state) {
    const double x[3] = {0.3, 2.5, 5.1};
    double line[5], square[25], cube[125];
    for (int i = 0; i < 5; i++) line[i] = circle_function(i, x[0]);
    for (int i = 0; i < 25; i++) square[i] = line[i / 5] * circle_function(i % 5, x[1]);
    for (int i = 0; i < 125; i++) cube[i] = square[i / 5] * circle_function(i % 5, x[2]);
    assert_basis(*state, "t1", 2, x, 5, line);
    assert_basis(*state, "s1", 2, (const double[]){cos(x[0]), sin(x[0])}, 5, line);
    assert_basis(*state, "t2", 2, x, 25, square);
    assert_basis(*state, "t3", 2, x, 125, cube);
}

static void test_sphere_closed_forms(void **state) {
    const double x = 2.0 / 7, y = -3.0 / 7, z = 6.0 / 7, r3 = sqrt(3), r15 = sqrt(15);
    const double s2[] = {1,
                         r3 * y,
                         r3 * z,
                         r3 * x,
                         r15 * x * y,
                         r15 * y * z,
                         sqrt(5) * (3 * z * z - 1) / 2,
                         r15 * x * z,
                         r15 * (x * x - y * y) / 2};
    assert_basis(*state, "s2", 2, (const double[]){x, y, z}, COUNT_OF(s2), s2);

    const double p[] = {0.2, -0.4, 0.4, -0.8};
    const double s3[] = {
        1, 2 * p[3], 2 * p[1], 2 * p[2], 2 * p[0], 4 * p[3] * p[3] - 1, sqrt(24) * p[3] * p[1]};
    assert_basis(*state, "s3", 2, p, COUNT_OF(s3), s3);

    const double q[] = {0.1, -0.3, 0.5, 0.7, -0.4}, r5 = sqrt(5);
    const double s4[] = {1,
                         r5 * q[4],
                         r5 * q[3],
                         r5 * q[1],
                         r5 * q[2],
                         r5 * q[0],
                         sqrt(14) * (5 * q[4] * q[4] - 1) / 4};
    assert_basis(*state, "s4", 2, q, COUNT_OF(s4), s4);
}

/* At any point the squares of a degree's functions sum to their number. The second angle is where
 * the orders near 900 start below the range of a double and then grow to full size. */
static void test_addition_theorem(void **state) {
    static const struct {
        const char *name;
        int bandwidth;
        double angle;
    } cases[] = {{"s2", 2500, 1e-3}, {"s2", 2500, 0.38}, {"s2", 40, 0},  {"s3", 30, 2.9},
                 {"s5", 7, 1.0},     {"s8", 4, 0.5},     {"so3", 40, 0}, {"so3", 40, 1.1}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const hamls_domain domain = domain_named(*state, cases[i].name);
        const int bandwidth = cases[i].bandwidth, last = domain.ambient - 1;
        double point[HAMLS_MAX_AMBIENT];
        for (int k = 0; k < last; k++) point[k] = sin(cases[i].angle) / sqrt(last);
        point[last] = cos(cases[i].angle);
        double *row = basis_at(*state, &domain, bandwidth, point);
        const size_t first = hamls_basis_size(&domain, bandwidth - 1);
        const size_t count = hamls_basis_size(&domain, bandwidth) - first;
        assert_close(inner_product(count, row + first, row + first) / (double)count, 1, 3e-11);
        free(row);
    }
}

static void rotate(const double *q, const double *x, double *turned) {
    double half[4], whole[4];
    hamls_quaternion_multiply(q, (const double[]){0, x[0], x[1], x[2]}, half);
    hamls_quaternion_multiply(half, (const double[]){q[0], -q[1], -q[2], -q[3]}, whole);
    memcpy(turned, whole + 1, 3 * sizeof *turned);
}

static double wigner_entry(const double *row, int l, int m, int n) {
    return row[l * (4 * l * l - 1) / 3 + (m + l) * (2 * l + 1) + n + l] / sqrt(2 * l + 1);
}

/* The first have beta = 0 and beta = pi, where alpha and gamma are not determined. */
static const double rotations[][4] = {
    {0.6, 0, 0, -0.8}, {0, 0.8, 0.6, 0}, {0.2, -0.4, 0.4, -0.8}, {-0.7, 0.1, 0.5, 0.5}};

static void test_first_wigner_matrix_is_the_rotation(void **state) {
    const hamls_domain so3 = domain_named(*state, "so3");
    const int axes[3] = {1, 2, 0};
    for (size_t r = 0; r < COUNT_OF(rotations); r++) {
        double *row = basis_at(*state, &so3, 1, rotations[r]);
        assert_close(row[0], 1, 0);
        for (int n = 0; n < 3; n++) {
            double unit[3] = {0}, column[3];
            unit[axes[n]] = 1;
            rotate(rotations[r], unit, column);
            for (int m = 0; m < 3; m++)
                assert_close(wigner_entry(row, 1, m - 1, n - 1), column[axes[m]], 1e-14);
        }
        free(row);
    }
}

static void test_group_law_and_rotation_of_harmonics(void **state) {
    enum { BANDWIDTH = 9 };
    const hamls_domain so3 = domain_named(*state, "so3"), s2 = domain_named(*state, "s2");
    const double x[3] = {2.0 / 7, -3.0 / 7, 6.0 / 7};
    for (size_t r = 0; r < COUNT_OF(rotations); r++) {
        double product[4], turned[3];
        hamls_quaternion_multiply(rotations[r], rotations[3], product);
        rotate(rotations[r], x, turned);
        double *rows[] = {basis_at(*state, &so3, BANDWIDTH, rotations[r]),
                          basis_at(*state, &so3, BANDWIDTH, rotations[3]),
                          basis_at(*state, &so3, BANDWIDTH, product),
                          basis_at(*state, &s2, BANDWIDTH, x),
                          basis_at(*state, &s2, BANDWIDTH, turned)};
        for (int l = 0; l <= BANDWIDTH; l++)
            for (int m = -l; m <= l; m++) {
                double harmonic = 0;
                for (int n = -l; n <= l; n++) {
                    double entry = 0;
                    for (int k = -l; k <= l; k++)
                        entry += wigner_entry(rows[0], l, m, k) * wigner_entry(rows[1], l, k, n);
                    assert_close(wigner_entry(rows[2], l, m, n), entry, 1e-13);
                    harmonic += wigner_entry(rows[0], l, m, n) * rows[3][l * l + l + n];
                }
                assert_close(rows[4][l * l + l + m], harmonic, 1e-13);
            }
        for (size_t i = 0; i < COUNT_OF(rows); i++) free(rows[i]);
    }
}

static void test_labels(void **state) {
    static const struct {
        const char *name, *names[4];
        size_t index;
        int labels[4], degree;
        double eigenvalue;
    } cases[] = {{"t1", {"k"}, 4, {-2}, 2, 4},
                 {"s1", {"m"}, 3, {2}, 2, 4},
                 {"t2", {"k1", "k2"}, 9, {1, -2}, 2, 5},
                 {"s2", {"l", "m"}, 5, {2, -1}, 2, 6},
                 {"s3", {"l", "l2", "m"}, 8, {2, 1, 1}, 2, 8},
                 {"s4", {"l", "l2", "l3", "m"}, 3, {1, 1, 1, -1}, 1, 4},
                 {"so3", {"l", "m", "n"}, 13, {2, -2, 1}, 2, 6}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const hamls_domain domain = domain_named(*state, cases[i].name);
        const size_t d = (size_t)domain.dimension, at = cases[i].index;
        int indices[35 * 4], degrees[35];
        double eigenvalues[35];
        hamls_basis_indices(&domain, 2, indices);
        hamls_basis_describe(&domain, 2, degrees, eigenvalues);
        assert_memory_equal(indices + at * d, cases[i].labels, d * sizeof(int));
        assert_int_equal(degrees[at], cases[i].degree);
        assert_close(eigenvalues[at], cases[i].eigenvalue, 0);
        for (size_t k = 0; k < d; k++)
            assert_string_equal(hamls_basis_index_name(&domain, k), cases[i].names[k]);
        assert_null(hamls_basis_index_name(&domain, d));
    }
}

static void test_adding_across_bandwidths(void **state) {
    const char *const names[] = {"t1", "t3", "s3", "so3"};
    hamls_random random = {1};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        const hamls_domain domain = domain_named(*state, names[i]);
        const size_t size = hamls_basis_size(&domain, 2);
        double point[HAMLS_MAX_AMBIENT];
        hamls_domain_random_point(&domain, &random, point);
        double *low = uniform_numbers(size, i), *back = new_doubles(size);
        double *high = uniform_numbers(hamls_basis_size(&domain, 4), 9);
        const double before = sum_at(*state, &domain, 4, high, point);
        hamls_basis_add(&domain, 2, low, 4, high);
        assert_close(sum_at(*state, &domain, 4, high, point),
                     before + sum_at(*state, &domain, 2, low, point), 1e-12);
        free(high);
        free(low);
        high = basis_at(*state, &domain, 4, point);
        low = basis_at(*state, &domain, 2, point);
        hamls_basis_add(&domain, 4, high, 2, back);
        assert_below(largest_gap(size, back, low), 1e-14);
        free(high);
        free(low);
        free(back);
    }
}

static void test_symmetrizing_averages_over_images(void **state) {
    enum { BANDWIDTH = 10 };
    const char *const names[] = {
        "s2 symmetry=antipodal", "so3 symmetry=2",    "so3 symmetry=222",   "so3 symmetry=3,4",
        "so3 symmetry=32,6",     "so3 symmetry=1,32", "so3 symmetry=422,2", "so3 symmetry=622",
        "so3 symmetry=23",       "so3 symmetry=432",  "so3 symmetry=32,23", "so3 symmetry=23,432"};
    hamls_random random = {2};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        const hamls_domain domain = domain_named(*state, names[i]);
        const size_t size = hamls_basis_size(&domain, BANDWIDTH);
        double *fields = uniform_numbers(2 * size, i), point[4], image[4], mean = 0;
        hamls_domain_random_point(&domain, &random, point);
        for (int k = 0; k < domain.symmetry_order; k++) {
            hamls_domain_image(&domain, k, point, image);
            mean +=
                sum_at(*state, &domain, BANDWIDTH, fields + size, image) / domain.symmetry_order;
        }
        assert_ok(*state, hamls_basis_symmetrize(*state, &domain, BANDWIDTH, 2, fields));
        assert_close(sum_at(*state, &domain, BANDWIDTH, fields + size, point), mean, 1e-12);
        free(fields);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_sizes),
        cmocka_unit_test(test_torus_closed_forms),
        cmocka_unit_test(test_sphere_closed_forms),
        cmocka_unit_test(test_addition_theorem),
        cmocka_unit_test(test_first_wigner_matrix_is_the_rotation),
        cmocka_unit_test(test_group_law_and_rotation_of_harmonics),
        cmocka_unit_test(test_labels),
        cmocka_unit_test(test_adding_across_bandwidths),
        cmocka_unit_test(test_symmetrizing_averages_over_images),
    };
    return cmocka_run_group_tests(tests, context_setup, context_teardown);
}
