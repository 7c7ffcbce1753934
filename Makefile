# Needs GNU make. Nothing here installs a package; scripts/demo and scripts/test do.
VERSION := 0.3.0
BUILD ?= build
CFLAGS ?= -O2 -g
PREFIX ?= /usr/local
PKG_CONFIG ?= pkg-config
# Debian's Python packages belong to the system's interpreter, which need not be the first on PATH.
PYTHON ?= $(firstword $(wildcard /usr/bin/python3) python3)

# Libraries that a user has built without root are looked for here first (docs/install.md).
SEARCH_PREFIXES ?= $(PREFIX)
own_folders = $(wildcard $(foreach prefix,$(filter-out /usr /usr/local,$(SEARCH_PREFIXES)),$(addprefix $(prefix)/,$(1))))
OWN_LIBRARIES := $(call own_folders,lib lib64)
empty :=
FIND := PKG_CONFIG_PATH="$(subst $(empty) ,,$(OWN_LIBRARIES:%=%/pkgconfig:))$${PKG_CONFIG_PATH:-$(PKG_CONFIG_PATH)}" $(PKG_CONFIG)
# Of several NAMES of a library, those to ask pkg-config for. The user's copy, with or without a .pc file, shuts out
# the system's, whose headers would not match it.
OWN_PC_FOLDERS := $(OWN_LIBRARIES:%=%/pkgconfig) $(subst :, ,$(PKG_CONFIG_PATH))
own_pc_names = $(strip $(foreach name,$(1),$(if $(wildcard $(OWN_PC_FOLDERS:%=%/$(name).pc)),$(name))))
own_files = $(wildcard $(foreach name,$(patsubst zlib,z,$(1:lib%=%)),$(OWN_LIBRARIES:%=%/lib$(name).so) $(OWN_LIBRARIES:%=%/lib$(name).a)))
pc_names = $(or $(call own_pc_names,$(1)),$(if $(call own_files,$(1)),,$(1)))
# $(call library_flags,NAMES) and $(call library_libs,NAMES,FALLBACK) use the first of them that pkg-config knows.
library_flags = $(shell for name in $(call pc_names,$(1)); do $(FIND) --cflags $$name 2>/dev/null && break; done)
library_libs = $(or $(shell for name in $(call pc_names,$(1)); do $(FIND) --libs $$name 2>/dev/null && break; done),$(2))
BUILDING := $(filter-out clean dist uninstall,$(or $(MAKECMDGOALS),all))

WARNINGS := -Wall -Wextra -Wpedantic -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wvla
# Without contraction, every processor rounds alike.
MILL_CFLAGS := -std=c11 -fPIC -fvisibility=hidden -ffp-contract=off -fno-math-errno -pthread $(WARNINGS)
MILL_CPPFLAGS := -Iinclude -Isrc -I$(BUILD)/generated -D_XOPEN_SOURCE=700 -DMILL_VERSION='"$(VERSION)"' \
  $(addprefix -isystem ,$(call own_folders,include)) \
  $(call library_flags,hdf5-serial hdf5) $(call library_flags,libconfig) $(call library_flags,fftw3)
MILL_LIBS := $(foreach folder,$(OWN_LIBRARIES),-L$(folder) -Wl,-rpath,$(folder)) \
  -lsundials_cvode -lfftw3_threads $(call library_libs,fftw3,-lfftw3) $(call library_libs,libconfig,-lconfig) \
  -lhdf5_hl $(call library_libs,hdf5-serial hdf5,-lhdf5) -lm -pthread

# SUNDIALS 7 has a core library of its own, which needs MPI even in serial code if it was built with it.
SUNDIALS := $(shell echo 'version=SUNDIALS_VERSION_MAJOR mpi=SUNDIALS_MPI_ENABLED' | \
  $(CC) $(MILL_CPPFLAGS) $(CPPFLAGS) $(CFLAGS) -include sundials/sundials_config.h -E -P - 2>/dev/null | tail -n 1)
ifneq ($(and $(BUILDING),$(filter $(addprefix version=,2 3 4 5),$(SUNDIALS))),)
$(error SUNDIALS 6 or later is needed, and this one has $(firstword $(SUNDIALS)). See docs/install.md for using your own)
endif
ifneq ($(filter-out version=6 mpi=%,$(SUNDIALS)),)
MILL_LIBS += -lsundials_core
ifneq ($(filter mpi=1,$(SUNDIALS)),)
MILL_CPPFLAGS += $(call library_flags,mpi-c ompi-c mpich)
MILL_LIBS += $(call library_libs,mpi-c ompi-c mpich,-lmpi)
endif
endif

LIBRARY_SOURCES := $(filter-out src/cli/% src/mpi/%,$(wildcard src/*/*.c src/*/*/*.c))
PROGRAM_SOURCES := $(wildcard src/cli/*.c)
UNIT_SUPPORT := $(filter-out tests/unit/test_%,$(wildcard tests/unit/*.c))
UNIT_TESTS := $(patsubst %.c,$(BUILD)/%,$(wildcard tests/unit/test_*.c))
objects = $(patsubst %.c,$(BUILD)/%.o,$(1))

.PHONY: all test unit-test e2e-test bench docs compile-flags clean FORCE
.SECONDARY:
.DELETE_ON_ERROR:
all: $(BUILD)/milldyn

# Optional parts add their own flags, libraries and targets.
include $(wildcard scripts/make/*.mk)

$(BUILD)/%.o: %.c Makefile | $(GENERATED)
	@mkdir -p $(@D)
	$(CC) $(MILL_CPPFLAGS) $(CPPFLAGS) $(MILL_CFLAGS) $(CFLAGS) -MMD -MP -c $< -o $@

$(BUILD)/libmilldyn.a: $(call objects,$(LIBRARY_SOURCES))
	rm -f $@ && $(AR) rcs $@ $^

# The program takes these libraries from their archives where it can, to start sooner. LAPACK and BLAS stay shared:
# the system may swap them for others, and the program must give the same numbers as the library.
STATIC_LIBS ?= hdf5 hdf5_hl lapacke fftw3 fftw3_threads sundials_cvode z
PROGRAM_PARTS := $(call objects,$(PROGRAM_SOURCES)) $(BUILD)/libmilldyn.a
LINK_PROGRAM = $(CC) $(CFLAGS) $(LDFLAGS) $(PROGRAM_PARTS) $(MILL_LIBS)
$(BUILD)/milldyn: $(PROGRAM_PARTS) scripts/link-program
	scripts/link-program $@ '$(STATIC_LIBS)' $(LINK_PROGRAM)

$(BUILD)/tests/unit/test_%: $(BUILD)/tests/unit/test_%.o $(call objects,$(UNIT_SUPPORT)) $(BUILD)/libmilldyn.a
	$(CC) $(CFLAGS) $(LDFLAGS) $^ $(MILL_LIBS) -lcmocka -o $@

UNIT_RUNS := $(UNIT_TESTS:%=%.run)
$(UNIT_RUNS): %.run: % FORCE
	@$<

unit-test: $(UNIT_RUNS)

test: unit-test e2e-test

PYTEST = MILLDYN=$(abspath $(BUILD))/milldyn $(PYTHON) -m pytest -q \
  $(shell $(PYTHON) -c 'import xdist; print("-n auto --maxprocesses 8")' 2>/dev/null)
e2e-test: all
	$(PYTEST) tests/e2e

# Every benchmark runs, even after one has missed a target.
bench: all
	@status=0; for bench in tests/bench/bench_*.py; do \
	  MILLDYN=$(abspath $(BUILD))/milldyn $(PYTHON) $$bench || status=1; done; exit $$status

docs: $(BUILD)/milldyn
	$< keys --markdown >docs/keys.md

# For scripts/lint.
compile-flags: $(GENERATED)
	@printf '%s\n' $(MILL_CPPFLAGS) $(CPPFLAGS) $(LINT_CPPFLAGS) -std=c11 $(filter -fopenmp,$(MILL_CFLAGS))

clean:
	rm -rf $(BUILD)

-include $(wildcard $(BUILD)/src/*/*.d $(BUILD)/src/*/*/*.d $(BUILD)/tests/unit/*.d)
