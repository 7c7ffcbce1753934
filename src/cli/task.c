#include "cli/task.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/result_path.h"
#include "cli/meter.h"
#include "cli/terminal.h"
#include "cli/trial_read.h"
#include "formats/h5_reader.h"
#include "formats/h5_writer.h"
#include "formats/json.h"

/* Makes a key and its value of each --set. The caller frees the keys, after a failure too. */
static enum mill_status split_settings(const struct mill_call *call, const char **changes,
                                       struct mill_error *error) {
  for (int i = 0; i < call->given_count; i++) {
    if (strcmp(call->given[i].option->name, "--set") != 0) continue;
    const char *setting = call->given[i].value, *equals = strchr(setting, '=');
    if (!equals)
      return MILL_FAIL(error, MILL_BAD_INPUT, "--set: found \"%s\", expected KEY=VALUE, as in cut.depth_mm=2",
                       setting);
    const char *start = setting + strspn(setting, " "), *end = equals;
    while (end > start && end[-1] == ' ')
      end--;
    changes[0] = strndup(start, (size_t)(end - start));
    if (!changes[0]) return MILL_OUT_OF_MEMORY(error);
    changes[1] = equals + 1;
    changes += 2;
  }
  return MILL_OK;
}

static enum mill_status apply_settings(const struct mill_call *call, struct mill_case *settings,
                                       struct mill_error *error) {
  const char **changes = (const char **)calloc(2 * (size_t)call->given_count + 1, sizeof *changes);
  if (!changes) return MILL_OUT_OF_MEMORY(error);
  enum mill_status status = split_settings(call, changes, error);
  if (status == MILL_OK) status = mill_case_apply(settings, changes, error);
  for (const char **key = changes; *key; key += 2)
    free((char *)*key);
  free((void *)changes);
  return status;
}

static enum mill_status read_case(const struct mill_call *call, bool empty, struct mill_case **settings,
                                  struct mill_error *error) {
  *settings = NULL;
  enum mill_status status = empty ? mill_case_read_text("", "--set", settings, error)
                                  : mill_case_read_leniently(call->operands[0], settings, error);
  if (status == MILL_OK) status = apply_settings(call, *settings, error);
  if (status == MILL_OK && mill_call_has(call, "--inches"))
    status = mill_case_set(*settings, "display_units", "inch", error);
  if (status == MILL_OK) status = mill_case_resolve(*settings, error);
  if (status == MILL_OK) status = mill_claim_options(call, *settings, error);
  if (status != MILL_OK && *settings) {
    mill_case_free(*settings);
    *settings = NULL;
  }
  return status;
}

enum mill_status mill_call_read_case(const struct mill_call *call, struct mill_case **settings,
                                     struct mill_error *error) {
  MILL_TRY(read_case(call, false, settings, error));
  const enum mill_status status = mill_case_check(*settings, error);
  if (status != MILL_OK) {
    mill_case_free(*settings);
    *settings = NULL;
  }
  return status;
}

/* A result's kind is the name of the command that made it. */
static bool holds_other_kind(const char *path, const char *command) {
  struct mill_reader *reader;
  struct mill_error ignored;
  if (mill_trial_read(path, &ignored) != MILL_OK || mill_reader_open(path, &reader, &ignored) != MILL_OK)
    return false;
  const bool other = strcmp(mill_reader_result(reader)->kind, command) != 0;
  mill_reader_free(reader);
  return other;
}

void mill_call_output_name(const struct mill_call *call, const char *suffix, struct mill_buffer *name) {
  const char *file = call->operand_count ? mill_path_name(call->operands[0]) : call->name,
             *dot = strrchr(file, '.');
  if (call->output)
    mill_buffer_text(name, call->output);
  else
    mill_buffer_print(name, "results/%.*s%s.h5",
                      (int)(dot && dot > file ? (size_t)(dot - file) : strlen(file)), file, suffix);
}

char *mill_call_result_path(const struct mill_call *call) {
  struct mill_buffer name = {0};
  mill_call_output_name(call, "", &name);
  if (!call->output && name.text && holds_other_kind(name.text, call->name)) {
    char suffix[64];
    (void)snprintf(suffix, sizeof suffix, "-%s", call->name);
    mill_buffer_free(&name);
    mill_call_output_name(call, suffix, &name);
  }
  return mill_buffer_take(&name);
}

enum mill_status mill_call_present(const struct mill_call *call, const struct mill_task *task,
                                   const struct mill_case *settings, const struct mill_result *result,
                                   const char *path, struct mill_error *error) {
  struct mill_page page = {.call = call,
                           .settings = settings,
                           .result = result,
                           .context = task ? task->context : NULL,
                           .shown = calloc((size_t)result->item_count + 1, sizeof *page.shown)};
  if (!page.shown) return MILL_OUT_OF_MEMORY(error);
  const bool for_people = !call->json && !call->quiet;
  if (call->json) mill_json_write(stdout, result);
  if (for_people) {
    mill_page_title(&page);
    if (task && task->print) task->print(&page);
    mill_page_rest(&page);
    if (result->warning_count && isatty(STDOUT_FILENO)) putchar('\n');
  }
  (void)fflush(stdout); /* before the warnings; a failure shows at the end */
  mill_print_warnings(result);
  if (for_people) {
    mill_page_heading(&page, "");
    if (task && task->advise) task->advise(&page);
    if (mill_call_has(call, "--save"))
      mill_page_text(&page, "Wrote %s%s", mill_call_text(call, "--save"),
                     task && task->saves_whole_case ? "" : ", for @include in a case");
    mill_page_heading(&page, "");
    if (path) mill_page_text(&page, "Wrote %s", path);
  }
  free(page.shown);
  return MILL_OK;
}

static enum mill_status save(const struct mill_call *call, const struct mill_task *task,
                             struct mill_result *result, struct mill_error *error) {
  struct mill_result notes = {0};
  struct mill_target target = mill_call_target(call, mill_call_text(call, "--save"), MILL_FILE_CASE);
  target.notes = &notes;
  struct mill_buffer text = {0}, note = {0};
  mill_buffer_text(&text, task->saved_text(result));
  char *earlier = task->keep_saved ? mill_overwrite_earlier_case(&target) : NULL;
  if (earlier && text.text) task->keep_saved(earlier, &text, &note);
  const enum mill_status status = text.text && !text.out_of_memory
                                      ? mill_output_case(&target, text.text, error)
                                      : MILL_OUT_OF_MEMORY(error);
  if (status == MILL_OK && note.text && !call->quiet) mill_print(stderr, "%s %s\n", target.path, note.text);
  mill_print_warnings(&notes);
  mill_result_free(&notes);
  free(earlier);
  mill_buffer_free(&note);
  mill_buffer_free(&text);
  return status;
}

static enum mill_status work(const struct mill_call *call, const struct mill_task *task,
                             const struct mill_case *settings, struct mill_writer *writer,
                             struct mill_result *result, struct mill_error *error) {
  const struct mill_job_type *job = mill_job_find(call->name);
  if (!job) mill_case_warn(settings, result);
  struct mill_meter meter;
  const struct mill_sink sink = mill_writer_sink(writer);
  const struct mill_job_options options = {.summary_only = call->summary_only,
                                           .threads = call->threads,
                                           .trace = writer ? &sink : NULL,
                                           .progress = mill_meter_start(&meter, call),
                                           .call = call};
  enum mill_status status = job ? mill_job_perform(job, settings, &options, result, error)
                                : task->work(task->context, settings, &options, result, error);
  if (status == MILL_OK) status = mill_progress_report(&options.progress, 0, 0, error);
  mill_meter_stop(&meter);
  if (status == MILL_OK) status = mill_result_status(result, error);
  if (status == MILL_OK && mill_call_has(call, "--save")) status = save(call, task, result, error);
  return status;
}

static enum mill_status work_into_file(const struct mill_call *call, const struct mill_task *task,
                                       const struct mill_case *settings, const char *path,
                                       struct mill_result *result, struct mill_error *error) {
  struct mill_writer *writer;
  MILL_TRY(mill_writer_open(path, mill_call_has(call, "--force"), &writer, error));
  char *config = mill_case_text(settings);
  enum mill_status status =
      config ? work(call, task, settings, writer, result, error) : MILL_OUT_OF_MEMORY(error);
  if (status == MILL_OK) status = mill_writer_finish(writer, result, *config ? config : NULL, error);
  if (status == MILL_CANCELLED) mill_error_set(error, "interrupted; %s was not written", path);
  free(config);
  mill_writer_free(writer);
  return status;
}

static enum mill_status choose_path(const struct mill_call *call, const struct mill_task *task,
                                    const struct mill_case *settings, char **path, struct mill_error *error) {
  if (call->summary_only || (task->file_on_request && !call->output)) return MILL_OK;
  *path = mill_call_result_path(call);
  if (!*path) return MILL_OUT_OF_MEMORY(error);
  return call->output ? MILL_OK
                      : mill_claim(call, settings, mill_call_target(call, *path, MILL_FILE_RESULT), error);
}

enum mill_status mill_task_perform(const struct mill_call *call, const struct mill_task *task,
                                   struct mill_error *error) {
  const struct mill_job_type *job = mill_job_find(call->name);
  struct mill_case *settings;
  MILL_TRY(read_case(call, job && job->reads_data, &settings, error));
  struct mill_result result = {0};
  char *path = NULL;
  enum mill_status status = job && job->set_keys ? job->set_keys(call, settings, error) : MILL_OK;
  if (status == MILL_OK) status = mill_case_check(settings, error);
  if (status == MILL_OK) status = choose_path(call, task, settings, &path, error);
  if (status == MILL_OK)
    status = path ? work_into_file(call, task, settings, path, &result, error)
                  : work(call, task, settings, NULL, &result, error);
  if (status == MILL_OK && call->summary_only && call->output)
    mill_result_warn(&result, "--summary-only writes no file: leave it out to get %s.", call->output);
  if (status == MILL_OK) status = mill_call_present(call, task, settings, &result, path, error);
  mill_result_free(&result);
  free(path);
  mill_case_free(settings);
  return status;
}
