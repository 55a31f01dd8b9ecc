/* The subject's function on a panel's pixels. */
#ifndef HAMLS_CLI_PLOT_RASTER_H
#define HAMLS_CLI_PLOT_RASTER_H

#include "plot/figure.h"

/* Fills the panel's values, at the centres of its columns x rows cells. */
hamls_status raster_sample(hamls_context *ctx, const subject *s, const chart *c, const figure *f,
                           panel *p);

#endif
