#include <math.h>

#include "cli/basis_page.h"
#include "cli/risk_page.h"
#include "cli/task.h"

static const char *learnt_case(const struct mill_result *result) {
  return mill_result_text(result, "", "learnt_case");
}

static void print(struct mill_page *page) {
  const struct mill_result *result = page->result;
  const bool explained = mill_result_value(result, "explained") == 0;
  const double tests = mill_result_value(result, "tests");
  if (tests > 0)
    mill_page_text(page, "%s %g test%s: the case had %g right, and now has %g",
                   explained ? "LEARNT from" : "NOT EXPLAINED:", tests, tests > 1 ? "s" : "",
                   mill_result_value(result, "tests_right_before"),
                   mill_result_value(result, "tests_right_after"));
  mill_page_skip(page, "tests* explained spindle_rpm risk_*_limit*");
  mill_page_heading(page, "Modes");
  mill_page_table(page, "mode", "frequency_* damping_* stiffness_*");
  mill_page_heading(page, "Material");
  mill_page_lines(page, "force_* radial_*");
  mill_page_risk(page);
  mill_page_heading(page, "The most useful next test");
  if (isnan(mill_result_value(result, "next_spindle_rpm"))) {
    mill_page_text(page, "None: no test at these speeds is likely to allow more.");
    mill_page_skip(page, "next_*");
  }
  mill_page_lines(page, "next_*");
  mill_page_basis(page);
}

static enum mill_status run(const struct mill_call *call, struct mill_error *error) {
  return mill_task_perform(
      call, &(struct mill_task){.print = print, .saved_text = learnt_case, .saves_whole_case = true}, error);
}

static const struct mill_option options[] = {
    {.name = "--save",
     .value = "LEARNT.cfg",
     .help = "write the whole case, corrected and with its new spreads",
     .writes = MILL_FILE_CASE},
    {0}};

const struct mill_command mill_command_learn = {
    .name = "learn",
    .summary = "correct a case from test cuts, and choose the next test",
    .operands = "CASE.cfg [TESTS.csv]",
    .description = "Updates the modes, the forces and their spreads by Bayes' rule, allowing for wrong "
                   "labels. Then advises the cut that removes most at a stated risk, and names the most "
                   "useful next test; without a table, the first.\n"
                   "The table's columns are keys of the case, such as cut.spindle_rpm and cut.depth_mm, and "
                   "`stability` (stable or chatter). It may add chatter_frequency_hz, power_mean_w (less the "
                   "idle power), and a `recording` to listen to.",
    .example = "milldyn learn end-mill.cfg --rpm 6000:16000\n"
               "milldyn learn end-mill.cfg tests.csv --rpm 6000:16000 --save learnt.cfg",
    .takes = MILL_TAKES_ALL,
    .options = options,
    .run = run,
};
