#include "setup/tool_read.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/numbers.h"
#include "model/bending.h"
#include "numerics/bisection.h"
#include "setup/model_read.h"
#include "text/number.h"

/* A section counts as wider than the cutter from this ratio, as diameters are given in round figures. */
static const double clearly_wider = 1.02;

enum material { CARBIDE, HSS, STEEL };
const char *const mill_tool_materials[] = {"carbide", "hss", "steel", NULL};

/* Round handbook figures. */
static const struct {
  double modulus, poisson_ratio, density, strength;
} materials[] = {[CARBIDE] = {580e9, 0.22, 14500, 3000e6},
                 [HSS] = {210e9, 0.29, 8100, 2500e6},
                 [STEEL] = {207e9, 0.29, 7850, 1200e6}};

enum spindle_class { RIGID, TAPER_30, TAPER_40, TAPER_50 };
const char *const mill_spindle_classes[] = {"rigid", "taper-30|hsk-40", "taper-40|hsk-63", "taper-50|hsk-100",
                                            NULL};

/* Typical orders of size, measured on no machine: two bending modes at the face, the taper's stiffness
 * against tilting (N m/rad), and the holder that goes with it. A rigid spindle gets the middle holder. */
static const struct {
  double frequency[2], stiffness[2], taper_stiffness;
  double flange_diameter, flange_length, holder_length;
} spindles[] = {[RIGID] = {{0}, {0}, 0, 0.063, 0.026, 0.08},
                [TAPER_30] = {{1100, 2800}, {45e6, 200e6}, 0.6e6, 0.046, 0.022, 0.08},
                [TAPER_40] = {{900, 2200}, {100e6, 400e6}, 3e6, 0.063, 0.026, 0.08},
                [TAPER_50] = {{600, 1500}, {250e6, 800e6}, 12e6, 0.1, 0.036, 0.1}};

/* Measured tools have damping ratios of 0.01 to 0.04, and spindles, with their bearings, rather more. A
 * tool's comes from its grip, so it falls with the stick-out once that is over a few diameters. */
static const double tool_damping = 0.025, least_damping = 0.008, short_stick_out = 4, spindle_damping = 0.04;
/* Above this diameter a cutter has inserts on a steel body, and needs the large taper. */
static const double largest_solid_tool = 0.032;
/* In diameters: the flutes of a tool of regular length, the rod that is as stiff as they are, and the length
 * of shank that bends as much as the holder's mouth yields around it. */
static const double usual_flutes = 2.5, fluted_share = 0.8, grip_length = 0.3;
/* So many steps give a cone's stiffness within a few percent. */
enum { FLUTE_STEPS = 12 };

struct reading {
  struct mill_group group;
  struct mill_tool *tool;
  struct mill_buffer *assumptions; /* may be NULL */
};

static void assume(const struct reading *reading, const char *name, const char *value) {
  if (reading->assumptions) mill_buffer_print(reading->assumptions, "%s = %s;\n", name, value);
}

/* The key's value, or else `usual`, which is noted. `unit` is the key's, in SI. */
static double number_or_assume(const struct reading *reading, const char *name, double usual, double unit) {
  if (mill_group_has(&reading->group, name)) return mill_group_number(&reading->group, name);
  assume(reading, name, mill_number_round(usual / unit, 4).text);
  return usual;
}

static int choice_or_assume(const struct reading *reading, const char *name, int usual,
                            const char *const *choices) {
  if (mill_group_has(&reading->group, name)) return mill_group_choice(&reading->group, name);
  char quoted[32];
  (void)snprintf(quoted, sizeof quoted, "\"%.*s\"", (int)strcspn(choices[usual], "|"), choices[usual]);
  assume(reading, name, quoted);
  return usual;
}

static void add_section(struct mill_beam *beam, double length, double diameter, int material) {
  if (length > 1e-9)
    beam->sections[beam->count++] = (struct mill_beam_section){length,
                                                               diameter,
                                                               0,
                                                               materials[material].modulus,
                                                               materials[material].poisson_ratio,
                                                               materials[material].density};
}

static bool has_clamp(const struct mill_group *group) {
  return mill_group_has(group, "clamp_stiffness_n_per_um") ||
         mill_group_has(group, "clamp_tilt_stiffness_nm_per_rad");
}

static enum mill_status add_holder(const struct reading *reading, int spindle, double shank, int material,
                                   struct mill_error *error) {
  const struct mill_group *group = &reading->group;
  const double length = number_or_assume(reading, "holder_length_mm",
                                         has_clamp(group) ? 0 : spindles[spindle].holder_length, MILL_MM);
  if (length == 0)
    return mill_group_has(group, "holder_diameter_mm")
               ? MILL_REFUSE(group, "holder_diameter_mm", error,
                             "the tool has no holder; give holder_length_mm too")
               : MILL_OK;
  const double body = number_or_assume(reading, "holder_diameter_mm", 1.3 * shank + 0.016, MILL_MM);
  if (body <= shank)
    return MILL_REFUSE(group, "holder_diameter_mm", error,
                       "found %g; the holder must be wider than the shank, %g mm", body / MILL_MM,
                       shank / MILL_MM);
  const double grip = mill_min(grip_length * shank, length / 4),
               flange = mill_min(spindles[spindle].flange_length, length / 2);
  add_section(&reading->tool->beam, flange, mill_max(spindles[spindle].flange_diameter, body), STEEL);
  add_section(&reading->tool->beam, length - flange - grip, body, STEEL);
  add_section(&reading->tool->beam, grip, shank, material);
  return MILL_OK;
}

/* The short form's cutting part. Without an edge it is a cylinder. */
struct flutes {
  double diameter; /* nominal */
  double shank;
  const struct mill_edge *edge;
};

static double width_at(const struct flutes *flutes, double height) {
  struct mill_edge_point point = {.r = flutes->diameter / 2};
  if (flutes->edge) mill_edge_smooth_at_height(flutes->edge, height, &point);
  return 2 * point.r;
}

/* A barrel or a profile is fluted to its end, where its shank begins. A taper runs up to its shank; a corner
 * counts as one only under a wider shank, since it may be an insert's. */
static void read_flutes(const struct reading *reading, double stick_out, struct flutes *flutes) {
  const enum mill_edge_shape shape = flutes->edge ? flutes->edge->def.shape : MILL_EDGE_ROUND;
  const double top = shape == MILL_EDGE_BARREL || shape == MILL_EDGE_PROFILE
                         ? mill_outline_top(&flutes->edge->def.outline)
                         : 0;
  const double wider = 1.001 * flutes->diameter;
  const bool tapers = top == 0 && shape != MILL_EDGE_ROUND && width_at(flutes, stick_out) > wider;
  double length = mill_min(top > 0 ? top : usual_flutes * flutes->diameter, stick_out),
         shank = flutes->diameter;
  if (top > 0) shank = width_at(flutes, length);
  if (tapers && shape == MILL_EDGE_BALL)
    shank = mill_max(shank,
                     width_at(flutes, mill_group_number_or(&reading->group, "flute_length_mm", stick_out)));
  flutes->shank = number_or_assume(reading, "shank_diameter_mm", shank, MILL_MM);
  if (tapers && flutes->shank > wider) {
    struct mill_bisection end = mill_bisection_start(0, stick_out);
    while (end.halvings < 40)
      mill_bisect(&end, width_at(flutes, end.middle) < flutes->shank);
    length = end.fails;
  } else if (top == 0) {
    flutes->edge = NULL;
  }
  reading->tool->flute_length = number_or_assume(reading, "flute_length_mm", length, MILL_MM);
}

/* From the shank to the tip: one rod, or steps that follow the outline. */
static enum mill_status add_flutes(const struct reading *reading, const struct flutes *flutes, int material,
                                   struct mill_error *error) {
  struct mill_tool *tool = reading->tool;
  const double widest = flutes->edge ? mill_max(flutes->diameter, flutes->shank) : flutes->diameter;
  if (flutes->edge && !mill_group_has(&reading->group, "effective_diameter_mm")) {
    const double step = tool->flute_length / FLUTE_STEPS;
    for (int i = FLUTE_STEPS - 1; i >= 0; i--)
      add_section(&tool->beam, step, fluted_share * mill_min(width_at(flutes, (i + 0.5) * step), widest),
                  material);
    return MILL_OK;
  }
  const double fluted = number_or_assume(reading, "effective_diameter_mm", fluted_share * widest, MILL_MM);
  if (fluted > widest * (1 + 1e-9))
    return MILL_REFUSE(&reading->group, "effective_diameter_mm", error,
                       "found %g, which is more than the cutting diameter, %g mm", fluted / MILL_MM,
                       widest / MILL_MM);
  add_section(&tool->beam, tool->flute_length, fluted, material);
  return MILL_OK;
}

static enum mill_status build_short_form(const struct reading *reading, struct flutes flutes, int *material,
                                         int *spindle, struct mill_error *error) {
  const struct mill_group *group = &reading->group;
  struct mill_tool *tool = reading->tool;
  const double stick_out = mill_group_number(group, "stick_out_mm");
  const bool solid = flutes.diameter <= largest_solid_tool * (1 + 1e-9);
  *material = choice_or_assume(reading, "material", solid ? CARBIDE : STEEL, mill_tool_materials);
  read_flutes(reading, stick_out, &flutes);
  const double shank = flutes.shank;
  tool->deepest_cut = stick_out;
  if (!mill_group_has(group, "measured_spindle"))
    *spindle = choice_or_assume(reading, "spindle",
                                has_clamp(group) ? RIGID
                                : solid          ? TAPER_40
                                                 : TAPER_50,
                                mill_spindle_classes);
  MILL_TRY(add_holder(reading, *spindle, shank, *material, error));
  tool->damping_ratio =
      mill_clamp(tool_damping * short_stick_out * shank / stick_out, least_damping, tool_damping);
  add_section(&tool->beam, stick_out - tool->flute_length, shank, *material);
  return add_flutes(reading, &flutes, *material, error);
}

static enum mill_status read_short_form(const struct reading *reading, int *material, int *spindle,
                                        struct mill_error *error) {
  const struct mill_group *group = &reading->group, top = mill_case_group(group->settings, "");
  struct flutes flutes = {.diameter = mill_group_number(group, "diameter_mm")};
  if (!isnan(flutes.diameter)) return build_short_form(reading, flutes, material, spindle, error);
  if (!mill_group_has(&top, "cutter"))
    return MILL_REFUSE(group, "diameter_mm", error, "is missing, and the case has no cutter to take it from");
  struct mill_cutter cutter;
  MILL_TRY(mill_cutter_read(group->settings, &cutter, error));
  flutes.diameter = 2 * cutter.radius;
  /* On a larger cutter, or in a table of teeth, an edge is an insert's and not the body's. */
  if (mill_group_has(&top, "cutter.diameter_mm") && flutes.diameter <= largest_solid_tool * (1 + 1e-9))
    flutes.edge = &cutter.teeth->edge;
  const enum mill_status status = build_short_form(reading, flutes, material, spindle, error);
  mill_cutter_free(&cutter);
  return status;
}

/* `material` comes as the tool's, or -1, and leaves as the section's. */
static enum mill_status read_section(const struct mill_group *item, int *material,
                                     struct mill_beam_section *section, struct mill_error *error) {
  if (mill_group_has(item, "material")) *material = mill_group_choice(item, "material");
  const bool named = *material >= 0;
  if (!named && !(mill_group_has(item, "modulus_gpa") && mill_group_has(item, "density_kg_per_m3")))
    return MILL_REFUSE(item, NULL, error, "needs a material, or modulus_gpa and density_kg_per_m3");
  if (!named)
    *material =
        mill_group_number(item, "modulus_gpa") > (materials[CARBIDE].modulus + materials[STEEL].modulus) / 2
            ? CARBIDE
            : STEEL;
  *section = (struct mill_beam_section){
      .length = mill_group_number(item, "length_mm"),
      .diameter = mill_group_number(item, "diameter_mm"),
      .bore = mill_group_number(item, "bore_mm"),
      .modulus = mill_group_number_or(item, "modulus_gpa", materials[*material].modulus),
      .poisson_ratio =
          mill_group_number_or(item, "poisson_ratio", named ? materials[*material].poisson_ratio : 0.3),
      .density = mill_group_number_or(item, "density_kg_per_m3", materials[*material].density)};
  if (section->bore < section->diameter) return MILL_OK;
  return MILL_REFUSE(item, "bore_mm", error, "found %g; the bore must be narrower than its section, %g mm",
                     section->bore / MILL_MM, section->diameter / MILL_MM);
}

/* `material` receives that of the tip. */
static enum mill_status read_sections(const struct reading *reading, int *material,
                                      struct mill_error *error) {
  static const char *const short_form_keys[] = {"diameter_mm", "shank_diameter_mm", "effective_diameter_mm",
                                                "holder_length_mm", "holder_diameter_mm"};
  const struct mill_group *group = &reading->group;
  struct mill_tool *tool = reading->tool;
  for (int i = 0; i < MILL_COUNT(short_form_keys); i++)
    if (mill_group_has(group, short_form_keys[i]))
      return MILL_REFUSE(group, short_form_keys[i], error,
                         "goes with stick_out_mm; sections are taken as given");
  tool->beam.count = mill_group_count(group, "sections");
  if (tool->beam.count == 0)
    return MILL_REFUSE(group, "sections", error, "is empty; list them from the spindle to the tip");
  for (int i = 0; i < tool->beam.count; i++) {
    const struct mill_group item = mill_group_item(group, "sections", i);
    *material = mill_group_choice(group, "material");
    MILL_TRY(read_section(&item, material, &tool->beam.sections[i], error));
  }
  const struct mill_beam_section *tip = &tool->beam.sections[tool->beam.count - 1];
  tool->deepest_cut = mill_beam_length(&tool->beam);
  tool->flute_length = mill_group_number_or(
      group, "flute_length_mm",
      mill_clamp(tip->length, usual_flutes / fluted_share * tip->diameter, tool->deepest_cut));
  return MILL_OK;
}

void mill_tool_add_clamp(const struct mill_case *settings, double damping_ratio,
                         struct mill_support *support) {
  const struct mill_group group = mill_case_group(settings, "tool");
  const double sideways = mill_group_number(&group, "clamp_stiffness_n_per_um"),
               tilting = mill_group_number(&group, "clamp_tilt_stiffness_nm_per_rad");
  if (!isnan(sideways))
    support->modes[support->count++] = (struct mill_support_mode){0, damping_ratio, sideways, 1, 0};
  if (!isnan(tilting))
    support->modes[support->count++] = (struct mill_support_mode){0, damping_ratio, tilting, 0, 1};
}

static void read_support(const struct reading *reading, int spindle, int axis) {
  const struct mill_group measured = mill_group_child(&reading->group, "measured_spindle");
  const char *list = axis == MILL_Y && mill_group_has(&measured, "y") ? "y" : "x";
  struct mill_support *support = &reading->tool->support[axis];
  for (int i = 0; i < mill_group_count(&measured, list); i++) {
    const struct mill_group item = mill_group_item(&measured, list, i);
    support->modes[support->count++] = mill_spindle_mode(
        MILL_TURN * mill_group_number_or(&item, "frequency_hz", 0), mill_group_number(&item, "damping_ratio"),
        mill_group_number(&item, "stiffness_n_per_um"), mill_group_number(&item, "pivot_mm"));
  }
  for (int i = 0; spindle != RIGID && i < 2; i++) {
    const double omega = MILL_TURN * spindles[spindle].frequency[i],
                 stiffness = spindles[spindle].stiffness[i];
    support->modes[support->count++] =
        mill_spindle_mode(omega, spindle_damping, stiffness, mill_spindle_usual_pivot(omega, stiffness));
  }
  if (spindle != RIGID)
    support->modes[support->count++] =
        (struct mill_support_mode){0, spindle_damping, spindles[spindle].taper_stiffness, 0, 1};
  mill_tool_add_clamp(reading->group.settings, reading->tool->damping_ratio, support);
  for (int i = mill_group_count(&measured, list); i < support->count; i++)
    support->modes[i].damping_ratio =
        mill_group_number_or(&reading->group, "damping_ratio", support->modes[i].damping_ratio);
}

static bool is_assumed(const struct mill_group *group) {
  return mill_group_has(group, "stick_out_mm") || mill_group_choice(group, "spindle") > RIGID ||
         !mill_group_has(group, "damping_ratio");
}

/* The key that limits the depth of a cut. */
static const char *length_key(const struct mill_group *tool) {
  return mill_group_has(tool, "flute_length_mm") ? "flute_length_mm"
         : mill_group_has(tool, "sections")      ? "sections"
                                                 : "stick_out_mm";
}

static enum mill_status check_depths(const struct mill_group *group, const struct mill_tool *tool,
                                     struct mill_error *error) {
  const struct mill_group cut = mill_case_group(group->settings, "cut");
  for (int i = -1; i < mill_group_count(&cut, "steps"); i++) {
    const struct mill_group owner = i < 0 ? cut : mill_group_item(&cut, "steps", i);
    const double depth = mill_group_number(&owner, "depth_mm");
    if (depth > tool->deepest_cut * (1 + 1e-9))
      return MILL_REFUSE(&owner, "depth_mm", error, "found %g, which is deeper than tool.%s, %g mm",
                         depth / MILL_MM, length_key(group), tool->deepest_cut / MILL_MM);
  }
  return MILL_OK;
}

enum mill_status mill_tool_read(const struct mill_case *settings, struct mill_tool *tool,
                                struct mill_buffer *assumptions, struct mill_error *error) {
  static const char *const forms[] = {"stick_out_mm", "sections", NULL};
  const struct mill_group top = mill_case_group(settings, "");
  const struct reading reading = {mill_case_group(settings, "tool"), tool, assumptions};
  const struct mill_group *group = &reading.group;
  *tool = (struct mill_tool){.deepest_cut = INFINITY, .damping_ratio = tool_damping};
  if (!mill_group_has(&top, "tool")) return MILL_OK;
  int form = 0, material = CARBIDE, spindle = (int)mill_max(mill_group_choice(group, "spindle"), RIGID);
  MILL_TRY(mill_group_one_of(group, forms, &form, error));
  if (mill_group_has(group, "spindle") && mill_group_has(group, "measured_spindle"))
    return MILL_REFUSE(group, "spindle", error, "give either this or measured_spindle");
  MILL_TRY(form == 0 ? read_short_form(&reading, &material, &spindle, error)
                     : read_sections(&reading, &material, error));
  if (mill_group_number(group, "flute_length_mm") > tool->deepest_cut * (1 + 1e-9))
    return MILL_REFUSE(group, "flute_length_mm", error, "found %g, which is more than the %s, %g mm",
                       tool->flute_length / MILL_MM, form == 0 ? "stick_out_mm" : "sections together",
                       tool->deepest_cut / MILL_MM);
  tool->deepest_cut = mill_group_number_or(group, "flute_length_mm", tool->deepest_cut);
  tool->damping_ratio = number_or_assume(&reading, "damping_ratio", tool->damping_ratio, 1);
  tool->strength = number_or_assume(&reading, "strength_mpa", materials[material].strength, 1e6);
  tool->assumed = is_assumed(group);
  for (int axis = MILL_X; axis <= MILL_Y; axis++)
    read_support(&reading, spindle, axis);
  return check_depths(group, tool, error);
}

enum mill_status mill_tool_require(const struct mill_case *settings, struct mill_error *error) {
  const struct mill_group top = mill_case_group(settings, "");
  return mill_group_require(&top, "tool", error);
}

/* Of the lowest section above the flutes that is wider than they cut, and its `diameter`; or infinite. */
static double shoulder_height(const struct mill_group *group, const struct mill_tool *tool, double widest,
                              double *diameter) {
  const double flutes = mill_group_has(group, "stick_out_mm") ? tool->flute_length * (1 - 1e-9) : 0;
  double height = 0;
  for (int s = tool->beam.count - 1; s >= 0; height += tool->beam.sections[s--].length) {
    *diameter = tool->beam.sections[s].diameter;
    if (*diameter > clearly_wider * widest && height > flutes) return height;
  }
  return INFINITY;
}

double mill_tool_deepest_fit(const struct mill_case *settings, const struct mill_tool *tool,
                             const struct mill_cutter *cutter) {
  const struct mill_group group = mill_case_group(settings, "tool");
  double widest = 2 * cutter->radius, shoulder;
  /* A taper cuts wider as it goes deeper. */
  for (int j = 0; j < cutter->count && isfinite(tool->deepest_cut); j++)
    widest = mill_max(widest, 2 * mill_edge_outer_radius(&cutter->teeth[j].edge,
                                                         mill_min(tool->flute_length, tool->deepest_cut)));
  return mill_min(tool->deepest_cut, shoulder_height(&group, tool, widest, &shoulder));
}

enum mill_status mill_tool_check_fit(const struct mill_case *settings, double depth, double widest,
                                     struct mill_result *result, struct mill_error *error) {
  const struct mill_group cut = mill_case_group(settings, "cut"), group = mill_case_group(settings, "tool");
  struct mill_tool tool;
  MILL_TRY(mill_tool_read(settings, &tool, NULL, error));
  if (depth > tool.deepest_cut * (1 + 1e-6))
    return MILL_REFUSE(
        &cut, "depth_mm", error,
        "the tool is in the stock up to %.4g mm from its tip, which is more than tool.%s, %g mm",
        depth / MILL_MM, length_key(&group), tool.deepest_cut / MILL_MM);
  const bool short_form = mill_group_has(&group, "stick_out_mm");
  double shoulder = 0;
  const double height = shoulder_height(&group, &tool, widest, &shoulder);
  if (height < depth * (1 - 1e-9))
    return MILL_REFUSE(&cut, "depth_mm", error,
                       "the cut is %g mm deep, but %g mm above its tip the tool is %g mm wide, which is "
                       "wider than its flutes",
                       depth / MILL_MM, height / MILL_MM, shoulder / MILL_MM);
  const double tip = short_form            ? mill_group_number(&group, "diameter_mm")
                     : tool.beam.count > 0 ? tool.beam.sections[tool.beam.count - 1].diameter
                                           : NAN;
  if (tip > clearly_wider * widest)
    mill_result_warn(result,
                     "The tool is %g mm wide at its tip, but its teeth cut only %.4g mm wide, so it is "
                     "likely to be too stiff; check tool.%s.",
                     tip / MILL_MM, widest / MILL_MM, short_form ? "diameter_mm" : "sections");
  if (short_form && depth > tool.flute_length * (1 + 1e-9))
    mill_result_warn(result,
                     "The cut is deeper than the %.4g mm of flutes that were assumed, so the tool is softer "
                     "than modelled; give tool.flute_length_mm.",
                     tool.flute_length / MILL_MM);
  return MILL_OK;
}

/* A shape is scaled to 1 where it is greatest over the flutes. */
static struct mill_mode machine_mode(const struct mill_bending *bending, const struct mill_bending_mode *own,
                                     double flute_length) {
  struct mill_mode mode = {
      .omega = own->omega, .damping_ratio = own->damping_ratio, .shape.count = bending->nodes};
  double greatest = own->shape[0];
  for (int i = 1; i < bending->nodes && bending->height[i - 1] < flute_length; i++)
    if (fabs(own->shape[i]) > fabs(greatest)) greatest = own->shape[i];
  mode.stiffness = 1 / mill_square(greatest);
  for (int i = 0; i < bending->nodes; i++) {
    mode.shape.height[i] = bending->height[i];
    mode.shape.amplitude[i] = own->shape[i] / greatest;
  }
  return mode;
}

/* A judgement, not a statistic: the holder and the spindle are least well known, and the damping always. */
static struct mill_mode_spread usual_spread(const struct mill_group *group) {
  if (mill_group_has(group, "measured_spindle")) return (struct mill_mode_spread){0.05, 0.3, 0.2};
  return is_assumed(group) ? (struct mill_mode_spread){0.15, 0.5, 0.35}
                           : (struct mill_mode_spread){0.05, 0.3, 0.15};
}

enum mill_status mill_tool_add_modes(const struct mill_case *settings, struct mill_machine *machine,
                                     struct mill_error *error) {
  const struct mill_group group = mill_case_group(settings, "tool");
  struct mill_tool tool;
  MILL_TRY(mill_tool_read(settings, &tool, NULL, error));
  if (tool.beam.count == 0) return MILL_OK;
  struct mill_bending *planes = malloc(2 * sizeof *planes);
  enum mill_status status = planes ? mill_bending_for_cut(&tool, planes, error) : MILL_OUT_OF_MEMORY(error);
  /* A tool that bends alike in every direction may as well bend along the feed's axes. */
  const double feed_direction = mill_tool_is_round(&tool) ? 0 : mill_feed_direction(settings);
  const struct mill_group cut = mill_case_group(settings, "cut");
  const struct mill_lean lean = mill_lean_rotation(mill_group_number(&cut, "lead_angle_deg"),
                                                   mill_group_number(&cut, "side_angle_deg"));
  for (int axis = MILL_X; axis <= MILL_Y; axis++)
    for (int m = 0; status == MILL_OK && m < planes[axis].count; m++) {
      struct mill_mode mode = machine_mode(&planes[axis], &planes[axis].modes[m], tool.flute_length);
      mill_mode_orient(&mode, (double[]){axis == MILL_X, axis == MILL_Y, 0}, feed_direction);
      double across_axis[MILL_AXES];
      mill_lean_to_feed(&lean, mode.direction, across_axis);
      if (lean.leans) mill_mode_orient(&mode, across_axis, 0);
      mode.spread = mill_mode_spread_read(&group, usual_spread(&group));
      status = mill_machine_add(machine, &mode, error);
    }
  machine->assumed |= tool.assumed;
  free(planes);
  return status;
}

void mill_tool_warn(const struct mill_case *settings, struct mill_result *result) {
  const struct mill_group top = mill_case_group(settings, ""), group = mill_case_group(settings, "tool");
  if (!mill_group_has(&top, "tool")) return;
  if (mill_group_has(&group, "measured_spindle") && is_assumed(&group))
    mill_result_warn(result, "The spindle is measured, but part of the tool is assumed (`milldyn tool` lists "
                             "what); tap this tool before you rely on a narrow lobe.");
  else if (is_assumed(&group))
    mill_result_warn(result, "The dynamics are assumed, not measured (`milldyn tool` lists what was "
                             "assumed), so a stability limit may be off by a factor of two or more, and its "
                             "lobes may lie elsewhere. A tap test settles both.");
  if (mill_group_has(&top, "machine.x_frf") || mill_group_has(&top, "machine.y_frf") ||
      mill_group_has(&top, "machine.modes_frf"))
    mill_result_warn(
        result,
        "The case has both a tap test and a tool. If the tap test was made at this tool's tip, the tool "
        "counts twice: leave `tool` out.");
}
