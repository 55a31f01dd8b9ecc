/* Positions on SO(3): Euler angles, quaternions and matrices. */
#include <string.h>

#include "domain/angle.h"
#include "domain/coords.h"
#include "domain/quaternion.h"

/* What rounding to two decimals can do to a length, or to a product of two rows. */
static const double ROUNDING = 0.02;

static hamls_status check_euler(hamls_context *ctx, const hamls_space *space,
                                const double *position) {
    const char *suspect = hamls_coords_within(space, position[1], -0.5, 1)
                              ? "the columns may be swapped (see --position)"
                              : NULL;
    HAMLS_TRY(hamls_coords_check_angle(ctx, space, position, 1, 0, 0.5, suspect));
    for (int column = 0; column < 3; column += 2)
        HAMLS_TRY(hamls_coords_check_angle(ctx, space, position, column, -HAMLS_COORDS_MOST_TURNS,
                                           HAMLS_COORDS_MOST_TURNS, NULL));
    return HAMLS_OK;
}

/* For Euler angles `place[0]` is the direction of the middle axis, in quarter turns from x. */
static void euler_to_point(const hamls_space *space, const double *position, double *q) {
    const double turn = hamls_coords_turn(space), axis = space->coords->place[0] * turn / 4;
    const double tilt = fmin(fmax(position[1], 0), turn / 2);
    double sine = 0, cosine = 0;
    hamls_angle_sincos(tilt / 2, turn, &sine, &cosine);
    hamls_angle_sincos((position[0] + position[2]) / 2, turn, &q[3], &q[0]);
    hamls_angle_sincos((position[0] - position[2]) / 2 + axis, turn, &q[2], &q[1]);
    q[0] *= cosine;
    q[1] *= sine;
    q[2] *= sine;
    q[3] *= cosine;
    hamls_quaternion_fix_sign(q);
}

/* In gimbal lock the third angle is 0. */
static void point_to_euler(const hamls_space *space, const double *q, double *position) {
    const double turn = hamls_coords_turn(space), axis = space->coords->place[0] * turn / 4;
    const double sine = hypot(q[1], q[2]), cosine = hypot(q[0], q[3]);
    double half_sum = hamls_angle_of(q[3], q[0], turn);
    double half_difference = hamls_angle_of(q[2], q[1], turn) - axis;
    if (sine < 1e-15) half_difference = half_sum;
    if (cosine < 1e-15) half_sum = half_difference;
    position[0] = hamls_angle_wrap(half_sum + half_difference, turn);
    position[1] = 2 * hamls_angle_of(sine, cosine, turn);
    position[2] = hamls_angle_wrap(half_sum - half_difference, turn);
}

static const char *likely_cause(const hamls_space *space, const double *position) {
    for (size_t i = 0; i < space->columns; i++)
        if (hamls_coords_is_missing_code(position[i]))
            return "it seems to hold a missing-value code, which --missing declares";
    return "check the columns (--position) and their form (--coords)";
}

static hamls_status check_quaternion(hamls_context *ctx, const hamls_space *space,
                                     const double *position) {
    double squares = 0;
    for (int i = 0; i < 4; i++) squares += position[i] * position[i];
    if (fabs(sqrt(squares) - 1) <= ROUNDING) return HAMLS_OK;
    return HAMLS_FAIL(ctx, HAMLS_ERROR_DATA, "not a unit quaternion, as its length is %.6g: %s",
                      sqrt(squares), likely_cause(space, position));
}

static void quaternion_to_point(const hamls_space *space, const double *position, double *q) {
    double ordered[4];
    for (int i = 0; i < 4; i++) ordered[i] = position[space->coords->place[i]];
    hamls_coords_normalize(4, ordered, q);
    hamls_quaternion_fix_sign(q);
}

static void point_to_quaternion(const hamls_space *space, const double *point, double *position) {
    double q[4] = {point[0], point[1], point[2], point[3]};
    hamls_quaternion_fix_sign(q);
    for (int i = 0; i < 4; i++) position[space->coords->place[i]] = q[i];
}

static hamls_status check_matrix(hamls_context *ctx, const hamls_space *space, const double *r) {
    for (int i = 0; i < 9; i += 3)
        for (int j = i; j < 9; j += 3) {
            const double product = r[i] * r[j] + r[i + 1] * r[j + 1] + r[i + 2] * r[j + 2];
            if (!(fabs(product - (i == j)) <= ROUNDING))
                return HAMLS_FAIL(ctx, HAMLS_ERROR_DATA,
                                  "not a rotation matrix, as its rows are not orthonormal: %s",
                                  likely_cause(space, r));
        }
    const double determinant = r[0] * (r[4] * r[8] - r[5] * r[7]) -
                               r[1] * (r[3] * r[8] - r[5] * r[6]) +
                               r[2] * (r[3] * r[7] - r[4] * r[6]);
    if (determinant > 0) return HAMLS_OK;
    return HAMLS_FAIL(ctx, HAMLS_ERROR_DATA,
                      "not a rotation matrix but a reflection, as its determinant is -1: two axes "
                      "may be swapped, or one reversed");
}

/* For a rotation, `outer` is 4 q q^T. For a rounded one, its dominant eigenvector is the nearest
 * rotation, and each power step gains two digits or more. */
static void matrix_to_point(const hamls_space *space, const double *r, double *q) {
    (void)space;
    const double outer[4][4] = {
        {1 + r[0] + r[4] + r[8], r[7] - r[5], r[2] - r[6], r[3] - r[1]},
        {r[7] - r[5], 1 + r[0] - r[4] - r[8], r[1] + r[3], r[2] + r[6]},
        {r[2] - r[6], r[1] + r[3], 1 - r[0] + r[4] - r[8], r[5] + r[7]},
        {r[3] - r[1], r[2] + r[6], r[5] + r[7], 1 - r[0] - r[4] + r[8]},
    };
    int largest = 0;
    for (int i = 1; i < 4; i++)
        if (outer[i][i] > outer[largest][largest]) largest = i;
    double vector[4];
    memcpy(vector, outer[largest], sizeof vector);
    for (int step = 0; step < 4; step++) {
        double next[4] = {0};
        for (int i = 0; i < 4; i++)
            for (int j = 0; j < 4; j++) next[i] += outer[i][j] * vector[j];
        memcpy(vector, next, sizeof vector);
    }
    hamls_coords_normalize(4, vector, q);
    hamls_quaternion_fix_sign(q);
}

static void point_to_matrix(const hamls_space *space, const double *q, double *position) {
    (void)space;
    const double w = q[0], x = q[1], y = q[2], z = q[3];
    const double r[3][3] = {
        {1 - 2 * (y * y + z * z), 2 * (x * y - w * z), 2 * (x * z + w * y)},
        {2 * (x * y + w * z), 1 - 2 * (x * x + z * z), 2 * (y * z - w * x)},
        {2 * (x * z - w * y), 2 * (y * z + w * x), 1 - 2 * (x * x + y * y)},
    };
    for (int i = 0; i < 9; i++) position[i] = r[i / 3][i % 3] + 0.0;
}

const hamls_coords hamls_coords_rotations[] = {
    {"bunge", {"phi1", "Phi", "phi2"}, {0}, check_euler, euler_to_point, point_to_euler},
    {"zyz", {"alpha", "beta", "gamma"}, {1}, check_euler, euler_to_point, point_to_euler},
    {"wxyz",
     {"w", "x", "y", "z"},
     {0, 1, 2, 3},
     check_quaternion,
     quaternion_to_point,
     point_to_quaternion},
    {"xyzw",
     {"x", "y", "z", "w"},
     {3, 0, 1, 2},
     check_quaternion,
     quaternion_to_point,
     point_to_quaternion},
    {"matrix",
     {"r11", "r12", "r13", "r21", "r22", "r23", "r31", "r32", "r33"},
     {0},
     check_matrix,
     matrix_to_point,
     point_to_matrix},
    {0},
};
