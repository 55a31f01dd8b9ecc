/* Lines on a map of S^2, straight in longitude and latitude. */
#ifndef HAMLS_CLI_PLOT_PEN_H
#define HAMLS_CLI_PLOT_PEN_H

#include "plot/figure.h"

typedef struct {
    double east, lat; /* `east` is measured from the map's middle */
} place;

/* Adds to the canvas's path. The caller clips it to the panel. */
typedef struct {
    const canvas *canvas;
    const figure *figure;
    const panel *panel;
    scale east, lat; /* bounds on what the map shows */
    double middle;   /* the longitude where `east` is 0 */
    double step;     /* the longest stretch of longitude that is drawn straight */
    bool down;
    place end; /* of the path so far, if `down` */

    /* Where lines have met an azimuthal map's rim. The caller may reset the count. */
    size_t crossing_count;
    spot crossings[2];
} pen;

pen pen_make(const canvas *c, const figure *f, const panel *p);
void pen_line(pen *p, place from, place to);
void pen_polylines(pen *p, const polylines *lines);

/* False beyond an azimuthal map's rim. */
bool pen_spot(const pen *p, place at, spot *result);

#endif
