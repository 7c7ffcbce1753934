/* An engine's chips and loads at any instant, from the vibration's past. */
#include <math.h>

#include "cutting/workspace.h"

static void find_drift(const struct mill_engine *engine, double time, double angle, float drift[MILL_AXES]) {
  const struct mill_drive *drive = &engine->cut->drive;
  const double steady = angle / drive->spindle_speed;
  drift[MILL_X] = (float)(mill_drive_position(drive, time) - drive->start - drive->feed_speed * steady);
  drift[MILL_Z] = (float)(drive->descent_speed * (steady - time));
}

void mill_instant_set(struct mill_engine *engine, double time, double angle, struct mill_instant *instant) {
  const struct mill_drive *drive = &engine->cut->drive;
  engine->instants++;
  instant->time = time;
  instant->angle = angle;
  instant->spindle_speed = mill_drive_speed(drive, time);
  instant->position = mill_drive_position(drive, time);
  if (engine->slices.drifts) find_drift(engine, time, angle, instant->drift);
}

static void find_pass_displacement(const struct mill_engine *engine, const struct mill_vibration *vibration,
                                   double angle, struct mill_tool_field *displacement) {
  const double time = mill_drive_time(&engine->cut->drive, angle);
  if (vibration) {
    struct mill_field then;
    vibration->displacement_at(vibration->context, time, &then);
    mill_field_to_tool(engine, &then, 1, displacement);
  } else {
    *displacement = (struct mill_tool_field){0};
  }
  if (!engine->slices.drifts) return;
  float drift[MILL_AXES];
  find_drift(engine, time, angle, drift);
  displacement->of[0][MILL_X] += drift[MILL_X];
  displacement->of[0][MILL_Z] += drift[MILL_Z];
}

/* Ages are the same if the fastest vibration's phase differs by less than this many tolerances. rad */
static const double SAME_PHASE = 5;

const struct mill_tool_field *mill_pass_displacement(struct mill_engine *engine,
                                                     const struct mill_vibration *vibration, double angle,
                                                     double age) {
  /* An odd number of places for each radian keeps even pitches apart. */
  struct mill_known_pass *known =
      &engine->known_passes[(unsigned long)(age * 37.7 + 0.3) % MILL_KNOWN_PASSES];
  const double speed = engine->cut->drive.spindle_speed, fastest = vibration ? vibration->fastest : 0;
  if (known->instant != engine->instants ||
      fabs(known->age - age) * (speed + fastest) > SAME_PHASE * engine->cut->tolerance * speed) {
    known->instant = engine->instants;
    known->age = age;
    find_pass_displacement(engine, vibration, angle - age, &known->displacement);
  }
  return &known->displacement;
}

double mill_given_factor(const struct mill_engine *engine, int tooth, double time, double angle) {
  const struct mill_cut *cut = engine->cut;
  double factor = cut->given.noise > 0 ? mill_given_load_noise(&cut->given, tooth, time) : 1;
  if (cut->given.entry_rate == 0) return factor;
  const struct mill_entry_exit *angles = engine->engagements[tooth].entry_exits;
  const double since = mill_wrap(angle - cut->cutter.teeth[tooth].angle - angles->first_in);
  if (since >= angles->all_out - angles->first_in) return 0;
  const double entered = mill_drive_time(&cut->drive, angle - since);
  const double left = mill_drive_time(&cut->drive, angle - since + angles->first_out - angles->first_in);
  return factor * mill_given_load_share(&cut->given, time - entered, left - entered);
}

static void add_load(struct mill_load *sum, const struct mill_load *load) {
  for (int axis = 0; axis < MILL_AXES; axis++)
    sum->force[axis] += load->force[axis];
  sum->tangential += load->tangential;
  sum->torque += load->torque;
  sum->area += load->area;
  sum->area_moment += load->area_moment;
}

void mill_add_fitting_load(const struct mill_engine *engine, const struct mill_instant *instant,
                           struct mill_field *forcing, struct mill_load *total) {
  if (!mill_fitting_presses(&engine->cut->cutter)) return;
  const struct mill_load load = mill_fitting_load(engine->cut, instant);
  if (total) add_load(total, &load);
  for (int axis = 0; forcing && axis < MILL_AXES; axis++)
    /* NOLINTNEXTLINE(clang-analyzer-core.uninitialized.Assign): there is always a first curve */
    forcing->of[0][axis] += load.force[axis];
}

static void start(struct mill_engine *engine, double time, const struct mill_vibration *vibration,
                  struct mill_instant *instant) {
  const double angle = mill_drive_angle(&engine->cut->drive, time), turned = mill_wrap(angle);
  *instant = (struct mill_instant){.sine = (float)sin(turned), .cosine = (float)cos(turned)};
  mill_instant_set(engine, time, angle, instant);
  if (!vibration) return;
  if (engine->cut->regeneration) mill_field_to_tool(engine, &vibration->now, 1, &instant->displacement);
  mill_field_to_tool(engine, &vibration->velocity, 1 / instant->spindle_speed, &instant->rate);
}

/* Finds the chips of a tooth's blocks, and adds the live ones to a list. */
static int find_chips(struct mill_engine *engine, int tooth, const struct mill_instant *instant,
                      const struct mill_vibration *vibration, int *live) {
  const struct mill_slices *slices = &engine->slices;
  int count = 0;
  for (int i = slices->tooth_first[tooth]; i < slices->tooth_first[tooth + 1]; i++) {
    const int b = slices->by_tooth[i];
    const struct mill_block *block = &slices->blocks[b];
    engine->chips[b].live =
        mill_wrap(instant->angle - block->first_angle) <= block->last_angle - block->first_angle &&
        engine->kernel->look_back(engine, b, instant, engine->cut->regeneration ? vibration : NULL, false);
    if (engine->chips[b].live) live[count++] = b;
  }
  if (count == 0) return 0;
  engine->work += count;
  engine->factors[tooth] = mill_given_factor(engine, tooth, instant->time, instant->angle);
  if (!slices->has_coefficients) mill_apply_law(engine, tooth, instant, false);
  return count;
}

static struct mill_load load_of(struct mill_engine *engine, const int *blocks, int count,
                                const struct mill_instant *instant, struct mill_field *forcing) {
  struct mill_sums sums;
  engine->kernel->sum(engine, blocks, count, instant, true, &sums);
  mill_field_to_feed(engine, &sums.force, forcing);
  return mill_load_of(&sums, forcing);
}

static void find_load(struct mill_engine *engine, double time, const struct mill_vibration *vibration,
                      struct mill_field *forcing, struct mill_load *total, struct mill_load *teeth) {
  struct mill_instant instant;
  start(engine, time, vibration, &instant);
  int count = 0;
  for (int tooth = 0; tooth < engine->cut->cutter.count; tooth++) {
    const int own = find_chips(engine, tooth, &instant, vibration, engine->live + count);
    if (teeth)
      teeth[tooth] =
          own ? load_of(engine, engine->live + count, own, &instant, forcing) : (struct mill_load){0};
    count += own;
  }
  *total = load_of(engine, engine->live, count, &instant, forcing);
  mill_add_fitting_load(engine, &instant, forcing, total);
}

void mill_engine_load(struct mill_engine *engine, double time, const struct mill_vibration *vibration,
                      struct mill_load *total, struct mill_load *teeth) {
  struct mill_field forcing;
  find_load(engine, time, vibration, &forcing, total, teeth);
}

void mill_engine_forcing(struct mill_engine *engine, double time, const struct mill_vibration *vibration,
                         struct mill_field *forcing, struct mill_load *teeth) {
  struct mill_load total;
  find_load(engine, time, vibration, forcing, &total, teeth);
}

static struct mill_load find_tooth_load(struct mill_engine *engine, int tooth, double time,
                                        const struct mill_vibration *vibration,
                                        struct mill_instant *instant) {
  struct mill_field forcing;
  start(engine, time, vibration, instant);
  const int count = find_chips(engine, tooth, instant, vibration, engine->live);
  return count > 0 ? load_of(engine, engine->live, count, instant, &forcing) : (struct mill_load){0};
}

void mill_engine_tooth_load(struct mill_engine *engine, int tooth, double time,
                            const struct mill_vibration *vibration, struct mill_load *load) {
  struct mill_instant instant;
  *load = find_tooth_load(engine, tooth, time, vibration, &instant);
}

struct mill_tooth_work mill_engine_tooth_work(struct mill_engine *engine, int tooth, double time,
                                              const struct mill_vibration *vibration) {
  struct mill_instant instant;
  const struct mill_load load = find_tooth_load(engine, tooth, time, vibration, &instant);
  mill_list_elements(engine, tooth, &instant);
  for (int i = 0; i < engine->chip.count; i++) {
    const struct mill_block_chip *chip = &engine->chips[engine->sources[i] / MILL_LANES];
    const int lane = engine->sources[i] % MILL_LANES;
    engine->forces[i] = (struct mill_element_force){chip->whole_force[MILL_TANGENTIAL][lane],
                                                    chip->whole_force[MILL_RADIAL][lane],
                                                    chip->whole_force[MILL_AXIAL][lane]};
  }
  return (struct mill_tooth_work){&engine->chip, engine->forces,
                                  engine->chip.count > 0 ? engine->factors[tooth] : 1, load};
}

const struct mill_chip *mill_engine_chip(struct mill_engine *engine, int tooth, double time,
                                         const struct mill_vibration *vibration) {
  struct mill_instant instant;
  start(engine, time, vibration, &instant);
  find_chips(engine, tooth, &instant, vibration, engine->live);
  mill_list_elements(engine, tooth, &instant);
  return &engine->chip;
}

struct mill_load_scale mill_engine_load_scale(struct mill_engine *engine) {
  enum { LOOKS = 6 };
  const struct mill_cut *cut = engine->cut;
  const struct mill_slices *slices = &engine->slices;
  struct mill_load_scale *scale = &engine->scale;
  if (scale->force > 0) return *scale;
  /* On endless stock, at angles spread over the teeth and their engagements. These hardly depend on the
   * slices, so a finer engine is marched in the same way. */
  const bool has_ends = slices->has_sides[MILL_X];
  engine->slices.has_sides[MILL_X] = false;
  for (int i = 0; i < LOOKS && slices->count > 0; i++) {
    int tooth = cut->cutter.count * (2 * i + 1) / (2 * LOOKS);
    while (slices->tooth_first[tooth] == slices->tooth_first[tooth + 1])
      tooth = (tooth + 1) % cut->cutter.count;
    const struct mill_engagement *engagement = &engine->engagements[tooth];
    const double angle =
        engagement->first_angle + (engagement->last_angle - engagement->first_angle) * (i + 1) / (LOOKS + 1);
    struct mill_load load;
    mill_engine_load(engine, mill_drive_time(&cut->drive, angle), NULL, &load, NULL);
    double length = 0, damping = 0;
    for (int b = 0; b < slices->count; b++)
      for (int k = 0; k < MILL_LANES && engine->chips[b].live; k++) {
        const double width =
            slices->blocks[b].width[k] * engine->chips[b].stock[k] * engine->chips[b].leading[k];
        length += width;
        damping += width * cut->material.process_damping /
                   (mill_max(engine->chips[b].lever[k], slices->least_lever) * cut->drive.spindle_speed);
      }
    const double force = mill_max(fabs(load.tangential),
                                  hypot(hypot(load.force[MILL_X], load.force[MILL_Y]), load.force[MILL_Z]));
    scale->force = mill_max(scale->force, force);
    scale->damping = mill_max(scale->damping, damping);
    if (load.area > 0) scale->stiffness = mill_max(scale->stiffness, force * length / load.area);
  }
  engine->slices.has_sides[MILL_X] = has_ends;
  return *scale;
}
