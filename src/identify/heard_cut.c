#include "identify/heard_cut.h"

#include <math.h>
#include <stdlib.h>

#include "base/numbers.h"
#include "numerics/median.h"

/* The quantiles of the frames' levels that stand for the cut (at least) and for the idle machine. */
static const double LOUD_QUANTILE = 0.75, QUIET_QUANTILE = 0.05;

const char *const mill_heard_names[] = {"stable", "chatter", "period_doubling", "no_cut", NULL};

enum { SPEED_FRAMES = 12, BACKGROUND_FRAMES = 16 }; /* enough for a majority, and quick */

/* Shares of the speed: how far it is sought, and how far it usually is, from the given and from the mean. */
static const double SPEED_REACH = 0.06, SPEED_DEVIATION = 0.015, DROOP_REACH = 0.008, DROOP_DEVIATION = 0.002;
/* Ratios of power. */
static const double CONTRAST = 4;         /* loudest over quietest, from which the quiet part may be idle */
static const double ABOVE_IDLE = 2;       /* a cut over the idle machine */
static const double ABOVE_IDLE_LINE = 10; /* a line over the same in idle; phones change their gain */
static const double FAINT_TEETH = 0.1;    /* tooth passing in a quiet frame over that in the loud ones */
/* A cut shows as a pattern that takes most of the lines' power. It must either hold a good part of all the
 * power, or have more evidence than the lines of a noisy shop give by chance. One line may do if it
 * dominates. */
static const double MOST_OF_LINES = 0.75, GOOD_PART = 0.35, BEYOND_CHANCE = 25, MOST_OF_ALL = 0.5;
enum { PATTERN_LINES = 3 };
/* A cut or its chatter must last two frames and this long, or else the shares below. */
static const double LASTING = 2;          /* s */
static const double LEAST_CUT = 0.35;     /* of the loud frames */
static const double LEAST_CHATTER = 0.25; /* of the cutting frames */
/* The share from which a frame chatters. Hum and fans reach a tenth in a shop. Less will do in a clean frame,
 * where the chatter line and its sidebands are nearly all that is not a harmonic. */
static const double CHATTER_SHARE = 0.12, CLEAN_CHATTER_SHARE = 0.02, CLEAN = 1.25;
static const double SAME_CHATTER = 0.03; /* relative change of frequency from frame to frame */

struct listener {
  struct mill_spectrogram *spectrogram;
  struct mill_harmonic_comb comb;
  struct mill_heard_frame *frames;
  double *scratch; /* a number for each frame */
};

static double level_quantile(const struct mill_spectrogram *spectrogram, double *scratch, double share) {
  for (int i = 0; i < spectrogram->count; i++)
    scratch[i] = spectrogram->frames[i].power;
  return mill_order_statistic(scratch, spectrogram->count, share);
}

/* The loudest level is one that lasts longer than a knock. Without contrast, every frame is loud. */
static void mark_loud(const struct listener *l) {
  const struct mill_spectrogram *spectrogram = l->spectrogram;
  const double loudest = level_quantile(
      spectrogram, l->scratch, mill_max(LOUD_QUANTILE, 1 - 2.0 * spectrogram->overlap / spectrogram->count));
  const double quietest = level_quantile(spectrogram, l->scratch, QUIET_QUANTILE);
  const double least = loudest > CONTRAST * quietest ? mill_max(ABOVE_IDLE * quietest, loudest * 1e-4) : 0;
  for (int i = 0; i < spectrogram->count; i++)
    l->frames[i].loud = spectrogram->frames[i].power > least;
}

/* Up to `most` frames, spread evenly over the loud or the quiet ones; over all if there are no `marks`. */
static int pick_frames(const struct mill_spectrogram *spectrogram, const struct mill_heard_frame *marks,
                       bool loud, int most, const struct mill_spectrogram_frame **picked) {
  int total = 0, count = 0;
  for (int i = 0; i < spectrogram->count; i++)
    total += !marks || marks[i].loud == loud;
  for (int i = 0, seen = 0; i < spectrogram->count && count < most; i++)
    if ((!marks || marks[i].loud == loud) && ++seen > (count + 0.5) * total / most)
      picked[count++] = &spectrogram->frames[i];
  return count;
}

/* Whether most of the idle frames have the line too, and not much weaker. */
static bool is_background(const struct mill_spectral_line *line,
                          const struct mill_spectrogram_frame *const *idle, int count, double tolerance) {
  int found = 0;
  for (int i = 0; i < count; i++)
    for (const struct mill_spectral_line *other = idle[i]->lines; other < idle[i]->lines + idle[i]->count;
         other++)
      if (fabs(other->frequency - line->frequency) < tolerance + SPEED_DEVIATION / 3 * line->frequency &&
          ABOVE_IDLE_LINE * other->power > line->power) {
        found++;
        break;
      }
  return 2 * found > count;
}

static void remove_background(const struct listener *l, const struct mill_spectrogram *idle, bool loud_only,
                              const struct mill_spectrogram_frame *const *picked, int count) {
  const double tolerance = mill_max(idle->resolution, l->comb.resolution) / 2;
  for (int i = 0; i < l->spectrogram->count; i++) {
    struct mill_spectrogram_frame *frame = &l->spectrogram->frames[i];
    if (loud_only && !l->frames[i].loud) continue;
    int kept = 0;
    for (int k = 0; k < frame->count; k++)
      if (!is_background(&frame->lines[k], picked, count, tolerance)) frame->lines[kept++] = frame->lines[k];
    frame->count = kept;
  }
}

static bool shows_cut(const struct mill_line_causes *causes, double power) {
  const double explained = causes->rotation + causes->chatter;
  const bool marks_teeth = causes->tooth > 0 || causes->sidebands >= PATTERN_LINES - 1;
  const bool clear = explained > GOOD_PART * power || causes->evidence > BEYOND_CHANCE;
  if (marks_teeth && clear && explained > MOST_OF_LINES * causes->all &&
      causes->harmonics + causes->sidebands >= PATTERN_LINES)
    return true;
  return causes->tooth + causes->half_tooth + causes->chatter > MOST_OF_ALL * power;
}

/* The median of a measure over the chosen frames; the measure is NaN for the others. */
static double median_of(const struct listener *l, double (*measure)(const struct mill_heard_frame *)) {
  int count = 0;
  for (int i = 0; i < l->spectrogram->count; i++) {
    l->scratch[count] = measure(&l->frames[i]);
    count += !isnan(l->scratch[count]);
  }
  return mill_order_statistic(l->scratch, count, 0.5);
}

static double loud_teeth(const struct mill_heard_frame *frame) {
  return frame->cutting && frame->loud ? frame->causes.tooth : NAN;
}

static double heard_rotation(const struct mill_heard_frame *frame) {
  return frame->cutting && frame->causes.harmonics + frame->causes.sidebands > 0 ? frame->rotation : NAN;
}

static double cutting_share(const struct mill_heard_frame *frame) {
  return frame->cutting ? frame->share : NAN;
}

static double half_tooth_share(const struct mill_heard_frame *frame) {
  return frame->cutting && frame->causes.rotation > 0 ? frame->causes.half_tooth / frame->causes.rotation
                                                      : NAN;
}

static double chatter_share(const struct mill_heard_frame *frame) {
  return frame->chatters ? frame->share : NAN;
}

static double chatter_frequency(const struct mill_heard_frame *frame) {
  return frame->chatters ? frame->causes.chatter_frequency : NAN;
}

/* How far the chatter line lies from a harmonic of the rotation, in orders: a half at most. */
static double chatter_offset(const struct mill_heard_frame *frame) {
  return frame->chatters ? fabs(remainder(frame->causes.chatter_frequency / frame->rotation, 1)) : NAN;
}

static void sort_frames(const struct listener *l) {
  for (int i = 0; i < l->spectrogram->count; i++) {
    const struct mill_spectrogram_frame *frame = &l->spectrogram->frames[i];
    struct mill_heard_frame *heard = &l->frames[i];
    struct mill_harmonic_comb comb = l->comb;
    heard->rotation = comb.rotation = mill_rotation_find(&frame, 1, &l->comb, DROOP_REACH, DROOP_DEVIATION);
    heard->causes = mill_lines_sort(frame, &comb);
    heard->causes.chatter = mill_max(heard->causes.chatter, mill_lines_paired(frame, &comb));
    heard->cutting = shows_cut(&heard->causes, frame->power);
    if (heard->cutting)
      heard->share = heard->causes.chatter / (heard->causes.chatter + heard->causes.rotation);
  }
}

static double lasting_frames(const struct mill_spectrogram *spectrogram) {
  return spectrogram->overlap * mill_max(2, LASTING * spectrogram->resolution);
}

/* Returns how many frames are cutting. */
static int mark_cutting(const struct listener *l) {
  const int count = l->spectrogram->count;
  int loud = 0, cutting = 0, run = 0;
  bool lasts = false;
  for (struct mill_heard_frame *frame = l->frames; frame < l->frames + count; frame++) {
    frame->cutting = frame->cutting && frame->loud;
    loud += frame->loud;
    cutting += frame->cutting;
    run = frame->cutting ? run + 1 : 0;
    lasts = lasts || run >= lasting_frames(l->spectrogram);
  }
  /* Among many frames of noise, a few fit the comb by chance. */
  if (!lasts && cutting < LEAST_CUT * loud) cutting = 0;
  for (int i = 0; cutting == 0 && i < count; i++)
    l->frames[i].cutting = false;
  return cutting;
}

/* The entry's free vibration is strongest at first, and falls through both halves of its time. */
static bool rings_down(const struct listener *l, int first, int end) {
  const int overlap = l->spectrogram->overlap;
  if (first > overlap && l->frames[first - overlap - 1].cutting) return false;
  int peak = first;
  for (int i = first; i < end; i++)
    if (l->frames[i].causes.chatter > l->frames[peak].causes.chatter) peak = i;
  const double middle = l->frames[(peak + end - 1) / 2].causes.chatter, fall = 1.3;
  return peak - first <= overlap && l->frames[peak].causes.chatter > fall * middle &&
         middle > fall * l->frames[end - 1].causes.chatter;
}

static bool exceeds_share(const struct mill_heard_frame *frame) {
  const struct mill_line_causes *causes = &frame->causes;
  const bool clean =
      causes->sidebands >= PATTERN_LINES - 1 && causes->all - causes->rotation < CLEAN * causes->chatter;
  return frame->cutting && frame->share > (clean ? CLEAN_CHATTER_SHARE : CHATTER_SHARE);
}

/* Chatter keeps its frequency, or passes to a sideband. Lines of noise do neither. */
static bool carries_on(const struct mill_heard_frame *before, const struct mill_heard_frame *frame) {
  const double last = before->causes.chatter_frequency;
  return exceeds_share(frame) && (fabs(frame->causes.chatter_frequency - last) < SAME_CHATTER * last ||
                                  frame->causes.sidebands > 0 || frame->share > 0.5);
}

static void mark_chatter(const struct listener *l, int cutting, struct mill_heard_cut *heard) {
  const int count = l->spectrogram->count;
  const double least = mill_min(lasting_frames(l->spectrogram), LEAST_CHATTER * cutting);
  int longest_burst = l->spectrogram->overlap; /* any knock fills that many frames */
  for (int first = 0, end; first < count; first = end) {
    end = first + 1;
    if (!exceeds_share(&l->frames[first])) continue;
    while (end < count && carries_on(&l->frames[end - 1], &l->frames[end]))
      end++;
    if (end - first >= least && rings_down(l, first, end)) {
      heard->rang_down = true;
    } else if (end - first >= least) {
      for (int i = first; i < end; i++)
        l->frames[i].chatters = true;
    } else if (end - first > longest_burst && !rings_down(l, first, end)) {
      longest_burst = end - first;
      heard->burst_time = l->spectrogram->frames[first].time;
    }
  }
}

/* A quiet frame in which the teeth are clearly heard belongs to the cut. The other quiet frames serve as an
 * idle recording. Returns whether there are any. */
static bool remove_own_background(const struct listener *l) {
  const double teeth = median_of(l, loud_teeth);
  for (struct mill_heard_frame *frame = l->frames; frame < l->frames + l->spectrogram->count; frame++)
    if (frame->cutting && frame->causes.tooth > FAINT_TEETH * teeth) frame->loud = true;
  const struct mill_spectrogram_frame *picked[BACKGROUND_FRAMES];
  const int count = pick_frames(l->spectrogram, l->frames, false, BACKGROUND_FRAMES, picked);
  if (count > 0) remove_background(l, l->spectrogram, true, picked, count);
  return count > 0;
}

static void find_speed(struct listener *l, struct mill_heard_cut *heard) {
  const struct mill_spectrogram_frame *picked[SPEED_FRAMES];
  const int count = pick_frames(l->spectrogram, l->frames, true, SPEED_FRAMES, picked);
  if (count == 0) return;
  const struct mill_harmonic_comb given = l->comb;
  l->comb.rotation = mill_rotation_find(picked, count, &given, SPEED_REACH, SPEED_DEVIATION);
  const double other = mill_rotation_elsewhere(picked, count, &l->comb);
  heard->other_speed = fabs(other / given.rotation - 1) > SPEED_REACH;
  if (heard->other_speed) l->comb.rotation = other;
}

static void find_verdict(const struct listener *l, struct mill_heard_cut *heard) {
  const int cutting = mark_cutting(l);
  if (cutting == 0) return;
  mark_chatter(l, cutting, heard);
  heard->rotation = median_of(l, heard_rotation);
  heard->chatter_frequency = median_of(l, chatter_frequency);
  if (isnan(heard->chatter_frequency)) {
    heard->verdict = MILL_HEARD_STABLE;
    heard->share = median_of(l, cutting_share);
    heard->may_be_doubling = median_of(l, half_tooth_share) > 0.5;
    return;
  }
  /* A doubling is locked to the rotation, so it misses its place by far less than the tolerance. */
  const double miss = (0.5 - median_of(l, chatter_offset)) * l->comb.rotation;
  heard->verdict = miss < mill_comb_tolerance(&l->comb, heard->chatter_frequency) / 4
                       ? MILL_HEARD_PERIOD_DOUBLING
                       : MILL_HEARD_CHATTER;
  heard->share = median_of(l, chatter_share);
}

enum mill_status mill_heard_cut_find(struct mill_spectrogram *spectrogram,
                                     const struct mill_spectrogram *idle, double rotation, int teeth,
                                     struct mill_heard_cut *heard, struct mill_error *error) {
  *heard = (struct mill_heard_cut){MILL_HEARD_NO_CUT,
                                   NAN,
                                   NAN,
                                   NAN,
                                   .burst_time = NAN,
                                   .frames = calloc(spectrogram->count, sizeof *heard->frames)};
  struct listener l = {spectrogram,
                       {rotation, spectrogram->resolution, teeth},
                       heard->frames,
                       calloc(spectrogram->count, sizeof *l.scratch)};
  const bool allocated = l.frames && l.scratch;
  if (allocated) {
    const struct mill_spectrogram_frame *picked[BACKGROUND_FRAMES];
    mark_loud(&l);
    if (idle)
      remove_background(&l, idle, false, picked, pick_frames(idle, NULL, false, BACKGROUND_FRAMES, picked));
    find_speed(&l, heard);
    sort_frames(&l);
    if (remove_own_background(&l)) sort_frames(&l);
    find_verdict(&l, heard);
  }
  free(l.scratch);
  return allocated ? MILL_OK : MILL_OUT_OF_MEMORY(error);
}
