# How the C++ is compiled, in the extension and in the tests and benchmarks alike. Contraction into
# fused multiply-adds is off so that costs do not depend on the processor.
ROADKNN_CXXFLAGS := -std=c++20 -Wall -Wextra -Wshadow -ffp-contract=off
ROADKNN_OPTIMIZE := -O2 -ftree-vectorize -fno-trapping-math -fno-math-errno

# Each folder of C++ is compiled as one unit, FOLDER/unit.o. That is several times quicker than file
# by file, most of whose time goes into the same templates, and lets its files inline one another.
folders = $(patsubst %/,%,$(sort $(dir $(wildcard $1))))
CORE_FOLDERS := $(call folders,src/core/*/*.cpp)
sources_in = $(sort $(wildcard $1/*.cpp))
as_one_unit = $(firstword $1) $(addprefix -include ,$(filter-out $(firstword $1),$1))
