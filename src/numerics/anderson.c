#include "numerics/anderson.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "numerics/vector.h"

/* Numbers in all the differences: 48 MB. */
static const double MOST_NUMBERS = 6e6;
/* A difference with less than this share outside the others adds only their errors. */
static const double LEAST_NEW_SHARE = 1e-4;

/* `last` holds the differences from the iterate before. Modified Gram-Schmidt. */
static bool keep_difference(struct mill_anderson *anderson) {
  const int size = anderson->size;
  if (anderson->count == MILL_ANDERSON_MEMORY ||
      (anderson->count > 3 && 2.0 * anderson->count * size > MOST_NUMBERS))
    anderson->count = 0;
  double *residual = anderson->last;
  const double before = sqrt(mill_dot(residual, residual, size));
  for (int i = 0; i < anderson->count; i++)
    mill_add_multiple(residual, -mill_dot(anderson->differences[i], residual, size), anderson->differences[i],
                      2 * size);
  const double length = sqrt(mill_dot(residual, residual, size));
  if (!(length > LEAST_NEW_SHARE * before)) {
    anderson->count = 0;
    return true;
  }
  double **kept = &anderson->differences[anderson->count];
  if (!*kept) *kept = malloc(2 * (size_t)size * sizeof **kept);
  if (!*kept) return false;
  for (int i = 0; i < 2 * size; i++)
    (*kept)[i] = residual[i] / length;
  anderson->count++;
  return true;
}

static double residual_at(const struct mill_anderson *anderson, const double *x, const double *image, int i) {
  return (anderson->weights ? anderson->weights[i] : 1) * (image[i] - x[i]);
}

bool mill_anderson_step(struct mill_anderson *anderson, double *x, const double *image) {
  const int size = anderson->size;
  if (!anderson->last) anderson->last = calloc(2 * (size_t)size, sizeof *anderson->last);
  if (!anderson->last) return false;
  double *residual = anderson->last, *last_image = residual + size;
  for (int i = 0; i < size && anderson->started; i++) {
    residual[i] = residual_at(anderson, x, image, i) - residual[i];
    last_image[i] = image[i] - last_image[i];
  }
  if (anderson->started && !keep_difference(anderson)) return false;
  anderson->started = true;
  for (int i = 0; i < size; i++) {
    residual[i] = residual_at(anderson, x, image, i);
    x[i] = last_image[i] = image[i];
  }
  for (int i = 0; i < anderson->count; i++)
    mill_add_multiple(x, -mill_dot(anderson->differences[i], residual, size), anderson->differences[i] + size,
                      size);
  return true;
}

void mill_anderson_restart(struct mill_anderson *anderson) {
  anderson->count = 0;
  anderson->started = false;
}

void mill_anderson_free(struct mill_anderson *anderson) {
  free(anderson->last);
  for (int i = 0; i < MILL_ANDERSON_MEMORY; i++)
    free(anderson->differences[i]);
  *anderson = (struct mill_anderson){0};
}
