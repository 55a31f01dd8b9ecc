/* A domain together with the way its positions are written. */
#ifndef HAMLS_SPACE_H
#define HAMLS_SPACE_H

#include <hamls/options.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct hamls_space hamls_space;

/* Reads the options "domain", "coords", "radians", "period" and "symmetry". */
HAMLS_API hamls_status hamls_space_create(hamls_context *ctx, const hamls_options *options,
                                          hamls_space **space);
HAMLS_API void hamls_space_destroy(hamls_space *space);

HAMLS_API int hamls_space_dimension(const hamls_space *space);

/* How many numbers make a position, and their names ("lon", "lat"). */
HAMLS_API size_t hamls_space_columns(const hamls_space *space);
HAMLS_API const char *hamls_space_column_name(const hamls_space *space, size_t column);

/* HAMLS_ERROR_DATA, with the likely cause, for an impossible position. */
HAMLS_API hamls_status hamls_space_check(hamls_context *ctx, const hamls_space *space,
                                         const double *position);

/* Rewrites `count` positions for another space on the same domain. */
HAMLS_API hamls_status hamls_space_convert(hamls_context *ctx, const hamls_space *from,
                                           const hamls_space *to, size_t count,
                                           const double *positions, double *converted);

#ifdef __cplusplus
}
#endif

#endif
