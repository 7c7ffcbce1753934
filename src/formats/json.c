#include "formats/json.h"

#include <math.h>

#include "text/number.h"
#include "text/words.h"

static bool is_plain(char sign) {
  return sign >= ' ' && sign <= '~' && sign != '"' && sign != '\\';
}

static void write_text(FILE *stream, const char *text) {
  size_t plain = 0; /* mostly the whole text, which is then written at once */
  while (is_plain(text[plain]))
    plain++;
  fputc('"', stream);
  fwrite(text, 1, plain, stream);
  text += plain;
  while (*text) {
    const int length = mill_character_length(text);
    if (length == 0)
      fputs("\\ufffd", stream);
    else if ((unsigned char)*text < ' ' || *text == '\x7f' ||
             (*text == '\xc2' && (unsigned char)text[1] < 0xa0))
      fprintf(stream, "\\u%04x", (unsigned char)text[length - 1]);
    else
      fprintf(stream, "%s%.*s", *text == '"' || *text == '\\' ? "\\" : "", length, text);
    text += length ? length : 1;
  }
  fputc('"', stream);
}

static void write_value(FILE *stream, const struct mill_summary_item *item) {
  if (item->type == MILL_ITEM_LIST) fputc('[', stream);
  for (int i = 0; i < item->count; i++) {
    const char *label = mill_item_label(item, i);
    if (i > 0) fputs(", ", stream);
    if (label)
      write_text(stream, label);
    else
      fputs(!item->labels && isfinite(item->values[i]) ? mill_number_format(item->values[i]).text : "null",
            stream);
  }
  if (item->type == MILL_ITEM_LIST) fputc(']', stream);
}

void mill_json_write(FILE *stream, const struct mill_result *result) {
  fputc('{', stream);
  for (int i = 0; i < result->item_count; i++) {
    fputs(i ? ",\n  " : "\n  ", stream);
    write_text(stream, result->items[i].key);
    fputs(": ", stream);
    write_value(stream, &result->items[i]);
  }
  fputs("\n}\n", stream);
}
