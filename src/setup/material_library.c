/* The work materials. docs/materials.md says how each kind of figure was arrived at. */
#include <stddef.h>

#include "setup/presets.h"

#define MELNYCHUK "Melnychuk et al. 2017"
#define GRUBYY "Grubyy and Zaitsev 2013"
#define DUAN "Duan et al. 2021, table 5"

/* clang-format off */

/* ---- Families: ISO group, speeds in m/min, chip loads in mm for 12 mm, process damping in N/mm. All are
 * estimates. The process damping is kept low, since too much of it hides chatter. */
#define CARBIDE(group, v0, v1, h0, h1) \
  "\niso_group = \"" #group "\";\n" \
  "carbide = { speed_m_per_min = [" #v0 ", " #v1 "]; chip_load_mm = [" #h0 ", " #h1 "]; };"
#define HSS(v0, v1, h0, h1) "\nhss = { speed_m_per_min = [" #v0 ", " #v1 "]; chip_load_mm = [" #h0 ", " #h1 "]; };"
#define DAMPING(value) "\nassumed_process_damping_n_per_mm = " #value ";"

#define MILD_STEEL       CARBIDE(P, 100, 240, 0.04, 0.09)   HSS(22, 38, 0.03, 0.06)   DAMPING(100)
#define CARBON_STEEL     CARBIDE(P, 80, 200, 0.04, 0.08)    HSS(18, 30, 0.025, 0.055) DAMPING(100)
#define ALLOY_STEEL      CARBIDE(P, 60, 170, 0.03, 0.07)    HSS(10, 20, 0.02, 0.045)  DAMPING(100)
#define TOOL_STEEL       CARBIDE(P, 60, 120, 0.03, 0.06)    HSS(10, 18, 0.02, 0.04)   DAMPING(100)
#define FERRITIC         CARBIDE(P, 60, 140, 0.03, 0.06)    HSS(12, 22, 0.02, 0.045)  DAMPING(100)
#define STAINLESS        CARBIDE(M, 50, 120, 0.03, 0.06)    HSS(9, 18, 0.02, 0.045)   DAMPING(120)
#define TOUGH_STAINLESS  CARBIDE(M, 40, 90, 0.025, 0.05)    HSS(7, 14, 0.02, 0.04)    DAMPING(120)
#define CAST_IRON        CARBIDE(K, 80, 200, 0.04, 0.1)     HSS(15, 30, 0.03, 0.07)   DAMPING(40)
#define ALUMINIUM        CARBIDE(N, 150, 2000, 0.05, 0.12)  HSS(60, 200, 0.04, 0.1)
#define CAST_ALUMINIUM   CARBIDE(N, 150, 700, 0.05, 0.11)   HSS(45, 120, 0.04, 0.09)
#define BRASS            CARBIDE(N, 120, 450, 0.04, 0.09)   HSS(45, 100, 0.03, 0.08)
#define COPPER           CARBIDE(N, 100, 300, 0.04, 0.08)   HSS(25, 60, 0.03, 0.07)
#define TITANIUM         CARBIDE(S, 35, 80, 0.025, 0.055)   HSS(8, 16, 0.02, 0.04)    DAMPING(60)
#define NICKEL           CARBIDE(S, 20, 45, 0.02, 0.045)    HSS(3, 6, 0.015, 0.035)   DAMPING(60)
#define HARDENED         CARBIDE(H, 40, 90, 0.015, 0.04)                              DAMPING(100)
#define VERY_HARD        CARBIDE(H, 25, 60, 0.01, 0.025)                              DAMPING(100)

/* ---- How far the forces can be trusted. */
#define BASIS(basis, force, radial) \
  "\nbasis = \"" #basis "\"; force_spread_percent = " #force "; radial_spread_percent = " #radial ";"
#define FROM_TESTS BASIS(library, 15, 30)
#define ESTIMATED BASIS(assumed, 25, 40)

/* ---- Forces. */
#define SHEAR(stress, friction, slope, ratio, kte, kre) \
  "law = \"oblique\"; shear_stress_mpa = " #stress "; friction_angle_deg = " #friction "; friction_slope = " #slope \
  "; chip_ratio = " #ratio ";\nkte_n_per_mm = " #kte "; kre_n_per_mm = " #kre "; reference_edge_radius_mm = 0.02;"

/* Tests from different laboratories cannot tell these three exponents and slopes apart, so they are usual values. */
#define OBLIQUE(stress, friction, ratio, kte, kre, speed) SHEAR(stress, friction, 0.3, ratio, kte, kre) \
  "\nchip_exponent = 0.85; speed_exponent = -0.1; reference_speed_m_per_min = " #speed ";"

/* An estimated material copies a similar, tested one, but has its own shear stress. */
#define LIKE_1045(stress) OBLIQUE(stress, 24.3, 2.76, 2.4, 10.4, 150)
#define LIKE_304(stress)  OBLIQUE(stress, 32.9, 2.34, 57, 8.5, 80)
#define LIKE_6061(stress) OBLIQUE(stress, 20.5, 2.2, 5.7, 8.9, 500)
#define LIKE_718(stress)  OBLIQUE(stress, 19.7, 2.2, 34, 92, 50)
#define LIKE_TI64(stress) SHEAR(stress, 19.1, 0.29, 1.22, 24, 43)

/* Catalogues give the tangential force alone, with mc = 1 - chip_exponent, and it includes the edge's. The radial
 * force is an estimate: 0.4 of it for iron and nickel alloys, and 0.3 for the rest. */
#define KIENZLE(ktc, exponent, krc, kre) \
  "law = \"power\"; ktc_mpa = " #ktc "; chip_exponent = " #exponent ";\nkrc_mpa = " #krc "; kre_n_per_mm = " #kre \
  "; axial_from_inclination = true;" BASIS(library, 25, 40)
#define ISCAR(group) "ISCAR 2022, VDI 3323 group " #group "; radial force estimated"

/* The edge radius is the one that the source's ploughing forces imply; the range is that of its feeds. */
#define SHEAR_PLANE(strength, modulus) \
  "law = \"shear_plane\"; tensile_strength_mpa = " #strength "; modulus_gpa = " #modulus \
  ";\nedge_radius_mm = 0.01; measured = { thickness_mm = [0.04, 0.225]; };" FROM_TESTS ALUMINIUM

const struct mill_preset mill_material_presets[] = {
    {"steel-1018", "mild steel, 130 HB", "estimated from steel-1045", LIKE_1045(590) ESTIMATED MILD_STEEL,
     "1018|1020|1015|C15|C20|C22|1.0401|1.0402|S20C|EN3B|mild steel"},
    {"steel-s235", "structural steel, 130 HB", "estimated from steel-1045", LIKE_1045(590) ESTIMATED MILD_STEEL,
     "S235|S235JR|St37|A36|1.0038|SS400"},
    {"steel-s355", "structural steel, 160 HB", "estimated from steel-1045", LIKE_1045(630) ESTIMATED MILD_STEEL,
     "S355|S355JR|S355J2|St52|A572|1.0577"},
    {"steel-12l14", "free-cutting steel, 160 HB", "estimated from steel-1045", LIKE_1045(470) ESTIMATED MILD_STEEL,
     "12L14|1215|11SMnPb30|11SMn30|1.0718|1.0715|EN1A"},
    {"steel-1045", "medium-carbon steel, 200 HB", "fitted to Klippel et al. 2022 and JUST_CAS",
     LIKE_1045(668) FROM_TESTS CARBON_STEEL, "1045|1040|C45|C45E|Ck45|1.0503|1.1191|S45C|EN8"},
    {"steel-8620", "case-hardening steel, soft, 190 HB", "estimated from steel-1045",
     LIKE_1045(660) ESTIMATED CARBON_STEEL, "8620|5115|16MnCr5|20MnCr5|20NiCrMo2-2|1.7131|1.6523"},
    {"steel-4140-annealed", "chromium-molybdenum steel, 200 HB", "estimated from steel-1045",
     LIKE_1045(690) ESTIMATED CARBON_STEEL, "4140 annealed|4130|25CrMo4|1.7218"},
    {"steel-4140", "the same, tempered to 30 HRC", "estimated from steel-1045 by Walter 2025",
     LIKE_1045(786) ESTIMATED ALLOY_STEEL, "4140|4142|42CrMo4|42CrMoS4|1.7225|SCM440|EN19|chromoly"},
    {"steel-4340", "nickel-chromium steel, 32 HRC", "estimated from steel-1045",
     LIKE_1045(810) ESTIMATED ALLOY_STEEL, "4340|34CrNiMo6|1.6582|SNCM439|EN24"},
    {"steel-p20", "mould steel, 32 HRC", "estimated from steel-1045", LIKE_1045(790) ESTIMATED TOOL_STEEL,
     "P20|40CrMnMo7|1.2311|1.2312|1.2738|Impax"},
    {"steel-h13", "hot-work tool steel, annealed, 220 HB", "estimated from steel-1045",
     LIKE_1045(790) ESTIMATED TOOL_STEEL, "H13|H11|X40CrMoV5-1|1.2344|1.2343|SKD61|Orvar"},
    {"steel-d2", "cold-work tool steel, annealed, 240 HB", "estimated from steel-1045",
     LIKE_1045(870) ESTIMATED TOOL_STEEL, "D2|X153CrMoV12|1.2379|SKD11|Sverker 21"},
    {"stainless-420", "martensitic stainless, annealed, 200 HB", "estimated from steel-1045",
     LIKE_1045(760) ESTIMATED FERRITIC, "420|410|X20Cr13|X12Cr13|1.4021|1.4006|SUS420J1"},
    {"steel-low-carbon", "steel under 0.25 % C, annealed, 125 HB", ISCAR(1), KIENZLE(1350, 0.79, 540, 10) MILD_STEEL, NULL},
    {"steel-medium-carbon", "steel from 0.25 % C, annealed, 190 HB", ISCAR(2), KIENZLE(1500, 0.78, 600, 10) CARBON_STEEL, NULL},
    {"steel-low-alloy", "low-alloy steel, tempered, 300 HB", ISCAR(8), KIENZLE(1725, 0.76, 690, 10) ALLOY_STEEL, NULL},
    {"steel-high-alloy", "high-alloy and tool steel, annealed, 200 HB", ISCAR(10), KIENZLE(2450, 0.77, 980, 10) TOOL_STEEL, NULL},
    {"stainless-ferritic", "ferritic or martensitic stainless, 200 HB", ISCAR(12), KIENZLE(1875, 0.79, 750, 10) FERRITIC, NULL},

    {"stainless-303", "free-cutting austenitic stainless, 180 HB", "estimated from stainless-304",
     LIKE_304(450) ESTIMATED STAINLESS, "303|X8CrNiS18-9|1.4305|SUS303"},
    {"stainless-304", "austenitic stainless, 180 HB", "fitted to Marcicano et al. 2005 and Zou et al. 2026",
     LIKE_304(531) BASIS(library, 20, 40) STAINLESS, "304|304L|X5CrNi18-10|X2CrNi18-9|1.4301|1.4307|SUS304|V2A|18-8"},
    {"stainless-316", "austenitic stainless with molybdenum, 180 HB", "estimated from stainless-304",
     LIKE_304(560) ESTIMATED STAINLESS, "316|316L|316Ti|X5CrNiMo17-12-2|X2CrNiMo17-12-2|1.4401|1.4404|1.4571|SUS316|V4A"},
    {"stainless-17-4ph", "precipitation-hardening stainless, 33 HRC", "estimated from steel-1045",
     LIKE_1045(850) ESTIMATED TOUGH_STAINLESS, "17-4PH|17-4|630|15-5PH|X5CrNiCuNb16-4|1.4542"},
    {"stainless-2205", "duplex stainless, 260 HB", "estimated from stainless-304",
     LIKE_304(640) ESTIMATED TOUGH_STAINLESS, "2205|duplex|S31803|S32205|X2CrNiMoN22-5-3|1.4462"},
    {"stainless-austenitic", "austenitic stainless, 180 HB", ISCAR(14), KIENZLE(2150, 0.8, 860, 15) STAINLESS, NULL},

    {"iron-gjl-250", "grey iron, 210 HB", "estimated from Tabellenbuch Zerspantechnik 2015",
     OBLIQUE(560, 22, 2.2, 10, 25, 150) ESTIMATED CAST_IRON, "GJL-250|GG25|class 35|class 40|FC250|0.6025|cast iron|gray iron"},
    {"iron-gjs-500", "ductile iron, 200 HB", "estimated from iron-gjl-250",
     OBLIQUE(620, 24, 2.2, 10, 25, 150) ESTIMATED CAST_IRON, "GJS-500-7|GJS-500|GGG50|80-55-06|65-45-12|FCD500|0.7050|ductile iron"},
    {"grey-iron", "pearlitic grey iron, 260 HB", ISCAR(16), KIENZLE(1350, 0.72, 540, 10) CAST_IRON, NULL},
    {"grey-iron-cbn", "grey iron under a round CBN insert", MELNYCHUK ", table 3.9 and 3.2.3",
     "law = \"empirical\";\n"
     "fit = {\n"
     "  tangential = [2005.49, 1.065, 1.06, -0.312, 0.852, 0.011, -0.027];\n"
     "  radial = [3459.5, 0.928, 1.17, -0.198, -0.231, 0.024, 0.01];\n"
     "  spindle = [1225.06, 0.905, 0.519, -0.17, 0.696, 0.022, 0.018];\n"
     "};\n"
     "positive_rake_fit = {\n"
     "  tangential = [1972.99, 0.977, 1.05, -0.332, 0.993, 0.007, -0.03];\n"
     "  radial = [3622.5, 0.808, 1.075, -0.197, -0.066, 0.019, 0.009];\n"
     "  spindle = [1295.03, 0.893, 0.523, -0.152, 0.747, 0.0189, 0.015];\n"
     "};\n"
     "measured = {\n"
     "  depth_mm = [0.5, 1.5]; feed_mm = [0.1, 0.25]; speed_m_per_min = [660, 1440];\n"
     "  insert_radius_mm = [3, 4]; axial_rake_deg = [-10, 0]; radial_rake_deg = [-15, 5];\n"
     "};\n"
     "contact_length_mm = 1; contact_exponent = 0.46; insert_strength_mpa = 2500;" FROM_TESTS
     CARBIDE(K, 660, 1440, 0.02, 0.06), NULL},

    {"al-6061-t6", "aluminium 6061-T6", "fitted to Javidikia et al. 2021", LIKE_6061(244) FROM_TESTS ALUMINIUM,
     "6061|6061-T6|6061-T651|AlMg1SiCu|3.3211"},
    {"al-2024-t3", "aluminium 2024-T3", "estimated from al-6061-t6", LIKE_6061(280) ESTIMATED ALUMINIUM,
     "2024|2024-T3|2024-T351|2017|AlCu4Mg1|3.1355|dural"},
    {"al-5083", "aluminium 5083", "estimated from al-6061-t6", LIKE_6061(240) ESTIMATED ALUMINIUM,
     "5083|AlMg4.5Mn|3.3547"},
    {"al-7050-t7451", "aluminium 7050-T7451", "estimated from al-6061-t6", LIKE_6061(280) ESTIMATED ALUMINIUM,
     "7050|7050-T7451|AlZn6CuMgZr|3.4144"},
    {"al-7075-t6", "aluminium 7075-T6, carbide, dry", DUAN,
     "law = \"linear\"; ktc_mpa = 767.01; krc_mpa = 168.8; kac_mpa = 222;\n"
     "kte_n_per_mm = 27.7; kre_n_per_mm = 26.6; kae_n_per_mm = 0.7;" BASIS(library, 20, 30) ALUMINIUM,
     "7075|7075-T6|7075-T651|AlZnMgCu1.5|AlZn5.5MgCu|3.4365|Ergal"},
    {"al-6082-t6", "aluminium 6082-T6, carbide, dry", DUAN,
     "law = \"linear\"; ktc_mpa = 631; krc_mpa = 99; kac_mpa = 273;\n"
     "kte_n_per_mm = 13; kre_n_per_mm = 10; kae_n_per_mm = 2.8;" BASIS(library, 20, 30) ALUMINIUM,
     "6082|6082-T6|AlSi1MgMn|AlMgSi1|3.2315"},
    {"al-6082-high-speed", "aluminium 6082 at high speed", "Faassen, as given by " GRUBYY,
     "law = \"power\"; ktc_mpa = 462; krc_mpa = 38.6; kre_n_per_mm = 20.5; chip_exponent = 0.744;\n"
     "axial_from_inclination = true;" BASIS(library, 20, 30) ALUMINIUM, NULL},
    {"al-amg6", "aluminium-magnesium AMg6", GRUBYY ", table 1", SHEAR_PLANE(300, 71), NULL},
    {"al-01570s", "aluminium-scandium 01570S", GRUBYY ", table 1", SHEAR_PLANE(383, 78), NULL},
    {"al-v1469", "aluminium-lithium V1469", GRUBYY ", table 1", SHEAR_PLANE(574, 79), NULL},
    {"al-wrought", "wrought aluminium alloys", "GARANT, as given by " GRUBYY "; radial force estimated",
     KIENZLE(780, 0.77, 234, 5) ALUMINIUM, NULL},
    {"al-cast", "cast aluminium, up to 12 % Si", ISCAR(23), KIENZLE(700, 0.75, 210, 5) CAST_ALUMINIUM,
     "A356|A380|AlSi7Mg|AlSi10Mg|AlSi9Cu3"},
    {"brass", "brass, 90 HB", ISCAR(27), KIENZLE(700, 0.73, 210, 5) BRASS, "C360|C36000|CuZn39Pb3|CW614N|2.0401|Ms58"},
    {"copper-c110", "copper, half hard", "estimated", OBLIQUE(280, 30, 3.5, 8, 12, 200) ESTIMATED COPPER,
     "copper|C110|C11000|C101|Cu-ETP|CW004A|2.0065"},
    {"magnesium-az31", "magnesium AZ31", "estimated from al-6061-t6", LIKE_6061(120) ESTIMATED ALUMINIUM,
     "magnesium|AZ31|AZ31B|AZ91"},

    {"ti-6al-4v", "titanium grade 5, 33 HRC", "Budak, Altintas and Armarego 1996", LIKE_TI64(613) FROM_TESTS TITANIUM,
     "Ti64|6Al-4V|TiAl6V4|grade 5|grade 23|TC4|TA6V|3.7165|3.7164"},
    {"ti-grade-2", "pure titanium, 170 HB", "estimated from ti-6al-4v", LIKE_TI64(480) ESTIMATED TITANIUM,
     "grade 2|CP Ti|3.7035"},
    {"inconel-718", "nickel superalloy 718", "fitted to Diaz-Alvarez et al. 2017 and Wood et al. 2020",
     LIKE_718(958) FROM_TESTS NICKEL, "718|IN718|alloy 718|N07718|NiCr19Fe19Nb5Mo3|2.4668|GH4169"},
    {"inconel-625", "nickel superalloy 625", "estimated from inconel-718", LIKE_718(900) ESTIMATED NICKEL,
     "625|IN625|alloy 625|N06625|NiCr22Mo9Nb|2.4856"},
    {"nickel-alloy", "nickel or cobalt superalloy, annealed, 250 HB", ISCAR(33), KIENZLE(3300, 0.76, 1320, 20) NICKEL, NULL},

    {"steel-50-hrc", "tool steel hardened to 50 HRC", "estimated", OBLIQUE(1100, 22, 1.5, 30, 70, 80) ESTIMATED HARDENED,
     "H13 hardened|1.2344 hardened|Hardox 500"},
    {"steel-60-hrc", "tool or bearing steel hardened to 60 HRC", "estimated",
     OBLIQUE(1400, 22, 1.3, 45, 110, 80) ESTIMATED VERY_HARD, "D2 hardened|1.2379 hardened|52100 hardened|100Cr6 hardened"},
    {0},
};
/* clang-format on */
