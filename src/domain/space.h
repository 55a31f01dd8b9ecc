/* Between positions, as users write them, and points. */
#ifndef HAMLS_DOMAIN_SPACE_H
#define HAMLS_DOMAIN_SPACE_H

#include <hamls/space.h>

#include "domain/domain.h"

typedef struct hamls_coords hamls_coords;

/* A plain value: copy it freely. */
struct hamls_space {
    hamls_domain domain;
    const hamls_coords *coords;
    size_t columns;
    bool radians, period_given;
    double period[HAMLS_MAX_DIMENSION]; /* torus: of each axis, in the user's units */
};

hamls_status hamls_space_init(hamls_context *ctx, const hamls_options *options, hamls_space *space);

/* Sets the options that hamls_space_init reads to what this space uses. "symmetry" is unset when
 * there is none, and "period" unless it was given, so that it keeps following "radians". */
hamls_status hamls_space_record(hamls_context *ctx, const hamls_space *space,
                                hamls_options *options);

/* Allocates `points` (count x ambient). An error names the impossible position's row, from 1. */
hamls_status hamls_space_to_points(hamls_context *ctx, const hamls_space *space, size_t count,
                                   const double *positions, double **points);

void hamls_space_to_position(const hamls_space *space, const double *point, double *position);

/* For messages: "lon 12.5, lat -3". */
void hamls_space_describe(const hamls_space *space, const double *point, char *text, size_t size);

#endif
