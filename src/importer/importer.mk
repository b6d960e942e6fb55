# roadknn-import, a client program. The Makefile includes this after PGXS.

IMPORTER := build/roadknn-import
IMPORTER_OBJS := $(patsubst src/%,build/%.o,$(call folders,src/importer/*/*.cpp))
IMPORTER_LIBS := -L$(libdir) -lpq -ltomlplusplus -lcsv -luchardet -licuuc -lexpat -lz -lbz2 -pthread
PROFILE_DIR := $(datadir)/roadknn/profiles

# Debian keeps PostgreSQL's programs off the PATH, so there the program also gets a link.
IMPORTER_LINK_DIR ?= $(if $(filter /usr/lib/postgresql/%,$(bindir)),/usr/local/bin)

.PHONY: install-importer uninstall-importer
all: $(IMPORTER)
install: install-importer
uninstall: uninstall-importer

$(IMPORTER): $(IMPORTER_OBJS)
	$(CXX) $^ $(LDFLAGS) $(IMPORTER_LIBS) -o $@

.SECONDEXPANSION:
$(IMPORTER_OBJS): build/importer/%.o: $$(call sources_in,src/importer/$$*) roadknn.control
	@mkdir -p $(@D)
	$(CXX) $(ROADKNN_CXXFLAGS) -O1 -fstack-protector-strong -MMD -MP -Isrc -I$(includedir) \
		-DROADKNN_VERSION='"$(EXTVERSION)"' -DROADKNN_BINDIR='"$(bindir)"' \
		-DROADKNN_PROFILEDIR='"$(PROFILE_DIR)"' \
		-c -o $@ $(call as_one_unit,$(call sources_in,src/importer/$*))

-include $(IMPORTER_OBJS:.o=.d)

install-importer: $(IMPORTER)
	$(MKDIR_P) '$(DESTDIR)$(bindir)' '$(DESTDIR)$(PROFILE_DIR)'
	$(INSTALL_PROGRAM) $(IMPORTER) '$(DESTDIR)$(bindir)/'
	$(INSTALL_DATA) profiles/*.toml '$(DESTDIR)$(PROFILE_DIR)/'
ifneq ($(IMPORTER_LINK_DIR),)
	$(MKDIR_P) '$(DESTDIR)$(IMPORTER_LINK_DIR)'
	ln -sfr '$(DESTDIR)$(bindir)/roadknn-import' '$(DESTDIR)$(IMPORTER_LINK_DIR)/'
endif

uninstall-importer:
	rm -f $(foreach folder,$(bindir) $(IMPORTER_LINK_DIR),'$(DESTDIR)$(folder)/roadknn-import')
	rm -f $(foreach profile,$(notdir $(wildcard profiles/*.toml)),'$(DESTDIR)$(PROFILE_DIR)/$(profile)')
