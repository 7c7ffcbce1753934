#include "setup/drawing.h"

#include <math.h>
#include <stdlib.h>

#include "setup/balance.h"
#include "setup/model_read.h"
#include "setup/special.h"

#define NOTE(...) mill_buffer_print(&setup->notes, __VA_ARGS__)
#define MM(length) (mill_fixed((length) / MILL_MM, 3).text)
#define DEGREES(angle) (mill_fixed((angle) / MILL_DEG, 3).text)

static enum mill_status read_reamer(const struct mill_case *settings, struct mill_drawing_setup *setup,
                                    struct mill_error *error) {
  struct mill_reamer reamer;
  MILL_TRY(mill_reamer_read(settings, &reamer, error));
  setup->cutter = (struct mill_cutter){.count = reamer.teeth,
                                       .teeth = calloc((size_t)reamer.teeth, sizeof *setup->cutter.teeth),
                                       .radius = reamer.radius};
  if (!setup->cutter.teeth) return MILL_OUT_OF_MEMORY(error);
  for (int i = 0; i < reamer.teeth; i++)
    setup->cutter.teeth[i] =
        (struct mill_tooth){.edge.tooth_radius = reamer.radius, .angle = reamer.angles[i]};
  NOTE("A reamer: the seats are its sizing edges.\n");
  return MILL_OK;
}

static enum mill_status note_head(const struct mill_case *settings, struct mill_drawing_setup *setup,
                                  struct mill_error *error) {
  const struct mill_group group = mill_case_group(settings, "planetary");
  struct mill_head head;
  MILL_TRY(mill_head_read(settings, &head, error));
  NOTE("One of %d satellites, evenly spaced on a carrier of radius %s. The sun has %ld teeth and a pinion "
       "%ld, of "
       "module %s.\n",
       head.satellites, MM(head.carrier_radius), mill_group_integer(&group, "sun_teeth"),
       mill_group_integer(&group, "pinion_teeth"), MM(head.module));
  for (int i = 0; i < head.satellites && mill_group_has(&group, "phase_deg"); i++)
    NOTE("As satellite %d first passes +Y, its seat 1 is at %s°.\n", i + 1, DEGREES(head.phase[i]));
  mill_head_free(&head);
  return MILL_OK;
}

static void note_fittings(struct mill_drawing_setup *setup) {
  const struct mill_cutter *cutter = &setup->cutter;
  for (int i = 0; i < cutter->count; i++) {
    const struct mill_tooth *tooth = &cutter->teeth[i];
    if (mill_tooth_goes_straight(tooth))
      NOTE("Seat %d is on a cam's slide: straight over ±%s°, with a stroke of %s.\n", i + 1,
           DEGREES(tooth->fittings.guide.half_angle), MM(tooth->fittings.guide.stroke));
    for (int way = 0; way < MILL_RETREATS; way++)
      if (tooth->fittings.springs[way].stiffness > 0)
        NOTE("Seat %d has %s spring of %s N/µm, preloaded to %s N.\n", i + 1,
             way == MILL_RETREAT_AXIAL ? "an axial" : "a radial",
             mill_fixed(tooth->fittings.springs[way].stiffness * MILL_UM, 3).text,
             mill_fixed(tooth->fittings.springs[way].preload, 1).text);
  }
  const struct mill_burnisher *ball = &cutter->fittings.burnisher;
  if (ball->force > 0)
    NOTE("Burnishing ball of radius %s, at radius %s and %s°, pressed on with %s N.\n", MM(ball->ball_radius),
         MM(ball->radius), DEGREES(ball->angle), mill_fixed(ball->force, 1).text);
}

/* The drawing shows what is meant, so it takes runout off the teeth and states the tolerances. */
static void make_nominal(const struct mill_case *settings, struct mill_drawing_setup *setup,
                         struct mill_result *result) {
  static const struct {
    const char *list, *tolerance, *words, *unit;
    double factor;
    int decimals;
  } kinds[] = {{"radial_um", "radial_tolerance_um", "radius", " mm", MILL_MM, 4},
               {"axial_um", "axial_tolerance_um", "height", " mm", MILL_MM, 4},
               {"angular_deg", "angular_tolerance_deg", "angle", "°", MILL_DEG, 3}};
  const struct mill_group runout = mill_case_group(settings, "cutter.runout");
  for (struct mill_tooth *t = setup->cutter.teeth; t < setup->cutter.teeth + setup->cutter.count; t++) {
    t->height -= t->axial_runout;
    t->angle -= t->angular_runout;
    t->height = round(t->height * 1e12) / 1e12;
    t->radial_runout = t->axial_runout = t->angular_runout = 0;
  }
  for (int i = 0; i < MILL_COUNT(kinds); i++) {
    const double half = mill_group_number_or(&runout, kinds[i].tolerance, 0) / 2 / kinds[i].factor;
    const int decimals = kinds[i].decimals + (half * pow(10, kinds[i].decimals) < 50) +
                         (half * pow(10, kinds[i].decimals) < 5);
    if (half > 0)
      NOTE("Set each seat's %s within ±%s%s.\n", kinds[i].words, mill_fixed(half, decimals).text,
           kinds[i].unit);
    if (mill_group_has(&runout, kinds[i].list))
      mill_result_warn(result,
                       "The drawing shows the nominal seats, without the runout that the case lists.");
  }
}

static enum mill_status read_cutter(const struct mill_case *settings, struct mill_drawing_setup *setup,
                                    struct mill_result *result, struct mill_error *error) {
  struct mill_balance balance;
  MILL_TRY(mill_cutter_read(settings, &setup->cutter, error));
  make_nominal(settings, setup, result);
  note_fittings(setup);
  MILL_TRY(mill_balance_read(settings, &setup->cutter, &balance, error));
  if (balance.unbalance > 0)
    NOTE("To balance, add %s g at radius %s and %s°.\n",
         mill_fixed(1e3 * balance.unbalance / balance.correction_radius, 2).text,
         MM(balance.correction_radius), mill_fixed(mill_wrap(balance.angle + MILL_PI) / MILL_DEG, 1).text);
  return mill_case_subjects(settings).planetary ? note_head(settings, setup, error) : MILL_OK;
}

enum mill_status mill_drawing_setup_read(const struct mill_case *settings, struct mill_drawing_setup *setup,
                                         struct mill_result *result, struct mill_error *error) {
  const struct mill_group top = mill_case_group(settings, "");
  const bool reamer = mill_case_subjects(settings).reamer && !mill_group_has(&top, "cutter");
  MILL_TRY(reamer ? read_reamer(settings, setup, error) : read_cutter(settings, setup, result, error));
  const char *title = mill_case_title(settings);
  const struct mill_burnisher *ball = &setup->cutter.fittings.burnisher;
  setup->sheet = (struct mill_cutter_sheet){.cutter = &setup->cutter,
                                            .has_edges = !reamer,
                                            .depth = mill_group_number(&top, "cut.depth_mm"),
                                            .ball = {ball->radius, ball->angle, ball->ball_radius},
                                            .title = title && *title ? title
                                                     : reamer        ? "Reamer"
                                                                     : "Cutter",
                                            .notes = setup->notes.text};
  return setup->notes.out_of_memory ? MILL_OUT_OF_MEMORY(error) : MILL_OK;
}

void mill_drawing_setup_free(struct mill_drawing_setup *setup) {
  mill_cutter_free(&setup->cutter);
  mill_buffer_free(&setup->notes);
}
