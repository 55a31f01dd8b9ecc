/* Longitude and latitude that were taken by their order, against any sign that it is the other. */
#include <string.h>

#include "domain/coords.h"
#include "io/table/reading.h"

/* The first column whose name holds one of two words, or HAMLS_UNUSED_COLUMN. */
static size_t find_hint(const hamls_reading *reading, const size_t *columns, size_t count,
                        const char *word, const char *other) {
    for (size_t i = 0; i < count; i++) {
        const char *key = reading->keys[columns[i]].word;
        if (reading->columns[columns[i]].kind == HAMLS_COLUMN_NUMERIC &&
            (strstr(key, word) || strstr(key, other)))
            return columns[i];
    }
    return HAMLS_UNUSED_COLUMN;
}

hamls_status hamls_check_position_order(hamls_reading *reading, const size_t *columns,
                                        size_t count) {
    const hamls_coords *coords = reading->space.coords;
    if (strcmp(coords->name, "lonlat") != 0 && strcmp(coords->name, "latlon") != 0) return HAMLS_OK;
    const size_t lon = reading->chosen[coords->place[0]], lat = reading->chosen[coords->place[1]];
    char first[HAMLS_LABEL_SIZE], second[HAMLS_LABEL_SIZE];
    for (size_t i = 0; i < count; i++) {
        const char axis = reading->keys[columns[i]].axis;
        if (axis && columns[i] != (axis == 'N' ? lat : lon))
            return HAMLS_FAIL(reading->ctx, HAMLS_ERROR_DATA,
                              "%s: %s looks like the %s, but no name says which is the other "
                              "coordinate; give both with --position, as %s,%s",
                              reading->name, hamls_column_label(reading, columns[i], first),
                              axis == 'N' ? "latitude" : "longitude", coords->columns[0],
                              coords->columns[1]);
    }
    const size_t north = find_hint(reading, columns, count, "lat", "north");
    const size_t east = find_hint(reading, columns, count, "lon", "east");
    const bool hinted =
        north != HAMLS_UNUSED_COLUMN && east != HAMLS_UNUSED_COLUMN && north != east;
    if (hinted && (north != lat || east != lon))
        return HAMLS_FAIL(reading->ctx, HAMLS_ERROR_DATA,
                          "%s: %s may be the longitude and %s the latitude; say which are with "
                          "--position, as %s,%s",
                          reading->name, hamls_column_label(reading, east, first),
                          hamls_column_label(reading, north, second), coords->columns[0],
                          coords->columns[1]);
    reading->assumed_lonlat = !hinted && !reading->request->position && lon < lat &&
                              !reading->keys[lon].axis && !reading->keys[lat].axis;
    return HAMLS_OK;
}
