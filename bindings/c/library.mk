# How the libraries are built, for the Makefiles of C and of MATLAB. Once they are built, installing needs no cargo,
# which sudo seldom finds.
ROOT := ../..
CARGO_TARGET_DIR ?= $(ROOT)/target
PROFILE ?= release

VERSION := $(shell sed -n 's/^version = "\(.*\)"/\1/p' $(ROOT)/Cargo.toml)
# Later versions only add to the interface, so this number stays.
SONAME := libbwreorder_c.so.0
SYSTEM_LIBS := -lpthread -ldl -lm

CARGO_OUTPUT := $(CARGO_TARGET_DIR)/$(PROFILE:dev=debug)
BUILT := $(CARGO_OUTPUT)/c
STATIC := $(BUILT)/libbwreorder_c.a

# A plain `cargo build` gives no soname, as a program that links to cargo's folder would not find that name in it.
# So this build leaves a link there, and keeps copies that a later one cannot replace.
$(STATIC): $(shell find $(ROOT)/src $(ROOT)/bindings/c/src -name '*.rs') $(ROOT)/Cargo.toml $(ROOT)/Cargo.lock
	cargo rustc --locked --profile $(PROFILE) --package bwreorder-c -- -C link-arg=-Wl,-soname,$(SONAME)
	ln -sf libbwreorder_c.so '$(CARGO_OUTPUT)/$(SONAME)'
	mkdir -p '$(BUILT)'
	cp '$(CARGO_OUTPUT)/libbwreorder_c.so' '$(BUILT)/$(SONAME)'
	cp '$(CARGO_OUTPUT)/libbwreorder_c.a' '$@'
