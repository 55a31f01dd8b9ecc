/* The ways to write a position. */
#ifndef HAMLS_DOMAIN_COORDS_H
#define HAMLS_DOMAIN_COORDS_H

#include "domain/space.h"

struct hamls_coords {
    const char *name;
    const char *columns[HAMLS_MAX_COLUMNS];

    /* Where each component stands among the columns, for forms that differ only in order. */
    int place[4];

    /* `position` is finite. An impossible one is HAMLS_ERROR_DATA with the likely cause. */
    hamls_status (*check)(hamls_context *ctx, const hamls_space *space, const double *position);
    void (*to_point)(const hamls_space *space, const double *position, double *point);
    void (*to_position)(const hamls_space *space, const double *point, double *position);
};

/* Each list has its default first, and ends with a NULL name. */
extern const hamls_coords hamls_coords_torus[], hamls_coords_s2[], hamls_coords_sphere[],
    hamls_coords_rotations[];

static inline double hamls_coords_turn(const hamls_space *space) {
    return space->radians ? 2 * HAMLS_PI : 360;
}

bool hamls_coords_is_missing_code(double value);

/* Whether `angle` lies from `low` to `high` turns, up to rounding. */
bool hamls_coords_within(const hamls_space *space, double angle, double low, double high);

/* Refuses a column outside `low` to `high` turns. `suspect`, if not NULL, is the likely cause. */
hamls_status hamls_coords_check_angle(hamls_context *ctx, const hamls_space *space,
                                      const double *position, int column, double low, double high,
                                      const char *suspect);

/* Longitudes and Euler angles may go this many turns either way. */
#define HAMLS_COORDS_MOST_TURNS 2.0

/* For any finite vector but zero. */
void hamls_coords_normalize(int count, const double *vector, double *unit);

#endif
