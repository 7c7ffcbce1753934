#define _GNU_SOURCE /* sched_getaffinity */
#include "base/parallel.h"

#include <pthread.h>
#include <sched.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#ifdef _OPENMP
#include <omp.h>
#endif

/* With OMP_PROC_BIND, OMP_PLACES or GOMP_CPU_AFFINITY, OpenMP pins the main thread before main() runs. Its
 * places then say what the process was given. */
void mill_allowed_processors(void *set, size_t size) {
  if (sched_getaffinity(0, size, set) != 0) memset(set, 0, size);
#ifdef _OPENMP
  for (int place = 0; place < omp_get_num_places(); place++) {
    int processors[CPU_SETSIZE];
    const int count = omp_get_place_num_procs(place) <= CPU_SETSIZE ? omp_get_place_num_procs(place) : 0;
    if (count > 0) omp_get_place_proc_ids(place, processors);
    for (int i = 0; i < count; i++)
      CPU_SET_S((size_t)processors[i], size, (cpu_set_t *)set);
  }
#endif
}

void mill_unpin_threads(int threads) {
  cpu_set_t allowed;
  mill_allowed_processors(&allowed, sizeof allowed);
#pragma omp parallel num_threads(threads)
  (void)sched_setaffinity(0, sizeof allowed, &allowed);
}

int mill_allowed_cores(void) {
  cpu_set_t allowed;
  mill_allowed_processors(&allowed, sizeof allowed);
  long cores = CPU_COUNT(&allowed) > 0 ? CPU_COUNT(&allowed) : sysconf(_SC_NPROCESSORS_ONLN);
  static const char *const limits[] = {"SLURM_CPUS_PER_TASK", "OMP_NUM_THREADS", NULL};
  for (const char *const *name = limits; *name; name++) {
    const char *text = getenv(*name);
    const long limit = text ? strtol(text, NULL, 10) : 0;
    if (limit >= 1 && limit < cores) cores = limit;
  }
  return cores > 1 ? (int)cores : 1;
}

static inline int team_size(int threads, int count) {
  return threads <= 1 || count <= 1 ? 1 : threads < count ? threads : count;
}

enum mill_status mill_parallel_for(int count, int threads, const struct mill_progress *progress,
                                   mill_loop_body *body, void *context, struct mill_error *error) {
  pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
  enum mill_status status = MILL_OK;
  int done = 0;
  bool going = true;
#pragma omp parallel for schedule(dynamic) firstprivate(going) num_threads(team_size(threads, count))
  for (int index = 0; index < count; index++) {
    if (!going) continue;
    struct mill_error cause;
    const enum mill_status outcome = body(context, index, &cause);
    pthread_mutex_lock(&lock);
    if (status == MILL_OK)
      status = outcome == MILL_OK ? mill_progress_report(progress, ++done, count, error)
                                  : MILL_FAIL(error, outcome, "%s", cause.message);
    going = status == MILL_OK;
    pthread_mutex_unlock(&lock);
  }
  pthread_mutex_destroy(&lock);
  return status;
}
