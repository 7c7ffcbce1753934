/* The `tool` group of a case. */
#ifndef MILL_SETUP_TOOL_READ_H
#define MILL_SETUP_TOOL_READ_H

#include "case/case.h"
#include "model/cutter.h"
#include "model/machine.h"
#include "model/tool.h"

/* The choices of two keys, ended by NULL. */
extern const char *const mill_tool_materials[], *const mill_spindle_classes[];

/* Without a `tool` group the beam has no sections. `assumptions` is NULL, or receives a line for each thing
 * that the case left out. */
enum mill_status mill_tool_read(const struct mill_case *settings, struct mill_tool *tool,
                                struct mill_buffer *assumptions, struct mill_error *error);
/* Refuses a case without a `tool` group. */
enum mill_status mill_tool_require(const struct mill_case *settings, struct mill_error *error);
/* Refuses a cut so deep, along the tool's axis, that it passes the flutes or reaches a section wider than the
 * `widest` that the flutes cut (both in m), and warns of one deeper than assumed flutes, and of a tip that is
 * wider. */
enum mill_status mill_tool_check_fit(const struct mill_case *settings, double depth, double widest,
                                     struct mill_result *result, struct mill_error *error);
/* The greatest depth along the axis that mill_tool_check_fit accepts, m. */
double mill_tool_deepest_fit(const struct mill_case *settings, const struct mill_tool *tool,
                             const struct mill_cutter *cutter);
/* Adds the springs of the clamping, if the case gives any. */
void mill_tool_add_clamp(const struct mill_case *settings, double damping_ratio,
                         struct mill_support *support);
/* Appends the bending modes of the case's tool, if it has one. */
enum mill_status mill_tool_add_modes(const struct mill_case *settings, struct mill_machine *machine,
                                     struct mill_error *error);
/* Warns of a result that rests on assumed dynamics, or counts the tool twice. */
void mill_tool_warn(const struct mill_case *settings, struct mill_result *result);

#endif
