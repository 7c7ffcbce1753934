/* What a scan needs to know of the floor or of a wall. */
#ifndef MILL_SURFACE_FACE_H
#define MILL_SURFACE_FACE_H

#include "dynamics/tooth_states.h"
#include "surface/scan.h"

struct mill_line {
  const struct mill_scan *scan;
  double at;
  /* The face sets the rest. */
  double origin;  /* X of the line's x = 0 less X of the spindle axis at the start of the settled cut */
  double base;    /* about the lowest height to expect */
  double ceiling; /* of the uncut stock */
  double scale;   /* from the heights that the face works in to those reported */
  double nominal; /* a wall's distance from the path */
  double deepest; /* a leaning tool: how far ahead of its lowest point it cuts deepest on this line */
  double sin_tilt, sin_cross_tilt;
};

/* Where a tooth is, apart from its turning and its setting. */
struct mill_pose {
  double x, y;   /* of the spindle axis */
  double z;      /* 0 at rest; the tooth's retreat from the face is in it */
  double inward; /* the tooth's retreat toward the axis */
};

/* At a spindle angle. A NULL tooth is the cutter's body. */
struct mill_pose mill_scan_pose(const struct mill_scan *scan, const struct mill_tooth *tooth, double angle);
/* X of the spindle axis at the start of the settled cut, on an even table. */
double mill_scan_origin(const struct mill_scan *scan);

/* Where, once a revolution, one tooth may leave something below a given level. Bounds for any vibration. */
struct mill_face_band {
  const struct mill_tooth *tooth;
  int side;                    /* floor: 1 ahead of the axis, -1 behind it; wall: as in the scan */
  double angle_from, angle_to; /* of the spindle, in revolution 0 */
  double u_from, u_to;         /* distance ahead of the axis */
  double r_from, r_to;         /* floor: the part of the edge */
  double lowest;               /* that it can leave */
  double z_gain;               /* `lowest` rises by this times the pose's z above its least */
};

struct mill_face {
  /* False when the line has no stock, or no tooth comes near. */
  bool (*prepare)(struct mill_line *line);
  /* Given the band's tooth and side, fills in the rest; false when it is empty. */
  bool (*band)(const struct mill_line *line, double level, struct mill_face_band *band);
  /* The spindle angle, in revolution 0, at which the edge would be over the point x if the pose held. */
  double (*aim)(const struct mill_line *line, const struct mill_face_band *band, const struct mill_pose *pose,
                double x);
  /* What the edge then leaves; infinite where it does not reach. */
  double (*height)(const struct mill_line *line, const struct mill_face_band *band,
                   const struct mill_pose *pose, double x);
};

/* Of the uncut stock over a line of the floor. Passes a step-over apart meet stock everywhere. */
static inline double mill_floor_ceiling(const struct mill_stock *stock, double y) {
  return stock->stepover ? stock->depth : mill_stock_top_at(stock, 0, y);
}

/* How much stock there is on a wall's line: as far as the stock's open side, or the path. */
double mill_wall_ceiling(const struct mill_line *line);

/* Stands in for the floor and the wall when the tool leans. */
extern const struct mill_face mill_leaning_face;

/* By how much the spindle's tilt raises a point at (u, v) from the axis. */
static inline double mill_line_lift(const struct mill_line *line, double u, double v) {
  return (line->scan->cut->drive.tilt_pivot - u) * line->sin_tilt + v * line->sin_cross_tilt;
}

#endif
