#include "special/planetary_march.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "model/working_angles.h"
#include "numerics/vector.h"

/* Ratios of the late change to the early one. Below the first it is dying away; above the second it is surely
 * chatter, whose size has settled unless the ratio is above the third. */
static const double falling = 0.9, level = 0.98, rising = 1.1;
/* The least lengths of a run for either verdict, in the times that a disturbance needs to show. */
static const double stable_age = 12, chatter_age = 24;
/* A period doubling changes over two periods by less than this share of its change over one. */
static const double doubling = 0.1;

/* At the default tolerance. 24 steps in a cycle put a mode's static deflection out by 0.6 %. */
enum { STEPS_PER_SATELLITE_TURN = 360, STEPS_PER_CYCLE = 24 };
/* The kept periods span this many cycles of the slowest mode, which gives the chatter frequency to about 0.5
 * %. */
enum { CYCLES_KEPT = 100, MOST_ROWS_KEPT = 1000000 };

/* The change in one period, over the motion itself. Ridges that the start left uneven are cut again until the
 * whole head has passed over them, so a stable cut's change falls only to a floor, below `calm`. */
static const double still = 1e-3, calm = 0.02;

const struct mill_column mill_head_columns[MILL_HEAD_COLUMNS - MILL_TRACE_COLUMNS] = {
    {"trace/carrier_torque", "N m", "torque of the satellites' forces about the spindle"},
    {"trace/satellite_torque", "N m", "torque on satellite 1"}};

/* Whether the head is the same after the carrier has moved on by `places` of its satellites. */
static bool repeats_after(const struct mill_head *head, int places) {
  const double time = mill_head_passing_time(head, places, 0);
  for (int k = 0; k < head->satellites; k++) {
    const int before = ((k - places) % head->satellites + head->satellites) % head->satellites;
    const double turned =
        mill_head_satellite(head, k, time).angle - mill_head_satellite(head, before, 0).angle;
    if (fabs(remainder(turned, MILL_TURN)) > 1e-7 || head->height[k] != head->height[before]) return false;
  }
  return true;
}

double mill_head_period(const struct mill_head *head) {
  int places = 1;
  while (places < head->satellites * head->cycle_turns && !repeats_after(head, places))
    places++;
  return mill_head_passing_time(head, places, 0);
}

static double fineness_of(const struct mill_head_cut *cut) {
  return mill_clamp(cbrt(1e-3 / cut->tolerance), 0.4, 4);
}

double mill_head_steps(const struct mill_head *head, const struct mill_head_cut *cut) {
  const double rate = mill_max(STEPS_PER_SATELLITE_TURN * head->ratio * head->drive.spindle_speed,
                               STEPS_PER_CYCLE * mill_machine_fastest(&cut->machine));
  return ceil(fineness_of(cut) * rate * mill_head_period(head) / MILL_TURN - 1e-6);
}

struct oscillator {
  double state[2];
  double kick;            /* that the last step's impulse gave to state[1] */
  double part[MILL_AXES]; /* of the mode in the displacement at the tips */
  struct mill_free_response step;
};

struct marcher {
  const struct mill_head *head;
  const struct mill_head_cut *cut;
  struct mill_head_march *march;
  struct mill_head_chips chips;
  struct oscillator *oscillators; /* [modes] */
  double *changes;                /* [most periods]: rms, um */
  double row[MILL_HEAD_COLUMNS], satellite_torques[MILL_MAX_SATELLITES];
  double fullest_area; /* of any chip in the period before */
};

static void note_tooth(struct marcher *marcher, int index, const struct mill_head_tooth_load *load) {
  const struct mill_head *head = marcher->head;
  const struct mill_edge *edge = &head->cutter.teeth[index].edge;
  struct mill_head_tooth *tooth = &marcher->march->teeth[index];
  const double step = marcher->chips.step, volume = load->area * load->speed * step;
  tooth->volume += volume;
  tooth->speed += volume * load->speed;
  tooth->area += volume * load->area;
  tooth->greatest_area = mill_max(tooth->greatest_area, load->area);
  tooth->greatest_force =
      mill_max(tooth->greatest_force, hypot(hypot(load->force[0], load->force[1]), load->force[2]));
  for (const struct mill_element *element = load->chip->elements;
       element < load->chip->elements + load->chip->count; element++) {
    const double part = element->thickness * element->width * load->speed * step, z = element->point.z;
    tooth->height += part * z;
    tooth->height_squared += part * z * z;
    if (!isnan(edge->def.clearance) &&
        mill_working_clearance(edge, &element->point, 0, 0) < atan(tan(load->slip) * element->point.normal_r))
      tooth->rubbing += part;
  }
  if (load->area > 0.9 * marcher->fullest_area)
    mill_law_use_note_chip(&marcher->march->law_use, &marcher->cut->material, load->chip);
}

static void add_tooth(void *context, int satellite, int index, const struct mill_head_tooth_load *load) {
  struct marcher *marcher = context;
  for (int axis = 0; axis < MILL_AXES; axis++)
    marcher->row[MILL_TRACE_FORCE + axis] += load->force[axis];
  marcher->row[MILL_TRACE_TANGENTIAL] += load->tangential;
  /* The spindle does the work of both motions. The sun gear takes what of this is not the carrier's own
   * torque. */
  marcher->row[MILL_TRACE_TORQUE] += marcher->head->ratio * load->torque + load->moment;
  marcher->row[MILL_HEAD_CARRIER_TORQUE] += load->torque + load->moment;
  marcher->satellite_torques[satellite] += load->torque;
  note_tooth(marcher, index, load);
}

/* The coming impulse is not yet known, so the next displacement is predicted with the last one. */
static struct mill_head_vibration vibration_of(const struct marcher *marcher) {
  struct mill_head_vibration vibration = {0};
  for (int m = 0; m < marcher->cut->machine.count; m++) {
    const struct mill_mode *mode = &marcher->cut->machine.modes[m];
    const struct oscillator *oscillator = &marcher->oscillators[m];
    const double velocity = mode->omega * (oscillator->state[1] + oscillator->kick / 2);
    for (int axis = 0; axis < MILL_AXES; axis++) {
      const double part = oscillator->part[axis];
      vibration.now[axis] += part * oscillator->state[0];
      vibration.velocity[axis] += part * velocity;
      vibration.ahead[axis] += part * (oscillator->state[0] + velocity * marcher->chips.step / 2);
    }
  }
  return vibration;
}

static enum mill_status take_step(struct marcher *marcher, double time, struct mill_error *error) {
  const struct mill_head *head = marcher->head;
  struct mill_head_march *march = marcher->march;
  struct mill_head_vibration vibration = vibration_of(marcher);
  double *row = marcher->row;
  memset(marcher->row, 0, sizeof marcher->row);
  memset(marcher->satellite_torques, 0, sizeof marcher->satellite_torques);
  row[MILL_TRACE_TIME] = time;
  for (int axis = 0; axis < MILL_AXES; axis++) {
    row[MILL_TRACE_DISPLACEMENT + axis] = vibration.now[axis] / MILL_UM;
    if (!(fabs(vibration.now[axis]) < head->cutter.radius / 4))
      return MILL_FAIL(error, MILL_DIVERGED,
                       "the run diverged: the head was %.3g mm off its path along %c, a quarter of a "
                       "satellite's radius. The cut "
                       "is far too deep for this machine, or a stiffness is in the wrong unit",
                       fabs(vibration.now[axis]) / MILL_MM, 'X' + axis);
    if (!marcher->cut->regeneration) vibration.now[axis] = vibration.ahead[axis] = 0;
  }
  mill_head_chips_step(&marcher->chips, time, &vibration, add_tooth, marcher);
  row[MILL_HEAD_SATELLITE_TORQUE] = marcher->satellite_torques[0];
  for (int k = 0; k < head->satellites; k++) {
    march->satellite_torque[k] += marcher->satellite_torques[k] / march->steps;
    march->greatest_satellite_torque =
        mill_max(march->greatest_satellite_torque, marcher->satellite_torques[k]);
  }
  for (int m = 0; m < marcher->cut->machine.count; m++) {
    const struct mill_mode *mode = &marcher->cut->machine.modes[m];
    struct oscillator *oscillator = &marcher->oscillators[m];
    oscillator->kick = mill_dot(row + MILL_TRACE_FORCE, oscillator->part, MILL_AXES) * marcher->chips.step *
                       mode->omega / mode->stiffness;
    oscillator->state[1] += oscillator->kick;
    mill_free_response_apply(&oscillator->step, oscillator->state);
  }
  return MILL_OK;
}

static enum mill_status take_period(struct marcher *marcher, const struct mill_progress *progress,
                                    double expected, struct mill_error *error) {
  struct mill_head_march *march = marcher->march;
  const double start = (double)march->periods++;
  marcher->fullest_area = start > 0 ? 0 : HUGE_VAL;
  for (int i = 0; i < marcher->head->cutter.count; i++)
    marcher->fullest_area = mill_max(marcher->fullest_area, march->teeth[i].greatest_area);
  memset(march->teeth, 0, sizeof march->teeth);
  memset(march->satellite_torque, 0, sizeof march->satellite_torque);
  march->greatest_satellite_torque = 0;
  march->law_use = (struct mill_law_use){0};
  mill_head_chips_forget(&marcher->chips, start * march->period);
  double *block = mill_head_column(march, 0, 0);
  for (int i = 0; i < march->steps; i++) {
    const double periods = start + (double)i / march->steps;
    if (i % 256 == 0) MILL_TRY(mill_progress_report(progress, periods, expected, error));
    MILL_TRY(take_step(marcher, periods * march->period, error));
    for (size_t column = 0; column < MILL_HEAD_COLUMNS; column++)
      block[column * (size_t)march->steps + (size_t)i] = marcher->row[column];
  }
  return marcher->chips.map.out_of_memory ? MILL_OUT_OF_MEMORY(error) : MILL_OK;
}

/* ---- The verdict */

/* The rms difference of the last period's displacement from that of one before; with `back` 0, from its own
 * mean. */
static double difference(const struct mill_head_march *march, int back) {
  double squares = 0;
  for (int axis = 0; axis < MILL_AXES; axis++) {
    const double *now = mill_head_column(march, 0, MILL_TRACE_DISPLACEMENT + axis);
    const double *before = mill_head_column(march, back, MILL_TRACE_DISPLACEMENT + axis);
    double mean = 0;
    for (int i = 0; i < march->steps; i++)
      mean += now[i] / march->steps;
    /* A steady deflection counts a little, so that a cut with an even force has a size too. */
    squares += back == 0 ? mill_square(0.05 * mean) : 0;
    for (int i = 0; i < march->steps; i++)
      squares += mill_square(now[i] - (back == 0 ? mean : before[i])) / march->steps;
  }
  return sqrt(squares);
}

static double greatest(const double *values, long from, long to) {
  double most = 0;
  for (long i = from; i < to; i++)
    most = mill_max(most, values[i]);
  return most;
}

/* Compares the greatest change in the last quarter of the run with that in the quarter before. */
static struct mill_verdict find_verdict(const struct marcher *marcher) {
  const struct mill_head_march *march = marcher->march;
  const long count = march->periods, quarter = count / 4;
  if (count < 2) return (struct mill_verdict){MILL_STABLE, false, false};
  if (marcher->cut->machine.count == 0) return (struct mill_verdict){MILL_STABLE, true, true};
  marcher->changes[count - 1] = difference(march, 1);
  if (quarter < 2) return (struct mill_verdict){MILL_STABLE, false, false};
  const double size = difference(march, 0), late = greatest(marcher->changes, count - quarter, count);
  const double early = greatest(marcher->changes, count - 2 * quarter, count - quarter);
  /* A disturbance needs the modes' time constant and one period of the head to show. */
  const double age =
      (double)count * march->period / (mill_machine_time_constant(&marcher->cut->machine) + march->period);
  if (late <= still * size || (late < calm * size && late <= early && age > stable_age))
    return (struct mill_verdict){MILL_STABLE, true, true};
  if (late < calm * size || late < falling * early) return (struct mill_verdict){MILL_STABLE, false, false};
  const bool doubles = difference(march, 2) < doubling * difference(march, 1);
  const bool sure = age > chatter_age && late > level * early;
  return (struct mill_verdict){doubles ? MILL_PERIOD_DOUBLING : MILL_CHATTER, sure,
                               sure && late < rising * early};
}

static enum mill_status march_on(struct marcher *marcher, long most, const struct mill_sink *trace,
                                 const struct mill_progress *progress, struct mill_error *error) {
  struct mill_head_march *march = marcher->march;
  struct mill_column columns[MILL_HEAD_COLUMNS];
  memcpy(columns, mill_trace_columns, sizeof mill_trace_columns);
  memcpy(columns + MILL_TRACE_COLUMNS, mill_head_columns, sizeof mill_head_columns);
  if (trace) MILL_TRY(trace->open(trace->context, columns, MILL_HEAD_COLUMNS, error));
  const bool fixed = marcher->cut->revolutions > 0;
  while (march->periods < most && (fixed || !march->verdict.settled)) {
    const double expected = fixed                         ? (double)most
                            : marcher->cut->machine.count ? 1.25 * (double)march->periods + 8
                                                          : 2;
    MILL_TRY(take_period(marcher, progress, expected, error));
    if (trace)
      MILL_TRY(trace->append(trace->context, mill_head_column(march, 0, 0), (size_t)march->steps, error));
    march->verdict = find_verdict(marcher);
  }
  march->described = march->verdict.stability == MILL_STABLE
                         ? 1
                         : 2 * (int)mill_min(march->kept / 2.0, (double)march->periods / 4);
  return MILL_OK;
}

enum mill_status mill_head_march(const struct mill_head *head, const struct mill_head_cut *cut,
                                 const struct mill_sink *trace, const struct mill_progress *progress,
                                 struct mill_head_march *march, struct mill_error *error) {
  const struct mill_machine *machine = &cut->machine;
  *march = (struct mill_head_march){
      .period = mill_head_period(head), .steps = (int)mill_head_steps(head, cut), .kept = 1};
  if (machine->count > 0)
    march->kept =
        (int)mill_max(mill_min(2 + CYCLES_KEPT * MILL_TURN / mill_machine_slowest(machine) / march->period,
                               (double)MOST_ROWS_KEPT / march->steps),
                      3);
  const double revolutions = (double)(cut->revolutions > 0 ? cut->revolutions : cut->most_revolutions);
  const long most =
      (long)mill_max(ceil(revolutions * MILL_TURN / head->drive.spindle_speed / march->period - 1e-6), 2);
  struct marcher marcher = {.head = head,
                            .cut = cut,
                            .march = march,
                            .oscillators = calloc((size_t)machine->count + 1, sizeof *marcher.oscillators),
                            .changes = calloc((size_t)most, sizeof *marcher.changes)};
  march->rows = calloc((size_t)march->kept * MILL_HEAD_COLUMNS * (size_t)march->steps, sizeof *march->rows);
  enum mill_status status =
      marcher.oscillators && marcher.changes && march->rows ? MILL_OK : MILL_OUT_OF_MEMORY(error);
  for (int m = 0; m < machine->count && status == MILL_OK; m++) {
    marcher.oscillators[m].step = mill_mode_free_response(&machine->modes[m], march->period / march->steps);
    for (int axis = 0; axis < MILL_AXES; axis++)
      marcher.oscillators[m].part[axis] =
          machine->modes[m].direction[axis] * mill_mode_amplitude(&machine->modes[m], 0);
  }
  if (status == MILL_OK)
    status = mill_head_chips_init(&marcher.chips, head, &cut->material, march->period, march->steps,
                                  fineness_of(cut), progress, error);
  if (status == MILL_OK) status = march_on(&marcher, most, trace, progress, error);
  mill_head_chips_free(&marcher.chips);
  free(marcher.oscillators);
  free(marcher.changes);
  return status;
}
