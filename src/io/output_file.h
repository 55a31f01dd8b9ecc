/* Files that appear under their name only when complete. */
#ifndef HAMLS_IO_OUTPUT_FILE_H
#define HAMLS_IO_OUTPUT_FILE_H

#include <stdio.h>

#include "base/context.h"

/* "-" is standard output. A device or pipe is written in place. */
typedef struct {
    FILE *stream;
    char *path;
    char *temporary; /* NULL when writing in place */
} hamls_output_file;

hamls_status hamls_output_open(hamls_context *ctx, const char *path, hamls_output_file *file);

/* With HAMLS_OK: checks the stream, flushes it and renames. Otherwise: removes the temporary file
 * and returns `status`. Either way the file is closed. */
hamls_status hamls_output_close(hamls_context *ctx, hamls_output_file *file, hamls_status status);

#endif
