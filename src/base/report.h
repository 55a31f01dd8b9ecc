/* Building reports. */
#ifndef HAMLS_BASE_REPORT_H
#define HAMLS_BASE_REPORT_H

#include <hamls/report.h>

#include "base/context.h"

hamls_status hamls_report_create(hamls_context *ctx, hamls_report **report);

/* Adds or replaces an entry. */
hamls_status hamls_report_set(hamls_context *ctx, hamls_report *report, const char *name,
                              const double *numbers, size_t length);
hamls_status hamls_report_set_number(hamls_context *ctx, hamls_report *report, const char *name,
                                     double number);

/* Sets one number of an entry of `length`, which starts out as all NaN. */
hamls_status hamls_report_set_element(hamls_context *ctx, hamls_report *report, const char *name,
                                      size_t length, size_t index, double number);

/* Lengthens an entry, which starts out empty. */
hamls_status hamls_report_append(hamls_context *ctx, hamls_report *report, const char *name,
                                 const double *numbers, size_t length);

/* Adds to a single number, which starts out as 0. */
hamls_status hamls_report_add(hamls_context *ctx, hamls_report *report, const char *name,
                              double number);

#endif
