/* The help and the man page, both from the verbs' descriptions. */
#ifndef HAMLS_CLI_HELP_H
#define HAMLS_CLI_HELP_H

#include <stdio.h>

#include "verb.h"

void cli_print_overview(FILE *stream);
void cli_print_verb_help(const cli_verb *verb);
void cli_print_man_page(void);

#endif
