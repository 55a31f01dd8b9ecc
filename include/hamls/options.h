/* Settings as names and texts, spelled as on the command line: ("degree", "4"). */
#ifndef HAMLS_OPTIONS_H
#define HAMLS_OPTIONS_H

#include <hamls/context.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Wherever a call takes options, NULL means the defaults, and the call keeps no pointer to them. */
typedef struct hamls_options hamls_options;

HAMLS_API hamls_status hamls_options_create(hamls_context *ctx, hamls_options **options);
HAMLS_API hamls_status hamls_options_copy(hamls_context *ctx, const hamls_options *source,
                                          hamls_options **copy);
HAMLS_API void hamls_options_destroy(hamls_options *options);

/* Refuses an unknown name or a malformed value. Switches take "on" or "off"; NULL unsets.
 * Order doesn't matter: "preset" only fills in what is unset. */
HAMLS_API hamls_status hamls_options_set(hamls_context *ctx, hamls_options *options,
                                         const char *name, const char *value);

/* NULL if unset. */
HAMLS_API const char *hamls_options_get(const hamls_options *options, const char *name);

/* The names that this release knows, from index 0; NULL past the last. */
HAMLS_API const char *hamls_option_name(size_t index);

#ifdef __cplusplus
}
#endif

#endif
