/* The writers of other tools' formats, and the reader that needs CFITSIO. A failure of the stream
 * shows when its file is closed. */
#ifndef HAMLS_CLI_CONVERT_FORMATS_H
#define HAMLS_CLI_CONVERT_FORMATS_H

#include <stdio.h>

#include "io/exchange/exchange.h"

/* Allocates what hamls_model_export fills. */
hamls_status cli_export(hamls_context *ctx, const hamls_model *model, const char *convention,
                        size_t *length, double **numbers);

/* Of the first field, or for MTEX the first complex quantity. */
hamls_status cli_write_shtools(hamls_context *ctx, const hamls_model *model,
                               const hamls_exchange *file, FILE *stream);
hamls_status cli_write_icgem(hamls_context *ctx, const hamls_model *model, FILE *stream);
hamls_status cli_write_mtex(hamls_context *ctx, const hamls_model *model, FILE *stream);

hamls_status cli_write_coefficient_table(hamls_context *ctx, const hamls_model *model,
                                         FILE *stream);

hamls_status cli_read_healpix(hamls_context *ctx, hamls_input *input, const hamls_exchange *file,
                              hamls_model **model);
hamls_status cli_write_healpix(hamls_context *ctx, const hamls_model *model, FILE *stream);

#endif
