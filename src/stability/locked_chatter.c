#include "stability/locked_chatter.h"

#include <math.h>
#include <stdlib.h>

#include "numerics/fft.h"

/* Of the feed per tooth, for the growth of the vibration from peak to peak. Edge forces alone change it less.
 */
static const double LOCKED_GROWTH = 0.5;

/* The channel whose vibration has grown most, or -1 if none has grown enough. */
static int most_grown(const struct mill_steady_cut *unstable, const struct mill_steady_cut *reached) {
  double low[MILL_MAX_CHANNELS], high[MILL_MAX_CHANNELS];
  mill_steady_cut_extent(reached, low, high);
  double most = LOCKED_GROWTH * reached->cut->drive.feed_per_revolution / reached->cut->cutter.count;
  int found = -1;
  for (int c = 0; c < reached->model->channel_count; c++) {
    const double growth = high[c] - low[c] - unstable->size[c];
    if (growth > most) most = growth, found = c;
  }
  return found;
}

enum mill_status mill_locked_chatter_find(const struct mill_steady_cut *unstable,
                                          const struct mill_steady_cut *reached, double *frequency,
                                          struct mill_error *error) {
  const int channel = most_grown(unstable, reached);
  *frequency = NAN;
  if (channel < 0) return MILL_OK;
  const size_t count = (size_t)reached->count, lines = count / 2 + 1;
  double *added = malloc((count + lines) * sizeof *added);
  if (!added) return MILL_OUT_OF_MEMORY(error);
  for (size_t i = 0; i < count; i++) {
    double steady[MILL_MAX_CHANNELS];
    mill_steady_cut_at(unstable, (double)i * MILL_TURN / reached->steps, steady);
    added[i] = reached->path[i * (size_t)reached->model->channel_count + (size_t)channel] - steady[channel];
  }
  double *amplitudes = added + count;
  const enum mill_status status = mill_fft_amplitudes(added, count, amplitudes, error);
  size_t best = 1;
  for (size_t k = 2; status == MILL_OK && k < lines; k++)
    if (amplitudes[k] > amplitudes[best]) best = k;
  *frequency = (double)best * reached->steps / reached->count * reached->cut->drive.spindle_speed / MILL_TURN;
  free(added);
  return status;
}
