/* Constants and one-line arithmetic. */
#ifndef MILL_BASE_NUMBERS_H
#define MILL_BASE_NUMBERS_H

#include <math.h>

#define MILL_PI 3.14159265358979323846
#define MILL_TURN (2 * MILL_PI)

/* Multiply to reach SI, divide to leave it. */
#define MILL_DEG (MILL_PI / 180)
#define MILL_MM 1e-3
#define MILL_UM 1e-6
#define MILL_RPM (MILL_TURN / 60)

#define MILL_COUNT(array) ((int)(sizeof(array) / sizeof *(array)))

enum mill_axis { MILL_X, MILL_Y, MILL_Z, MILL_AXES };

/* One instruction each, where fmin and fmax are library calls. */
static inline double mill_min(double a, double b) {
  return a < b ? a : b;
}

static inline double mill_max(double a, double b) {
  return a > b ? a : b;
}

static inline double mill_clamp(double x, double low, double high) {
  return mill_min(mill_max(x, low), high);
}

/* Into [0, 2 pi), without the library call that floor is on plain x86-64. */
static inline double mill_wrap(double angle) {
  const double rest = angle - MILL_TURN * (double)(long long)(angle * (1 / MILL_TURN));
  return rest < 0 ? rest + MILL_TURN : rest;
}

static inline double mill_square(double x) {
  return x * x;
}

/* A positive value, rounded down to three digits as one would type it. */
static inline double mill_floor_three_digits(double value) {
  const double scale = pow(10, 2 - floor(log10(value)));
  return floor(value * scale * (1 + 1e-12)) / scale;
}

#endif
