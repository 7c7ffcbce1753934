/* The cross-sections that a whole pass meets, each as a steady cut on endless stock. */
#ifndef MILL_MODEL_PASS_SECTIONS_H
#define MILL_MODEL_PASS_SECTIONS_H

#include "model/cut.h"

struct mill_pass_section {
  double from, to; /* along the stock, m */
  struct mill_cut cut;
};

/* The next section that begins at or after section->to (0 at first) and holds stock. `found` is false after
 * the last, and otherwise the caller frees its cut. */
enum mill_status mill_pass_next_section(const struct mill_cut *pass, struct mill_pass_section *section,
                                        bool *found, struct mill_error *error);

/* The cutter's front is an arc, so it can be in steps that share no straight section. This is the stock along
 * that arc where it holds most. If that is `found`, the caller frees the cut. */
enum mill_status mill_pass_fullest_arc(const struct mill_cut *pass, struct mill_cut *cut, bool *found,
                                       struct mill_error *error);

#endif
