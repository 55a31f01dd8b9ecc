/* Checking rows, and gathering them in the table. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/memory.h"
#include "base/options.h"
#include "io/table/reading.h"

static hamls_status resize(hamls_context *ctx, double **array, size_t rows, size_t width) {
    double *resized = hamls_realloc(ctx, *array, rows, width * sizeof *resized);
    if (resized) *array = resized;
    return resized ? HAMLS_OK : HAMLS_ERROR_MEMORY;
}

static hamls_status set_capacity(hamls_reading *reading, size_t rows) {
    hamls_table *table = reading->table;
    HAMLS_TRY(resize(reading->ctx, &table->positions, rows, table->columns));
    HAMLS_TRY(resize(reading->ctx, &table->values, rows, table->fields));
    if (reading->request->sigma) HAMLS_TRY(resize(reading->ctx, &table->sigma, rows, 1));
    reading->capacity = rows;
    return HAMLS_OK;
}

static hamls_status note_line(hamls_context *ctx, hamls_table *table, size_t line) {
    const size_t count = table->run_count;
    if (count > 0 && line - table->runs[count - 1].line == table->rows - table->runs[count - 1].row)
        return HAMLS_OK;
    if ((count & (count - 1)) == 0) {
        hamls_table_run *grown = hamls_realloc(ctx, table->runs, 2 * count + 1, sizeof *grown);
        if (!grown) return HAMLS_ERROR_MEMORY;
        table->runs = grown;
    }
    table->runs[table->run_count++] = (hamls_table_run){table->rows, line};
    return HAMLS_OK;
}

static hamls_status keep_row(hamls_reading *reading, size_t line) {
    hamls_table *table = reading->table;
    if (table->rows == reading->capacity) {
        /* Spare capacity is never touched, so it costs address space alone. */
        const size_t rows = table->rows + table->rows / 4 + 16384 / (table->fields + 1) + 1;
        HAMLS_TRY(hamls_check_memory(reading->ctx,
                                     (double)rows * (double)(reading->slot_count * sizeof(double)),
                                     reading->name));
        HAMLS_TRY(set_capacity(reading, rows));
    }
    HAMLS_TRY(note_line(reading->ctx, table, line));
    const double *from = reading->row;
    for (size_t i = 0; i < table->columns; i++)
        table->positions[table->rows * table->columns + i] = *from++;
    for (size_t i = 0; i < table->fields; i++)
        table->values[table->rows * table->fields + i] = *from++;
    if (table->sigma) table->sigma[table->rows] = *from;
    table->rows++;
    return HAMLS_OK;
}

static hamls_status skip_row(hamls_reading *reading, size_t line, size_t *count) {
    ++*count;
    if (reading->request->purpose != HAMLS_TABLE_POINTS) return HAMLS_OK;
    for (size_t i = 0; i < reading->slot_count; i++) reading->row[i] = NAN;
    return keep_row(reading, line);
}

hamls_status hamls_reject_row(hamls_reading *reading, size_t line) {
    hamls_context *ctx = reading->ctx;
    if (!reading->request->skip_invalid) {
        const bool advised = strstr(ctx->message, "--skip-invalid");
        hamls_set_message(ctx, "%s%s%zu: %s%s", reading->name,
                          reading->table->has_lines ? ":" : ": row ", line, ctx->message,
                          advised ? "" : ". To skip such rows, use --skip-invalid");
        return HAMLS_ERROR_DATA;
    }
    if (reading->table->invalid_rows == 0) {
        reading->first_invalid_line = line;
        snprintf(reading->first_invalid_cause, sizeof reading->first_invalid_cause, "%.500s",
                 ctx->message);
    }
    return skip_row(reading, line, &reading->table->invalid_rows);
}

/* A code such as -99.9 is also a longitude in Kansas, so such rows are worth a warning. */
static void apply_missing_codes(hamls_reading *reading, size_t line) {
    double *row = reading->row;
    bool coded = false;
    for (size_t i = 0; i < reading->table->columns; i++)
        coded |= hamls_missing_has_number(&reading->missing, row[i]);
    if (coded && hamls_space_check(reading->ctx, &reading->space, row) == HAMLS_OK &&
        reading->coded_positions++ == 0)
        reading->first_coded_line = line;
    for (size_t i = 0; i < reading->slot_count; i++)
        if (hamls_missing_has_number(&reading->missing, row[i])) row[i] = NAN;
}

hamls_status hamls_add_row(hamls_reading *reading, size_t line) {
    hamls_table *table = reading->table;
    if (reading->missing.count > 0) apply_missing_codes(reading, line);
    const double *row = reading->row, *values = row + table->columns;
    bool complete = table->fields == 0;
    for (size_t i = 0; i < table->fields && !complete; i++) complete = !isnan(values[i]);
    for (size_t i = 0; i < table->columns; i++) complete &= !isnan(row[i]);
    const double sigma = reading->request->sigma ? values[table->fields] : 1;
    if (!complete || isnan(sigma)) return skip_row(reading, line, &table->incomplete_rows);

    char label[HAMLS_LABEL_SIZE];
    for (size_t i = 0; i < reading->slot_count; i++) {
        if (!isinf(row[i])) continue;
        hamls_set_message(reading->ctx,
                          "%s is infinite, or beyond double precision; if that marks a missing "
                          "value, declare it with --missing",
                          hamls_column_label(reading, reading->chosen[i], label));
        return hamls_reject_row(reading, line);
    }
    if (hamls_space_check(reading->ctx, &reading->space, row) != HAMLS_OK)
        return hamls_reject_row(reading, line);
    if (sigma > 0) return keep_row(reading, line);
    hamls_set_message(reading->ctx,
                      "the standard error in %s is %g, but must be positive; if that marks a "
                      "missing value, declare it with --missing",
                      hamls_column_label(reading, reading->chosen[reading->slot_count - 1], label),
                      sigma);
    return hamls_reject_row(reading, line);
}

static bool has_values(const hamls_table *table, size_t field) {
    for (size_t row = 0; row < table->rows; row++)
        if (!isnan(table->values[row * table->fields + field])) return true;
    return false;
}

/* Leaves the kept fields' columns in `chosen`. */
static hamls_status drop_empty_fields(hamls_reading *reading) {
    hamls_table *table = reading->table;
    size_t *chosen = reading->chosen + table->columns, kept = 0;
    for (size_t field = 0; field < table->fields; field++) {
        const hamls_column *column = &reading->columns[chosen[field]];
        char label[HAMLS_LABEL_SIZE];
        if (has_values(table, field))
            chosen[kept++] = chosen[field];
        else if (reading->request->values)
            return HAMLS_FAIL(reading->ctx, HAMLS_ERROR_DATA,
                              "%s: %s has no values; leave it out of --values", reading->name,
                              hamls_column_label(reading, chosen[field], label));
        else if (column->name && column->kind != HAMLS_COLUMN_TEXT)
            hamls_notify(reading->ctx, HAMLS_NOTICE, "%s: %s has no values and is left out",
                         reading->name, hamls_column_label(reading, chosen[field], label));
    }
    for (size_t row = 0; kept < table->fields && row < table->rows; row++)
        for (size_t i = 0; i < kept; i++)
            table->values[row * kept + i] =
                table->values[row * table->fields + reading->columns[chosen[i]].slot -
                              table->columns];
    table->fields = kept;
    return HAMLS_OK;
}

static hamls_status pair_fields(hamls_reading *reading) {
    hamls_table *table = reading->table;
    if (table->fields % 2 != 0)
        return HAMLS_FAIL(reading->ctx, HAMLS_ERROR_ARGUMENT,
                          "--complex needs pairs of real and imaginary parts, but %s gives %zu "
                          "column%s of values; choose them with --values",
                          reading->name, table->fields, table->fields == 1 ? "" : "s");
    for (size_t i = 0; i < table->rows * table->fields; i += 2)
        if (isnan(table->values[i]) || isnan(table->values[i + 1]))
            table->values[i] = table->values[i + 1] = NAN;
    return HAMLS_OK;
}

static hamls_status copy_name(hamls_reading *reading, size_t column, char **copy) {
    char label[HAMLS_LABEL_SIZE];
    const char *name = reading->columns[column].name;
    *copy = hamls_copy_text(reading->ctx, name ? name : hamls_column_label(reading, column, label));
    return *copy ? HAMLS_OK : HAMLS_ERROR_MEMORY;
}

static int compare_names(const void *a, const void *b) {
    char **first = *(char **const *)a, **second = *(char **const *)b;
    const int order = strcmp(*first, *second);
    return order ? order : (first > second) - (first < second);
}

/* The second "height" becomes "height_2". */
static hamls_status number_repeated_names(hamls_context *ctx, hamls_table *table) {
    char ***sorted = hamls_alloc(ctx, table->fields, sizeof *sorted);
    if (!sorted) return HAMLS_ERROR_MEMORY;
    for (size_t i = 0; i < table->fields; i++) sorted[i] = &table->field_names[i];
    qsort(sorted, table->fields, sizeof *sorted, compare_names);
    hamls_status status = HAMLS_OK;
    for (size_t first = 0, i = 1; i < table->fields && status == HAMLS_OK; i++) {
        if (strcmp(*sorted[first], *sorted[i]) != 0) {
            first = i;
            continue;
        }
        const size_t length = strlen(*sorted[i]), room = 24;
        char *longer = hamls_realloc(ctx, *sorted[i], length + room, 1);
        if (longer) snprintf((*sorted[i] = longer) + length, room, "_%zu", i - first + 1);
        status = longer ? HAMLS_OK : HAMLS_ERROR_MEMORY;
    }
    free(sorted);
    return status;
}

/* Fields without a name get those of a model: value, or value1, value2, ... */
static hamls_status name_fields(hamls_reading *reading, size_t parts) {
    hamls_table *table = reading->table;
    table->field_names = hamls_alloc_zero(reading->ctx, table->fields, sizeof(char *));
    if (!table->field_names) return HAMLS_ERROR_MEMORY;
    for (size_t field = 0; field < table->fields; field++) {
        const char *name = reading->columns[reading->chosen[table->columns + field]].name;
        char usual[HAMLS_LABEL_SIZE];
        snprintf(usual, sizeof usual, "value%.0zu%s", table->fields > parts ? field / parts + 1 : 0,
                 parts == 1  ? ""
                 : field % 2 ? "_im"
                             : "_re");
        table->field_names[field] = hamls_copy_text(reading->ctx, name ? name : usual);
        if (!table->field_names[field]) return HAMLS_ERROR_MEMORY;
    }
    return number_repeated_names(reading->ctx, table);
}

static hamls_status refuse_empty_table(hamls_reading *reading) {
    const hamls_table *table = reading->table;
    if (table->invalid_rows > 0)
        return HAMLS_FAIL(reading->ctx, HAMLS_ERROR_DATA,
                          "%s has no usable row; the first invalid one is %s %zu: %s",
                          reading->name, table->has_lines ? "line" : "row",
                          reading->first_invalid_line, reading->first_invalid_cause);
    if (table->incomplete_rows > 0)
        return HAMLS_FAIL(reading->ctx, HAMLS_ERROR_DATA,
                          "%s has no usable row: each lacks its position or its values; check "
                          "--position, --values and --missing",
                          reading->name);
    return HAMLS_FAIL(reading->ctx, HAMLS_ERROR_DATA, "%s has no rows of data", reading->name);
}

hamls_status hamls_finish_rows(hamls_reading *reading) {
    hamls_table *table = reading->table;
    if (table->rows == 0) return refuse_empty_table(reading);
    if (table->sigma)
        HAMLS_TRY(copy_name(reading, reading->chosen[reading->slot_count - 1], &table->sigma_name));
    for (size_t i = 0; i < table->columns; i++)
        HAMLS_TRY(copy_name(reading, reading->chosen[i], &table->position_names[i]));
    HAMLS_TRY(drop_empty_fields(reading));
    const bool paired = hamls_option_is(reading->options, "complex", "on");
    if (paired) HAMLS_TRY(pair_fields(reading));
    for (size_t i = 0; i < table->rows * table->fields; i++)
        table->missing_values += isnan(table->values[i]) != 0;
    HAMLS_TRY(name_fields(reading, paired ? 2 : 1));
    return set_capacity(reading, table->rows);
}
