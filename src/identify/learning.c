#include "identify/learning.h"

#include <stdlib.h>
#include <string.h>

#include "base/parallel.h"
#include "numerics/posterior.h"
#include "numerics/vector.h"

/* Relative scatter of a measurement about the model. */
static const double FREQUENCY_SCATTER = 0.015, POWER_SCATTER = 0.1;
/* Beyond the limit teeth leave the cut, which moves the frequency from that of a small vibration: in
 * simulated cuts by up to 6 % at a third above the limit. The scatter grows by this much of the excess, up to
 * an end. */
static const double SCATTER_GROWTH = 0.08, MOST_EXCESS = 0.5;
/* The chance that the line noted is a sideband of the strongest, and that it is anything else, anywhere
 * within a factor e. */
static const double SIDEBAND_CHANCE = 0.2, STRAY_CHANCE = 0.1;
static const double POWER_FREEDOM = 4;  /* of Student's t, so that one wild reading does little harm */
static const double UNEXPLAINED = 0.03; /* the chance of so many misses below which the model is doubted */

static double frequency_density(double measured, double predicted, double scatter) {
  return exp(-mill_square((measured - predicted) / (scatter * measured)) / 2) / (scatter * sqrt(MILL_TURN));
}

/* The density of the measured frequency's logarithm, if the cut chatters at `predicted`. */
static double frequency_likelihood(const struct mill_chatter_test *test, double predicted, double excess) {
  const double passing = 1 / test->cut.tooth_period, measured = test->frequency;
  const double scatter = FREQUENCY_SCATTER + SCATTER_GROWTH * mill_clamp(excess, 0, MOST_EXCESS);
  if (isnan(predicted)) return 1;
  const double sidebands = frequency_density(measured, predicted + passing, scatter) +
                           frequency_density(measured, fabs(predicted - passing), scatter);
  return STRAY_CHANCE +
         (1 - SIDEBAND_CHANCE - STRAY_CHANCE) * frequency_density(measured, predicted, scatter) +
         SIDEBAND_CHANCE / 2 * sidebands;
}

/* The logarithm, scaled so that it is never positive. */
static enum mill_status test_likelihood(const struct mill_chatter_test *test, double label_error,
                                        const double *sample, double *value, struct mill_error *error) {
  const bool heard = !isnan(test->frequency);
  double excess, frequency = NAN;
  MILL_TRY(mill_sampled_cut_solve(&test->cut, sample, &excess, heard ? &frequency : NULL, error));
  const double chatter = mill_chance_of_chatter(excess, 0), as_noted = test->chatters ? chatter : 1 - chatter;
  const double fit = heard ? frequency_likelihood(test, frequency, excess) : 1;
  *value = log(((1 - label_error) * as_noted * fit + label_error * (1 - as_noted)) /
               (heard ? frequency_density(1, 1, FREQUENCY_SCATTER) : 1));
  if (isnan(test->power_ratio)) return MILL_OK;
  const double miss = (log(test->power_ratio) - sample[MILL_FORCE_FACTOR]) / POWER_SCATTER;
  *value -= (POWER_FREEDOM + 1) / 2 * log1p(miss * miss / POWER_FREEDOM);
  return MILL_OK;
}

static enum mill_status likelihood(const void *context, const double *sample, double least, double *value,
                                   struct mill_error *error) {
  const struct mill_learning *learning = context;
  *value = 0;
  for (int i = 0; i<learning->count && * value> least; i++) {
    double part;
    MILL_TRY(test_likelihood(&learning->tests[i], learning->label_error, sample, &part, error));
    *value += part;
  }
  return MILL_OK;
}

static double prior(const void *context, const double *sample) {
  const struct mill_learning *learning = context;
  return mill_uncertainty_density(learning->prior, sample);
}

/* The estimate is the posterior's mean. If that lies between two peaks and fits worse than the average
 * sample, it is the nearest sample that fits better. */
static enum mill_status choose_estimate(struct mill_learning *learning, const double *likelihoods,
                                        struct mill_error *error) {
  const struct mill_uncertainty *posterior = &learning->posterior;
  const int size = posterior->size;
  mill_gaussian_fit(posterior->gaussian, posterior->samples, posterior->count, size);
  for (int i = 0; i < size; i++)
    learning->spreads[i] = sqrt(mill_dot(posterior->gaussian->root[i], posterior->gaussian->root[i], i + 1));
  memcpy(learning->estimate, posterior->gaussian->mean, sizeof learning->estimate);
  double of_mean, usual = 0, nearest = INFINITY;
  MILL_TRY(likelihood(learning, learning->estimate, -INFINITY, &of_mean, error));
  for (int k = 0; k < posterior->count; k++)
    usual += likelihoods[k] / posterior->count;
  for (int k = 0; of_mean < usual && k < posterior->count; k++) {
    const double *sample = posterior->samples + (size_t)k * size,
                 distance = -mill_uncertainty_density(posterior, sample);
    if (likelihoods[k] < usual || distance >= nearest) continue;
    nearest = distance;
    memcpy(learning->estimate, sample, size * sizeof *sample);
  }
  return MILL_OK;
}

static enum mill_status review_test(void *context, int index, struct mill_error *error) {
  static const double as_given[MILL_GAUSSIAN_MAX_SIZE];
  const struct mill_learning *learning = context;
  struct mill_chatter_test *test = &learning->tests[index];
  double excess, frequency;
  MILL_TRY(mill_sampled_cut_solve(&test->cut, as_given, &excess, NULL, error));
  test->wrong_before = (excess > 0) != test->chatters;
  MILL_TRY(mill_sampled_cut_solve(&test->cut, learning->estimate, &excess, &frequency, error));
  test->wrong_after = (excess > 0) != test->chatters;
  test->wrong_frequency = frequency_likelihood(test, frequency, excess) < 2 * STRAY_CHANCE;
  MILL_TRY(mill_sampled_cut_risk(&test->cut, learning->prior, &test->risk_before, error));
  return mill_sampled_cut_risk(&test->cut, &learning->posterior, &test->risk_after, error);
}

enum mill_status mill_learn(struct mill_learning *learning, int threads, const struct mill_progress *progress,
                            struct mill_error *error) {
  const struct mill_uncertainty *before = learning->prior;
  struct mill_uncertainty *after = &learning->posterior;
  const struct mill_posterior_problem problem = {before->size, before->count, before->seed, threads,
                                                 progress,     learning,      prior,        likelihood};
  *after = (struct mill_uncertainty){before->size, before->count, before->seed,
                                     .samples =
                                         calloc((size_t)before->size * before->count, sizeof *after->samples),
                                     .gaussian = calloc(1, sizeof *after->gaussian)};
  double *likelihoods = calloc(before->count, sizeof *likelihoods);
  enum mill_status status = after->samples && after->gaussian && likelihoods
                                ? mill_uncertainty_draw(before, after->samples, error)
                                : MILL_OUT_OF_MEMORY(error);
  if (status == MILL_OK && learning->count > 0)
    status = mill_posterior_sample(&problem, after->samples, likelihoods, error);
  if (status == MILL_OK) status = choose_estimate(learning, likelihoods, error);
  if (status == MILL_OK)
    status = mill_parallel_for(learning->count, threads, progress, review_test, learning, error);
  free(likelihoods);
  return status;
}

/* By the binomial distribution's upper tail. */
bool mill_learning_is_unexplained(const struct mill_learning *learning) {
  const int count = learning->count;
  const double odds = learning->label_error / (1 - learning->label_error);
  int missed = 0;
  for (int i = 0; i < count; i++)
    missed += learning->tests[i].wrong_after;
  double fewer = 0, term = count * log1p(-learning->label_error);
  for (int k = 0; k < missed; k++) {
    fewer += exp(term);
    term += log(odds * (count - k) / (k + 1));
  }
  return 1 - fewer < UNEXPLAINED;
}
