/* The floor and the wall of random vibrating cutters against a plain search, which steps through the whole
 * pass and skips nothing. */
#include "support.h"

#include <math.h>
#include <stdio.h>

#include "dynamics/time_domain.h"
#include "model/silhouette.h"
#include "numerics/random.h"
#include "setup/model_read.h"
#include "surface/scan.h"

enum { CASES = 24, POINTS = 240, CHECKED_EVERY = 37 };

struct probe {
  const struct mill_cut *cut;
  const struct mill_motion *motion;
  const struct mill_tooth *tooth;
  double x, y, z; /* the floor's height at (x, y), or the wall's y at (x, z) */
  int side;       /* of the wall; 0 for the floor */
};

/* At a spindle angle: how far the edge is past the probe, and what it leaves there if that is 0. */
struct sighting {
  double past, leaves;
};

static double tilt_lift(const struct mill_drive *drive, double u, double v) {
  return (drive->tilt_pivot - u) * sin(drive->tilt) + v * sin(drive->cross_tilt);
}

/* Whether a point, from the tool's lowest, is within the solid that the tooth sweeps; and where it is on the
 * tool. */
static bool is_within(const struct probe *probe, const double point[MILL_AXES], double tool[MILL_AXES]) {
  const struct mill_lean *lean = &probe->cut->cutter.lean;
  const double x = point[MILL_X] - lean->tip[MILL_X], y = point[MILL_Y] - lean->tip[MILL_Y],
               z = point[MILL_Z] - lean->tip[MILL_Z];
  const double up = y * sin(lean->side) + z * cos(lean->side);
  tool[MILL_X] = x * cos(lean->lead) - up * sin(lean->lead);
  tool[MILL_Y] = y * cos(lean->side) - z * sin(lean->side);
  tool[MILL_Z] = x * sin(lean->lead) + up * cos(lean->lead) - probe->tooth->height;
  return tool[MILL_Z] >= 0 &&
         hypot(tool[MILL_X], tool[MILL_Y]) <=
             mill_edge_outer_radius(&probe->tooth->edge, tool[MILL_Z]) + probe->tooth->radial_runout;
}

/* The surface is sought within 0.15 mm of the probe. */
static struct sighting sight_leaning(const struct probe *probe, double angle) {
  const double time = mill_drive_time(&probe->cut->drive, angle), inward = probe->side ? -probe->side : 1;
  const int axis = probe->side ? MILL_Y : MILL_Z;
  double shift[MILL_AXES], tool[MILL_AXES];
  mill_motion_at(probe->motion, time, shift);
  double point[] = {probe->x - mill_drive_position(&probe->cut->drive, time) - shift[MILL_X],
                    probe->y - shift[MILL_Y], probe->z - shift[MILL_Z]};
  double outside = point[axis] - inward * 0.15e-3, inside = point[axis] += inward * 0.15e-3;
  if (!is_within(probe, point, tool)) return (struct sighting){NAN, HUGE_VAL};
  for (int i = 0; i < 22; i++) {
    point[axis] = (outside + inside) / 2;
    *(is_within(probe, point, tool) ? &inside : &outside) = point[axis];
  }
  struct mill_edge_point edge;
  mill_edge_at_height(&probe->tooth->edge, fmax(tool[MILL_Z], 0), &edge);
  return (struct sighting){
      remainder(angle - probe->tooth->angle - edge.lag - atan2(tool[MILL_X], tool[MILL_Y]), MILL_TURN),
      inward * (inside + shift[axis])};
}

static struct sighting sight(const struct probe *probe, double angle) {
  if (probe->cut->cutter.lean.leans) return sight_leaning(probe, angle);
  const struct mill_drive *drive = &probe->cut->drive;
  const struct mill_tooth *tooth = probe->tooth;
  const double time = mill_drive_time(drive, angle);
  double shift[MILL_AXES], retreat[MILL_RETREATS];
  mill_motion_retreat(probe->motion, (int)(tooth - probe->cut->cutter.teeth), time, retreat);
  const double outward = tooth->radial_runout - retreat[MILL_RETREAT_RADIAL];
  mill_motion_at(probe->motion, time, shift);
  const double u = probe->x - mill_drive_position(drive, time) - shift[MILL_X], v = probe->y - shift[MILL_Y];
  const double raised = tooth->height + shift[MILL_Z] + retreat[MILL_RETREAT_AXIAL] + tilt_lift(drive, u, v);
  struct mill_edge_point point = {0};
  if (probe->side == 0) {
    const bool straight = u > 0 && tooth->fittings.guide.half_angle > 0;
    const double r = straight ? u + tooth->fittings.guide.stroke : hypot(u, v),
                 phi = atan2(straight ? tooth->fittings.guide.distance : u, v);
    const bool over = mill_edge_at_radius(&tooth->edge, r - outward, &point);
    return (struct sighting){remainder(angle - tooth->angle - point.lag - phi, MILL_TURN),
                             over ? point.z + raised : HUGE_VAL};
  }
  mill_edge_at_height(&tooth->edge, fmax(probe->z - raised, 0), &point);
  const double phi = angle - tooth->angle - point.lag, radius = point.r + outward;
  const double y = shift[MILL_Y] + radius * cos(phi) - probe->z * sin(drive->cross_tilt);
  return (struct sighting){radius * sin(phi) - u, probe->z >= raised ? -probe->side * y : HUGE_VAL};
}

static double least_left(struct probe probe) {
  const struct mill_cut *cut = probe.cut;
  const double reach = cut->cutter.lean.leans ? 5e-3
                       : probe.side           ? 3 * cut->drive.feed_per_revolution + 2e-3
                                              : cut->reach + 1e-3,
               step = 0.11;
  const double first = (probe.x - reach) / cut->drive.feed_per_revolution * MILL_TURN;
  const int steps = (int)(2 * reach / cut->drive.feed_per_revolution * MILL_TURN / step);
  double least = HUGE_VAL;
  for (probe.tooth = cut->cutter.teeth; probe.tooth < cut->cutter.teeth + cut->cutter.count; probe.tooth++) {
    double before = sight(&probe, first).past;
    for (int i = 1; i < steps; i++) {
      double high = first + i * step, low = high - step;
      const double after = sight(&probe, high).past;
      const bool crossed = before * after <= 0 && fabs(after - before) < 1;
      for (int k = 0; crossed && k < 26; k++)
        *(sight(&probe, (low + high) / 2).past * after > 0 ? &high : &low) = (low + high) / 2;
      if (crossed) least = fmin(least, sight(&probe, low).leaves);
      before = after;
    }
  }
  return least;
}

/* Between -1 and 1. */
static double draw(int seed, int index) {
  return 2 * mill_random_uniform((uint64_t)seed, 4, (uint64_t)index) - 1;
}

static bool is_guided(int seed) {
  return seed % 6 == 3;
}

/* A slot, which has two walls; a cam allows only a narrow face. */
static struct mill_case *random_case(int seed) {
  static const char springs[] =
      "axial_spring = { preload_n = 2; stiffness_n_per_um = 3; mass_kg = 0.02; damping_ratio = 0.4; };"
      "radial_spring = { preload_n = 5; stiffness_n_per_um = 2; mass_kg = 0.02; damping_ratio = 0.4; };";
  double r[20];
  for (int i = 0; i < MILL_COUNT(r); i++)
    r[i] = draw(seed, i);
  char edge[200];
  if (seed % 3 == 0)
    snprintf(edge, sizeof edge, "shape = \"round\"; radius_mm = %f;", 2.5 + r[0]);
  else
    snprintf(edge, sizeof edge,
             "shape = \"corner\"; entering_deg = %f; minor_deg = %f; corner_radius_mm = %f; wiper_mm = %f;"
             "helix_deg = %f;",
             fmin(80 + 30 * r[0], 90), fmax(3 + 5 * r[1], 0), fmax(0.6 * r[2], 0), fmax(r[3], 0),
             fmax(35 * r[4], 0));
  return case_from("cutter = { table = ({ radius_mm = 8; angle_deg = 0; height_mm = 0; %s },"
                   "    { radius_mm = 8; angle_deg = %f; height_mm = 0; %s }, { radius_mm = 8; angle_deg = "
                   "240; height_mm = 0; });"
                   "  edge = { %s axial_rake_deg = %f; radial_rake_deg = %f; };"
                   "  runout = { radial_um = [0.0, %f, %f]; axial_um = [0.0, %f, %f]; }; };"
                   "material = { law = \"linear\"; ktc_mpa = 700; krc_mpa = 250; kac_mpa = 50; };"
                   "machine = { x = ({ frequency_hz = %f; damping_ratio = 0.06; stiffness_n_per_um = 12; });"
                   "  y = ({ frequency_hz = %f; damping_ratio = 0.06; stiffness_n_per_um = 10; });"
                   "  z = ({ frequency_hz = 700; damping_ratio = 0.06; stiffness_n_per_um = 25; }); };"
                   "cut = { spindle_rpm = 9000; feed_per_rev_mm = %f; depth_mm = 0.8; width_mm = %d;"
                   "  spindle_tilt_deg = %f; spindle_cross_tilt_deg = %f; %s };"
                   "simulation = { tolerance = 0.01; };",
                   is_guided(seed) ? "straight_deg = 30;" : "", 120 + 20 * r[5], seed % 5 < 2 ? springs : "",
                   edge, seed % 2 * 10 * r[6], seed % 2 * 15 * r[7], 15 * r[8], 15 * r[9], 3 * r[10],
                   3 * r[11], 900 + 300 * r[12], 900 + 300 * r[13], 0.55 + 0.2 * r[14],
                   is_guided(seed) ? 7 : 24, seed % 4 ? 0.05 * r[15] : 0, seed % 7 ? 0.05 * r[16] : 0,
                   r[17] > 0.3 ? "table_motion = { amplitude_um = 60; period_mm = 1.3; };" : "");
}

static void check_floor(const struct mill_cut *cut, const struct mill_motion *motion, double y) {
  struct mill_scan scan = {.cut = cut, .motion = motion, .face = &mill_floor};
  const struct mill_surface surface = mill_scan_surface(&scan);
  const double step = 5e-6, origin = cut->drive.feed_speed * motion->from + cut->drive.tilt_pivot;
  double heights[POINTS];
  mill_surface_line(&surface, y, 0, step, POINTS, heights);
  for (int i = 0; i < POINTS; i += CHECKED_EVERY) {
    const double expected = least_left((struct probe){cut, motion, .x = origin + i * step, .y = y});
    if (expected < cut->stock.top)
      assert_near(heights[i], expected, 3e-9);
    else
      assert_true(isnan(heights[i]));
  }
}

static void check_wall(const struct mill_cut *cut, const struct mill_motion *motion, int side, double z) {
  struct mill_scan scan = {.cut = cut, .motion = motion, .face = &mill_wall, .side = side};
  const struct mill_surface surface = mill_scan_surface(&scan);
  const double step = 5e-6, origin = cut->drive.feed_speed * motion->from;
  struct mill_edge_point nominal;
  mill_edge_smooth_at_height(&cut->cutter.teeth[0].edge, z, &nominal);
  double heights[POINTS];
  mill_surface_line(&surface, z, 0, step, POINTS, heights);
  for (int i = 0; i < POINTS; i += CHECKED_EVERY) {
    const struct probe probe = {cut, motion, .x = origin + i * step, .y = side * nominal.r, z, side};
    assert_near(heights[i], (nominal.r + least_left(probe)) * nominal.normal_r, 2e-8);
  }
}

/* The third revolution of a transient. */
static void shake(struct mill_time_domain *run, const struct mill_cut *cut,
                  const struct mill_machine *machine) {
  static struct mill_time_domain like;
  struct mill_error error;
  like.system = (struct mill_machining_system){.machine = machine, .refinement = 1};
  const struct mill_schedule schedule = {.method = MILL_METHOD_CVODE, .revolutions = 3};
  assert_ok(mill_time_domain_follow(run, cut, &like, &schedule, 1, &(struct mill_observer){0}, &error),
            &error);
}

static void scans_agree_with_a_plain_search(void **state) {
  (void)state;
  for (int seed = 0; seed < CASES; seed++) {
    struct mill_case *settings = random_case(seed);
    struct mill_error error;
    struct mill_cut cut;
    assert_ok(mill_cut_read(settings, true, &cut, &error), &error);
    struct mill_machine machine;
    struct mill_time_domain course;
    assert_ok(mill_machine_read(settings, &machine, &error), &error);
    shake(&course, &cut, &machine);
    const int side = seed % 2 ? 1 : -1;
    check_floor(&cut, &course.motion, seed % 4 == 1 ? 0 : draw(seed, 20) * (is_guided(seed) ? 3.5e-3 : 7e-3));
    if (!is_guided(seed)) {
      check_floor(&cut, &course.motion, side * (8e-3 + 0.5e-3 * draw(seed, 21)));
      check_wall(&cut, &course.motion, side, 0.45e-3 + 0.35e-3 * draw(seed, 22));
    }
    mill_time_domain_free(&course);
    mill_machine_free(&machine);
    mill_cut_free(&cut);
    mill_case_free(settings);
  }
}

static void check_leaning(const struct mill_cut *cut, const struct mill_motion *motion, int side, double at) {
  struct mill_scan scan = mill_scan_of(cut, motion, true, side ? &mill_wall : &mill_floor);
  scan.side = side;
  const struct mill_surface surface = mill_scan_surface(&scan);
  const struct mill_silhouette_point nominal =
      mill_silhouette_at(&cut->cutter, side ? MILL_Z : MILL_Y, side, at);
  const double step = 5e-6, origin = cut->drive.feed_speed * motion->from;
  double heights[POINTS];
  mill_surface_line(&surface, at, 0, step, POINTS, heights);
  for (int i = 0; i < POINTS; i += CHECKED_EVERY) {
    const double left =
        least_left((struct probe){cut, motion, .x = origin + i * step, nominal.y, nominal.z, side});
    assert_near(heights[i], side ? (side * nominal.y + left) * fabs(sin(nominal.angle)) : left, 3e-9);
  }
}

/* A surface follows any motion, so each tool here is given that of a plain one. */
static void other_edges_and_leaning_tools_agree_too(void **state) {
  (void)state;
  static const char *const tools[][2] = {
      {"serration = { wavelength_mm = 0.9; depth_mm = 0.2; };", ""},
      {"corner_radius_mm = 1; serration = { wavelength_mm = 0.5; depth_mm = 0.1; };",
       "spindle_tilt_deg = 0.1;"},
      {"shape = \"ball\"; taper_deg = 10;", ""},
      {"shape = \"barrel\"; corner_radius_mm = 0.3; barrel_radius_mm = 9; widest_height_mm = 0.5;", ""},
      {"shape = \"profile\"; profile = { radius_mm = [2.0, 3.0, 4.5, 4.3, 5.0]; height_mm = [0.1, 0.0, 0.1, "
       "0.3, 0.7]; };",
       ""},
      {"shape = \"ball\";", "lead_angle_deg = 15;"},
      {"shape = \"ball\"; taper_deg = 5;", "lead_angle_deg = -12; side_angle_deg = -30;"},
      {"shape = \"barrel\"; corner_radius_mm = 2; barrel_radius_mm = 60; taper_deg = 20;",
       "lead_angle_deg = 4; side_angle_deg = 69;"}};
  struct mill_case *plain = random_case(4);
  struct mill_error error;
  struct mill_cut moved, cut;
  struct mill_machine machine;
  struct mill_time_domain run;
  assert_ok(mill_cut_read(plain, true, &moved, &error), &error);
  assert_ok(mill_machine_read(plain, &machine, &error), &error);
  shake(&run, &moved, &machine);
  for (int i = 0; i < MILL_COUNT(tools); i++) {
    struct mill_case *settings =
        case_from("cutter = { diameter_mm = 10; teeth = 3; edge = { %s helix_deg = 30; };"
                  "runout = { radial_um = [0.0, 8.0, -5.0]; axial_um = [0.0, 2.0, -1.0]; }; };"
                  "cut = { spindle_rpm = 9000; feed_per_rev_mm = 0.5; depth_mm = 0.8; width_mm = 30; %s };",
                  tools[i][0], tools[i][1]);
    assert_ok(mill_cut_read(settings, true, &cut, &error), &error);
    for (int side = -1; side <= 1; side += 2) {
      if (cut.cutter.lean.leans) {
        check_leaning(&cut, &run.motion, 0, side < 0 ? 0 : 0.4e-3);
        check_leaning(&cut, &run.motion, side, 0.6e-3);
      } else {
        check_floor(&cut, &run.motion, side < 0 ? -1e-3 : 4.6e-3);
        check_wall(&cut, &run.motion, side, 0.6e-3);
      }
    }
    mill_cut_free(&cut);
    mill_case_free(settings);
  }
  mill_time_domain_free(&run);
  mill_machine_free(&machine);
  mill_cut_free(&moved);
  mill_case_free(plain);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(scans_agree_with_a_plain_search),
                                     cmocka_unit_test(other_edges_and_leaning_tools_agree_too)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
