/* Builds the blocks: each tooth's edge in each layer, the order in which the teeth pass, and the steady chip.
 */
#include "cutting/slices.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "cutting/laws/wedge.h"
#include "numerics/gauss.h"

/* The least vibration that is allowed for, when teeth that cannot cut are left out. m */
static const double LEAST_PLAY = 0.1 * MILL_MM;
/* Of the depth: how far a displacement along Z may bring a lower slice to the stock's top. */
static const double TOP_PLAY = 0.05;
/* Of a tooth's widening across a slice, the least at its middle for which the parabola still rises. */
static const double LEAST_HALF_WIDENING = 0.3;
/* From this angle of immersion on, the whole of a slice faces the feed. rad */
static const double SQUARELY = 0.1;

enum { MOST_RESERVED = 4096 }; /* blocks, for layers that are still to come */

/* One tooth's edge in one slice, in the cutter's radius and height. */
struct segment {
  bool there;
  struct mill_edge_point ends[2], middle; /* the middle's place is a mean, and its normal the chord's */
  double reach, width, slope;             /* slope: of the reach, across the slice */
};

struct member {
  int tooth;
  unsigned steady_lanes;
  double behind; /* its angle and its mean lag, within a turn */
  struct segment segments[MILL_LANES];
};

/* The teeth that can cut in one layer, in the order in which they pass. */
struct layer {
  struct mill_slices *slices;
  const struct mill_shapes *shapes;
  const double *borders; /* [MILL_LANES + 1] */
  int index;
  bool end_edge, highest;
  int count;
  struct member *members; /* [teeth] */
  double furthest[MILL_LANES], slope[MILL_LANES];
  double (*chip_sums)[2]; /* [teeth]: of the steady chip's length and of its square, over the height */
};

/* ---- Geometry */

static bool point_at(const struct mill_tooth *tooth, bool end_edge, double at,
                     struct mill_edge_point *point) {
  if (!end_edge)
    mill_edge_at_height(&tooth->edge, mill_max(at - tooth->height, 0), point);
  else if (!mill_edge_at_radius(&tooth->edge, mill_max(at - tooth->radial_runout, 0), point))
    return false;
  point->r += tooth->radial_runout;
  point->z += tooth->height;
  return true;
}

/* By a Gauss rule in the root of the height above the tip, in which an arc is smooth. */
static void find_side_middle(const struct mill_tooth *tooth, struct segment *segment) {
  const double low = sqrt(mill_max(segment->ends[0].z - tooth->height, 0));
  const double high = sqrt(segment->ends[1].z - tooth->height);
  segment->middle = (struct mill_edge_point){.z = (segment->ends[0].z + segment->ends[1].z) / 2};
  for (const struct mill_gauss_point *point = mill_gauss_points(2), *end = point + 2; point < end; point++) {
    const double root = low + (high - low) * point->place, weight = root / (low + high);
    const struct mill_edge_place place = mill_edge_outer_place(&tooth->edge, root * root);
    segment->middle.r += weight * (place.r + tooth->radial_runout);
    segment->middle.lag += weight * place.lag;
  }
}

/* A tooth whose tip lies within a slice has it whole or not at all. */
static void find_segment(const struct layer *layer, const struct mill_tooth *tooth, int lane,
                         const struct segment *below, struct segment *segment) {
  const double from = layer->borders[lane], to = layer->borders[lane + 1], middle = (from + to) / 2;
  *segment = (struct segment){.reach = -HUGE_VAL, .middle.lag = below ? below->middle.lag : 0};
  if (!layer->end_edge && middle < tooth->height) return;
  if (layer->end_edge && !point_at(tooth, true, middle, &segment->middle)) return;
  if (below && below->there)
    segment->ends[0] = below->ends[1];
  else if (!point_at(tooth, layer->end_edge, from, &segment->ends[0]))
    segment->ends[0] = segment->middle;
  if (!point_at(tooth, layer->end_edge, to, &segment->ends[1])) segment->ends[1] = segment->middle;
  const struct mill_edge_point *a = &segment->ends[0], *b = &segment->ends[1];
  if (layer->end_edge)
    segment->middle.z = (a->z + 4 * segment->middle.z + b->z) / 6;
  else
    find_side_middle(tooth, segment);
  const double rise = layer->end_edge ? b->z - a->z : to - from,
               run = layer->end_edge ? to - from : b->r - a->r;
  segment->there = true;
  segment->width = sqrt(rise * rise + run * run);
  segment->reach = layer->end_edge ? -segment->middle.z : segment->middle.r;
  segment->slope = layer->end_edge ? rise / run : run / rise;
  /* The outer side is followed upward, and the end edge inward. */
  const double sense = layer->end_edge ? -1 : 1;
  segment->middle.normal_r = sense * rise / segment->width;
  segment->middle.normal_z = -sense * run / segment->width;
  segment->middle.lag_rate = sense * (b->lag - a->lag) / segment->width;
}

/* ---- Members */

/* A tooth that stays this far inside the others cuts only in chatter so violent that no model holds. */
static double idle_distance(const struct mill_cut *cut) {
  const double feed = cut->drive.feed_per_revolution;
  return mill_teeth_retreat(&cut->cutter) ? HUGE_VAL
                                          : feed + mill_max(feed / 2, LEAST_PLAY) + cut->drive.table.range;
}

static int by_passing(const void *a, const void *b) {
  const struct member *first = a, *second = b;
  /* Of two teeth at one angle, the one listed first cuts first. */
  if (fabs(first->behind - second->behind) < 1e-9) return first->tooth - second->tooth;
  return first->behind < second->behind ? -1 : 1;
}

static double mean_lag(const struct member *member) {
  double sum = 0;
  for (int k = 0; k < MILL_LANES; k++)
    sum += member->segments[k].middle.lag;
  return sum / MILL_LANES;
}

static void find_members(struct layer *layer) {
  const struct mill_cutter *cutter = &layer->slices->cut->cutter;
  for (int k = 0; k < MILL_LANES; k++)
    layer->furthest[k] = -HUGE_VAL;
  for (int j = 0; j < cutter->count; j++) {
    struct segment *segments = layer->members[j].segments;
    const double drawn_in = layer->end_edge ? 0 : mill_tooth_inset(&cutter->teeth[j]);
    for (int k = 0; k < MILL_LANES; k++) {
      find_segment(layer, &cutter->teeth[j], k, k > 0 ? &segments[k - 1] : NULL, &segments[k]);
      layer->furthest[k] = mill_max(layer->furthest[k], segments[k].reach - drawn_in);
    }
  }
  layer->count = 0;
  const double idle = idle_distance(layer->slices->cut);
  for (int j = 0; j < cutter->count; j++) {
    struct member *member = &layer->members[j];
    bool near = false;
    for (int k = 0; k < MILL_LANES; k++)
      near |= member->segments[k].there && member->segments[k].reach >= layer->furthest[k] - idle;
    member->tooth = j;
    member->steady_lanes = 0;
    member->behind = mill_wrap(cutter->teeth[j].angle + mean_lag(member) + 1e-10);
    if (near && layer->count++ < j) layer->members[layer->count - 1] = *member;
  }
  qsort(layer->members, (size_t)layer->count, sizeof *layer->members, by_passing);
}

static const struct member *member_before(const struct layer *layer, const struct member *member) {
  return member == layer->members ? &layer->members[layer->count - 1] : member - 1;
}

static double mean_delay(const struct layer *layer, const struct member *member) {
  return mill_max(
      member->behind - member_before(layer, member)->behind + (member == layer->members ? MILL_TURN : 0), 0);
}

/* Follows the steady chips straight ahead through two revolutions. A displacement moves the pass that bounds
 * a chip, so the slope of a slice is that of those passes, weighted by their chips. */
static void find_steady_chips(struct layer *layer, int lane) {
  const struct mill_slices *slices = layer->slices;
  double surface = -HUGE_VAL, slope = 0, slopes = 0, chips = 0;
  for (int i = 0; i < 2 * layer->count; i++) {
    struct member *member = &layer->members[i % layer->count];
    const struct segment *segment = &member->segments[lane];
    const double drawn_in = layer->end_edge ? 0 : mill_tooth_inset(&slices->cut->cutter.teeth[member->tooth]);
    surface -= mean_delay(layer, member) * (slices->feed[MILL_X] + fabs(slices->feed[MILL_Z]));
    const double chip = segment->reach - drawn_in - surface;
    if (!segment->there || !(chip > 0)) continue;
    if (i >= layer->count) {
      member->steady_lanes |= 1U << (unsigned)lane;
      slopes += chip * slope;
      chips += chip;
      const double area = layer->end_edge ? 0 : chip * (layer->borders[lane + 1] - layer->borders[lane]);
      layer->chip_sums[member->tooth][0] += area;
      layer->chip_sums[member->tooth][1] += area * chip;
    }
    surface = segment->reach - drawn_in;
    slope = segment->slope;
  }
  layer->slope[lane] = chips > 0 ? slopes / chips : 0;
}

/* ---- Blocks */

static bool takes_force(const struct layer *layer, const struct member *member, int lane) {
  if (lane < 0 || lane >= MILL_LANES || !member->segments[lane].there) return false;
  const struct mill_tooth *tooth = &layer->slices->cut->cutter.teeth[member->tooth];
  /* Beyond its tip, an edge only hides the end edges of other teeth. */
  return !layer->end_edge || member->segments[lane].middle.r <= tooth->edge.tip_radius + tooth->radial_runout;
}

static void set_neighbours(const struct layer *layer, const struct member *member, int k,
                           struct mill_block *block) {
  for (int side = 0; side < 2; side++) {
    const int step = side ? 1 : -1;
    if (!takes_force(layer, member, k + step)) continue;
    const double own = member->segments[k].width;
    block->neighbour_factor[side][k] = (float)(2 * own / (own + member->segments[k + step].width));
    /* The last slice of a run has only this neighbour to go by. */
    block->neighbour_gate[side][k] = takes_force(layer, member, k - step) ? 0 : 1;
  }
}

static double width_at(const struct mill_tooth *tooth, double height) {
  const double z = mill_max(height - tooth->height, 0);
  return mill_edge_outer_radius(&tooth->edge, z) - mill_edge_inner_radius(&tooth->edge, z);
}

/* The height within the slice is taken as a parabola in the tooth's width. */
static void set_own_width(const struct layer *layer, int k, struct mill_block *block) {
  const double from = layer->borders[k], to = layer->borders[k + 1], foot = width_at(block->tooth, from);
  if (foot > 2 * layer->slices->cut->drive.feed_per_revolution) return;
  const double span = mill_max(width_at(block->tooth, to) - foot, 1e-9);
  const double half =
      mill_clamp((width_at(block->tooth, (from + to) / 2) - foot) / span, LEAST_HALF_WIDENING, sqrt(0.5));
  const double bend = (half - 0.5) / (half * (1 - half));
  block->narrow = true;
  block->own_width[k] = (float)foot;
  block->own_span[k] = (float)span;
  block->scallop[0][k] = (float)((1 - bend) / (2 * span));
  block->scallop[1][k] = (float)(bend / (3 * span * span));
}

/* At the ray's middle, as seen from the arc's centre. A corner's arc ends at its tip. */
static void set_curvature(const struct layer *layer, const struct segment *segment, int k,
                          struct mill_block *block) {
  const struct mill_cut *cut = layer->slices->cut;
  const struct mill_edge_def *def = &block->tooth->edge.def;
  const double most = -0.5 * segment->middle.normal_z;
  const double radius = mill_edge_arc_radius(&block->tooth->edge, segment->middle.z - block->tooth->height);
  if (radius == 0 || most <= 0) return;
  block->curved = true;
  block->lean_rate[k] = (float)(most / radius);
  block->lean_most[k] =
      (float)(def->shape == MILL_EDGE_ROUND ? most : mill_min(most, segment->middle.normal_r));
  if (segment->ends[0].z - block->tooth->height >= (segment->ends[1].z - segment->ends[0].z) / 2) return;
  /* A tip that lies well behind the furthest tooth has no chip. */
  const double feed = cut->drive.feed_per_revolution / cut->cutter.count;
  block->tip_allowance[k] = (float)(feed * mill_max(feed + block->reach[k], 0) / (2 * radius));
}

static struct mill_element element_of(const struct layer *layer, const struct mill_tooth *tooth,
                                      const struct segment *segment) {
  struct mill_element element = {.point = segment->middle, .radius = segment->middle.r};
  element.point.r -= tooth->radial_runout;
  element.point.z -= tooth->height;
  element.part = layer->end_edge                         ? MILL_PART_END
                 : element.point.z < tooth->edge.arc_top ? MILL_PART_CORNER
                                                         : MILL_PART_SIDE;
  return element;
}

static void set_coefficients(struct mill_slices *slices, const struct mill_element *element, int k,
                             struct mill_block *block) {
  const struct mill_cut *cut = slices->cut;
  const struct mill_chip chip = {.tooth = block->tooth, .spindle_speed = cut->drive.spindle_speed};
  const struct mill_element_law law = cut->material.law->coefficients(&cut->material, &chip, element);
  const double cutting[] = {law.cutting.tangential, law.cutting.radial, law.cutting.axial};
  const double rubbing[] = {law.edge.tangential, law.edge.radial, law.edge.axial};
  const double exponents[] = {law.exponent.tangential, law.exponent.radial, law.exponent.axial};
  for (int d = 0; d < MILL_DIRECTION_COUNT; d++) {
    block->cutting[d][k] = (float)(cutting[d] * MILL_MM * block->width[k]);
    block->rubbing[d][k] = (float)(rubbing[d] * block->width[k]);
    slices->exponents[d] = (float)exponents[d];
    slices->proportional &= exponents[d] == 1;
    slices->rubs |= rubbing[d] != 0;
  }
}

static void set_wedge(const struct mill_slices *slices, const struct mill_element *element, int k,
                      struct mill_block *block) {
  const struct mill_wedge wedge =
      mill_sharp_wedge_at(&slices->cut->material, &(struct mill_chip){.tooth = block->tooth}, element);
  block->tan_rake[k] = (float)wedge.tan_rake;
  block->sin_inclination[k] = (float)wedge.sin_inclination;
  block->cos_inclination[k] = (float)wedge.cos_inclination;
  block->edge_length[k] = (float)(block->width[k] / wedge.cos_inclination);
}

static void set_place(const struct segment *segment, int k, struct mill_block *block) {
  const struct mill_edge_point *a = &segment->ends[0], *b = &segment->ends[1], *middle = &segment->middle;
  block->radius[k] = (float)mill_max(middle->r, 1e-9);
  block->height[k] = (float)middle->z;
  block->behind_sine[k] = (float)sin(block->tooth->angle + middle->lag);
  block->behind_cosine[k] = (float)cos(block->tooth->angle + middle->lag);
  block->normal_r[k] = (float)middle->normal_r;
  block->normal_z[k] = (float)middle->normal_z;
  block->across_radius[k] = (float)(b->r - a->r);
  block->across_height[k] = (float)(b->z - a->z);
  block->across_lag[k] = (float)(b->lag - a->lag);
  /* An end on a corner has the normal of either side. The other end's is the slice's own. */
  const double first = hypot(middle->normal_r - a->normal_r, middle->normal_z - a->normal_z);
  const double last = hypot(middle->normal_r - b->normal_r, middle->normal_z - b->normal_z);
  block->across_normal_r[k] =
      (float)(2 * (first < last ? middle->normal_r - a->normal_r : b->normal_r - middle->normal_r));
  block->across_normal_z[k] =
      (float)(2 * (first < last ? middle->normal_z - a->normal_z : b->normal_z - middle->normal_z));
}

static void set_side(const struct mill_stock *stock, const struct segment *segment, int k,
                     struct mill_block *block) {
  const double low = mill_stock_side_at(stock, segment->ends[0].z),
               high = mill_stock_side_at(stock, segment->ends[1].z);
  block->side_shift[k] = (float)((low + 4 * mill_stock_side_at(stock, segment->middle.z) + high) / 6);
  block->across_side_shift[k] = (float)(high - low);
}

static void set_lane(const struct layer *layer, const struct member *member, int k, bool swept,
                     struct mill_block *block, struct mill_element *element) {
  const struct segment *segment = &member->segments[k];
  const double furthest = layer->furthest[k];
  block->reach[k] = segment->there       ? (float)(segment->reach - furthest)
                    : isfinite(furthest) ? MILL_NO_REACH
                                         : 0;
  block->radial_gain[k] = layer->end_edge ? (float)layer->slope[k] : 1;
  block->axial_gain[k] = layer->end_edge ? -1 : (float)-layer->slope[k];
  block->own_width[k] = -MILL_NO_REACH;
  block->ceiling[k] = layer->highest && k == MILL_LANES - 1 ? 1e6f : 1;
  set_place(segment, k, block);
  const double height = layer->end_edge ? 0 : (layer->borders[k] + layer->borders[k + 1]) / 2;
  for (int curve = 0; curve < layer->shapes->count; curve++)
    block->shapes[curve][k] = (float)mill_shapes_at(layer->shapes, curve, height);
  if (!takes_force(layer, member, k)) return;
  const struct mill_stock *stock = &layer->slices->cut->stock;
  if (layer->slices->curved_side) set_side(stock, segment, k, block);
  block->width[k] = (float)segment->width;
  block->ray_cosine[k] = (float)(layer->end_edge ? -segment->middle.normal_z : segment->middle.normal_r);
  *element = element_of(layer, block->tooth, segment);
  set_neighbours(layer, member, k, block);
  if (!swept) set_own_width(layer, k, block);
  if (element->part == MILL_PART_CORNER) set_curvature(layer, segment, k, block);
  if (layer->slices->has_coefficients)
    set_coefficients(layer->slices, element, k, block);
  else if (layer->slices->cut->material.law->wedge_forces)
    set_wedge(layer->slices, element, k, block);
}

/* The angles of immersion at which some tooth of the layer is in a stock that is wider by `play` on either
 * side; for a negative play, at which all are. */
static void find_immersion(const struct layer *layer, int lane, double play, double angles[2]) {
  const struct mill_slices *slices = layer->slices;
  const struct mill_cut *cut = slices->cut;
  double from = HUGE_VAL, to = -HUGE_VAL;
  for (int b = 0; b < cut->stock.box_count; b++) {
    from = mill_min(from, slices->sides[b].at[MILL_Y][0] - play);
    to = mill_max(to, slices->sides[b].at[MILL_Y][1] + play);
  }
  if (cut->given.entry_rate > 0) from = -HUGE_VAL;
  angles[0] = copysign(HUGE_VAL, play);
  angles[1] = -angles[0];
  for (const struct member *member = layer->members; member < layer->members + layer->count; member++) {
    double own[2];
    if (!member->segments[lane].there) continue;
    mill_immersion(&cut->cutter.teeth[member->tooth], member->segments[lane].middle.r, from, to, own);
    angles[0] = play > 0 ? mill_min(angles[0], own[0]) : mill_max(angles[0], own[0]);
    angles[1] = play > 0 ? mill_max(angles[1], own[1]) : mill_min(angles[1], own[1]);
  }
}

static void set_angles(const struct layer *layer, const struct member *member, double immersions[][2][2],
                       struct mill_block *block) {
  const struct mill_slices *slices = layer->slices;
  block->first_angle = block->clear_to = HUGE_VAL;
  block->last_angle = block->clear_from = -HUGE_VAL;
  for (int k = 0; k < MILL_LANES; k++) {
    const double behind = block->tooth->angle + member->segments[k].middle.lag,
                 half = fabsf(block->across_lag[k]);
    block->first_angle = mill_min(block->first_angle, behind + immersions[k][0][0] - half);
    block->last_angle = mill_max(block->last_angle, behind + immersions[k][0][1] + half);
    block->clear_from = mill_max(block->clear_from, behind + mill_max(immersions[k][1][0], SQUARELY) + half);
    block->clear_to =
        mill_min(block->clear_to, behind + mill_min(immersions[k][1][1], MILL_PI - SQUARELY) - half);
  }
  const struct mill_cut *cut = slices->cut;
  if (cut->stock.box_count > 1 || slices->has_sides[MILL_X] || !slices->upright || slices->curved_side ||
      slices->feed[MILL_Z] != 0 || !mill_paths_are_circles(&cut->cutter))
    block->clear_from = block->clear_to = block->first_angle;
  /* On a descending path the trailing half cuts too. */
  if (slices->feed[MILL_Z] < 0 || slices->leans || !(block->last_angle - block->first_angle < MILL_TURN))
    block->first_angle = 0, block->last_angle = MILL_TURN;
}

static void set_delays(const struct layer *layer, const struct member *member, struct mill_block *block) {
  const struct member *before = member_before(layer, member);
  const double lag_difference = mean_lag(member) - mean_lag(before);
  block->mean_delay = mean_delay(layer, member);
  for (int k = 0; k < MILL_LANES; k++) {
    const double more = member->segments[k].middle.lag - before->segments[k].middle.lag - lag_difference;
    block->delay[k] = (float)mill_max(block->mean_delay + more, 0);
    block->delays_differ |= fabs(more) > 1e-6;
  }
}

static bool meets_top(const struct layer *layer) {
  const struct mill_cut *cut = layer->slices->cut;
  bool meets = layer->highest || layer->end_edge || !layer->slices->upright;
  for (int b = 0; b < cut->stock.box_count; b++)
    meets |= layer->borders[MILL_LANES] + TOP_PLAY * cut->stock.top >= cut->stock.boxes[b].top;
  return meets;
}

/* The blocks begin after the longest delay, so that a close pass is always worked out first. */
static void add_blocks(const struct layer *layer) {
  struct mill_slices *slices = layer->slices;
  struct mill_block *blocks = slices->blocks + slices->count;
  double immersions[MILL_LANES][2][2];
  for (int k = 0; k < 2 * MILL_LANES; k++)
    find_immersion(layer, k / 2, (k % 2 ? -1 : 1) * mill_side_play(slices->cut), immersions[k / 2][k % 2]);
  int first = 0;
  for (int i = 1; i < layer->count; i++)
    if (mean_delay(layer, &layer->members[i]) > mean_delay(layer, &layer->members[first]) + 1e-9) first = i;
  bool delays_differ = false;
  for (int i = 0; i < layer->count; i++) {
    const struct member *member = &layer->members[(first + i) % layer->count];
    const struct mill_tooth *tooth = &slices->cut->cutter.teeth[member->tooth];
    struct mill_element *elements = slices->elements + (size_t)slices->count++ * MILL_LANES;
    blocks[i] = (struct mill_block){.tooth = tooth,
                                    .tooth_index = member->tooth,
                                    .layer = layer->index,
                                    .steady_lanes = member->steady_lanes,
                                    .end_edge = layer->end_edge,
                                    .meets_top = meets_top(layer)};
    memset(elements, 0, MILL_LANES * sizeof *elements);
    const bool swept = slices->feed[MILL_Z] < 0 || mill_tooth_is_swept(slices->cut, tooth);
    for (int k = 0; k < MILL_LANES; k++)
      set_lane(layer, member, k, swept, &blocks[i], &elements[k]);
    set_angles(layer, member, immersions, &blocks[i]);
    set_delays(layer, member, &blocks[i]);
    delays_differ |= blocks[i].delays_differ;
  }
  for (int i = 0; i < layer->count; i++)
    blocks[i].delays_differ = delays_differ;
}

static bool reserve(struct mill_slices *slices, int more, int expected, int *capacity) {
  if (slices->count + more <= *capacity) return true;
  *capacity = (int)mill_max(2 * slices->count + more, mill_min(expected, MOST_RESERVED));
  struct mill_block *blocks = aligned_alloc(_Alignof(struct mill_block), (size_t)*capacity * sizeof *blocks);
  if (blocks && slices->count > 0) memcpy(blocks, slices->blocks, (size_t)slices->count * sizeof *blocks);
  free(slices->blocks);
  slices->blocks = blocks;
  struct mill_element *elements =
      realloc(slices->elements, (size_t)*capacity * MILL_LANES * sizeof *elements);
  if (elements) slices->elements = elements;
  return blocks && elements;
}

static bool add_layers(struct layer *layer, const struct mill_borders *borders, int *capacity) {
  for (int first = 0; first < borders->count; first += MILL_LANES, layer->index++) {
    layer->borders = borders->at + first;
    layer->highest = !layer->end_edge && first + MILL_LANES == borders->count;
    find_members(layer);
    if (!reserve(layer->slices, layer->count, borders->count / MILL_LANES * layer->count, capacity))
      return false;
    for (int k = 0; k < MILL_LANES; k++)
      find_steady_chips(layer, k);
    add_blocks(layer);
  }
  return true;
}

/* Once the blocks have stopped moving. */
static bool link_blocks(struct mill_slices *slices, double (*chip_sums)[2]) {
  const int teeth = slices->cut->cutter.count;
  slices->tooth_first = calloc((size_t)teeth + 2 + (size_t)slices->count, sizeof *slices->tooth_first);
  if (!slices->tooth_first) return false;
  slices->by_tooth = slices->tooth_first + teeth + 2;
  for (int b = 0; b < slices->count; b++) {
    struct mill_block *block = &slices->blocks[b], *last = block;
    if (b > 0 && block[-1].layer == block->layer)
      last--;
    else
      while (last + 1 < slices->blocks + slices->count && last[1].layer == block->layer)
        last++;
    block->before = last;
    block->elements = slices->elements + (size_t)b * MILL_LANES;
    const double *sums = chip_sums[block->tooth_index];
    block->softness = sums[0] > 0 ? (float)(sums[1] / sums[0]) : 0;
    slices->tooth_first[block->tooth_index + 2]++;
  }
  for (int j = 2; j < teeth + 2; j++)
    slices->tooth_first[j] += slices->tooth_first[j - 1];
  for (int b = 0; b < slices->count; b++)
    slices->by_tooth[slices->tooth_first[slices->blocks[b].tooth_index + 1]++] = b;
  mill_slices_find_ledges(slices);
  return true;
}

enum mill_status mill_slices_make(const struct mill_cut *cut, const struct mill_shapes *shapes,
                                  double fineness, struct mill_slices *slices, struct mill_error *error) {
  const struct mill_material *material = &cut->material;
  /* A varying speed or a straight path changes the speed and the angles at which an edge cuts. */
  const bool constant =
      material->is_linear || (cut->drive.variation == 0 && mill_paths_are_circles(&cut->cutter));
  *slices =
      (struct mill_slices){cut, shapes->count, .has_coefficients = material->law->coefficients && constant};
  slices->proportional = true;
  slices->rubs = !slices->has_coefficients || material->process_damping > 0;
  const size_t teeth = (size_t)cut->cutter.count;
  struct layer layer = {slices, shapes, .members = malloc(teeth * sizeof *layer.members),
                        .chip_sums = calloc(teeth, sizeof *layer.chip_sums)};
  struct mill_borders side = {0}, end = {0};
  int capacity = 0;
  bool made = layer.members && layer.chip_sums && mill_slices_place(slices) &&
              mill_borders_of_side(slices, fineness, &side) && mill_borders_of_end(slices, fineness, &end) &&
              add_layers(&layer, &side, &capacity);
  layer.end_edge = true;
  made = made && add_layers(&layer, &end, &capacity) && link_blocks(slices, layer.chip_sums);
  slices->plain = slices->upright && !slices->leans && !slices->curved_side && !slices->has_sides[MILL_X] &&
                  slices->has_coefficients && cut->stock.box_count == 1 &&
                  mill_paths_are_circles(&cut->cutter) && end.count == 0;
  free(side.at);
  free(end.at);
  free(layer.members);
  free(layer.chip_sums);
  return made ? MILL_OK : MILL_OUT_OF_MEMORY(error);
}

void mill_slices_free(struct mill_slices *slices) {
  free(slices->blocks);
  free(slices->tooth_first);
  free(slices->elements);
  free(slices->sides);
  *slices = (struct mill_slices){0};
}
