/* One run of a verb: its arguments, its context, and what it tells the user. */
#ifndef HAMLS_CLI_SESSION_H
#define HAMLS_CLI_SESSION_H

#include "base/context.h"
#include "verb.h"

enum { CLI_MAX_GIVEN = 128, CLI_TITLE_WIDTH = 12 /* of a summary's lines */ };

typedef struct {
    const cli_option *option;
    char *value;
} cli_given;

struct cli_session {
    hamls_context *ctx; /* shows notices and progress */
    const cli_verb *verb;
    const char *operands[CLI_MAX_OPERANDS];
    hamls_options *options; /* the library's options among those given */
    cli_given given[CLI_MAX_GIVEN];
    size_t given_count;
    bool quiet;
    bool used_standard_input;
    double started; /* by hamls_seconds */
};

/* Parses the words after argv[0], calls `run`, reports its failure, and returns the exit status.
 * The whole of a companion's main is: return cli_main(&cli_verb_plot, run, argc, argv); */
int cli_main(const cli_verb *verb, cli_run_fn run, int argc, char **argv);

/* An option's text; NULL if it wasn't given. */
const char *cli_value(const cli_session *session, const char *name);
bool cli_flag(const cli_session *session, const char *name);

/* The rest fail with a usage error. This one if the option wasn't given. */
hamls_status cli_required(cli_session *session, const char *name, const char **value);

/* These leave their result alone if the option wasn't given. `words` ends with NULL. */
hamls_status cli_number(cli_session *session, const char *name, double low, double high,
                        double *number);
hamls_status cli_integer(cli_session *session, const char *name, long low, long high, long *number);
hamls_status cli_choice(cli_session *session, const char *name, const char *const *words,
                        size_t *index);

/* Exactly `count` finite numbers, between commas or slashes. */
hamls_status cli_numbers(cli_session *session, const char *name, size_t count, double *numbers);

/* A line of a summary on standard error, unless --quiet. For warnings use hamls_notify. */
void cli_say(const cli_session *session, const char *format, ...) HAMLS_PRINTF(2, 3);

#endif
