#include "numerics/posterior.h"

#include <stdlib.h>
#include <string.h>

#include "base/numbers.h"
#include "base/parallel.h"
#include "numerics/bisection.h"
#include "numerics/gaussian.h"
#include "numerics/random.h"
#include "numerics/vector.h"

enum { MOST_STAGES = 40, MOST_SWEEPS = 10 };

static const double KEPT_SHARE =
    0.5; /* of the samples: their effective number after each stage's weighting */
/* Accepted moves for each sample, enough to separate the copies that resampling makes. The last stage needs
 * more, since its samples must be distinct. */
static const double MOVES = 0.8, LAST_MOVES = 1.6;
static const double BEST_ACCEPTANCE = 0.3;
static const uint64_t FIRST_STREAM = 0x1ea400000000U; /* far from those of runs and studies */

struct sampler {
  const struct mill_posterior_problem *problem;
  double *points, *likelihoods;
  double *weights, *copies; /* [count], and [count][size + 1] */
  double power;             /* of the likelihood */
  double stride;            /* 1 proposes independently of the present point */
  uint64_t stream;          /* of the present sweep */
  struct mill_gaussian fit; /* to the samples */
};

static enum mill_status weigh_sample(void *context, int index, struct mill_error *error) {
  const struct sampler *s = context;
  return s->problem->likelihood(s->problem->context, s->points + (size_t)index * s->problem->size, -INFINITY,
                                &s->likelihoods[index], error);
}

/* Sets the weights for a rise of the power, and returns the effective share of the samples. */
static double set_weights(const struct sampler *s, double rise) {
  const int count = s->problem->count;
  double best = -INFINITY, sum = 0;
  for (int i = 0; i < count; i++)
    best = mill_max(best, s->likelihoods[i]);
  for (int i = 0; i < count; i++)
    sum += s->weights[i] = exp(rise * (s->likelihoods[i] - best));
  for (int i = 0; i < count; i++)
    s->weights[i] /= sum;
  return 1 / mill_dot(s->weights, s->weights, count) / count;
}

static void raise_power(struct sampler *s, bool to_the_end) {
  if (set_weights(s, 1 - s->power) >= KEPT_SHARE || to_the_end) {
    s->power = 1;
    return;
  }
  struct mill_bisection rise = mill_bisection_start(0, 1 - s->power);
  while (rise.halvings < 30)
    mill_bisect(&rise, set_weights(s, rise.middle) >= KEPT_SHARE);
  s->power += rise.middle;
}

/* Systematic resampling. */
static void resample(struct sampler *s) {
  const size_t count = s->problem->count, size = s->problem->size;
  const double start = mill_random_uniform(s->problem->seed, s->stream++, 0);
  double *likelihoods = s->copies + count * size, reached = s->weights[0];
  memcpy(s->copies, s->points, count * size * sizeof *s->points);
  memcpy(likelihoods, s->likelihoods, count * sizeof *likelihoods);
  for (size_t i = 0, from = 0; i < count; i++) {
    while (reached < ((double)i + start) / (double)count && from + 1 < count)
      reached += s->weights[++from];
    memcpy(s->points + i * size, s->copies + from * size, size * sizeof *s->points);
    s->likelihoods[i] = likelihoods[from];
  }
}

/* A Crank-Nicolson proposal (Cotter et al. 2013) about the normal distribution that fits the samples. It
 * moves freely along whatever the data say nothing of. The sample's weight receives whether it moved. */
static enum mill_status move_sample(void *context, int index, struct mill_error *error) {
  const struct sampler *s = context;
  const struct mill_posterior_problem *problem = s->problem;
  const int size = problem->size;
  double *point = s->points + (size_t)index * size, deviates[MILL_GAUSSIAN_MAX_SIZE],
         proposal[MILL_GAUSSIAN_MAX_SIZE];
  uint64_t draw = (uint64_t)index * (2 * size + 2);
  const double stride =
      mill_min(1, s->stride * (0.5 + mill_random_uniform(problem->seed, s->stream, draw++)));
  mill_gaussian_deviates(&s->fit, point, deviates);
  double odds = -mill_dot(deviates, deviates, size) / 2 - problem->prior(problem->context, point);
  for (int i = 0; i < size; i++, draw += 2) {
    const double normal = sqrt(-2 * log(mill_random_uniform(problem->seed, s->stream, draw))) *
                          cos(MILL_TURN * mill_random_uniform(problem->seed, s->stream, draw + 1));
    deviates[i] = sqrt(1 - stride * stride) * deviates[i] + stride * normal;
  }
  mill_gaussian_point(&s->fit, deviates, proposal);
  odds += mill_dot(deviates, deviates, size) / 2 + problem->prior(problem->context, proposal);
  const double least =
      s->likelihoods[index] + (log(mill_random_uniform(problem->seed, s->stream, draw)) - odds) / s->power;
  double likelihood;
  MILL_TRY(problem->likelihood(problem->context, proposal, least, &likelihood, error));
  s->weights[index] = likelihood > least;
  if (!(likelihood > least)) return MILL_OK;
  memcpy(point, proposal, size * sizeof *point);
  s->likelihoods[index] = likelihood;
  return MILL_OK;
}

static enum mill_status move_samples(struct sampler *s, struct mill_error *error) {
  const struct mill_posterior_problem *problem = s->problem;
  double moves = 0;
  for (int sweep = 0; sweep < MOST_SWEEPS && moves < (s->power < 1 ? MOVES : LAST_MOVES);
       sweep++, s->stream++) {
    mill_gaussian_fit(&s->fit, s->points, problem->count, problem->size);
    MILL_TRY(mill_parallel_for(problem->count, problem->threads, NULL, move_sample, s, error));
    double accepted = 0;
    for (int i = 0; i < problem->count; i++)
      accepted += s->weights[i] / problem->count;
    moves += accepted;
    s->stride = mill_min(s->stride * exp(2 * (accepted - BEST_ACCEPTANCE)), 2);
    MILL_TRY(mill_progress_report(problem->progress, sqrt(s->power), 1, error));
  }
  return MILL_OK;
}

enum mill_status mill_posterior_sample(const struct mill_posterior_problem *problem, double *points,
                                       double *likelihoods, struct mill_error *error) {
  struct sampler *s = calloc(1, sizeof *s);
  double *memory = calloc((size_t)problem->count * (problem->size + 2), sizeof *memory);
  enum mill_status status = s && memory ? MILL_OK : MILL_OUT_OF_MEMORY(error);
  if (status == MILL_OK) {
    s->problem = problem;
    s->points = points;
    s->likelihoods = likelihoods;
    s->weights = memory;
    s->copies = memory + problem->count;
    s->stride = 1;
    s->stream = FIRST_STREAM;
    status = mill_parallel_for(problem->count, problem->threads, NULL, weigh_sample, s, error);
  }
  for (int stage = 1; status == MILL_OK && s->power < 1; stage++) {
    raise_power(s, stage == MOST_STAGES);
    resample(s);
    status = move_samples(s, error);
  }
  free(s);
  free(memory);
  return status;
}
