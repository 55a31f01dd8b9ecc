/* Nodes and data as dots. */
#ifndef HAMLS_CLI_PLOT_DOTS_H
#define HAMLS_CLI_PLOT_DOTS_H

#include "plot/palette.h"

typedef struct {
    const palette *palette; /* NULL for one colour */
    uint32_t color;
    double diameter;
    bool ringed;
} dot_style;

/* Gives each panel the subject's dots, and their images under the symmetry, that lie in it or near
 * its section. */
hamls_status dots_collect(hamls_context *ctx, const subject *s, const chart *c, figure *f);

/* The diameter asked for, else `share` of the dots' mean spacing, within limits. */
double dots_diameter(const figure *f, double share, double least, double most);

hamls_status dots_draw(hamls_context *ctx, const canvas *c, const panel *p, dot_style style);

#endif
