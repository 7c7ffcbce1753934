#include "dynamics/motion.h"

#include <math.h>
#include <string.h>

#include "dynamics/structure.h"

struct mill_motion mill_motion_rigid(const struct mill_cut *cut) {
  const struct mill_drive *drive = &cut->drive;
  const bool even =
      drive->variation == 0 && drive->table.range == 0 && cut->given.noise == 0 && isinf(cut->stock.length);
  return (struct mill_motion){.revolutions = drive->variation_revolutions,
                              .to = mill_drive_revolution_time(drive, drive->variation_revolutions),
                              .symmetry = even ? cut->cutter.symmetry : 1};
}

static double within(const struct mill_motion *motion, double time) {
  const double length = motion->to - motion->from;
  if (time > motion->from && time <= motion->to) return time;
  const double wrapped = time - length * (ceil((time - motion->from) / length) - 1);
  /* Rounding can put a whole number of lengths just outside, where the history may be at rest. */
  return wrapped <= motion->from || wrapped > motion->to ? motion->to : wrapped;
}

static void displacement_at(const void *context, double time, struct mill_field *displacement) {
  const struct mill_motion *motion = context;
  if (motion->history)
    mill_field_history_at(motion->history, motion->wraps ? within(motion, time) : time, displacement);
  else
    *displacement = (struct mill_field){0};
}

static void retreat_at(const void *context, int tooth, double time, double retreat[MILL_RETREATS]) {
  mill_tooth_states_retreat(((const struct mill_motion *)context)->teeth, tooth, time, retreat);
}

void mill_motion_at(const struct mill_motion *motion, double time, double displacement[MILL_AXES]) {
  displacement[MILL_X] = displacement[MILL_Y] = displacement[MILL_Z] = 0;
  if (!motion->history) return;
  time = within(motion, time);
  mill_delay_history_at(motion->history->of, time, displacement);
  for (int curve = 1; curve < motion->history->count && motion->height != 0; curve++) {
    double more[MILL_AXES];
    mill_delay_history_at(&motion->history->of[curve], time, more);
    for (int axis = 0; axis < MILL_AXES; axis++)
      displacement[axis] += mill_shapes_at(motion->shapes, curve, motion->height) * more[axis];
  }
}

void mill_motion_retreat(const struct mill_motion *motion, int tooth, double time,
                         double retreat[MILL_RETREATS]) {
  retreat_at(motion, tooth, within(motion, time), retreat);
}

void mill_motion_measure(struct mill_motion *motion) {
  double weights[MILL_MAX_SHAPES];
  const int curves = motion->height != 0 ? motion->history->count : 1;
  for (int curve = 0; curve < curves; curve++)
    weights[curve] = mill_shapes_at(motion->shapes, curve, motion->height);
  const struct mill_extent extent =
      mill_delay_history_extent(motion->history->of, weights, curves, motion->from, motion->to);
  memcpy(motion->low, extent.low, sizeof motion->low);
  memcpy(motion->high, extent.high, sizeof motion->high);
  memcpy(motion->mean, extent.mean, sizeof motion->mean);
}

struct mill_motion mill_motion_at_height(const struct mill_motion *motion, double height) {
  struct mill_motion higher = *motion;
  if (!motion->history || motion->history->count == 1) return higher;
  higher.height = height;
  mill_motion_measure(&higher);
  return higher;
}

struct mill_vibration mill_motion_vibration(const struct mill_motion *motion, double time) {
  struct mill_vibration vibration = {.displacement_at = displacement_at,
                                     .context = motion,
                                     .horizon = motion->horizon,
                                     .low = &motion->bounds[0],
                                     .high = &motion->bounds[1],
                                     .fastest = motion->fastest,
                                     .retreat = motion->teeth ? retreat_at : NULL};
  if (!motion->history) return vibration;
  if (motion->wraps) time = within(motion, time);
  mill_field_history_at(motion->history, time, &vibration.now);
  for (int curve = 0; curve < motion->history->count; curve++)
    mill_delay_history_velocity(&motion->history->of[curve], time, vibration.velocity.of[curve]);
  return vibration;
}
