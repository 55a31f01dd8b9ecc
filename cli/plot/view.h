/* Which part of the domain each panel shows. */
#ifndef HAMLS_CLI_PLOT_VIEW_H
#define HAMLS_CLI_PLOT_VIEW_H

#include "plot/figure.h"

enum { USUAL_SECTIONS = 6 };

/* Sets the figure's axes, aspect and panels from the options of the view. */
hamls_status view_choose(cli_session *session, const subject *s, const chart *c, figure *f);

/* Narrows the figure's axes to --region, or moves them to --center. */
hamls_status view_read_sides(cli_session *session, const chart *c, figure *f);

/* The part of view_choose for S^2. */
hamls_status view_choose_map(cli_session *session, const subject *s, const chart *c, figure *f);

#endif
