/* The transforms as their callers see them, whichever method is chosen. */
#include <string.h>

#include "harmonic/basis.h"
#include "harmonic/scattered.h"
#include "harmonic/scattered/direct.h"
#include "harmonic/scattered/layout.h"
#include "scattered/cases.h"

typedef struct {
    const char *domain;
    int bandwidth;
    size_t count;
} shape;

static void both_ways_match_plain_sums(void **state) {
    const shape shapes[] = {{"t1", 300, 900}, {"t2", 20, 700}, {"t3", 3, 50}, {"t8", 1, 9},
                            {"s1", 5, 1},     {"s2", 40, 900}, {"s2", 0, 7},  {"s3", 6, 300},
                            {"s8", 3, 50},    {"so3", 6, 300}};
    for (size_t s = 0; s < COUNT_OF(shapes); s++) {
        scattered_case c =
            case_create(*state, shapes[s].domain, shapes[s].bandwidth, shapes[s].count);
        hamls_scattered *pair = NULL;
        assert_ok(*state, hamls_scattered_create(*state, &c.domain, c.bandwidth, c.count, c.points,
                                                 1e-12, &pair));
        double *forward = new_doubles(c.count), *adjoint = new_doubles(c.size);
        for (int round = 0; round < 2; round++) {
            assert_ok(*state, hamls_scattered_forward(*state, pair, c.coefficients, forward));
            assert_ok(*state, hamls_scattered_adjoint(*state, pair, c.values, adjoint));
            assert_below(rms_difference(forward, c.forward, c.count), 1e-12 * sqrt((double)c.size));
            assert_below(rms_difference(adjoint, c.adjoint, c.size), 1e-12 * sqrt((double)c.count));
        }
        free(forward);
        free(adjoint);
        hamls_scattered_destroy(pair);
        case_release(&c);
    }
}

static void direct_sums_need_no_stored_matrix(void **state) {
    scattered_case c = case_create(*state, "s2", 30, 1403);
    const hamls_direct direct = {c.domain, c.bandwidth, c.size, c.count, c.points, NULL};
    double *forward = new_doubles(c.count), *adjoint = new_doubles(c.size);
    for (int k = 0; next_kernel(*state, &k);) {
        assert_ok(*state, hamls_direct_forward(*state, &direct, 1, c.coefficients, forward));
        assert_ok(*state, hamls_direct_adjoint(*state, &direct, c.values, adjoint));
        assert_below(largest_difference(forward, c.forward, c.count), 1e-11);
        assert_below(largest_difference(adjoint, c.adjoint, c.size), 1e-11);
    }
    free(forward);
    free(adjoint);
    case_release(&c);
}

static void evaluates_many_fields(void **state) {
    const shape shapes[] = {{"t1", 400, 1500}, {"s2", 4, 300}, {"s2", 24, 3000}, {"so3", 2, 5}};
    const size_t fields = 35;
    for (size_t s = 0; s < COUNT_OF(shapes); s++) {
        scattered_case c =
            case_create(*state, shapes[s].domain, shapes[s].bandwidth, shapes[s].count);
        double *coefficients = new_noise(fields * c.size, 3),
               *values = new_doubles(c.count * fields);
        assert_ok(*state, hamls_scattered_evaluate(*state, &c.domain, c.bandwidth, fields,
                                                   coefficients, c.count, c.points, 1e-10, values));
        for (size_t n = 0; n < c.count * fields; n += 11)
            assert_close(
                values[n],
                dot(c.matrix + n / fields * c.size, coefficients + n % fields * c.size, c.size),
                1e-10 * sqrt((double)c.size));
        free(coefficients);
        free(values);
        case_release(&c);
    }
}

/* Far more points than direct sums could serve; cos(L x) cos(L y) is known at any of them. */
static void a_high_bandwidth_matches_a_closed_form(void **state) {
    const hamls_domain domain = domain_named(*state, "t2");
    const int bandwidth = 200;
    const size_t count = 100000, side = 2 * (size_t)bandwidth + 1;
    double *points = new_points(&domain, count), *values = new_doubles(count);
    double *coefficients = new_doubles(side * side);
    coefficients[(side - 2) * side + side - 2] = 0.5;
    assert_ok(*state, hamls_scattered_evaluate(*state, &domain, bandwidth, 1, coefficients, count,
                                               points, 1e-11, values));
    for (size_t i = 0; i < count; i++)
        assert_close(values[i], cos(bandwidth * points[2 * i]) * cos(bandwidth * points[2 * i + 1]),
                     1e-11);
    free(points);
    free(values);
    free(coefficients);
}

static void check_positions(hamls_context *ctx, const scattered_case *c, const char *form) {
    hamls_options *options = options_from(ctx, form);
    hamls_space space;
    assert_ok(ctx, hamls_space_init(ctx, options, &space));
    hamls_options_destroy(options);
    double *positions = new_doubles(c->count * space.columns), *values = new_doubles(c->count);
    const size_t longitude = strstr(form, "lonlat") ? 0 : 1;
    const double turn = space.radians ? 2 * HAMLS_PI : 360;
    for (size_t i = 0; i < c->count; i++) {
        double *position = positions + i * space.columns;
        hamls_space_to_position(&space, c->points + 3 * i, position);
        if (space.columns == 2) position[longitude] += ((double)(i % 3) - 1) * turn;
    }
    /* Point 8 is the north pole, and tables round it. */
    if (space.columns == 2)
        positions[2 * 8 + 1 - longitude] += strstr(form, "polar") ? -1e-5 : 1e-5;
    assert_ok(ctx, hamls_scattered_evaluate_positions(ctx, &space, c->bandwidth, 1, c->coefficients,
                                                      c->count, positions, 1e-12, values));
    assert_below(largest_difference(values, c->forward, c->count), 1e-10);
    const double impossible[] = {NAN, INFINITY, 1000};
    for (size_t k = 0; space.columns == 2 && k < 2 * COUNT_OF(impossible); k++) {
        double *entry = positions + 2 * (c->count - 1) + k % 2;
        const double kept = *entry;
        *entry = impossible[k / 2];
        assert_int_equal(hamls_scattered_evaluate_positions(ctx, &space, c->bandwidth, 1,
                                                            c->coefficients, c->count, positions,
                                                            1e-12, values),
                         HAMLS_ERROR_DATA);
        assert_non_null(strstr(hamls_context_message(ctx), "row 2000: "));
        *entry = kept;
    }
    free(positions);
    free(values);
}

static void takes_every_form_of_position(void **state) {
    const char *const forms[] = {"coords=lonlat", "coords=latlon radians=on", "coords=polar",
                                 "coords=xyz"};
    scattered_case c = case_create(*state, "s2", 30, 2000);
    for (size_t f = 0; f < COUNT_OF(forms); f++) check_positions(*state, &c, forms[f]);
    case_release(&c);
}

static void a_large_mean_costs_no_accuracy(void **state) {
    scattered_case c = case_create(*state, "s2", 30, 2000);
    double *values = new_doubles(c.count);
    const double offset = 1e9;
    c.coefficients[0] += offset;
    assert_ok(*state, hamls_scattered_evaluate(*state, &c.domain, c.bandwidth, 1, c.coefficients,
                                               c.count, c.points, 1e-8, values));
    for (size_t i = 0; i < c.count; i++) assert_close(values[i] - offset, c.forward[i], 1e-6);
    free(values);
    case_release(&c);
}

/* Returns the forward values, the adjoint and the evaluation, one after the other. */
static double *run_on_threads(hamls_context *ctx, const shape *s, int threads, size_t *length) {
    const hamls_domain domain = domain_named(ctx, s->domain);
    const size_t size = hamls_basis_size(&domain, s->bandwidth);
    double *points = new_points(&domain, s->count), *coefficients = new_noise(size, 4);
    *length = 2 * s->count + size;
    double *results = new_doubles(*length);
    hamls_scattered *pair = NULL;
    assert_ok(ctx, hamls_context_set_threads(ctx, threads));
    assert_ok(ctx,
              hamls_scattered_create(ctx, &domain, s->bandwidth, s->count, points, 1e-6, &pair));
    assert_ok(ctx, hamls_scattered_forward(ctx, pair, coefficients, results));
    assert_ok(ctx, hamls_scattered_adjoint(ctx, pair, results, results + s->count));
    assert_ok(ctx, hamls_scattered_evaluate(ctx, &domain, s->bandwidth, 1, coefficients, s->count,
                                            points, 1e-6, results + s->count + size));
    hamls_scattered_destroy(pair);
    free(points);
    free(coefficients);
    return results;
}

static void bits_do_not_depend_on_the_thread_count(void **state) {
    const shape shapes[] = {
        {"t1", 2000, 20000}, {"s2", 100, 40000}, {"so3", 16, 10000}, {"s6", 4, 5000}};
    for (size_t s = 0; s < COUNT_OF(shapes); s++) {
        size_t length = 0;
        double *three = run_on_threads(*state, &shapes[s], 3, &length);
        double *one = run_on_threads(*state, &shapes[s], 1, &length);
        assert_memory_equal(one, three, length * sizeof(double));
        free(one);
        free(three);
    }
}

static void accepts_no_points(void **state) {
    const hamls_domain domain = domain_named(*state, "s2");
    double coefficients[4] = {1, 2, 3, 4}, nothing = 0;
    hamls_scattered *pair = NULL;
    assert_ok(*state, hamls_scattered_create(*state, &domain, 1, 0, &nothing, 1e-12, &pair));
    assert_ok(*state, hamls_scattered_forward(*state, pair, coefficients, &nothing));
    assert_ok(*state, hamls_scattered_adjoint(*state, pair, &nothing, coefficients));
    assert_close(dot(coefficients, coefficients, 4), 0, 0);
    hamls_scattered_destroy(pair);
}

static void large_grids_stay_within_budget(void **state) {
    const shape shapes[] = {{"s2", 2190, 10000000}, {"so3", 128, 10000000}};
    for (size_t s = 0; s < COUNT_OF(shapes); s++) {
        const hamls_domain domain = domain_named(*state, shapes[s].domain);
        hamls_layout layout;
        assert_true(isfinite(hamls_layout_choose(&domain, shapes[s].bandwidth, shapes[s].count,
                                                 HAMLS_DEFAULT_ACCURACY, &layout)));
        assert_below(hamls_layout_bytes(&layout), 6.5e8);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(both_ways_match_plain_sums),
        cmocka_unit_test(direct_sums_need_no_stored_matrix),
        cmocka_unit_test(evaluates_many_fields),
        cmocka_unit_test(a_high_bandwidth_matches_a_closed_form),
        cmocka_unit_test(takes_every_form_of_position),
        cmocka_unit_test(a_large_mean_costs_no_accuracy),
        cmocka_unit_test(bits_do_not_depend_on_the_thread_count),
        cmocka_unit_test(accepts_no_points),
        cmocka_unit_test(large_grids_stay_within_budget),
    };
    return cmocka_run_group_tests(tests, context_setup, context_teardown);
}
