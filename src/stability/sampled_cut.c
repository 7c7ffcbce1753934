#include "stability/sampled_cut.h"

#include <string.h>

#include "stability/monodromy.h"

/* Steps in a cycle of the fastest mode, for an error of about 1 % in a limit. */
static const double STEPS_PER_CYCLE = 9, LEAST_STEPS = 16;

static enum mill_status make_doubled(const void *context, double rpm, double value, struct mill_cut *cut,
                                     struct mill_machine *machine, struct mill_error *error) {
  const struct mill_chart_request *request = context;
  MILL_TRY(request->make_cut(request->context, rpm, value, cut, machine, error));
  mill_material_scale(&cut->material, 1, 2);
  return MILL_OK;
}

enum mill_status mill_sampled_cuts_create(const struct mill_chart_request *request,
                                          struct mill_sampled_cuts *cuts, struct mill_error *error) {
  *cuts = (struct mill_sampled_cuts){request, .doubled = *request};
  cuts->doubled.make_cut = make_doubled;
  cuts->doubled.context = request;
  struct mill_cut cut;
  struct mill_machine machine;
  MILL_TRY(request->make_cut(request->context, request->own_rpm, NAN, &cut, &machine, error));
  cuts->teeth = cut.cutter.count;
  for (int massless = 0, count = 0; massless < 2; massless++)
    for (int m = 0; m < machine.count && count < MILL_MOST_UNCERTAIN_MODES; m++)
      if ((machine.modes[m].omega == 0) == massless) cuts->sources[count++] = (unsigned char)m;
  mill_machine_free(&machine);
  mill_cut_free(&cut);
  MILL_TRY(mill_linearisation_cache_create(request, &cuts->caches[0], error));
  return mill_linearisation_cache_create(&cuts->doubled, &cuts->caches[1], error);
}

void mill_sampled_cuts_free(struct mill_sampled_cuts *cuts) {
  mill_linearisation_cache_free(cuts->caches[0]);
  mill_linearisation_cache_free(cuts->caches[1]);
}

enum mill_status mill_sampled_cut_make(const struct mill_sampled_cuts *cuts, double rpm, double value,
                                       struct mill_sampled_cut *cut, struct mill_error *error) {
  *cut = (struct mill_sampled_cut){.spindle_speed = rpm * MILL_RPM, .tooth_period = 60 / rpm / cuts->teeth};
  const struct mill_linearised_at at = {rpm, value, MILL_STEADY_RIGID, 0, NULL};
  struct mill_linearised doubled;
  memcpy(cut->sources, cuts->sources, sizeof cut->sources);
  MILL_TRY(mill_linearisation_cache_get(cuts->caches[0], &at, &cut->linearised, error));
  const struct mill_floquet_problem *plain = &cut->linearised.problem;
  const int passes = plain->equations[0]->passes;
  const double cycles = plain->model->fastest * plain->equations[0]->period / cut->spindle_speed / MILL_TURN;
  const int steps = passes * (int)ceil(mill_max(STEPS_PER_CYCLE * cycles, LEAST_STEPS) / passes);
  cut->steps = steps;
  enum mill_status status = mill_linearisation_cache_get(cuts->caches[1], &at, &doubled, error);
  if (status == MILL_OK && !(mill_delay_equation_resample(plain, steps, &cut->equations[0]) &&
                             mill_delay_equation_resample(&doubled.problem, steps, &cut->equations[1])))
    status = MILL_OUT_OF_MEMORY(error);
  mill_linearised_free(&doubled);
  return status;
}

void mill_sampled_cut_free(struct mill_sampled_cut *cut) {
  for (int i = 0; i < MILL_COUNT(cut->equations); i++)
    mill_delay_equation_free(&cut->equations[i]);
  mill_linearised_free(&cut->linearised);
}

enum mill_status mill_sampled_cut_solve(const struct mill_sampled_cut *cut, const double *sample,
                                        double *excess, double *frequency, struct mill_error *error) {
  const double force = exp(sample[MILL_FORCE_FACTOR]), radial = exp(sample[MILL_RADIAL_FACTOR]);
  struct mill_modal_model model = *cut->linearised.problem.model;
  struct mill_oscillator modes[MILL_MOST_UNCERTAIN_MODES];
  double compliance[MILL_MAX_CHANNELS * MILL_MAX_CHANNELS], decay = INFINITY;
  for (int m = 0; m < model.total; m++) {
    const double *logs = sample + mill_factor_index(cut->sources[m], 0);
    modes[m] = model.modes[m];
    modes[m].omega *= exp(logs[MILL_FREQUENCY_FACTOR]);
    modes[m].damping_ratio = mill_scaled_damping(modes[m].damping_ratio, exp(logs[MILL_DAMPING_FACTOR]));
    modes[m].stiffness *= exp(logs[MILL_STIFFNESS_FACTOR]);
    if (m < model.count) decay = mill_min(decay, modes[m].omega * modes[m].damping_ratio);
  }
  model.modes = modes;
  if (model.compliance) model.compliance = compliance;
  mill_modal_sum_compliance(&model);
  const struct mill_floquet_problem problem = {
      &model, 2, {cut->equations, cut->equations + 1}, {force * (2 - radial), force * (radial - 1)}};
  const struct mill_floquet_options options = {
      .spindle_speed = cut->spindle_speed, .steps = cut->steps, .frequency = frequency};
  struct mill_floquet floquet;
  MILL_TRY(mill_floquet_solve(&problem, &options, &floquet, error));
  /* For one mode, the growth rate near the limit is ln(depth / limit) / (delay + 1 / decay rate). */
  *excess = log(mill_clamp(cabs(floquet.multipliers.values[0]), 1e-30, 1e30)) / floquet.period *
            (cut->tooth_period + 1 / mill_max(decay, 1e-3));
  if (frequency) *frequency = fabs(floquet.frequency);
  return MILL_OK;
}

enum mill_status mill_sampled_cut_risk(const struct mill_sampled_cut *cut,
                                       const struct mill_uncertainty *uncertainty, double *risk,
                                       struct mill_error *error) {
  int chattering = 0;
  for (int k = 0; k < uncertainty->count; k++) {
    double excess;
    MILL_TRY(mill_sampled_cut_solve(cut, uncertainty->samples + (size_t)k * uncertainty->size, &excess, NULL,
                                    error));
    chattering += excess > 0;
  }
  *risk = (double)chattering / uncertainty->count;
  return MILL_OK;
}
