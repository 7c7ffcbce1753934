#include "jobs/listen.h"

#include <math.h>
#include <stdlib.h>

#include "base/numbers.h"
#include "jobs/job.h"

enum { PICTURE_ROWS = 500, ADVISED_EACH_WAY = 2 };
static const double PICTURED_POWER = 0.99; /* of the lines; the arrays end half as far again above it */
static const double SAME_SPEED = 0.02;     /* a smaller change is not worth trying */

const struct mill_option mill_listen_options[] = {
    {.name = "--rpm", .value = "N", .help = "the programmed spindle speed", .required = true},
    {.name = "--teeth", .value = "Z", .help = "the number of teeth", .required = true},
    {.name = "--idle", .value = "FILE", .help = "a recording of the machine at that speed, not cutting"},
    {.name = "--channel",
     .value = "COLUMN",
     .help = "number or heading (default: all of a sound, or a table's first after time)"},
    {.name = "--sample-rate", .value = "HZ", .help = "of a table without a column of time"},
    {0}};

static enum mill_status analyse(const struct mill_listening *listening, const char *path,
                                const struct mill_progress *progress, struct mill_spectrogram *spectrogram,
                                struct mill_result *result, struct mill_error *error) {
  struct mill_signal_file *file;
  struct mill_signal signal;
  enum mill_status status = mill_signal_file_open(path, &listening->reading, &file, &signal, error);
  if (status == MILL_OK)
    status = mill_spectrogram_compute(&signal, listening->rpm / 60, progress, spectrogram, error);
  if (status == MILL_OK) mill_signal_file_warn(file, result);
  mill_signal_file_close(file);
  return status;
}

static void warn_of_verdict(const struct mill_listening *listening, struct mill_result *result) {
  const struct mill_heard_cut *heard = &listening->heard;
  const char *path = listening->path;
  if (heard->verdict == MILL_HEARD_NO_CUT) {
    mill_result_warn(result,
                     "No cut was heard in %s: nothing in it follows %d teeth near %g rpm. If the tool was "
                     "cutting, check the speed and the teeth, and record nearer to it.",
                     path, listening->teeth, listening->rpm);
    return;
  }
  if (heard->other_speed)
    mill_result_warn(result,
                     "The lines in %s are those of %.0f rpm, not of %g rpm. The cut was judged at the speed "
                     "that was heard; check the override and the gear.",
                     path, 60 * heard->rotation, listening->rpm);
  if (isnan(heard->rotation))
    mill_result_warn(result,
                     "Nothing in %s repeats with the rotation, so its tone may come from something other "
                     "than the cut. Compare with an idle recording (--idle).",
                     path);
  if (heard->may_be_doubling)
    mill_result_warn(result,
                     "The strongest lines in %s lie halfway between those of the teeth. Runout gives them, "
                     "but so does a period doubling, and a recording cannot tell which: look at the surface, "
                     "or halve the depth and listen again.",
                     path);
  if (!isnan(heard->burst_time) && heard->verdict == MILL_HEARD_STABLE)
    mill_result_warn(result,
                     "At %.3g s in %s there is a brief vibration, as at an entry, an exit or a corner. It "
                     "does not last, so the cut counts as stable.",
                     heard->burst_time, path);
  if (heard->rang_down && heard->verdict == MILL_HEARD_STABLE)
    mill_result_warn(
        result, "In %s, the vibration from the entry is slow to die away, so the cut may be near its limit.",
        path);
}

enum mill_status mill_listen(struct mill_listening *listening, const struct mill_progress *progress,
                             struct mill_result *result, struct mill_error *error) {
  struct mill_spectrogram idle = {0};
  enum mill_status status =
      analyse(listening, listening->path, progress, &listening->spectrogram, result, error);
  if (status == MILL_OK && listening->idle_path)
    status = analyse(listening, listening->idle_path, progress, &idle, result, error);
  if (status == MILL_OK)
    status = mill_heard_cut_find(&listening->spectrogram, listening->idle_path ? &idle : NULL,
                                 listening->rpm / 60, listening->teeth, &listening->heard, error);
  if (status == MILL_OK) warn_of_verdict(listening, result);
  mill_spectrogram_free(&idle);
  return status;
}

void mill_listening_free(struct mill_listening *listening) {
  mill_spectrogram_free(&listening->spectrogram);
  free(listening->heard.frames);
}

static void add_times(const struct mill_listening *listening, struct mill_result *result) {
  const struct mill_spectrogram *spectrogram = &listening->spectrogram;
  double start = NAN, end = NAN, onset = NAN, cutting = 0, chattering = 0;
  for (int i = 0; i < spectrogram->count; i++) {
    const struct mill_heard_frame *frame = &listening->heard.frames[i];
    if (!frame->cutting) continue;
    /* A frame stands for the time up to halfway to its neighbours. */
    const double half = 0.5 / spectrogram->resolution / spectrogram->overlap,
                 time = spectrogram->frames[i].time;
    const double from = i > 0 ? time - half : 0;
    end = i + 1 < spectrogram->count ? time + half : spectrogram->duration;
    start = fmin(start, from);
    cutting += end - from;
    if (!frame->chatters) continue;
    onset = fmin(onset, from);
    chattering += end - from;
  }
  mill_result_number(result, "recording_time_s", "length of the recording", spectrogram->duration);
  mill_result_number(result, "cut_start_s", "cutting begins", start);
  mill_result_number(result, "cut_end_s", "cutting ends", end);
  mill_result_number(result, "cutting_time_s", "time in the cut", cutting);
  mill_result_number(result, "chatter_start_s", "chatter begins", onset);
  mill_result_number(result, "chatter_time_s", "time with chatter", chattering);
}

/* With a whole number of waves between two teeth, the chip does not vary: n = 60 f / (Z k). */
static void add_speeds(const struct mill_listening *listening, struct mill_result *result) {
  const struct mill_heard_cut *heard = &listening->heard;
  const double rpm = isnan(heard->rotation) ? listening->rpm : 60 * heard->rotation;
  const double top = 60 * heard->chatter_frequency / listening->teeth;
  double speeds[2 * ADVISED_EACH_WAY], waves[2 * ADVISED_EACH_WAY];
  int count = 0;
  for (int i = 0; !isnan(top) && i < 2 * ADVISED_EACH_WAY; i++) {
    const double faster = floor(top / (rpm * (1 + SAME_SPEED))),
                 slower = ceil(top / (rpm * (1 - SAME_SPEED)));
    waves[count] =
        i < ADVISED_EACH_WAY ? faster - (ADVISED_EACH_WAY - 1 - i) : slower + (i - ADVISED_EACH_WAY);
    if (waves[count] < 1) continue;
    speeds[count] = round(top / waves[count]);
    count++;
  }
  mill_result_list(result, "advised_spindle_rpm", "spindle speed", speeds, count);
  mill_result_list(result, "advised_waves", "waves between teeth", waves, count);
}

/* The rows of the spectrogram that are kept: up to 1.5 times the highest frequency of interest. */
static int rows_of_interest(const struct mill_listening *listening) {
  const struct mill_spectrogram *spectrogram = &listening->spectrogram;
  double top = fmax(5 * listening->teeth * listening->rpm / 60, listening->heard.chatter_frequency);
  for (int i = 0; i < spectrogram->count; i++) {
    const struct mill_spectrogram_frame *frame = &spectrogram->frames[i];
    const double all = listening->heard.frames[i].causes.all;
    for (int k = 0; listening->heard.frames[i].cutting && k < frame->count; k++)
      if (frame->lines[k].power > (1 - PICTURED_POWER) * all) top = mill_max(top, frame->lines[k].frequency);
  }
  return (int)mill_clamp(1.5 * top / spectrogram->row_step, 2, spectrogram->rows);
}

/* The mean over the cut, or over everything if there is none. */
static void add_spectrum(const struct mill_listening *listening, int rows, struct mill_result *result) {
  const struct mill_spectrogram *spectrogram = &listening->spectrogram;
  double *frequencies = mill_result_series(result, "spectrum/frequency", "Hz", "frequency", NULL, rows, NULL);
  double *amplitudes =
      mill_result_series(result, "spectrum/amplitude", "1", "amplitude", NULL, rows, "spectrum/frequency");
  if (!frequencies || !amplitudes) return;
  int frames = 0;
  for (int i = 0; i < spectrogram->count; i++) {
    if (listening->heard.verdict != MILL_HEARD_NO_CUT && !listening->heard.frames[i].cutting) continue;
    frames++;
    for (int row = 0; row < rows; row++)
      amplitudes[row] +=
          spectrogram->squares[(size_t)(i / spectrogram->frames_per_column) * spectrogram->rows + row];
  }
  for (int row = 0; row < rows; row++) {
    frequencies[row] = (row + 0.5) * spectrogram->row_step - spectrogram->resolution / 2;
    amplitudes[row] = sqrt(amplitudes[row] / frames);
  }
  mill_result_plot(result, "spectrum/amplitude");
}

static void add_spectrogram(const struct mill_spectrogram *spectrogram, int fine_rows,
                            struct mill_result *result) {
  const int pooled = 1 + (fine_rows - 1) / PICTURE_ROWS, rows = fine_rows / pooled,
            columns = spectrogram->columns;
  double *times = mill_result_series(result, "spectrogram/time", "s", "time", NULL, columns, NULL);
  double *frequencies =
      mill_result_series(result, "spectrogram/frequency", "Hz", "frequency", NULL, rows, NULL);
  double *amplitudes =
      mill_result_array(result, &(struct mill_array){"spectrogram/amplitude",
                                                     "1",
                                                     "amplitude",
                                                     2,
                                                     {columns, rows},
                                                     {"spectrogram/time", "spectrogram/frequency"},
                                                     NULL});
  if (!times || !frequencies || !amplitudes) return;
  for (int row = 0; row < rows; row++)
    frequencies[row] = (row + 0.5) * pooled * spectrogram->row_step - spectrogram->resolution / 2;
  for (int column = 0; column < columns; column++, amplitudes += rows) {
    times[column] = spectrogram->frames[(size_t)column * spectrogram->frames_per_column].time;
    for (int row = 0; row < rows * pooled; row++)
      amplitudes[row / pooled] = mill_max(
          amplitudes[row / pooled], sqrt(spectrogram->squares[(size_t)column * spectrogram->rows + row]));
  }
  mill_result_plot(result, "spectrogram/amplitude");
}

static void add_frames(const struct mill_listening *listening, struct mill_result *result) {
  const int count = listening->spectrogram.count;
  double *times = mill_result_series(result, "frames/time", "s", "time", NULL, count, NULL);
  double *levels =
      mill_result_series(result, "frames/rms", "1", "root mean square", NULL, count, "frames/time");
  double *shares = mill_result_series(result, "frames/chatter_share", "%",
                                      "chatter's share of the lines' power", NULL, count, "frames/time");
  double *verdicts =
      mill_result_series(result, "frames/stability", "1", "stability", NULL, count, "frames/time");
  for (int i = 0; !result->out_of_memory && i < count; i++) {
    const struct mill_heard_frame *frame = &listening->heard.frames[i];
    times[i] = listening->spectrogram.frames[i].time;
    levels[i] = sqrt(listening->spectrogram.frames[i].power);
    shares[i] = frame->cutting ? 100 * frame->share : NAN;
    verdicts[i] = frame->chatters  ? listening->heard.verdict
                  : frame->cutting ? MILL_HEARD_STABLE
                                   : MILL_HEARD_NO_CUT;
  }
  mill_result_attribute(result, "frames/stability", "labels", "stable\nchatter\nperiod_doubling\nno_cut");
}

static void report(const struct mill_listening *listening, bool summary_only, struct mill_result *result) {
  const struct mill_heard_cut *heard = &listening->heard;
  mill_result_category(result, "stability", "stability", mill_heard_names, heard->verdict);
  mill_result_number(result, "chatter_frequency_hz", "chatter frequency", heard->chatter_frequency);
  mill_result_number(result, "chatter_share_percent", "chatter's share of the lines' power",
                     100 * heard->share);
  mill_result_number(result, "spindle_rpm", "spindle speed heard", 60 * heard->rotation);
  mill_result_number(result, "given_spindle_rpm", "spindle speed given", listening->rpm);
  mill_result_number(result, "tooth_passing_hz", "tooth passing frequency",
                     listening->teeth * heard->rotation);
  add_times(listening, result);
  add_speeds(listening, result);
  if (summary_only) return;
  const int rows = rows_of_interest(listening);
  add_spectrum(listening, rows, result);
  add_spectrogram(&listening->spectrogram, rows, result);
  add_frames(listening, result);
  mill_result_attribute(result, "", "source", listening->path);
}

enum mill_status mill_job_listen(const struct mill_case *settings, const struct mill_job_options *options,
                                 struct mill_result *result, struct mill_error *error) {
  (void)settings;
  const struct mill_call *call = options->call;
  struct mill_listening listening = {call->operands[0], mill_call_text(call, "--idle"),
                                     .reading = {mill_call_text(call, "--channel"), NAN}};
  long teeth = 0;
  MILL_TRY(mill_call_number(call, "--rpm", 1, 1e6, &listening.rpm, error));
  MILL_TRY(mill_call_integer(call, "--teeth", 1, 1000, &teeth, error));
  MILL_TRY(mill_call_number(call, "--sample-rate", 1, 1e8, &listening.reading.sample_rate, error));
  if (teeth == 0 || listening.rpm == 0) return MILL_FAIL(error, MILL_BAD_INPUT, "give --rpm and --teeth");
  listening.teeth = (int)teeth;
  const enum mill_status status = mill_listen(&listening, &options->progress, result, error);
  if (status == MILL_OK) report(&listening, options->summary_only, result);
  mill_listening_free(&listening);
  return status;
}
