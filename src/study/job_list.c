#include "study/job_list.h"

#include <stdio.h>
#include <string.h>

#include "text/words.h"

unsigned mill_job_bit(const char *name) {
  for (int row = 0; mill_jobs[row].name; row++)
    if (mill_jobs[row].point && mill_same_word(name, mill_jobs[row].name)) return 1U << row;
  return 0;
}

enum mill_status mill_job_list_find(const struct mill_names *names, const struct mill_group *group,
                                    struct mill_job_list *jobs, struct mill_error *error) {
  for (int i = 0; i < names->count; i++) {
    jobs->rows |= mill_job_bit(names->items[i]);
    if (mill_job_bit(names->items[i])) continue;
    char allowed[512] = "";
    for (const struct mill_job_type *job = mill_jobs; job->name; job++)
      if (job->point)
        (void)snprintf(allowed + strlen(allowed), sizeof allowed - strlen(allowed), ", \"%s\"", job->name);
    return MILL_REFUSE(group, "jobs", error, "found \"%s\"; allowed:%s", names->items[i], allowed + 1);
  }
  return MILL_OK;
}

static bool only_ask(void *context, double done, double total) {
  (void)done, (void)total;
  return mill_progress_goes_on(context, 0, 0);
}

struct mill_progress mill_progress_silent(struct mill_progress *outer) {
  return (struct mill_progress){only_ask, outer};
}

struct mill_path mill_summary_ceiling(const char *key) {
  struct mill_path ceiling = {""};
  const char *word = strstr(key, "_limit");
  if (word)
    (void)snprintf(ceiling.text, sizeof ceiling.text, "stable_%.*s%s", (int)(word - key), key,
                   word + strlen("_limit"));
  return ceiling;
}

void mill_item_copy(const struct mill_summary_item *item, const char *key, struct mill_result *result) {
  if (item->type == MILL_ITEM_LIST)
    mill_result_list(result, key, item->long_name, item->values, item->count);
  else if (item->type == MILL_ITEM_NUMBER)
    mill_result_number(result, key, item->long_name, item->values[0]);
  else
    mill_result_category(result, key, item->long_name, item->labels,
                         item->values[0] >= 0 ? (int)item->values[0] : -1);
}

static void add_summary(const struct mill_result *later, const char *name, struct mill_result *result) {
  for (const struct mill_summary_item *item = later->items; item < later->items + later->item_count; item++) {
    char key[128];
    (void)snprintf(key, sizeof key, "%s_%s", name, item->key);
    mill_item_copy(item, mill_result_find(result, item->key) ? key : item->key, result);
  }
  for (int i = 0; i < later->warning_count; i++)
    mill_result_warn(result, "%s", later->warnings[i]);
}

enum mill_status mill_job_list_run(const struct mill_job_list *jobs, const struct mill_case *settings,
                                   const struct mill_sink *trace, const struct mill_progress *progress,
                                   struct mill_result *result, struct mill_error *error) {
  for (int row = 0; mill_jobs[row].name; row++) {
    if (!(jobs->rows >> row & 1)) continue;
    const bool full = jobs->surface && mill_jobs[row].point == mill_job_run;
    const struct mill_job_options options = {.summary_only = !full,
                                             .floor_traces = jobs->floor_traces,
                                             .threads = 1,
                                             .trace = full ? trace : NULL,
                                             .progress = *progress};
    struct mill_result later = {0};
    const enum mill_status status =
        mill_jobs[row].point(settings, &options, result->kind ? &later : result, error);
    if (later.items) add_summary(&later, mill_jobs[row].name, result);
    result->kind = "point";
    result->out_of_memory |= later.out_of_memory;
    mill_result_free(&later);
    MILL_TRY(status);
  }
  return mill_result_status(result, error);
}
