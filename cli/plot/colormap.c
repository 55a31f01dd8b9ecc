#include "plot/colormap.h"

#include <math.h>

#include "base/limits.h"

typedef struct {
    double lightness, chroma, hue; /* the hue is in degrees */
} oklch;

/* Oklab's definition, by Björn Ottosson (2020). False if sRGB lacks the colour. */
static bool linear_rgb(oklch color, double rgb[3]) {
    const double a = color.chroma * cos(color.hue / HAMLS_DEGREES_PER_RADIAN);
    const double b = color.chroma * sin(color.hue / HAMLS_DEGREES_PER_RADIAN);
    const double l = pow(color.lightness + 0.3963377774 * a + 0.2158037573 * b, 3);
    const double m = pow(color.lightness - 0.1055613458 * a - 0.0638541728 * b, 3);
    const double s = pow(color.lightness - 0.0894841775 * a - 1.2914855480 * b, 3);
    rgb[0] = 4.0767416621 * l - 3.3077115913 * m + 0.2309699292 * s;
    rgb[1] = -1.2684380046 * l + 2.6097574011 * m - 0.3413193965 * s;
    rgb[2] = -0.0041960863 * l - 0.7034186147 * m + 1.7076147010 * s;
    return fmin(rgb[0], fmin(rgb[1], rgb[2])) >= 0 && fmax(rgb[0], fmax(rgb[1], rgb[2])) <= 1;
}

/* A colour outside sRGB gives up chroma, never lightness. */
static uint32_t encode(oklch color) {
    double rgb[3];
    while (!linear_rgb(color, rgb) && color.chroma > 0) color.chroma -= 0.0005;
    uint32_t packed = 0xFF;
    for (int i = 0; i < 3; i++) {
        const double x = fmin(fmax(rgb[i], 0), 1);
        const double level = x <= 0.0031308 ? 12.92 * x : 1.055 * pow(x, 1 / 2.4) - 0.055;
        packed = packed << 8 | (uint32_t)lround(255 * level);
    }
    return packed;
}

/* Indigo, blue, teal, green, pale yellow. */
static oklch sequential(double t) {
    const double from_teal = sin(3 * (t - 0.4)); /* where sRGB has the least chroma to give */
    const double chroma = 0.088 + (0.026 + 0.034 * t) * from_teal * from_teal;
    return (oklch){0.26 + 0.68 * t, chroma, 305 - 203 * t};
}

/* Blue, near white, red, with the lightness rounded at the middle so that no false edge shows. */
static oklch diverging(double t) {
    const double away = fabs(2 * t - 1);
    const double rounded = (hypot(away, 0.06) - 0.06) / (hypot(1, 0.06) - 0.06);
    const double chroma = (t < 0.5 ? 0.135 : 0.16) * sin(2.2 * away);
    return (oklch){0.975 - 0.635 * rounded, chroma, t < 0.5 ? 220 + 45 * away : 62 - 44 * away};
}

static oklch gray(double t) { return (oklch){0.15 + 0.83 * t, 0, 0}; }

static oklch cyclic(double t) {
    return (oklch){0.66 - 0.2 * cos(2 * HAMLS_PI * t), 0.104, 290 - 360 * t};
}

void colormap_fill(colormap_kind kind, bool reverse, uint32_t colors[COLORMAP_SIZE]) {
    static oklch (*const curves[])(double) = {sequential, diverging, gray, cyclic};
    for (int i = 0; i < COLORMAP_SIZE; i++)
        colors[reverse ? COLORMAP_SIZE - 1 - i : i] =
            encode(curves[kind](i / (COLORMAP_SIZE - 1.0)));
}

/* Steps of the golden angle keep the first hues far apart; lightness tells the later ones. */
uint32_t colormap_series(size_t index) {
    static const double lightness[] = {0.50, 0.64, 0.72};
    return encode((oklch){lightness[index % 3], 0.15, 255 + 137.5 * (double)index});
}
