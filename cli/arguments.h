/* From the words of the command line to a session's operands and options. */
#ifndef HAMLS_CLI_ARGUMENTS_H
#define HAMLS_CLI_ARGUMENTS_H

#include "session.h"

/* Stops early, with success, at --help. */
hamls_status cli_parse_arguments(cli_session *session, int argc, char **argv);

/* The verb's groups and then the general one, from index 0; the title is NULL past the last. */
cli_option_group cli_verb_group(const cli_verb *verb, size_t index);

#endif
