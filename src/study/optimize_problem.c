/* Which keys a job gives depends on the case, so the only way to know is to run it. */
#include <string.h>

#include "numerics/sampling.h"
#include "study/optimize_candidate.h"
#include "text/words.h"

enum { PROBES = 12 };

struct probing {
  struct mill_problem *problem;
  const struct mill_progress *progress;
  struct mill_candidate designs[PROBES];
  bool found[MILL_MAX_CRITERIA];
  struct mill_result seen; /* every key met, for suggestions */
  struct mill_error first_failure;
};

static enum mill_status check_type(const struct mill_criterion *criterion,
                                   const struct mill_summary_item *item, struct mill_error *error) {
  if (!item->labels && !criterion->label) return MILL_OK;
  if (!item->labels)
    return MILL_REFUSE(&criterion->group, "is", error, "%s is a number: give `min` or `max`", criterion->key);
  struct mill_buffer labels = {0};
  bool known = false;
  for (const char *const *label = item->labels; *label; label++) {
    known |= criterion->label && mill_same_word(*label, criterion->label);
    mill_buffer_print(&labels, "%s\"%s\"", labels.length ? ", " : "", *label);
  }
  mill_group_blame(&criterion->group, criterion->label ? "is" : criterion->member, error,
                   "%s is a label, which only a limit's `is` can ask for; allowed: %s", criterion->key,
                   mill_bytes_text(&labels));
  mill_buffer_free(&labels);
  return known ? MILL_OK : MILL_BAD_INPUT;
}

/* A job list that gives a missing key joins the problem's. */
static enum mill_status take_keys(struct probing *probing, const struct mill_job_list *jobs,
                                  const struct mill_result *result, struct mill_error *error) {
  struct mill_problem *problem = probing->problem;
  for (int i = 0; i < result->item_count; i++)
    if (!mill_result_find(&probing->seen, result->items[i].key))
      mill_result_number(&probing->seen, result->items[i].key, "", 0);
  for (int i = 0; i < problem->asked.criterion_count; i++) {
    const struct mill_summary_item *item = mill_result_find(result, problem->asked.criteria[i].key);
    if (!item || probing->found[i]) continue;
    MILL_TRY(check_type(&problem->asked.criteria[i], item, error));
    probing->found[i] = true;
    problem->jobs.surface |= jobs->surface;
    problem->jobs.rows |= jobs->rows;
  }
  return MILL_OK;
}

static const struct mill_criterion *first_missing(const struct probing *probing) {
  for (int i = 0; i < probing->problem->asked.criterion_count; i++)
    if (!probing->found[i]) return &probing->problem->asked.criteria[i];
  return NULL;
}

/* Until a design runs; or if `thorough`, on all, since one that chatters may lack some keys. */
static enum mill_status try_jobs(struct probing *probing, const struct mill_job_list *jobs, bool thorough,
                                 struct mill_error *error) {
  for (int i = 0; i < PROBES && first_missing(probing); i++) {
    struct mill_result result = {0};
    const enum mill_status ran =
        mill_candidate_run(probing->problem, jobs, &probing->designs[i], probing->progress, &result, error);
    const enum mill_status status = ran == MILL_OK ? take_keys(probing, jobs, &result, error) : MILL_OK;
    mill_result_free(&result);
    if (status != MILL_OK || ran == MILL_CANCELLED) return ran == MILL_OK ? status : ran;
    if (ran == MILL_OK && !thorough) break;
    if (ran != MILL_OK && !*probing->first_failure.message)
      mill_error_set(&probing->first_failure, "%s", mill_varied_reason(probing->problem->base.name, error));
  }
  return MILL_OK;
}

static enum mill_status refuse_key(const struct probing *probing, const struct mill_criterion *criterion,
                                   struct mill_error *error) {
  const char *nearest = NULL;
  int least = 5;
  for (int i = 0; i < probing->seen.item_count; i++) {
    const char *key = probing->seen.items[i].key;
    const int distance = mill_starts_with(key, criterion->key) ? 4 : mill_word_distance(key, criterion->key);
    if (distance >= least) continue;
    least = distance;
    nearest = key;
  }
  if (probing->seen.item_count == 0)
    return MILL_REFUSE(&criterion->group, criterion->member, error, "none of %d designs runs. The first: %s",
                       PROBES, probing->first_failure.message);
  if (nearest)
    return MILL_REFUSE(&criterion->group, criterion->member, error,
                       "no job gives \"%s\" for this case; did you mean %s?", criterion->key, nearest);
  return MILL_REFUSE(
      &criterion->group, criterion->member, error,
      "no job gives \"%s\" for this case. With --json, run, entry, lobes, life and ream list their keys "
      "or say why they have none",
      criterion->key);
}

static enum mill_status probe(struct probing *probing, struct mill_error *error) {
  const unsigned given = probing->problem->jobs.rows;
  if (given) MILL_TRY(try_jobs(probing, &(struct mill_job_list){.rows = given}, false, error));
  for (int last = 0; !given && last <= 1; last++) /* lobes cost the most, so they come last */
    for (const struct mill_job_type *job = mill_jobs; job->name; job++)
      if (job->point && last == (strcmp(job->name, "lobes") == 0))
        MILL_TRY(try_jobs(probing, &(struct mill_job_list){.rows = mill_job_bit(job->name)}, false, error));
  MILL_TRY(try_jobs(probing,
                    &(struct mill_job_list){.rows = given ? given : mill_job_bit("run"), .surface = true},
                    true, error));
  return first_missing(probing) ? refuse_key(probing, first_missing(probing), error) : MILL_OK;
}

enum mill_status mill_problem_read(const struct mill_case *settings, const char *name,
                                   struct mill_problem *problem, struct mill_error *error) {
  MILL_TRY(mill_search_settings_read(settings, &problem->asked, error));
  MILL_TRY(mill_job_list_find(&problem->asked.jobs, &problem->asked.group, &problem->jobs, error));
  return mill_base_case_make(settings, name, &problem->asked.variables, &problem->base, error);
}

enum mill_status mill_problem_make(const struct mill_case *settings, const char *name,
                                   const struct mill_progress *progress, struct mill_problem *problem,
                                   struct mill_error *error) {
  MILL_TRY(mill_problem_read(settings, name, problem, error));
  struct probing probing = {.problem = problem, .progress = progress};
  for (int i = 0; i < problem->asked.variables.count; i++) {
    double shares[PROBES];
    mill_sample(MILL_LATIN_HYPERCUBE, problem->asked.seed, i, PROBES, shares);
    for (int k = 0; k < PROBES; k++)
      probing.designs[k].shares[i] = shares[k];
  }
  probing.designs[0].as_given = true;
  const enum mill_status status = probe(&probing, error);
  mill_result_free(&probing.seen);
  return status;
}
