/* A Voronoi cell in two or three dimensions, while it is cut to shape. Only kernels include this.
 *
 * Vertices are homogeneous, (u, w), in a frame at the cell's site: the point is site + u / w on a
 * torus, and the direction of w site + u on a sphere. A neighbour at the offset d, of which t is
 * along the frame, leaves the half space t.u <= w |d|^2 / 2 on both.
 *
 * Every vertex has as many edges and faces as there are dimensions. A cut puts its new vertices on
 * the edges that it severs and never intersects planes, so rounding can't throw a vertex far or
 * break the links, however degenerate the nodes are. */
#ifndef HAMLS_NODES_CELL_H
#define HAMLS_NODES_CELL_H

#include "base/memory.h"
#include "base/vector.h"
#include "nodes/metric.h"
#include "nodes/voronoi.h"

enum { W = 3 };

/* A vertex must be this far beyond a plane to be cut for it. Such a cut also takes the vertices
 * that are beyond by a fraction of it, so that rounding can't call for the same cut again. */
static const double CUT_TOLERANCE = 4e-15, CUT_FRACTION = 0.25;

/* A constant at every call. */
typedef struct {
    int dimension, ambient;
    bool curved;
} shape;

/* Outside is where its product with a vertex is positive. */
typedef struct {
    double normal[4];
    uint32_t open; /* during a cut: a new vertex that lacks its edge along this face */
} face;

/* Edge i leads away from face i. A link is 4 times the vertex at its end, plus its number there. */
typedef struct {
    double at[4];
    uint32_t link[3], face[3];
    uint32_t next_open, gone;
} vertex;

/* Vertices that are cut off keep their places. The first faces are the starting simplex's walls. */
typedef struct {
    uint32_t vertex_count, face_count, capacity;
    vertex *vertices;
    face *faces;
    uint32_t *list, *severed; /* scratch */
} cell;

VEC_INLINE double dot(int count, const double *a, const double *b) {
    double sum = a[0] * b[0];
    sum += a[1] * b[1];
    if (count > 2) sum += count > 3 ? a[2] * b[2] + a[3] * b[3] : a[2] * b[2];
    return sum;
}

VEC_INLINE double height(shape s, const double *normal, const double *at) {
    return dot(s.dimension, normal, at) + normal[W] * at[W];
}

static void cell_release(cell *c) {
    free(c->vertices);
    free(c->faces);
    free(c->list);
    free(c->severed);
}

static bool cell_grow(hamls_context *ctx, cell *c, size_t needed) {
    /* Links must fit their type; no allocation grants the saturated size. */
    const size_t capacity = needed < UINT32_MAX / 16 ? 2 * needed : SIZE_MAX;
    vertex *vertices = hamls_realloc(ctx, c->vertices, capacity, sizeof *vertices);
    if (!vertices) return false;
    c->vertices = vertices;
    face *faces = hamls_realloc(ctx, c->faces, capacity, sizeof *faces);
    if (!faces) return false;
    c->faces = faces;
    uint32_t *list = hamls_realloc(ctx, c->list, capacity, sizeof *list);
    if (!list) return false;
    c->list = list;
    uint32_t *severed = hamls_realloc(ctx, c->severed, capacity, 3 * sizeof *severed);
    if (!severed) return false;
    c->severed = severed;
    c->capacity = (uint32_t)capacity;
    return true;
}

/* Corner i of the starting simplex. On a torus the simplex holds the whole period around the site.
 * On a sphere it is one facet of the regular simplex whose last corner is opposite the site. */
VEC_INLINE void simplex_corner(shape s, int i, double *at) {
    const double root3 = 1.7320508075688772;
    const double triangle[3][3] = {{1, 0, 0}, {-0.5, root3 / 2, 0}, {-0.5, -root3 / 2, 0}};
    const double tetrahedron[4][3] = {{1, 1, 1}, {1, -1, -1}, {-1, 1, -1}, {-1, -1, 1}};
    const double w = s.curved ? 1.0 / (s.dimension + 1) : s.dimension == 2 ? 0.1 : 0.06;
    const double radius = sqrt(1 - w * w);
    HAMLS_EACH_AXIS(k, 3)
        at[k] = s.dimension == 2 ? radius * triangle[i][k] : radius / root3 * tetrahedron[i][k];
    at[W] = w;
}

/* Wall i is opposite corner i. */
VEC_INLINE void cell_start(shape s, cell *c) {
    static const uint32_t around[2][4][3] = {{{1, 2}, {2, 0}, {0, 1}},
                                             {{1, 2, 3}, {0, 3, 2}, {0, 1, 3}, {0, 2, 1}}};
    static const uint32_t back[2][4][3] = {{{1, 0}, {1, 0}, {1, 0}},
                                           {{0, 0, 0}, {0, 2, 1}, {1, 2, 1}, {2, 2, 1}}};
    c->vertex_count = c->face_count = s.dimension + 1;
    HAMLS_EACH_AXIS(i, s.dimension + 1) {
        vertex *v = &c->vertices[i];
        simplex_corner(s, i, v->at);
        v->gone = false;
        HAMLS_EACH_AXIS(k, s.dimension) {
            v->face[k] = around[s.dimension - 2][i][k];
            v->link[k] = 4 * v->face[k] + back[s.dimension - 2][i][k];
        }
        HAMLS_EACH_AXIS(k, 3) c->faces[i].normal[k] = -v->at[k];
        c->faces[i].open = 0;
        c->faces[i].normal[W] = -(1 - v->at[W] * v->at[W]) / (s.dimension * v->at[W]);
    }
}

/* The reflection that takes the starting simplex to the facet beyond a wall, and back. */
VEC_INLINE void reflect(shape s, int wall, double *at) {
    double axis[4];
    simplex_corner(s, wall, axis);
    axis[W] += 1;
    const double along = dot(4, axis, at) / axis[W];
    HAMLS_EACH_AXIS(k, 4) at[k] -= along * axis[k];
}

VEC_INLINE void cell_reflect(shape s, cell *c, int wall) {
    for (uint32_t i = 0; i < c->vertex_count; i++) reflect(s, wall, c->vertices[i].at);
    for (uint32_t i = 0; i < c->face_count; i++) reflect(s, wall, c->faces[i].normal);
}

/* Makes vertex `index` where the plane crosses the edge from `inner`, with the link `back` there.
 */
VEC_INLINE vertex *add_vertex(shape s, cell *c, uint32_t index, const double *normal,
                              const vertex *outer, uint32_t back, int slot) {
    vertex *inner = &c->vertices[back / 4], *v = &c->vertices[index];
    const double depth = hamls_twice_positive(-height(s, normal, inner->at));
    const double share = depth / (depth + 2 * height(s, normal, outer->at));
    double at[4];
    HAMLS_EACH_AXIS(k, 4) at[k] = inner->at[k] + share * (outer->at[k] - inner->at[k]);
    memcpy(v->at, at, sizeof at);
    v->gone = false;
    v->link[slot] = back;
    v->face[slot] = c->face_count;
    inner->link[back % 4] = 4 * index + slot;
    return v;
}

VEC_INLINE void cut_polygon(shape s, cell *c, uint32_t seed, const double *normal, double slack) {
    vertex *vertices = c->vertices;
    const uint32_t first = c->vertex_count;
    vertices[seed].gone = true;
    HAMLS_EACH_AXIS(side, 2) {
        const vertex *outer = &vertices[seed];
        vertex *next = &vertices[outer->link[side] / 4];
        while (!next->gone && height(s, normal, next->at) > slack) {
            next->gone = true;
            outer = next;
            next = &vertices[outer->link[side] / 4];
        }
        if (next->gone) return;
        vertex *v = add_vertex(s, c, first + side, normal, outer, outer->link[side], side);
        v->face[1 - side] = outer->face[1 - side];
        v->link[1 - side] = 4 * (first + 1 - side) + side;
    }
    c->vertex_count += 2;
}

/* Marks the vertices beyond the plane that are connected to the seed, and lists their edges to the
 * rest. Counting instead of branching avoids a misprediction at every other edge. */
VEC_INLINE uint32_t sever(shape s, cell *c, uint32_t seed, const double *normal, double slack) {
    vertex *vertices = c->vertices;
    uint32_t *queue = c->list, *severed = c->severed, tail = 1, count = 0;
    queue[0] = seed;
    vertices[seed].gone = true;
    for (uint32_t head = 0; head < tail; head++) {
        const uint32_t outer = queue[head];
        HAMLS_EACH_AXIS(i, 3) {
            const uint32_t other = vertices[outer].link[i] / 4, was_gone = vertices[other].gone;
            const uint32_t gone = was_gone | (height(s, normal, vertices[other].at) > slack);
            vertices[other].gone = gone;
            queue[tail] = other;
            tail += gone - was_gone;
            severed[count] = 4 * outer + i;
            count += 1 - gone;
        }
    }
    return count;
}

/* Each face that the cut enters, it also leaves. Should rounding make it do so twice, either way of
 * joining the ends encloses the same volume. */
VEC_INLINE void close_polyhedron(shape s, cell *c, const double *normal, uint32_t count) {
    static const uint8_t following[4] = {1, 2, 0, 1};
    const uint32_t first = c->vertex_count;
    for (uint32_t i = 0; i < count; i++) {
        const vertex *outer = &c->vertices[c->severed[i] / 4];
        const uint32_t edge = c->severed[i] % 4;
        vertex *v = add_vertex(s, c, first + i, normal, outer, outer->link[edge], 0);
        v->face[1] = outer->face[following[edge]];
        v->face[2] = outer->face[following[edge + 1]];
        v->next_open = c->faces[v->face[1]].open;
        c->faces[v->face[1]].open = first + i;
    }
    for (uint32_t i = first; i < first + count; i++) {
        vertex *v = &c->vertices[i];
        const uint32_t other = c->faces[v->face[2]].open;
        c->faces[v->face[2]].open = c->vertices[other].next_open;
        v->link[1] = 4 * other + 2;
        c->vertices[other].link[2] = 4 * i + 1;
    }
    c->vertex_count += count;
}

/* Cuts off the vertex `seed` and all else beyond the plane. False when out of memory. */
VEC_INLINE bool cell_cut(hamls_context *ctx, shape s, cell *c, uint32_t seed, const double *plane) {
    const double normal[4] = {plane[0], plane[1], plane[2], plane[W]};
    const double size = fabs(normal[0]) + fabs(normal[1]) + fabs(normal[2]) - normal[W];
    const double slack = CUT_FRACTION * CUT_TOLERANCE * size;
    if (!(height(s, normal, c->vertices[seed].at) > slack)) return true;
    const uint32_t added = s.dimension == 2 ? 2 : sever(s, c, seed, normal, slack);
    const size_t needed = (size_t)c->vertex_count + added + 2;
    if (needed > c->capacity && !cell_grow(ctx, c, needed)) return false;
    if (s.dimension == 2)
        cut_polygon(s, c, seed, normal, slack);
    else
        close_polyhedron(s, c, normal, added);
    c->faces[c->face_count++] = (face){{normal[0], normal[1], normal[2], normal[W]}, 0};
    return true;
}

/* Puts the vertices that are left into `list`, and returns their number. */
VEC_INLINE uint32_t cell_list_vertices(cell *c) {
    uint32_t count = 0;
    for (uint32_t i = 0; i < c->vertex_count; i++) {
        c->list[count] = i;
        count += 1 - c->vertices[i].gone;
    }
    return count;
}

#endif
