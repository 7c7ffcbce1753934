/* Cam guides, spring cartridges and the burnishing ball. */
#include <math.h>

#include "setup/cutter_layout.h"

static const double vickers = 9.80665e6; /* Pa in 1 HV, which is 1 kgf/mm^2 */

static struct mill_guide read_guide(const struct mill_group *group, double radius) {
  if (!mill_group_has(group, "straight_deg")) return (struct mill_guide){0};
  const double half_angle = mill_group_number(group, "straight_deg");
  return (struct mill_guide){half_angle, radius * cos(half_angle), radius * (1 - cos(half_angle))};
}

static struct mill_spring read_spring(const struct mill_group *row, const char *name) {
  if (!mill_group_has(row, name)) return (struct mill_spring){0};
  const struct mill_group group = mill_group_child(row, name);
  const double stiffness = mill_group_number(&group, "stiffness_n_per_um");
  return (struct mill_spring){stiffness, sqrt(stiffness / mill_group_number(&group, "mass_kg")),
                              mill_group_number(&group, "damping_ratio"),
                              mill_group_number(&group, "preload_n")};
}

static enum mill_status read_row(const struct mill_group *row, struct mill_tooth *tooth,
                                 struct mill_error *error) {
  tooth->fittings.guide = read_guide(row, tooth->edge.tooth_radius);
  tooth->fittings.springs[MILL_RETREAT_RADIAL] = read_spring(row, "radial_spring");
  tooth->fittings.springs[MILL_RETREAT_AXIAL] = read_spring(row, "axial_spring");
  if (mill_tooth_goes_straight(tooth) && !tooth->edge.plain)
    return MILL_REFUSE(row, "straight_deg", error,
                       "a straight path is modelled only for round and corner edges without serrations");
  const double rake = fabs(tooth->edge.def.radial_rake) + tooth->fittings.guide.half_angle;
  if (rake <= 80 * MILL_DEG) return MILL_OK;
  return MILL_REFUSE(
      row, "straight_deg", error,
      "found %g; with its radial rake the edge would meet its path at %g deg, and 80 is the limit",
      tooth->fittings.guide.half_angle / MILL_DEG, rake / MILL_DEG);
}

/* force = pi (indentation / ball radius) hardness (ball radius)^2: Melnychuk et al. 2017, equation 4.25. */
static enum mill_status read_burnisher(const struct mill_group *group, struct mill_cutter *cutter,
                                       struct mill_error *error) {
  static const char *const loads[] = {"force_n", "indentation_ratio", NULL};
  struct mill_burnisher *ball = &cutter->fittings.burnisher;
  int given = 0;
  MILL_TRY(mill_group_one_of(group, loads, &given, error));
  *ball = (struct mill_burnisher){.radius = mill_group_number(group, "radius_mm"),
                                  .angle = mill_group_number(group, "angle_deg"),
                                  .ball_radius = mill_group_number(group, "ball_radius_mm"),
                                  .friction = mill_group_number(group, "friction")};
  ball->guide = read_guide(group, ball->radius);
  const double full =
      MILL_PI * vickers * mill_group_number(group, "hardness_hv") * mill_square(ball->ball_radius);
  ball->force = mill_group_number(group, loads[given]) * (given == 0 ? 1 : full);
  ball->indentation = ball->ball_radius * ball->force / full;
  if (ball->force > 0.1 * full)
    return MILL_REFUSE(group, loads[given], error,
                       "this would press the ball in by %.3g of its radius; 0.1 is the limit",
                       ball->force / full);
  const struct mill_tooth *finisher = &cutter->teeth[cutter->finisher];
  const double ahead = ball->radius - ball->guide.stroke,
               finished = finisher->edge.tooth_radius - mill_tooth_inset(finisher);
  if (ahead <= finished * (1 + 1e-9)) return MILL_OK;
  return MILL_REFUSE(group, "radius_mm", error,
                     "the ball would run %.5g mm ahead of the axis, before the finishing tooth at %.5g mm, "
                     "and strike uncut stock",
                     ahead / MILL_MM, finished / MILL_MM);
}

enum mill_status mill_fittings_read(const struct mill_case *settings, struct mill_cutter *cutter,
                                    struct mill_error *error) {
  const struct mill_group group = mill_case_group(settings, "cutter");
  for (int i = 0; i < mill_group_count(&group, "table"); i++) {
    const struct mill_group row = mill_group_item(&group, "table", i);
    struct mill_tooth *tooth = &cutter->teeth[i];
    MILL_TRY(read_row(&row, tooth, error));
    cutter->fittings.guided |= mill_tooth_goes_straight(tooth);
    for (int way = 0; way < MILL_RETREATS; way++)
      cutter->fittings.spring_count += mill_tooth_retreats(tooth, way);
  }
  const struct mill_group ball = mill_group_child(&group, "burnisher");
  return mill_group_has(&group, "burnisher") ? read_burnisher(&ball, cutter, error) : MILL_OK;
}

static enum mill_status check_guide(const struct mill_group *holder, const struct mill_guide *guide,
                                    const struct mill_cut *cut, struct mill_error *error) {
  if (guide->half_angle == 0) return MILL_OK;
  if (cut->stock.position != MILL_POSITION_CENTRE || cut->drive.ramp > 0 || cut->given.entry_rate > 0)
    return MILL_REFUSE(
        holder, "straight_deg", error,
        "a straight path is for open faces: it cannot go with a shoulder, a ramp or a load_law");
  if (mill_guide_check_width(guide, cut->stock.y_from, cut->stock.y_to, error) == MILL_OK) return MILL_OK;
  return MILL_REFUSE(holder, "straight_deg", error, "%s", error->message);
}

enum mill_status mill_fittings_check(const struct mill_case *settings, const struct mill_cut *cut,
                                     struct mill_error *error) {
  const struct mill_group cutter = mill_case_group(settings, "cutter"),
                          ball = mill_group_child(&cutter, "burnisher");
  for (int i = 0; i < mill_group_count(&cutter, "table"); i++) {
    const struct mill_group row = mill_group_item(&cutter, "table", i);
    MILL_TRY(check_guide(&row, &cut->cutter.teeth[i].fittings.guide, cut, error));
    const char *spring = mill_group_has(&row, "axial_spring") ? "axial_spring" : "radial_spring";
    if (mill_group_has(&row, spring) && !cut->regeneration)
      return MILL_REFUSE(
          &row, spring, error,
          "a spring acts by changing the chips, so it needs regeneration, and no load_law or noise");
  }
  if (mill_fitting_presses(&cut->cutter) && cut->drive.ramp > 0)
    return MILL_REFUSE(&ball, NULL, error, "a ramp leaves no finished face to burnish");
  return check_guide(&ball, &cut->cutter.fittings.burnisher.guide, cut, error);
}
