/* The readers of the text formats. The lines above the coefficients are offered to all of them,
 * which settles the format; then one reads the rest, from the current row on. */
#ifndef HAMLS_IO_EXCHANGE_TEXT_H
#define HAMLS_IO_EXCHANGE_TEXT_H

#include "io/exchange/rows.h"
#include "io/exchange/terms.h"

enum { HAMLS_ICGEM_KEYWORDS = 7, HAMLS_ICGEM_WORD_SIZE = 128 };

typedef struct {
    hamls_rows rows;
    hamls_exchange *file;
    hamls_terms terms;
    size_t columns[HAMLS_MAX_DIMENSION]; /* from a header: the indices, then for SHTOOLS C and S */
    size_t header_count;                 /* its cells; 0 without one */
    char **names;                        /* for CSV, those cells */
    char *field_name;                    /* for SHTOOLS, from a comment */
    char keywords[HAMLS_ICGEM_KEYWORDS][HAMLS_ICGEM_WORD_SIZE];
} hamls_text;

hamls_status hamls_domain_of_name(hamls_context *ctx, const char *name, hamls_domain *domain);

/* Whether the current row names columns of degree, order, cosine and sine. It then sets them. */
bool hamls_shtools_header(hamls_text *text);
hamls_status hamls_shtools_comment(hamls_text *text);
hamls_status hamls_shtools_read(hamls_text *text, hamls_model **model);

/* Adds the current row to paired terms; `columns` are those of l, m, C and S. `*width` starts as 0
 * and keeps the rows equally long. */
hamls_status hamls_shtools_row(hamls_text *text, const size_t *columns, size_t *width);
hamls_status hamls_shtools_model(hamls_text *text, const char *convention, hamls_model **model);

/* Notes the current row's keyword. True if it ends the header. */
bool hamls_icgem_header(hamls_text *text);
hamls_status hamls_icgem_read(hamls_text *text, hamls_model **model);

/* Sets `header_count` if the current row names some domain's indices and at least one field. */
hamls_status hamls_csv_header(hamls_text *text);
hamls_status hamls_csv_read(hamls_text *text, bool format_given, hamls_model **model);

/* Whether `text` is a complex number as MATLAB writes it: 1.5-2i. */
bool hamls_mtex_number(const char *text, double *number);
hamls_status hamls_mtex_read(hamls_text *text, hamls_model **model);

#endif
