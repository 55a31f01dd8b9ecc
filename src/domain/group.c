#include "domain/group.h"

#include <string.h>
#include <strings.h>

#include "domain/angle.h"
#include "domain/quaternion.h"

enum { MOST_NAMES = 6 };

typedef struct {
    const char *names[MOST_NAMES];
    int z_fold;
    bool x_flip, cubic;
} group_recipe;

static const group_recipe recipes[] = {
    {{"1", "-1", "C1"}, 1, false, false},
    {{"2", "2/m", "C2", "112", "112/m"}, 2, false, false},
    {{"222", "mmm", "D2"}, 2, true, false},
    {{"3", "-3", "C3"}, 3, false, false},
    {{"32", "-3m", "D3", "321", "-3m1"}, 3, true, false},
    {{"4", "4/m", "C4"}, 4, false, false},
    {{"422", "4/mmm", "D4"}, 4, true, false},
    {{"6", "6/m", "C6"}, 6, false, false},
    {{"622", "6/mmm", "D6"}, 6, true, false},
    {{"23", "m-3", "T", "m3"}, 2, true, true},
    {{"432", "m-3m", "O", "m3m"}, 4, true, true},
};

/* Common settings with their twofold axis elsewhere. */
static const struct {
    const char *names[MOST_NAMES], *way_out;
} other_settings[] = {
    {{"312", "-31m"}, "'32' has a twofold axis along x: turn the frame by 30 degrees about z"},
    {{"121", "12/m1", "211", "2/m11"}, "'2' has its axis along z: turn the frame so that it is"},
};

static bool is_among(const char *const *names, const char *name, size_t length) {
    for (int k = 0; k < MOST_NAMES && names[k]; k++)
        if (strlen(names[k]) == length && strncasecmp(names[k], name, length) == 0) return true;
    return false;
}

static const group_recipe *find_recipe(const char *name, size_t length) {
    for (size_t i = 0; i < sizeof recipes / sizeof *recipes; i++)
        if (is_among(recipes[i].names, name, length)) return &recipes[i];
    return NULL;
}

/* Appends the coset of the first `count` elements. */
static void add_coset(hamls_group *group, int count, const double *factor) {
    for (int i = 0; i < count; i++) {
        double *element = group->elements[group->order++];
        hamls_quaternion_multiply(group->elements[i], factor, element);
        hamls_quaternion_fix_sign(element);
    }
}

hamls_status hamls_group_init(hamls_context *ctx, const char *name, size_t length,
                              hamls_group *group) {
    for (; length > 0 && name[0] == ' '; length--) name++;
    while (length > 0 && name[length - 1] == ' ') length--;
    for (size_t i = 0; i < sizeof other_settings / sizeof *other_settings; i++)
        if (is_among(other_settings[i].names, name, length))
            return HAMLS_FAIL(ctx, HAMLS_ERROR_ARGUMENT,
                              "symmetry '%.*s' is another axis setting. %s", (int)length, name,
                              other_settings[i].way_out);
    const group_recipe *recipe = find_recipe(name, length);
    if (!recipe)
        return HAMLS_FAIL(ctx, HAMLS_ERROR_ARGUMENT,
                          "symmetry '%.*s' is not a point group of so3: use 1, 2, 222, 3, 32, 4, "
                          "422, 6, 622, 23 or 432, or a Laue class: -1, 2/m, mmm, -3, -3m, 4/m, "
                          "4/mmm, 6/m, 6/mmm, m-3 or m-3m",
                          length < 40 ? (int)length : 40, name);
    *group = (hamls_group){.name = recipe->names[0],
                           .order = recipe->z_fold,
                           .z_fold = recipe->z_fold,
                           .x_flip = recipe->x_flip};
    for (int i = 0; i < recipe->z_fold; i++) {
        double *element = group->elements[i];
        hamls_angle_sincos(180.0 * i / recipe->z_fold, 360, &element[3], &element[0]);
        hamls_quaternion_fix_sign(element);
    }
    if (recipe->x_flip) add_coset(group, group->order, (const double[]){0, 1, 0, 0});
    if (recipe->cubic) {
        const int dihedral = group->order;
        add_coset(group, dihedral, (const double[]){0.5, 0.5, 0.5, 0.5});
        add_coset(group, dihedral, (const double[]){0.5, -0.5, -0.5, -0.5});
    }
    return HAMLS_OK;
}
