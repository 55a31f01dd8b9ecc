#include "base/report.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"

typedef struct {
    char *name;
    double *numbers;
    size_t length, capacity;
} entry;

struct hamls_report {
    entry *entries;
    size_t count;
};

static entry *find_entry(const hamls_report *report, const char *name) {
    for (size_t i = 0; i < report->count; i++)
        if (strcmp(report->entries[i].name, name) == 0) return &report->entries[i];
    return NULL;
}

/* The entry, made if need be, with room for `room` numbers beyond those it has. */
static entry *reserve(hamls_context *ctx, hamls_report *report, const char *name, size_t room) {
    entry *found = find_entry(report, name);
    if (!found) {
        entry *entries = hamls_realloc(ctx, report->entries, report->count + 1, sizeof *entries);
        if (!entries) return NULL;
        report->entries = entries;
        found = &entries[report->count];
        *found = (entry){.name = hamls_copy_text(ctx, name)};
        if (!found->name) return NULL;
        report->count++;
    }
    if (!found->numbers || room > found->capacity - found->length) {
        const size_t capacity = 2 * found->length + room;
        double *numbers = hamls_realloc(ctx, found->numbers, capacity, sizeof *numbers);
        if (!numbers) return NULL;
        found->numbers = numbers;
        found->capacity = capacity;
    }
    return found;
}

hamls_status hamls_report_create(hamls_context *ctx, hamls_report **report) {
    *report = hamls_alloc_zero(ctx, 1, sizeof **report);
    return *report ? HAMLS_OK : HAMLS_ERROR_MEMORY;
}

void hamls_report_destroy(hamls_report *report) {
    if (!report) return;
    for (size_t i = 0; i < report->count; i++) {
        free(report->entries[i].name);
        free(report->entries[i].numbers);
    }
    free(report->entries);
    free(report);
}

const char *hamls_report_name(const hamls_report *report, size_t index) {
    return report && index < report->count ? report->entries[index].name : NULL;
}

const double *hamls_report_get(const hamls_report *report, const char *name, size_t *length) {
    const entry *found = report && name ? find_entry(report, name) : NULL;
    if (length) *length = found ? found->length : 0;
    return found ? found->numbers : NULL;
}

hamls_status hamls_report_append(hamls_context *ctx, hamls_report *report, const char *name,
                                 const double *numbers, size_t length) {
    entry *target = reserve(ctx, report, name, length);
    if (!target) return HAMLS_ERROR_MEMORY;
    if (length) memcpy(target->numbers + target->length, numbers, length * sizeof *numbers);
    target->length += length;
    return HAMLS_OK;
}

hamls_status hamls_report_set(hamls_context *ctx, hamls_report *report, const char *name,
                              const double *numbers, size_t length) {
    entry *old = find_entry(report, name);
    if (old) old->length = 0;
    return hamls_report_append(ctx, report, name, numbers, length);
}

hamls_status hamls_report_set_number(hamls_context *ctx, hamls_report *report, const char *name,
                                     double number) {
    return hamls_report_set(ctx, report, name, &number, 1);
}

hamls_status hamls_report_set_element(hamls_context *ctx, hamls_report *report, const char *name,
                                      size_t length, size_t index, double number) {
    entry *target = find_entry(report, name);
    if (!target || target->length < length) target = reserve(ctx, report, name, length);
    if (!target) return HAMLS_ERROR_MEMORY;
    while (target->length < length) target->numbers[target->length++] = NAN;
    target->numbers[index] = number;
    return HAMLS_OK;
}

hamls_status hamls_report_add(hamls_context *ctx, hamls_report *report, const char *name,
                              double number) {
    size_t length = 0;
    const double *old = hamls_report_get(report, name, &length);
    return hamls_report_set_number(ctx, report, name, old && length ? *old + number : number);
}
