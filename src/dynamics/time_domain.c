#include "dynamics/time_domain.h"

#include <math.h>

#include "cutting/laws/law.h"

/* Each cycle of the fastest mode costs about 2 kB in the history. */
static const double MOST_CYCLES_KEPT = 1e6;

/* CVODE takes about this many steps for a cycle of the fastest mode, and for an entry or exit. Each costs as
 * much as this many layers of slices on the stored surface, and this many times the layers that are in the
 * cut. */
static const double STEPS_PER_CYCLE = 30, STEPS_PER_SPAN = 6, STEP_COST = 60, LAYER_COST = 8;
/* In those units, about a tenth of a second: too little to be worth leaving the reference method for. */
static const double SMALL_COST = 6e6;

double mill_pass_revolutions(const struct mill_cut *cut, double length) {
  /* The innermost tooth is the last to leave, at the side that lies furthest from the path. */
  const double side = mill_max(fabs(cut->stock.y_from), fabs(cut->stock.y_to));
  const double inmost = mill_paths_inmost(&cut->cutter, cut->reach);
  /* A trailing half that lies lower cuts too, until it has left as well. */
  const double ahead = cut->drive.tilt < 0 ? -cut->reach : sqrt(mill_max(inmost * inmost - side * side, 0));
  return 1 + ceil((cut->reach + length - ahead + 2 * cut->drive.table.range + 2 * mill_cut_lean_reach(cut)) /
                  cut->drive.feed_per_revolution);
}

/* A hundred cycles of the slowest mode, in an even number of periods. */
static int revolutions_for(const struct mill_cut *cut, const struct mill_machine *machine, int least) {
  const double slowest = mill_machine_slowest(machine);
  const int pair = 2 * cut->drive.variation_revolutions;
  return pair *
         (int)ceil(mill_clamp(slowest > 0 ? 100 * cut->drive.spindle_speed / slowest : 0, least, 64) / pair);
}

int mill_time_domain_telling_revolutions(const struct mill_cut *cut, const struct mill_machine *machine) {
  return revolutions_for(cut, machine, 2);
}

int mill_time_domain_kept_revolutions(const struct mill_cut *cut, const struct mill_machine *machine) {
  return revolutions_for(cut, machine, 4);
}

enum mill_status mill_time_domain_init(struct mill_time_domain *run, const struct mill_cut *cut,
                                       const struct mill_machine *machine, double refinement,
                                       struct mill_error *error) {
  *run = (struct mill_time_domain){.period = mill_period_of(cut, machine->unbalance),
                                   .multiplier = NAN,
                                   .coarse_multiplier = NAN,
                                   .locked_frequency = NAN,
                                   .error = NAN};
  const double cycles = mill_machine_fastest(machine) / cut->drive.spindle_speed;
  const double most = MOST_CYCLES_KEPT / (mill_time_domain_kept_revolutions(cut, machine) + 3);
  if (cycles > most)
    return MILL_FAIL(
        error, MILL_BAD_INPUT,
        "the mode at %.4g Hz makes %.3g cycles in each revolution, too many to follow (the limit "
        "here is %.3g); leave that mode out, or raise the speed",
        mill_machine_fastest(machine) / MILL_TURN, cycles, most);
  return mill_machining_system_init(&run->system, cut, machine, refinement, error);
}

void mill_time_domain_free(struct mill_time_domain *run) {
  mill_simulation_free(&run->simulation);
  mill_steady_cut_free(&run->steady);
  mill_machining_system_free(&run->system);
}

/* By counts alone, so that every machine makes the same choice. */
static bool cvode_is_affordable(const struct mill_machining_system *system,
                                const struct mill_schedule *schedule, double growth) {
  const struct mill_cut *cut = system->cut;
  const double speed = cut->drive.spindle_speed,
               own_rate = MILL_TURN / speed / mill_machine_time_constant(system->machine);
  /* A transient takes about ten of its time constants to die, or to grow and level out. */
  const double revolutions = schedule->revolutions > 0 ? (double)schedule->revolutions
                                                       : mill_min(8 + 10 / fmin(growth, own_rate),
                                                                  (double)schedule->most_revolutions);
  const double steps = STEPS_PER_CYCLE * system->model.fastest / speed +
                       STEPS_PER_SPAN * 4 * cut->cutter.count * cut->stock.box_count;
  const double layers =
      mill_engine_engaged_layers(system->engine) * (cut->material.law->coefficients ? 1 : 3);
  return revolutions * steps * (STEP_COST + LAYER_COST * layers) * (system->model.compliance ? 3 : 1) <=
         SMALL_COST;
}

enum mill_method_id mill_time_domain_method(const struct mill_machining_system *system,
                                            const struct mill_schedule *schedule, bool traced,
                                            double growth) {
  if (mill_teeth_retreat(&system->cut->cutter)) return MILL_METHOD_CVODE;
  /* Without mass there is no differential equation for CVODE. */
  const bool has_mass = system->model.count > 0;
  if (schedule->method == MILL_METHOD_CVODE && !has_mass) return MILL_METHOD_IMPULSE;
  if (schedule->method == MILL_METHOD_PERIODIC && schedule->revolutions > 0) return MILL_METHOD_IMPULSE;
  if (schedule->method != MILL_METHOD_AUTO) return schedule->method;
  if (!traced) return schedule->revolutions > 0 ? MILL_METHOD_IMPULSE : MILL_METHOD_PERIODIC;
  return has_mass && cvode_is_affordable(system, schedule, growth) ? MILL_METHOD_CVODE : MILL_METHOD_IMPULSE;
}

enum mill_status mill_time_domain_start(struct mill_time_domain *run, struct mill_simulation_def def,
                                        struct mill_error *error) {
  mill_simulation_free(&run->simulation);
  def.steady = &run->steady;
  return mill_simulation_init(&run->simulation, &run->system, &def, error);
}

enum mill_status mill_time_domain_advance(struct mill_time_domain *run, const struct mill_observer *observer,
                                          double expected, struct mill_error *error) {
  struct mill_simulation *simulation = &run->simulation;
  simulation->expected_revolutions = expected;
  run->revolutions = simulation->revolutions + 1;
  MILL_TRY(mill_simulation_advance(simulation, error));
  if (observer->revolution) MILL_TRY(observer->revolution(observer->context, simulation, error));
  return mill_progress_report(observer->progress, (double)simulation->revolutions, expected, error);
}

enum mill_status mill_time_domain_follow(struct mill_time_domain *run, const struct mill_cut *cut,
                                         const struct mill_time_domain *like,
                                         const struct mill_schedule *schedule, int kept_revolutions,
                                         const struct mill_observer *observer, struct mill_error *error) {
  MILL_TRY(mill_time_domain_init(run, cut, like->system.machine, like->system.refinement, error));
  const enum mill_method_id method =
      mill_time_domain_method(&run->system, schedule, observer->revolution, NAN);
  const int steps = (int)mill_max(like->simulation.def.steps,
                                  mill_marcher_steps(run->system.engine, &run->system.model, 32, 1));
  const struct mill_simulation_def def = {
      method, steps, schedule->start, .kept_revolutions = kept_revolutions, .progress = observer->progress};
  MILL_TRY(mill_time_domain_start(run, def, error));
  while (run->simulation.revolutions < schedule->revolutions)
    MILL_TRY(mill_time_domain_advance(run, observer, (double)schedule->revolutions, error));
  run->motion = mill_simulation_motion(&run->simulation, kept_revolutions);
  return MILL_OK;
}
