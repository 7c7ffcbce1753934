#include "numerics/fft.h"

#include <fftw3.h>
#include <limits.h>
#include <math.h>
#include <pthread.h>
#include <stdint.h>
#include <stdlib.h>

#include "base/numbers.h"

/* Estimated plans need no trial runs, and unaligned ones do not depend on where the arrays lie. */
enum { PLANNING = FFTW_ESTIMATE | FFTW_UNALIGNED };

/* To plan takes several times as long as to transform, and the same lengths recur, so the latest plans are
 * kept. That changes no result. A plan takes about 8 bytes a sample, which limits the length. */
enum { KEPT_PLANS = 16, LONGEST_KEPT = 1 << 17 };

/* FFTW's half-complex transforms are planned ten times as fast as those to and from complex numbers. They
 * hold the real part of line k at k, and its imaginary part at count - k. */
struct transform {
  size_t count;
  fftw_r2r_kind kind;
  double *in, *out;
};

static struct kept_plan {
  fftw_plan plan;
  size_t count;
  fftw_r2r_kind kind;
  int users;
  uint64_t last_use;
} kept_plans[KEPT_PLANS];
static uint64_t uses;
static pthread_mutex_t kept_lock = PTHREAD_MUTEX_INITIALIZER;

static fftw_plan make_plan(const struct transform *t) {
  return fftw_plan_r2r_1d((int)t->count, t->in, t->out, t->kind, PLANNING);
}

/* The transform's plan, made in place of the one longest unused if need be; NULL when all are in use. */
static struct kept_plan *find_plan(const struct transform *t) {
  struct kept_plan *oldest = NULL;
  for (struct kept_plan *kept = kept_plans; kept < kept_plans + KEPT_PLANS; kept++) {
    if (kept->plan && kept->count == t->count && kept->kind == t->kind) return kept;
    if (kept->users == 0 && (!oldest || kept->last_use < oldest->last_use)) oldest = kept;
  }
  if (!oldest) return NULL;
  if (oldest->plan) fftw_destroy_plan(oldest->plan);
  *oldest = (struct kept_plan){make_plan(t), t->count, t->kind, .users = 0};
  return oldest;
}

static struct kept_plan *borrow_plan(const struct transform *t) {
  pthread_mutex_lock(&kept_lock);
  struct kept_plan *kept = find_plan(t);
  if (kept) kept->users++, kept->last_use = ++uses;
  pthread_mutex_unlock(&kept_lock);
  return kept;
}

static void return_plan(struct kept_plan *kept) {
  pthread_mutex_lock(&kept_lock);
  kept->users--;
  pthread_mutex_unlock(&kept_lock);
}

static enum mill_status execute(const struct transform *t, struct mill_error *error) {
  static pthread_once_t once = PTHREAD_ONCE_INIT;
  (void)pthread_once(&once, fftw_make_planner_thread_safe);
  if (t->count == 0 || t->count > INT_MAX)
    return MILL_FAIL(error, MILL_FAILED, "cannot transform %zu samples", t->count);
  struct kept_plan *kept = t->count <= LONGEST_KEPT ? borrow_plan(t) : NULL;
  fftw_plan plan = kept ? kept->plan : make_plan(t);
  if (plan) fftw_execute_r2r(plan, t->in, t->out);
  const enum mill_status status =
      plan ? MILL_OK : MILL_FAIL(error, MILL_FAILED, "FFTW could not plan a transform");
  if (kept)
    return_plan(kept);
  else if (plan)
    fftw_destroy_plan(plan);
  return status;
}

enum mill_status mill_fft_forward(const double *samples, size_t count, double complex *lines,
                                  struct mill_error *error) {
  double *parts = calloc(count + 1, sizeof *parts);
  if (!parts) return MILL_OUT_OF_MEMORY(error);
  const enum mill_status status =
      execute(&(struct transform){count, FFTW_R2HC, (double *)samples, parts}, error);
  for (size_t k = 0; status == MILL_OK && k <= count / 2; k++)
    lines[k] = parts[k] + I * (k == 0 || 2 * k == count ? 0 : parts[count - k]);
  free(parts);
  return status;
}

enum mill_status mill_fft_inverse(const double complex *lines, size_t count, double *samples,
                                  struct mill_error *error) {
  double *parts = calloc(count + 1, sizeof *parts);
  if (!parts) return MILL_OUT_OF_MEMORY(error);
  for (size_t k = 0; count > 0 && k <= count / 2; k++) {
    parts[count - k] = cimag(lines[k]) / (double)count;
    parts[k] = creal(lines[k]) / (double)count;
  }
  const enum mill_status status = execute(&(struct transform){count, FFTW_HC2R, parts, samples}, error);
  free(parts);
  return status;
}

enum mill_status mill_fft_amplitudes(const double *samples, size_t count, double *amplitudes,
                                     struct mill_error *error) {
  double complex *lines = calloc(count / 2 + 1, sizeof *lines);
  if (!lines) return MILL_OUT_OF_MEMORY(error);
  const enum mill_status status = mill_fft_forward(samples, count, lines, error);
  for (size_t k = 0; status == MILL_OK && k <= count / 2; k++)
    amplitudes[k] = cabs(lines[k]) * (k == 0 || 2 * k == count ? 1 : 2) / (double)count;
  free(lines);
  return status;
}

void mill_fft_hann(double *samples, size_t count) {
  for (size_t i = 0; i < count; i++)
    samples[i] *= 1 - cos(MILL_TURN * (double)i / (double)count);
}
