/* The lines of a text table: comments, quotes and cells. */
#ifndef HAMLS_IO_TABLE_LINE_H
#define HAMLS_IO_TABLE_LINE_H

#include "io/table/input.h"

/* What follows the comment's marker; NULL if the line is no comment. */
const char *hamls_comment_text(const char *line);

/* Nothing but blanks, separators or a ruler. */
bool hamls_line_is_empty(const char *line);

/* If `*line` ends inside quotes, appends the lines up to their end and points it to `*joined`,
 * which starts as NULL and is the caller's to free. */
hamls_status hamls_line_complete(hamls_context *ctx, hamls_input *input, char **line,
                                 char **joined);

/* Start with {0}, and reuse it for every line. */
typedef struct {
    char **cells, *text;
    size_t count, capacity, text_capacity;
} hamls_cells;

/* Cells without padding and quotes. The delimiter ' ' is any run of blanks. It stops counting one
 * past HAMLS_MAX_TABLE_COLUMNS. */
hamls_status hamls_cells_split(hamls_context *ctx, hamls_cells *cells, const char *line,
                               char delimiter);
void hamls_cells_release(hamls_cells *cells);

/* The count without empty cells at the end. */
size_t hamls_cells_filled(const hamls_cells *cells);

#endif
