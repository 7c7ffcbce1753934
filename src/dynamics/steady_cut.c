#include "dynamics/steady_cut.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "numerics/anderson.h"

/* A channel that moves less than this share of the liveliest is judged against that share. */
static const double QUIET_SHARE = 0.2;
/* A vibration below this share of the mean deflection is judged against that share. */
static const double STEADY_SHARE = 0.05;
/* Vibration below this share of the feed per tooth is lost in the rounding of the chips. */
static const double NEGLIGIBLE = 1e-4;
/* The search starts afresh from its best guess when it has not bettered that for this many periods. */
enum { PATIENCE = 12 };
/* It gives up when it has not halved its miss for this many. */
enum { MOST_FRUITLESS = 30 };
/* The miss after the first periods that raises the question whether to go on. It falls by a factor with each
 * further period. */
enum { FIRST_PERIODS = 4 };
static const double NOWHERE_NEAR = 0.3, SLOW_FALL = 0.7;
/* While each period leaves less than this share of the miss, marching on is cheaper than a new start. */
static const double FAST_DECAY = 0.2;
/* Rounding, and the kinks where a slice enters, may keep the miss this many times above what was asked; and
 * this many when the search has stalled. */
static const double NOISY_MISS = 3.5, STALLED_MISS = 10;
/* See weigh_unknowns. The second is a share of the period. */
static const double LEAST_WEIGHT = 0.2, FULL_WEIGHT_FROM = 0.85;

static int unknowns(const struct mill_steady_cut *steady) {
  return steady->count * steady->model->channel_count + 2 * steady->model->count;
}

static double *state_in(const struct mill_steady_cut *steady, double *path) {
  return path + (size_t)steady->count * steady->model->channel_count;
}

bool mill_steady_cut_init(struct mill_steady_cut *steady, const struct mill_cut *cut,
                          const struct mill_modal_model *model, int steps) {
  const struct mill_period period = mill_period_of(cut, model->unbalance);
  *steady = (struct mill_steady_cut){cut, model, steps, .count = steps / period.periods * period.revolutions};
  steady->path = calloc((size_t)unknowns(steady) + 1, sizeof *steady->path);
  return steady->path != NULL;
}

void mill_steady_cut_free(struct mill_steady_cut *steady) {
  free(steady->path);
  *steady = (struct mill_steady_cut){0};
}

void mill_steady_cut_magnify(struct mill_steady_cut *steady, double factor) {
  for (int i = 0, count = unknowns(steady); i < count; i++)
    steady->path[i] *= factor;
  for (int c = 0; c < steady->model->channel_count; c++)
    steady->first_force[c] *= factor;
}

/* By the cubic through the four nearest nodes. */
void mill_steady_cut_at(const struct mill_steady_cut *steady, double angle, double *displacement) {
  const int channels = steady->model->channel_count, count = steady->count;
  const double periods = angle * steady->steps / (MILL_TURN * count), whole = (double)(long)periods;
  const double place = (periods - whole + (periods < whole)) * count;
  const int node = (int)place;
  const double t = place - node, inner = t * (t - 1), outer = (t + 1) * (t - 2);
  const double weights[] = {inner * (2 - t) / 6, outer * (t - 1) / 2, -outer * t / 2, inner * (t + 1) / 6};
  const double *rows[4];
  for (int k = 0; k < 4; k++) {
    const int row = node + k - 1;
    rows[k] = steady->path + (size_t)(row < 0 ? row + count : row >= count ? row - count : row) * channels;
  }
  for (int c = 0; c < channels; c++)
    displacement[c] =
        weights[0] * rows[0][c] + weights[1] * rows[1][c] + weights[2] * rows[2][c] + weights[3] * rows[3][c];
}

static void displacement_at(const void *context, double time, struct mill_field *displacement) {
  const struct mill_steady_cut *steady = context;
  double values[MILL_MAX_CHANNELS];
  mill_steady_cut_at(steady, mill_drive_angle(&steady->cut->drive, time), values);
  *displacement = (struct mill_field){0};
  mill_channels_to_field(steady->model, values, displacement);
}

void mill_steady_cut_extent(const struct mill_steady_cut *steady, double *low, double *high) {
  const double *path = steady->path;
  const int channels = steady->model->channel_count;
  for (int c = 0; c < channels; c++) {
    double least = path[c], most = path[c];
    for (const double *x = path + c; x < path + (size_t)steady->count * channels; x += channels) {
      least = mill_min(least, *x);
      most = mill_max(most, *x);
    }
    low[c] = least, high[c] = most;
  }
}

struct mill_vibration mill_steady_cut_past(const struct mill_steady_cut *steady,
                                           struct mill_field bounds[2]) {
  const struct mill_modal_model *model = steady->model;
  double low[MILL_MAX_CHANNELS], high[MILL_MAX_CHANNELS];
  bounds[0] = bounds[1] = (struct mill_field){0};
  mill_steady_cut_extent(steady, low, high);
  mill_channels_to_field(model, low, &bounds[0]);
  mill_channels_to_field(model, high, &bounds[1]);
  return (struct mill_vibration){.displacement_at = displacement_at,
                                 .context = steady,
                                 .low = &bounds[0],
                                 .high = &bounds[1],
                                 .horizon = MILL_TURN * steady->count / steady->steps,
                                 .fastest = model->fastest};
}

void mill_steady_cut_resume(const struct mill_steady_cut *steady, struct mill_marcher *marcher) {
  struct mill_field bounds[2];
  const struct mill_vibration past = mill_steady_cut_past(steady, bounds);
  memcpy(marcher->state, state_in(steady, steady->path),
         2 * (size_t)steady->model->count * sizeof *marcher->state);
  mill_marcher_begin(marcher, &past, false);
}

/* Marches one period into `image`, and notes its forces. */
static void march(struct mill_steady_cut *steady, struct mill_marcher *marcher, double *image) {
  const struct mill_modal_model *model = steady->model;
  for (int i = 0; i < steady->count; i++) {
    mill_marcher_cut(marcher);
    mill_marcher_displacement(marcher, image + (size_t)i * model->channel_count);
    mill_marcher_swing(marcher);
    for (int c = 0; c < model->channel_count; c++) {
      const double force = marcher->force[c];
      if (i == 0) steady->first_force[c] = force;
      steady->force_low[c] = i ? mill_min(steady->force_low[c], force) : force;
      steady->force_high[c] = i ? mill_max(steady->force_high[c], force) : force;
      steady->force_mean[c] = i ? steady->force_mean[c] + force : force;
    }
  }
  for (int c = 0; c < model->channel_count; c++)
    steady->force_mean[c] /= steady->count;
  memcpy(state_in(steady, image), marcher->state, 2 * (size_t)model->count * sizeof *image);
  steady->periods++;
}

/* A period that began in the steady cut's state s has ended in e. Under the same forces, the periodic
 * response starts in s + (I - flow)^-1 (e - s), and differs by the free vibration from there. This makes
 * `image` that response; for a varying speed, only its state. */
static void close_period(const struct mill_steady_cut *steady, struct mill_marcher *marcher, double *image) {
  const struct mill_modal_model *model = steady->model;
  const double period = mill_drive_time(&steady->cut->drive, MILL_TURN / steady->steps * steady->count);
  const double *start = state_in(steady, steady->path);
  double *end = state_in(steady, image), *change = marcher->state;
  for (int m = 0; m < model->count; m++, start += 2, end += 2, change += 2) {
    const struct mill_free_response flow =
        mill_free_response_of(model->modes[m].omega, mill_max(model->modes[m].damping_ratio, 1e-6), period);
    const double a = 1 - flow.cosine - flow.sine * flow.damping_ratio,
                 d = 1 - flow.cosine + flow.sine * flow.damping_ratio;
    const double determinant = a * d + flow.sine * flow.sine, gap[] = {end[0] - start[0], end[1] - start[1]};
    change[0] = (d * gap[0] + flow.sine * gap[1]) / determinant;
    change[1] = (a * gap[1] - flow.sine * gap[0]) / determinant;
    end[0] = start[0] + change[0];
    end[1] = start[1] + change[1];
  }
  memset(marcher->force, 0, sizeof marcher->force);
  for (int i = 0; i < steady->count && steady->cut->drive.variation == 0; i++) {
    double swing[MILL_MAX_CHANNELS];
    mill_marcher_displacement(marcher, swing);
    for (int c = 0; c < model->channel_count; c++)
      image[(size_t)i * model->channel_count + c] += swing[c];
    mill_marcher_swing(marcher);
  }
}

/* The steady cut is still at rest. `image` is room for a path. */
static void respond_to_rigid_chips(struct mill_steady_cut *steady, struct mill_marcher *marcher,
                                   double *image) {
  mill_marcher_begin(marcher, NULL, true);
  march(steady, marcher, image);
  close_period(steady, marcher, image);
  memcpy(steady->path, image, (size_t)unknowns(steady) * sizeof *image);
  if (steady->cut->drive.variation == 0) return;
  mill_marcher_begin(marcher, NULL, true);
  march(steady, marcher, steady->path);
}

static void take_guess(struct mill_steady_cut *steady, const struct mill_steady_cut *guess) {
  const struct mill_modal_model *model = steady->model;
  for (int i = 0; i < steady->count; i++)
    mill_steady_cut_at(guess, i * (MILL_TURN / steady->steps),
                       steady->path + (size_t)i * model->channel_count);
  double *state = state_in(steady, steady->path);
  memcpy(state, state_in(guess, guess->path), 2 * (size_t)model->count * sizeof *state);
  /* The state before an impulse depends on the grid. */
  const double revolution = MILL_TURN / mill_drive_speed(&steady->cut->drive, 0);
  mill_modal_centre_state(model, revolution / guess->steps, guess->first_force, 1, state);
  mill_modal_centre_state(model, revolution / steady->steps, guess->first_force, -1, state);
}

static double greatest_size(const struct mill_steady_cut *steady) {
  double size = NEGLIGIBLE * steady->cut->drive.feed_per_revolution / steady->cut->cutter.count;
  for (int c = 0; c < steady->model->channel_count; c++)
    size = mill_max(size, mill_max(steady->size[c], STEADY_SHARE * fabs(steady->mean[c])));
  return size;
}

/* An extreme lies between the nodes, on the parabola through the nearest three; but a mode without mass
 * follows the jumps of the force. */
static void measure(struct mill_steady_cut *steady, const double *path) {
  const int channels = steady->model->channel_count, count = steady->count;
  const bool smooth = !steady->model->compliance;
  for (int c = 0; c < channels; c++) {
    double low = HUGE_VAL, high = -HUGE_VAL, sum = 0;
    double before = path[(size_t)(count - 2) * channels + c], here = path[(size_t)(count - 1) * channels + c];
    for (int i = 0; i < count; i++) {
      const double next = path[(size_t)i * channels + c], bend = before - 2 * here + next;
      const double x = smooth && (here - before) * (here - next) > 0
                           ? here - mill_square(next - before) / (8 * bend)
                           : here;
      low = mill_min(low, x), high = mill_max(high, x), sum += here;
      before = here, here = next;
    }
    steady->size[c] = high - low;
    steady->mean[c] = sum / count;
  }
}

/* A period's start matters less to the next than its end, the more so the more teeth pass in it. */
static void weigh_unknowns(const struct mill_steady_cut *steady, double *weights) {
  const int channels = steady->model->channel_count;
  const double passes = (double)steady->cut->cutter.count * steady->count / steady->steps;
  const double least = mill_max(1 / passes, LEAST_WEIGHT);
  for (int i = 0; i < steady->count; i++)
    for (int c = 0; c < channels; c++)
      *weights++ = mill_clamp(mill_square((i + 1.0) / steady->count / FULL_WEIGHT_FROM), least, 1);
  for (int i = 0; i < 2 * steady->model->count; i++)
    *weights++ = 1;
}

static double miss_of(const struct mill_steady_cut *steady, const double *image, const double *weights) {
  double miss = 0;
  for (int i = 0, count = unknowns(steady); i < count; i++)
    miss = mill_max(weights[i] * fabs(image[i] - steady->path[i]), miss);
  return isnan(image[unknowns(steady) - 1]) ? HUGE_VAL : miss / greatest_size(steady);
}

/* Whether a mode rings on from one period into the next, so that marching alone would converge slowly. */
static bool rings_on(const struct mill_steady_cut *steady) {
  const double period = MILL_TURN * steady->count / steady->steps / steady->cut->drive.spindle_speed;
  bool rings = false;
  for (int m = 0; m < steady->model->count; m++) {
    const struct mill_oscillator *mode = &steady->model->modes[m];
    rings |= exp(-period / mill_time_constant(mode->omega, mode->damping_ratio)) > FAST_DECAY;
  }
  return rings;
}

/* `image` and `best` are room for two more paths. */
static enum mill_status iterate(struct mill_steady_cut *steady, struct mill_marcher *marcher,
                                const struct mill_steady_request *request, struct mill_anderson *anderson,
                                double *image, double *best, struct mill_error *error) {
  const size_t bytes = (size_t)unknowns(steady) * sizeof *image;
  const bool repeats = steady->cut->given.noise == 0 && steady->cut->drive.table.range == 0;
  double least = HUGE_VAL, closest = HUGE_VAL, before = HUGE_VAL;
  const bool closes = rings_on(steady) && steady->cut->drive.variation == 0;
  double halved = HUGE_VAL; /* the miss to beat, since the period `halved_in` */
  int halved_in = 0;
  bool marching_on = false, asks = request->is_hopeless;
  for (int waited = 0; steady->periods < request->most_periods; waited++) {
    if (!marching_on) mill_steady_cut_resume(steady, marcher);
    march(steady, marcher, image);
    if (closes) close_period(steady, marcher, image);
    measure(steady, image);
    const double miss = miss_of(steady, image, anderson->weights), ratio = miss / before;
    steady->miss = marching_on && ratio < FAST_DECAY ? miss * mill_max(2 * ratio, FAST_DECAY) : miss;
    marching_on = repeats && !closes && ratio < FAST_DECAY;
    before = miss;
    if (steady->miss < least) {
      closest = least = steady->miss;
      waited = 0;
      memcpy(best, image, bytes);
    }
    if (closest < halved) halved = closest / 2, halved_in = steady->periods;
    steady->found = closest <= (steady->periods - halved_in < PATIENCE / 2 ? NOISY_MISS : STALLED_MISS) *
                                   request->tolerance;
    if (closest <= request->tolerance || (steady->found && waited > 2) || least == HUGE_VAL) break;
    if (steady->periods - halved_in > MOST_FRUITLESS) break;
    MILL_TRY(mill_progress_report(request->progress, 0, 0, error));
    bool hopeless = false;
    if (asks && steady->periods >= FIRST_PERIODS &&
        closest > NOWHERE_NEAR * pow(SLOW_FALL, steady->periods - FIRST_PERIODS)) {
      MILL_TRY(request->is_hopeless(request->context, &hopeless, error));
      asks = false;
    }
    if (hopeless) break;
    if (waited < PATIENCE && steady->miss < HUGE_VAL) {
      if (!mill_anderson_step(anderson, steady->path, image)) return MILL_OUT_OF_MEMORY(error);
      if (marching_on) memcpy(steady->path, image, bytes);
      continue;
    }
    marching_on = false;
    mill_anderson_restart(anderson);
    memcpy(steady->path, best, bytes);
    least *= 2;
    waited = 0;
  }
  if (least < HUGE_VAL) memcpy(steady->path, best, bytes);
  measure(steady, steady->path);
  steady->miss = closest;
  return MILL_OK;
}

enum mill_status mill_steady_cut_find(struct mill_engine *engine, const struct mill_modal_model *model,
                                      const struct mill_steady_request *request,
                                      struct mill_steady_cut *steady, struct mill_error *error) {
  if (!mill_steady_cut_init(steady, mill_engine_cut(engine), model, request->steps))
    return MILL_OUT_OF_MEMORY(error);
  struct mill_marcher marcher;
  struct mill_anderson anderson = {.size = unknowns(steady)};
  double *room = malloc((3 * (size_t)anderson.size + 1) * sizeof *room);
  enum mill_status status = mill_marcher_init(&marcher, engine, model, request->steps, false, error);
  if (status == MILL_OK && !room) status = MILL_OUT_OF_MEMORY(error);
  if (status == MILL_OK) {
    weigh_unknowns(steady, room + 2 * (size_t)anderson.size);
    anderson.weights = room + 2 * (size_t)anderson.size;
    if (request->guess)
      take_guess(steady, request->guess);
    else
      respond_to_rigid_chips(steady, &marcher, room);
    status = iterate(steady, &marcher, request, &anderson, room, room + anderson.size, error);
  }
  free(room);
  mill_anderson_free(&anderson);
  mill_marcher_free(&marcher);
  return status;
}

double mill_steady_cut_scale(const struct mill_steady_cut *steady, int channel) {
  return mill_max(steady->size[channel],
                  (steady->model->channels[channel].curve ? 1 : QUIET_SHARE) * greatest_size(steady));
}

double mill_steady_cut_difference(const struct mill_steady_cut *a, const struct mill_steady_cut *b) {
  const struct mill_modal_model *model = a->model;
  double difference = 0, force = 0;
  for (int c = 0; c < model->channel_count; c++)
    force = mill_max(force, mill_max(b->force_high[c], -b->force_low[c]));
  for (int c = 0; c < model->channel_count; c++) {
    const double size = mill_steady_cut_scale(b, c);
    difference = mill_max(difference, fabs(a->size[c] - b->size[c]) / size);
    difference = mill_max(difference, fabs(a->mean[c] - b->mean[c]) / mill_max(size, fabs(b->mean[c])));
    if (force == 0) continue;
    difference = mill_max(difference, fabs(a->force_mean[c] - b->force_mean[c]) / force);
    if (a->steps != b->steps) continue;
    difference = mill_max(
        difference,
        mill_max(fabs(a->force_low[c] - b->force_low[c]), fabs(a->force_high[c] - b->force_high[c])) / force);
  }
  return difference;
}

double mill_steady_cut_departure(const struct mill_steady_cut *a, const struct mill_steady_cut *b) {
  const size_t channels = (size_t)a->model->channel_count, stride = (size_t)(b->count / a->count) * channels;
  double departure = 0;
  for (size_t c = 0; c < channels; c++) {
    double low = HUGE_VAL, high = -HUGE_VAL;
    for (size_t i = 0; i < (size_t)a->count; i++) {
      const double apart = a->path[i * channels + c] - b->path[i * stride + c];
      low = mill_min(low, apart), high = mill_max(high, apart);
    }
    departure = mill_max(departure, (high - low) / mill_steady_cut_scale(b, (int)c));
  }
  return departure;
}
