/* Where the nonuniform FFT takes its points from. Positions on S^2 that are angles already reach
 * the grid as they are: the way over unit vectors and back would cost as much as the transform. */
#ifndef HAMLS_HARMONIC_SCATTERED_SOURCE_H
#define HAMLS_HARMONIC_SCATTERED_SOURCE_H

#include "domain/space.h"
#include "harmonic/scattered/layout.h"

typedef struct {
    size_t count;
    const double *rows;
    const hamls_space *space; /* NULL if the rows are points; otherwise one that is angular */
} hamls_source;

bool hamls_source_is_angular(const hamls_space *space);

/* The places of spread.h for `count` rows from `first`. Refuses impossible positions. */
hamls_status hamls_source_locate(hamls_context *ctx, const hamls_source *source,
                                 const hamls_layout *layout, size_t first, size_t count,
                                 double *places);

#endif
