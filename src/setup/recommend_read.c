#include "setup/recommend_read.h"

#include <math.h>

#include "cutting/laws/law.h"
#include "setup/tool_read.h"

/* Solid end mills are seldom made larger. */
#define LARGEST_END_MILL (32 * MILL_MM)

/* A library material's forces are uncertain by about this much, so the depth stays that far below the limit.
 */
#define MARGIN 0.25
/* The modes of an assumed tool may be off by this much, so its lobes cannot be aimed at. */
#define ASSUMED_SPEED_MARGIN 0.1

/* A round insert, or an edge that is entered at well under a right angle, cannot leave a square wall. */
static bool is_face_mill(const struct mill_cutter *cutter) {
  const struct mill_edge_def *edge = &cutter->teeth[cutter->finisher].edge.def;
  return 2 * cutter->radius > LARGEST_END_MILL * (1 + 1e-9) || edge->shape == MILL_EDGE_ROUND ||
         edge->entering < 80 * MILL_DEG;
}

static enum mill_status read_cutting_data(const struct mill_case *settings, struct mill_shop_job *job,
                                          struct mill_error *error) {
  const struct mill_group group = mill_case_group(settings, "material");
  struct mill_material material;
  MILL_TRY(mill_material_read(settings, &job->cutter, &material, error));
  if (material.basis == MILL_BASIS_NOT_MODELLED)
    return MILL_REFUSE(&group, NULL, error,
                       "a recommendation needs a material, such as material = { preset = \"4140\"; }; "
                       "`milldyn presets` lists them");
  job->slow_law = !material.law->coefficients;
  job->data = material.cutting_data[material.tool_grade];
  job->data.chip_load = mill_chip_load_for(job->data.chip_load, 2 * job->cutter.radius);
  if (!isnan(job->data.speed.least) && !isnan(job->data.chip_load.least)) return MILL_OK;
  const char *grade = material.tool_grade == MILL_HSS ? "hss" : "carbide";
  return MILL_REFUSE(
      &group, grade, error,
      "the material has no cutting data for this grade of tool; use another tool or preset, or give %s = { "
      "speed_m_per_min = [80, 200]; chip_load_mm = [0.04, 0.08]; } with the maker's figures",
      grade);
}

static void read_limits(const struct mill_case *settings, struct mill_shop_job *job) {
  const struct mill_group group = mill_case_group(settings, "recommend"),
                          cut = mill_case_group(settings, "cut");
  const double diameter = 2 * job->cutter.radius;
  job->width =
      mill_group_number_or(&group, "width_mm", job->faces ? mill_group_number(&cut, "width_mm") : NAN);
  job->max_depth = mill_group_number(&group, "max_depth_mm");
  job->allowance = mill_group_number_or(&group, "allowance_mm", job->faces ? 0.4 * MILL_MM : 0.02 * diameter);
  job->deflection[MILL_ROUGHING] =
      mill_group_number_or(&group, "roughing_deflection_um", mill_min(0.01 * diameter, 100 * MILL_UM));
  job->deflection[MILL_FINISHING] = mill_group_number(&group, "finishing_deflection_um");
  job->feed_mark_ra = mill_group_number(&group, "feed_mark_ra_um");
  job->spindle_load = mill_group_number(&group, "spindle_load_percent");
  const struct mill_group lobes = mill_case_group(settings, "lobes");
  job->margin = mill_group_number_or(&lobes, "margin_percent", MARGIN);
  job->speed_margin = job->modes_assumed
                          ? mill_group_number_or(&lobes, "speed_margin_percent", ASSUMED_SPEED_MARGIN)
                          : mill_group_number(&lobes, "speed_margin_percent");
}

static double weakest_frequency(const struct mill_machine *machine) {
  double omega = 0, least = INFINITY;
  for (int m = 0; m < machine->count; m++) {
    const struct mill_mode *mode = &machine->modes[m];
    if (mode->omega == 0 || mode->stiffness * mode->damping_ratio >= least) continue;
    least = mode->stiffness * mode->damping_ratio;
    omega = mode->omega;
  }
  return omega;
}

enum mill_status mill_shop_job_read(const struct mill_case *settings, struct mill_shop_job *job,
                                    struct mill_error *error) {
  struct mill_machine machine;
  const struct mill_group top = mill_case_group(settings, "");
  *job = (struct mill_shop_job){0};
  if (mill_group_has(&top, "planetary"))
    return MILL_REFUSE(&top, "planetary", error,
                       "this command is not for a planetary head; use `milldyn run` or `milldyn optimize`");
  MILL_TRY(mill_cutter_read(settings, &job->cutter, error));
  job->faces = is_face_mill(&job->cutter);
  MILL_TRY(read_cutting_data(settings, job, error));
  MILL_TRY(mill_tool_read(settings, &job->tool, NULL, error));
  job->tool.deepest_cut = mill_tool_deepest_fit(settings, &job->tool, &job->cutter);
  MILL_TRY(mill_spindle_read(settings, &job->spindle, error));
  MILL_TRY(mill_machine_read(settings, &machine, error));
  job->flexible = machine.count > 0 || mill_teeth_retreat(&job->cutter);
  job->modes_assumed = machine.assumed;
  job->chatter_frequency = weakest_frequency(&machine);
  mill_machine_free(&machine);
  job->feed_direction = mill_feed_direction(settings);
  read_limits(settings, job);
  return MILL_OK;
}

void mill_shop_job_warn(const struct mill_case *settings, struct mill_result *result) {
  static const char *const angles[] = {"lead_angle_deg", "side_angle_deg", "ramp_deg", "spindle_tilt_deg",
                                       "spindle_cross_tilt_deg"};
  static const char *const groups[] = {"steps", "gaps", "speed_variation", "table_motion"};
  static const char warning[] = "The recommendation is for an upright tool in a level, steady cut of plain "
                                "stock, and leaves out cut.%s. Check it with `run`.";
  const struct mill_group cut = mill_case_group(settings, "cut");
  for (int i = 0; i < MILL_COUNT(angles); i++)
    if (mill_group_number(&cut, angles[i]) != 0) mill_result_warn(result, warning, angles[i]);
  for (int i = 0; i < MILL_COUNT(groups); i++)
    if (mill_group_has(&cut, groups[i])) mill_result_warn(result, warning, groups[i]);
}

void mill_shop_job_free(struct mill_shop_job *job) {
  mill_cutter_free(&job->cutter);
}
