/* netCDF variables as columns. The rows run over the dimensions of the position's variables, so
 * points, swaths and grids are all tables. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/memory.h"
#include "io/table/netcdf_variable.h"
#include "io/table/reading.h"

/* A variable, or its slice at one index of a dimension that the rows don't have. */
typedef struct {
    hamls_netcdf_variable *variable;
    size_t offset, strides[HAMLS_NETCDF_MAX_RANK]; /* along the rows' dimensions */
} slice;

typedef struct {
    hamls_reading *reading;
    hamls_netcdf_file file;
    size_t rank, rows, lengths[HAMLS_NETCDF_MAX_RANK];
    int dimensions[HAMLS_NETCDF_MAX_RANK];
    slice *slices; /* one per column */
} netcdf_reader;

static size_t find_axis(const netcdf_reader *reader, int dimension) {
    size_t axis = 0;
    while (axis < reader->rank && reader->dimensions[axis] != dimension) axis++;
    return axis;
}

static void span_variable(netcdf_reader *reader, hamls_netcdf_variable *variable) {
    variable->is_index = false;
    for (size_t i = 0; i < variable->rank && reader->rank < HAMLS_NETCDF_MAX_RANK; i++) {
        if (find_axis(reader, variable->dimensions[i]) < reader->rank) continue;
        reader->dimensions[reader->rank] = variable->dimensions[i];
        reader->lengths[reader->rank++] = variable->lengths[i];
        reader->rows = hamls_product(reader->rows, variable->lengths[i]);
    }
}

static hamls_status describe_column(hamls_reading *reading, size_t column, const char *name,
                                    const hamls_netcdf_variable *variable) {
    HAMLS_TRY(hamls_name_column(reading, column, name));
    hamls_name_key *key = &reading->keys[column];
    if (variable->axis && !key->axis) *key = (hamls_name_key){.axis = variable->axis};
    if (variable->unit != HAMLS_UNIT_UNKNOWN) key->unit = variable->unit;
    reading->columns[column].is_index = variable->is_index;
    return HAMLS_OK;
}

static hamls_status find_row_dimensions(netcdf_reader *reader) {
    hamls_reading *reading = reader->reading;
    const hamls_netcdf_file *file = &reader->file;
    HAMLS_TRY(hamls_set_columns(reading, file->count));
    for (size_t i = 0; i < file->count; i++)
        HAMLS_TRY(describe_column(reading, i, file->variables[i].name, &file->variables[i]));
    reader->rows = 1;
    hamls_name_match match = {0};
    if (reading->request->position) {
        size_t *columns = hamls_alloc(reading->ctx, file->count, sizeof *columns), count = 0;
        if (!columns) return HAMLS_ERROR_MEMORY;
        const hamls_status status =
            hamls_find_columns(reading, "position", reading->request->position, columns, &count);
        for (size_t i = 0; status == HAMLS_OK && i < count; i++)
            span_variable(reader, &file->variables[columns[i]]);
        free(columns);
        return status;
    }
    if (!hamls_match_names(&reading->space, HAMLS_MATCH_ANY, reading->keys, file->count, &match))
        return HAMLS_FAIL(reading->ctx, HAMLS_ERROR_DATA,
                          "%s: no variables have the usual names or units of a position; name "
                          "them with --position",
                          reading->name);
    if (match.is_weak && file->variables[match.columns[0]].is_index)
        hamls_match_names(&reading->space, HAMLS_MATCH_NO_VECTOR, reading->keys, file->count,
                          &match);
    for (size_t i = 0; i < match.count; i++)
        span_variable(reader, &file->variables[match.columns[i]]);
    return HAMLS_OK;
}

/* How many columns the variable gives: one for each index of its one further dimension, if any. */
static size_t cut_variable(const netcdf_reader *reader, hamls_netcdf_variable *variable,
                           slice *first, size_t *step) {
    *first = (slice){.variable = variable};
    size_t count = 1, stride = 1, shared = 0;
    for (size_t i = variable->rank; i-- > 0; stride = hamls_product(stride, variable->lengths[i])) {
        const size_t axis = find_axis(reader, variable->dimensions[i]);
        if (axis < reader->rank) {
            first->strides[axis] += stride;
            shared++;
        } else if (variable->lengths[i] != 1) {
            count = count == 1 ? variable->lengths[i] : 0;
            *step = stride;
        }
    }
    const bool is_coordinate = shared == variable->rank;
    return shared > 0 && (shared == reader->rank || is_coordinate) ? count : 0;
}

static hamls_status describe_columns(netcdf_reader *reader) {
    hamls_reading *reading = reader->reading;
    size_t total = 0, step = 0;
    slice cut;
    for (size_t i = 0; i < reader->file.count && total <= HAMLS_MAX_TABLE_COLUMNS; i++) {
        const size_t count = cut_variable(reader, &reader->file.variables[i], &cut, &step);
        total += count <= HAMLS_MAX_TABLE_COLUMNS ? count : HAMLS_MAX_TABLE_COLUMNS + 1;
    }
    if (total == 0 || reader->rows == 0)
        return HAMLS_FAIL(reading->ctx, HAMLS_ERROR_DATA, "%s has no points", reading->name);
    HAMLS_TRY(hamls_set_columns(reading, total));
    reader->slices = hamls_alloc(reading->ctx, total, sizeof *reader->slices);
    if (!reader->slices) return HAMLS_ERROR_MEMORY;
    for (size_t i = 0, column = 0; i < reader->file.count; i++) {
        hamls_netcdf_variable *variable = &reader->file.variables[i];
        const size_t count = cut_variable(reader, variable, &cut, &step);
        for (size_t index = 0; index < count; index++, column++, cut.offset += step) {
            char name[2 * HAMLS_NETCDF_NAME_SIZE];
            snprintf(name, sizeof name, count > 1 ? "%s[%zu]" : "%s", variable->name, index + 1);
            HAMLS_TRY(describe_column(reading, column, name, variable));
            reader->slices[column] = cut;
        }
    }
    return HAMLS_OK;
}

static hamls_status read_points(netcdf_reader *reader) {
    hamls_reading *reading = reader->reading;
    HAMLS_TRY(hamls_netcdf_open(reading->ctx, reading->input, &reader->file));
    HAMLS_TRY(find_row_dimensions(reader));
    HAMLS_TRY(describe_columns(reader));
    HAMLS_TRY(hamls_choose_columns(reading));
    HAMLS_TRY(hamls_check_memory(
        reading->ctx, (double)reader->rows * (double)(reading->slot_count * sizeof(double)),
        reading->name));
    for (size_t slot = 0; slot < reading->slot_count; slot++)
        HAMLS_TRY(hamls_netcdf_read(reading->ctx, &reader->file, &reading->missing,
                                    reader->slices[reading->chosen[slot]].variable));
    size_t indices[HAMLS_NETCDF_MAX_RANK] = {0};
    for (size_t row = 0; row < reader->rows; row++) {
        for (size_t slot = 0; slot < reading->slot_count; slot++) {
            const slice *cut = &reader->slices[reading->chosen[slot]];
            size_t at = cut->offset;
            for (size_t axis = 0; axis < reader->rank; axis++)
                at += indices[axis] * cut->strides[axis];
            reading->row[slot] = cut->variable->values[at];
        }
        HAMLS_TRY(hamls_add_row(reading, row + 1));
        for (size_t axis = reader->rank; axis-- > 0 && ++indices[axis] == reader->lengths[axis];)
            indices[axis] = 0;
    }
    return HAMLS_OK;
}

hamls_status hamls_read_netcdf(hamls_reading *reading) {
    netcdf_reader reader = {.reading = reading};
    const hamls_status status = read_points(&reader);
    hamls_netcdf_close(&reader.file);
    free(reader.slices);
    return status;
}
