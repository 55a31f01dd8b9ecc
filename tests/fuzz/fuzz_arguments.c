/* A command line, one word a line, through the parser and every reader of option values. No verb
 * runs, so no file is touched. */
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "arguments.h"
#include "io/table/missing.h"
#include "load.h"

enum { MOST_WORDS = 64 };

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void read_values(cli_session *session) {
    static const char *const words[] = {"on", "off", NULL};
    for (size_t i = 0; i < session->given_count; i++) {
        const char *name = session->given[i].option->name;
        double numbers[4];
        (void)cli_number(session, name, -1, 1e6, numbers);
        (void)cli_numbers(session, name, 4, numbers);
        (void)cli_integer(session, name, -5, 1L << 60, &(long){0});
        (void)cli_choice(session, name, words, &(size_t){0});
    }
    (void)cli_table_request(session, HAMLS_TABLE_DATA, &(hamls_table_request){0});
    (void)hamls_missing_init(session->ctx, cli_value(session, "missing"), &(hamls_missing){0});
    (void)cli_check_plan_options(session);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    char *text = calloc(size + 1, 1), *words[MOST_WORDS + 1] = {0}, *rest = text;
    cli_session session = {.ctx = hamls_context_create()};
    if (!text || !session.ctx || hamls_options_create(session.ctx, &session.options) != HAMLS_OK)
        abort();
    if (size) memcpy(text, data, size);
    int count = 0;
    while (rest && count < MOST_WORDS) words[count++] = strsep(&rest, "\n");
    for (const cli_verb *const *verb = cli_verbs; *verb; verb++)
        if (strcmp((*verb)->name, words[0]) == 0) session.verb = *verb;
    if (session.verb && cli_parse_arguments(&session, count, words) == HAMLS_OK)
        read_values(&session);
    else if (session.verb && !*hamls_context_message(session.ctx))
        abort();
    for (size_t i = 0; i < session.given_count; i++) free(session.given[i].value);
    hamls_options_destroy(session.options);
    hamls_context_destroy(session.ctx);
    free(text);
    return 0;
}
