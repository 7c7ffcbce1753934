#include <string.h>

#include "base/numbers.h"
#include "cli/heap.h"
#include "cli/manual.h"

extern const struct mill_command mill_command_check;
extern const struct mill_command mill_command_entry;
extern const struct mill_command mill_command_example;
extern const struct mill_command mill_command_export;
extern const struct mill_command mill_command_fit_forces;
extern const struct mill_command mill_command_fit_modes;
extern const struct mill_command mill_command_keys;
extern const struct mill_command mill_command_learn;
extern const struct mill_command mill_command_life;
extern const struct mill_command mill_command_listen;
extern const struct mill_command mill_command_lobes;
extern const struct mill_command mill_command_merge;
extern const struct mill_command mill_command_optimize;
extern const struct mill_command mill_command_presets;
extern const struct mill_command mill_command_ream;
extern const struct mill_command mill_command_straight_edge;
extern const struct mill_command mill_command_draw;
extern const struct mill_command mill_command_tolerances;
extern const struct mill_command mill_command_fit_orthogonal;
extern const struct mill_command mill_command_recommend;
extern const struct mill_command mill_command_roughness;
extern const struct mill_command mill_command_run;
extern const struct mill_command mill_command_sweep;
extern const struct mill_command mill_command_tool;

/* In the order of --help. */
static const struct mill_command *const commands[] = {
    &mill_command_recommend,
    &mill_command_run,
    &mill_command_check,
    &mill_command_lobes,
    &mill_command_entry,
    &mill_command_sweep,
    &mill_command_merge,
    &mill_command_optimize,
    &mill_command_tool,
    &mill_command_fit_modes,
    &mill_command_fit_forces,
    &mill_command_fit_orthogonal,
    &mill_command_listen,
    &mill_command_learn,
    &mill_command_roughness,
    &mill_command_life,
    &mill_command_ream,
    &mill_command_straight_edge,
    &mill_command_draw,
    &mill_command_tolerances,
    &mill_command_export,
    &mill_command_example,
    &mill_command_keys,
    &mill_command_presets,
    NULL,
};

static bool is_help(const char *word) {
  return strcmp(word, "help") == 0 || strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0;
}

int main(int argc, char **argv) {
  mill_heap_prepare();
  if (argc < 2) {
    mill_manual_overview(stderr, commands);
    return 2;
  }

  const bool help_on_command = argc > 2 && is_help(argv[1]);
  const char *word = argv[help_on_command ? 2 : 1];
  const char *names[sizeof commands / sizeof commands[0]] = {0};
  for (int i = 0; commands[i]; i++) {
    names[i] = commands[i]->name;
    if (strcmp(word, names[i]) != 0) continue;
    return help_on_command ? mill_command_execute(commands[i], 1, (char *[]){"--help"})
                           : mill_command_execute(commands[i], argc - 2, argv + 2);
  }

  struct mill_error error = {""};
  enum mill_status status = MILL_OK;
  if (is_help(word))
    mill_manual_overview(stdout, commands);
  else if (strcmp(word, "--version") == 0)
    puts("milldyn " MILL_VERSION);
  else if (strcmp(word, "--man-page") == 0)
    mill_manual_man_page(commands);
  else if (strcmp(word, "--bash-completion") == 0)
    mill_manual_completion(commands);
  else
    status = mill_refuse_name("command", word, names, &error);
  return mill_exit_status(status, &error);
}
