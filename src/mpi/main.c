/* milldyn-mpi: `sweep` and `optimize`, with the ranks of an MPI job as its workers. Only rank 0 reads the
 * command line. */
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cli/command_sweep.h"
#include "cli/meter.h"
#include "mpi/ranks.h"

/* A command's `run` has no context. */
static struct mill_ranks ranks;

/* Processes that another MPI's launcher has started each find themselves alone, and would each do all the
 * work. */
static enum mill_status check_launcher(struct mill_error *error) {
  static const char *const sizes[] = {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS", NULL};
  for (const char *const *name = sizes; *name && ranks.count <= 1; name++) {
    const char *size = getenv(*name);
    if (!size) continue;
    if (strtol(size, NULL, 10) <= 1) break;
    char library[MPI_MAX_LIBRARY_VERSION_STRING];
    int length;
    MPI_Get_library_version(library, &length);
    return MILL_FAIL(error, MILL_BAD_INPUT,
                     "%s processes were started (%s) that cannot reach each other. This program was built "
                     "with %.*s: use that MPI's mpirun, or srun with --mpi=pmix or --mpi=pmi2",
                     size, *name, (int)strcspn(library, ",\n"), library);
  }
  return MILL_OK;
}

static enum mill_status run(const struct mill_call *call, struct mill_error *error) {
  MILL_TRY(check_launcher(error));
  ranks.threads_given = mill_call_has(call, "--threads");
  const struct mill_worker_pool points = mill_ranks_pool(&ranks);
  const struct mill_design_pool designs = mill_ranks_design_pool(&ranks);
  if (strcmp(call->name, "sweep") == 0) return mill_call_sweep(call, ranks.count > 1 ? &points : NULL, error);
  return mill_call_optimize(call, ranks.count > 1 ? &designs : NULL, error);
}

static int execute(int count, char **words) {
  const char *word = count > 1 ? words[1] : "";
  struct mill_command command = strcmp(word, "optimize") == 0 ? mill_command_optimize : mill_command_sweep;
  command.run = run;
  if (strcmp(word, command.name) == 0) return mill_command_execute(&command, count - 2, words + 2);
  if (strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0)
    return mill_command_execute(&command, 1, words + 1);
  struct mill_error error = {"milldyn-mpi has two commands: mpirun milldyn-mpi sweep CASE.cfg, and optimize. "
                             "For the others use milldyn"};
  if (strcmp(word, "--version") != 0) return mill_exit_status(MILL_BAD_INPUT, &error);
  puts("milldyn " MILL_VERSION);
  return mill_exit_status(MILL_OK, &error);
}

/* Without a launcher, MPI would take half a second to start, and need ssh to do so. */
static bool has_launcher(void) {
  if (getenv("OMPI_COMM_WORLD_SIZE") || getenv("PMIX_RANK")) return true;
#ifdef OPEN_MPI
  /* Under MPICH's launcher, each Open MPI process starts a daemon of its own. The daemons race to create one
   * folder, and the loser aborts before it can name the cause. */
  if (getenv("HYDI_CONTROL_FD")) return false;
#endif
  return getenv("PMI_RANK") != NULL;
}

int main(int argc, char **argv) {
  if (!has_launcher()) return execute(argc, argv);
  struct mill_error error;
  const enum mill_status status = mill_ranks_start(&ranks, &error);
  if (status != MILL_OK) return mill_exit_status(status, &error);
  int exit_status = 0;
  if (ranks.rank == 0) {
    exit_status = execute(argc, argv);
  } else {
    struct mill_meter meter;
    const struct mill_progress signals = mill_meter_start(&meter, &(struct mill_call){.quiet = true});
    mill_ranks_serve(&ranks, &signals);
  }
  mill_ranks_stop(&ranks);
  return exit_status;
}
