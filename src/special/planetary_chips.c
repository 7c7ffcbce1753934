/* In one slice a tooth is a short segment, which sweeps a band along its path. Whenever the segment's outer
 * end crosses a line of the map, the band's part of that line is cut away. The length cut, turned normal to
 * the path, is the chip's level thickness there. What lay in the band's outer half loads the outer side of
 * the edge, and the rest the inner. */
#include "special/planetary_chips.h"

#include <math.h>
#include <stdlib.h>

#include "cutting/laws/law.h"

/* The edge is relieved a little beyond the radius at which it would stand still. */
static const double relief_margin = 1.1;

/* At the default tolerance. Lines are closer than a step needs, because a tooth that moves along the feed
 * crosses few. */
enum { SLICES = 16, LEAST_SLICES_IN_BAND = 3, LINES_PER_STEP = 2, LEAST_LINES = 600, MOST_LINES = 1500 };
enum { OUTER, INNER, SIDES };

/* One tooth in one slice. The chip is kept from the last line that it crossed. */
struct mill_head_track {
  double x, y; /* of the outer end; x is NaN while the tooth is above the slice or far from the stock */
  bool rising; /* in Y */
  double thickness[SIDES]; /* the chip's, measured level, as if spread along the outer end's path */
  double speed;            /* of the outer end, where that thickness was found */
  double contact[SIDES];   /* share of the crossings at which that end of the segment was in material */
};

/* A tooth at one time. */
struct pose {
  const struct mill_tooth *tooth;
  struct mill_satellite satellite;
  double sin_phi, cos_phi;
  double height; /* of its tip */
};

static struct pose pose_of(const struct mill_head *head, int satellite, const struct mill_satellite *at,
                           int index, double time, double lift) {
  const struct mill_tooth *tooth = &head->cutter.teeth[index];
  const struct mill_drive *drive = &head->drive;
  struct pose pose = {tooth, *at, sin(at->angle - tooth->angle), cos(at->angle - tooth->angle),
                      tooth->height + head->height[satellite] + lift};
  const double tip = tooth->edge.tip_radius;
  pose.height += (drive->tilt_pivot - at->x - tip * pose.sin_phi + drive->feed_speed * time) * drive->tilt +
                 (at->y + tip * pose.cos_phi) * drive->cross_tilt;
  return pose;
}

/* The motion of a point of an edge. */
struct point {
  double sin_phi, cos_phi; /* of its place on the satellite */
  double radius, velocity_x, velocity_y;
};

static inline struct point point_of(const struct mill_head *head, const struct pose *pose, double r,
                                    double lag) {
  const double turning = head->ratio * head->drive.spindle_speed;
  struct point point = {pose->sin_phi, pose->cos_phi, r + pose->tooth->radial_runout, 0, 0};
  if (lag != 0) {
    const double sine = sin(lag), cosine = cos(lag);
    point.sin_phi = pose->sin_phi * cosine - pose->cos_phi * sine;
    point.cos_phi = pose->cos_phi * cosine + pose->sin_phi * sine;
  }
  point.velocity_x = pose->satellite.velocity_x + turning * point.radius * point.cos_phi;
  point.velocity_y = pose->satellite.velocity_y - turning * point.radius * point.sin_phi;
  return point;
}

/* Nearer to the satellite's axis an edge would move backward, and is taken to be relieved. */
static double inner_radius(const struct mill_head *head, const struct mill_tooth *tooth, double z) {
  const double least = head->carrier_radius / head->ratio * sqrt(1 + mill_square(tooth->edge.tan_radial));
  return mill_max(mill_edge_inner_radius(&tooth->edge, z),
                  mill_min(relief_margin * least, tooth->edge.tip_radius));
}

/* The band near a point of the outer end's path, which is taken as a circle there. */
struct band {
  double speed, curvature_radius, width;
};

static struct band band_of(const struct mill_head *head, const struct pose *pose, const struct point *point,
                           double level) {
  const double carrier = head->drive.spindle_speed,
               inward = mill_square(head->ratio * carrier) * point->radius;
  /* The satellite's axis goes round the spindle, so its acceleration is its velocity there, turned. */
  const double acceleration_x = carrier * pose->satellite.velocity_y - inward * point->sin_phi;
  const double acceleration_y =
      -carrier * (pose->satellite.velocity_x - head->drive.feed_speed) - inward * point->cos_phi;
  const double squared = mill_square(point->velocity_x) + mill_square(point->velocity_y),
               speed = sqrt(squared);
  const double forward = point->velocity_x * point->cos_phi - point->velocity_y * point->sin_phi;
  const double outward = point->velocity_x * point->sin_phi + point->velocity_y * point->cos_phi;
  return (struct band){
      speed, squared * speed / fabs(point->velocity_y * acceleration_x - point->velocity_x * acceleration_y),
      level * mill_max(forward - pose->tooth->edge.tan_radial * outward, 0) / speed};
}

/* How far along a line the band reaches to a depth, if the line meets its circle in a chord of this half
 * length. */
static double reach_along(double half_chord, double radius, double depth) {
  const double rest = half_chord * half_chord - depth * (2 * radius - depth);
  return depth < radius && rest > 0 ? half_chord - sqrt(rest) : half_chord;
}

/* Cuts the lines between the track's last place and (x, y). The path turns clockwise, so its inside is to the
 * right. */
static void cut_lines(struct mill_head_chips *chips, int slice, const struct pose *pose,
                      const struct point *point, double level, double x, double y,
                      struct mill_head_track *track) {
  struct mill_work_map *map = &chips->map;
  const double dx = x - track->x, dy = y - track->y;
  const double first = ceil((mill_min(y, track->y) - map->first_y) / map->spacing);
  const double end = ceil((mill_max(y, track->y) - map->first_y) / map->spacing);
  /* A chip is kept between lines, but not past the place where the path turns back across the feed. */
  if ((dy > 0) != track->rising)
    *track = (struct mill_head_track){.x = track->x, .y = track->y, .rising = dy > 0};
  if (first == end) return;
  const double length = sqrt(dx * dx + dy * dy), inside = dy > 0 ? 1 : -1, weight = 1 / (end - first);
  struct mill_head_track cut = {.x = x, .y = y, .rising = dy > 0};
  struct band band = {0};
  for (int i = (int)mill_max(first, 0); i < end && i < map->line_count; i++) {
    struct mill_work_line *line = &map->lines[slice * map->line_count + i];
    const double share = (map->first_y + i * map->spacing - track->y) / dy, at = track->x + share * dx;
    if (line->count == 0 || (inside < 0 && at <= line->stretches->from)) continue;
    if (band.curvature_radius == 0) band = band_of(chips->head, pose, point, level);
    const double half_chord =
        mill_max(band.curvature_radius * fabs(dy) / length - inside * (share - 0.5) * dx, 0);
    const double middle = at + inside * reach_along(half_chord, band.curvature_radius, band.width / 2);
    const double far = at + inside * reach_along(half_chord, band.curvature_radius, band.width);
    const struct mill_removed removed =
        mill_work_line_cut(map, line, mill_min(at, far), middle, mill_max(at, far));
    const int lower = inside > 0 ? OUTER : INNER;
    cut.thickness[lower] += weight * removed.below * fabs(dy) / length;
    cut.thickness[!lower] += weight * removed.above * fabs(dy) / length;
    cut.contact[lower] += weight * removed.at_start;
    cut.contact[!lower] += weight * removed.at_end;
  }
  cut.speed = band.speed;
  *track = cut;
}

/* True if the tooth has a chip. */
static bool move_tooth(struct mill_head_chips *chips, const struct pose *pose, const double shift[MILL_AXES],
                       struct mill_head_track *tracks) {
  const struct mill_head *head = chips->head;
  const struct mill_work_map *map = &chips->map;
  const struct mill_edge *edge = &pose->tooth->edge;
  bool cuts = false;
  for (int slice = 0; slice < map->slice_count; slice++) {
    struct mill_head_track *track = &tracks[slice];
    const double z = chips->heights[slice] - pose->height;
    if (z <= 0) {
      *track = (struct mill_head_track){.x = NAN};
      continue;
    }
    const struct mill_edge_place place = mill_edge_outer_place(edge, z);
    const struct point point = point_of(head, pose, place.r, place.lag);
    const double x = pose->satellite.x + shift[MILL_X] + point.radius * point.sin_phi;
    const double y = pose->satellite.y + shift[MILL_Y] + point.radius * point.cos_phi;
    if (!isnan(track->x))
      cut_lines(chips, slice, pose, &point, mill_max(place.r - inner_radius(head, pose->tooth, z), 0), x, y,
                track);
    track->x = x;
    track->y = y;
    cuts |= track->thickness[OUTER] + track->thickness[INNER] > 0;
  }
  return cuts;
}

/* ---- Loads */

static double side_radius(const struct mill_head *head, const struct mill_tooth *tooth, int side, double z) {
  return side == OUTER ? mill_edge_outer_radius(&tooth->edge, z) : inner_radius(head, tooth, z);
}

/* The element of one side in one slice, and the motion of its point. */
static struct mill_element element_of(const struct mill_head_chips *chips, const struct pose *pose, int slice,
                                      int side, const struct mill_head_track *track, struct point *point) {
  const struct mill_head *head = chips->head;
  const struct mill_tooth *tooth = pose->tooth;
  const double z = mill_max(chips->heights[slice] - pose->height, 0),
               low = chips->bounds[slice] - pose->height, high = chips->bounds[slice + 1] - pose->height;
  struct mill_element element = {.part = side == INNER             ? MILL_PART_END
                                         : z < tooth->edge.arc_top ? MILL_PART_CORNER
                                                                   : MILL_PART_SIDE};
  if (side == OUTER ||
      !mill_edge_at_radius(&tooth->edge, inner_radius(head, tooth, z) * (1 + 1e-12), &element.point))
    mill_edge_at_height(&tooth->edge, z, &element.point);
  *point = point_of(head, pose, element.point.r, element.point.lag);
  const double speed = sqrt(mill_square(point->velocity_x) + mill_square(point->velocity_y));
  element.sin_phi = -point->velocity_y / speed;
  element.cos_phi = point->velocity_x / speed;
  element.radius = speed / (head->ratio * head->drive.spindle_speed);
  /* Seen along its path, the edge is narrower by the cosine of the slip. */
  const double squeeze = element.sin_phi * point->sin_phi + element.cos_phi * point->cos_phi;
  const double across =
      side_radius(head, tooth, side, mill_max(high, 0)) - side_radius(head, tooth, side, mill_max(low, 0));
  element.width = sqrt(mill_square(high - low) + mill_square(squeeze * across));
  element.thickness = track->thickness[side] * track->speed / speed * (high - low) / element.width;
  element.faded = 1 - track->contact[side] * mill_min(element.thickness / MILL_FADE_THICKNESS, 1);
  return element;
}

static void load_tooth(const struct mill_head_chips *chips, const struct pose *pose,
                       const struct mill_head_track *tracks, const double velocity[MILL_AXES],
                       struct mill_chip *chip, struct mill_tooth *turned, struct mill_head_tooth_load *load) {
  const struct mill_head *head = chips->head;
  const struct mill_edge *edge = &pose->tooth->edge;
  const struct point tip = point_of(head, pose, edge->tip_radius, 0);
  struct point points[SIDES * MILL_HEAD_MAX_SLICES];
  struct mill_element_force forces[SIDES * MILL_HEAD_MAX_SLICES];
  *load = (struct mill_head_tooth_load){
      .chip = chip,
      .slip = atan2(tip.velocity_x * tip.sin_phi + tip.velocity_y * tip.cos_phi,
                    tip.velocity_x * tip.cos_phi - tip.velocity_y * tip.sin_phi)};
  /* A path that leads outward meets the edge as if that were turned toward a positive radial rake. */
  *turned = *pose->tooth;
  mill_edge_init_turned(&turned->edge, edge, load->slip);
  const double radial = turned->edge.tan_radial - edge->tan_radial,
               axial = turned->edge.tan_axial - edge->tan_axial;
  int count = 0;
  for (int i = 0; i < SIDES * chips->map.slice_count; i++) {
    if (tracks[i / SIDES].thickness[i % SIDES] <= 0) continue;
    struct mill_element *element = &chip->elements[count];
    *element = element_of(chips, pose, i / SIDES, i % SIDES, &tracks[i / SIDES], &points[count]);
    element->point.lag_rate +=
        (element->point.normal_z * radial + element->point.normal_r * axial) / element->point.r;
    chip->thickest = mill_max(chip->thickest, element->thickness);
    count++;
  }
  chip->count = count;
  chips->material->law->forces(chips->material, chip, forces);
  for (int i = 0; i < count; i++) {
    struct mill_load part = {0};
    forces[i].radial +=
        mill_process_damping(chips->material->process_damping, chip, &chip->elements[i], velocity);
    mill_load_add_element(&part, &chip->elements[i], &forces[i]);
    for (int axis = 0; axis < MILL_AXES; axis++)
      load->force[axis] += part.force[axis];
    load->tangential += part.tangential;
    load->torque +=
        points[i].radius * (part.force[MILL_Y] * points[i].sin_phi - part.force[MILL_X] * points[i].cos_phi);
    load->area += part.area;
    load->speed += part.area_moment * chip->spindle_speed;
  }
  load->speed /= load->area;
  load->moment = -(load->force[MILL_X] * (pose->satellite.velocity_x - head->drive.feed_speed) +
                   load->force[MILL_Y] * pose->satellite.velocity_y) /
                 head->drive.spindle_speed;
}

void mill_head_chips_step(struct mill_head_chips *chips, double time,
                          const struct mill_head_vibration *vibration, mill_head_visitor *visit,
                          void *context) {
  const struct mill_head *head = chips->head;
  const double later = time + chips->step / 2;
  struct mill_head_track *tracks = chips->tracks;
  struct mill_element elements[SIDES * MILL_HEAD_MAX_SLICES];
  for (int k = 0; k < head->satellites; k++) {
    const struct mill_satellite now = mill_head_satellite(head, k, time),
                                ahead = mill_head_satellite(head, k, later);
    for (int i = 0; i < head->cutter.count; i++, tracks += chips->map.slice_count) {
      struct pose pose = pose_of(head, k, &ahead, i, later, vibration->ahead[MILL_Z]);
      if (!move_tooth(chips, &pose, vibration->ahead, tracks) || !visit) continue;
      struct mill_tooth turned;
      struct mill_chip chip = {
          .tooth = &turned, .spindle_speed = head->ratio * head->drive.spindle_speed, .elements = elements};
      struct mill_head_tooth_load load;
      pose = pose_of(head, k, &now, i, time, vibration->now[MILL_Z]);
      load_tooth(chips, &pose, tracks, vibration->velocity, &chip, &turned, &load);
      visit(context, k, i, &load);
    }
  }
}

/* ---- The map */

static double swept_radius(const struct mill_head *head) {
  return 1.02 * (head->carrier_radius + head->reach);
}

void mill_head_chips_forget(struct mill_head_chips *chips, double time) {
  mill_work_map_forget(&chips->map, chips->head->drive.feed_speed * time - swept_radius(chips->head));
}

/* The next height above `from` at which a tooth's tip or the top of a box lies, passing over those that are
 * very near. */
static double next_level(const struct mill_head *head, double from, double near) {
  double level = head->stock.top;
  for (int i = 0; i < head->cutter.count + head->stock.box_count; i++) {
    const double height = i < head->cutter.count ? head->lowest + head->cutter.teeth[i].height
                                                 : head->stock.boxes[i - head->cutter.count].top;
    if (height > from + near && height < head->stock.top - near) level = mill_min(level, height);
  }
  return level;
}

/* Slices are thinner just above each tip, where an edge is nearly level: they are even in the root of the
 * height. */
static int choose_slices(struct mill_head_chips *chips, double fineness) {
  const struct mill_head *head = chips->head;
  double from = HUGE_VAL;
  for (int i = 0; i < head->cutter.count; i++)
    from = mill_min(from, head->lowest + head->cutter.teeth[i].height);
  from -= swept_radius(head) * (fabs(head->drive.cross_tilt) + 2 * mill_max(-head->drive.tilt, 0));
  const double depth = head->stock.top - from;
  int count = 0;
  chips->bounds[0] = from;
  while (from < head->stock.top) {
    const double to = next_level(head, from, depth / 24);
    const int slices = (int)mill_max(ceil(SLICES * fineness * (to - from) / depth), LEAST_SLICES_IN_BAND);
    for (int i = 0; i < slices; i++, count++) {
      chips->heights[count] = from + (to - from) * mill_square((i + 0.5) / slices);
      chips->bounds[count + 1] = from + (to - from) * mill_square((i + 1.0) / slices);
    }
    from = to;
  }
  return count;
}

static void make_map(struct mill_head_chips *chips, double fineness) {
  const struct mill_head *head = chips->head;
  double from = HUGE_VAL, to = -HUGE_VAL;
  for (int i = 0; i < head->stock.box_count; i++) {
    from = mill_min(from, mill_max(head->stock.boxes[i].y_from, -swept_radius(head)));
    to = mill_max(to, mill_min(head->stock.boxes[i].y_to, swept_radius(head)));
  }
  const double stride =
      chips->step * head->drive.spindle_speed * (head->carrier_radius + head->ratio * head->reach);
  const int lines =
      (int)mill_clamp(LINES_PER_STEP * (to - from) / stride, LEAST_LINES * fineness, MOST_LINES * fineness);
  struct mill_work_map *map = &chips->map;
  mill_work_map_init(map, choose_slices(chips, fineness), lines, from, to);
  for (int i = 0; i < map->slice_count * lines; i++)
    if (chips->heights[i / lines] <
        mill_stock_top_at(&head->stock, 0, map->first_y + i % lines * map->spacing))
      mill_work_line_fill(map, &map->lines[i]);
}

enum mill_status mill_head_chips_init(struct mill_head_chips *chips, const struct mill_head *head,
                                      const struct mill_material *material, double period, int steps,
                                      double fineness, const struct mill_progress *progress,
                                      struct mill_error *error) {
  *chips = (struct mill_head_chips){.head = head, .material = material, .step = period / steps};
  make_map(chips, fineness);
  const size_t count = (size_t)head->satellites * (size_t)head->cutter.count * (size_t)chips->map.slice_count;
  if (chips->map.out_of_memory || !(chips->tracks = calloc(count, sizeof *chips->tracks)))
    return MILL_OUT_OF_MEMORY(error);
  for (size_t i = 0; i < count; i++)
    chips->tracks[i].x = NAN;
  /* One period in uncut work shows what every period cuts. */
  for (int i = -steps - 1; i < 0; i++) {
    if (i % 256 == 0) MILL_TRY(mill_progress_report(progress, 0, 0, error));
    mill_head_chips_step(chips, i * chips->step, &(struct mill_head_vibration){0}, NULL, NULL);
  }
  mill_work_map_repeat_back(&chips->map, head->drive.feed_speed * period, -swept_radius(head));
  for (size_t i = 0; i < count; i++)
    chips->tracks[i] = (struct mill_head_track){.x = chips->tracks[i].x, .y = chips->tracks[i].y};
  return chips->map.out_of_memory ? MILL_OUT_OF_MEMORY(error) : MILL_OK;
}

void mill_head_chips_free(struct mill_head_chips *chips) {
  mill_work_map_free(&chips->map);
  free(chips->tracks);
  chips->tracks = NULL;
}
