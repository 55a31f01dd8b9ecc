#include "io/table/survey.h"

#include "io/table/cell.h"

static void count_cell(const hamls_reading *reading, const char *text,
                       hamls_column_survey *survey) {
    const hamls_cell cell = hamls_cell_read(text, 0);
    if (cell.kind == HAMLS_CELL_MISSING || hamls_missing_has_word(&reading->missing, text)) return;
    if (cell.kind == HAMLS_CELL_TEXT) {
        survey->texts++;
        if (!text[1] && hamls_hemisphere_axis(*text))
            survey->letters[hamls_hemisphere_axis(*text) == 'N']++;
        return;
    }
    survey->numbers++;
    survey->latitudes += cell.axis == 'N';
    survey->longitudes += cell.axis == 'E';
    if (cell.doubtful) survey->doubtful_separator = cell.mark;
    survey->points += !cell.doubtful && cell.mark == '.';
    survey->commas += !cell.doubtful && cell.mark == ',';
}

/* 'N' or 'E' for a column of hemisphere letters. */
static char axis_of_letters(const hamls_column_survey *survey) {
    if (survey->texts == 0 || survey->numbers > 0) return '\0';
    if (survey->letters[1] == survey->texts) return 'N';
    return survey->letters[0] == survey->texts ? 'E' : '\0';
}

/* Only a pair counts, as in 33.9,S,18.4,E: a single column of N or S may be a flag. */
static void find_hemisphere_columns(hamls_reading *reading, hamls_column_survey *surveys) {
    for (size_t i = 0; i + 3 < reading->column_count; i++) {
        const char first = axis_of_letters(&surveys[i + 1]),
                   second = axis_of_letters(&surveys[i + 3]);
        if (!first || !second || first == second || !surveys[i].numbers || !surveys[i + 2].numbers)
            continue;
        reading->columns[i].axis = first;
        reading->columns[i + 2].axis = second;
        surveys[i].has_trailing_hemisphere = surveys[i + 2].has_trailing_hemisphere = true;
    }
}

hamls_status hamls_survey_columns(hamls_reading *reading, hamls_preview *preview, size_t start,
                                  hamls_column_survey *surveys) {
    for (size_t line = start; line < preview->count; line++) {
        const hamls_line_shape *shape = &preview->lines[line].shape;
        if (shape->numbers == 0 || shape->cells != preview->width) continue;
        hamls_cells *cells = &preview->cells;
        HAMLS_TRY(
            hamls_cells_split(reading->ctx, cells, preview->lines[line].text, preview->delimiter));
        for (size_t i = 0; i < cells->count && i < reading->column_count; i++)
            count_cell(reading, cells->cells[i], &surveys[i]);
    }
    for (size_t i = 0; i < reading->column_count; i++) {
        const hamls_column_survey *survey = &surveys[i];
        hamls_column *column = &reading->columns[i];
        column->kind = survey->texts > survey->numbers ? HAMLS_COLUMN_TEXT
                       : survey->numbers > 0           ? HAMLS_COLUMN_NUMERIC
                                                       : HAMLS_COLUMN_EMPTY;
        if (2 * survey->latitudes > survey->numbers) column->axis = 'N';
        if (2 * survey->longitudes > survey->numbers) column->axis = 'E';
    }
    find_hemisphere_columns(reading, surveys);
    return HAMLS_OK;
}

/* A coordinate is not in the thousands, so its separator is a decimal mark. */
static char own_mark(const hamls_column_survey *survey, bool is_position) {
    if (survey->points + survey->commas > 0) return survey->points >= survey->commas ? '.' : ',';
    return (char)(is_position ? survey->doubtful_separator : '\0');
}

static void mention_text_columns(const hamls_reading *reading, const hamls_column_survey *surveys) {
    if (reading->request->values || reading->request->purpose != HAMLS_TABLE_DATA) return;
    for (size_t i = 0; i < reading->column_count; i++) {
        char label[HAMLS_LABEL_SIZE];
        if (reading->columns[i].kind == HAMLS_COLUMN_TEXT && surveys[i].numbers > 0 &&
            reading->columns[i].slot == HAMLS_UNUSED_COLUMN)
            hamls_notify(reading->ctx, HAMLS_WARNING,
                         "%s: %s has more text than numbers, and is left out; if the text marks "
                         "missing values, declare it with --missing",
                         reading->name, hamls_column_label(reading, i, label));
    }
}

void hamls_survey_settle(hamls_reading *reading, hamls_column_survey *surveys) {
    bool points = false, commas = false;
    for (size_t i = 0; i < reading->column_count; i++) {
        const hamls_column *column = &reading->columns[i];
        const bool is_position = column->slot < reading->table->columns;
        surveys[i].has_trailing_hemisphere &= is_position;
        surveys[i].mark = own_mark(&surveys[i], is_position);
        points |= column->kind == HAMLS_COLUMN_NUMERIC && surveys[i].mark == '.';
        commas |= column->kind == HAMLS_COLUMN_NUMERIC && surveys[i].mark == ',';
    }
    for (size_t i = 0; i < reading->column_count; i++) {
        if (reading->request->decimal) surveys[i].mark = reading->request->decimal;
        if (!surveys[i].mark && points != commas) surveys[i].mark = points ? '.' : ',';
    }
    mention_text_columns(reading, surveys);
}
