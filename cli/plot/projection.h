/* Projections of the sphere onto the unit disc, x to the east and y to the north. Angles are in
 * degrees, and `east` is the longitude from the centre's. */
#ifndef HAMLS_CLI_PLOT_PROJECTION_H
#define HAMLS_CLI_PLOT_PROJECTION_H

#include <stdbool.h>

typedef enum {
    PROJECTION_FLAT, /* none: coordinates run evenly along the sides of a rectangle */
    PROJECTION_MOLLWEIDE,
    PROJECTION_ORTHOGRAPHIC,
    PROJECTION_STEREOGRAPHIC
} projection_kind;

typedef struct {
    projection_kind kind;
    double lon, lat; /* the centre */
    double reach;    /* azimuthal: from the centre to the rim */
    double sin_lat, cos_lat, rim;
} projection;

projection projection_make(projection_kind kind, double lon, double lat, double reach);
bool projection_is_azimuthal(const projection *p);

double projection_distance(const projection *p, double east, double lat);

/* False beyond the rim. */
bool projection_forward(const projection *p, double east, double lat, double *x, double *y);

/* For a spot inside the disc. */
void projection_inverse(const projection *p, double x, double y, double *east, double *lat);

#endif
