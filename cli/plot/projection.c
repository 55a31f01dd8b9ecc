#include "plot/projection.h"

#include <math.h>

#include "base/limits.h"

#define DEGREE (HAMLS_PI / 180)

typedef struct {
    double right, up, toward;
} direction;

projection projection_make(projection_kind kind, double lon, double lat, double reach) {
    const double rim =
        kind == PROJECTION_STEREOGRAPHIC ? tan(reach * DEGREE / 2) : sin(reach * DEGREE);
    return (projection){kind, lon, lat, reach, sin(lat * DEGREE), cos(lat * DEGREE), rim};
}

bool projection_is_azimuthal(const projection *p) {
    return p->kind == PROJECTION_ORTHOGRAPHIC || p->kind == PROJECTION_STEREOGRAPHIC;
}

static direction seen_from_above(const projection *p, double east, double lat) {
    const double ring = cos(lat * DEGREE), height = sin(lat * DEGREE);
    const double ahead = ring * cos(east * DEGREE);
    return (direction){ring * sin(east * DEGREE), p->cos_lat * height - p->sin_lat * ahead,
                       p->sin_lat * height + p->cos_lat * ahead};
}

static double angle_from_centre(direction d) {
    return atan2(hypot(d.right, d.up), d.toward) / DEGREE;
}

double projection_distance(const projection *p, double east, double lat) {
    return angle_from_centre(seen_from_above(p, east, lat));
}

/* Solves 2t + sin 2t = pi sin(lat) for u = pi - 2|t|, where the root of the leading term u^3/6
 * starts Newton's method well even at the poles. */
static double mollweide_angle(double lat) {
    const double target = HAMLS_PI * (1 - sin(fabs(lat) * DEGREE));
    double u = cbrt(6 * target);
    for (int i = 0; i < 3 && u > 1e-3; i++) u -= (u - sin(u) - target) / (1 - cos(u));
    return copysign((HAMLS_PI - u) / 2, lat);
}

bool projection_forward(const projection *p, double east, double lat, double *x, double *y) {
    if (p->kind == PROJECTION_MOLLWEIDE) {
        const double angle = mollweide_angle(lat);
        *x = east / 180 * cos(angle);
        *y = sin(angle);
        return fabs(east) <= 180;
    }
    const direction d = seen_from_above(p, east, lat);
    const double divisor = p->kind == PROJECTION_STEREOGRAPHIC ? fmax(1 + d.toward, 1e-9) : 1;
    *x = d.right / (divisor * p->rim);
    *y = d.up / (divisor * p->rim);
    return angle_from_centre(d) <= p->reach * (1 + 1e-9);
}

static double arcsine(double sine) { return asin(fmin(fmax(sine, -1), 1)) / DEGREE; }

void projection_inverse(const projection *p, double x, double y, double *east, double *lat) {
    if (p->kind == PROJECTION_MOLLWEIDE) {
        const double cosine = sqrt(1 - y * y);
        *east = 180 * x / cosine;
        *lat = arcsine(2 * (asin(y) + y * cosine) / HAMLS_PI);
        return;
    }
    const double squared = (x * x + y * y) * p->rim * p->rim;
    const bool conformal = p->kind == PROJECTION_STEREOGRAPHIC;
    const double toward = conformal ? (1 - squared) / (1 + squared) : sqrt(1 - squared);
    const double factor = p->rim * (conformal ? 1 + toward : 1);
    const double right = factor * x, ahead = p->cos_lat * toward - p->sin_lat * factor * y;
    *east = atan2(right, ahead) / DEGREE;
    *lat = atan2(p->sin_lat * toward + p->cos_lat * factor * y, hypot(right, ahead)) / DEGREE;
}
