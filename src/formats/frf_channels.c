/* The channels of a raw tap test: which are hammers, which are sensors, and in what units. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/numbers.h"
#include "formats/frf_formats.h"
#include "text/quantity.h"
#include "text/words.h"

/* of a channel's peak, above which a sample is far from the usual level */
static const double busy_share = 0.1;

/* The samples that lie far from the usual level: few for a hammer, many for a sensor that rings. */
static int busy_samples(const struct mill_tap_channel *channel) {
  double mean = 0, peak = 0;
  int busy = 0;
  for (int i = 0; i < channel->count; i++)
    mean += channel->values[i] / channel->count;
  for (int i = 0; i < channel->count; i++)
    peak = mill_max(peak, fabs(channel->values[i] - mean));
  for (int i = 0; i < channel->count; i++)
    busy += fabs(channel->values[i] - mean) > busy_share * peak;
  return busy > 0 ? busy : channel->count;
}

/* By unit or name, or else by having few busy samples. Returns how many there are. */
static int mark_hammers(struct mill_tap_channel *channels, int count) {
  int hammers = 0, fewest = MILL_FRF_MAX_SAMPLES;
  for (struct mill_tap_channel *channel = channels; channel < channels + count; channel++) {
    channel->is_force |= (*channel->unit && !isnan(mill_quantity_factor(channel->unit, "N"))) ||
                         mill_find_word(channel->name, "force") || mill_find_word(channel->name, "hammer");
    hammers += channel->is_force;
  }
  if (hammers > 0) return hammers;
  for (int i = 0; i < count; i++)
    fewest = (int)mill_min(fewest, busy_samples(&channels[i]));
  for (int i = 0; i < count; i++)
    hammers += channels[i].is_force = busy_samples(&channels[i]) <= (count == 2 ? 1 : 3) * fewest;
  return hammers;
}

/* The one numbered `number`, from 1, of the hammers or of the sensors. */
static struct mill_tap_channel *channel_of(struct mill_tap_channel *channels, bool is_force, int number) {
  while (channels->is_force != is_force || --number > 0)
    channels++;
  return channels;
}

static enum mill_status add_record(struct mill_frf_reading *reading, struct mill_tap_channel *force,
                                   struct mill_tap_channel *response) {
  struct mill_tap_test *test = reading->tap;
  struct mill_frf *frf = reading->frf;
  const char *name = mill_lines_name(reading->lines);
  char unit[sizeof frf->unit];
  (void)snprintf(unit, sizeof unit, "%s/%s", *response->unit ? response->unit : "m/s^2",
                 *force->unit ? force->unit : "N");
  if (test->count == 0) {
    test->step = force->step;
    memcpy(frf->unit, unit, sizeof unit);
    frf->unit_assumed = !*response->unit || !*force->unit;
  }
  if (force->count != response->count || force->count < MILL_TAP_LEAST_SAMPLES)
    return MILL_FAIL(
        reading->error, MILL_BAD_INPUT,
        "%s: the hammer has %d samples and the sensor %d; a tap test needs as many of each, and at least %d",
        name, force->count, response->count, MILL_TAP_LEAST_SAMPLES);
  if (!(test->step > 1e-9 && fabs(force->step / test->step - 1) < 1e-4 &&
        fabs(response->step / test->step - 1) < 1e-4) ||
      strcmp(unit, frf->unit) != 0)
    return MILL_FAIL(reading->error, MILL_BAD_INPUT,
                     "%s: found a record in %s, %g s apart, after one in %s, %g s apart; all must be alike",
                     name, unit, response->step, frf->unit, test->step);
  if (test->count == MILL_TAP_MAX_RECORDS)
    return MILL_FAIL(reading->error, MILL_BAD_INPUT, "%s: more than %d records", name, MILL_TAP_MAX_RECORDS);
  test->records[test->count++] = (struct mill_tap_record){force->count, force->values, response->values};
  force->values = response->values = NULL;
  return MILL_OK;
}

enum mill_status mill_frf_add_channels(struct mill_frf_reading *reading, struct mill_tap_channel *channels,
                                       int count) {
  const int hammers = mark_hammers(channels, count), sensors = count - hammers,
            chosen = reading->options->record;
  const char *name = mill_lines_name(reading->lines);
  if (hammers == 0 || sensors == 0 || sensors % hammers != 0)
    return MILL_FAIL(reading->error, MILL_BAD_INPUT,
                     "%s: holds records against time, %d of a hammer and %d of a sensor; a tap test needs "
                     "both for each hit. Name them, as in \"Force [N]\"",
                     name, hammers, sensors);
  const int each = sensors / hammers;
  if (chosen > each || (chosen == 0 && each > 1))
    return MILL_FAIL(
        reading->error, MILL_BAD_INPUT,
        "%s: holds %d sensor%s for each hammer; give the record as 1 to %d: the one in line with the blow",
        name, each, each == 1 ? "" : "s", each);
  for (int i = 0; i < hammers; i++)
    MILL_TRY(add_record(reading, channel_of(channels, true, i + 1),
                        channel_of(channels, false, i * each + (chosen ? chosen : 1))));
  return MILL_OK;
}
