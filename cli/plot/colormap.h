/* Colour maps whose perceived lightness changes evenly, built in the Oklab space. */
#ifndef HAMLS_CLI_PLOT_COLORMAP_H
#define HAMLS_CLI_PLOT_COLORMAP_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef enum {
    COLORMAP_SEQUENTIAL,
    COLORMAP_DIVERGING,
    COLORMAP_GRAY,
    COLORMAP_CYCLIC
} colormap_kind;

enum { COLORMAP_SIZE = 255 }; /* odd, so that a diverging map has a neutral middle */

/* Colours are 0xAARRGGBB in sRGB. */
#define COLOR_WHITE 0xFFFFFFFFU
#define COLOR_INK 0xFF1A1A1AU
#define COLOR_NO_DATA 0xFFDCDCDCU
#define COLOR_GRID 0x48101010U
#define COLOR_FAINT_GRID 0x28606060U

void colormap_fill(colormap_kind kind, bool reverse, uint32_t colors[COLORMAP_SIZE]);

/* For one of several curves. */
uint32_t colormap_series(size_t index);

#endif
