/* The sites around a cell, listed so that vectors can find the one that cuts a vertex off. The
 * sites of a leaf share one walk of the tree. Only kernels include this. */
#ifndef HAMLS_NODES_CELL_NEIGHBORS_H
#define HAMLS_NODES_CELL_NEIGHBORS_H

#include "nodes/cell.h"

enum { MOST_IMAGES = 27, MOST_SHARED = 1024, MOST_NEAR = 256 };

/* A copy of the tree: moved by periods, or negated on SO(3). */
typedef struct {
    double sign, shift[4];
} image;

typedef struct {
    uint32_t cell;
    const image *copy;
    double gap_squared; /* from the leaf */
} branch;

/* What the sites of a leaf have in common. */
typedef struct {
    const hamls_tree *tree;
    int image_count, branch_count;
    image images[MOST_IMAGES];
    /* All sites: the leaf, its ancestors' other children upwards, then the other copies. */
    branch branches[HAMLS_TREE_MAX_DEPTH + 1 + MOST_IMAGES];
    double reach;
    uint32_t count; /* of the sites within reach of the leaf's box */
    double shared[4][MOST_SHARED + HAMLS_TREE_LEAF_SIZE + VEC_LANES];
} surroundings;

/* One site's neighbours, as the planes `slope`.u <= w. */
typedef struct {
    double site[4], frame[3][4];
    double reach_squared; /* every site within it is listed */
    uint32_t count;
    double slope[4][MOST_NEAR + VEC_LANES], tolerance[MOST_NEAR + VEC_LANES];
} neighbors;

/* Angles are first rounded as adding a period rounds them. Then two close sites on either side of
 * the seam agree exactly on their offset, and so on the wall between them. */
VEC_INLINE double place(shape s, const image *copy, const double *point, int k) {
    if (s.curved) return s.dimension == 3 ? copy->sign * point[k] : point[k];
    return (point[k] + 2 * HAMLS_PI) + (copy->shift[k] - 2 * HAMLS_PI);
}

VEC_INLINE double box_centre(shape s, const image *copy, const double *box, int k) {
    return s.curved ? place(s, copy, box, k) : box[k] + copy->shift[k];
}

/* The squared gap from a copy of a box to a box, or to a point if `half` is NULL. */
VEC_INLINE double gap_to_box(shape s, const image *copy, const double *box, const double *centre,
                             const double *half) {
    double sum = 0;
    HAMLS_EACH_AXIS(k, s.ambient) {
        const double width = half ? box[s.ambient + k] + half[k] : box[s.ambient + k];
        const double gap =
            hamls_twice_positive(fabs(box_centre(s, copy, box, k) - centre[k]) - width);
        sum += gap * gap;
    }
    return sum / 4;
}

static void surroundings_init(const hamls_tree *tree, surroundings *around) {
    const hamls_domain *domain = &tree->domain;
    around->tree = tree;
    around->reach = 0;
    around->image_count = domain->kind == HAMLS_SPHERE      ? 1
                          : domain->kind == HAMLS_ROTATIONS ? 2
                          : domain->dimension == 2          ? 9
                                                            : 27;
    for (int i = 0; i < around->image_count; i++) {
        around->images[i] = (image){.sign = i == 0 ? 1 : -1};
        for (int k = 0, digits = i; k < 3; k++, digits /= 3)
            around->images[i].shift[k] = 2 * HAMLS_PI * ((digits + 1) % 3 - 1);
    }
}

/* `siblings` are those of the leaf's ancestors from the top down, and its own. */
VEC_INLINE void list_branches(shape s, surroundings *around, uint32_t leaf,
                              const uint32_t *siblings, int depth) {
    const double *box = hamls_tree_box(around->tree, s.ambient, leaf);
    around->branch_count = depth + around->image_count;
    for (int i = 0; i < around->branch_count; i++) {
        branch *b = &around->branches[i];
        b->cell = i == 0 ? leaf : i <= depth ? siblings[depth - i] : 0;
        b->copy = &around->images[i <= depth ? 0 : i - depth];
        b->gap_squared = gap_to_box(s, b->copy, hamls_tree_box(around->tree, s.ambient, b->cell),
                                    box, box + s.ambient);
    }
}

VEC_INLINE bool gather_branch(shape s, surroundings *around, const branch *b, const double *box) {
    const hamls_tree *tree = around->tree;
    const double reach_squared = around->reach * around->reach;
    const image copy = *b->copy;
    uint32_t stack[HAMLS_TREE_MAX_DEPTH + 2], count = around->count;
    stack[0] = b->cell;
    for (int pending = 1; pending > 0;) {
        const uint32_t index = stack[--pending];
        const hamls_tree_cell part = tree->cells[index];
        if (part.right != 0) {
            HAMLS_EACH_AXIS(side, 2) {
                const uint32_t child = side == 0 ? part.right : index + 1;
                stack[pending] = child;
                pending += gap_to_box(s, &copy, hamls_tree_box(tree, s.ambient, child), box,
                                      box + s.ambient) < reach_squared;
            }
            continue;
        }
        for (size_t i = part.begin; i < part.end; i++)
            HAMLS_EACH_AXIS(k, s.ambient)
                around->shared[k][count + i - part.begin] =
                    place(s, &copy, tree->points + i * s.ambient, k);
        count += part.end - part.begin;
        if (count > MOST_SHARED) return false;
    }
    around->count = count;
    return true;
}

/* Lists at least the sites within reach of the leaf's box. False if they are too many. */
VEC_INLINE bool gather(shape s, surroundings *around) {
    const double *box = hamls_tree_box(around->tree, s.ambient, around->branches[0].cell);
    around->count = 0;
    for (int i = 0; i < around->branch_count; i++)
        if (around->branches[i].gap_squared < around->reach * around->reach &&
            !gather_branch(s, around, &around->branches[i], box))
            return false;
    HAMLS_EACH_AXIS(k, s.ambient) vec_store(&around->shared[k][around->count], vec_splat(1e9));
    return true;
}

/* Appends `first` plus the number of each lane whose bit is set, writing up to 3 entries more. */
VEC_INLINE uint32_t list_lanes(unsigned bits, uint32_t first, uint16_t *list, uint32_t count) {
    typedef uint16_t four __attribute__((vector_size(8)));
    static const four lanes[16] = {{0},    {0},       {1},       {0, 1},      {2},    {0, 2},
                                   {1, 2}, {0, 1, 2}, {3},       {0, 3},      {1, 3}, {0, 1, 3},
                                   {2, 3}, {0, 2, 3}, {1, 2, 3}, {0, 1, 2, 3}};
    static const uint8_t sizes[16] = {0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4};
    HAMLS_EACH_AXIS(part, (VEC_LANES + 3) / 4) {
        const unsigned set = bits >> (4 * part) & 15;
        const four entries = lanes[set] + (uint16_t)(first + 4 * part);
        memcpy(list + count, &entries, sizeof entries);
        count += sizes[set];
    }
    return count;
}

/* The shared sites that are within reach of `site`, but for itself. */
VEC_INLINE uint32_t select_near(shape s, const surroundings *around, const double *site,
                                double reach_squared, uint16_t *chosen) {
    uint32_t count = 0;
    for (uint32_t i = 0; i < around->count; i += VEC_LANES) {
        vec square = vec_splat(0);
        HAMLS_EACH_AXIS(k, s.ambient) {
            const vec offset = vec_load(&around->shared[k][i]) - site[k];
            square += offset * offset;
        }
        const unsigned near =
            vec_less_bits(square, vec_splat(reach_squared)) & vec_less_bits(vec_splat(0), square);
        count = list_lanes(near, i, chosen, count);
    }
    return count;
}

/* Enough neighbours to settle about 99% of the vertices among random sites. */
VEC_INLINE double neighbors_wanted(shape s) { return s.dimension == 2 ? 22 : 64; }

/* Scales the reach towards the wanted number of neighbours. */
VEC_INLINE void adjust_reach(shape s, surroundings *around, double found) {
    const double ratio = neighbors_wanted(s) / (found + 1);
    around->reach *= s.dimension == 2 ? sqrt(ratio) : cbrt(ratio);
    around->reach = hamls_lesser(around->reach, s.curved ? 2 : HAMLS_PI);
}

/* The reach comes from the previous leaf, and is corrected if it is far off for `site`. It decides
 * the speed alone. */
VEC_INLINE void gather_enough(shape s, surroundings *around, const double *site) {
    enum { MOST_CORRECTIONS = 3 };
    const double *half =
        hamls_tree_box(around->tree, s.ambient, around->branches[0].cell) + s.ambient;
    const double diagonal = 2 * sqrt(dot(s.ambient, half, half));
    if (around->reach < diagonal / 16) around->reach = diagonal / 2;
    if (around->reach == 0) around->reach = 1e-3;
    for (int corrections = 0;; corrections++) {
        while (!gather(s, around)) {
            around->reach /= 2;
            if (diagonal > 0) around->reach = hamls_lesser(around->reach, diagonal);
            corrections = MOST_CORRECTIONS;
        }
        if (corrections == MOST_CORRECTIONS) return;
        uint16_t chosen[MOST_SHARED + HAMLS_MAX_LANES];
        const double found = select_near(s, around, site, around->reach * around->reach, chosen);
        if (found > 0.4 * neighbors_wanted(s)) return;
        adjust_reach(s, around, found);
    }
}

/* On a sphere, the reflection that takes the last axis to the site, or opposite it, gives a frame.
 */
VEC_INLINE void set_site(shape s, const surroundings *around, size_t index, neighbors *near) {
    const double *point = around->tree->points + index * s.ambient;
    HAMLS_EACH_AXIS(k, s.ambient) near->site[k] = place(s, around->images, point, k);
    if (!s.curved) return;
    const double last = point[s.dimension], scale = 1 / (1 + fabs(last));
    HAMLS_EACH_AXIS(i, s.dimension) {
        HAMLS_EACH_AXIS(k, s.dimension) near->frame[i][k] = (i == k) - scale * point[i] * point[k];
        near->frame[i][s.dimension] = -copysign(1, last) * point[i];
    }
}

/* Returns how many were within the leaf's reach. */
VEC_INLINE uint32_t list_neighbors(shape s, const surroundings *around, neighbors *near) {
    uint16_t chosen[MOST_SHARED + HAMLS_MAX_LANES];
    near->reach_squared = around->reach * around->reach;
    const uint32_t found = select_near(s, around, near->site, near->reach_squared, chosen);
    uint32_t count = found;
    while (count > 2 * neighbors_wanted(s)) {
        near->reach_squared *= s.dimension == 2 ? 0.5 : 0.63;
        count = select_near(s, around, near->site, near->reach_squared, chosen);
    }
    near->count = count;
    for (uint32_t i = 0; i < count || i % VEC_LANES != 0; i++) {
        const uint32_t index = chosen[i < count ? i : 0];
        HAMLS_EACH_AXIS(k, s.ambient) near->slope[k][i] = around->shared[k][index];
    }
    for (uint32_t i = 0; i < count; i += VEC_LANES) {
        vec offset[4], square = vec_splat(0), size = vec_splat(1);
        HAMLS_EACH_AXIS(k, s.ambient) {
            offset[k] = vec_load(&near->slope[k][i]) - near->site[k];
            square += offset[k] * offset[k];
        }
        const vec scale = 2 / square;
        HAMLS_EACH_AXIS(j, s.dimension) {
            vec along = s.curved ? vec_splat(0) : offset[j];
            HAMLS_EACH_AXIS(k, s.curved ? s.ambient : 0) along += near->frame[j][k] * offset[k];
            vec_store(&near->slope[j][i], along * scale);
            size += vec_abs(along * scale);
        }
        vec_store(&near->tolerance[i], CUT_TOLERANCE * size);
    }
    return found;
}

/* Of the listed planes that cut the vertex off, finds the first on the way to it from the site. No
 * other listed plane can hide that one, so hardly a cut is wasted. The lowest bits of each excess
 * are overwritten with its index, which then comes with the maximum. */
VEC_INLINE bool find_listed_cut(shape s, const neighbors *near, const double *at, double *plane) {
    vec best = vec_splat(-1);
    vec_mask index = (vec_mask)vec_splat(0);
    for (int i = 0; i < VEC_LANES; i++) index[i] = i;
    for (uint32_t i = 0; i < near->count; i += VEC_LANES, index += VEC_LANES) {
        vec excess = -at[W] - vec_load(&near->tolerance[i]);
        HAMLS_EACH_AXIS(k, s.dimension) excess += at[k] * vec_load(&near->slope[k][i]);
        best = vec_max(best, (vec)(((vec_mask)excess & -MOST_NEAR) | index));
    }
    const double greatest = vec_greatest(best);
    if (!(greatest > 0)) return false;
    uint64_t bits = 0;
    memcpy(&bits, &greatest, sizeof bits);
    HAMLS_EACH_AXIS(k, 3) plane[k] = k < s.dimension ? near->slope[k][bits % MOST_NEAR] : 0;
    plane[W] = -1;
    return true;
}

/* Whether only listed sites can cut the vertex off: those within twice its distance. */
VEC_INLINE bool is_within_list(shape s, const neighbors *near, const double *at) {
    const double square = dot(s.dimension, at, at);
    return (at[W] > 0) &
           (4 * square < near->reach_squared * (at[W] * at[W] + (s.curved ? square : 0)));
}

#endif
