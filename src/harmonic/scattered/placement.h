/* Points located on the fine grid, and sorted by tile so that they share cached cells. */
#ifndef HAMLS_HARMONIC_SCATTERED_PLACEMENT_H
#define HAMLS_HARMONIC_SCATTERED_PLACEMENT_H

#include "harmonic/scattered/source.h"
#include "harmonic/scattered/spread.h"

/* A tile is at least as wide as a window along every axis. Tiles are numbered row-major. */
typedef struct {
    size_t tiles[HAMLS_MAX_DIMENSION], tile_count;
    double *places;       /* in the source's order */
    uint32_t *rows;       /* sorted, and counted from the first one placed */
    uint32_t *tile_begin; /* tile_count + 1 */
} hamls_placement;

/* With room for fewer than 2^32 points. Release it after failure too. */
hamls_status hamls_placement_init(hamls_context *ctx, const hamls_layout *layout, size_t room,
                                  hamls_placement *placement);
void hamls_placement_release(hamls_placement *placement);

/* Replaces the points by `count` of the source's, from `first`. */
hamls_status hamls_placement_fill(hamls_context *ctx, const hamls_layout *layout,
                                  const hamls_source *source, size_t first, size_t count,
                                  hamls_placement *placement);

#endif
