#include "harmonic/scattered/placement.h"

#include "base/memory.h"

/* Tiles are 16 cells wide, and longer along the last axis where the cache has room. */
static int tile_bits(const hamls_layout *layout, int axis) {
    _Static_assert(HAMLS_WINDOW_MAX_WIDTH <= 16, "windows reach no further than the next tile");
    if (axis < layout->dimension - 1 || layout->dimension > 2) return 4;
    return layout->dimension == 2 ? 6 : 9;
}

static void sort_by_tile(const hamls_layout *layout, size_t count, const double *places,
                         uint32_t *point_tiles, hamls_placement *placement) {
    const size_t d = (size_t)layout->dimension;
    int bits[HAMLS_MAX_DIMENSION] = {0};
    for (size_t axis = 0; axis < d; axis++) bits[axis] = tile_bits(layout, (int)axis);
    /* Counted two entries on, so that placing the points leaves each tile's beginning behind. */
    uint32_t *next = placement->tile_begin + 1;
    for (size_t i = 0; i < count; i++) {
        size_t tile = 0;
        for (size_t axis = 0; axis < d; axis++)
            tile = tile * placement->tiles[axis] + ((uint32_t)places[i * d + axis] >> bits[axis]);
        point_tiles[i] = (uint32_t)tile;
        next[tile + 1]++;
    }
    for (size_t tile = 1; tile < placement->tile_count; tile++) next[tile] += next[tile - 1];
    for (size_t i = 0; i < count; i++) {
        const size_t slot = next[point_tiles[i]]++;
        placement->rows[slot] = (uint32_t)i;
        for (size_t axis = 0; axis < d; axis++)
            placement->places[slot * d + axis] = places[i * d + axis];
    }
}

hamls_status hamls_placement_build(hamls_context *ctx, const hamls_layout *layout, size_t count,
                                   const double *points, hamls_placement *placement) {
    *placement = (hamls_placement){.tile_count = 1};
    for (int axis = 0; axis < layout->dimension; axis++) {
        const size_t last_corner = layout->extent[axis] - (size_t)layout->width;
        placement->tiles[axis] = (last_corner >> tile_bits(layout, axis)) + 1;
        placement->tile_count *= placement->tiles[axis];
    }
    const size_t place_size = (size_t)layout->dimension * sizeof(double);
    placement->places = hamls_alloc(ctx, count, place_size);
    placement->rows = hamls_alloc(ctx, count, sizeof(uint32_t));
    placement->tile_begin = hamls_alloc_zero(ctx, placement->tile_count + 2, sizeof(uint32_t));
    double *places = hamls_alloc(ctx, count, place_size);
    uint32_t *point_tiles = hamls_alloc(ctx, count, sizeof(uint32_t));
    const bool allocated =
        placement->places && placement->rows && placement->tile_begin && places && point_tiles;
    if (allocated) {
        HAMLS_KERNEL_SELECT(ctx->isa, spread)->locate(layout, count, points, places);
        sort_by_tile(layout, count, places, point_tiles, placement);
    }
    free(places);
    free(point_tiles);
    return allocated ? HAMLS_OK : HAMLS_ERROR_MEMORY;
}

void hamls_placement_release(hamls_placement *placement) {
    free(placement->places);
    free(placement->rows);
    free(placement->tile_begin);
}
