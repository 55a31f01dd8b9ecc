/* What the forms of position share, and the torus's angles. */
#include "domain/coords.h"

#include "domain/angle.h"

/* Beyond this many periods a double no longer resolves the phase. */
static const double MOST_PERIODS = 1e12;

bool hamls_coords_is_missing_code(double value) {
    static const double codes[] = {99,     99.9,    99.99, 999,   999.9, 999.99, 9999,
                                   9999.9, 9999.99, 99999, 32767, 32768, 999999};
    for (size_t i = 0; i < sizeof codes / sizeof *codes; i++)
        if (fabs(fabs(value) - codes[i]) < 1e-7 * codes[i]) return true;
    return fabs(value) >= 1e20;
}

bool hamls_coords_within(const hamls_space *space, double angle, double low, double high) {
    /* Tables hold pi as 3.142, and 90 degrees as single precision made it. */
    const double slack = space->radians ? 5e-4 : 5e-5, turn = hamls_coords_turn(space);
    return angle >= low * turn - slack && angle <= high * turn + slack;
}

hamls_status hamls_coords_check_angle(hamls_context *ctx, const hamls_space *space,
                                      const double *position, int column, double low, double high,
                                      const char *suspect) {
    const double angle = position[column], turn = hamls_coords_turn(space);
    if (hamls_coords_within(space, angle, low, high)) return HAMLS_OK;
    /* A longitude of 99 in a latitude's place is likelier than the code 99. */
    if (hamls_coords_is_missing_code(angle) && (fabs(angle) != 99 || !suspect))
        suspect = "it looks like a missing-value code, which --missing declares";
    else if (!suspect && space->radians && angle >= low * 360 && angle <= high * 360)
        suspect = "if the angles are degrees, leave out --radians";
    else if (!suspect)
        suspect = "check that this column holds that angle";
    return HAMLS_FAIL(ctx, HAMLS_ERROR_DATA, "%s %.10g is outside %.6g to %.6g: %s",
                      space->coords->columns[column], angle, low * turn, high * turn, suspect);
}

void hamls_coords_normalize(int count, const double *vector, double *unit) {
    double largest = 0, squares = 0;
    for (int i = 0; i < count; i++) largest = fabs(vector[i]) > largest ? fabs(vector[i]) : largest;
    const double scale = largest > 1e100 ? 0x1p-600 : largest < 1e-100 ? 0x1p600 : 1;
    for (int i = 0; i < count; i++) squares += (scale * vector[i]) * (scale * vector[i]);
    const double length = sqrt(squares);
    for (int i = 0; i < count; i++) unit[i] = scale * vector[i] / length + 0.0;
}

static hamls_status check_angles(hamls_context *ctx, const hamls_space *space,
                                 const double *position) {
    for (int i = 0; i < space->domain.dimension; i++) {
        const double periods = fabs(position[i]) / space->period[i];
        if (periods <= HAMLS_COORDS_MOST_TURNS) continue;
        /* With a period of the user's own, positions are often times to be folded. */
        if (!space->period_given && fabs(position[i]) > 100 &&
            hamls_coords_is_missing_code(position[i]))
            return HAMLS_FAIL(ctx, HAMLS_ERROR_DATA,
                              "%s %.10g looks like a missing-value code, which --missing declares; "
                              "if it is an angle, state the period with --period",
                              space->coords->columns[i], position[i]);
        if (periods > MOST_PERIODS)
            return HAMLS_FAIL(ctx, HAMLS_ERROR_DATA,
                              "%s %.10g is too many periods of %.10g to have a phase: check "
                              "--period, or declare a missing-value code with --missing",
                              space->coords->columns[i], position[i], space->period[i]);
    }
    return HAMLS_OK;
}

static void angles_to_point(const hamls_space *space, const double *position, double *point) {
    for (int i = 0; i < space->domain.dimension; i++) {
        const double period = space->period[i], phase = hamls_angle_wrap(position[i], period);
        point[i] = period == 2 * HAMLS_PI
                       ? phase
                       : hamls_angle_wrap(phase / period * (2 * HAMLS_PI), 2 * HAMLS_PI);
    }
}

static void point_to_angles(const hamls_space *space, const double *point, double *position) {
    for (int i = 0; i < space->domain.dimension; i++) {
        const double period = space->period[i];
        position[i] = hamls_angle_wrap(
            period == 2 * HAMLS_PI ? point[i] : point[i] / (2 * HAMLS_PI) * period, period);
    }
}

const hamls_coords hamls_coords_torus[] = {
    {"angles",
     {"x1", "x2", "x3", "x4", "x5", "x6", "x7", "x8"},
     {0},
     check_angles,
     angles_to_point,
     point_to_angles},
    {0},
};
