#include "domain/chart.h"

#include <math.h>

double hamls_chart_coordinates(const hamls_domain *domain, const double *centre,
                               const double *point, double *coordinates) {
    if (domain->kind == HAMLS_TORUS) {
        for (int k = 0; k < domain->dimension; k++)
            coordinates[k] = remainder(point[k] - centre[k], 2 * HAMLS_PI);
        return 1;
    }
    double height = 0;
    for (int k = 0; k < domain->ambient; k++) height += centre[k] * point[k];
    const double sign = domain->kind == HAMLS_ROTATIONS && height < 0 ? -1 : 1;

    /* The reflection that takes the centre to the first axis takes its tangent space to the rest.
     */
    const double pole = copysign(1, centre[0]);
    const double along_mirror = (height + pole * point[0]) / (1 + fabs(centre[0]));
    for (int k = 1; k < domain->ambient; k++)
        coordinates[k - 1] = sign * (point[k] - along_mirror * centre[k]);
    return sign * height;
}
