/* Finding rows that their neighbours contradict. docs/method.md has the rule. */
#ifndef HAMLS_FIT_ROBUST_H
#define HAMLS_FIT_ROBUST_H

#include "fit/plan.h"

/* Lists them in the report's "outlier_rows" and "outlier_fields". */
hamls_status hamls_find_outliers(hamls_context *ctx, const hamls_plan *plan, size_t fields,
                                 const double *values, hamls_report *report);

#endif
