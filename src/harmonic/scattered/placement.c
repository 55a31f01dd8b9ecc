#include "harmonic/scattered/placement.h"

#include <string.h>

#include "base/memory.h"

enum { CHUNK = 256 };

/* Tiles are 16 cells wide, and longer along the last axis where the cache has room. */
static int tile_bits(const hamls_layout *layout, int axis) {
    _Static_assert(HAMLS_WINDOW_MAX_WIDTH <= 16, "windows reach no further than the next tile");
    if (axis < layout->dimension - 1 || layout->dimension > 2) return 4;
    return layout->dimension == 2 ? 6 : 9;
}

hamls_status hamls_placement_init(hamls_context *ctx, const hamls_layout *layout, size_t room,
                                  hamls_placement *placement) {
    *placement = (hamls_placement){.tile_count = 1};
    for (int axis = 0; axis < layout->dimension; axis++) {
        const size_t last_corner = layout->extent[axis] - (size_t)layout->width;
        placement->tiles[axis] = (last_corner >> tile_bits(layout, axis)) + 1;
        placement->tile_count *= placement->tiles[axis];
    }
    placement->places = hamls_alloc(ctx, room, (size_t)layout->dimension * sizeof(double));
    placement->rows = hamls_alloc(ctx, room, sizeof(uint32_t));
    placement->tile_begin = hamls_alloc(ctx, placement->tile_count + 2, sizeof(uint32_t));
    const bool allocated = placement->places && placement->rows && placement->tile_begin;
    return allocated ? HAMLS_OK : HAMLS_ERROR_MEMORY;
}

void hamls_placement_release(hamls_placement *placement) {
    free(placement->places);
    free(placement->rows);
    free(placement->tile_begin);
}

static void find_tiles(const hamls_layout *layout, const hamls_placement *placement, size_t count,
                       const double *places, size_t *tiles) {
    memset(tiles, 0, count * sizeof *tiles);
    for (int axis = 0; axis < layout->dimension; axis++) {
        const size_t across = placement->tiles[axis], d = (size_t)layout->dimension;
        const int bits = tile_bits(layout, axis);
        for (size_t i = 0; i < count; i++)
            tiles[i] = tiles[i] * across + (size_t)((int64_t)places[i * d + axis] >> bits);
    }
}

hamls_status hamls_placement_fill(hamls_context *ctx, const hamls_layout *layout,
                                  const hamls_source *source, size_t first, size_t count,
                                  hamls_placement *placement) {
    const size_t d = (size_t)layout->dimension;
    size_t tiles[CHUNK];
    memset(placement->tile_begin, 0, (placement->tile_count + 2) * sizeof(uint32_t));
    /* Counted two entries on, so that placing the points leaves each tile's beginning behind. */
    uint32_t *next = placement->tile_begin + 1;
    for (size_t begin = 0; begin < count; begin += CHUNK) {
        const size_t length = count - begin < CHUNK ? count - begin : CHUNK;
        double *places = placement->places + begin * d;
        HAMLS_TRY(hamls_source_locate(ctx, source, layout, first + begin, length, places));
        find_tiles(layout, placement, length, places, tiles);
        for (size_t i = 0; i < length; i++) next[tiles[i] + 1]++;
    }
    for (size_t tile = 1; tile < placement->tile_count; tile++) next[tile] += next[tile - 1];
    for (size_t begin = 0; begin < count; begin += CHUNK) {
        const size_t length = count - begin < CHUNK ? count - begin : CHUNK;
        find_tiles(layout, placement, length, placement->places + begin * d, tiles);
        for (size_t i = 0; i < length; i++)
            placement->rows[next[tiles[i]]++] = (uint32_t)(begin + i);
    }
    return HAMLS_OK;
}
