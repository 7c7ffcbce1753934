/* The trend of a series of sizes, and the verdict from it, on series whose course is known. */
#include <math.h>

#include "dynamics/chatter_detector.h"
#include "support.h"

enum { LONGEST = 3000 };

/* A size that starts at `first` and changes by the logarithm `rate` at each step. With a `level`, growth
 * saturates there as Landau's equation has it, and decay ends there. `beat` and `noise` are shares. */
struct course {
  double first, rate, level, beat, noise, alternation;
};

/* Even on (-1, 1), and the same on every machine. */
static double noise_at(long step) {
  uint64_t bits = (uint64_t)(step + 1) * 0x9e3779b97f4a7c15U;
  bits = (bits ^ bits >> 31) * 0xbf58476d1ce4e5b9U;
  return (double)((bits ^ bits >> 29) >> 11) / 0x1p52 - 1;
}

static double size_at(const struct course *course, long step) {
  const double linear = course->first * exp(mill_min(course->rate * (double)step, 100));
  const double size = course->rate > 0 && course->level > 0 ? linear / hypot(1, linear / course->level)
                                                            : linear + course->level;
  return size * (1 + course->beat * sin(0.9 * (double)step)) * (1 + course->noise * noise_at(step));
}

/* ---- The trend */

static enum mill_trend trend_after(struct course course, long count, double *change) {
  struct mill_sizes series = {0};
  for (long step = 0; step < count; step++)
    mill_sizes_add(&series, size_at(&course, step));
  double error = NAN;
  return mill_sizes_trend(&series, &(struct mill_trend_test){.least_span = 10, .level = 0.005}, change,
                          &error);
}

static void an_exponential_changes_by_its_rate_over_a_quarter(void **state) {
  (void)state;
  double change = NAN;
  /* The bins have doubled never, once and five times. */
  static const long counts[] = {32, 64, 1024};
  for (size_t i = 0; i < MILL_COUNT(counts); i++)
    for (int sign = -1; sign <= 1; sign += 2) {
      assert_int_equal(trend_after((struct course){1, .rate = 0.01 * sign}, counts[i], &change),
                       sign < 0 ? MILL_TREND_FALLING : MILL_TREND_RISING);
      assert_relative(change, 0.01 * sign * (double)counts[i] / 4, 1e-9);
    }
}

static void a_level_needs_its_span(void **state) {
  (void)state;
  double change = NAN;
  assert_int_equal(trend_after((struct course){1, .rate = -1}, 7, &change), MILL_TREND_UNKNOWN);
  assert_int_equal(trend_after((struct course){.level = 1}, 39, &change), MILL_TREND_UNKNOWN);
  assert_int_equal(trend_after((struct course){.level = 1}, 40, &change), MILL_TREND_LEVEL);
  assert_int_equal(trend_after((struct course){0}, 40, &change), MILL_TREND_LEVEL);
}

static void beats_and_noise_are_no_trend_and_hide_none(void **state) {
  (void)state;
  static const struct course rough[] = {{1, .beat = 0.5}, {1, .noise = 0.3}};
  double change = NAN;
  for (size_t i = 0; i < MILL_COUNT(rough); i++) {
    struct course course = rough[i];
    assert_int_equal(trend_after(course, 400, &change), MILL_TREND_LEVEL);
    course.rate = -0.003;
    assert_int_equal(trend_after(course, 400, &change), MILL_TREND_FALLING);
    assert_near(change, -0.3, 0.07);
  }
}

/* ---- The verdict */

struct outcome {
  struct mill_verdict verdict;
  long steps;
  double size; /* the last */
};

/* Until the verdict is settled. One that has been sure must never change sides. The forced vibration is taken
 * to be as large as the feed. */
static struct outcome watch_course(struct course course, double growth) {
  struct mill_change_watch watch = {.growth = growth, .time_constant = 4, .cycle = 0.2, .tolerance = 1e-3};
  struct outcome outcome = {0};
  struct mill_verdict sure = {0};
  while (!outcome.verdict.settled && outcome.steps < LONGEST) {
    const double size = outcome.size = size_at(&course, outcome.steps++);
    outcome.verdict =
        mill_change_watch_add(&watch, &(struct mill_change){size, course.alternation, size, size});
    if (sure.sure) assert_int_equal(outcome.verdict.stability == MILL_STABLE, sure.stability == MILL_STABLE);
    if (outcome.verdict.sure) sure = outcome.verdict;
  }
  return outcome;
}

static void assert_settles(struct outcome outcome, enum mill_stability stability) {
  assert_int_equal(outcome.verdict.stability, stability);
  assert_true(outcome.verdict.sure && outcome.verdict.settled);
}

static void a_decay_is_stable_and_settles_within_the_tolerance(void **state) {
  (void)state;
  static const double rates[] = {-2, -0.25, -0.02, -0.006};
  for (size_t i = 0; i < 2 * MILL_COUNT(rates); i++) {
    const double rate = rates[i / 2];
    const struct outcome outcome = watch_course((struct course){0.5, .rate = rate}, i % 2 ? rate : NAN);
    assert_settles(outcome, MILL_STABLE);
    assert_true(outcome.size < 1e-3 && outcome.size > 1e-5);
  }
}

static void a_decay_too_slow_to_end_is_not_settled(void **state) {
  (void)state;
  const struct outcome outcome = watch_course((struct course){0.5, .rate = -2e-4}, -2e-4);
  assert_int_equal(outcome.verdict.stability, MILL_STABLE);
  assert_false(outcome.verdict.settled);
}

static void a_decay_with_beats_or_noise_is_stable(void **state) {
  (void)state;
  assert_settles(watch_course((struct course){0.5, -0.02, .beat = 0.8}, -0.02), MILL_STABLE);
  assert_settles(watch_course((struct course){0.5, -0.02, .noise = 0.5}, -0.02), MILL_STABLE);
}

static void growth_is_chatter_and_settles_at_its_level(void **state) {
  (void)state;
  static const double rates[] = {1, 0.1, 0.01};
  for (size_t i = 0; i < 2 * MILL_COUNT(rates); i++) {
    const double rate = rates[i / 2];
    const struct outcome outcome = watch_course((struct course){0.01, rate, .level = 1}, i % 2 ? rate : NAN);
    assert_settles(outcome, MILL_CHATTER);
    assert_relative(outcome.size, 1, 0.005);
  }
}

static void growth_from_a_faint_start_is_not_called_stable(void **state) {
  (void)state;
  assert_settles(watch_course((struct course){1e-6, 0.05, .level = 1}, 0.05), MILL_CHATTER);
}

/* The first verdict that is sure, of a series whose last size goes on for ever. */
static struct mill_verdict first_sure_verdict(const double *sizes, int count, double growth) {
  struct mill_change_watch watch = {.growth = growth, .time_constant = 1, .cycle = 0.2, .tolerance = 1e-3};
  struct mill_verdict verdict = {0};
  for (int step = 0; step < LONGEST && !verdict.sure; step++) {
    const double size = sizes[step < count ? step : count - 1];
    verdict = mill_change_watch_add(&watch, &(struct mill_change){size, 0, size, size});
  }
  assert_true(verdict.sure);
  return verdict;
}

static void growth_under_a_faint_level_is_waited_for(void **state) {
  (void)state;
  double sizes[200];
  for (int step = 0; step < MILL_COUNT(sizes); step++)
    sizes[step] = hypot(0.004, size_at(&(struct course){1e-4, 0.1, .level = 1}, step));
  assert_int_equal(first_sure_verdict(sizes, MILL_COUNT(sizes), 0.1).stability, MILL_CHATTER);
  assert_int_equal(first_sure_verdict(sizes, 1, 0.1).stability, MILL_STABLE);
}

static void a_brief_dip_after_a_relapse_is_not_the_end(void **state) {
  (void)state;
  static const double sizes[] = {0.6, 0.1, 0.008, 0.02, 0.005, 0.03, 0.2};
  assert_int_equal(first_sure_verdict(sizes, MILL_COUNT(sizes), NAN).stability, MILL_CHATTER);
  assert_int_equal(first_sure_verdict(sizes, 5, NAN).stability, MILL_STABLE);
}

static void chatter_with_beats_or_noise_settles(void **state) {
  (void)state;
  assert_settles(watch_course((struct course){0.05, 0.1, 1, .beat = 0.6}, 0.1), MILL_CHATTER);
  assert_settles(watch_course((struct course){0.05, 0.1, 1, .noise = 0.5}, 0.1), MILL_CHATTER);
}

static void a_vibration_that_lasts_is_chatter_though_the_steady_cut_is_stable(void **state) {
  (void)state;
  assert_settles(watch_course((struct course){1, -0.2, .level = 0.6}, -0.2), MILL_CHATTER);
}

static void only_a_change_of_sign_is_period_doubling(void **state) {
  (void)state;
  assert_settles(watch_course((struct course){0.05, 0.1, 1, .alternation = 1}, 0.1), MILL_PERIOD_DOUBLING);
  assert_settles(watch_course((struct course){0.05, 0.1, 1, .alternation = 0.99}, 0.1), MILL_CHATTER);
  assert_settles(watch_course((struct course){0.5, -0.1, .alternation = 1}, -0.1), MILL_STABLE);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(an_exponential_changes_by_its_rate_over_a_quarter),
      cmocka_unit_test(a_level_needs_its_span),
      cmocka_unit_test(beats_and_noise_are_no_trend_and_hide_none),
      cmocka_unit_test(a_decay_is_stable_and_settles_within_the_tolerance),
      cmocka_unit_test(a_decay_too_slow_to_end_is_not_settled),
      cmocka_unit_test(a_decay_with_beats_or_noise_is_stable),
      cmocka_unit_test(growth_is_chatter_and_settles_at_its_level),
      cmocka_unit_test(growth_from_a_faint_start_is_not_called_stable),
      cmocka_unit_test(growth_under_a_faint_level_is_waited_for),
      cmocka_unit_test(a_brief_dip_after_a_relapse_is_not_the_end),
      cmocka_unit_test(chatter_with_beats_or_noise_settles),
      cmocka_unit_test(a_vibration_that_lasts_is_chatter_though_the_steady_cut_is_stable),
      cmocka_unit_test(only_a_change_of_sign_is_period_doubling)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
