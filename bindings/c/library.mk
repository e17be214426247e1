# How the libraries are built, for the Makefiles of C and of MATLAB. Once they are built, installing needs no cargo,
# which sudo seldom finds.
ROOT := ../..
CARGO_TARGET_DIR ?= $(ROOT)/target
PROFILE ?= release

VERSION := $(shell sed -n 's/^version = "\(.*\)"/\1/p' $(ROOT)/Cargo.toml)

# TARGET is a Rust target, for another system than this one. Windows means MinGW.
ifneq ($(filter MINGW% MSYS%,$(shell uname -s)),)
TARGET ?= x86_64-pc-windows-gnu
endif
SYSTEM := $(or $(TARGET),$(shell uname -s))

# SHARED is cargo's name for the library, and SONAME the one that programs look for. Later versions only add to the
# interface, so its number stays. INSTALLED is the name of the file itself.
ifneq ($(findstring windows,$(SYSTEM)),)
SHARED := bwreorder_c.dll
SONAME := $(SHARED)
INSTALLED := $(SHARED)
IMPORT_LIBRARY := libbwreorder_c.dll.a
SYSTEM_LIBS := -lntdll -luserenv -lws2_32
else ifneq ($(findstring darwin,$(SYSTEM))$(filter Darwin,$(SYSTEM)),)
SHARED := libbwreorder_c.dylib
SONAME := libbwreorder_c.0.dylib
INSTALLED := libbwreorder_c.$(VERSION).dylib
RUNTIME_NAME := @rpath/$(SONAME)
NAMING := -C link-arg=-Wl,-install_name,$(RUNTIME_NAME)
SYSTEM_LIBS := -liconv -lm
else
SHARED := libbwreorder_c.so
SONAME := $(SHARED).0
INSTALLED := $(SHARED).$(VERSION)
RUNTIME_NAME := $(SONAME)
NAMING := -C link-arg=-Wl,-soname,$(SONAME)
SYSTEM_LIBS := -lpthread -ldl -lm
endif

CARGO_OUTPUT := $(CARGO_TARGET_DIR)/$(TARGET:%=%/)$(PROFILE:dev=debug)
BUILT := $(CARGO_OUTPUT)/c
STATIC := $(BUILT)/libbwreorder_c.a

# A plain `cargo build` gives no soname, as a program that links to cargo's folder would not find that name in it.
# So this build leaves a link there, and keeps copies that a later one cannot replace.
$(STATIC): $(shell find $(ROOT)/src $(ROOT)/bindings/c/src -name '*.rs') $(ROOT)/Cargo.toml $(ROOT)/Cargo.lock
	cargo rustc --locked --profile $(PROFILE) $(TARGET:%=--target %) --package bwreorder-c -- $(NAMING)
	mkdir -p '$(BUILT)'
ifdef IMPORT_LIBRARY
	cp '$(CARGO_OUTPUT)/$(IMPORT_LIBRARY)' '$(BUILT)'
else
	ln -sf $(SHARED) '$(CARGO_OUTPUT)/$(SONAME)'
endif
	cp '$(CARGO_OUTPUT)/$(SHARED)' '$(BUILT)/$(SONAME)'
	cp '$(CARGO_OUTPUT)/libbwreorder_c.a' '$@'
