/* The Kaiser-Bessel window of the nonuniform FFT. Lengths are in cells of the fine grid. */
#ifndef HAMLS_HARMONIC_SCATTERED_WINDOW_H
#define HAMLS_HARMONIC_SCATTERED_WINDOW_H

enum { HAMLS_WINDOW_MIN_WIDTH = 3, HAMLS_WINDOW_MAX_WIDTH = 16, HAMLS_WINDOW_MAX_TERMS = 18 };

/* A point at t weighs cell floor(t) + k by a polynomial in 2 (t - floor(t)) - 1. The window's
 * centre is then at t + width / 2 - 1. */
typedef struct {
    int width, terms;
    double shape;
    double taps[HAMLS_WINDOW_MAX_TERMS][HAMLS_WINDOW_MAX_WIDTH]; /* highest power first */
} hamls_window;

/* `band` is the highest frequency in use, in cycles per cell: below 1/2. */
void hamls_window_init(int width, double band, hamls_window *window);

/* The window's Fourier transform at a frequency within the band. */
double hamls_window_spectrum(const hamls_window *window, double frequency);

/* Along one axis, for the worst frequency: the relative error from aliasing, and the factor by
 * which undoing the window magnifies rounding errors. */
double hamls_window_error(int width, double band);
double hamls_window_magnification(int width, double band);

#endif
