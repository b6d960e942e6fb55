# The programs that are not part of the extension. Run as `make -f dev.mk TARGET`:
#
#   build/unit          all unit tests of the core, under AddressSanitizer and UBSan
#   build/test/NAME     the same for test/unit/NAME_test.cpp alone
#   build/cluster       the tests that need several connections or servers
#   build/fuzz-ewkb     the libFuzzer target for the geometry reader
#   build/bench/NAME    bench/core/NAME.cpp
#   build/bench-client  the libpq client of scripts/bench

PG_CONFIG ?= pg_config
CLANG ?= $(if $(shell command -v clang++-16),clang++-16,clang++)
include flags.mk

CORE := $(addsuffix /unit.cpp,$(CORE_FOLDERS))
UNIT_SUPPORT := $(wildcard test/unit/support/*.cpp)
BENCH_SUPPORT := $(wildcard bench/core/support/*.cpp)

SANITIZE := -fsanitize=address,undefined -fno-sanitize-recover=all
CHECKED := -O1 -g1 -D_GLIBCXX_ASSERTIONS $(SANITIZE)
FUZZING := -O0 -g1 $(SANITIZE) -fsanitize=fuzzer-no-link -Wno-error
PLAIN := -O0 -g1 -I$(shell $(PG_CONFIG) --includedir)

checked = $(patsubst %.cpp,build/checked/%.o,$1)
plain = $(patsubst %.cpp,build/plain/%.o,$1)
fast = $(patsubst %.cpp,build/fast/%.o,$1)

compile = @mkdir -p $(@D) && echo CXX $@ && \
	$(CXX) $(ROADKNN_CXXFLAGS) -Werror -Isrc -I. -MMD -MP $1 -o $@ -c \
	$(if $(filter unit.o,$(@F)),$(call as_one_unit,$(call sources_in,$*)),$<)
# gold is the faster linker, where the system still has it.
LINKER := $(if $(shell command -v ld.gold),-fuse-ld=gold)
link = @mkdir -p $(@D) && echo LINK $@ && $(CXX) $(LINKER) $^ $1 -o $@

UNIT_LIBS := $(SANITIZE) -lmetis -lrapidcheck -lgtest -lgtest_main -pthread

build/unit: $(call checked,$(wildcard test/unit/*.cpp) $(UNIT_SUPPORT) $(CORE))
	$(call link,$(UNIT_LIBS))

build/test/%: build/checked/test/unit/%_test.o $(call checked,$(UNIT_SUPPORT) $(CORE))
	$(call link,$(UNIT_LIBS))

build/cluster: $(call plain,$(wildcard test/cluster/*.cpp test/cluster/support/*.cpp))
	$(call link,-lpq -lgtest -lgtest_main -pthread)

FUZZED := $(patsubst %,src/core/%/unit.cpp,geometry streets graph snapping)
build/fuzz-ewkb build/fuzzed/%.o: CXX := $(CLANG)
build/fuzz-ewkb: $(patsubst %.cpp,build/fuzzed/%.o,test/fuzz/ewkb.cpp $(FUZZED))
	$(call link,$(SANITIZE) -fsanitize=fuzzer -lmetis)

build/bench/%: build/fast/bench/core/%.o $(call fast,$(BENCH_SUPPORT) $(CORE))
	$(call link,-lmetis -lz)

build/bench-client: bench/client.cpp
	$(call link,$(ROADKNN_CXXFLAGS) -O2 -I$(shell $(PG_CONFIG) --includedir) -lpq -pthread)

# Test code is not optimised: that would treble the time to compile it.
build/checked/test/%.o: test/%.cpp
	$(call compile,$(CHECKED) -O0)
build/checked/%.o: %.cpp
	$(call compile,$(CHECKED))
build/fuzzed/%.o: %.cpp
	$(call compile,$(FUZZING))
build/plain/%.o: %.cpp
	$(call compile,$(PLAIN))
build/fast/%.o: %.cpp
	$(call compile,$(ROADKNN_OPTIMIZE) -g1)

.SECONDEXPANSION:
build/checked/%/unit.o: $$(call sources_in,$$*)
	$(call compile,$(CHECKED))
build/fuzzed/%/unit.o: $$(call sources_in,$$*)
	$(call compile,$(FUZZING))
build/fast/%/unit.o: $$(call sources_in,$$*)
	$(call compile,$(ROADKNN_OPTIMIZE) -g1)

.SECONDARY:
-include $(shell find build -name '*.d' 2>/dev/null)
