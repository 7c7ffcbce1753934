/* Where the tool stands in the work: its frame, its feed, and the sides of the stock that it can meet. */
#include <math.h>
#include <stdlib.h>

#include "cutting/slices.h"

/* A table whose own motion is this share of the feed speed comes almost to a standstill. */
static const double STANDSTILL = 0.9;
enum { MOST_SHOWING_REVOLUTIONS = 64 };
/* A rib that is crossed in less is crossed within a few slices or steps, and only its total is resolved. rad
 */
static const double NARROWEST_ARC = 0.08;

void mill_immersion(const struct mill_tooth *tooth, double radius, double y_from, double y_to,
                    double angles[2]) {
  angles[0] = mill_tooth_immersion(tooth, radius, y_to);
  angles[1] = mill_tooth_immersion(tooth, radius, y_from);
}

bool mill_tooth_is_swept(const struct mill_cut *cut, const struct mill_tooth *tooth) {
  for (const struct mill_tooth *other = cut->cutter.teeth; other < cut->cutter.teeth + cut->cutter.count;
       other++) {
    const double z = tooth->height - other->height;
    if (z >= 0 && mill_edge_outer_radius(&other->edge, z) - mill_edge_inner_radius(&other->edge, z) >=
                      cut->drive.feed_per_revolution)
      return true;
  }
  return false;
}

double mill_slices_top(const struct mill_cut *cut) {
  const struct mill_drive *drive = &cut->drive;
  double top = cut->stock.top;
  for (int j = 0; j < cut->cutter.count && cut->cutter.lean.leans; j++)
    top =
        mill_max(j ? top : 0, cut->cutter.teeth[j].height + mill_cut_tooth_depth(cut, &cut->cutter.teeth[j]));
  const double lead = drive->tilt > 0 ? cut->reach - drive->tilt_pivot : cut->reach + drive->tilt_pivot;
  return top + mill_max(lead, 0) * fabs(sin(drive->tilt)) + cut->reach * fabs(sin(drive->cross_tilt));
}

static void set_frame(struct mill_slices *slices) {
  const struct mill_drive *drive = &slices->cut->drive;
  for (int axis = 0; axis < MILL_AXES; axis++)
    slices->frame[axis][axis] = 1;
  slices->frame[MILL_Z][MILL_X] = (float)-sin(drive->tilt);
  slices->frame[MILL_Z][MILL_Y] = (float)sin(drive->cross_tilt);
  slices->origin[MILL_Z] = (float)(drive->tilt_pivot * sin(drive->tilt));
  slices->upright = drive->tilt == 0 && drive->cross_tilt == 0;
  slices->feed[MILL_X] = (float)(drive->feed_speed / drive->spindle_speed);
  slices->feed[MILL_Z] =
      (float)((drive->feed_speed * sin(drive->tilt) - drive->descent_speed) / drive->spindle_speed);
  slices->least_lever = hypotf(slices->feed[MILL_X], slices->feed[MILL_Z]);
  const struct mill_lean *lean = &slices->cut->cutter.lean;
  if (!lean->leans) return;
  double feed[MILL_AXES];
  mill_lean_to_tool(lean, (double[]){slices->feed[MILL_X], 0, slices->feed[MILL_Z]}, feed);
  slices->leans = true;
  slices->upright = false;
  for (int axis = 0; axis < MILL_AXES; axis++) {
    for (int k = 0; k < MILL_AXES; k++)
      slices->frame[axis][k] = (float)lean->rotation[axis][k];
    slices->origin[axis] = (float)lean->tip[axis];
    slices->feed[axis] = (float)feed[axis];
  }
}

/* With a steady feed, a like tooth's last pass hides all older ones. A table that stands still or runs back
 * lets those show which it has not yet left behind. */
static void set_horizon(struct mill_slices *slices) {
  const struct mill_cut *cut = slices->cut;
  const struct mill_drive *drive = &cut->drive;
  slices->drifts = drive->variation > 0 || drive->table.range > 0;
  slices->horizon = MILL_TURN / cut->cutter.symmetry;
  if (drive->table.range > 0 && drive->table.top_speed > STANDSTILL * drive->feed_speed)
    slices->horizon +=
        MILL_TURN * mill_min(1 + drive->table.range / drive->feed_per_revolution, MOST_SHOWING_REVOLUTIONS);
  slices->far_out = drive->feed_per_revolution / cut->cutter.count;
}

/* Stock as wide as the cutter is a slot, which has no sides, whatever the runout and the deflection. */
static double slot_half_width(const struct mill_cut *cut) {
  double reach = 0;
  for (const struct mill_tooth *tooth = cut->cutter.teeth; tooth < cut->cutter.teeth + cut->cutter.count;
       tooth++)
    reach = mill_max(reach, mill_cut_tooth_reach(cut, tooth) - mill_max(tooth->radial_runout, 0));
  return !mill_paths_are_circles(&cut->cutter) || cut->cutter.lean.leans ? HUGE_VAL : reach * (1 - 1e-9);
}

static void set_sides(struct mill_slices *slices) {
  const struct mill_cut *cut = slices->cut;
  const double slot = slot_half_width(cut);
  slices->narrowest_arc = MILL_PI;
  slices->curved_side = cut->stock.side.count > 0;
  slices->has_sides[MILL_Y] = slices->curved_side;
  for (int b = 0; b < cut->stock.box_count; b++) {
    const struct mill_box *box = &cut->stock.boxes[b];
    const double from = box->y_from > -slot ? box->y_from : -HUGE_VAL,
                 to = box->y_to < slot ? box->y_to : HUGE_VAL;
    slices->sides[b] = (struct mill_sides){{{box->x_from, box->x_to}, {from, to}, {-HUGE_VAL, box->top}}};
    /* A given law of entry and exit stands in for the sides. */
    for (int axis = 0; axis < MILL_Z && cut->given.entry_rate == 0; axis++)
      slices->has_sides[axis] |=
          isfinite(slices->sides[b].at[axis][0]) || isfinite(slices->sides[b].at[axis][1]);
    const double arc = acos(mill_clamp(from / cut->reach, -1, 1)) - acos(mill_clamp(to / cut->reach, -1, 1));
    if (arc > 0) slices->narrowest_arc = mill_min(slices->narrowest_arc, arc);
  }
  slices->narrowest_arc = mill_max(slices->narrowest_arc, NARROWEST_ARC);
}

bool mill_slices_place(struct mill_slices *slices) {
  slices->sides = calloc((size_t)slices->cut->stock.box_count, sizeof *slices->sides);
  if (!slices->sides) return false;
  set_frame(slices);
  set_horizon(slices);
  set_sides(slices);
  return true;
}

/* The last to pass of the teeth whose tips lie at a height and beyond a radius. */
static const struct mill_tooth *tooth_above(const struct mill_cut *cut, const struct mill_tooth *tooth,
                                            double height, double nearness, double radius) {
  const struct mill_tooth *above = NULL;
  for (const struct mill_tooth *other = cut->cutter.teeth; other < cut->cutter.teeth + cut->cutter.count;
       other++)
    if (fabs(other->height - height) <= nearness && other->edge.tip_radius + other->radial_runout > radius &&
        (!above || mill_wrap(tooth->angle - other->angle) < mill_wrap(tooth->angle - above->angle)))
      above = other;
  return above;
}

void mill_slices_find_ledges(struct mill_slices *slices) {
  const struct mill_cut *cut = slices->cut;
  if (slices->leans || (slices->feed[MILL_Z] == 0 && !mill_teeth_retreat(&cut->cutter))) return;
  for (int j = 0; j < cut->cutter.count; j++) {
    const struct mill_tooth *tooth = &cut->cutter.teeth[j];
    double low = HUGE_VAL, high = -HUGE_VAL, radius = 0, slice = 0;
    for (int i = slices->tooth_first[j]; i < slices->tooth_first[j + 1]; i++) {
      const struct mill_block *block = &slices->blocks[slices->by_tooth[i]];
      for (int k = 0; k < MILL_LANES && !block->end_edge; k++) {
        if (!(block->steady_lanes >> (unsigned)k & 1U)) continue;
        slice = block->across_height[k];
        low = mill_min(low, block->height[k] - slice / 2);
        high = block->height[k] + slice / 2;
        radius = block->radius[k] + block->across_radius[k] / 2 - mill_tooth_inset(tooth);
      }
    }
    if (!(high > low)) continue;
    const struct mill_ledge ledge = {
        tooth_above(cut, tooth, high, slice / 2, radius + cut->drive.feed_per_revolution),
        low < tooth->height + slice, (float)(1 / (high - low))};
    for (int i = slices->tooth_first[j]; i < slices->tooth_first[j + 1]; i++)
      if (!slices->blocks[slices->by_tooth[i]].end_edge) slices->blocks[slices->by_tooth[i]].ledge = ledge;
  }
}
