/* Errors, progress, threads and kernels. */
#ifndef HAMLS_CONTEXT_H
#define HAMLS_CONTEXT_H

#include <stddef.h>

#if defined(__GNUC__)
#define HAMLS_API __attribute__((visibility("default")))
#else
#define HAMLS_API
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* These numbers never change; later releases may add more. */
typedef enum hamls_status {
    HAMLS_OK = 0,
    HAMLS_ERROR_ARGUMENT = 1, /* a bad option or argument */
    HAMLS_ERROR_DATA = 2,     /* positions, values or file content that can't be used */
    HAMLS_ERROR_MEMORY = 3,   /* out of memory, or a request that could not fit */
    HAMLS_ERROR_IO = 4,
    HAMLS_ERROR_CANCELLED = 5
} hamls_status;

typedef enum hamls_severity {
    HAMLS_NOTICE = 0, /* a choice made for the caller */
    HAMLS_WARNING = 1 /* the result may not be what the caller wants */
} hamls_severity;

/* Serves one call at a time: give each of your threads its own. */
typedef struct hamls_context hamls_context;

/* Callbacks run on the thread that called the library. `fraction` goes from 0 to 1 within a
 * stage. A nonzero return cancels the call. */
typedef int (*hamls_progress_fn)(void *user, const char *stage, double fraction);
typedef void (*hamls_notice_fn)(void *user, hamls_severity severity, const char *message);

HAMLS_API const char *hamls_version(void);

/* NULL when out of memory. */
HAMLS_API hamls_context *hamls_context_create(void);
HAMLS_API void hamls_context_destroy(hamls_context *ctx);

/* The cause of the latest failure, valid until the next call with this context. */
HAMLS_API const char *hamls_context_message(const hamls_context *ctx);

HAMLS_API void hamls_context_set_progress(hamls_context *ctx, hamls_progress_fn progress,
                                          void *user);
HAMLS_API void hamls_context_set_notice(hamls_context *ctx, hamls_notice_fn notice, void *user);

/* 0, the default, means the CPUs that the process may use, or OMP_NUM_THREADS if that is set.
 * Results don't depend on the count. */
HAMLS_API hamls_status hamls_context_set_threads(hamls_context *ctx, int threads);
HAMLS_API int hamls_context_threads(const hamls_context *ctx);

/* "auto", "reference", "portable", "avx2", "avx512" or "neon"; an error if this CPU lacks it.
 * A new context takes HAMLS_KERNEL from the environment if that is usable, else the fastest. */
HAMLS_API hamls_status hamls_context_set_kernel(hamls_context *ctx, const char *name);
HAMLS_API const char *hamls_context_kernel(const hamls_context *ctx);

#ifdef __cplusplus
}
#endif

#endif
