#include "domain/geodesic.h"
#include "domain/space.h"
#include "harmonic/basis.h"
#include "support/support.h"

typedef struct {
    hamls_space space;
    size_t count;
    double *positions, *points, *values;
    hamls_model *truth;
} sample;

static sample draw(hamls_context *ctx, const char *settings, uint64_t seed, size_t count) {
    hamls_options *options = options_from(ctx, settings);
    sample s = {.count = count};
    assert_ok(ctx, hamls_space_init(ctx, options, &s.space));
    s.positions = new_doubles(count * s.space.columns);
    s.values = new_doubles(count);
    assert_ok(ctx, hamls_sample(ctx, options, seed, count, s.positions, s.values, &s.truth));
    assert_ok(ctx, hamls_space_to_points(ctx, &s.space, count, s.positions, &s.points));
    hamls_options_destroy(options);
    return s;
}

static void release(sample *s) {
    free(s->positions);
    free(s->points);
    free(s->values);
    hamls_model_destroy(s->truth);
}

static double direct_sum(hamls_context *ctx, const sample *s, const double *point) {
    const size_t size = hamls_model_coefficient_count(s->truth);
    double *row = new_doubles(size), sum = 0;
    assert_ok(ctx, hamls_basis_matrix(ctx, &s->space.domain, hamls_model_bandwidth(s->truth), 1,
                                      point, row));
    for (size_t k = 0; k < size; k++) sum += row[k] * hamls_model_coefficients(s->truth)[k];
    free(row);
    return sum;
}

/* The relative error of the truth's projection onto this bandwidth. */
static double projection_error(hamls_context *ctx, const sample *s, int bandwidth) {
    const int full = hamls_model_bandwidth(s->truth);
    double *power = new_doubles((size_t)full + 1), lost = 0, total = 0;
    assert_ok(ctx, hamls_model_spectrum(ctx, s->truth, power));
    for (int l = 0; l <= full; l++) {
        total += power[l];
        if (l > bandwidth) lost += power[l];
    }
    free(power);
    return sqrt(lost / total);
}

static void values_are_the_truths_at_every_image(void **state) {
    static const char *const cases[] = {"domain=s2",          "coords=xyz symmetry=antipodal",
                                        "domain=s1",          "domain=s3",
                                        "domain=s4",          "domain=s6",
                                        "domain=t1 period=1", "domain=t2 radians=on",
                                        "domain=t3",          "domain=t6",
                                        "domain=so3",         "domain=so3 symmetry=432,2"};
    for (size_t c = 0; c < COUNT_OF(cases); c++) {
        sample s = draw(*state, cases[c], 3, 6);
        const hamls_domain *domain = &s.space.domain;
        for (size_t i = 0; i < s.count; i++) {
            double image[HAMLS_MAX_AMBIENT];
            hamls_domain_image(domain, (int)(7 * i) % domain->symmetry_order,
                               s.points + i * (size_t)domain->ambient, image);
            assert_close(s.values[i], direct_sum(*state, &s, image), 1e-8);
        }
        assert_close(projection_error(*state, &s, 0), 0.02, 0.005);
        release(&s);
    }
}

static void spectrum_decays_slowly_on_the_sphere(void **state) {
    sample s = draw(*state, "domain=s2", 0, 1);
    assert_close(log2(projection_error(*state, &s, 32) / 1e-2), 0, 0.25);
    assert_close(log2(projection_error(*state, &s, 64) / 7e-3), 0, 0.25);
    assert_close(log2(projection_error(*state, &s, 128) / 5e-4), 0, 0.25);
    release(&s);
}

static void nodes_crowd_on_the_structure_and_leave_holes(void **state) {
    sample s = draw(*state, "domain=s2", 0, 10000);
    enum { PROBES = 2000 };
    double farthest = 0;
    int lonely = 0;
    for (size_t p = 0; p < PROBES; p++) {
        double probe[3], nearest = -1;
        hamls_domain_spread_point(&s.space.domain, p, PROBES, probe);
        for (const double *x = s.points; x < s.points + 3 * s.count; x += 3) {
            const double cosine = x[0] * probe[0] + x[1] * probe[1] + x[2] * probe[2];
            if (cosine > nearest) nearest = cosine;
        }
        const double degrees = acos(nearest) * HAMLS_DEGREES_PER_RADIAN;
        farthest = fmax(farthest, degrees);
        lonely += degrees > 3; /* 0.1% of the sphere, were the nodes uniform */
    }
    assert_close(farthest, 15, 3);
    assert_close((double)lonely / PROBES, 0.45, 0.15);
    release(&s);
}

static void only_the_nodes_depend_on_the_seed_and_nothing_on_threads(void **state) {
    hamls_context *ctx = *state;
    assert_ok(ctx, hamls_context_set_threads(ctx, 1));
    sample first = draw(ctx, "domain=t1", 1, 9000);
    assert_ok(ctx, hamls_context_set_threads(ctx, 3));
    sample again = draw(ctx, "domain=t1", 1, 9000), other = draw(ctx, "domain=t1", 2, 100);
    assert_ok(ctx, hamls_context_set_threads(ctx, 0));
    assert_memory_equal(first.positions, again.positions, 9000 * sizeof(double));
    assert_memory_equal(first.values, again.values, 9000 * sizeof(double));
    assert_memory_equal(hamls_model_coefficients(first.truth),
                        hamls_model_coefficients(other.truth),
                        hamls_model_coefficient_count(first.truth) * sizeof(double));
    for (size_t i = 0; i < other.count; i++)
        for (size_t j = 0; j < first.count; j++)
            assert_true(other.positions[i] != first.positions[j]);
    release(&first);
    release(&again);
    release(&other);
}

static void a_lower_bandwidth_truncates_the_same_function(void **state) {
    sample full = draw(*state, "domain=s2", 0, 1), low = draw(*state, "bandwidth=20", 0, 1);
    double error;
    assert_int_equal(hamls_model_bandwidth(low.truth), 20);
    assert_ok(*state, hamls_model_compare(*state, low.truth, full.truth, &error));
    assert_close(error, projection_error(*state, &full, 20), 1e-12);
    assert_close(low.values[0], direct_sum(*state, &low, low.points), 1e-8);
    release(&full);
    release(&low);
}

static void bad_requests_are_refused(void **state) {
    double position[3], value;
    hamls_model *truth;
    hamls_options *huge = options_from(*state, "domain=so3 bandwidth=100000");
    hamls_options *paired = options_from(*state, "complex=on");
    assert_int_equal(hamls_sample(*state, huge, 0, 1, position, &value, &truth),
                     HAMLS_ERROR_MEMORY);
    assert_null(truth);
    assert_int_equal(hamls_sample(*state, paired, 0, 1, position, &value, NULL),
                     HAMLS_ERROR_ARGUMENT);
    assert_int_equal(hamls_sample(*state, NULL, 0, 1, NULL, &value, NULL), HAMLS_ERROR_ARGUMENT);
    assert_ok(*state, hamls_sample(*state, NULL, 0, 1, position, &value, NULL));
    hamls_options_destroy(huge);
    hamls_options_destroy(paired);
}

static void a_walk_is_as_long_as_its_step(void **state) {
    static const char *const cases[] = {"domain=s1", "domain=s2", "domain=s5", "domain=t3",
                                        "domain=so3"};
    hamls_random random = {5};
    for (size_t c = 0; c < COUNT_OF(cases); c++) {
        hamls_options *options = options_from(*state, cases[c]);
        hamls_domain domain;
        assert_ok(*state, hamls_domain_init(*state, options, &domain));
        for (int trial = 0; trial < 100; trial++) {
            double from[HAMLS_MAX_AMBIENT], to[HAMLS_MAX_AMBIENT], step[HAMLS_MAX_DIMENSION];
            double squares = 0;
            hamls_domain_random_point(&domain, &random, from);
            for (int i = 0; i < domain.dimension; i++) {
                step[i] = 2 * hamls_random_uniform(&random) - 1;
                squares += step[i] * step[i];
            }
            hamls_geodesic_walk(&domain, from, step, to);
            assert_close(hamls_domain_distance(&domain, from, to), sqrt(squares), 1e-12);
        }
        hamls_options_destroy(options);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(values_are_the_truths_at_every_image),
        cmocka_unit_test(spectrum_decays_slowly_on_the_sphere),
        cmocka_unit_test(nodes_crowd_on_the_structure_and_leave_holes),
        cmocka_unit_test(only_the_nodes_depend_on_the_seed_and_nothing_on_threads),
        cmocka_unit_test(a_lower_bandwidth_truncates_the_same_function),
        cmocka_unit_test(bad_requests_are_refused),
        cmocka_unit_test(a_walk_is_as_long_as_its_step),
    };
    return cmocka_run_group_tests(tests, context_setup, context_teardown);
}
