/* The jobs that are run for one point or design, and the single summary made of theirs. */
#ifndef MILL_STUDY_JOB_LIST_H
#define MILL_STUDY_JOB_LIST_H

#include "base/result_path.h"
#include "jobs/job.h"
#include "setup/study.h"

struct mill_job_list {
  unsigned rows;     /* a bit for each row of mill_jobs */
  bool surface;      /* `run` works out roughness and form too */
  bool floor_traces; /* without `surface`: only the main traces of the floor, which is far quicker */
};

unsigned mill_job_bit(const char *name); /* 0 for a name that a study cannot run */
/* Blames group.jobs for such a name. */
enum mill_status mill_job_list_find(const struct mill_names *names, const struct mill_group *group,
                                    struct mill_job_list *jobs, struct mill_error *error);
/* Stops at the first job that fails. A key that an earlier job has given gets the later one's name in front.
 * `trace` may be NULL. */
enum mill_status mill_job_list_run(const struct mill_job_list *jobs, const struct mill_case *settings,
                                   const struct mill_sink *trace, const struct mill_progress *progress,
                                   struct mill_result *result, struct mill_error *error);

/* Passes on only the question whether to stop: one point's progress is not that of the whole. */
struct mill_progress mill_progress_silent(struct mill_progress *outer);

/* A limit such as depth_limit_mm is NaN when it lies beyond what was searched. This is the key that then
 * holds the end of the search, stable_depth_mm; "" for a key that is no limit. */
struct mill_path mill_summary_ceiling(const char *key);

/* Adds an item of another result, under `key`. */
void mill_item_copy(const struct mill_summary_item *item, const char *key, struct mill_result *result);

#endif
