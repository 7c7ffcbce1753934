/* Transforms against the sum that defines them. */
#include "support.h"

#include <math.h>

#include "base/numbers.h"
#include "base/parallel.h"
#include "numerics/fft.h"

enum { LONGEST = 45, TURNS = 4 };

/* Sums the errors of a transform and its inverse into errors[row]. The row sets the length. */
static enum mill_status find_error(void *errors, int row, struct mill_error *error) {
  const int count = 1 + row % LONGEST;
  double samples[LONGEST], back[LONGEST], *sum = (double *)errors + row;
  double complex lines[LONGEST];
  for (int j = 0; j < count; j++)
    samples[j] = sin(j * j + row);
  MILL_TRY(mill_fft_forward(samples, (size_t)count, lines, error));
  MILL_TRY(mill_fft_inverse(lines, (size_t)count, back, error));
  for (int k = 0; k <= count / 2; k++) {
    double complex line = 0;
    for (int j = 0; j < count; j++)
      line += samples[j] * cexp(-I * MILL_TURN * j * k / count);
    *sum += cabs(lines[k] - line);
  }
  for (int j = 0; j < count; j++)
    *sum += fabs(back[j] - samples[j]);
  return MILL_OK;
}

static void more_lengths_than_plans_are_kept_on_several_threads(void **state) {
  (void)state;
  double errors[TURNS * LONGEST] = {0};
  struct mill_error error;
  assert_ok(mill_parallel_for(MILL_COUNT(errors), 3, &(struct mill_progress){0}, find_error, errors, &error),
            &error);
  for (int row = 0; row < MILL_COUNT(errors); row++)
    assert_near(errors[row], 0, 1e-11);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(more_lengths_than_plans_are_kept_on_several_threads)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
