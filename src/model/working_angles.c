#include "model/working_angles.h"

#include <math.h>

#include "base/numbers.h"

/* Tangents of the rake face's slopes along the radius and along the axis, as seen from one point. */
struct face {
  double radial, axial;
};

/* A flat face seen from a point that lies `turn` behind the place where its angles are given. */
static struct face turned_face(const struct mill_edge *edge, double turn) {
  /* An insert lags so little that the series are exact to 1e-15. */
  const bool small = fabs(turn) < 0.05;
  const double x = turn * turn;
  const double sine = small ? turn * (1 - x * (1.0 / 6 - x * (1.0 / 120 - x * (1.0 / 5040)))) : sin(turn);
  const double cosine = small ? 1 - x * (1.0 / 2 - x * (1.0 / 24 - x * (1.0 / 720))) : cos(turn);
  const double forward = mill_max(cosine - edge->tan_radial * sine, 1e-6);
  return (struct face){(edge->tan_radial * cosine + sine) / forward, edge->tan_axial / forward};
}

static bool on_straight_side(const struct mill_edge *edge, const struct mill_edge_point *point) {
  return edge->def.shape == MILL_EDGE_CORNER && point->z >= edge->arc_top && point->normal_r > 0;
}

/* The same faces as give edge.c its lags. */
static struct face face_at(const struct mill_edge *edge, const struct mill_edge_point *point) {
  if (edge->def.shape == MILL_EDGE_ROUND) return turned_face(edge, point->lag);
  struct face face = {edge->tan_radial, edge->tan_axial};
  if (!on_straight_side(edge, point)) {
    face.radial *= point->r / edge->tooth_radius;
    face.axial *= point->r / edge->tooth_radius;
  } else if (edge->lead_rate != 0) {
    face = turned_face(edge, point->lag - edge->arc_top_lag - edge->helix_rate * (point->z - edge->arc_top));
  }
  face.axial += point->r * edge->helix_rate;
  return face;
}

struct mill_working_angles mill_working_angles(const struct mill_edge *edge,
                                               const struct mill_edge_point *point) {
  if (!edge->lags) return (struct mill_working_angles){.cos_inclination = 1};
  const struct face face = face_at(edge, point);
  const double tan_orthogonal_rake = point->normal_r * face.radial - point->normal_z * face.axial;
  const double tan_inclination = point->r * point->lag_rate;
  const double cos_inclination = 1 / sqrt(1 + mill_square(tan_inclination));
  return (struct mill_working_angles){tan_orthogonal_rake * cos_inclination, tan_inclination, cos_inclination,
                                      face.radial};
}

double mill_working_clearance(const struct mill_edge *edge, const struct mill_edge_point *point,
                              double feed_across, double feed_down) {
  const struct mill_working_angles here = mill_working_angles(edge, point);
  double clearance = edge->def.clearance;
  /* An insert's wedge is the same all along, so what the rake gains the clearance loses. A flute, a corner
   * and an end edge are ground to their clearance. */
  const bool round = edge->def.shape == MILL_EDGE_ROUND;
  if (round || (on_straight_side(edge, point) && edge->def.helix == 0)) {
    struct mill_edge_point foot;
    mill_edge_at_height(edge, round ? 0 : edge->arc_top, &foot);
    clearance += atan(mill_working_angles(edge, &foot).tan_rake) - atan(here.tan_rake);
  }
  const double advance = feed_across * fabs(point->normal_r) - feed_down * point->normal_z;
  return clearance - atan2(advance, point->r * here.cos_inclination);
}
