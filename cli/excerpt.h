/* A part of a model: some of its fields, or another bandwidth. */
#ifndef HAMLS_CLI_EXCERPT_H
#define HAMLS_CLI_EXCERPT_H

#include "session.h"

#define CLI_FIELD_OPTION                                                                           \
    {                                                                                              \
        .name = "field", .value = "F[,F...]",                                                      \
        .help = "names, or numbers from 1. Default: all fields"                                    \
    }

/* Replaces `*model` by what --field and --bandwidth select, if either was given. The result has no
 * report. The caller destroys `*model` in any case. */
hamls_status cli_take_excerpt(cli_session *session, hamls_model **model);

#endif
