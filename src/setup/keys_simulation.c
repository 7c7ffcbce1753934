#include <stddef.h>

#include "base/numbers.h"
#include "case/keys.h"
#include "dynamics/method.h"

static const char *const stops[] = {"settled", "verdict", NULL};

static const struct mill_key keys[] = {
    {"simulation", MILL_KEY_GROUP, "How the cut is simulated. All of it is optional.", .required = false},
    {"simulation.revolutions", MILL_KEY_INTEGER,
     "Simulate exactly this many. When left out, a run goes on until it has settled or chatter is "
     "established.",
     .min = 1, .max = 10000000.0},
    {"simulation.max_revolutions", MILL_KEY_INTEGER,
     "Where a run that has not settled gives up. Unless this is given, a summary by `auto` gives up sooner "
     "if its revolutions are costly.",
     .min = 4, .max = 10000000.0, .fallback = "3000"},
    {"simulation.stop", MILL_KEY_CHOICE,
     "Go on until the figures have settled, or only until the stability verdict is sure.", .choices = stops,
     .fallback = "settled"},
    {"simulation.tolerance", MILL_KEY_NUMBER,
     "Relative accuracy sought for the summary's forces and amplitudes.", .min = 1e-07, .max = 0.05,
     .fallback = "0.001"},
    {"simulation.method", MILL_KEY_CHOICE,
     "How the motion is found: by CVODE's Adams method, by impulses on an even grid, or as the steady cut "
     "itself. The "
     "first is the reference; `auto` takes it for a trace unless that is slow, and otherwise the fastest.",
     .choices = mill_method_names, .fallback = "auto"},
    {"simulation.moving_sides", MILL_KEY_SWITCH,
     "Whether deflection narrows or widens the cut. Textbook models leave that out.", .fallback = "true"},
    {"simulation.regeneration", MILL_KEY_SWITCH, "Whether vibration changes the chips.", .fallback = "true"},
    {"simulation.seed", MILL_KEY_INTEGER, "Seed of drawn runout and of force noise.", .min = 0,
     .max = 2147483647, .fallback = "1"},
    {"simulation.poincare_samples", MILL_KEY_INTEGER,
     "Lists the settled displacement once in each of this many periods of the cutter, for a bifurcation "
     "diagram.",
     .min = 2, .max = 1000},
    {"simulation.samples_per_rev", MILL_KEY_INTEGER,
     "Sampling of traces and spectra; the summary does not depend on it. Chosen from the teeth and modes "
     "when left out.",
     .min = 8, .max = 1000000.0},
    {"simulation.soft_start_revolutions", MILL_KEY_NUMBER,
     "Raise the load smoothly over this many revolutions, to start near the steady cut.", .min = 0,
     .max = 100000.0, .fallback = "0"},
    {"simulation.disturbance_um", MILL_KEY_NUMBER,
     "Knock every mode into a vibration of this amplitude when the soft start ends. After a soft start it is "
     "1 % of the feed per tooth when left out.",
     .min = 0, .max = 10000.0},

    {"simulation.load_law", MILL_KEY_GROUP,
     "A given law for each tooth's entry and exit, in place of its chip crossing the side. It switches "
     "regeneration off.",
     .required = false},
    {"simulation.load_law.entry_rate_per_s", MILL_KEY_NUMBER, "n in 1 - exp(-n t), from entry.", .min = 1,
     .max = 1000000000.0, .required = true},
    {"simulation.load_law.exit_rate_per_s", MILL_KEY_NUMBER, "n in exp(-n t), from exit.", .min = 1,
     .max = 1000000000.0, .required = true},
    {"simulation.noise", MILL_KEY_GROUP,
     "Band-limited noise that multiplies each tooth's load, drawn with the seed. It switches regeneration "
     "off.",
     .required = false},
    {"simulation.noise.rms_percent", MILL_KEY_NUMBER, "Its rms value, as a share of the tooth's load.",
     .min = 0, .max = 30, .required = true},
    {"simulation.noise.from_hz", MILL_KEY_NUMBER, "Lower end of its band.", .min = 0, .max = 1000000.0,
     .fallback = "0"},
    {"simulation.noise.to_hz", MILL_KEY_NUMBER, "Upper end of its band.", .min = 0, .max = 1000000.0,
     .above_min = true, .required = true},
};

const struct mill_key_section mill_keys_simulation = {"Simulation", keys, MILL_COUNT(keys)};
