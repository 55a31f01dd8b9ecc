/* Reads tables from memory, and describes the outcome as text that a test can compare. */
#ifndef HAMLS_TESTS_TABLE_READER_H
#define HAMLS_TESTS_TABLE_READER_H

#include "io/table/table.h"
#include "support/support.h"

enum { OUTCOME_SIZE = 4096 };

typedef struct {
    hamls_status status;
    hamls_table table;
    char rows[OUTCOME_SIZE];  /* "1 2 3; 4 5 nan": the position, the values and any sigma */
    char names[OUTCOME_SIZE]; /* "lon,lat|t", with " xyz" or " radians" if the file set those */
    char said[OUTCOME_SIZE];  /* the notices, the warnings and the error */
    int warnings;
} outcome;

/* `settings` is like "domain=t2 values=3 skip-invalid=on purpose=points". Release the table. */
void read_bytes(hamls_context *ctx, const void *bytes, size_t size, const char *settings,
                outcome *result);

/* What is NULL is not checked, but that without `rows` reading must fail, and without `said` it
 * must not warn. `said` is a part of what was said. */
typedef struct {
    const char *title, *text, *settings, *rows, *names, *said;
} table_case;

void check_outcome(hamls_context *ctx, const table_case *expected, const void *bytes, size_t size,
                   int *failures);
void check_cases(hamls_context *ctx, const table_case *cases, size_t count);

#endif
