/* Grids against direct sums at the positions that their axes name. */
#include <string.h>

#include "harmonic/basis.h"
#include "model/model.h"
#include "model/models.h"

enum { CELLS_CHECKED = 200 };

typedef struct {
    const char *options;
    size_t step_count;
    double steps[4];
    size_t bound_count;
    double bounds[8];
    size_t size;
} request;

static hamls_status create(hamls_context *ctx, const hamls_model *model, const request *wanted,
                           hamls_grid **grid) {
    return hamls_grid_create(ctx, model, wanted->step_count, wanted->steps, wanted->bound_count,
                             wanted->bounds, grid);
}

/* The Cartesian coordinates of docs/bases.md. */
static void unroll(size_t rank, const double *degrees, double *position) {
    double sines = 1;
    for (size_t i = 0; i + 1 < rank; i++) {
        position[rank - i] = sines * cos(degrees[i] / HAMLS_DEGREES_PER_RADIAN);
        sines *= sin(degrees[i] / HAMLS_DEGREES_PER_RADIAN);
    }
    position[0] = sines * cos(degrees[rank - 1] / HAMLS_DEGREES_PER_RADIAN);
    position[1] = sines * sin(degrees[rank - 1] / HAMLS_DEGREES_PER_RADIAN);
}

static double direct_sum(hamls_context *ctx, const hamls_model *model, const hamls_grid *grid,
                         size_t field, size_t cell) {
    const hamls_domain *domain = &model->space.domain;
    const size_t rank = (size_t)domain->dimension;
    double angles[HAMLS_MAX_COLUMNS] = {0}, position[HAMLS_MAX_COLUMNS], *point = NULL, sum = 0;
    for (size_t axis = rank, length = 0; axis-- > 0; cell /= length) {
        const double *centres = hamls_grid_axis(grid, axis, &length);
        angles[axis] = centres[cell % length];
    }
    memcpy(position, angles, sizeof position);
    if (domain->kind == HAMLS_SPHERE && rank != 2) unroll(rank, angles, position);
    assert_ok(ctx, hamls_space_to_points(ctx, &model->space, 1, position, &point));
    double *basis = new_doubles(model->size);
    assert_ok(ctx, hamls_basis_matrix(ctx, domain, model->bandwidth, 1, point, basis));
    for (size_t i = 0; i < model->size; i++)
        sum += basis[i] * model->coefficients[field * model->size + i];
    free(basis);
    free(point);
    return sum;
}

static void values_match_direct_sums(void **state) {
    hamls_context *ctx = *state;
    static const request cases[] = {
        {"coords=latlon bandwidth=9", 0, {0}, 0, {0}, 64800},
        {"coords=latlon bandwidth=0", 1, {1000}, 0, {0}, 1},
        {"coords=latlon bandwidth=20", 2, {120, 36}, 0, {0}, 15},
        {"coords=latlon bandwidth=9", 1, {5}, 4, {170, -150, -90, 10}, 160},
        {"coords=latlon bandwidth=9", 1, {7}, 4, {0, 70, 0, 70}, 100},
        {"coords=latlon bandwidth=9", 1, {1e-6}, 4, {8, 8.00001, 50, 50.00001}, 100},
        {"coords=latlon bandwidth=3", 1, {0.1}, 4, {-20, 0, -90, 90}, 360000}, /* two slabs */
        {"domain=t1 bandwidth=7 period=0.3", 1, {0.01}, 2, {-0.1, 0.1}, 20},
        {"domain=t2 bandwidth=4 period=1,24", 2, {0.1, 2}, 0, {0}, 120},
        {"domain=t2 bandwidth=4 radians=on", 1, {0.1}, 4, {1, 2, 6, 7}, 100},
        {"domain=t3 bandwidth=2", 1, {30}, 6, {0, 90, 300, 60, 0, 360}, 144},
        {"domain=s1 bandwidth=5", 1, {10}, 0, {0}, 36},
        {"domain=s3 bandwidth=4", 1, {20}, 0, {0}, 1458},
        {"domain=s3 bandwidth=4", 1, {11}, 6, {0, 33, 90, 134, 5, 60}, 60},
        {"domain=s4 bandwidth=3", 1, {30}, 8, {0, 90, 30, 90, 0, 180, 30, 150}, 144},
        {"domain=so3 bandwidth=4", 3, {30, 20, 45}, 0, {0}, 864},
        {"domain=so3 bandwidth=4", 1, {15}, 6, {0, 90, 0, 60, 15, 90}, 120},
        {"domain=so3 bandwidth=4", 1, {7}, 6, {0, 21, 0, 28, 14, 49}, 60}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        hamls_model *model = random_model(ctx, cases[i].options, 2);
        hamls_grid *grid = NULL;
        assert_ok(ctx, create(ctx, model, &cases[i], &grid));
        const size_t size = hamls_grid_size(grid);
        assert_int_equal(size, cases[i].size);
        double *values = new_doubles(size);
        assert_ok(ctx, hamls_grid_synthesize(ctx, grid, 1, values));
        for (size_t k = 0; k < CELLS_CHECKED; k++) {
            const size_t cell = k * (size - 1) / (CELLS_CHECKED - 1);
            assert_close(values[cell], direct_sum(ctx, model, grid, 1, cell), 1e-9);
        }
        free(values);
        hamls_grid_destroy(grid);
        hamls_model_destroy(model);
    }
}

static void axes_have_round_centres_and_adjusted_steps(void **state) {
    hamls_context *ctx = *state;
    hamls_model *model = random_model(ctx, "bandwidth=2", 1);
    hamls_grid *grid = NULL;
    int notices = 0;
    count_notices(ctx, &notices);
    assert_ok(ctx, hamls_grid_create(ctx, model, 2, (double[]){0.1, 50}, 0, NULL, &grid));
    count_notices(ctx, NULL);
    assert_int_equal(notices, 1);
    assert_string_equal(hamls_grid_axis_name(grid, 1), "lon");
    assert_string_equal(hamls_grid_axis_units(grid, 0), "degrees_north");
    assert_null(hamls_grid_axis_name(grid, 2));
    assert_close(hamls_grid_axis(grid, 0, NULL)[0], -67.5, 0);
    assert_close(hamls_grid_axis(grid, 1, NULL)[1801], 0.15, 0);
    assert_close(hamls_grid_axis_bounds(grid, 1)[1], 180, 0);
    hamls_grid_destroy(grid);
    hamls_model_destroy(model);
}

static void impossible_grids_are_refused(void **state) {
    hamls_context *ctx = *state;
    /* The text is here the cause. */
    static const request cases[] = {{"positive", 1, {0}, 0, {0}, 0},
                                    {"positive", 1, {NAN}, 0, {0}, 0},
                                    {"one per axis", 3, {1, 1, 1}, 0, {0}, 0},
                                    {"of memory", 1, {1e-6}, 0, {0}, 0},
                                    {"of memory", 1, {1e-300}, 0, {0}, 0},
                                    {"4 numbers", 0, {0}, 2, {0, 1}, 0},
                                    {"lat must ascend", 0, {0}, 4, {0, 10, 0, 100}, 0},
                                    {"lat must ascend", 0, {0}, 4, {0, 10, 20, 10}, 0},
                                    {"lon must span", 0, {0}, 4, {0, 400, 0, 10}, 0},
                                    {"lon must span", 0, {0}, 4, {NAN, 5, 0, 10}, 0}};
    hamls_model *model = random_model(ctx, "bandwidth=2", 1);
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        hamls_grid *grid = NULL;
        assert_int_not_equal(create(ctx, model, &cases[i], &grid), HAMLS_OK);
        assert_null(grid);
        assert_message(ctx, cases[i].options);
    }
    hamls_model_destroy(model);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(values_match_direct_sums),
                                       cmocka_unit_test(axes_have_round_centres_and_adjusted_steps),
                                       cmocka_unit_test(impossible_grids_are_refused)};
    return cmocka_run_group_tests(tests, context_setup, context_teardown);
}
