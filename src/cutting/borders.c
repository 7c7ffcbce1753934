/* Chooses the borders of the slices: one at each tip, corner and top of the stock, and between those as many
 * as the midpoint rule needs for the edge's turning, its lag and the crossings of unlike teeth. */
#include <math.h>
#include <stdlib.h>

#include "cutting/slices.h"

enum { SAMPLES = 24, MOST_SLICES = 1 << 14, MOST_BREAKS = 2048 };

/* Each of these keeps the midpoint rule's error near 0.05 %: the turn of the normal and of the lag across a
 * slice, the slices that an arc of engagement spans, and the share of a chip at a kink between two passes. */
static const double TURN_PER_SLICE = 0.08, LAG_PER_SLICE = 0.06, SLICES_PER_ARC = 16, KINK_SHARE = 2e-3;
/* Process damping goes as one over the radius, which may change by this share across a slice. */
static const double RADIUS_PER_SLICE = 0.3;
/* Unlike teeth cross one another near the tips of their arcs: up to this angle, where all but the coarsest
 * slices are so much closer. */
static const double TIP_ZONE = 0.25, TIP_CROWDING = 3;
/* Slices over the whole height of a plain edge, for the modes' shapes. */
static const double LEAST_SLICES = 10;
/* Tips closer than this are at one height: a third of a fine feed mark, which decides whose edge rubs there.
 * m */
static const double LEVEL_TIPS = 0.05e-6;
/* Other borders are one within this share of the depth: those of a profile, and those of a plain edge. */
static const double NEAREST_POINTS = 5e-4, NEAREST_CORNERS = 0.02;

struct stretch {
  double from, to;
  double needed[SAMPLES + 1]; /* slices up to each sample */
  int count;
};

struct division {
  const struct mill_slices *slices;
  const struct mill_cut *cut;
  bool end_edge;
  double from, to;
  double crowding; /* see TIP_CROWDING */
  int count;
  double *stops;                  /* [count] */
  struct mill_edge_point *points; /* [2][teeth]: scratch */
};

/* Samples crowd toward a stretch's start, where an arc may have its tip. */
static double place_in(const struct stretch *stretch, double sample) {
  return stretch->from + (stretch->to - stretch->from) * mill_square(sample / SAMPLES);
}

/* Each tooth's point, with the radius and the height in the cutter. Returns the furthest reach. */
static double find_points(const struct division *division, double at, struct mill_edge_point *points) {
  double furthest = -HUGE_VAL;
  for (int j = 0; j < division->cut->cutter.count; j++) {
    const struct mill_tooth *tooth = &division->cut->cutter.teeth[j];
    bool there = at >= tooth->height;
    if (division->end_edge)
      there = mill_edge_at_radius(&tooth->edge, at - tooth->radial_runout, &points[j]);
    else if (there)
      mill_edge_at_height(&tooth->edge, at - tooth->height, &points[j]);
    points[j].r = there ? points[j].r + tooth->radial_runout : -HUGE_VAL;
    points[j].z = there ? points[j].z + tooth->height : HUGE_VAL;
    furthest = mill_max(furthest, division->end_edge ? -points[j].z : points[j].r - mill_tooth_inset(tooth));
  }
  return furthest;
}

static bool can_cut(const struct division *division, const struct mill_edge_point *point, double furthest) {
  const double reach = division->end_edge ? -point->z : point->r;
  return isfinite(reach) && reach >= furthest - division->cut->drive.feed_per_revolution;
}

static double slices_between(const struct division *division, const struct mill_edge_point *first,
                             const struct mill_edge_point *second, const double furthest[2], double length) {
  const struct mill_cut *cut = division->cut;
  const double lag_step = mill_min(LAG_PER_SLICE, division->slices->narrowest_arc / SLICES_PER_ARC);
  double needed = LEAST_SLICES * length / fabs(division->to - division->from), least = HUGE_VAL,
         most = -HUGE_VAL;
  for (int j = 0; j < cut->cutter.count; j++) {
    const struct mill_edge_point *a = &first[j], *b = &second[j];
    const struct mill_tooth *tooth = &cut->cutter.teeth[j];
    /* A tooth whose tip is hidden may come out from behind the others just above it. */
    const struct mill_edge_point tip = {
        tooth->edge.tip_radius + tooth->radial_runout, tooth->height, b->lag, b->normal_r, b->normal_z, 0};
    if (!isfinite(a->r) && !division->end_edge) a = &tip;
    if (!isfinite(a->r) || !isfinite(b->r) ||
        !(can_cut(division, a, furthest[0]) || can_cut(division, b, furthest[1])))
      continue;
    const double turn = sqrt(mill_square(b->normal_r - a->normal_r) + mill_square(b->normal_z - a->normal_z));
    /* A change of radius sweeps the edge across a side as a lag does. */
    const double sweep = fabs(b->lag - a->lag) + fabs(b->r - a->r) / cut->reach;
    const double crowding = 1 + division->crowding * mill_max(1 - fabs(b->normal_r) / TIP_ZONE, 0);
    needed = mill_max(
        needed, mill_max(crowding * mill_min(turn, 4 * TURN_PER_SLICE) / TURN_PER_SLICE, sweep / lag_step));
    if (cut->material.process_damping > 0)
      needed =
          mill_max(needed, fabs(b->r - a->r) / mill_max((a->r + b->r) / 2, division->slices->least_lever) /
                               RADIUS_PER_SLICE);
    least = mill_min(least, b->r - a->r);
    most = mill_max(most, b->r - a->r);
  }
  /* A kink within a slice costs up to an eighth of its height times the change of the chip's length. */
  const double chip =
      cut->drive.feed_per_revolution * fabs(division->to - division->from) / cut->cutter.count;
  return most > least ? mill_max(needed, sqrt((most - least) * length / (8 * KINK_SHARE * chip))) : needed;
}

static void measure(const struct division *division, struct stretch *stretch) {
  struct mill_edge_point *points[2] = {division->points, division->points + division->cut->cutter.count};
  /* Just inside, so that a corner at either end is not counted as a turn. */
  double furthest[2] = {0, find_points(division, place_in(stretch, 1e-3), points[0])};
  for (int i = 1; i <= SAMPLES; i++) {
    const double at = place_in(stretch, i < SAMPLES ? i : SAMPLES - 1e-6);
    furthest[0] = furthest[1];
    furthest[1] = find_points(division, at, points[i % 2]);
    stretch->needed[i] =
        stretch->needed[i - 1] + slices_between(division, points[1 - i % 2], points[i % 2], furthest,
                                                fabs(at - place_in(stretch, i - 1)));
  }
}

static double *divide_stretch(const struct stretch *stretch, double *border) {
  for (int k = 0, i = 0; k < stretch->count; k++) {
    const double wanted = stretch->needed[SAMPLES] * k / stretch->count;
    while (i < SAMPLES - 1 && stretch->needed[i + 1] < wanted)
      i++;
    const double rise = stretch->needed[i + 1] - stretch->needed[i];
    *border++ = place_in(stretch, i + (rise > 0 ? (wanted - stretch->needed[i]) / rise : 0));
  }
  return border;
}

/* Even the shortest stretch is divided more finely each time, or its error would go unseen. The last layer is
 * filled up by giving one more slice to the coarsest stretch again and again. */
static int count_slices(struct stretch *stretches, int count, double fineness) {
  double needed = 0;
  for (int s = 0; s < count; s++)
    needed += mill_max(stretches[s].needed[SAMPLES], 1);
  const double factor = mill_min(fineness, MOST_SLICES / needed);
  int total = 0;
  for (int s = 0; s < count; s++)
    total += stretches[s].count = (int)ceil(factor * mill_max(stretches[s].needed[SAMPLES], 1) - 1e-9);
  for (; total % MILL_LANES != 0 || total < fineness * MILL_LANES; total++) {
    struct stretch *coarsest = stretches;
    for (struct stretch *s = stretches; s < stretches + count; s++)
      if (s->needed[SAMPLES] * coarsest->count > coarsest->needed[SAMPLES] * s->count) coarsest = s;
    coarsest->count++;
  }
  return total;
}

static int rising(const void *a, const void *b) {
  return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static bool divide(struct division *division, double fineness, struct mill_borders *borders) {
  qsort(division->stops, (size_t)division->count, sizeof *division->stops, rising);
  const int count = division->count - 1;
  struct stretch *stretches = calloc((size_t)count, sizeof *stretches);
  if (!stretches) return false;
  for (int s = 0; s < count; s++) {
    stretches[s].from = division->stops[division->end_edge ? count - s : s];
    stretches[s].to = division->stops[division->end_edge ? count - s - 1 : s + 1];
    measure(division, &stretches[s]);
  }
  borders->count = count_slices(stretches, count, fineness);
  double *border = borders->at = malloc(((size_t)borders->count + 1) * sizeof *borders->at);
  for (int s = 0; border && s < count; s++)
    border = divide_stretch(&stretches[s], border);
  if (border) *border = division->to;
  free(stretches);
  return border != NULL;
}

/* Unless it is outside the range, or within a share of it of an earlier stop. */
static void add_stop(struct division *division, double at, double nearest) {
  if ((at - division->from) * (at - division->to) >= 0) return;
  for (int i = 0; i < division->count; i++)
    if (fabs(at - division->stops[i]) < nearest * fabs(division->to - division->from)) return;
  division->stops[division->count++] = at;
}

/* The same, where that tooth's edge can cut. */
static void add_stop_of(struct division *division, int tooth, double at, double nearest) {
  const double furthest = find_points(division, at + 1e-12, division->points);
  if (can_cut(division, &division->points[tooth], furthest)) add_stop(division, at, nearest);
}

static bool begin(struct division *division, const struct mill_slices *slices, double from, double to,
                  size_t stops) {
  division->slices = slices;
  division->cut = slices->cut;
  division->stops = malloc((2 + stops) * sizeof *division->stops);
  division->points = calloc(2 * (size_t)slices->cut->cutter.count, sizeof *division->points);
  if (!division->stops || !division->points) return false;
  division->stops[division->count++] = division->from = from;
  division->stops[division->count++] = division->to = to;
  return true;
}

static bool finish(struct division *division, bool begun, double fineness, struct mill_borders *borders) {
  const bool made = begun && divide(division, fineness, borders);
  free(division->stops);
  free(division->points);
  return made;
}

/* Where the edge has a kink or a ledge; and at each wave of a serration, so that the samples follow it. */
static void add_breaks(struct division *division, int index, double fineness) {
  const struct mill_tooth *tooth = &division->cut->cutter.teeth[index];
  const double top = division->to - tooth->height, wave = tooth->edge.def.serration.wavelength;
  const double nearest = (tooth->edge.plain ? NEAREST_CORNERS : NEAREST_POINTS) / fineness;
  for (double z = mill_edge_next_break(&tooth->edge, 0); z < top && division->count < MOST_BREAKS;
       z = mill_edge_next_break(&tooth->edge, z))
    add_stop_of(division, index, tooth->height + z, nearest);
  for (int k = 1; wave > 0 && k * wave < top && division->count < MOST_BREAKS; k++)
    add_stop(division, tooth->height + k * wave, 0.5 * wave / top);
}

bool mill_borders_of_side(const struct mill_slices *slices, double fineness, struct mill_borders *borders) {
  const struct mill_cut *cut = slices->cut;
  const int teeth = cut->cutter.count;
  struct division division = {
      .crowding = cut->cutter.symmetry < teeth ? TIP_CROWDING * mill_clamp(fineness - 1, 0, 1) : 0};
  *borders = (struct mill_borders){0};
  const bool begun = begin(&division, slices, mill_cutter_lowest_tip(&cut->cutter), mill_slices_top(cut),
                           (size_t)cut->stock.box_count + (size_t)teeth + MOST_BREAKS);
  for (int b = 0; begun && b < cut->stock.box_count; b++)
    add_stop(&division, cut->stock.boxes[b].top, NEAREST_CORNERS);
  for (int j = 0; begun && j < teeth; j++)
    add_stop_of(&division, j, cut->cutter.teeth[j].height,
                mill_min(NEAREST_POINTS, LEVEL_TIPS / fabs(division.to - division.from)) / fineness);
  for (int j = 0; begun && j < teeth; j++)
    add_breaks(&division, j, fineness);
  return finish(&division, begun, fineness, borders);
}

/* The end edge cuts where the path descends, and only below the floor that the leading edges have left. */
bool mill_borders_of_end(const struct mill_slices *slices, double fineness, struct mill_borders *borders) {
  const struct mill_cut *cut = slices->cut;
  const double descent = -slices->feed[MILL_Z], lowest = mill_cutter_lowest_tip(&cut->cutter);
  double inner = HUGE_VAL, outer = 0;
  *borders = (struct mill_borders){0};
  for (int j = 0; j < cut->cutter.count && descent > 0; j++) {
    const struct mill_tooth *tooth = &cut->cutter.teeth[j];
    const double floor =
        mill_min(mill_slices_top(cut), lowest + 2 * cut->reach * descent / slices->feed[MILL_X]);
    if (floor <= tooth->height) continue;
    /* An arc's chip is centred on its edge: see below_floor. */
    const double beyond = tooth->edge.def.radius > 0 ? cut->drive.feed_per_revolution / 2 : 0;
    inner = mill_min(inner, mill_edge_inner_radius(&tooth->edge, floor - tooth->height) +
                                tooth->radial_runout - beyond);
    outer = mill_max(outer, tooth->edge.tip_radius + tooth->radial_runout);
  }
  inner = mill_max(inner, 0);
  if (!(outer - inner > 1e-6 * cut->reach)) return true;
  struct division division = {.end_edge = true};
  const bool begun = begin(&division, slices, outer, inner, 3 * (size_t)cut->cutter.count);
  for (int j = 0; begun && j < cut->cutter.count; j++) {
    const struct mill_tooth *tooth = &cut->cutter.teeth[j];
    const double tip = tooth->edge.tip_radius + tooth->radial_runout;
    add_stop_of(&division, j, tip, NEAREST_CORNERS / fineness);
    add_stop_of(&division, j, tip - tooth->edge.def.wiper, NEAREST_CORNERS / fineness);
    add_stop_of(&division, j, tooth->edge.inner_arc_radius + tooth->radial_runout,
                NEAREST_CORNERS / fineness);
  }
  return finish(&division, begun, fineness, borders);
}
