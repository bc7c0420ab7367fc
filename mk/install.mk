# make install [PREFIX=/usr/local] [DESTDIR=]    programs, libfano, headers, man pages, manual
# make uninstall                                 with the same variables
# make deb                                       $(BUILD)/fano_VERSION_ARCH.deb

PREFIX ?= /usr/local
LIBDIR ?= $(PREFIX)/lib

HEADERS := $(wildcard include/fano/*.h)
VERSION := $(shell sed -n 's/.*define FANO_VERSION "\(.*\)"/\1/p' include/fano/fano.h)
SONAME = libfano.so.0
SHARED_LIBRARY = $(BUILD)/lib/libfano.so.$(VERSION)

all: $(SHARED_LIBRARY)

# The library exports the functions that the public headers declare, and nothing else.
$(BUILD)/gen/libfano.map: $(HEADERS)
	@mkdir -p $(@D)
	{ echo 'FANO_0 { global:'; grep -ho '\bfano_[a-z0-9_]*(' $^ | tr '(' ';' | sort -u; \
		echo 'local: *; };'; } > $@

$(SHARED_LIBRARY): $(CORE) $(BUILD)/gen/libfano.map
	@mkdir -p $(@D)
	$(LINK) -shared -Wl,-soname,$(SONAME),--version-script,$(filter %.map,$^) $(CORE_LIBS)
	ln -sf $(@F) $(@D)/$(SONAME)
	ln -sf $(SONAME) $(@D)/libfano.so

.PHONY: install uninstall deb
install uninstall: export PREFIX := $(PREFIX)
install uninstall: export LIBDIR := $(LIBDIR)
install uninstall: export DESTDIR := $(DESTDIR)

install: all
	sh deploy/install.sh install $(BUILD) $(VERSION)

uninstall:
	sh deploy/install.sh uninstall $(BUILD) $(VERSION)

deb: all deb-packages
	sh deploy/debian/build.sh $(BUILD) $(VERSION)
