#include "numerics/eigen.h"

#include <lapacke.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/numbers.h"
#include "numerics/random.h"
#include "numerics/vector.h"

enum {
  FIRST_DIMENSION = 6,
  MAX_DIMENSION = 320,
  MAX_BASIS = 6000000 /* numbers: 48 MB */
};

/* Relative to the leading value. Its rivals must be known well enough not to overtake it. */
static const double LEADING_ERROR = 1e-5, LEAST_RESIDUAL = 1e-12, RIVAL_RESIDUAL = 1e-2, RIVAL_MODULUS = 0.8;

/* The leading value may be rougher by this share of its distance from the unit circle. */
static const double DISTANT_ERROR = 2e-3;

/* A V = V H + h v e', with orthonormal V and upper Hessenberg H. */
struct arnoldi {
  const struct mill_operator *matrix;
  int dimension;
  bool exhausted;       /* the basis spans an invariant subspace */
  double *basis;        /* [dimension + 1][size] */
  double *hessenberg;   /* packed by columns; column j has j + 2 entries */
  double *dense;        /* LAPACK's copy of H, then the real parts, the imaginary parts and work space */
  double complex *ritz; /* [MAX_DIMENSION] */
};

static size_t column_start(int column) {
  return (size_t)column * (column + 3) / 2;
}

static double entry(const struct arnoldi *arnoldi, int row, int column) {
  return arnoldi->hessenberg[column_start(column) + row];
}

static double normalise(double *x, int size) {
  const double norm = sqrt(mill_dot(x, x, size)), scale = norm > 0 ? 1 / norm : 0;
  for (int i = 0; i < size; i++)
    x[i] *= scale;
  return norm;
}

static bool resize(double **array, size_t count) {
  double *resized = realloc(*array, count * sizeof *resized);
  if (resized) *array = resized;
  return resized != NULL;
}

static bool reserve(struct arnoldi *arnoldi, int dimension) {
  return resize(&arnoldi->basis, (size_t)(dimension + 1) * arnoldi->matrix->size) &&
         resize(&arnoldi->hessenberg, column_start(dimension)) &&
         resize(&arnoldi->dense, (size_t)dimension * (dimension + 3));
}

/* One product first, which rids the random vector of all that the matrix ignores. */
static void start(struct arnoldi *arnoldi) {
  const struct mill_operator *matrix = arnoldi->matrix;
  double *noise = arnoldi->basis + matrix->size;
  for (int i = 0; i < matrix->size; i++)
    noise[i] = mill_random_uniform(0, matrix->size, i) - 0.5;
  matrix->apply(matrix->context, noise, arnoldi->basis);
  normalise(arnoldi->basis, matrix->size);
}

/* Modified Gram-Schmidt. False when the product overflows. */
static bool extend(struct arnoldi *arnoldi) {
  const int size = arnoldi->matrix->size, column = arnoldi->dimension++;
  double *h = arnoldi->hessenberg + column_start(column);
  double *next = arnoldi->basis + (size_t)(column + 1) * size;
  arnoldi->matrix->apply(arnoldi->matrix->context, next - size, next);
  for (int row = 0; row <= column; row++) {
    const double *earlier = arnoldi->basis + (size_t)row * size, along = mill_dot(earlier, next, size);
    mill_add_multiple(next, -along, earlier, size);
    h[row] = along;
  }
  h[column + 1] = normalise(next, size);
  arnoldi->exhausted = h[column + 1] <= 1e-12 * sqrt(mill_dot(h, h, column + 1));
  return isfinite(h[column + 1]);
}

static double norm_squared(double complex z) {
  return mill_square(creal(z)) + mill_square(cimag(z));
}

static void keep_if_large(double complex *values, double complex value) {
  int place = MILL_EIGEN_COUNT;
  for (; place > 0 && norm_squared(value) > norm_squared(values[place - 1]); place--)
    if (place < MILL_EIGEN_COUNT) values[place] = values[place - 1];
  if (place < MILL_EIGEN_COUNT) values[place] = value;
}

static bool ritz_values(struct arnoldi *arnoldi, double complex *values) {
  const int m = arnoldi->dimension;
  double *real = arnoldi->dense + (size_t)m * m, *imaginary = real + m, *work = imaginary + m;
  for (int column = 0; column < m; column++)
    for (int row = 0; row < m; row++)
      arnoldi->dense[column * m + row] = row <= column + 1 ? entry(arnoldi, row, column) : 0;
  if (LAPACKE_dhseqr_work(LAPACK_COL_MAJOR, 'E', 'N', m, 1, m, arnoldi->dense, m, real, imaginary, NULL, 1,
                          work, m) != 0)
    return false;
  memset(values, 0, MILL_EIGEN_COUNT * sizeof *values);
  for (int i = 0; i < m; i++)
    keep_if_large(values, real[i] + I * imaginary[i]);
  return true;
}

/* Leaves the eigenvector of H in arnoldi->ritz, by Hyman's recurrence from its last entry upward, and returns
 * the residual of the Ritz pair. */
static double ritz_residual(struct arnoldi *arnoldi, double complex value) {
  const int m = arnoldi->dimension;
  double complex *y = arnoldi->ritz;
  double length_squared = 1;
  y[m - 1] = 1;
  for (int row = m - 1; row > 0; row--) {
    double complex sum = value * y[row];
    for (int column = row; column < m; column++)
      sum -= entry(arnoldi, row, column) * y[column];
    y[row - 1] = sum / entry(arnoldi, row, row - 1);
    length_squared += norm_squared(y[row - 1]);
  }
  return entry(arnoldi, m, m - 1) / sqrt(length_squared);
}

/* The condition number |x| |y| / |x' y| of a value of H, whose right vector y is in arnoldi->ritz. A small
 * residual alone proves little: far from normal matrices have many near-eigenvalues. */
static double condition(const struct arnoldi *arnoldi, double complex value) {
  double complex x[MAX_DIMENSION], product = 0;
  double left = 0, right = 0;
  x[0] = 1;
  for (int column = 0; column < arnoldi->dimension; column++) {
    product += x[column] * arnoldi->ritz[column];
    left += norm_squared(x[column]);
    right += norm_squared(arnoldi->ritz[column]);
    /* Where y has died away, the recurrence for x would only magnify rounding errors. */
    if (column + 1 == arnoldi->dimension || norm_squared(arnoldi->ritz[column + 1]) < 1e-24 * right) break;
    double complex sum = value * x[column];
    for (int row = 0; row <= column; row++)
      sum -= x[row] * entry(arnoldi, row, column);
    x[column + 1] = sum / entry(arnoldi, column + 1, column);
  }
  return sqrt(left * right / norm_squared(product));
}

/* True when a larger basis would add nothing. */
static bool basis_suffices(struct arnoldi *arnoldi, struct mill_eigen *eigen) {
  const double complex *values = eigen->values;
  const double modulus = cabs(values[0]);
  const double residual = modulus > 0 ? ritz_residual(arnoldi, values[0]) / modulus : 0;
  eigen->condition = condition(arnoldi, values[0]);
  eigen->converged =
      residual * eigen->condition <= LEADING_ERROR + DISTANT_ERROR * mill_min(fabs(1 - modulus), 1);
  if (arnoldi->exhausted) return true;
  if (!eigen->converged) return residual < LEAST_RESIDUAL;
  for (int i = 1; eigen->converged && i < MILL_EIGEN_COUNT && cabs(values[i]) > RIVAL_MODULUS * modulus; i++)
    eigen->converged = cimag(values[i]) < 0 || ritz_residual(arnoldi, values[i]) <= RIVAL_RESIDUAL * modulus;
  return eigen->converged;
}

static void ritz_vector(struct arnoldi *arnoldi, double complex value, double complex *vector) {
  const int size = arnoldi->matrix->size;
  ritz_residual(arnoldi, value);
  memset(vector, 0, size * sizeof *vector);
  for (int j = 0; j < arnoldi->dimension; j++)
    for (int i = 0; i < size; i++)
      vector[i] += arnoldi->ritz[j] * arnoldi->basis[(size_t)j * size + i];
}

static enum mill_status iterate(struct arnoldi *arnoldi, struct mill_eigen *eigen, struct mill_error *error) {
  const int most = (int)mill_clamp((double)MAX_BASIS / arnoldi->matrix->size, FIRST_DIMENSION, MAX_DIMENSION);
  for (int goal = FIRST_DIMENSION; arnoldi->dimension < most; goal += 1 + goal / 3) {
    if (goal > most) goal = most;
    if (!reserve(arnoldi, goal)) return MILL_OUT_OF_MEMORY(error);
    if (arnoldi->dimension == 0) start(arnoldi);
    while (arnoldi->dimension < goal && !arnoldi->exhausted) {
      if (extend(arnoldi)) continue;
      eigen->values[0] = INFINITY;
      return MILL_OK;
    }
    if (!ritz_values(arnoldi, eigen->values)) return MILL_FAIL(error, MILL_FAILED, "LAPACK's dhseqr failed");
    if (basis_suffices(arnoldi, eigen)) break;
  }
  return MILL_OK;
}

enum mill_status mill_eigen_leading(const struct mill_operator *matrix, struct mill_eigen *eigen,
                                    double complex *vector, struct mill_error *error) {
  double complex ritz[MAX_DIMENSION];
  struct arnoldi arnoldi = {.matrix = matrix, .ritz = ritz};
  *eigen = (struct mill_eigen){0};
  const enum mill_status status = iterate(&arnoldi, eigen, error);
  if (status == MILL_OK && vector && arnoldi.dimension > 0) ritz_vector(&arnoldi, eigen->values[0], vector);
  free(arnoldi.basis);
  free(arnoldi.hessenberg);
  free(arnoldi.dense);
  return status;
}
