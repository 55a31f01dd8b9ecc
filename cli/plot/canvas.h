/* A page to draw on, saved as PNG, SVG or PDF. Lengths are in points, from the top left. */
#ifndef HAMLS_CLI_PLOT_CANVAS_H
#define HAMLS_CLI_PLOT_CANVAS_H

#include <cairo.h>
#include <stdint.h>
#include <stdio.h>

#include "base/context.h"

#define FONT_SIZE 8.0
#define TITLE_SIZE 10.0
#define LINE_WIDTH 0.6
#define GRID_WIDTH 0.4
#define TICK_LENGTH 3.0
#define PAGE_MARGIN 6.0

typedef enum { FORMAT_PNG, FORMAT_SVG, FORMAT_PDF } picture_format;

typedef struct {
    double x, y, width, height;
} rectangle;

typedef struct {
    picture_format format;
    double width, height;
    double density; /* pixels per point */
    const char *font;
} page;

typedef struct {
    FILE *stream;
    char *bytes;
    size_t size;
} buffer;

/* Must stay where it is while open. */
typedef struct {
    page page;
    cairo_t *cr;
    buffer drawing, texts;
} canvas;

typedef enum { ALIGN_LEFT, ALIGN_CENTER, ALIGN_RIGHT } alignment;

typedef struct {
    alignment align;
    double size;    /* 0 means FONT_SIZE */
    double longest; /* if not 0, longer text shrinks to this length */
    bool upward;
} text_style;

/* Even after a failure, canvas_close must follow. */
hamls_status canvas_open(hamls_context *ctx, const page *sheet, canvas *c);

/* Saves to `path` if `status` is HAMLS_OK, and returns the outcome. */
hamls_status canvas_close(hamls_context *ctx, canvas *c, const char *path, hamls_status status);

void canvas_color(const canvas *c, uint32_t color);
void canvas_stroke(const canvas *c, uint32_t color, double width);

/* Any bytes are safe as text. `y` is the middle of a capital letter. */
void canvas_text(const canvas *c, double x, double y, text_style style, const char *text);
double text_width(const page *sheet, double size, const char *text);

/* Stretches premultiplied pixels over `area`. */
void canvas_image(const canvas *c, rectangle area, uint32_t *pixels, size_t columns, size_t rows);

/* The nearest length that is a whole number of pixels. */
double page_snap(const page *sheet, double length);

#endif
