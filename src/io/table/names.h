/* Recognizing the position's columns by their usual names. */
#ifndef HAMLS_IO_TABLE_NAMES_H
#define HAMLS_IO_TABLE_NAMES_H

#include "domain/space.h"

enum { HAMLS_KEY_SIZE = 24 };

typedef enum { HAMLS_UNIT_UNKNOWN, HAMLS_UNIT_DEGREES, HAMLS_UNIT_RADIANS } hamls_angle_unit;

/* What a column's name says. */
typedef struct {
    char word[HAMLS_KEY_SIZE]; /* in lower case, without punctuation and units: "Phi_1 (deg)" is
                                  phi1 */
    char axis;                 /* 'N' or 'E' if some part of it is latitude or longitude */
    bool reversed;             /* it counts west or south */
    hamls_angle_unit unit;
} hamls_name_key;

hamls_name_key hamls_key_of_name(const char *name);

/* 'N' or 'E' for the first word of the text that is a latitude or a longitude, else 0. */
char hamls_first_axis_in(const char *text);

/* Of a cell in a row of units, or of a units attribute. */
hamls_angle_unit hamls_unit_of_text(const char *text);
bool hamls_looks_like_unit(const char *text);

typedef struct {
    const char *coords; /* the space's own, if the names allow it */
    size_t count, columns[HAMLS_MAX_COLUMNS];
    bool is_weak; /* x, y and z, which mean many things */
    bool has_rival;
    size_t rivals[2]; /* two columns with an equal claim to one coordinate */
} hamls_name_match;

typedef enum {
    HAMLS_MATCH_ANY,
    HAMLS_MATCH_SAME_COORDS, /* only names of the space's own coordinates */
    HAMLS_MATCH_NO_VECTOR    /* x, y and z on S^2 are longitude, latitude and a value */
} hamls_match_rule;

bool hamls_match_names(const hamls_space *space, hamls_match_rule rule, const hamls_name_key *keys,
                       size_t count, hamls_name_match *match);

#endif
