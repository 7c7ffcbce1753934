#include "cli/basis_page.h"

#include <fnmatch.h>
#include <string.h>

static const char *words_for(const char *label) {
  static const char *const words[][2] = {
      {"not_modelled", "not modelled"}, {"library", "from the library"}, {"given", "as the case gives it"}};
  for (size_t i = 0; i < sizeof words / sizeof *words; i++)
    if (strcmp(label, words[i][0]) == 0) return words[i][1];
  return label;
}

void mill_page_basis(struct mill_page *page) {
  mill_page_take(page, "chatter_assessed");
  mill_page_heading(page, "What this rests on");
  for (int i = 0; i < page->result->item_count; i++) {
    const struct mill_summary_item *item = &page->result->items[i];
    const char *label = fnmatch("*_basis", item->key, 0) == 0 ? mill_item_label(item, 0) : NULL;
    if (!label) continue;
    mill_page_take(page, item->key);
    mill_page_text(page, "%-44s %s", item->long_name, words_for(label));
  }
}
