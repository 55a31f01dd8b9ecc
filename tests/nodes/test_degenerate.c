/* Few nodes, circles and grids, whose cells have closed forms. */
#include <string.h>

#include "domain/geodesic.h"
#include "domain/quaternion.h"
#include "fixtures.h"

static const double DEGREE = HAMLS_PI / 180;

/* `volumes` are by row, or NULL if all are equal. The distances are in degrees; NAN skips one. */
static void expect(hamls_context *ctx, const char *options, size_t rows, const double *positions,
                   const double *volumes, double fill, double separation) {
    for (int k = 0; next_kernel(ctx, &k);) {
        measured set = measure_positions(ctx, options, rows, positions);
        for (size_t i = 0; i < rows; i++) {
            const double expected = volumes ? volumes[i] : 1 / (double)set.nodes.count;
            assert_close(set.volumes[set.nodes.row_node[i]], expected, 1e-11 * expected + 1e-14);
        }
        if (!isnan(fill)) assert_close(set.fill / DEGREE, fill, 1e-9);
        if (!isnan(separation)) assert_close(set.separation / DEGREE, separation, 1e-9);
        measured_release(&set);
    }
}

static void one_node_has_everything(void **state) {
    expect(*state, "domain=t1", 1, LIST(7), NULL, 180, 90);
    expect(*state, "domain=s1", 1, LIST(3, 4), NULL, 180, 90);
    expect(*state, "domain=t2", 1, LIST(0, 70), NULL, 180 * sqrt(2), NAN);
    expect(*state, "domain=t3", 1, LIST(0, 70, 359), NULL, 180 * sqrt(3), NAN);
    expect(*state, "domain=s2", 1, LIST(30, -40), NULL, 180, 90);
    expect(*state, "domain=s3", 1, LIST(1, 2, 3, -4), NULL, 180, 90);
    expect(*state, "domain=so3", 1, LIST(10, 20, 30), NULL, 180, 90);
    expect(*state, "symmetry=antipodal", 1, LIST(30, -40), NULL, 90, 90);
    /* The greatest misorientation of two cubes (Mackenzie's 62.8 degrees). */
    expect(*state, "domain=so3 symmetry=432", 1, LIST(10, 20, 30), NULL,
           2 * acos((2 + sqrt(2)) / 4) / DEGREE, 45);
    expect(*state, "domain=so3 symmetry=222", 1, LIST(0, 0, 0), NULL, 120, 90);
}

static void two_nodes_have_halves(void **state) {
    expect(*state, "domain=s2", 2, LIST(0, 90, 0, -90), NULL, 90, 90);
    expect(*state, "domain=s2", 2, LIST(10, 20, 10, 50), NULL, 165, 15);
    expect(*state, "domain=s2", 2, LIST(10, 20, 10, 20.000001), NULL, 179.9999995, 5e-7);
    expect(*state, "domain=s3", 2, LIST(1, 0, 0, 0, 0, 0.6, 0.8, 0), NULL, 135, 45);
    expect(*state, "domain=so3", 2, LIST(0, 0, 0, 0, 50, 0), NULL, 180, 25);
    expect(*state, "domain=t2", 2, LIST(350, 5, 20, 5), NULL, hypot(165, 180), 15);
    expect(*state, "domain=t3", 2, LIST(0, 0, 0, 180, 180, 180), NULL, 90 * sqrt(5), NAN);
    expect(*state, "domain=t2", 2, LIST(359.9999999, 9, 1e-7, 9.0000001), NULL, NAN, NAN);
}

/* The farthest point from a patch is opposite the centre of the smallest cap around it, which two,
 * three or four of the nodes may decide. */
static void patches_have_a_far_side(void **state) {
    expect(*state, "domain=s2", 3, LIST(0, 80, 120, 80, 240, 80), NULL, 170, NAN);
    const double s = 0.1, radius = atan(s) / DEGREE, root = sqrt(0.75) * s, third = s / sqrt(3);
    const double *rims[] = {LIST(s, 0, 0, -s, 0, 0),
                            LIST(s, 0, 0, -s / 2, root, 0, -s / 2, -root, 0),
                            LIST(third, third, third, third, -third, -third, -third, third, -third,
                                 -third, -third, third)};
    hamls_random random = {1};
    for (size_t c = 0; c < COUNT_OF(rims); c++)
        for (size_t dimension = c == 2 ? 3 : 2; dimension <= 3; dimension++) {
            double rows[40 * 4];
            for (size_t i = 0; i < 40; i++)
                for (size_t k = 0; k <= dimension; k++)
                    rows[i * (dimension + 1) + k] = k == dimension ? 1
                                                    : i < c + 2
                                                        ? rims[c][3 * i + k]
                                                        : s * (hamls_random_uniform(&random) - 0.5);
            measured set =
                measure_positions(*state, dimension == 2 ? "coords=xyz" : "domain=s3", 40, rows);
            assert_close(set.fill / DEGREE, 180 - radius, 1e-9);
            measured_release(&set);
        }
}

static void regular_polytopes_have_equal_cells(void **state) {
    expect(*state, "domain=s2", 6, LIST(0, 0, 90, 0, 180, 0, 270, 0, 0, 90, 0, -90), NULL,
           acos(1 / sqrt(3)) / DEGREE, 45);
    expect(*state, "coords=xyz", 4, LIST(1, 1, 1, 1, -1, -1, -1, 1, -1, -1, -1, 1), NULL,
           acos(1.0 / 3) / DEGREE, NAN);
    double cross[8 * 4] = {0}, cube[16 * 4];
    for (int i = 0; i < 8; i++) cross[4 * i + i / 2] = i % 2 ? 1 : -1;
    for (int i = 0; i < 64; i++) cube[i] = (i / 4) >> (i % 4) & 1 ? 0.5 : -0.5;
    expect(*state, "domain=s3", 8, cross, NULL, 60, 45);
    expect(*state, "domain=s3", 16, cube, NULL, 60, 30);
    expect(*state, "domain=so3 coords=wxyz", 16, cube, NULL, 120, 60);
}

/* Uneven steps around a turn, in radians. Each owns the arc halfway to its neighbours. */
static void make_steps(size_t count, double *angles, double *shares) {
    hamls_random random = {count};
    for (size_t i = 0; i < count; i++)
        angles[i] =
            ((double)i + 0.8 * hamls_random_uniform(&random)) * 2 * HAMLS_PI / (double)count;
    for (size_t i = 0; i < count; i++) {
        const double arc = angles[(i + 1) % count] - angles[(i + count - 1) % count];
        shares[i] = (arc + (i == 0 || i + 1 == count ? 2 * HAMLS_PI : 0)) / (4 * HAMLS_PI);
    }
}

/* On a circle, whether great or small, along the axes or not, the cells are lunes. */
static void circles_have_lunes(void **state) {
    static const size_t counts[] = {3, 6, 150};
    for (size_t c = 0; c < 4 * COUNT_OF(counts); c++) {
        const size_t count = counts[c / 4];
        const double lat = c % 2 ? 50 * DEGREE : 0, tilt = c % 4 < 2 ? 0 : 0.7;
        const double turn[4] = {cos(tilt), 0.6 * sin(tilt), 0, 0.8 * sin(tilt)};
        double angles[150], shares[150], plane[150 * 2], s2[150 * 3], s3[150 * 4], so3[150 * 4];
        make_steps(count, angles, shares);
        for (size_t i = 0; i < count; i++) {
            const double x = cos(lat) * cos(angles[i]), y = cos(lat) * sin(angles[i]), z = sin(lat);
            memcpy(plane + 2 * i, LIST(x, y), 2 * sizeof x);
            memcpy(s2 + 3 * i,
                   LIST(x * cos(tilt) + z * sin(tilt), y, z * cos(tilt) - x * sin(tilt)),
                   3 * sizeof x);
            hamls_quaternion_multiply(turn, LIST(x, y, z, 0), s3 + 4 * i);
            hamls_quaternion_multiply(turn, LIST(cos(angles[i] / 2), 0, sin(angles[i] / 2), 0),
                                      so3 + 4 * i);
        }
        const double fill = count > 100 ? 90 + lat / DEGREE : NAN;
        expect(*state, "coords=xyz", count, s2, shares, fill, NAN);
        expect(*state, "domain=s3", count, s3, shares, fill, NAN);
        if (c % 2) continue;
        expect(*state, "domain=so3 coords=wxyz", count, so3, shares, 180, NAN);
        expect(*state, "domain=s1", count, plane, shares, NAN, NAN);
        expect(*state, "domain=t1 radians=on", count, angles, shares, NAN, NAN);
    }
}

/* The cell of a pole over a ring of n nodes is a regular n-gon. */
static void a_cell_can_have_many_sides(void **state) {
    const size_t sides = 1000;
    double *rows = new_doubles(2 * sides + 2), *volumes = new_doubles(sides + 1);
    const double angle = acos(cos(20 * DEGREE) * sin(HAMLS_PI / (double)sides));
    const double polygon = (2 * HAMLS_PI + (double)sides * (2 * angle - HAMLS_PI)) / (4 * HAMLS_PI);
    for (size_t i = 0; i <= sides; i++) {
        rows[2 * i] = 360 * (double)i / (double)sides;
        rows[2 * i + 1] = i < sides ? 50 : 90;
        volumes[i] = i < sides ? (1 - polygon) / (double)sides : polygon;
    }
    expect(*state, "domain=s2", sides + 1, rows, volumes, 140, NAN);
    free(rows);
    free(volumes);
}

static void torus_grids_have_boxes(void **state) {
    static const size_t sides[][3] = {{17, 30, 1}, {1, 40, 1}, {5, 8, 9}, {1, 2, 20}};
    for (size_t c = 0; c < COUNT_OF(sides); c++) {
        const size_t dimension = c < 2 ? 2 : 3, count = sides[c][0] * sides[c][1] * sides[c][2];
        double *rows = new_doubles(3 * count), squares = 0;
        for (size_t k = 0, stride = 1; k < dimension; stride *= sides[c][k++]) {
            squares += pow(180 / (double)sides[c][k], 2);
            for (size_t i = 0; i < count; i++)
                rows[i * dimension + k] =
                    360 * (double)(i / stride % sides[c][k]) / (double)sides[c][k];
        }
        expect(*state, dimension == 2 ? "domain=t2" : "domain=t3", count, rows, NULL, sqrt(squares),
               180 / (double)sides[c][dimension - 1]);
        free(rows);
    }
}

/* Grids of angles are full of nodes on one circle. Cells of one ring must be equal and tile. */
static void expect_equal_rings(hamls_context *ctx, const char *options, size_t columns,
                               size_t rings, size_t steps, double first) {
    const size_t per_ring = columns == 2 ? steps : steps * steps, count = rings * per_ring;
    double *rows = new_doubles(columns * count), sum = 0;
    for (size_t i = 0; i < count; i++) {
        const size_t ring = i / per_ring, third = i % per_ring / steps;
        rows[i * columns] = 360 * (double)(i % steps) / (double)steps;
        rows[i * columns + 1] = first + (180 - 2 * first) * (double)ring / (double)(rings - 1);
        if (columns == 2) rows[i * columns + 1] -= 90;
        if (columns == 3) rows[i * columns + 2] = 360 * (double)third / (double)steps;
    }
    measured set = measure_positions(ctx, options, count, rows);
    for (size_t i = 0; i < count; i++) {
        const size_t ring = i / per_ring, mirrored = (rings - 1 - ring) * per_ring;
        assert_close(set.volumes[set.nodes.row_node[i]] / set.volumes[set.nodes.row_node[mirrored]],
                     1, 1e-10);
    }
    for (size_t i = 0; i < set.nodes.count; i++) sum += set.volumes[i];
    assert_close(sum, 1, 1e-12);
    measured_release(&set);
    free(rows);
}

static void angle_grids_have_equal_rings(void **state) {
    expect_equal_rings(*state, "domain=s2", 2, 37, 72, 0);
    expect_equal_rings(*state, "domain=s2", 2, 12, 360, 0.5);
    expect_equal_rings(*state, "symmetry=antipodal", 2, 18, 36, 5);
    expect_equal_rings(*state, "domain=so3", 3, 10, 18, 0);
    expect_equal_rings(*state, "domain=so3", 3, 6, 12, 15);
    expect_equal_rings(*state, "domain=so3 symmetry=6", 3, 7, 12, 0);
}

/* A cluster is flat when it is small, so its inner cells are those of a torus, scaled. */
static void specks_keep_their_digits(void **state) {
    static const char *const pairs[][2] = {{"domain=t2", "domain=s2"}, {"domain=t3", "domain=so3"}};
    const size_t count = 600;
    const double scale = 1e-7;
    for (size_t c = 0; c < COUNT_OF(pairs); c++) {
        const hamls_domain flat = space_from(*state, pairs[c][0]).domain;
        const hamls_domain curved = space_from(*state, pairs[c][1]).domain;
        double *large = draw_points(&flat, UNIFORM, count, c), *small = new_doubles(4 * count);
        double *centre = draw_points(&curved, UNIFORM, 1, c);
        for (size_t i = 0; i < count; i++) {
            double step[3];
            for (int k = 0; k < flat.ambient; k++) step[k] = scale * large[i * flat.ambient + k];
            hamls_geodesic_walk(&curved, centre, step, small + i * curved.ambient);
        }
        measured a = measure_points(*state, &flat, count, large);
        measured b = measure_points(*state, &curved, count, small);
        size_t inner = 0;
        for (size_t i = 0; i < count; i++) {
            double offset = 0;
            for (int k = 0; k < flat.ambient; k++)
                offset = fmax(offset, fabs(large[i * flat.ambient + k] - HAMLS_PI));
            if (offset > HAMLS_PI - 2 * a.fill + 0.5 * (double)c) continue;
            const double expected = a.volumes[a.nodes.row_node[i]] * flat.volume / curved.volume;
            assert_close(b.volumes[b.nodes.row_node[i]] / pow(scale, flat.dimension) / expected, 1,
                         1e-6);
            inner++;
        }
        assert_true(inner > 20);
        measured_release(&a);
        measured_release(&b);
        free(large);
        free(small);
        free(centre);
    }
}

/* Nodes in a tiny flat patch of S^3 have needles for cells, with volumes near rounding. */
static void needles_have_volume(void **state) {
    const size_t count = 100;
    double *rows = new_doubles(4 * count);
    hamls_random random = {1};
    for (size_t i = 0; i < count; i++) {
        rows[4 * i] = 1;
        for (int k = 1; k < 3; k++) rows[4 * i + k] = 1e-8 * hamls_random_uniform(&random);
    }
    measured set = measure_positions(*state, "domain=s3", count, rows);
    for (size_t i = 0; i < set.nodes.count; i++) assert_true(set.volumes[i] > 1e-22);
    measured_release(&set);
    free(rows);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(one_node_has_everything),
        cmocka_unit_test(two_nodes_have_halves),
        cmocka_unit_test(patches_have_a_far_side),
        cmocka_unit_test(regular_polytopes_have_equal_cells),
        cmocka_unit_test(circles_have_lunes),
        cmocka_unit_test(a_cell_can_have_many_sides),
        cmocka_unit_test(torus_grids_have_boxes),
        cmocka_unit_test(angle_grids_have_equal_rings),
        cmocka_unit_test(specks_keep_their_digits),
        cmocka_unit_test(needles_have_volume),
    };
    return cmocka_run_group_tests(tests, context_setup, context_teardown);
}
