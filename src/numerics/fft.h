/* Fourier transforms of any length. Safe from several threads, and the same bits every time. */
#ifndef MILL_NUMERICS_FFT_H
#define MILL_NUMERICS_FFT_H

#include <complex.h>
#include <stddef.h>

#include "base/error.h"

/* lines[k] = sum of samples[j] exp(-2 pi i j k / count), for k = 0 .. count / 2. */
enum mill_status mill_fft_forward(const double *samples, size_t count, double complex *lines,
                                  struct mill_error *error);
/* The inverse, division by count included. */
enum mill_status mill_fft_inverse(const double complex *lines, size_t count, double *samples,
                                  struct mill_error *error);
/* One-sided amplitudes[count / 2 + 1]: a sine of amplitude A on a line reads A, and line 0 is |mean|. */
enum mill_status mill_fft_amplitudes(const double *samples, size_t count, double *amplitudes,
                                     struct mill_error *error);

/* Multiplies by a Hann window, scaled so that a sine on a line keeps its amplitude. */
void mill_fft_hann(double *samples, size_t count);

#endif
