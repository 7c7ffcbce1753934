#include "stability/period_doubling.h"

#include <math.h>

#include "stability/steady_stability.h"

enum { SAMPLES = 12 };
/* Of vibration between two teeth. The speeds that double have shrunk to nothing long before. */
enum { MOST_CYCLES = 30 };
/* Below this share of the chip that it is compared with, a chip counts as none. */
static const double LOST_SHARE = 0.05;

/* A doubling grows until teeth leave the cut. This notes the fullest steady chip, and the fullest that the
 * vibration has all but taken away. */
static void note_lost_chip(struct mill_engine *engine, const struct mill_motion *motion, int tooth,
                           const struct mill_span *spans, int count, double *fullest, double *lost) {
  for (const struct mill_span *span = spans; span < spans + count; span++)
    for (int i = 0; i < SAMPLES && span->cutting; i++) {
      const double time = span->from + (span->to - span->from) * (i + 0.5) / SAMPLES;
      const struct mill_vibration vibration = mill_motion_vibration(motion, time);
      struct mill_load steady, moving;
      mill_engine_tooth_load(engine, tooth, time, NULL, &steady);
      mill_engine_tooth_load(engine, tooth, time, &vibration, &moving);
      *fullest = mill_max(*fullest, steady.area);
      if (moving.area < LOST_SHARE * steady.area) *lost = mill_max(*lost, steady.area);
    }
}

enum mill_status mill_doubling_find(const struct mill_machining_system *system,
                                    const struct mill_motion *motion, double *frequency,
                                    struct mill_error *error) {
  const struct mill_cut *cut = system->cut;
  *frequency = NAN;
  const bool possible =
      system->model.count > 0 && cut->regeneration && cut->cutter.symmetry < cut->cutter.count &&
      !mill_teeth_retreat(&cut->cutter) && cut->drive.variation == 0 &&
      mill_machine_slowest(system->machine) < MOST_CYCLES * cut->cutter.count * cut->drive.spindle_speed;
  double fullest = 0, lost = 0;
  for (int tooth = 0; possible && tooth < cut->cutter.count; tooth++) {
    const struct mill_span *spans = NULL;
    int count = 0;
    MILL_TRY(mill_engine_spans(system->engine, tooth, motion->first_revolution, &spans, &count, error));
    note_lost_chip(system->engine, motion, tooth, spans, count, &fullest, &lost);
  }
  if (!(lost > LOST_SHARE * fullest)) return MILL_OK;
  struct mill_floquet floquet;
  MILL_TRY(mill_steady_multipliers(system, NULL, 0, false, &floquet, error));
  const double complex leading = floquet.multipliers.values[0];
  if (!(floquet.multipliers.converged && cimag(leading) == 0 && creal(leading) > 1)) return MILL_OK;
  MILL_TRY(mill_steady_multipliers(system, NULL, 0, true, &floquet, error));
  *frequency = fabs(floquet.frequency);
  return MILL_OK;
}
