/* Reads a table as `hamls fit` does, and prints its rows and the sum of its first field. */
#include <hamls/hamls.h>
#include <stdio.h>
#include <stdlib.h>

#include "io/table/table.h"

int main(int argc, char **argv) {
    hamls_context *ctx = hamls_context_create();
    hamls_options *options = NULL;
    hamls_input *input = NULL;
    hamls_table table = {0};
    const bool done =
        argc == 2 && hamls_options_create(ctx, &options) == HAMLS_OK &&
        hamls_input_open(ctx, argv[1], &input) == HAMLS_OK &&
        hamls_table_read(ctx, input, &(hamls_table_request){0}, options, &table) == HAMLS_OK;
    double sum = 0;
    for (size_t row = 0; done && row < table.rows; row++) sum += table.values[row * table.fields];
    if (done)
        printf("%zu %.17g\n", table.rows, sum);
    else
        fprintf(stderr, "usage: read_table FILE. %s\n", hamls_context_message(ctx));
    hamls_table_release(&table);
    hamls_input_close(input);
    hamls_options_destroy(options);
    hamls_context_destroy(ctx);
    return done ? EXIT_SUCCESS : EXIT_FAILURE;
}
