# The chip engine's vector code is compiled once for each width, and picked when the program runs.
ifneq ($(filter x86_64%,$(shell $(CC) -dumpmachine)),)
$(BUILD)/src/cutting/kernel_avx2.o: MILL_CFLAGS += -mavx2
$(BUILD)/src/cutting/kernel_avx512.o: MILL_CFLAGS += -mavx512f
endif

# A step hands single numbers from function to function. Loading them in pairs would stall the processor.
$(foreach name,cutting/stored_surface dynamics/marcher dynamics/method_impulse dynamics/structure,\
  $(BUILD)/src/$(name).o): MILL_CFLAGS += -fno-tree-vectorize -fno-tree-slp-vectorize

# Lets the compiler work out both sides of a choice, and so a batch of elements at once. No value changes.
$(foreach name,chip_compression shear_plane,$(BUILD)/src/cutting/laws/$(name).o): MILL_CFLAGS += -fno-trapping-math
