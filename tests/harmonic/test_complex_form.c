/* The complex forms against textbook formulas. */
#include <complex.h>

#include "harmonic/complex_form.h"
#include "harmonic/expansions.h"
#include "harmonic/lattice.h"

enum { BANDWIDTH = 3, MOST_FUNCTIONS = 7 * 7 * 7 };

static double factorial(int n) { return tgamma(n + 1); }

/* Wigner's sum. */
static double small_d(int l, int m, int n, double beta) {
    double sum = 0;
    for (int s = n > m ? n - m : 0; s <= l + n && s <= l - m; s++)
        sum += pow(-1, m - n + s) * pow(cos(beta / 2), 2 * l + n - m - 2 * s) *
               pow(sin(beta / 2), m - n + 2 * s) /
               (factorial(l + n - s) * factorial(s) * factorial(m - n + s) * factorial(l - m - s));
    return sum * sqrt(factorial(l + m) * factorial(l - m) * factorial(l + n) * factorial(l - n));
}

static double complex spherical_harmonic(int l, int m, const double *angles) {
    return sqrt(2 * l + 1) * small_d(l, m, 0, angles[0]) * cexp(I * (m * angles[1]));
}

/* On S^3, the real function of order 0 gives the polar factor. */
static double complex complex_function(const hamls_domain *domain, size_t index, const int *labels,
                                       const double *angles, const double *real_row) {
    const int d = domain->dimension;
    if (domain->kind == HAMLS_ROTATIONS)
        return sqrt(2 * labels[0] + 1) * small_d(labels[0], labels[1], labels[2], angles[0]) *
               cexp(-I * (labels[1] * angles[1] + labels[2] * angles[2]));
    if (domain->kind == HAMLS_SPHERE && d == 2)
        return spherical_harmonic(labels[0], labels[1], angles);
    if (domain->kind == HAMLS_SPHERE && d == 3)
        return real_row[(ptrdiff_t)index - labels[2]] /
               spherical_harmonic(labels[1], 0, angles + 1) *
               spherical_harmonic(labels[1], labels[2], angles + 1);
    double phase = 0;
    for (int axis = d - 1; axis >= 0; axis--, index /= 2 * BANDWIDTH + 1)
        phase += ((int)(index % (2 * BANDWIDTH + 1)) - BANDWIDTH) * angles[axis];
    return cexp(I * phase);
}

static void check_domain(hamls_context *ctx, const char *name) {
    const hamls_domain domain = domain_named(ctx, name);
    const size_t size = hamls_basis_size(&domain, BANDWIDTH);
    const double angles[3] = {0.7, 2.3, 4.1};
    double point[4], numbers[2 * MOST_FUNCTIONS], back[2 * MOST_FUNCTIONS];
    int labels[3 * MOST_FUNCTIONS];
    hamls_lattice_point_of_angles(&domain, angles, point);
    hamls_basis_indices(&domain, BANDWIDTH, labels);
    double *parts = uniform_numbers(2 * size, 5), *row = basis_at(ctx, &domain, BANDWIDTH, point);
    for (int has_imaginary = 0; has_imaginary < 2; has_imaginary++) {
        hamls_complex_form_from_real(&domain, BANDWIDTH, parts, has_imaginary ? parts + size : NULL,
                                     numbers);
        double complex sum = 0;
        for (size_t i = 0; i < size; i++)
            sum += (numbers[2 * i] + I * numbers[2 * i + 1]) *
                   complex_function(&domain, i, labels + i * (size_t)domain.dimension, angles, row);
        assert_close(creal(sum), inner_product(size, row, parts), 1e-12);
        assert_close(cimag(sum), has_imaginary * inner_product(size, row, parts + size), 1e-12);
        hamls_complex_form_to_real(&domain, BANDWIDTH, numbers, back,
                                   has_imaginary ? back + size : NULL);
        assert_below(largest_gap(has_imaginary ? 2 * size : size, back, parts), 1e-14);
    }
    free(row);
    free(parts);
}

static void test_both_forms_describe_one_function(void **state) {
    const char *const names[] = {"t1", "t2", "t3", "s1", "s2", "s3", "so3"};
    for (size_t i = 0; i < COUNT_OF(names); i++) check_domain(*state, names[i]);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(test_both_forms_describe_one_function)};
    return cmocka_run_group_tests(tests, context_setup, context_teardown);
}
