#include "dynamics/simulation.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Of the range at the nodes: peaks between them are a little higher. */
static const double PEAK_ROOM = 0.03;
/* The least size of a vibration, as a share of the greatest deflection; and the size that is first assumed,
 * as a share of the static one. */
static const double QUIET_SHARE = 0.01, FIRST_SHARE = 0.1;
/* Vibration below this is not worth resolving. m */
static const double NEGLIGIBLE = 1e-10;
/* Passes of identical teeth are one feed apart, so an older one bounds a chip only where the path has changed
 * by more than the feed makes of the chip there. A change below this share of the feed matters over less than
 * 0.2 degrees. */
static const double REPEATING_CHANGE = 0.003;
/* Otherwise passes are searched back to this many times the vibration's range along the feed. */
static const double HORIZON_RANGES = 24;

static double revolution_time(const struct mill_simulation *simulation, long revolution) {
  return mill_drive_revolution_time(&simulation->cut->drive, revolution);
}

static struct mill_field *extent_of(struct mill_simulation *simulation, long revolution) {
  return simulation->extents[revolution % MILL_COUNT(simulation->extents)];
}

/* Over the revolutions from `first` on. */
static void find_bounds(struct mill_simulation *simulation, long first, struct mill_field *low,
                        struct mill_field *high) {
  first = (long)mill_max((double)first, (double)(simulation->revolutions - MILL_MAX_HORIZON - 1));
  for (int curve = 0; curve < simulation->structure.body.count; curve++)
    for (int axis = 0; axis < MILL_AXES; axis++) {
      double least = first < 0 ? 0 : HUGE_VAL, most = first < 0 ? 0 : -HUGE_VAL;
      for (long n = first < 0 ? 0 : first; n < simulation->revolutions; n++) {
        least = mill_min(least, extent_of(simulation, n)[0].of[curve][axis]);
        most = mill_max(most, extent_of(simulation, n)[1].of[curve][axis]);
      }
      low->of[curve][axis] = least - PEAK_ROOM * (most - least);
      high->of[curve][axis] = most + PEAK_ROOM * (most - least);
    }
}

/* An axis that hardly moves is judged against the others. */
static void set_size(struct mill_simulation *simulation) {
  const struct mill_structure *structure = &simulation->structure;
  double greatest = 0, ranges[MILL_AXES];
  memcpy(ranges, structure->teeth.greatest, sizeof ranges);
  for (int curve = 0; curve < structure->body.count; curve++)
    for (int axis = 0; axis < MILL_AXES; axis++) {
      greatest =
          mill_max(greatest, mill_max(structure->high.of[curve][axis], -structure->low.of[curve][axis]));
      ranges[axis] += structure->high.of[curve][axis] - structure->low.of[curve][axis];
    }
  for (int axis = 0; axis < MILL_AXES; axis++)
    simulation->size[axis] = mill_max(ranges[axis], QUIET_SHARE * greatest + NEGLIGIBLE);
}

/* How far the last revolution's path strayed from that of a period before, at most. */
static double last_change(const struct mill_simulation *simulation, double period) {
  enum { POINTS = 24 };
  const struct mill_drive *drive = &simulation->cut->drive;
  const struct mill_delay_history *gauge = mill_structure_gauge(&simulation->structure);
  double change = 0;
  for (int i = 0; i < POINTS; i++) {
    /* Steps of the golden ratio keep clear of any frequency. */
    const double angle =
        MILL_TURN * (double)simulation->revolutions - mill_wrap(i * 0.6180339887498949 * MILL_TURN);
    double now[MILL_AXES], before[MILL_AXES];
    mill_delay_history_at(gauge, mill_drive_time(drive, angle), now);
    mill_delay_history_at(gauge, mill_drive_time(drive, angle - period), before);
    for (int axis = 0; axis < MILL_AXES; axis++)
      change = mill_max(change, fabs(now[axis] - before[axis]));
  }
  return change;
}

static double horizon_for(const struct mill_simulation *simulation) {
  const struct mill_cut *cut = simulation->cut;
  const double period = mill_period_angle(mill_period_of(cut, simulation->structure.model->unbalance));
  const double feed = cut->drive.feed_per_revolution;
  if (!cut->regeneration || simulation->def.method == MILL_METHOD_PERIODIC ||
      last_change(simulation, period) < REPEATING_CHANGE * feed * period / MILL_TURN)
    return mill_min(period, MILL_TURN);
  const double range =
      mill_max(simulation->size[MILL_X], mill_max(simulation->size[MILL_Y], simulation->size[MILL_Z]));
  return mill_min(period + MILL_TURN * HORIZON_RANGES * range / feed, MILL_TURN * MILL_MAX_HORIZON);
}

static long whole_revolutions(double angle) {
  return (long)ceil(angle / MILL_TURN - 1e-9);
}

static void review_past(struct mill_simulation *simulation) {
  struct mill_structure *structure = &simulation->structure;
  struct mill_field *extent = extent_of(simulation, simulation->revolutions - 1);
  extent[0] = structure->low;
  extent[1] = structure->high;
  set_size(simulation);
  for (int curve = 0; curve < structure->body.count; curve++)
    for (int axis = 0; axis < MILL_AXES; axis++)
      structure->low.of[curve][axis] = structure->high.of[curve][axis] =
          mill_delay_history_last(&structure->body.of[curve])->displacement[axis];
  if (!simulation->unrecorded) simulation->horizon = horizon_for(simulation);
  const long kept = simulation->def.kept_revolutions;
  if (simulation->first_kept > 0)
    simulation->horizon = mill_min(
        simulation->horizon, MILL_TURN * (double)(simulation->revolutions - kept - simulation->first_kept));
  find_bounds(simulation, simulation->revolutions - whole_revolutions(simulation->horizon), &simulation->low,
              &simulation->high);
  const long first_needed = simulation->revolutions - kept - whole_revolutions(simulation->horizon) - 1;
  if (first_needed <= simulation->first_kept) return;
  simulation->first_kept = first_needed;
  mill_structure_forget(structure, revolution_time(simulation, first_needed));
}

enum mill_status mill_simulation_advance(struct mill_simulation *simulation, struct mill_error *error) {
  if (simulation->stepper)
    MILL_TRY(mill_methods[simulation->def.method]->revolution(simulation->stepper, error));
  simulation->revolutions++;
  if (simulation->stepper) review_past(simulation);
  return MILL_OK;
}

enum mill_status mill_simulation_progress(const struct mill_simulation *simulation, double time,
                                          struct mill_error *error) {
  return mill_progress_report(simulation->def.progress,
                              mill_drive_angle(&simulation->cut->drive, time) / MILL_TURN,
                              simulation->expected_revolutions, error);
}

struct mill_motion mill_simulation_motion(struct mill_simulation *simulation, int revolutions) {
  const struct mill_cut *cut = simulation->cut;
  struct mill_motion motion = {.first_revolution = simulation->revolutions - revolutions,
                               .revolutions = revolutions,
                               .from = revolution_time(simulation, simulation->revolutions - revolutions),
                               .to = revolution_time(simulation, simulation->revolutions),
                               .fastest = cut->given.noise > 0 ? cut->given.noise_to : 0,
                               .symmetry = 1};
  if (!simulation->stepper) return motion;
  const struct mill_structure *structure = &simulation->structure;
  motion.history = &structure->body;
  motion.shapes = mill_engine_shapes(simulation->engine);
  if (structure->teeth.count > 0) motion.teeth = &structure->teeth;
  if (structure->workpiece.nodes) motion.workpiece = &structure->workpiece;
  motion.workpiece_height = structure->model->workpiece_height;
  for (int i = 0; i < structure->count && (cut->regeneration || cut->material.process_damping > 0); i++)
    motion.fastest = mill_max(motion.fastest, structure->oscillators[i].omega);
  motion.horizon = simulation->horizon;
  motion.wraps = simulation->def.method == MILL_METHOD_PERIODIC;
  const long before = motion.wraps ? 0 : whole_revolutions(simulation->horizon);
  find_bounds(simulation, motion.first_revolution - before, &motion.bounds[0], &motion.bounds[1]);
  mill_motion_measure(&motion);
  return motion;
}

bool mill_simulation_last_period(const struct mill_simulation *simulation, int steps,
                                 struct mill_steady_cut *guess) {
  const struct mill_modal_model *model = simulation->structure.model;
  if (!mill_steady_cut_init(guess, simulation->cut, model, steps)) return false;
  double *path = guess->path;
  for (int i = 0; i < guess->count; i++, path += model->channel_count) {
    const double angle = MILL_TURN * ((double)simulation->revolutions - (double)(guess->count - i) / steps);
    struct mill_field displacement;
    mill_field_history_at(&simulation->structure.body, mill_drive_time(&simulation->cut->drive, angle),
                          &displacement);
    mill_field_to_channels(model, &displacement, path);
  }
  memcpy(path, mill_methods[simulation->def.method]->state(simulation->stepper),
         2 * (size_t)model->count * sizeof *path);
  return true;
}

double mill_static_deflection(const struct mill_machining_system *system) {
  const struct mill_modal_model *model = &system->model;
  double compliance[MILL_MAX_CHANNELS] = {0}, most = 0;
  for (const struct mill_participation *share = model->shares; share < model->shares + model->share_count;
       share++)
    most = mill_max(most, compliance[share->channel] +=
                          mill_square(share->weight) / model->modes[share->mode].stiffness);
  return most * mill_engine_load_scale(system->engine).force;
}

enum mill_status mill_simulation_init(struct mill_simulation *simulation,
                                      const struct mill_machining_system *system,
                                      const struct mill_simulation_def *def, struct mill_error *error) {
  const struct mill_cut *cut = system->cut;
  *simulation = (struct mill_simulation){cut, system->engine, *def, .error_factor = 1};
  if (!mill_machining_system_moves(system)) return MILL_OK;
  MILL_TRY(mill_structure_init(&simulation->structure, cut, &system->model,
                               mill_engine_shapes(system->engine)->count, error));
  /* Until a revolution has shown better. */
  const double deflection = mill_static_deflection(system);
  for (int axis = 0; axis < MILL_AXES; axis++)
    simulation->size[axis] = FIRST_SHARE * deflection + NEGLIGIBLE;
  simulation->horizon = 2 * MILL_TURN;
  if (def->kept_loads > 0) {
    simulation->loads = calloc((size_t)def->kept_loads + 1, sizeof *simulation->loads);
    if (!simulation->loads) return MILL_OUT_OF_MEMORY(error);
  }
  return mill_methods[def->method]->create(simulation, &simulation->stepper, error);
}

void mill_simulation_free(struct mill_simulation *simulation) {
  if (simulation->stepper) mill_methods[simulation->def.method]->free(simulation->stepper);
  mill_structure_free(&simulation->structure);
  free(simulation->loads);
  *simulation = (struct mill_simulation){0};
}
