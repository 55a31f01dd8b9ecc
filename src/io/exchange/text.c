/* What stands above the coefficients, and the choice of a reader. */
#include "io/exchange/text.h"

#include <stdlib.h>

#include "model/model.h"

hamls_status hamls_domain_of_name(hamls_context *ctx, const char *name, hamls_domain *domain) {
    hamls_options *options = NULL;
    HAMLS_TRY(hamls_options_create(ctx, &options));
    hamls_status status = hamls_options_set(ctx, options, "domain", name);
    if (status == HAMLS_OK) status = hamls_domain_init(ctx, options, domain);
    hamls_options_destroy(options);
    return status;
}

static bool may_be(const hamls_text *text, hamls_format format) {
    return text->file->format == format || text->file->format == HAMLS_FORMAT_UNKNOWN;
}

static bool is_number(const hamls_rows *rows, size_t column) {
    double number[2];
    const char *cell = hamls_rows_cell(rows, column);
    return hamls_text_number(cell, number) || hamls_mtex_number(cell, number);
}

/* A row that starts like data is data, so that a flaw in it is an error and not a title. */
static bool starts_data(const hamls_text *text) {
    const hamls_rows *rows = &text->rows;
    if (text->file->format == HAMLS_FORMAT_GFC) return false;
    if (text->file->format == HAMLS_FORMAT_MTEX) return is_number(rows, 0) || is_number(rows, 1);
    size_t numbers = 0;
    for (size_t column = 0; column < rows->count; column++) numbers += is_number(rows, column);
    if (text->header_count) return is_number(rows, text->columns[0]) || 2 * numbers > rows->count;
    double number[2];
    return (numbers >= 2 && (is_number(rows, 0) || 2 * numbers > rows->count)) ||
           hamls_mtex_number(hamls_rows_cell(rows, 0), number);
}

static hamls_status look_for_header(hamls_text *text) {
    if (text->header_count) return HAMLS_OK;
    if (may_be(text, HAMLS_FORMAT_SHTOOLS) && hamls_shtools_header(text)) {
        text->file->format = HAMLS_FORMAT_SHTOOLS;
    } else if (may_be(text, HAMLS_FORMAT_CSV)) {
        HAMLS_TRY(hamls_csv_header(text));
        if (text->header_count) text->file->format = HAMLS_FORMAT_CSV;
    }
    /* Names between tabs may stand above numbers between spaces. */
    const char separator = text->rows.line_separator;
    if (text->header_count && (separator == ',' || separator == ';'))
        text->rows.separator = separator;
    return HAMLS_OK;
}

/* Stops at the first row of coefficients, or at the end of an ICGEM header. */
static hamls_status read_preamble(hamls_text *text) {
    hamls_rows *rows = &text->rows;
    const bool may_be_gfc = may_be(text, HAMLS_FORMAT_GFC);
    for (;;) {
        HAMLS_TRY(hamls_rows_next(rows, true));
        if (rows->ended)
            return HAMLS_FAIL(rows->ctx, HAMLS_ERROR_DATA, "%s has no %s",
                              hamls_input_name(rows->input),
                              text->file->format == HAMLS_FORMAT_GFC
                                  ? "line end_of_head, which ends the header of an ICGEM file"
                                  : "rows of coefficients");
        if (rows->comment) {
            if (may_be(text, HAMLS_FORMAT_SHTOOLS)) HAMLS_TRY(hamls_shtools_comment(text));
        } else if (may_be_gfc && hamls_icgem_header(text)) {
            text->file->format = HAMLS_FORMAT_GFC;
            return HAMLS_OK;
        } else if (starts_data(text)) {
            return HAMLS_OK;
        } else {
            HAMLS_TRY(look_for_header(text));
        }
    }
}

static hamls_status read_text(hamls_text *text, hamls_model **model) {
    hamls_exchange *file = text->file;
    const bool format_given = file->format != HAMLS_FORMAT_UNKNOWN;
    HAMLS_TRY(read_preamble(text));
    double number[2];
    if (file->format == HAMLS_FORMAT_UNKNOWN)
        file->format = hamls_mtex_number(hamls_rows_cell(&text->rows, 0), number)
                           ? HAMLS_FORMAT_MTEX
                           : HAMLS_FORMAT_SHTOOLS;
    switch (file->format) {
    case HAMLS_FORMAT_GFC: return hamls_icgem_read(text, model);
    case HAMLS_FORMAT_MTEX: return hamls_mtex_read(text, model);
    case HAMLS_FORMAT_CSV: return hamls_csv_read(text, format_given, model);
    default: return hamls_shtools_read(text, model);
    }
}

hamls_status hamls_exchange_read_text(hamls_context *ctx, hamls_input *input, hamls_exchange *file,
                                      hamls_model **model) {
    *model = NULL;
    hamls_text text = {.rows = {.ctx = ctx, .input = input}, .file = file};
    const hamls_status status = read_text(&text, model);
    for (size_t i = 0; text.names && i < text.header_count; i++) free(text.names[i]);
    free(text.names);
    free(text.field_name);
    free(text.rows.cells);
    hamls_terms_release(&text.terms);
    return hamls_model_keep_if_ok(model, status);
}
