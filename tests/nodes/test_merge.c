/* Rows at one position become one node, and a node has each symmetric image as a site once. */
#include <stdio.h>
#include <string.h>

#include "fixtures.h"

/* Every row is at a site of its node, and every image of a node is one of its sites. */
static void check_sites(const hamls_nodes *nodes, const double *row_points) {
    const hamls_domain *domain = &nodes->tree.domain;
    const size_t width = domain->ambient, order = domain->symmetry_order;
    size_t sites = 0;
    for (size_t i = 0; i < nodes->rows + nodes->count * order; i++) {
        const size_t node = i < nodes->rows ? nodes->row_node[i] : (i - nodes->rows) / order;
        double point[HAMLS_MAX_AMBIENT], square = 0;
        if (i < nodes->rows)
            hamls_domain_image(domain, 0, row_points + i * width, point);
        else
            hamls_domain_image(domain, (int)((i - nodes->rows) % order),
                               nodes->points + node * width, point);
        uint32_t site = 0;
        hamls_tree_nearest(&nodes->tree, point, 1, &site, &square);
        assert_below(square, 1e-22);
        assert_int_equal(nodes->site_node ? nodes->site_node[site] : site, node);
    }
    for (size_t i = 0; i < nodes->count; i++) sites += nodes->site_count ? nodes->site_count[i] : 1;
    assert_int_equal(sites, nodes->tree.count);
}

static void expect_counts(hamls_context *ctx, const char *options, size_t rows,
                          const double *positions, size_t count, size_t sites) {
    const hamls_space space = space_from(ctx, options);
    double *points = NULL;
    assert_ok(ctx, hamls_space_to_points(ctx, &space, rows, positions, &points));
    hamls_nodes nodes;
    assert_ok(ctx, hamls_nodes_build(ctx, &space.domain, rows,
                                     copy_doubles(points, rows * space.domain.ambient), &nodes));
    if (nodes.count != count || nodes.tree.count != sites)
        fail_test("%s: %zu nodes with %zu sites, not %zu with %zu", options, nodes.count,
                  nodes.tree.count, count, sites);
    check_sites(&nodes, points);
    hamls_nodes_release(&nodes);
    free(points);
}

#define EXPECT(options, columns, count, sites, ...)                                                \
    expect_counts(*state, options, COUNT_OF(LIST(__VA_ARGS__)) / (columns), LIST(__VA_ARGS__),     \
                  count, sites)

static void equal_positions_merge(void **state) {
    const double pi = HAMLS_PI, half = sqrt(0.5);
    EXPECT("domain=s2", 2, 2, 2, 0, 90, 17, 90, -133.3, 90, 5, -90, 300, -90);
    EXPECT("domain=s2", 2, 2, 2, -180, 12, 180, 12, 540, 12, 20.1, -7, 380.1, -7, -339.9, -7);
    EXPECT("radians=on", 2, 2, 2, -pi, 0.3, pi, 0.3, 1, pi / 2, 2, pi / 2, 3, 1.5708);
    EXPECT("coords=xyz", 3, 1, 1, 0.1, 0.2, 0.3, 1, 2, 3, 7e8, 14e8, 21e8);
    EXPECT("domain=t1 period=0.1", 1, 2, 2, 0, 0.1, 0.3, 0.7, -0.6, 0.05, 0.35);
    EXPECT("domain=t2", 2, 2, 2, 0, 0, 360, -1e-13, -1e-13, 360, -180, 180, 180, -180);
    EXPECT("domain=so3", 3, 2, 2, 30, 0, 20, 50, 0, 0, 0.1, 0, 49.9, 30, 180, 20, 10, 180, 0);
    EXPECT("domain=so3", 3, 1, 1, 0, 40, 360, 360, 40, 0, 360, 40, 360, 0, 40, 0);
    EXPECT("domain=so3 coords=wxyz", 4, 1, 1, 0.5, 0.5, -0.5, 0.5, -0.5, -0.5, 0.5, -0.5);
    EXPECT("domain=so3 coords=wxyz", 4, 1, 1, 1e-16, half, half, 0, 1e-16, -half, -half, 0);
}

static void near_positions_stay_apart(void **state) {
    EXPECT("domain=s2", 2, 3, 3, 10, 20, 10, 20.00000001, 10, 19.99999999);
    EXPECT("domain=t1", 1, 2, 2, 0, 359.99999999);
    EXPECT("domain=so3", 3, 2, 2, 30, 1e-6, 20, 50, 1e-6, 0);
}

static void symmetric_positions_merge(void **state) {
    EXPECT("symmetry=antipodal", 2, 3, 6, 10, 20, -170, -20, 0, 90, 5, -90, 90, 0, 270, 0);
    /* The group on the right acts on phi2, and that on the left on phi1. */
    EXPECT("domain=so3 symmetry=6", 3, 2, 12, 10, 20, 30, 10, 20, 90, 70, 20, 30);
    EXPECT("domain=so3 symmetry=1,6", 3, 1, 6, 10, 20, 30, 70, 20, 30);
    EXPECT("domain=so3 symmetry=32", 3, 1, 6, 10, 20, 30, 190, 160, 150, 10, 20, 150);
}

static void images_coincide_on_symmetry_elements(void **state) {
    EXPECT("domain=so3 symmetry=432", 3, 1, 24, 0, 0, 0, 90, 90, 0);
    EXPECT("domain=so3 symmetry=432,432", 3, 1, 24, 0, 0, 0);
    EXPECT("domain=so3 symmetry=432,432", 3, 1, 576 / 4, 10, 0, 0, 80, 0, 20, -80, 180, -90);
    EXPECT("domain=so3 symmetry=432,432", 3, 1, 576, 10, 20, 33);
    /* The cube, Goss and a general orientation of a rolled sheet. */
    EXPECT("domain=so3 symmetry=432,222", 3, 3, 24 + 24 + 96, 0, 0, 0, 0, 45, 0, 59, 37, 63);
    EXPECT("domain=so3 symmetry=6,4", 3, 2, 12 + 24, 7, 0, 0, 7, 1e-6, 0);
}

static void grids_lose_their_repeats(void **state) {
    const size_t lons = 73, lats = 37, steps = 13, tilts = 7;
    double *rows = new_doubles(3 * lons * lats);
    for (size_t i = 0; i < lons * lats; i++) {
        const size_t ring = i / lons;
        rows[2 * i] = -180 + 5.0 * (double)(i % lons);
        rows[2 * i + 1] = -90 + 5.0 * (double)ring;
    }
    expect_counts(*state, "domain=s2", lons * lats, rows, 72 * 35 + 2, 72 * 35 + 2);
    expect_counts(*state, "symmetry=antipodal", lons * lats, rows, 36 * 35 + 1, 72 * 35 + 2);

    const size_t count = steps * steps * tilts, distinct = 12 * 12 * 5 + 2 * 12;
    for (size_t i = 0; i < count; i++) {
        const size_t digits[3] = {i % steps, i / steps % tilts, i / steps / tilts};
        for (int k = 0; k < 3; k++) rows[3 * i + k] = 30.0 * (double)digits[k];
    }
    expect_counts(*state, "domain=so3", count, rows, distinct, distinct);
    expect_counts(*state, "domain=so3 symmetry=622", count, rows, distinct / 12, distinct);
    free(rows);
}

static void every_group_folds_its_images(void **state) {
    static const char *const groups[] = {"2",   "222", "3",   "32", "4",
                                         "422", "6",   "622", "23", "432"};
    const size_t count = 6;
    for (size_t g = 0; g < COUNT_OF(groups); g++) {
        char options[64];
        snprintf(options, sizeof options, "domain=so3 coords=wxyz symmetry=%s,%s", groups[g],
                 g % 2 ? "1" : groups[COUNT_OF(groups) - 1 - g]);
        const hamls_domain domain = space_from(*state, options).domain;
        const size_t order = domain.symmetry_order;
        double *points = draw_points(&domain, UNIFORM, count, g);
        double *rows = new_doubles(4 * count * order);
        for (size_t i = 0; i < count * order; i++)
            hamls_domain_image(&domain, (int)(i / count), points + 4 * (i % count), rows + 4 * i);
        expect_counts(*state, options, count * order, rows, count, count * order);
        free(points);
        free(rows);
    }
}

/* On this plane, the border of the region that rows are folded into, rounding picks their side. */
static void rows_on_a_border_merge(void **state) {
    const size_t count = 400;
    double *rows = new_doubles(6 * count);
    hamls_random random = {1};
    for (size_t i = 0; i < count; i++) {
        double *point = rows + 6 * i;
        point[1] = hamls_random_normal(&random);
        point[2] = hamls_random_normal(&random);
        point[0] = -(0.2149 * point[1] + 0.1597 * point[2]) / 0.9573;
        for (int k = 0; k < 3; k++) point[3 + k] = -point[k] + 1e-15 * hamls_random_normal(&random);
    }
    expect_counts(*state, "coords=xyz symmetry=antipodal", 2 * count, rows, count, 2 * count);
    free(rows);
}

static void many_copies_merge(void **state) {
    const size_t count = 100000;
    double *rows = new_doubles(2 * count);
    for (size_t i = 0; i < count; i++) {
        rows[2 * i] = 360 * (double)i / (double)count;
        rows[2 * i + 1] = i % 2 ? 90 : -90 + 1e-12;
    }
    measured set = measure_positions(*state, "domain=s2", count, rows);
    assert_int_equal(set.nodes.count, 2);
    measured_release(&set);
    free(rows);
}

static void no_rows_is_an_error(void **state) {
    const hamls_domain domain = space_from(*state, "domain=s2").domain;
    hamls_nodes nodes;
    assert_int_equal(hamls_nodes_build(*state, &domain, 0, new_doubles(1), &nodes),
                     HAMLS_ERROR_DATA);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(equal_positions_merge),
        cmocka_unit_test(near_positions_stay_apart),
        cmocka_unit_test(symmetric_positions_merge),
        cmocka_unit_test(images_coincide_on_symmetry_elements),
        cmocka_unit_test(grids_lose_their_repeats),
        cmocka_unit_test(every_group_folds_its_images),
        cmocka_unit_test(rows_on_a_border_merge),
        cmocka_unit_test(many_copies_merge),
        cmocka_unit_test(no_rows_is_an_error),
    };
    return cmocka_run_group_tests(tests, context_setup, context_teardown);
}
