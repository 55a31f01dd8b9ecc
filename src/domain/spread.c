/* Evenly spread and random points, both as images of the unit cube. */
#include "domain/angle.h"
#include "domain/domain.h"

/* Preserves volume. Each round splits S^d into a circle and S^(d-2), down to S^2 or S^1. */
static void cube_to_sphere(int dimension, const double *cube, double last_turn, double *point) {
    double scale = 1;
    for (; dimension > 2; dimension -= 2, cube += 2, point += 2) {
        const double rest = dimension == 3 ? cube[0] : pow(cube[0], 2.0 / (dimension - 1));
        const double radius = scale * sqrt(1 - rest);
        point[0] = radius * cos(2 * HAMLS_PI * cube[1]);
        point[1] = radius * sin(2 * HAMLS_PI * cube[1]);
        scale *= sqrt(rest);
    }
    if (dimension == 2) {
        point[2] = scale * (1 - 2 * cube[0]);
        scale *= 2 * sqrt(cube[0] * (1 - cube[0]));
        cube++;
    }
    point[0] = scale * cos(last_turn * cube[0]);
    point[1] = scale * sin(last_turn * cube[0]);
}

static void cube_to_domain(const hamls_domain *domain, const double *cube, double *point) {
    if (domain->kind == HAMLS_TORUS) {
        for (int i = 0; i < domain->dimension; i++)
            point[i] = hamls_angle_wrap(2 * HAMLS_PI * cube[i], 2 * HAMLS_PI);
        return;
    }
    /* Half of S^3 holds every rotation once. */
    cube_to_sphere(domain->dimension, cube, domain->kind == HAMLS_SPHERE ? 2 * HAMLS_PI : HAMLS_PI,
                   point);
}

/* A Kronecker sequence on all axes but the first. Its steps are the inverse powers of the root of
 * x^d = x + 1, which for d = 2 is the golden ratio. */
void hamls_domain_spread_point(const hamls_domain *domain, size_t index, size_t count,
                               double *point) {
    static const double ratios[HAMLS_MAX_DIMENSION + 1] = {1,
                                                           1,
                                                           1.618033988749895,
                                                           1.324717957244746,
                                                           1.2207440846057596,
                                                           1.1673039782614187,
                                                           1.1347241384015194,
                                                           1.1127756842787055,
                                                           1.0969815577985598};
    double cube[HAMLS_MAX_DIMENSION] = {((double)index + 0.5) / (double)count};
    double step = 1;
    for (int i = 1; i < domain->dimension; i++) {
        step /= ratios[domain->dimension];
        const double turns = (double)index * (1 - step);
        cube[i] = turns - floor(turns);
    }
    cube_to_domain(domain, cube, point);
}

void hamls_domain_random_point(const hamls_domain *domain, hamls_random *random, double *point) {
    double cube[HAMLS_MAX_DIMENSION] = {0};
    for (int i = 0; i < domain->dimension; i++) cube[i] = hamls_random_uniform(random);
    cube_to_domain(domain, cube, point);
}
