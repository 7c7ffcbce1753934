#include "cli/risk_page.h"

/* The figure is that of the learning trial in docs/validation/risk.md. */
void mill_page_risk(struct mill_page *page) {
  mill_page_heading(page, "The cut that removes most at the stated risk");
  mill_page_lines(page, "risk_percent risk_advised_* case_risk_percent");
  if (!mill_result_find(page->result, "risk_percent")) return;
  mill_page_text(page, "The true risk is likely to be higher: on simulated machines, cuts at a stated 10 %%");
  mill_page_text(page, "chattered about one time in six.");
}
