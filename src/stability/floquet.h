/* Floquet multipliers: the factors by which a disturbance of the steady cut grows in one period. */
#ifndef MILL_STABILITY_FLOQUET_H
#define MILL_STABILITY_FLOQUET_H

#include <math.h>

#include "numerics/eigen.h"
#include "stability/delay_equation.h"

enum { MILL_MAX_EQUATIONS = 10 };

/* A weighted sum of equations that have one period, on a machine with their channels. */
struct mill_floquet_problem {
  const struct mill_modal_model *model;
  int count;
  const struct mill_delay_equation *equations[MILL_MAX_EQUATIONS];
  double weights[MILL_MAX_EQUATIONS];
};

struct mill_floquet_options {
  double spindle_speed; /* rad/s */
  int steps;            /* in a period; at least 8 */
  bool averaged;        /* the zero-order solution (Altintas and Budak 1995): each coefficient is its mean */
  bool frequency;       /* find it too */
};

struct mill_floquet {
  struct mill_eigen multipliers;
  double period; /* s */
  int passes;    /* of teeth in it */
  /* Hz: the strongest line of the leading solution, signed so that it rises with the multiplier's angle. NaN
   * unless asked for. */
  double frequency;
};

/* The steps for an error of about 0.1 % in a limit, doubled at each level. Each tooth of an even cutter gets
 * a whole number. */
int mill_floquet_steps(const struct mill_floquet_problem *problem, double spindle_speed, int level);

enum mill_status mill_floquet_solve(const struct mill_floquet_problem *problem,
                                    const struct mill_floquet_options *options, struct mill_floquet *floquet,
                                    struct mill_error *error);

/* The largest modulus. That of a mode which nothing damps or excites is 1 but for rounding, and does not
 * grow. */
static inline double mill_floquet_modulus(const struct mill_floquet *floquet) {
  const double modulus = cabs(floquet->multipliers.values[0]), rounding = 2e-5;
  return fabs(modulus - 1) < rounding ? 1 - rounding : modulus;
}

/* The most by which a periodic solution's error can exceed its miss from one period to the next. */
static inline double mill_floquet_persistence(const struct mill_floquet *floquet) {
  double most = 1;
  for (int i = 0; i < MILL_EIGEN_COUNT; i++)
    most = fmax(most, 1 / cabs(1 - floquet->multipliers.values[i]));
  return most;
}

/* Whether the leading multiplier can be trusted. Beyond this condition number, rounding in the coefficients
 * moves it. */
static inline bool mill_floquet_is_sound(const struct mill_floquet *floquet) {
  return floquet->multipliers.converged && floquet->multipliers.condition <= 1e6;
}

#endif
