/* The work material: a force law and its coefficients. */
#ifndef MILL_MODEL_MATERIAL_H
#define MILL_MODEL_MATERIAL_H

#include <stdbool.h>

/* N, on the cutter: against the motion, along the inward normal, and along the edge toward its tip. */
struct mill_element_force {
  double tangential, radial, axial;
};

struct mill_linear_law {
  struct mill_element_force cutting; /* Pa */
  struct mill_element_force edge;    /* N/m */
};

/* The linear law's coefficients, with a chip of 1 mm as the unit of thickness. */
struct mill_power_law {
  struct mill_element_force exponent;
  double rake_effect, reference_rake; /* per rad; rad */
  bool axial_from_inclination;        /* the axial force is that of an inclined edge, on top of kac */
};

/* What orthogonal tests show, for a chip of MILL_OBLIQUE_THICKNESS. The edge forces are the linear law's. */
struct mill_oblique_law {
  double shear_stress;                   /* Pa */
  double friction_angle, friction_slope; /* rad with no rake; its growth per rad of rake */
  double chip_ratio;                     /* thickness of the chip over that of the layer cut */
  double chip_exponent;                  /* the force goes as the thickness to this power */
};

#define MILL_OBLIQUE_THICKNESS 0.1e-3 /* m */

enum { MILL_FRICTION_STEPS = 128 };

struct mill_compression_law {
  double friction_stress; /* Pa, on both faces */
  /* The coefficient of friction at even steps of tan(rake), from one below the law's range to two above. */
  double frictions[MILL_FRICTION_STEPS + 4];
  double contact_ratio; /* contact length over chip thickness */
};

struct mill_shear_law {
  double shear_stress; /* Pa */
  double elasticity;   /* the compliance of work and tool together, times the work's modulus */
  double flank_friction;
  double tensile_strength, modulus; /* Pa */
};

enum { MILL_FIT_FORCES = 3, MILL_FIT_TERMS = 7 };

struct mill_empirical_law {
  /* [radial rake is positive][tangential, radial, along the spindle][ln C, then the exponents] */
  double fits[2][MILL_FIT_FORCES][MILL_FIT_TERMS];
};

/* What a force law's tests covered, of a tooth's fullest chip. */
enum mill_measured {
  MILL_MEASURED_THICKNESS,
  MILL_MEASURED_DEPTH,
  MILL_MEASURED_FEED,
  MILL_MEASURED_SPEED,
  MILL_MEASURED_INSERT_RADIUS,
  MILL_MEASURED_AXIAL_RAKE,
  MILL_MEASURED_RADIAL_RAKE,
  MILL_MEASURED_QUANTITIES
};

/* In SI. Both ends are NaN when it is not known. */
struct mill_range {
  double least, most;
};

/* What a figure rests on, from the weakest ground to the firmest. `given` is the user's word for it. */
enum mill_basis {
  MILL_BASIS_NOT_MODELLED,
  MILL_BASIS_ASSUMED,
  MILL_BASIS_LIBRARY,
  MILL_BASIS_GIVEN,
  MILL_BASIS_MEASURED
};

enum mill_tool_grade { MILL_CARBIDE, MILL_HSS, MILL_TOOL_GRADES };

/* A catalogue's advice for one grade of tool. */
struct mill_cutting_data {
  struct mill_range speed;     /* m/s */
  struct mill_range chip_load; /* greatest chip thickness, m; see mill_chip_load_for */
};

struct mill_material {
  const struct mill_law *law; /* one of cutting/laws/law.h */
  bool is_linear;             /* `linear` is then the whole law */
  struct mill_linear_law linear;
  union {
    struct mill_power_law power;
    struct mill_oblique_law oblique;
    struct mill_compression_law compression;
    struct mill_shear_law shear;
    struct mill_empirical_law empirical;
  };
  double edge_radius, wear_land;        /* m */
  double least_tan_rake, most_tan_rake; /* of the law's limits; infinite for a law with none */
  /* For a law without `contact`: a 1 mm chip bears on the rake face over this length (m; 0 if unknown), which
   * goes as a power of the thickness. */
  double contact_length, contact_exponent;
  double insert_strength; /* Pa; 0 if unknown */
  /* C in: radial force = C * width * (vibration speed along the outward normal) / cutting speed; N/m */
  double process_damping;
  struct mill_range measured[MILL_MEASURED_QUANTITIES];
  double speed_exponent, reference_speed; /* see mill_speed_factor; m/s */
  /* On all forces, and once more on the radial ones. They are already in `linear`. */
  double force_factor, radial_factor;
  /* Standard deviations of the logarithms of those two factors; NaN when not known. */
  double force_spread, radial_spread;
  enum mill_basis basis, process_damping_basis;
  char iso_group; /* P, M, K, N, S or H (ISO 513); 0 when not known */
  struct mill_cutting_data cutting_data[MILL_TOOL_GRADES];
  enum mill_tool_grade tool_grade; /* of the case's tool; carbide unless it says otherwise */
  struct mill_range usual_speed;   /* m/s for that grade; from the least of either if the case names none */
};

/* Multiplies all forces, and the radial ones once more. */
void mill_material_scale(struct mill_material *material, double force_factor, double radial_factor);

/* The factor on the cutting forces at a cutting speed in m/s. */
double mill_speed_factor(const struct mill_material *material, double speed);
/* A tabulated chip load, for a cutter of this diameter. */
struct mill_range mill_chip_load_for(struct mill_range tabulated, double diameter);
/* The rounding that a new edge is likely to have on a cutter of this diameter, m. */
double mill_usual_edge_radius(double diameter);

#endif
