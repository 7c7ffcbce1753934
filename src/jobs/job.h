/* A job turns a case into a result. Commands, studies and the public interface all call these.
 * Jobs are safe from several threads. The caller frees the result, after a failure too. */
#ifndef MILL_JOBS_JOB_H
#define MILL_JOBS_JOB_H

#include "base/progress.h"
#include "base/result.h"
#include "base/sink.h"
#include "case/case.h"
#include "jobs/call.h"

struct mill_job_options {
  bool summary_only;             /* no arrays, no trace, no surface */
  bool floor_traces;             /* with summary_only: the stylus traces of the floor all the same */
  int threads;                   /* at least 1 */
  const struct mill_sink *trace; /* NULL: the trace is not sampled */
  struct mill_progress progress;
  const struct mill_call *call; /* the job's own files and options; NULL in a study */
};

typedef enum mill_status mill_job(const struct mill_case *settings, const struct mill_job_options *options,
                                  struct mill_result *result, struct mill_error *error);

/* A row of the table in job.c. */
struct mill_job_type {
  const char *name; /* also that of its command, and the kind of its result */
  mill_job *perform;
  mill_job *point;                   /* what a study runs at each point; NULL if studies cannot use it */
  bool reads_data;                   /* the first operand is a data file, and the case is empty */
  int more_files;                    /* data files that follow the first operand */
  bool many_files;                   /* any number may follow those */
  const struct mill_option *options; /* its own, ended by {0}; may be NULL */
  /* Turns those options into keys, so that the stored case has them. May be NULL. */
  enum mill_status (*set_keys)(const struct mill_call *call, struct mill_case *settings,
                               struct mill_error *error);
};

extern const struct mill_job_type mill_jobs[];               /* ended by {0} */
const struct mill_job_type *mill_job_find(const char *name); /* NULL if there is none */
/* Adds the case's own warnings, and does the job. The case has had set_keys and mill_case_check. */
enum mill_status mill_job_perform(const struct mill_job_type *job, const struct mill_case *settings,
                                  const struct mill_job_options *options, struct mill_result *result,
                                  struct mill_error *error);

mill_job mill_job_run;
mill_job mill_job_check;          /* validates, and derives what needs no simulation */
mill_job mill_job_entry;          /* the shock of one tooth's entry */
mill_job mill_job_fit_modes;      /* the attribute "machine" of /frf holds them as a group for a case */
mill_job mill_job_tool;           /* with --tap, the root attribute "spindle" holds the spindle for a case */
mill_job mill_job_fit_forces;     /* the root attribute "material" holds the law as a group for a case */
mill_job mill_job_fit_orthogonal; /* likewise */
extern const struct mill_option mill_fit_orthogonal_options[];
mill_job mill_job_recommend; /* a cut for roughing and one for finishing */
mill_job mill_job_roughness; /* of a measured profile */
mill_job mill_job_life, mill_job_ream;
mill_job mill_job_straight_edge;
mill_job mill_job_draw; /* the root attributes "svg" and "dxf" hold the files */
mill_job mill_job_planetary_run, mill_job_planetary_check; /* what run and check do with a planetary head */
mill_job mill_job_listen;                                  /* to a recording of a cut */
mill_job mill_job_learn; /* from test cuts; the root attribute "learnt_case" holds the corrected case */
extern const struct mill_option mill_tool_options[], mill_fit_modes_options[], mill_roughness_options[];
extern const struct mill_option mill_listen_options[], mill_learn_options[];

#endif
