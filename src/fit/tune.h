/* Choosing each field's settings by cross-validation. */
#ifndef HAMLS_FIT_TUNE_H
#define HAMLS_FIT_TUNE_H

#include "fit/groups.h"

typedef struct {
    hamls_settings settings;
    double error,
        region_error; /* RMS at nodes left out singly and by region; NaN if not measured */
} hamls_tuning;

/* One tuning for each of the group's fields. */
hamls_status hamls_tune(hamls_context *ctx, const hamls_plan *plan,
                        const hamls_group_of_fields *group, const hamls_settings *usual,
                        hamls_tuning *tunings);

#endif
