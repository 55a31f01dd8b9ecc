/* Meridians and parallels on a round map, with their labels. */
#ifndef HAMLS_CLI_PLOT_GRATICULE_H
#define HAMLS_CLI_PLOT_GRATICULE_H

#include "plot/figure.h"

hamls_status graticule_draw(hamls_context *ctx, const canvas *c, const figure *f, const panel *p);

#endif
