/* A Voronoi cell is the signed sum of the simplices whose corners are the circumcentres of a chain
 * of faces, from its site up to a Delaunay simplex. */
#include <libqhull_r/qhull_ra.h>

#include "fixtures.h"

enum { MOST = 5, MOST_ORDER = 14 };

typedef struct {
    const hamls_nodes *nodes;
    int d, ambient, order;
    bool curved;
    double accuracy, abscissae[MOST_ORDER + 1][MOST_ORDER], weights[MOST_ORDER + 1][MOST_ORDER];
    double corners[MOST][MOST], centres[MOST][MOST]; /* of the chain; on a torus they end in 1 */
    double radius;
} oracle;

static double determinant(int size, double rows[][MOST]) {
    double m[MOST][MOST], product = 1;
    memcpy(m, rows, sizeof m);
    for (int i = 0; i < size && product != 0; i++) {
        int pivot = i;
        for (int j = i; j < size; j++) pivot = fabs(m[j][i]) > fabs(m[pivot][i]) ? j : pivot;
        for (int k = 0; k < size && pivot != i; k++) {
            const double former = m[i][k];
            m[i][k] = m[pivot][k];
            m[pivot][k] = -former;
        }
        product *= m[i][i];
        for (int j = i + 1; j < size && product != 0; j++)
            for (int k = size - 1; k >= i; k--) m[j][k] -= m[j][i] / m[i][i] * m[i][k];
    }
    return product;
}

/* Gauss-Legendre on [0, 1]. The Legendre polynomial is a hypergeometric sum, fine at low order. */
static void make_rule(oracle *o, int n) {
    for (int i = 0; i < n; i++) {
        long double t = pow(sin(HAMLS_PI * (i + 0.75) / (2 * n + 1)), 2), slope = 0;
        for (int step = 0; step < 6; step++) {
            long double term = 1, value = 1;
            slope = 0;
            for (int k = 1; k <= n; k++) {
                term *= t * (k - 1 - n) * (k + n) / (k * k);
                value += term;
                slope += k * term / t;
            }
            t -= value / slope;
        }
        o->abscissae[n][i] = (double)t;
        o->weights[n][i] = (double)(1 / (t * (1 - t) * slope * slope));
    }
}

/* Of |x|^-(d+1) over the simplex, as nested cones. */
static double integrate(const oracle *o, int level, const double *point) {
    double sum = 0;
    if (level > o->d) {
        for (int k = 0; k <= o->d; k++) sum += point[k] * point[k];
        return 1 / (sum * (o->d == 2 ? sqrt(sum) : o->d == 3 ? sum : sum * sqrt(sum)));
    }
    for (int i = 0; i < o->order; i++) {
        const double t = o->abscissae[o->order][i];
        double next[MOST], weight = o->weights[o->order][i];
        for (int k = 0; k <= o->d; k++) next[k] = t * point[k] + (1 - t) * o->centres[level][k];
        for (int k = 1; k < level; k++) weight *= t;
        sum += weight * integrate(o, level + 1, next);
    }
    return sum;
}

/* Moves the centre of the corners before `level` along the normal to their span. */
static void extend_centre(oracle *o, int level, double axes[][MOST]) {
    double *axis = axes[level], squares = 0, excess = 0;
    const double *corner = o->corners[level], *first = o->corners[0];
    for (int k = 0; k <= o->d; k++) axis[k] = corner[k] - first[k];
    for (int j = 1; j < level; j++) {
        double along = 0;
        for (int k = 0; k <= o->d; k++) along += axis[k] * axes[j][k];
        for (int k = 0; k <= o->d; k++) axis[k] -= along * axes[j][k];
    }
    for (int k = 0; k <= o->d; k++) {
        squares += axis[k] * axis[k];
        excess += (corner[k] - first[k]) * (corner[k] + first[k] - 2 * o->centres[level - 1][k]);
    }
    for (int k = 0; k <= o->d; k++) {
        o->centres[level][k] = o->centres[level - 1][k] + axis[k] * excess / (2 * squares);
        axis[k] /= sqrt(squares);
    }
}

static double measure_chain(oracle *o) {
    const double volume =
        determinant(o->d + 1, o->centres) * copysign(1, determinant(o->d + 1, o->corners));
    double squares = 0, height = 0;
    for (int k = 0; k <= o->d; k++) {
        squares += pow(o->centres[o->d][k] - o->corners[0][k], 2);
        height += pow(o->centres[o->d][k], 2);
    }
    o->radius = fmax(o->radius, o->curved ? atan2(sqrt(squares), sqrt(height)) : sqrt(squares));
    /* The integrand's poles are as far from the simplex as that is from the origin. */
    const double order = ceil(log(o->accuracy) / (-2 * asinh(2 * sqrt(height / squares))));
    o->order = (int)fmin(fmax(order, 2), MOST_ORDER);
    return volume * (o->curved ? integrate(o, 1, o->centres[0]) : 1 / tgamma(o->d + 1));
}

static double sum_chains(oracle *o, double *const *simplex, unsigned used, int level,
                         double axes[][MOST]) {
    if (level > o->d) return measure_chain(o);
    double sum = 0;
    for (int i = 0; i <= o->d; i++) {
        if (used >> i & 1 || !simplex[i]) continue;
        memcpy(o->corners[level], simplex[i], o->ambient * sizeof(double));
        extend_centre(o, level, axes);
        sum += sum_chains(o, simplex, used | 1U << i, level + 1, axes);
    }
    return sum;
}

/* The sites, then their copies in the periods around, or their negatives. */
static double *list_copies(const hamls_tree *tree, size_t *count) {
    const int ambient = tree->domain.ambient;
    const size_t copies = tree->domain.kind == HAMLS_TORUS       ? (size_t)pow(3, ambient)
                          : tree->domain.kind == HAMLS_ROTATIONS ? 2
                                                                 : 1;
    *count = copies * tree->count;
    double *points = new_doubles(*count * ambient);
    double *next = points;
    for (int copy = 0; copy < (int)copies; copy++)
        for (size_t i = 0; i < tree->count; i++)
            for (int k = 0, digits = copy; k < ambient; k++, digits /= 3) {
                const double x = tree->points[i * ambient + k];
                *next++ = tree->domain.kind == HAMLS_TORUS
                              ? x + 2 * HAMLS_PI * ((digits + 1) % 3 - 1)
                              : (copy == 0 ? x : -x);
            }
    return points;
}

static void add_facet(oracle *o, qhT *qh, const facetT *facet, double *points, double *volumes) {
    const hamls_tree *tree = &o->nodes->tree;
    double *simplex[MOST] = {0}, axes[MOST][MOST];
    size_t sites[MOST] = {0};
    for (int i = 0; i <= o->d; i++) {
        sites[i] = (size_t)qh_pointid(qh, ((vertexT *)facet->vertices->e[i].p)->point);
        simplex[i] = points + sites[i] * o->ambient;
    }
    for (int i = 0; i <= o->d; i++) {
        if (sites[i] >= tree->count || !simplex[i]) continue;
        memcpy(o->corners[0], simplex[i], o->ambient * sizeof(double));
        memcpy(o->centres[0], o->corners[0], sizeof o->centres[0]);
        volumes[o->nodes->site_node ? o->nodes->site_node[sites[i]] : sites[i]] +=
            sum_chains(o, simplex, 1U << i, 1, axes) / tree->domain.volume *
            (tree->domain.kind == HAMLS_ROTATIONS ? 8 : 1);
    }
}

double qhull_measure(const hamls_nodes *nodes, double accuracy, double *volumes) {
    const hamls_domain *domain = &nodes->tree.domain;
    oracle o = {.nodes = nodes, .d = domain->dimension, .ambient = domain->ambient};
    o.accuracy = accuracy;
    o.curved = domain->kind != HAMLS_TORUS;
    assert_true(o.d < MOST);
    for (int i = 0; i < MOST; i++) o.corners[i][o.d] = 1;
    for (int n = 1; n <= MOST_ORDER; n++) make_rule(&o, n);
    size_t count = 0;
    double *points = list_copies(&nodes->tree, &count);
    char hull[] = "qhull Qt", delaunay[] = "qhull d Qt Qbb";
    qhT state, *qh = &state;
    qh_zero(qh, stderr);
    assert_int_equal(qh_new_qhull(qh, o.ambient, (int)count, points, False,
                                  o.curved ? hull : delaunay, NULL, stderr),
                     0);
    memset(volumes, 0, nodes->count * sizeof *volumes);
    for (const facetT *facet = qh->facet_list; facet && facet->next; facet = facet->next)
        if (o.curved || !facet->upperdelaunay) add_facet(&o, qh, facet, points, volumes);
    int blocks = 0, bytes = 0;
    qh_freeqhull(qh, !qh_ALL);
    qh_memfreeshort(qh, &blocks, &bytes);
    free(points);
    return domain->kind == HAMLS_ROTATIONS ? 2 * o.radius : o.radius;
}
