#include <stdio.h>
#include <string.h>

#include "cli/basis_page.h"
#include "cli/task.h"
#include "cli/terminal.h"

/* Every table begins with the operations. */
static void print_table(struct mill_page *page, const char *heading, const char *keys) {
  const struct mill_summary_item *operation = mill_result_find(page->result, "operation");
  page->shown[operation - page->result->items] = false;
  mill_page_heading(page, heading);
  mill_page_table(page, NULL, keys);
}

static void print(struct mill_page *page) {
  if (strcmp(mill_item_label(mill_result_find(page->result, "position"), 0), "centre") != 0)
    mill_page_skip(page, "offset_mm exit_chip_*");
  print_table(page, "Recommended",
              "operation spindle_rpm speed_m_per_min feed_per_tooth_mm feed_mm_per_min depth_mm width_mm "
              "position offset_mm");
  print_table(page, "What bounds each", "operation *_bound");
  print_table(page, "As simulated", "operation *");
  mill_page_basis(page);
}

static void advise(struct mill_page *page) {
  static const char *const operations[] = {"roughing", "finishing"};
  mill_page_text(page, "To see these cuts in full:");
  for (int i = 0; i < 2; i++) {
    mill_print_command("run", page->call);
    printf(" --set 'cut=%s'%s\n", mill_result_text(page->result, "", operations[i]),
           mill_call_has(page->call, "--inches") ? " --inches" : "");
  }
}

static enum mill_status run(const struct mill_call *call, struct mill_error *error) {
  return mill_task_perform(
      call, &(struct mill_task){.print = print, .advise = advise, .file_on_request = true}, error);
}

const struct mill_command mill_command_recommend = {
    .name = "recommend",
    .summary = "find speed, feed, depth and width for roughing and finishing",
    .operands = "CASE.cfg",
    .description = "Needs only the cutter, its stick-out, the material and the spindle. Keeps within the "
                   "material's speeds "
                   "and chip loads, the spindle's power and torque, the tool's stress and deflection, and "
                   "chatter; says what "
                   "bounds each figure; and confirms each cut by simulating it.",
    .example = "milldyn recommend shop-job.cfg\n"
               "milldyn recommend shop-job.cfg --set material.preset=304 --set recommend.width_in=0.5",
    .takes = MILL_TAKES_ALL,
    .output = &(const struct mill_option){.value = "OUT.h5", .help = "also write the cuts to a result file"},
    .run = run,
};
