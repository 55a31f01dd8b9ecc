/* Positions on spheres. `place` holds the columns of the longitude and of the other angle. */
#include <string.h>

#include "domain/angle.h"
#include "domain/coords.h"

static hamls_status check_longitude(hamls_context *ctx, const hamls_space *space,
                                    const double *position) {
    return hamls_coords_check_angle(ctx, space, position, space->coords->place[0],
                                    -HAMLS_COORDS_MOST_TURNS, HAMLS_COORDS_MOST_TURNS, NULL);
}

static hamls_status check_geographic(hamls_context *ctx, const hamls_space *space,
                                     const double *position) {
    const int *place = space->coords->place;
    const double lon = position[place[0]], lat = position[place[1]];
    const char *suspect = NULL;
    if (!hamls_coords_within(space, lat, -0.25, 0.25)) {
        const bool swapped = hamls_coords_within(space, lon, -0.25, 0.25) &&
                             hamls_coords_within(space, lat, -0.5, HAMLS_COORDS_MOST_TURNS);
        const bool colatitude = hamls_coords_within(space, lat, 0, 0.5);
        if (swapped && colatitude)
            suspect = "longitude and latitude may be swapped (see --coords and --position), or it "
                      "is a colatitude (--coords polar)";
        else if (swapped)
            suspect = "longitude and latitude may be swapped (see --coords and --position)";
        else if (colatitude || (hamls_coords_within(space, lon, 0, 0.5) &&
                                hamls_coords_within(space, lat, -0.5, 1)))
            suspect = "the position may be colatitude and longitude (--coords polar)";
    }
    HAMLS_TRY(hamls_coords_check_angle(ctx, space, position, place[1], -0.25, 0.25, suspect));
    return check_longitude(ctx, space, position);
}

static hamls_status check_polar(hamls_context *ctx, const hamls_space *space,
                                const double *position) {
    const char *suspect = NULL;
    if (hamls_coords_within(space, position[0], -0.25, 0))
        suspect = "it may be a latitude (--coords latlon)";
    else if (hamls_coords_within(space, position[0], -0.5, 1))
        suspect = "colatitude and longitude may be swapped (see --coords and --position)";
    HAMLS_TRY(hamls_coords_check_angle(ctx, space, position, 0, 0, 0.5, suspect));
    return check_longitude(ctx, space, position);
}

/* An angle that was rounded past the pole gives a negative radius. */
static void place_on_ring(double radius, double height, double lon, double turn, double *point) {
    double sine = 0, cosine = 0;
    if (radius > 0) hamls_angle_sincos(lon, turn, &sine, &cosine);
    point[0] = radius * cosine + 0.0;
    point[1] = radius * sine + 0.0;
    point[2] = radius > 0 ? height + 0.0 : copysign(1, height);
}

static void geographic_to_point(const hamls_space *space, const double *position, double *point) {
    const double turn = hamls_coords_turn(space);
    double height = 0, radius = 0;
    hamls_angle_sincos(position[space->coords->place[1]], turn, &height, &radius);
    place_on_ring(radius, height, position[space->coords->place[0]], turn, point);
}

static void polar_to_point(const hamls_space *space, const double *position, double *point) {
    const double turn = hamls_coords_turn(space);
    double height = 0, radius = 0;
    hamls_angle_sincos(position[0], turn, &radius, &height);
    place_on_ring(radius, height, position[1], turn, point);
}

static void point_to_geographic(const hamls_space *space, const double *point, double *position) {
    const double turn = hamls_coords_turn(space);
    position[space->coords->place[0]] = hamls_angle_of(point[1], point[0], turn);
    position[space->coords->place[1]] = hamls_angle_of(point[2], hypot(point[0], point[1]), turn);
}

static void point_to_polar(const hamls_space *space, const double *point, double *position) {
    const double turn = hamls_coords_turn(space);
    position[0] = hamls_angle_of(hypot(point[0], point[1]), point[2], turn);
    position[1] = hamls_angle_wrap(hamls_angle_of(point[1], point[0], turn), turn);
}

static hamls_status check_vector(hamls_context *ctx, const hamls_space *space,
                                 const double *position) {
    bool zero = true, same = true;
    for (size_t i = 0; i < space->columns; i++) {
        zero = zero && position[i] == 0;
        same = same && position[i] == position[0];
    }
    if (zero)
        return HAMLS_FAIL(ctx, HAMLS_ERROR_DATA,
                          "the zero vector has no direction: remove the row, or skip it with "
                          "--skip-invalid");
    if (same && position[0] < -99 && position[0] > -1e6 &&
        hamls_coords_is_missing_code(position[0]))
        return HAMLS_FAIL(ctx, HAMLS_ERROR_DATA,
                          "every coordinate is %.10g: it looks like a missing-value code, which "
                          "--missing declares",
                          position[0]);
    return HAMLS_OK;
}

static void vector_to_point(const hamls_space *space, const double *position, double *point) {
    hamls_coords_normalize(space->domain.ambient, position, point);
}

static void point_to_vector(const hamls_space *space, const double *point, double *position) {
    memcpy(position, point, space->columns * sizeof *position);
}

const hamls_coords hamls_coords_s2[] = {
    {"lonlat", {"lon", "lat"}, {0, 1}, check_geographic, geographic_to_point, point_to_geographic},
    {"latlon", {"lat", "lon"}, {1, 0}, check_geographic, geographic_to_point, point_to_geographic},
    {"polar", {"colat", "lon"}, {1, 0}, check_polar, polar_to_point, point_to_polar},
    {"xyz", {"x", "y", "z"}, {0}, check_vector, vector_to_point, point_to_vector},
    {0},
};

const hamls_coords hamls_coords_sphere[] = {
    {"xyz",
     {"x1", "x2", "x3", "x4", "x5", "x6", "x7", "x8", "x9"},
     {0},
     check_vector,
     vector_to_point,
     point_to_vector},
    {0},
};
