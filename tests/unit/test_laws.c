/* The force laws on chips laid out by hand, against their sources' figures. Lengths here are in mm. */
#include <math.h>
#include <stdio.h>

#include "cutting/engine.h"
#include "cutting/laws/law.h"
#include "cutting/laws/wedge.h"
#include "setup/model_read.h"
#include "support.h"

enum { MOST_PIECES = 100 };

#define COMPRESSION "law = \"chip_compression\"; fracture_stress_mpa = 1000; chip_ratio = 2.5;"
#define ROUND "shape = \"round\"; radius_mm = 3;"

/* One tooth at a radius of 100 mm, 0.2 mm a revolution, 1 mm deep, 900 m/min. */
static struct mill_cut read_cut(const char *material, const char *edge) {
  struct mill_case *settings =
      case_from("cutter = { diameter_mm = 200; teeth = 1; edge = { %s }; }; material = { %s };"
                "cut = { speed_m_per_min = 900; feed_per_rev_mm = 0.2; depth_mm = 1; width_mm = 100; };",
                edge, material);
  struct mill_cut cut;
  struct mill_error error;
  assert_ok(mill_cut_read(settings, true, &cut, &error), &error);
  mill_case_free(settings);
  return cut;
}

/* The force on an even chip, laid as equal pieces on one point of the edge. */
static struct mill_element_force force_on(const char *material, const char *edge, double thickness,
                                          double width, int count) {
  struct mill_cut cut = read_cut(material, edge);
  struct mill_element pieces[MOST_PIECES];
  struct mill_element_force forces[MOST_PIECES], sum = {0};
  for (int i = 0; i < count; i++) {
    pieces[i] = (struct mill_element){.thickness = thickness * MILL_MM,
                                      .width = width * MILL_MM / count,
                                      .faded = 1 - fmin(thickness * MILL_MM / MILL_FADE_THICKNESS, 1)};
    mill_edge_at_height(&cut.cutter.teeth->edge, 0.5 * MILL_MM, &pieces[i].point);
    pieces[i].radius = pieces[i].point.r;
  }
  const struct mill_chip chip = {.tooth = cut.cutter.teeth,
                                 .spindle_speed = cut.drive.spindle_speed,
                                 .count = count,
                                 .elements = pieces};
  cut.material.law->forces(&cut.material, &chip, forces);
  for (int i = 0; i < count; i++) {
    sum.tangential += forces[i].tangential;
    sum.radial += forces[i].radial;
    sum.axial += forces[i].axial;
  }
  mill_cut_free(&cut);
  return sum;
}

static void power_law_has_its_edge_term(void **state) {
  (void)state;
  const struct mill_element_force force = force_on("preset = \"al-6082-high-speed\";", "", 0.1, 3, 1);
  assert_relative(force.tangential, 462 * 3 * pow(0.1, 0.744), 1e-12);
  assert_relative(force.radial, 38.6 * 3 * pow(0.1, 0.744) + 20.5 * 3, 1e-12);
  assert_near(force.axial, 0, 0);
}

static void power_law_follows_direction_rake_and_speed(void **state) {
  (void)state;
  const struct mill_element_force force =
      force_on("law = \"kienzle\"; ktc_mpa = 1500; krc_mpa = 400; kac_mpa = 200; chip_exponent = 0.75;"
               "radial_chip_exponent = 0.4; axial_chip_exponent = 0.6; rake_effect = 0.015;"
               "reference_rake_deg = 6; speed_exponent = -0.1; reference_speed_m_per_min = 100;",
               "radial_rake_deg = -4;", 0.2, 2, 1);
  const double scale = 2 * (1 + 0.015 * 10) * pow(9, -0.1);
  assert_relative(force.tangential, 1500 * pow(0.2, 0.75) * scale, 1e-12);
  assert_relative(force.radial, 400 * pow(0.2, 0.4) * scale, 1e-12);
  assert_relative(force.axial, 200 * pow(0.2, 0.6) * scale, 1e-12);
}

static void chip_compression_gives_the_worked_figures(void **state) {
  (void)state;
  const struct mill_element_force thin = force_on(COMPRESSION "wear_land_mm = 0.2;", "", 0.1, 1, 1);
  const struct mill_element_force thick = force_on(COMPRESSION "wear_land_mm = 0.2;", "", 0.2, 1, 1);
  assert_relative((thick.tangential - thin.tangential) / 0.1, 2409, 5e-4);
  assert_near((thick.radial - thin.radial) / (thick.tangential - thin.tangential), 0.532, 5e-4);
  assert_relative(2 * thin.tangential - thick.tangential, 280 * 0.23, 1e-9);
  assert_relative(2 * thin.radial - thick.radial, 280 * 0.23 / 0.532, 1e-3);
}

/* The chip's force lies at the angle of friction from the face's normal. */
static void chip_compression_has_its_friction_at_any_rake(void **state) {
  (void)state;
  for (int rake = -44; rake <= 30; rake += 9) {
    char edge[64];
    snprintf(edge, sizeof edge, "radial_rake_deg = %d;", rake);
    const struct mill_element_force thin = force_on(COMPRESSION, edge, 0.1, 1, 1);
    const struct mill_element_force thick = force_on(COMPRESSION, edge, 0.2, 1, 1);
    const double friction = 22500 * pow(2.5, 0.0015 * pow(90 - rake, 1.27)) / pow(90 - rake, 2.46);
    assert_near(atan2(thick.radial - thin.radial, thick.tangential - thin.tangential),
                atan(friction) - rake * MILL_DEG, 1e-8);
  }
}

/* Armarego and Brown's ratios for oblique cutting, with the chip leaving at the angle of inclination. */
static void an_inclined_edge_turns_the_force(void **state) {
  (void)state;
  const char *edge = "helix_deg = 30; radial_rake_deg = 12;";
  const struct mill_element_force thin = force_on(COMPRESSION, edge, 0.1, 1, 1);
  const struct mill_element_force thick = force_on(COMPRESSION, edge, 0.2, 1, 1);
  const double i = 30 * MILL_DEG, rake = atan(tan(12 * MILL_DEG) * cos(i)), cutting = 90 - rake / MILL_DEG;
  const double friction = 22500 * pow(2.5, 0.0015 * pow(cutting, 1.27)) / pow(cutting, 2.46);
  const double area_force = 280 * (2.05 * 2.5 - 0.55) * (cos(rake) / friction + sin(rake)) * 0.1;
  const double beta = atan(friction * cos(i));
  const double scale = area_force / (cos(beta - rake) + tan(i) * tan(i) * sin(beta));
  assert_relative(thick.tangential - thin.tangential, area_force, 1e-9);
  assert_relative(thick.radial - thin.radial, scale * sin(beta - rake) / cos(i), 1e-9);
  assert_relative(thick.axial - thin.axial, scale * (cos(beta - rake) - sin(beta)) * tan(i), 1e-9);
}

/* Grubyy and Zaitsev 2013, tables 2 to 4. */
static void shear_plane_holds_the_tables(void **state) {
  (void)state;
  static const struct {
    double thickness, width, rake, shear, pressure, flank_force;
  } rows[] = {{0.074, 3.69, 15, 18.9, 389.5, 143.6},  {0.073, 0.63, 15, 25.6, 437.1, 27.5},
              {0.066, 0.63, 15, 25.2, 433.8, 27.3},   {0.052, 0.63, 12.4, 23.2, 438.4, 27.5},
              {0.033, 0.63, 9.4, 20.4, 440.6, 27.7},  {0.109, 0.419, 15, 28.9, 462.2, 19.4},
              {0.094, 0.419, 15, 28.3, 457.5, 19.2},  {0.075, 0.419, 15, 27.4, 450.3, 18.9},
              {0.053, 0.419, 12.5, 24.9, 450.4, 18.9}};
  struct mill_cut cut = read_cut("preset = \"al-01570s\";", "");
  for (int i = 0; i < MILL_COUNT(rows); i++) {
    const struct mill_shear_zone zone =
        mill_shear_zone(&cut.material.shear, rows[i].thickness, rows[i].width, tan(rows[i].rake * MILL_DEG));
    assert_near(atan(1 / zone.cot_shear) / MILL_DEG, rows[i].shear, 0.15);
    assert_relative(zone.pressure / 1e6, rows[i].pressure, 0.025);
    assert_relative(zone.pressure / 1e6 * 0.1 * rows[i].width, rows[i].flank_force, 0.025);
  }
  mill_cut_free(&cut);
}

static void shear_plane_adds_up_face_and_flank(void **state) {
  (void)state;
  const char *edge = "radial_rake_deg = 15;";
  const struct mill_element_force sharp =
      force_on("preset = \"al-01570s\"; edge_radius_mm = 0;", edge, 0.074, 3.69, 5);
  const struct mill_element_force worn =
      force_on("preset = \"al-01570s\"; edge_radius_mm = 0; wear_land_mm = 0.1;", edge, 0.074, 3.69, 5);
  const double shear = 18.9 * MILL_DEG, t = tan(shear - 15 * MILL_DEG);
  const double action = MILL_PI / 4 + t / (t + 2) - shear;
  const double resultant = 0.95 * 383 * 0.074 * 3.69 / (sin(shear) * cos(shear + action));
  assert_relative(sharp.tangential, resultant * cos(action), 0.005);
  assert_relative(sharp.radial, resultant * sin(action), 0.005);
  assert_relative(worn.radial - sharp.radial, 143.57, 0.025);
  assert_relative(worn.tangential - sharp.tangential, 101.88, 0.025);
}

/* With the rake held at its limit in both, the rounding adds only the force on its arc. */
static void shear_plane_ploughs_with_the_rounding(void **state) {
  (void)state;
  const char *edge = "radial_rake_deg = -30;";
  const struct mill_element_force sharp =
      force_on("preset = \"al-amg6\"; edge_radius_mm = 0;", edge, 0.1, 2, 1);
  const struct mill_element_force rounded = force_on("preset = \"al-amg6\";", edge, 0.1, 2, 1);
  const struct mill_element_force worn =
      force_on("preset = \"al-amg6\"; edge_radius_mm = 0; wear_land_mm = 0.01;", edge, 0.1, 2, 1);
  const double along = rounded.tangential - sharp.tangential, across = rounded.radial - sharp.radial;
  assert_near(atan2(along, across) / MILL_DEG, 24.1, 0.05);
  assert_relative(hypot(along, across), 0.841 * (worn.radial - sharp.radial), 1e-3);
}

static void a_rounded_edge_blunts_only_thin_chips(void **state) {
  (void)state;
  const double rake = tan(15 * MILL_DEG);
  assert_near(mill_chord_rake(rake, 1e6), rake, 1e-5);
  /* A chord between two points of the unit circle lies at the mean of their angles. */
  assert_near(atan(mill_chord_rake(rake, 1.1)), (asin(-2.0 / 3) + asin(0.1)) / 2, 1e-12);
  const double meeting = 1 + sin(15 * MILL_DEG);
  assert_near(mill_chord_rake(rake, meeting - 1e-9), mill_chord_rake(rake, meeting + 1e-9), 1e-8);
}

static void empirical_law_gives_the_fit_for_a_whole_tooth(void **state) {
  (void)state;
  static const struct {
    const char *edge;
    double radial_rake, fits[3][7];
  } teeth[] = {{ROUND "axial_rake_deg = -5; radial_rake_deg = -10;",
                10,
                {{3459.5, 0.928, 1.17, -0.198, -0.231, 0.024, 0.01},
                 {2005.49, 1.065, 1.06, -0.312, 0.852, 0.011, -0.027},
                 {1225.06, 0.905, 0.519, -0.17, 0.696, 0.022, 0.018}}},
               {ROUND "axial_rake_deg = -5; radial_rake_deg = 4;",
                4,
                {{3622.5, 0.808, 1.075, -0.197, -0.066, 0.019, 0.009},
                 {1972.99, 0.977, 1.05, -0.332, 0.993, 0.007, -0.03},
                 {1295.03, 0.893, 0.523, -0.152, 0.747, 0.0189, 0.015}}}};
  for (int i = 0; i < MILL_COUNT(teeth); i++) {
    struct mill_cut cut = read_cut("preset = \"grey-iron-cbn\";", teeth[i].edge);
    struct mill_engine *engine = NULL;
    struct mill_error error;
    struct mill_load load;
    assert_ok(mill_engine_create(&cut, &engine, &error), &error);
    mill_engine_load(engine, MILL_PI / 2 / cut.drive.spindle_speed, NULL, &load, NULL);
    for (int axis = 0; axis < MILL_AXES; axis++) {
      const double *fit = teeth[i].fits[axis];
      const double size = fit[0] * pow(0.2, fit[2]) * pow(15, fit[3]) * pow(3, fit[4]) * pow(5, fit[5]) *
                          pow(teeth[i].radial_rake, fit[6]);
      /* The chip lies 1.5 % beyond the tooth's radius, and a little behind its angle. */
      assert_relative(load.force[axis], axis == MILL_X ? -size : size, 0.012);
    }
    mill_engine_free(engine);
    mill_cut_free(&cut);
  }
}

static const char *const materials[] = {
    "preset = \"al-7075-t6\";", "preset = \"al-6082-high-speed\";", (COMPRESSION "edge_radius_mm = 0.02;"),
    "preset = \"al-v1469\"; wear_land_mm = 0.1;", "preset = \"grey-iron-cbn\";"};

static void no_law_depends_on_the_division(void **state) {
  (void)state;
  const char *edge = ROUND "axial_rake_deg = -5; radial_rake_deg = -10;";
  for (int i = 0; i < MILL_COUNT(materials); i++) {
    const struct mill_element_force whole = force_on(materials[i], edge, 0.1, 2, 1);
    const struct mill_element_force divided = force_on(materials[i], edge, 0.1, 2, MOST_PIECES);
    assert_true(whole.tangential > 50);
    assert_relative(divided.tangential, whole.tangential, 1e-12);
    assert_relative(divided.radial, whole.radial, 1e-12);
    assert_near(divided.axial, whole.axial, 1e-9);
  }
}

static void every_force_vanishes_with_the_chip(void **state) {
  (void)state;
  for (int i = 0; i < MILL_COUNT(materials); i++)
    for (int kind = 0; kind < 3; kind++) {
      const double thickness[] = {0, 1e-12, 0.1}, width[] = {2, 2, 1e-12};
      const struct mill_element_force force = force_on(materials[i], ROUND, thickness[kind], width[kind], 3);
      assert_near(fabs(force.tangential) + fabs(force.radial) + fabs(force.axial), 0, 1e-3);
    }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(power_law_has_its_edge_term),
      cmocka_unit_test(power_law_follows_direction_rake_and_speed),
      cmocka_unit_test(chip_compression_gives_the_worked_figures),
      cmocka_unit_test(chip_compression_has_its_friction_at_any_rake),
      cmocka_unit_test(an_inclined_edge_turns_the_force),
      cmocka_unit_test(shear_plane_holds_the_tables),
      cmocka_unit_test(shear_plane_adds_up_face_and_flank),
      cmocka_unit_test(shear_plane_ploughs_with_the_rounding),
      cmocka_unit_test(a_rounded_edge_blunts_only_thin_chips),
      cmocka_unit_test(empirical_law_gives_the_fit_for_a_whole_tooth),
      cmocka_unit_test(no_law_depends_on_the_division),
      cmocka_unit_test(every_force_vanishes_with_the_chip),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
