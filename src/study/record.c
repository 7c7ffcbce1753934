#include "study/record.h"

#include <stdio.h>
#include <string.h>

#include "base/units.h"

void mill_fields_add(struct mill_fields *fields, const struct mill_record_field *field) {
  mill_bytes_put_text(&fields->layout, field->name);
  mill_bytes_put_text(&fields->layout, field->units);
  mill_bytes_put_text(&fields->layout, field->long_name);
  mill_bytes_put_text(&fields->layout, field->labels);
  mill_bytes_put_text(&fields->layout, field->dimension);
  mill_bytes_put_block(&fields->values, field->values, field->count * sizeof(double));
}

void mill_fields_add_summary(struct mill_fields *fields, const struct mill_result *result) {
  struct mill_buffer labels = {0};
  for (int i = 0; i < result->item_count; i++) {
    const struct mill_summary_item *item = &result->items[i];
    mill_bytes_reset(&labels, 0);
    mill_bytes_add_labels(&labels, item->labels);
    /* Lists whose keys begin with the same word count the same things: tooth_angle_deg, tooth_number. */
    char dimension[64] = "";
    if (item->type == MILL_ITEM_LIST)
      (void)snprintf(dimension, sizeof dimension, "%.*s_number", (int)strcspn(item->key, "_"), item->key);
    mill_fields_add(fields, &(struct mill_record_field){item->key, mill_unit_of(item->key)->text,
                                                        item->long_name, mill_bytes_text(&labels), dimension,
                                                        (size_t)item->count, item->values});
  }
  fields->layout.out_of_memory |= labels.out_of_memory;
  mill_buffer_free(&labels);
}

void mill_fields_clear(struct mill_fields *fields) {
  mill_bytes_reset(&fields->layout, 0);
  mill_bytes_reset(&fields->values, 0);
}

void mill_fields_free(struct mill_fields *fields) {
  mill_buffer_free(&fields->layout);
  mill_buffer_free(&fields->values);
}

void mill_record_put(struct mill_buffer *bytes, const struct mill_record *record) {
  mill_bytes_put_integer(bytes, record->point);
  mill_bytes_put_integer(bytes, record->outcome);
  mill_bytes_put_text(bytes, record->reason);
  mill_bytes_put_text(bytes, record->warnings);
  mill_bytes_put_block(bytes, record->layout.data, record->layout.size);
  mill_bytes_put_block(bytes, record->values.data, record->values.size);
  bytes->out_of_memory |= record->layout.failed || record->values.failed;
}

bool mill_record_next(struct mill_cursor *records, struct mill_record *record) {
  if (records->size == 0) return false;
  record->point = (long)mill_cursor_integer(records);
  record->outcome = (enum mill_outcome)mill_cursor_integer(records);
  record->reason = mill_cursor_text(records);
  record->warnings = mill_cursor_text(records);
  record->layout = mill_cursor_block(records);
  record->values = mill_cursor_block(records);
  return !records->failed;
}

bool mill_record_next_field(struct mill_record *record, struct mill_record_field *field) {
  if (record->layout.size == 0) return false;
  field->name = mill_cursor_text(&record->layout);
  field->units = mill_cursor_text(&record->layout);
  field->long_name = mill_cursor_text(&record->layout);
  field->labels = mill_cursor_text(&record->layout);
  field->dimension = mill_cursor_text(&record->layout);
  const struct mill_cursor values = mill_cursor_block(&record->values);
  field->values = values.data;
  field->count = values.size / sizeof(double);
  return !record->layout.failed && !record->values.failed;
}
