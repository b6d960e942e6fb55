EXTENSION = roadknn
EXTVERSION := $(shell sed -n "s/^default_version = '\(.*\)'/\1/p" roadknn.control)

include flags.mk

MODULE_big = roadknn
C_OBJS := $(patsubst %.c,%.o,$(wildcard src/pg/*.c src/pg/*/*.c))
OBJS := $(addsuffix /unit.o,$(CORE_FOLDERS) src/bridge) $(C_OBJS)

# Both kinds of script are joined from parts; sql/README.md says which.
ROADKNN_SQL = sql/roadknn--$(EXTVERSION).sql
ROADKNN_UPDATE_SQL = $(patsubst sql/updates/%,sql/roadknn--%--$(EXTVERSION).sql,$(wildcard sql/updates/*))
DATA_built = $(ROADKNN_SQL) $(ROADKNN_UPDATE_SQL)

# A dump that has grants on a release's registration functions restores only into that version.
DATA = $(filter-out %--$(EXTVERSION).sql,$(wildcard sql/released/*.sql))

REGRESS = $(sort $(basename $(notdir $(wildcard expected/*.out))))
REGRESS_OPTS = --load-extension=postgis --load-extension=roadknn --encoding=UTF8 --no-locale
ISOLATION = $(sort $(basename $(notdir $(wildcard test/isolation/specs/*.spec))))
ISOLATION_OPTS = --inputdir=test/isolation --load-extension=postgis --load-extension=roadknn

PG_CPPFLAGS = -Isrc -DROADKNN_VERSION='"$(EXTVERSION)"'
PG_CFLAGS = -Wno-declaration-after-statement -MMD -MP
SHLIB_LINK = -lmetis -lstdc++ -lm -Wl,--version-script=src/exports.map
EXTRA_CLEAN = $(OBJS:.o=.d) build dist

# PGXS would compile the C++ to bitcode without our flags, and fail.
override with_llvm = no

PG_CONFIG ?= pg_config
PGXS := $(shell $(PG_CONFIG) --pgxs)
include $(PGXS)

override CXXFLAGS += $(ROADKNN_CXXFLAGS) $(ROADKNN_OPTIMIZE) -fvisibility=hidden -MMD -MP
override CFLAGS += -fno-semantic-interposition
-include $(OBJS:.o=.d)

include src/importer/importer.mk

$(ROADKNN_SQL): $(sort $(wildcard sql/install/*.sql))
	cat $^ > $@

sql/roadknn--%--$(EXTVERSION).sql: sql/install/00_begin.sql sql/updates/%/before.sql \
		$(sort $(wildcard sql/install/[2-8]*.sql)) sql/updates/%/after.sql sql/install/99_end.sql
	cat $^ > $@

.PHONY: dist deb

# The archive for PGXN, from the last commit.
dist:
	mkdir -p dist
	git archive --format=zip --prefix=$(EXTENSION)-$(EXTVERSION)/ \
		--output=dist/$(EXTENSION)-$(EXTVERSION).zip HEAD

deb: all
	PG_CONFIG=$(PG_CONFIG) scripts/make-deb

.SECONDEXPANSION:
%/unit.o: $$(call sources_in,$$*)
	$(COMPILE.cc) -o $@ $(call as_one_unit,$(call sources_in,$*))
