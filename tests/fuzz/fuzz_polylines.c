#include <math.h>
#include <stdint.h>
#include <stdlib.h>

#include "plot/polylines.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

static void check(const polylines *lines) {
    if (lines->count == 0 || lines->vertices[0].joined) abort();
    for (const vertex *v = lines->vertices; v < lines->vertices + lines->count; v++)
        if (!(fabs(v->lat) <= 90 && fabs(v->lon) <= 720)) abort();
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    hamls_context *ctx = hamls_context_create();
    hamls_input *input = NULL;
    polylines lines = {0};
    if (!ctx) return 0;
    if (hamls_input_open_memory(ctx, "input", bytes, size, &input) == HAMLS_OK &&
        polylines_read(ctx, input, &lines) == HAMLS_OK)
        check(&lines);
    else if (!*hamls_context_message(ctx))
        abort();
    free(lines.vertices);
    hamls_input_close(input);
    hamls_context_destroy(ctx);
    return 0;
}
