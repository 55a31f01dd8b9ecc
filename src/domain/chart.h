/* Local coordinates about a centre, one point at a time. chart_lanes.h has the fast form. */
#ifndef HAMLS_DOMAIN_CHART_H
#define HAMLS_DOMAIN_CHART_H

#include "domain/domain.h"

/* The point's `dimension` coordinates in an orthonormal frame of the centre's tangent space.
 * Returns its height: the component along the centre itself, and 1 on the flat torus. */
double hamls_chart_coordinates(const hamls_domain *domain, const double *centre,
                               const double *point, double *coordinates);

#endif
