#include "fixtures.h"

#include <string.h>

#include "domain/geodesic.h"

double *copy_doubles(const double *numbers, size_t count) {
    return memcpy(new_doubles(count), numbers, count * sizeof *numbers);
}

/* `width` scatters the point, and `along` moves it in a direction set by `centre` alone. */
static void draw_near(const hamls_domain *domain, uint64_t centre, double width, double along,
                      hamls_random *random, double *point) {
    hamls_random fixed = {centre};
    double from[HAMLS_MAX_AMBIENT], step[HAMLS_MAX_DIMENSION], squares = 0;
    hamls_domain_random_point(domain, &fixed, from);
    for (int k = 0; k < domain->dimension; k++) {
        step[k] = hamls_random_normal(&fixed);
        squares += step[k] * step[k];
    }
    for (int k = 0; k < domain->dimension; k++)
        step[k] = along * step[k] / sqrt(squares) + width * hamls_random_normal(random);
    hamls_geodesic_walk(domain, from, step, point);
}

static void draw_point(const hamls_domain *domain, pattern kind, size_t i, uint64_t seed,
                       hamls_random *random, double *point) {
    const double u = hamls_random_uniform(random);
    const uint64_t centre = 1000003 * seed + 17;
    if (kind == UNIFORM || (kind == CLUSTERED && i % 5 == 0))
        hamls_domain_random_point(domain, random, point);
    else if (kind == CLUSTERED)
        draw_near(domain, centre + i % 3, 0.1, 0, random, point);
    else if (kind == SPECKS)
        draw_near(domain, centre + i % 3, 1e-4 * pow(0.01, (double)(i % 3)), 0, random, point);
    else if (kind == PATCH)
        draw_near(domain, centre, 0.03, 0, random, point);
    else if (kind == POWER_LAW)
        draw_near(domain, centre, pow(1e-9, u), 0, random, point);
    else if (kind == TWINS)
        draw_near(domain, centre + 2 * i / 5, 1e-5 * pow(1e-5, u), 0, random, point);
    else if (kind == GEODESIC)
        draw_near(domain, centre, 0, 2 * HAMLS_PI * u, random, point);
    else
        draw_near(domain, centre + i % 5, 1e-7, 3 * u, random, point);
}

double *draw_points(const hamls_domain *domain, pattern kind, size_t count, uint64_t seed) {
    double *points = new_doubles(count * domain->ambient);
    hamls_random random = {seed};
    for (size_t i = 0; i < count; i++)
        draw_point(domain, kind, i, seed, &random, points + i * domain->ambient);
    return points;
}

measured measure_points(hamls_context *ctx, const hamls_domain *domain, size_t rows,
                        const double *points) {
    measured set = {.volumes = new_doubles(rows)};
    assert_ok(ctx, hamls_nodes_build(ctx, domain, rows,
                                     copy_doubles(points, rows * domain->ambient), &set.nodes));
    assert_ok(ctx, hamls_nodes_measure(ctx, &set.nodes, set.volumes, &set.fill));
    assert_ok(ctx, hamls_nodes_separation_distance(ctx, &set.nodes, &set.separation));
    return set;
}

measured measure_positions(hamls_context *ctx, const char *options, size_t rows,
                           const double *positions) {
    const hamls_space space = space_from(ctx, options);
    double *points = NULL;
    assert_ok(ctx, hamls_space_to_points(ctx, &space, rows, positions, &points));
    const measured set = measure_points(ctx, &space.domain, rows, points);
    free(points);
    return set;
}

void measured_release(measured *set) {
    hamls_nodes_release(&set->nodes);
    free(set->volumes);
}

uint32_t *shuffle_rows(double *rows, size_t count, size_t width, uint64_t seed) {
    uint32_t *former = calloc(count + 1, sizeof *former);
    if (!former) fail_test("out of memory");
    hamls_random random = {seed};
    for (size_t i = 0; i < count; i++) {
        const size_t j = hamls_random_bits(&random) % (i + 1);
        former[i] = former[j];
        former[j] = (uint32_t)i;
    }
    double *original = copy_doubles(rows, count * width);
    for (size_t i = 0; i < count; i++)
        memcpy(rows + i * width, original + former[i] * width, width * sizeof *rows);
    free(original);
    return former;
}
