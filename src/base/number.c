#include "base/number.h"

#include <locale.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct {
    locale_t plain, previous;
} locale_switch;

/* The C libraries of Linux hand out one static "C" locale, so this neither allocates nor fails. */
static locale_switch enter_c_locale(void) {
    const locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    return (locale_switch){plain, uselocale(plain)};
}

static void leave_c_locale(locale_switch entered) {
    uselocale(entered.previous);
    if (entered.plain) freelocale(entered.plain);
}

double hamls_parse_number(const char *text, char **end) {
    const locale_switch entered = enter_c_locale();
    const double number = strtod(text, end);
    leave_c_locale(entered);
    return number;
}

size_t hamls_format_number(double number, char text[HAMLS_NUMBER_SIZE]) {
    if (isnan(number)) return (size_t)snprintf(text, HAMLS_NUMBER_SIZE, "nan");
    const locale_switch entered = enter_c_locale();
    int length = snprintf(text, HAMLS_NUMBER_SIZE, "%.15g", number);
    if (strtod(text, NULL) != number) length = snprintf(text, HAMLS_NUMBER_SIZE, "%.17g", number);
    leave_c_locale(entered);
    return (size_t)length;
}
