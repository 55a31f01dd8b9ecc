/* HEALPix's FITS tables of alm, one per field. CFITSIO sees only memory, as it would read a path as
 * a URL or a filter. */
#include <fitsio.h>
#include <math.h>
#include <string.h>
#include <strings.h>

#include "base/memory.h"
#include "formats.h"
#include "io/exchange/terms.h"
#include "model/model.h"

enum { INDEX = 1, REAL, IMAGINARY, COLUMNS = IMAGINARY, CHUNK = 1024, FITS_BLOCK = 2880 };

typedef struct {
    hamls_context *ctx;
    const char *name;
    const hamls_exchange *file;
    fitsfile *fits;
    size_t size;
    size_t fields, length;
    double *alm; /* fields x length */
    char (*names)[FLEN_VALUE];
} reader;

static hamls_status check_reading(const reader *in, int error) {
    if (!error) return HAMLS_OK;
    char text[FLEN_STATUS];
    fits_get_errstatus(error, text);
    return HAMLS_FAIL(in->ctx, HAMLS_ERROR_DATA, "%s is not FITS, or is truncated or damaged: %s",
                      in->name, text);
}

/* Whether the current table has the columns of alm, with one number in each cell. */
static bool holds_alm(fitsfile *fits) {
    char first[FLEN_VALUE] = "";
    int error = 0;
    fits_read_key(fits, TSTRING, "TTYPE1", first, NULL, &error);
    for (int column = INDEX; column <= COLUMNS && !error; column++) {
        int type = 0;
        long repeat = 0, width = 0;
        fits_get_coltype(fits, column, &type, &repeat, &width, &error);
        if (repeat != 1 || type < 0 || type == TSTRING || type >= TCOMPLEX) return false;
    }
    return !error && strncasecmp(first, "index", strlen("index")) == 0;
}

static hamls_status add_row(hamls_terms *terms, size_t row, double index, const double *pair) {
    const double l = floor(sqrt(index - 1));
    if (!(index >= 1 && index == floor(index) && l <= HAMLS_MAX_BANDWIDTH))
        return HAMLS_FAIL(terms->ctx, HAMLS_ERROR_DATA,
                          "%s, row %zu: the index %g is not l*l + l + m + 1", terms->file_name, row,
                          index);
    if (!isfinite(pair[0]) || !isfinite(pair[1]))
        return HAMLS_FAIL(terms->ctx, HAMLS_ERROR_DATA,
                          "%s, row %zu: the coefficient is not finite", terms->file_name, row);
    return hamls_terms_add(terms, row, (int[]){(int)l, (int)(index - 1 - l * l - l)}, pair);
}

static hamls_status read_terms(const reader *in, hamls_terms *terms) {
    int error = 0;
    LONGLONG rows = 0, header = 0, start = 0, end = 0;
    fits_get_num_rowsll(in->fits, &rows, &error);
    fits_get_hduaddrll(in->fits, &header, &start, &end, &error);
    const bool present = start <= end && (size_t)end <= in->size && rows <= end - start;
    HAMLS_TRY(check_reading(in, present ? error : END_OF_FILE));
    for (LONGLONG first = 0; first < rows; first += CHUNK) {
        const LONGLONG count = rows - first < CHUNK ? rows - first : CHUNK;
        double cells[COLUMNS][CHUNK];
        for (int column = INDEX; column <= COLUMNS; column++)
            fits_read_col(in->fits, TDOUBLE, column, first + 1, 1, count, NULL, cells[column - 1],
                          NULL, &error);
        HAMLS_TRY(check_reading(in, error));
        for (LONGLONG i = 0; i < count; i++)
            HAMLS_TRY(add_row(terms, (size_t)(first + i + 1), cells[0][i],
                              (double[]){cells[1][i], cells[2][i]}));
    }
    return HAMLS_OK;
}

/* `parts` is the real and then the imaginary parts, by degree and order. */
static hamls_status add_field(reader *in, size_t degrees, const double *parts) {
    const size_t length = degrees * (degrees + 1);
    if (in->fields > 0 && length != in->length)
        return HAMLS_FAIL(in->ctx, HAMLS_ERROR_DATA,
                          "the tables of %s differ in their highest degree", in->name);
    in->length = length;
    double *alm = hamls_realloc(in->ctx, in->alm, in->fields + 1, length * sizeof *alm);
    if (alm) in->alm = alm;
    char(*names)[FLEN_VALUE] = hamls_realloc(in->ctx, in->names, in->fields + 1, sizeof *names);
    if (names) in->names = names;
    if (!alm || !names) return HAMLS_ERROR_MEMORY;
    alm += in->fields * length;
    for (size_t m = 0; m < degrees; m++)
        for (size_t l = m; l < degrees; l++) {
            *alm++ = parts[l * degrees + m];
            *alm++ = parts[(degrees + l) * degrees + m];
        }
    int absent = 0;
    fits_read_key(in->fits, TSTRING, "EXTNAME", names[in->fields], NULL, &absent);
    if (absent) names[in->fields][0] = '\0';
    in->fields++;
    return HAMLS_OK;
}

static hamls_status read_table(reader *in) {
    if (!holds_alm(in->fits))
        return HAMLS_FAIL(in->ctx, HAMLS_ERROR_DATA,
                          "%s has a table without the columns index, real and imag; if it is a "
                          "map, healpy's map2alm gives its coefficients",
                          in->name);
    hamls_terms terms;
    double *parts = NULL;
    hamls_status status = hamls_terms_start_paired(in->ctx, in->name, in->file, &terms);
    if (status == HAMLS_OK) status = read_terms(in, &terms);
    /* The tables are equally large, so this bounds what they leave out together. */
    const size_t most_absent = in->file->most_absent / (in->fields + 1);
    if (status == HAMLS_OK) status = hamls_terms_arrange(&terms, most_absent, &parts);
    if (status == HAMLS_OK) status = add_field(in, (size_t)terms.bandwidth + 1, parts);
    free(parts);
    hamls_terms_release(&terms);
    return status;
}

static hamls_status read_tables(reader *in, hamls_model **model) {
    for (;;) {
        int error = 0, kind = 0;
        LONGLONG header = 0, start = 0, end = 0;
        fits_get_hduaddrll(in->fits, &header, &start, &end, &error);
        if (!error && (size_t)end == in->size) break;
        HAMLS_TRY(check_reading(in, fits_movrel_hdu(in->fits, 1, &kind, &error)));
        if (kind != IMAGE_HDU) HAMLS_TRY(read_table(in));
    }
    if (in->fields == 0)
        return HAMLS_FAIL(in->ctx, HAMLS_ERROR_DATA, "%s has no table of coefficients", in->name);
    HAMLS_TRY(hamls_model_import(in->ctx, in->file->options, "healpix", in->fields, in->length,
                                 in->alm, model));
    for (size_t field = 0; field < in->fields; field++)
        if (*in->names[field])
            HAMLS_TRY(hamls_model_set_field_name(in->ctx, *model, field, in->names[field]));
    return HAMLS_OK;
}

hamls_status cli_read_healpix(hamls_context *ctx, hamls_input *input, const hamls_exchange *file,
                              hamls_model **model) {
    reader in = {.ctx = ctx, .name = hamls_input_name(input), .file = file};
    void *bytes = NULL;
    *model = NULL;
    HAMLS_TRY(hamls_input_read_all(ctx, input, &bytes, &in.size));
    /* CFITSIO reads whole blocks, even past the end of the memory. */
    int error = in.size == 0 || in.size % FITS_BLOCK != 0 ? END_OF_FILE : 0;
    fits_open_memfile(&in.fits, "alm", READONLY, &bytes, &in.size, 0, NULL, &error);
    hamls_status status = check_reading(&in, error);
    if (status == HAMLS_OK) status = read_tables(&in, model);
    if (in.fits) fits_close_file(in.fits, &error);
    free(in.names);
    free(in.alm);
    free(bytes);
    return hamls_model_keep_if_ok(model, status);
}

/* A header holds only printable ASCII, and its cards are short. */
static bool suits_header(const char *name) {
    size_t length = 0;
    for (; *name; name++) {
        if (*name < ' ' || *name > '~') return false;
        length += *name == '\'' ? 2 : 1;
    }
    return length > 0 && length < FLEN_VALUE - 2;
}

static void write_table(fitsfile *fits, const hamls_model *model, size_t field, const double *alm,
                        int *error) {
    const LONGLONG degrees = (LONGLONG)model->bandwidth + 1;
    char *titles[] = {"index", "real", "imag"}, *units[] = {"l*l+l+m+1", "unknown", "unknown"};
    char *forms[] = {degrees * degrees <= INT_MAX ? "1J" : "1K", "1D", "1D"};
    const char *name = model->field_names[field];
    fits_create_tbl(fits, BINARY_TBL, degrees * (degrees + 1) / 2, COLUMNS, titles, forms, units,
                    suits_header(name) ? name : NULL, error);
    fits_write_key_lng(fits, "MAX-LPOL", model->bandwidth, "highest degree", error);
    fits_write_key_lng(fits, "MAX-MPOL", model->bandwidth, "highest order", error);
    LONGLONG row = 1;
    for (LONGLONG m = 0; m < degrees; m++)
        for (LONGLONG l = m; l < degrees && !*error;) {
            double cells[COLUMNS][CHUNK];
            LONGLONG count = 0;
            for (; count < CHUNK && l < degrees; count++, l++) {
                cells[0][count] = (double)(l * l + l + m + 1);
                cells[1][count] = *alm++;
                cells[2][count] = *alm++;
            }
            for (int column = INDEX; column <= COLUMNS; column++)
                fits_write_col(fits, TDOUBLE, column, row, 1, count, cells[column - 1], error);
            row += count;
        }
}

hamls_status cli_write_healpix(hamls_context *ctx, const hamls_model *model, FILE *stream) {
    size_t length = 0, capacity = 0;
    double *alm = NULL;
    HAMLS_TRY(cli_export(ctx, model, "healpix", &length, &alm));
    fitsfile *fits = NULL;
    void *bytes = NULL;
    int error = 0;
    LONGLONG header = 0, start = 0, end = 0;
    if (fits_create_memfile(&fits, &bytes, &capacity, length * sizeof *alm, realloc, &error) == 0) {
        for (size_t field = 0; field < model->fields; field++)
            write_table(fits, model, field, alm + field * length, &error);
        fits_flush_file(fits, &error);
        if (!error) fits_get_hduaddrll(fits, &header, &start, &end, &error);
        fits_close_file(fits, &error);
    }
    if (!error) fwrite(bytes, 1, (size_t)end, stream);
    free(bytes);
    free(alm);
    if (!error) return HAMLS_OK;
    char text[FLEN_STATUS];
    fits_get_errstatus(error, text);
    return HAMLS_FAIL(ctx, HAMLS_ERROR_IO, "can't make the FITS file: %s", text);
}
