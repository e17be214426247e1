# make                     builds the libraries
# make install PREFIX=DIR  installs them, with the header, the Fortran module's source, and files for pkg-config and CMake
# make TARGET=TRIPLE ...   does either for another of Rust's targets
# make check               installs into a temporary folder, and tests there; needs gfortran, LAPACK, CMake and pkg-config
PREFIX ?= /usr/local
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include

.PHONY: libraries install check
.DEFAULT_GOAL := libraries
include library.mk

# A relative folder would mean something else to each project that reads it.
absolute = $(if $(filter /%,$(firstword $1)),$1,$(error PREFIX, LIBDIR and INCLUDEDIR must be absolute, and $1 is not))
libraries_to = $(DESTDIR)$(call absolute,$(LIBDIR))
# Windows looks for a DLL on the PATH, so it goes to the bin beside the libraries' folder.
SHARED_STEP := $(if $(IMPORT_LIBRARY),/../bin)
shared_to = $(libraries_to)$(SHARED_STEP)
headers_to = $(DESTDIR)$(call absolute,$(INCLUDEDIR))
fill_in = sed -e 's|@LIBDIR@|$(LIBDIR)|;s|@INCLUDEDIR@|$(INCLUDEDIR)|;s|@VERSION@|$(VERSION)|;s|@SONAME@|$(RUNTIME_NAME)|' \
	-e 's|@SHARED@|$(SHARED_STEP)/$(INSTALLED)|;s|@IMPORT_LIBRARY@|$(IMPORT_LIBRARY)|' \
	-e 's|@SYSTEM_LIBS@|$(SYSTEM_LIBS)|' packaging/$1.in >'$(libraries_to)/$2/$1' && chmod 644 '$(libraries_to)/$2/$1'

libraries: $(STATIC)

install: $(STATIC)
	install -d '$(headers_to)' '$(libraries_to)/pkgconfig' '$(libraries_to)/cmake/bwreorder'
	install -m 644 include/bwreorder.h include/bwreorder.f90 '$(headers_to)'
	install -m 644 '$(STATIC)' '$(libraries_to)'
	install -d '$(shared_to)'
	install -m 755 '$(BUILT)/$(SONAME)' '$(shared_to)/$(INSTALLED)'
ifdef IMPORT_LIBRARY
	install -m 644 '$(BUILT)/$(IMPORT_LIBRARY)' '$(libraries_to)'
else
	ln -sf $(INSTALLED) '$(libraries_to)/$(SONAME)'
	ln -sf $(SONAME) '$(libraries_to)/$(SHARED)'
endif
	$(call fill_in,bwreorder.pc,pkgconfig)
	$(call fill_in,bwreorder-config.cmake,cmake/bwreorder)
	$(call fill_in,bwreorder-config-version.cmake,cmake/bwreorder)

check: $(STATIC)
	MAKE='$(MAKE)' tests/installed.sh
