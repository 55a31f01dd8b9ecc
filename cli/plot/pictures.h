/* The kinds of picture. Each lays out the figure, opens the canvas and draws on it. */
#ifndef HAMLS_CLI_PLOT_PICTURES_H
#define HAMLS_CLI_PLOT_PICTURES_H

#include "plot/figure.h"

/* Maps, images and sections. */
hamls_status draw_image(cli_session *session, const subject *s, figure *f, canvas *c);

/* On T^1 and S^1. */
hamls_status draw_line(cli_session *session, const subject *s, figure *f, canvas *c);

hamls_status draw_spectrum(cli_session *session, const subject *s, figure *f, canvas *c);

#endif
