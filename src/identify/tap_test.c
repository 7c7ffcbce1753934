#include "identify/tap_test.h"

#include <math.h>
#include <string.h>

#include "base/numbers.h"
#include "numerics/fft.h"
#include "numerics/median.h"

/* Shares of the strongest blow: a pulse begins above the first and is over below the second. */
static const double trigger = 0.1, release = 0.03;
/* A pulse this soon after a hit is the hammer's rebound, s. So is a weak one, within the longer time. */
static const double rebound_time = 0.05, weak_rebound_time = 0.25, weak_rebound = 0.4;
/* The response is judged in pieces of the first length, and a block is at least of the second, s. */
static const double piece_time = 0.005, least_block_time = 0.25;
/* Shares of the first ringing. It has ended below the first. If it is cut off above the second, an
 * exponential window brings it down to the third. */
static const double ended = 1e-4, cut_off = 0.01, windowed = 0.003;
/* The band ends where the force's power first falls 50 dB below its greatest, or to within 20 dB of its
 * noise. Within that, it is usable where the coherence is above the last figure. */
static const double least_power = 1e-5, above_noise = 100, usable_coherence = 0.8;
/* A clipped top is reached in one sample from below this share of it. */
static const double abrupt = 0.995;
/* A hit is cut short if less than this share of its ringing, or of a block, is recorded. */
static const double least_recorded = 0.8;
/* In samples: a filter rings after a pulse; and an overloaded amplifier holds its limit. */
enum {
  FILTER_RINGING = 4,
  CLIPPED_SAMPLES = 3,
  FORCE_MARGIN = 32,
  COHERENCE_LINES = 9,
  MOST_BLOCK = 1 << 20
};

enum fault { GOOD, DOUBLE_HIT, OVERLOAD, CUT_SHORT, FAULTS };

struct hit {
  const struct mill_tap_record *record;
  int start, end;        /* of what belongs to it, in samples */
  int rise, fall, width; /* the start of its first pulse, the end of its last, and the length of the first */
  double peak;           /* as a share of the strongest blow */
  enum fault fault;
  double force_noise, response_noise; /* rms */
};

struct hits {
  int count;
  struct hit items[MILL_TAP_MAX_HITS];
};

/* Takes off the zero, and returns the greatest force with its sign, or 0 if it does not stand out of the
 * noise. */
static double level_force(struct mill_tap_record *record, double *noise) {
  enum { SAMPLES = 255 };
  double some[SAMPLES], peak = 0;
  for (int i = 0; i < SAMPLES; i++)
    some[i] = record->force[(long)i * record->count / SAMPLES];
  const double zero = mill_median(some, SAMPLES);
  for (int i = 0; i < SAMPLES; i++)
    some[i] = fabs(some[i] - zero);
  for (int i = 0; i < record->count; i++) {
    record->force[i] -= zero;
    if (fabs(record->force[i]) > fabs(peak)) peak = record->force[i];
  }
  *noise = mill_median(some, SAMPLES) / MILL_MEDIAN_DEVIATE;
  return trigger * fabs(peak) > 5 * *noise ? peak : 0;
}

static void add_pulse(const struct mill_tap_record *record, double step, int rise, int fall, double peak,
                      double noise, struct hits *hits) {
  struct hit *last =
      hits->count > 0 && hits->items[hits->count - 1].record == record ? &hits->items[hits->count - 1] : NULL;
  const double since = last ? (rise - last->fall) * step : INFINITY;
  if (last && (since < rebound_time || (since < weak_rebound_time && peak < weak_rebound * last->peak))) {
    if (rise - last->fall > FILTER_RINGING || peak > weak_rebound * last->peak) last->fault = DOUBLE_HIT;
    last->fall = fall;
    return;
  }
  const int start = (int)mill_max(rise - (fall - rise) - FORCE_MARGIN, last ? last->fall : 0);
  if (last) last->end = (int)mill_min(last->end, start);
  if (hits->count < MILL_TAP_MAX_HITS)
    hits->items[hits->count++] =
        (struct hit){record, start, record->count, rise, fall, fall - rise, peak, GOOD, noise, 0};
}

static void find_hits(struct mill_tap_record *record, double step, struct hits *hits) {
  double noise = 0;
  const double strongest = level_force(record, &noise), *force = record->force;
  for (int i = 0, done = 0; strongest != 0 && i < record->count; i++) {
    if (force[i] / strongest < trigger) continue;
    int rise = i;
    double peak = 0;
    while (rise > done && force[rise - 1] / strongest > release)
      rise--;
    for (; i < record->count && force[i] / strongest > release; i++)
      peak = mill_max(peak, force[i] / strongest);
    add_pulse(record, step, rise, done = i, peak, noise, hits);
  }
}

/* A flat top that is reached abruptly, unlike that of a smooth pulse in rounded numbers. */
static bool is_clipped(const double *samples, int from, int to) {
  double peak = 0;
  for (int i = from; i < to; i++)
    peak = mill_max(peak, fabs(samples[i]));
  for (int i = from, run = 0; i < to && peak > 0; i++) {
    run = fabs(samples[i]) == peak ? run + 1 : 0;
    if (run == CLIPPED_SAMPLES && i - run >= from && fabs(samples[i - run]) < abrupt * peak) return true;
  }
  return false;
}

static double mean_of(const double *samples, int count) {
  double sum = 0;
  for (int i = 0; i < count; i++)
    sum += samples[i];
  return sum / count;
}

static double rms_about(const double *samples, int count, double mean) {
  double sum = 0;
  for (int i = 0; i < count; i++)
    sum += mill_square(samples[i] - mean);
  return sqrt(sum / count);
}

/* How many samples pass before the response is lost in the noise. `left` is its last share of the greatest.
 */
static int ringing_of(struct hit *hit, double step, double *left) {
  enum { QUIET_PIECES = 4 };
  const double *response = hit->record->response + hit->start;
  const int count = hit->end - hit->start,
            piece = (int)mill_clamp(piece_time / step, 1, mill_max(count / 16.0, 1));
  const double mean = mean_of(response, count);
  double greatest = 0, noise = INFINITY, last = 0;
  for (int i = 0; i + piece <= count; i += piece) {
    const double level = rms_about(response + i, piece, mean);
    greatest = mill_max(greatest, level);
    if (hit->start + i > hit->fall) noise = mill_min(noise, level);
    last = level;
  }
  *left = last / greatest;
  hit->response_noise = noise;
  for (int i = 0, quiet = 0; i + piece <= count; i += piece) {
    const bool below = hit->start + i > hit->fall &&
                       rms_about(response + i, piece, mean) < mill_max(2 * noise, ended * greatest);
    quiet = below ? quiet + 1 : 0;
    if (quiet == QUIET_PIECES) return i;
  }
  return count;
}

/* A block holds twice the ringing, since a longer one adds only noise. Returns its samples. */
static int choose_block(struct hits *hits, double step, double *window_decay) {
  double room[MILL_TAP_MAX_HITS], ringing[MILL_TAP_MAX_HITS], left[MILL_TAP_MAX_HITS];
  int count = 0;
  for (struct hit *hit = hits->items; hit < hits->items + hits->count; hit++) {
    if (hit->fault != GOOD) continue;
    room[count] = hit->end - hit->start;
    ringing[count] = ringing_of(hit, step, &left[count]);
    count++;
  }
  const double rings = mill_median(ringing, count), usual = mill_median(room, count),
               share = mill_median(left, count);
  const double block = mill_min(mill_min(mill_max(2 * rings, least_block_time / step), usual), MOST_BLOCK);
  *window_decay = 2 * rings > usual && share > cut_off ? log(share / windowed) / (block * step) : 0;
  for (struct hit *hit = hits->items; hit < hits->items + hits->count; hit++)
    if (hit->fault == GOOD && hit->end - hit->start < least_recorded * mill_min(block, rings))
      hit->fault = CUT_SHORT;
  return (int)block;
}

/* Faulty hits are used only where there is nothing else. */
static void set_faults_aside(struct hits *hits, struct mill_result *notes) {
  int counts[FAULTS] = {0};
  for (struct hit *hit = hits->items; hit < hits->items + hits->count; hit++) {
    if (is_clipped(hit->record->force, hit->start, hit->end) ||
        is_clipped(hit->record->response, hit->start, hit->end))
      hit->fault = OVERLOAD;
    counts[hit->fault]++;
  }
  if (counts[GOOD] > 0) return;
  const enum fault least = counts[DOUBLE_HIT] > 0 ? DOUBLE_HIT : OVERLOAD;
  mill_result_warn(
      notes, least == DOUBLE_HIT
                 ? "There is no clean hit, so double hits were used, whose force has gaps at some "
                   "frequencies; tap again, more lightly."
                 : "Every hit overloads a channel, so the stiffness is wrong; tap again, more lightly.");
  for (struct hit *hit = hits->items; hit < hits->items + hits->count; hit++)
    if (hit->fault == least) hit->fault = GOOD;
}

static void count_hits(const struct hits *hits, struct mill_frf *frf, struct mill_result *notes) {
  static const char *const reasons[] = {NULL, "a double hit", "it overloads a channel",
                                        "its record ends too soon"};
  for (int i = 0; i < hits->count; i++) {
    frf->hits += hits->items[i].fault == GOOD;
    if (hits->items[i].fault != GOOD && frf->hits_set_aside++ < 5)
      mill_result_warn(notes, "Hit %d of %d was set aside: %s.", i + 1, hits->count,
                       reasons[hits->items[i].fault]);
  }
}

/* Sums over the hits, for lines 0 to block / 2. */
struct spectra {
  int block;
  double *samples, *force_power, *response_power;
  double complex *force, *response, *cross;
  double force_noise, response_noise; /* the power of white noise in a line */
};

static enum mill_status transform(const double *samples, int count, double zero, double decay_per_sample,
                                  const struct spectra *spectra, double complex *lines,
                                  struct mill_error *error) {
  for (int i = 0; i < spectra->block; i++)
    spectra->samples[i] = i < count ? (samples[i] - zero) * exp(-decay_per_sample * i) : 0;
  return mill_fft_forward(spectra->samples, (size_t)spectra->block, lines, error);
}

/* Away from its pulse the hammer's channel holds only noise, which is left out. */
static enum mill_status add_hit(const struct hit *hit, double decay_per_sample, struct spectra *spectra,
                                struct mill_error *error) {
  const int count = (int)mill_min(hit->end - hit->start, spectra->block);
  const int pulse = (int)mill_min(hit->fall - hit->start + 4.0 * hit->width + FORCE_MARGIN, count);
  const double *response = hit->record->response + hit->start;
  MILL_TRY(
      transform(hit->record->force + hit->start, pulse, 0, decay_per_sample, spectra, spectra->force, error));
  MILL_TRY(transform(response, count, mean_of(response, count), decay_per_sample, spectra, spectra->response,
                     error));
  spectra->force_noise += pulse * mill_square(hit->force_noise);
  /* A response that is cut off never shows its noise. */
  if (decay_per_sample == 0) spectra->response_noise += count * mill_square(hit->response_noise);
  for (int k = 0; k <= spectra->block / 2; k++) {
    spectra->force_power[k] += creal(conj(spectra->force[k]) * spectra->force[k]);
    spectra->response_power[k] += creal(conj(spectra->response[k]) * spectra->response[k]);
    spectra->cross[k] += conj(spectra->force[k]) * spectra->response[k];
  }
  return MILL_OK;
}

/* Line k of the spectra becomes line k - 1 of the response. The top fifth is where anti-aliasing filters act.
 */
static void divide(const struct spectra *spectra, double step, struct mill_frf *frf) {
  const int lines = (int)(0.4 * spectra->block);
  double greatest = 0;
  for (int k = 1; k <= lines; k++)
    greatest = mill_max(greatest, spectra->force_power[k]);
  for (int k = 1; k <= lines; k++) {
    const double power = spectra->force_power[k], response = spectra->response_power[k];
    if (!(power > mill_max(least_power * greatest, above_noise * spectra->force_noise))) break;
    frf->frequency[k - 1] = k / (spectra->block * step);
    frf->value[k - 1] = spectra->cross[k] / power;
    /* A single hit is always coherent, so the share of its response that is not noise stands in. */
    const double explained =
        frf->hits > 1 ? mill_square(cabs(spectra->cross[k])) / power : response - spectra->response_noise;
    frf->coherence[k - 1] = response > 0 ? mill_clamp(explained / response, 0, 1) : 0;
    frf->count = k;
  }
}

/* The coherence also dips at antiresonances, so only the ends of the band are cut. */
static enum mill_status narrow_to_coherent(struct mill_frf *frf, struct mill_error *error) {
  double from = 0, to = 0;
  for (int i = 0; i + COHERENCE_LINES <= frf->count; i++) {
    if (mean_of(frf->coherence + i, COHERENCE_LINES) < usable_coherence) continue;
    if (from == 0) from = frf->frequency[i];
    to = frf->frequency[i + COHERENCE_LINES - 1];
  }
  frf->usable_from = from;
  frf->usable_to = to;
  if (frf->hits == 1) {
    free(frf->coherence);
    frf->coherence = NULL;
  }
  if (to > 0) return MILL_OK;
  return MILL_FAIL(
      error, MILL_BAD_INPUT,
      frf->hits > 1 ? "the hits agree at no frequency (the coherence is low); check the sensor and its cable"
                    : "the response to the hit is lost in noise; check the sensor and its cable");
}

static enum mill_status average(const struct hits *hits, double step, int block, struct mill_frf *frf,
                                struct mill_error *error) {
  const size_t lines = (size_t)block / 2 + 1;
  double *reals = calloc((size_t)block + 2 * lines, sizeof *reals);
  double complex *complexes = calloc(3 * lines, sizeof *complexes);
  frf->frequency = calloc(lines, sizeof *frf->frequency);
  frf->value = calloc(lines, sizeof *frf->value);
  frf->coherence = calloc(lines, sizeof *frf->coherence);
  enum mill_status status = reals && complexes && frf->frequency && frf->value && frf->coherence
                                ? MILL_OK
                                : MILL_OUT_OF_MEMORY(error);
  if (status == MILL_OK) {
    struct spectra spectra = {block,
                              reals + 2 * lines,
                              reals,
                              reals + lines,
                              complexes,
                              complexes + lines,
                              complexes + 2 * lines,
                              0,
                              0};
    for (int i = 0; i < hits->count && status == MILL_OK; i++)
      if (hits->items[i].fault == GOOD)
        status = add_hit(&hits->items[i], frf->window_decay * step, &spectra, error);
    if (status == MILL_OK) divide(&spectra, step, frf);
  }
  free(reals);
  free(complexes);
  return status == MILL_OK ? narrow_to_coherent(frf, error) : status;
}

enum mill_status mill_tap_test_average(struct mill_tap_test *test, struct mill_frf *frf,
                                       struct mill_result *notes, struct mill_error *error) {
  struct hits hits = {0};
  for (int i = 0; i < test->count; i++) {
    const int before = hits.count;
    find_hits(&test->records[i], test->step, &hits);
    if (hits.count == before && test->count > 1 && before < MILL_TAP_MAX_HITS)
      mill_result_warn(notes, "Record %d holds no hit, and was left out.", i + 1);
  }
  if (hits.count == 0)
    return MILL_FAIL(error, MILL_BAD_INPUT, "the record of force holds no hit that stands out of its noise");
  if (hits.count == MILL_TAP_MAX_HITS)
    mill_result_warn(notes, "Only the first %d hits were used.", MILL_TAP_MAX_HITS);
  set_faults_aside(&hits, notes);
  const int block = choose_block(&hits, test->step, &frf->window_decay);
  if (block < MILL_TAP_LEAST_SAMPLES)
    return MILL_FAIL(error, MILL_BAD_INPUT, "only %d samples follow a hit; record for longer", block);
  count_hits(&hits, frf, notes);
  return average(&hits, test->step, block, frf, error);
}

void mill_tap_test_free(struct mill_tap_test *test) {
  for (int i = 0; i < test->count; i++) {
    free(test->records[i].force);
    free(test->records[i].response);
  }
  test->count = 0;
}
