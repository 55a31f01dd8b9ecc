#include "harmonic/scattered/source.h"

#include <math.h>
#include <string.h>

#include "domain/coords.h"
#include "harmonic/scattered/spread.h"

static bool has_coords(const hamls_space *space, const char *name) {
    return strcmp(space->coords->name, name) == 0;
}

bool hamls_source_is_angular(const hamls_space *space) {
    return has_coords(space, "lonlat") || has_coords(space, "latlon") || has_coords(space, "polar");
}

static hamls_status locate_angles(hamls_context *ctx, const hamls_source *source,
                                  const hamls_layout *layout, size_t first, size_t count,
                                  double *places) {
    const hamls_space *space = source->space;
    const int *column = space->coords->place;
    const double turn = hamls_coords_turn(space), scale = (double)layout->fine / turn;
    const bool polar = has_coords(space, "polar");
    const double pole = polar ? 0 : turn / 4, southward = polar ? 1 : -1;
    const double origins[2] = {hamls_layout_origin(layout, 0), hamls_layout_origin(layout, 1)};
    const double wraps[2] = {0, turn};
    for (size_t i = 0; i < count; i++) {
        const double *position = source->rows + 2 * (first + i);
        double colatitude = pole + southward * position[column[1]], longitude = position[column[0]];
        if (!(colatitude >= 0 && colatitude <= turn / 2 && fabs(longitude) < turn)) {
            const hamls_status status = hamls_space_check(ctx, space, position);
            if (status != HAMLS_OK) {
                hamls_prefix_message(ctx, "row %zu: ", first + i + 1);
                return status;
            }
            colatitude = fmin(fmax(colatitude, 0), turn / 2);
            longitude = fmod(longitude, turn);
        }
        places[2 * i] = origins[0] + scale * colatitude;
        places[2 * i + 1] = origins[1] + scale * (longitude + wraps[longitude < 0]);
    }
    return HAMLS_OK;
}

hamls_status hamls_source_locate(hamls_context *ctx, const hamls_source *source,
                                 const hamls_layout *layout, size_t first, size_t count,
                                 double *places) {
    if (source->space) return locate_angles(ctx, source, layout, first, count, places);
    HAMLS_KERNEL_SELECT(ctx->isa, spread)
        ->locate(layout, count, source->rows + first * (size_t)layout->ambient, places);
    return HAMLS_OK;
}
