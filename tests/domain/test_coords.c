/* Every way to write a position, against closed forms; and the positions that can't be. */
#include <string.h>

#include "support/space.h"

static const double DEGREE = HAMLS_PI / 180;

static void convert(hamls_context *ctx, const char *from, const char *to, const double *position,
                    double *converted) {
    const hamls_space source = space_from(ctx, from), target = space_from(ctx, to);
    assert_ok(ctx, hamls_space_convert(ctx, &source, &target, 1, position, converted));
}

static void expect(hamls_context *ctx, const char *from, const double *position, const char *to,
                   const double *expected, double tolerance) {
    double converted[HAMLS_MAX_COLUMNS];
    convert(ctx, from, to, position, converted);
    for (size_t i = 0, count = space_from(ctx, to).columns; i < count; i++)
        assert_close(converted[i], expected[i], tolerance);
}

static void sphere_forms_match_closed_forms(void **state) {
    hamls_random random = {1};
    for (int i = 0; i < 100; i++) {
        const double lon = 360 * hamls_random_uniform(&random) - 180;
        const double lat = 170 * hamls_random_uniform(&random) - 85;
        const double x = lon * DEGREE, y = lat * DEGREE;
        const double xyz[3] = {cos(y) * cos(x), cos(y) * sin(x), sin(y)};
        const double east = lon < 0 ? lon + 360 : lon;
        const struct {
            const char *options;
            double position[2];
        } forms[] = {{"coords=lonlat", {lon, lat}},
                     {"coords=latlon", {lat, lon}},
                     {"coords=polar", {90 - lat, east}},
                     {"radians=on", {x, y}},
                     {"coords=polar radians=on", {HAMLS_PI / 2 - y, east * DEGREE}}};
        for (size_t f = 0; f < COUNT_OF(forms); f++) {
            expect(*state, forms[f].options, forms[f].position, "coords=xyz", xyz, 2e-15);
            expect(*state, "coords=xyz", xyz, forms[f].options, forms[f].position, 2e-13);
        }
    }
}

static void axes_and_poles_are_exact(void **state) {
    expect(*state, "", LIST(90, 0), "coords=xyz", LIST(0, 1, 0), 0);
    expect(*state, "", LIST(-540, 0), "coords=xyz", LIST(-1, 0, 0), 0);
    expect(*state, "", LIST(77, -90), "coords=xyz", LIST(0, 0, -1), 0);
    expect(*state, "", LIST(77, 90.00001), "coords=xyz", LIST(0, 0, 1), 0);
    expect(*state, "coords=polar radians=on", LIST(3.142, 1), "coords=xyz", LIST(0, 0, -1), 0);
    expect(*state, "", LIST(-180, 0), "", LIST(180, 0), 0);
}

static void vectors_have_any_length(void **state) {
    expect(*state, "domain=s1", LIST(3e300, -4e300), "domain=s1", LIST(0.6, -0.8), 2e-16);
    expect(*state, "domain=s1", LIST(3e-300, 4e-300), "domain=s1", LIST(0.6, 0.8), 2e-16);
    expect(*state, "domain=s8", LIST(2, 2, 2, 2, 2, 2, 2, 2, 2), "domain=s8",
           LIST(1 / 3.0, 1 / 3.0, 1 / 3.0, 1 / 3.0, 1 / 3.0, 1 / 3.0, 1 / 3.0, 1 / 3.0, 1 / 3.0),
           1e-16);
}

static void torus_angles_wrap(void **state) {
    expect(*state, "domain=t2", LIST(-90, 720), "domain=t2 radians=on", LIST(1.5 * HAMLS_PI, 0),
           1e-15);
    expect(*state, "domain=t3 period=1,24,365", LIST(1000.25, -6, 73), "domain=t3",
           LIST(90, 270, 72), 1e-13);
    expect(*state, "domain=t2 period=2", LIST(-1e-20, 9999), "domain=t2", LIST(0, 180), 0);
}

/* Multiplies `r` on the right by a turn about an axis. */
static void turn_about(int axis, double degrees, double r[9]) {
    const int a = (axis + 1) % 3, b = (axis + 2) % 3;
    for (int row = 0; row < 9; row += 3) {
        const double first = r[row + a], second = r[row + b];
        r[row + a] = cos(degrees * DEGREE) * first + sin(degrees * DEGREE) * second;
        r[row + b] = cos(degrees * DEGREE) * second - sin(degrees * DEGREE) * first;
    }
}

static void euler_angles_are_products_of_turns(void **state) {
    static const char *const forms[] = {"domain=so3 coords=bunge", "domain=so3 coords=zyz"};
    const char *matrix = "domain=so3 coords=matrix";
    hamls_random random = {2};
    for (int i = 0; i < 200; i++) {
        const bool locked = i < 8;
        const double tilt = 2 + 176 * hamls_random_uniform(&random);
        const double angles[3] = {360 * hamls_random_uniform(&random),
                                  locked ? 90.0 * (i & 2) : tilt,
                                  360 * hamls_random_uniform(&random)};
        double r[9] = {1, 0, 0, 0, 1, 0, 0, 0, 1}, back[3];
        for (int k = 0; k < 3; k++) turn_about(k == 1 ? i % 2 : 2, angles[k], r);
        expect(*state, forms[i % 2], angles, matrix, r, 4e-15);
        if (!locked) expect(*state, matrix, r, forms[i % 2], angles, 1e-11);
        convert(*state, forms[i % 2], forms[i % 2], angles, back);
        expect(*state, forms[i % 2], back, matrix, r, 8e-15);
        if (locked) assert_true(back[2] == 0);
    }
    expect(*state, forms[0], LIST(100, 40, 20), forms[1], LIST(10, 40, 110), 1e-13);
}

static void quaternions_are_half_angles(void **state) {
    const char *wxyz = "domain=so3 coords=wxyz", *xyzw = "domain=so3 coords=xyzw";
    const char *matrix = "domain=so3 coords=matrix";
    for (int axis = 0; axis < 3; axis++)
        for (int angle = -150; angle <= 180; angle += 30) {
            double r[9] = {1, 0, 0, 0, 1, 0, 0, 0, 1}, q[5] = {cos(angle * DEGREE / 2)};
            turn_about(axis, angle, r);
            q[1 + axis] = sin(angle * DEGREE / 2);
            q[4] = q[0];
            expect(*state, wxyz, q, matrix, r, 1e-15);
            expect(*state, xyzw, q + 1, matrix, r, 1e-15);
            expect(*state, matrix, r, wxyz, q, 1e-15);
            expect(*state, wxyz, LIST(-q[0], -q[1], -q[2], -q[3]), xyzw, q + 1, 1e-15);
        }
    expect(*state, wxyz, LIST(0.71, 0, 0, 0.71), "domain=so3", LIST(90, 0, 0), 1e-13);
    expect(*state, matrix, LIST(0.87, -0.5, 0, 0.5, 0.87, 0, 0, 0, 1), "domain=so3",
           LIST(atan2(0.5, 0.87) / DEGREE, 0, 0), 1e-9);
}

static void impossible_positions_name_the_cause(void **state) {
    static const struct {
        const char *options;
        double position[HAMLS_MAX_COLUMNS];
        const char *cause;
    } cases[] = {
        {"", {10, 123}, "lat 123 is outside -90 to 90"},
        {"", {10, 123}, "--coords polar"},
        {"", {48, -122}, "swapped"},
        {"", {130, 300}, "colatitude"},
        {"", {10, -99.99}, "--missing"},
        {"", {-9999, 10}, "--missing"},
        {"", {1e30, 10}, "--missing"},
        {"", {800, 10}, "lon 800 is outside"},
        {"", {NAN, 10}, "lon is NaN"},
        {"coords=latlon", {INFINITY, 10}, "lat is infinite"},
        {"radians=on", {100, 45}, "leave out --radians"},
        {"coords=polar", {-30, 10}, "--coords latlon"},
        {"coords=polar", {300, 10}, "swapped"},
        {"coords=xyz", {0, 0, 0}, "zero vector"},
        {"domain=s3", {-999, -999, -999, -999}, "--missing"},
        {"domain=t2", {5, -9999}, "--missing"},
        {"domain=t1 period=1e-9", {1e9}, "too many periods"},
        {"domain=so3", {10, 270, 30}, "swapped"},
        {"domain=so3", {10, 20, 999}, "--missing"},
        {"domain=so3 radians=on", {10, 20, 30}, "leave out --radians"},
        {"domain=so3 coords=wxyz", {10, 20, 30, 1}, "not a unit quaternion"},
        {"domain=so3 coords=xyzw", {0, 0, 0, 0}, "not a unit quaternion"},
        {"domain=so3 coords=matrix", {1, 0, 0, 0, 1, 0, 0, 0, -1}, "reflection"},
        {"domain=so3 coords=matrix", {1, 0, 0, 1, 0, 0, 0, 0, 1}, "orthonormal"},
        {"domain=so3 coords=matrix", {1e200, 1e200, 0, 1e200, -1e200}, "--missing"},
    };
    for (size_t c = 0; c < COUNT_OF(cases); c++) {
        const hamls_space space = space_from(*state, cases[c].options);
        assert_int_equal(hamls_space_check(*state, &space, cases[c].position), HAMLS_ERROR_DATA);
        if (!strstr(hamls_context_message(*state), cases[c].cause))
            fail_test("'%s' lacks '%s'", hamls_context_message(*state), cases[c].cause);
    }
}

static void the_first_bad_row_is_named(void **state) {
    const hamls_space space = space_from(*state, "");
    const size_t count = 50000;
    double *positions = new_doubles(2 * count), *points = NULL;
    positions[2 * 20000 + 1] = positions[2 * 49000 + 1] = 91;
    assert_int_equal(hamls_space_to_points(*state, &space, count, positions, &points),
                     HAMLS_ERROR_DATA);
    assert_null(points);
    assert_non_null(strstr(hamls_context_message(*state), "row 20001: lat 91"));
    free(positions);
}

static void positions_are_described(void **state) {
    const hamls_space space = space_from(*state, "coords=latlon");
    char text[40];
    hamls_space_describe(&space, LIST(0, -1, 0), text, sizeof text);
    assert_string_equal(text, "lat 0, lon -90");
    hamls_space_describe(&space, LIST(0, -1, 0), text, 4);
    assert_string_equal(text, "lat");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(sphere_forms_match_closed_forms),
        cmocka_unit_test(axes_and_poles_are_exact),
        cmocka_unit_test(vectors_have_any_length),
        cmocka_unit_test(torus_angles_wrap),
        cmocka_unit_test(euler_angles_are_products_of_turns),
        cmocka_unit_test(quaternions_are_half_angles),
        cmocka_unit_test(impossible_positions_name_the_cause),
        cmocka_unit_test(the_first_bad_row_is_named),
        cmocka_unit_test(positions_are_described),
    };
    return cmocka_run_group_tests(tests, context_setup, context_teardown);
}
