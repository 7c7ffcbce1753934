#include "analysis/basis.h"

#include <stddef.h>

#include "cutting/laws/law.h"

/* Coated inserts run at up to twice a solid end mill's speed, and slow cutting is common for want of rpm. */
#define FAR_ABOVE 2.0
#define FAR_BELOW 0.25

static const char *const bases[] = {"not_modelled", "assumed", "library", "given", "measured", NULL};

static bool has_runout(const struct mill_cutter *cutter) {
  for (const struct mill_tooth *tooth = cutter->teeth; tooth < cutter->teeth + cutter->count; tooth++)
    if (tooth->radial_runout != 0 || tooth->axial_runout != 0 || tooth->angular_runout != 0) return true;
  return false;
}

static enum mill_basis dynamics_basis(const struct mill_cut *cut, const struct mill_machine *machine) {
  if (machine->count == 0 && !mill_teeth_retreat(&cut->cutter)) return MILL_BASIS_NOT_MODELLED;
  return machine->assumed ? MILL_BASIS_ASSUMED : MILL_BASIS_GIVEN;
}

static void warn_of_material(const struct mill_material *material, bool flexible,
                             struct mill_result *result) {
  const bool has_coefficients = material->law == &mill_law_linear || material->law == &mill_law_power;
  if (material->basis == MILL_BASIS_NOT_MODELLED) {
    if (flexible)
      mill_result_warn(
          result,
          "There is no cutting force, so the machine cannot vibrate or chatter. Give the case a material.");
  } else if (has_coefficients && material->linear.cutting.radial == 0) {
    mill_result_warn(result,
                     "The material has no radial force, so %s. Give material.krc_mpa (0.3 to 0.5 of ktc_mpa "
                     "in most metals), or use a preset.",
                     flexible ? "deflections are wrong, and the chatter limit may be many times too deep"
                              : "the forces along X and Y are wrong, though power and torque hold");
  }
}

void mill_basis_report(const struct mill_cut *cut, const struct mill_machine *machine,
                       struct mill_result *result) {
  static const char *const answers[] = {"no", "yes", NULL};
  const struct mill_material *material = &cut->material;
  const enum mill_basis dynamics = dynamics_basis(cut, machine);
  const bool flexible = dynamics != MILL_BASIS_NOT_MODELLED;
  mill_result_category(result, "material_basis", "cutting forces", bases, (int)material->basis);
  mill_result_category(result, "dynamics_basis", "vibration of tool and machine", bases, (int)dynamics);
  mill_result_category(result, "process_damping_basis", "process damping", bases,
                       (int)material->process_damping_basis);
  mill_result_category(result, "runout_basis", "runout", bases,
                       has_runout(&cut->cutter) ? MILL_BASIS_GIVEN : MILL_BASIS_NOT_MODELLED);
  mill_result_category(result, "chatter_assessed", "whether chatter was assessed", answers,
                       flexible && cut->regeneration && material->basis != MILL_BASIS_NOT_MODELLED);
  warn_of_material(material, flexible, result);
}

void mill_basis_warn_of_speed(const struct mill_cut *cut, struct mill_result *result) {
  const struct mill_range usual = cut->material.usual_speed;
  const double speed = cut->drive.spindle_speed * cut->cutter.radius;
  if (speed > FAR_ABOVE * usual.most || speed < FAR_BELOW * usual.least)
    mill_result_warn(result,
                     "The cutting speed, %.4g m/min, is far %s this material's usual %g to %g m/min, so %s, "
                     "and the forces are extrapolated.",
                     60 * speed, speed > usual.most ? "above" : "below", 60 * usual.least, 60 * usual.most,
                     speed > usual.most ? "the edge may wear out at once" : "metal may build up on the edge");
}
