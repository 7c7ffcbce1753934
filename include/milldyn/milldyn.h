/* libmilldyn: the jobs of milldyn from C or C++. Link with `pkg-config --cflags --libs milldyn`.
 *
 * The library never prints or exits, and the locale changes nothing. Any number of threads may call it at
 * once, and may share a case or a result, as long as none changes or frees what another is using. */
#ifndef MILLDYN_MILLDYN_H
#define MILLDYN_MILLDYN_H

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

#if defined(__GNUC__)
#define MILLDYN_API __attribute__((visibility("default")))
#else
#define MILLDYN_API
#endif

typedef struct milldyn_case milldyn_case;
typedef struct milldyn_request milldyn_request;
typedef struct milldyn_result milldyn_result;

/* Later releases may add reasons for failing. */
typedef enum milldyn_status {
  MILLDYN_OK = 0,
  MILLDYN_FAILED = 1,    /* memory, or a library */
  MILLDYN_BAD_INPUT = 2, /* the case or an argument is at fault */
  MILLDYN_DIVERGED = 3,  /* the vibration grew past what the model can describe */
  MILLDYN_CANCELLED = 4  /* by milldyn_request_cancel */
} milldyn_status;

/* A call that fails writes the reason here, in UTF-8, and sets the handle that it would have made to NULL.
 * Every `error` below may be NULL. */
typedef struct milldyn_error {
  char message[1024];
} milldyn_error;

/* The release, such as "0.3.0". */
MILLDYN_API const char *milldyn_version(void);

MILLDYN_API milldyn_status milldyn_case_from_file(const char *path, milldyn_case **settings,
                                                  milldyn_error *error);
/* Files that the text names are looked for from the working directory. */
MILLDYN_API milldyn_status milldyn_case_from_text(const char *text, milldyn_case **settings,
                                                  milldyn_error *error);
/* The same with changes, which may replace values that the file or text has wrong. `changes` holds a key and
 * a value for each, and then NULL: {"cut.depth_mm", "2.5", NULL}. */
MILLDYN_API milldyn_status milldyn_case_from_file_with(const char *path, const char *const *changes,
                                                       milldyn_case **settings, milldyn_error *error);
MILLDYN_API milldyn_status milldyn_case_from_text_with(const char *text, const char *const *changes,
                                                       milldyn_case **settings, milldyn_error *error);
/* As --set does: milldyn_case_set(settings, "cut.depth_mm", "2.5", &error). A failure changes nothing. */
MILLDYN_API milldyn_status milldyn_case_set(milldyn_case *settings, const char *key, const char *value,
                                            milldyn_error *error);
MILLDYN_API milldyn_status milldyn_case_copy(const milldyn_case *settings, milldyn_case **copy,
                                             milldyn_error *error);
/* The case with its presets, includes and data files resolved. NULL when out of memory. */
MILLDYN_API char *milldyn_case_text(const milldyn_case *settings);
/* Takes NULL. */
MILLDYN_API void milldyn_case_free(milldyn_case *settings);
/* For what milldyn_case_text and milldyn_result_json return. Takes NULL. */
MILLDYN_API void milldyn_text_free(char *text);

/* Flags of milldyn_run and milldyn_perform; 0 is none. */
enum { MILLDYN_SUMMARY_ONLY = 1 /* no traces, spectra or surface: faster, and in constant memory */ };

/* Simulates the cut on the calling thread. Chatter is a result, not a failure. */
MILLDYN_API milldyn_status milldyn_run(const milldyn_case *settings, unsigned flags, milldyn_result **result,
                                       milldyn_error *error);

/* Every job: "run", "lobes", "fit-modes", "sweep" and so on, as the commands are named. From 0; NULL after
 * the last. */
MILLDYN_API const char *milldyn_job_name(size_t index);
/* 1 if the job works on a case, and 0 if it takes only data, as "fit-modes" does. */
MILLDYN_API int milldyn_job_needs_case(const char *job);
/* The job's own options without their dashes ("max-depth"), each with a line of help if `help` is not NULL.
 * From 0; NULL after the last. */
MILLDYN_API const char *milldyn_job_option(const char *job, size_t index, const char **help);
/* What that option takes, as --help shows it: a unit ("MM") or a kind ("FILE"). NULL for a flag. */
MILLDYN_API const char *milldyn_job_option_value(const char *job, size_t index);

/* A request is a job with its options and data. It copies all that it is given. */
MILLDYN_API milldyn_status milldyn_request_new(const char *job, milldyn_request **request,
                                               milldyn_error *error);
/* As on the command line: ("rpm", "5000:25000:200"), or ("zero-order", NULL) for a flag. Every job also takes
 * "threads": 1 unless given, and "0" for all the cores that the process is allowed. */
MILLDYN_API milldyn_status milldyn_request_option(milldyn_request *request, const char *name,
                                                  const char *value, milldyn_error *error);
/* Adds a data file, such as the response for "fit-modes". */
MILLDYN_API milldyn_status milldyn_request_file(milldyn_request *request, const char *path,
                                                milldyn_error *error);
/* Or arrays in its place: `count` columns of `rows` values, headed as in a file ("frequency [Hz]"). They pass
 * through a temporary file in TMPDIR, which is gone when the request is freed. */
MILLDYN_API milldyn_status milldyn_request_arrays(milldyn_request *request, size_t count,
                                                  const char *const *headings, const double *const *columns,
                                                  size_t rows, milldyn_error *error);
/* Does the job, and returns when it is done. `settings` may be NULL for a job that needs no case. */
MILLDYN_API milldyn_status milldyn_perform(milldyn_request *request, const milldyn_case *settings,
                                           unsigned flags, milldyn_result **result, milldyn_error *error);
/* Another thread or a signal handler may call these two meanwhile. The share done is an estimate from 0 to 1.
 * A request that has been cancelled stays so. */
MILLDYN_API double milldyn_request_progress(const milldyn_request *request);
MILLDYN_API void milldyn_request_cancel(milldyn_request *request);
/* Takes NULL. */
MILLDYN_API void milldyn_request_free(milldyn_request *request);

/* Reads a whole result file into memory. */
MILLDYN_API milldyn_status milldyn_result_open(const char *path, milldyn_result **result,
                                               milldyn_error *error);
/* Writes a result file. It replaces an earlier result, and refuses to replace any other file. */
MILLDYN_API milldyn_status milldyn_result_save(const milldyn_result *result, const char *path,
                                               milldyn_error *error);
/* The summary, as --json prints it. NULL when out of memory. */
MILLDYN_API char *milldyn_result_json(const milldyn_result *result);

/* A `name` is a summary key ("power_mean_w") or an array's path in a result file ("trace/force_x"), and the
 * units are the same as there. What these return lasts until the result is freed. */

/* The summary keys and then the arrays' paths, from 0; NULL after the last. */
MILLDYN_API const char *milldyn_result_name(const milldyn_result *result, size_t index);
/* NaN when the name is absent, has no value, or has several. */
MILLDYN_API double milldyn_result_number(const milldyn_result *result, const char *name);
/* The word for a category: "stability" gives "stable" or "chatter", say. NULL for anything else. */
MILLDYN_API const char *milldyn_result_label(const milldyn_result *result, const char *name);
/* A trace, a list or any other array, its last dimension running fastest. NULL and a count of 0 when absent.
 */
MILLDYN_API const double *milldyn_result_values(const milldyn_result *result, const char *name,
                                                size_t *count);
/* The number of dimensions: 0 for a single number, and -1 when absent. */
MILLDYN_API int milldyn_result_rank(const milldyn_result *result, const char *name);
/* The length of a dimension, counted from 0. If `coordinate` is not NULL, it receives the name of the array
 * that holds that dimension's coordinates, or NULL. */
MILLDYN_API size_t milldyn_result_length(const milldyn_result *result, const char *name, int dimension,
                                         const char **coordinate);
/* An attribute as in a result file, or NULL: "units", "long_name", and for a category "labels", a line for
 * each code. The name "" is the root, which has "kind" and "config"; a group's path names the group. */
MILLDYN_API const char *milldyn_result_attribute(const milldyn_result *result, const char *name,
                                                 const char *attribute);
/* From 0; NULL after the last. */
MILLDYN_API const char *milldyn_result_warning(const milldyn_result *result, size_t index);
/* Takes NULL. */
MILLDYN_API void milldyn_result_free(milldyn_result *result);

#ifdef __cplusplus
}
#endif

#endif
