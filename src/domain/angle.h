/* Angles in any unit. `turn` is a full turn in that unit. */
#ifndef HAMLS_DOMAIN_ANGLE_H
#define HAMLS_DOMAIN_ANGLE_H

#include <math.h>

#include "base/limits.h"

/* Exact at multiples of a quarter turn, and identical for degrees that differ by whole turns.
 * For angles of up to a few turns. */
static inline void hamls_angle_sincos(double angle, double turn, double *sine, double *cosine) {
    const double quarter = turn / 4;
    const long quadrant = lrint(angle / quarter);
    const double rest = (angle - (double)quadrant * quarter) * (2 * HAMLS_PI / turn);
    const double s = sin(rest), c = cos(rest);
    const double cycle[5] = {s, c, -s, -c, s};
    *sine = cycle[quadrant & 3];
    *cosine = cycle[(quadrant & 3) + 1];
}

/* Into [0, turn). */
static inline double hamls_angle_wrap(double angle, double turn) {
    if (!(angle >= 0 && angle < turn)) angle = fmod(angle, turn);
    if (angle < 0) angle += turn;
    return angle < turn ? angle + 0.0 : 0;
}

/* As atan2, and exact on the axes. */
static inline double hamls_angle_of(double y, double x, double turn) {
    return atan2(y + 0.0, x + 0.0) / (2 * HAMLS_PI) * turn;
}

#endif
