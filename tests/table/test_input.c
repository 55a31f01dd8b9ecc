/* Encodings, gzip, limits, and tables too long for the preview. */
#include <iconv.h>
#include <stdio.h>
#include <string.h>
#include <zlib.h>

#include "base/random.h"
#include "reader.h"

typedef struct {
    char *bytes;
    size_t size;
} blob;

/* `start`, then `count` times `middle`, then `end`. */
static blob repeated(const char *start, const char *middle, size_t count, const char *end) {
    blob text = {.size = strlen(start) + count * strlen(middle) + strlen(end)};
    char *at = text.bytes = (char *)new_doubles(text.size / sizeof(double) + 1);
    at = stpcpy(at, start);
    for (size_t i = 0; i < count; i++) at = stpcpy(at, middle);
    stpcpy(at, end);
    return text;
}

static blob encoded(blob text, const char *encoding) {
    blob result = {(char *)new_doubles(text.size), 0};
    char *out = result.bytes;
    size_t room = text.size * sizeof(double);
    iconv_t converter = iconv_open(encoding, "UTF-8");
    assert_int_equal(iconv(converter, &text.bytes, &text.size, &out, &room), 0);
    iconv_close(converter);
    result.size = (size_t)(out - result.bytes);
    return result;
}

/* `members` copies in a row. */
static blob zipped(blob text, size_t members) {
    z_stream zip = {0};
    assert_int_equal(deflateInit2(&zip, 6, Z_DEFLATED, MAX_WBITS + 16, 8, Z_DEFAULT_STRATEGY),
                     Z_OK);
    blob result = {(char *)new_doubles(text.size + 100), 0};
    zip.next_in = (Bytef *)text.bytes;
    zip.avail_in = (uInt)text.size;
    zip.next_out = (Bytef *)result.bytes;
    zip.avail_out = (uInt)text.size + 100;
    assert_int_equal(deflate(&zip, Z_FINISH), Z_STREAM_END);
    for (result.size = zip.total_out; --members > 0; result.size += zip.total_out)
        memcpy(result.bytes + result.size, result.bytes, zip.total_out);
    deflateEnd(&zip);
    return result;
}

/* Frees the blob. */
static void check_blob(hamls_context *ctx, blob file, table_case expected) {
    int failures = 0;
    check_outcome(ctx, &expected, file.bytes, file.size, &failures);
    free(file.bytes);
    assert_int_equal(failures, 0);
}

static void reads_every_encoding(void **state) {
    static const char *const encodings[] = {"UTF-8",    "UTF-16LE",   "UTF-16BE", "UTF-32LE",
                                            "UTF-32BE", "ISO-8859-1", "CP1252"};
    for (size_t i = 0; i < COUNT_OF(encodings); i++)
        for (int marked = 0; marked <= (encodings[i][0] == 'U'); marked++) {
            /* The comments carry characters across the ends of several buffers. */
            const char *comment = encodings[i][0] == 'U' ? "# 🌍 é€\r\n" : "# é\r\n";
            const blob text = repeated(marked ? "\uFEFF" : "", comment, 9000,
                                       "lon\tlat\tTempérature\r\n12.5°W\t33°S\t4\r\n");
            const table_case expected = {
                .title = encodings[i], .rows = "-12.5 -33 4", .names = "lon,lat|Température"};
            const blob file = encoded(text, encodings[i]);
            if (marked) check_blob(*state, zipped(file, 1), expected);
            check_blob(*state, file, expected);
            free(text.bytes);
        }
}

static void reads_gzip_or_says_what_is_wrong(void **state) {
    const blob text = repeated("lon,lat,t\n", "10,20,3\n", 1, "");
    check_blob(*state, zipped(text, 2),
               (table_case){.title = "members", .rows = "10 20 3; 10 20 3"});
    blob file = zipped(text, 1);
    file.size -= 5;
    check_blob(*state, file, (table_case){.title = "cut", .said = "cut short"});
    file = zipped(text, 1);
    file.bytes[file.size - 6] ^= 1;
    check_blob(*state, file, (table_case){.title = "checksum", .said = "damaged"});
    free(text.bytes);
}

static void refuses_what_exceeds_a_limit(void **state) {
    check_blob(*state, repeated("1 2 3\n", "1234567890123456", (HAMLS_MAX_LINE >> 4) + 9000, ""),
               (table_case){.title = "line", .said = "f:2: the line is longer than the limit"});
    check_blob(*state, repeated("", "1,", HAMLS_MAX_TABLE_COLUMNS, "1\n"),
               (table_case){.title = "columns", .said = "limit of 100000 columns"});
    const blob text = repeated("#", "                ", 1 << 16, "\n");
    check_blob(*state, zipped(text, 200),
               (table_case){.title = "bomb", .said = "the limit for gzip"});
    free(text.bytes);
    blob zeros = repeated("1 2 3\n", "0", 100, "\n");
    memset(zeros.bytes + 6, 0, 100);
    check_blob(*state, zeros, (table_case){.title = "zeros", .said = "f:2: found a zero byte"});
}

static void finds_a_table_below_a_long_preamble(void **state) {
    check_blob(
        *state,
        repeated("", "Measured from 1990 to 2020 by a station\n", 2, "lon\tlat\tt\n10\t20\t3\n"),
        (table_case){.title = "short table", .rows = "10 20 3", .names = "lon,lat|t"});
    check_blob(*state, repeated("", "Event: cruise 12\n", 700, "lon\tlat\tt\n10\t20\t3\n"),
               (table_case){.title = "long preamble", .rows = "10 20 3", .names = "lon,lat|t"});
}

/* The last row's fields, after 1000 rows that show nothing of them. */
static void read_late_row(hamls_context *ctx, const char *row, const char *names, double value) {
    const blob text = repeated("lon;lat;t;u\n", "10;20;3;\n", 1000, row);
    outcome result;
    read_bytes(ctx, text.bytes, text.size, NULL, &result);
    assert_ok(ctx, result.status);
    assert_string_equal(result.names, names);
    assert_close(result.table.values[result.table.rows * result.table.fields - 1], value, 0);
    hamls_table_release(&result.table);
    free(text.bytes);
}

static void learns_from_late_rows(void **state) {
    read_late_row(*state, "10;20;3;4,5\n", "lon,lat|t,u", 4.5);
    read_late_row(*state, "10;20;3.25;\"a\nremark\"\n", "lon,lat|t", 3.25);
    check_blob(*state, repeated("lon;lat;t;u\n", "10;20;3;\n", 1000, "1;2;3;4\n1;2;3;x\n"),
               (table_case){.title = "text after numbers", .said = "f:1003: 'x' in column 'u'"});
}

static void reads_random_tables_exactly(void **state) {
    enum { ROWS = 1500, LINE = 120 };
    static const char *const delimiters[] = {",", ";", "\t", "  ", " , ", "|"};
    static const char *const endings[] = {"\n", "\r\n", "\n\n", "\r"};
    hamls_random random = {3};
    double *numbers = new_doubles(3 * (size_t)ROWS);
    char *text = (char *)new_doubles((size_t)ROWS * LINE);
    for (size_t trial = 0; trial < 4 * COUNT_OF(delimiters); trial++) {
        const char *delimiter = delimiters[trial / 4];
        char *at = text;
        for (size_t i = 0; i < 3 * (size_t)ROWS; i++) {
            numbers[i] = 180 * hamls_random_uniform(&random) - 90;
            const char *quote = hamls_random_bits(&random) % 16 ? "" : "\"";
            char *cell = at;
            at += snprintf(at, LINE, "%s%.17g%s%s", quote, numbers[i], quote,
                           i % 3 < 2 ? delimiter : endings[trial % 4]);
            if (trial % 2 && !strchr(delimiter, ',')) *strchr(cell, '.') = ',';
        }
        outcome result;
        read_bytes(*state, text, (size_t)(at - text), NULL, &result);
        assert_ok(*state, result.status);
        assert_int_equal(result.table.rows, ROWS);
        for (size_t row = 0; row < ROWS; row++) {
            assert_memory_equal(result.table.positions + 2 * row, numbers + 3 * row,
                                2 * sizeof(double));
            assert_close(result.table.values[row], numbers[3 * row + 2], 0);
        }
        hamls_table_release(&result.table);
    }
    free(text);
    free(numbers);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(reads_every_encoding),
                                       cmocka_unit_test(reads_gzip_or_says_what_is_wrong),
                                       cmocka_unit_test(refuses_what_exceeds_a_limit),
                                       cmocka_unit_test(finds_a_table_below_a_long_preamble),
                                       cmocka_unit_test(learns_from_late_rows),
                                       cmocka_unit_test(reads_random_tables_exactly)};
    return cmocka_run_group_tests(tests, context_setup, context_teardown);
}
