/* Each kind of tolerance is first widened alone, which shows how sensitive the limits are to it. Those bands
 * are then narrowed together, in proportion, on fresh cutters. A sample is one seed, so its errors grow with
 * the bands. */
#include "study/tolerances.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/numbers.h"
#include "numerics/bisection.h"
#include "setup/tolerances.h"
#include "study/optimize_candidate.h"

/* The narrowest band tried is 2^-MOST_HALVINGS of the widest. Five bisections of an octave give 2 %. */
enum { MOST_HALVINGS = 14, BISECTIONS = 5, GOOD = -1 };

struct search {
  const struct mill_case *settings;
  const struct mill_job_options *options;
  struct mill_tolerance_settings asked;
  struct mill_job_list jobs;
  long allowed; /* bad cutters among the samples */
  long first_seed, runs;
  bool *suspect; /* [samples]; the others were good with wider bands, and are taken to stay so */
  int *broken;   /* [samples]: the first limit that each broke in the last trial, or GOOD */
};

/* The most bad cutters with which a one-sided binomial bound still vouches for the share; -1 if not even none
 * does. */
static long allowed_failures(const struct mill_tolerance_settings *asked) {
  const double n = (double)asked->samples;
  double log_term = n * log(asked->share), chance = 0;
  for (long bad = 0; bad < asked->samples; bad++) {
    chance += exp(log_term);
    if (chance > 1 - asked->confidence) return bad - 1;
    log_term += log((n - (double)bad) / (double)(bad + 1) * (1 - asked->share) / asked->share);
  }
  return asked->samples - 1;
}

static enum mill_status run_sample(const struct search *search, const double *bands, long sample,
                                   struct mill_result *result, struct mill_error *error) {
  struct mill_progress outer = search->options->progress;
  const struct mill_progress silent = mill_progress_silent(&outer);
  MILL_TRY(mill_progress_report(&silent, 0, 0, error));
  struct mill_case *settings = mill_case_copy(search->settings);
  if (!settings) return MILL_OUT_OF_MEMORY(error);
  enum mill_status status =
      mill_tolerances_set(&search->asked, bands, search->first_seed + sample, settings, error);
  if (status == MILL_OK) status = mill_job_list_run(&search->jobs, settings, NULL, &silent, result, error);
  mill_case_free(settings);
  return status;
}

static int broken_limit(const struct search *search, const struct mill_result *result) {
  const struct mill_search_settings *limits = &search->asked.search;
  for (int i = 0; i < limits->criterion_count; i++)
    if (mill_criterion_excess(&limits->criteria[i], mill_criterion_value(&limits->criteria[i], result),
                              result) > 0)
      return i;
  return GOOD;
}

/* Runs the samples that may be bad, and counts the bad ones. A cutter that is refused or diverges is bad. */
static enum mill_status try_bands(struct search *search, const double *bands, long *bad,
                                  struct mill_error *error) {
  enum mill_status status = MILL_OK;
#pragma omp parallel for schedule(dynamic) num_threads(search->options->threads)
  for (long i = 0; i < search->asked.samples; i++) {
    struct mill_result result = {0};
    struct mill_error own;
    search->broken[i] = GOOD;
    if (!search->suspect[i]) continue;
    const enum mill_status ran = run_sample(search, bands, i, &result, &own);
    search->broken[i] = ran == MILL_OK ? broken_limit(search, &result) : 0;
    mill_result_free(&result);
    if (ran != MILL_CANCELLED && ran != MILL_FAILED) continue;
#pragma omp critical(mill_tolerance_failure)
    {
      status = ran;
      *error = own;
    }
  }
  *bad = 0;
  for (long i = 0; i < search->asked.samples; i++) {
    search->runs += search->suspect[i];
    *bad += search->broken[i] != GOOD;
  }
  return status;
}

static void suspect_all(struct search *search) {
  memset(search->suspect, true, (size_t)search->asked.samples * sizeof *search->suspect);
}

/* Rounded down to two digits, as a drawing would give them. */
static void scale_bands(const double *widest, double scale, double *bands) {
  for (int i = 0; i < MILL_TOLERANCE_KINDS; i++) {
    const double band = widest[i] * scale * (1 + 1e-12), places = band > 0 ? 1 - floor(log10(band)) : 0;
    bands[i] = places > 0 ? floor(band * pow(10, places)) / pow(10, places)
                          : floor(band / pow(10, -places)) * pow(10, -places);
  }
}

static enum mill_status try_scale(struct search *search, const double *widest, double scale, bool *holds,
                                  struct mill_error *error) {
  double bands[MILL_TOLERANCE_KINDS];
  long bad;
  scale_bands(widest, scale, bands);
  MILL_TRY(try_bands(search, bands, &bad, error));
  *holds = bad <= search->allowed;
  for (long i = 0; i < search->asked.samples && !*holds; i++)
    search->suspect[i] = search->broken[i] != GOOD;
  return MILL_OK;
}

static enum mill_status refuse_limits(const struct search *search, struct mill_error *error) {
  const int *broken = search->broken;
  while (*broken == GOOD)
    broken++;
  const struct mill_criterion *limit = &search->asked.search.criteria[*broken];
  return MILL_REFUSE(&limit->group, NULL, error,
                     "too many cutters miss this limit on %s however closely their teeth are set; ease it, "
                     "or change the cut",
                     limit->key);
}

/* Finds the greatest share of `widest` at which enough cutters are good, and leaves all samples run there. A
 * cutter that was good with wider bands may yet be bad with narrower ones, and then the search goes on
 * downward. */
static enum mill_status widen(struct search *search, const double *widest, double *bands,
                              struct mill_error *error) {
  for (double scale = 1;;) {
    bool holds;
    suspect_all(search);
    MILL_TRY(try_scale(search, widest, scale, &holds, error));
    scale_bands(widest, scale, bands);
    if (holds) return MILL_OK;
    while (!holds) {
      if ((scale /= 2) < ldexp(1, -MOST_HALVINGS)) return refuse_limits(search, error);
      MILL_TRY(try_scale(search, widest, scale, &holds, error));
    }
    struct mill_bisection bracket = mill_bisection_start(scale, 2 * scale);
    while (bracket.halvings < BISECTIONS) {
      MILL_TRY(try_scale(search, widest, bracket.middle, &holds, error));
      mill_bisect(&bracket, holds);
    }
    scale = bracket.holds;
  }
}

/* Runs a cutter without errors: with only as much of the surface as the limits need. That one must be good.
 */
static enum mill_status choose_jobs(struct search *search, struct mill_result *result,
                                    struct mill_error *error) {
  static const double none[MILL_TOLERANCE_KINDS] = {0};
  const struct mill_search_settings *limits = &search->asked.search;
  const struct mill_criterion *lacking = limits->criteria;
  struct mill_result nominal = {0};
  enum mill_status status = MILL_OK;
  for (int detail = 0; detail < 3 && lacking && status == MILL_OK; detail++) {
    mill_result_free(&nominal);
    search->jobs = (struct mill_job_list){
        .rows = mill_job_bit("run"), .floor_traces = detail == 1, .surface = detail == 2};
    status = run_sample(search, none, 0, &nominal, error);
    lacking = NULL;
    for (int i = 0; i < limits->criterion_count; i++)
      if (!mill_result_find(&nominal, limits->criteria[i].key)) lacking = &limits->criteria[i];
  }
  const int broken = broken_limit(search, &nominal);
  if (status == MILL_OK && lacking)
    status = MILL_REFUSE(&lacking->group, "key", error,
                         "`run` gives no %s for this case; --json lists its keys", lacking->key);
  else if (status == MILL_OK && broken != GOOD)
    status =
        MILL_REFUSE(&limits->criteria[broken].group, NULL, error,
                    "even a cutter that is set exactly misses this limit on %s; ease it, or change the cut",
                    limits->criteria[broken].key);
  for (int i = 0; i < nominal.warning_count; i++)
    mill_result_warn(result, "%s", nominal.warnings[i]);
  mill_result_free(&nominal);
  return status;
}

static void report(const struct search *search, const double *alone, const double *bands,
                   struct mill_result *result) {
  static const struct {
    const char *key, *long_name, *alone_key, *alone_name;
  } names[] = {
      {"radial_tolerance_um", "radial band", "radial_tolerance_alone_um", "radial band, alone"},
      {"axial_tolerance_um", "axial band", "axial_tolerance_alone_um", "axial band, alone"},
      {"angular_tolerance_deg", "angular band", "angular_tolerance_alone_deg", "angular band, alone"}};
  const struct mill_tolerance_settings *asked = &search->asked;
  for (int i = 0; i < MILL_TOLERANCE_KINDS; i++) {
    if (asked->widest[i] == 0) continue;
    mill_result_number(result, names[i].key, names[i].long_name, bands[i]);
    mill_result_number(result, names[i].alone_key, names[i].alone_name, alone[i]);
    if (alone[i] >= 0.99 * asked->widest[i])
      mill_result_warn(result, "Alone, the %s meets the limits at the widest that was tried, %g.",
                       names[i].long_name, alone[i]);
  }
  double misses[MILL_MAX_CRITERIA] = {0}, bad = 0;
  for (long i = 0; i < asked->samples; i++) {
    if (search->broken[i] == GOOD) continue;
    misses[search->broken[i]]++;
    bad++;
  }
  mill_result_number(result, "good_share", "share of the samples that are good",
                     1 - bad / (double)asked->samples);
  mill_result_number(result, "assured_share", "share of all cutters that is assured", asked->share);
  mill_result_number(result, "confidence", "confidence of that", asked->confidence);
  mill_result_list(result, "limit_misses", "samples that miss each limit first", misses,
                   asked->search.criterion_count);
  mill_result_number(result, "evaluations", "cuts simulated", (double)search->runs);
}

static enum mill_status find(struct search *search, double *bands, struct mill_result *result,
                             struct mill_error *error) {
  double alone[MILL_TOLERANCE_KINDS] = {0};
  MILL_TRY(choose_jobs(search, result, error));
  for (int i = 0; i < MILL_TOLERANCE_KINDS; i++) {
    double widest[MILL_TOLERANCE_KINDS] = {0};
    widest[i] = search->asked.widest[i];
    MILL_TRY(mill_progress_report(&search->options->progress, i, MILL_TOLERANCE_KINDS + 1, error));
    if (widest[i] == 0) continue;
    MILL_TRY(widen(search, widest, bands, error));
    alone[i] = bands[i];
  }
  search->first_seed += search->asked.samples;
  MILL_TRY(mill_progress_report(&search->options->progress, MILL_TOLERANCE_KINDS, MILL_TOLERANCE_KINDS + 1,
                                error));
  MILL_TRY(widen(search, alone, bands, error));
  report(search, alone, bands, result);
  return MILL_OK;
}

enum mill_status mill_tolerances_find(const struct mill_case *settings,
                                      const struct mill_job_options *options, struct mill_case *toleranced,
                                      struct mill_result *result, struct mill_error *error) {
  struct search search = {.settings = settings, .options = options};
  const struct mill_tolerance_settings *asked = &search.asked;
  MILL_TRY(mill_tolerance_settings_read(settings, &search.asked, error));
  search.first_seed = (long)asked->search.seed;
  search.allowed = allowed_failures(asked);
  if (search.allowed < 0)
    return MILL_REFUSE(&asked->search.group, "samples", error,
                       "%ld cannot assure this share with this confidence; it takes %.0f", asked->samples,
                       ceil(log(1 - asked->confidence) / log(asked->share)));
  search.suspect = calloc((size_t)asked->samples, sizeof *search.suspect);
  search.broken = calloc((size_t)asked->samples, sizeof *search.broken);
  double bands[MILL_TOLERANCE_KINDS] = {0};
  enum mill_status status =
      search.suspect && search.broken ? find(&search, bands, result, error) : MILL_OUT_OF_MEMORY(error);
  if (status == MILL_OK && toleranced) status = mill_tolerances_set(asked, bands, -1, toleranced, error);
  free(search.suspect);
  free(search.broken);
  return status;
}
