# `make check` builds the libraries and the examples, and runs them. It needs cc, gfortran and LAPACK.
CARGO_TARGET_DIR ?= $(abspath ../../target)
PROFILE ?= release
LIB := $(CARGO_TARGET_DIR)/$(PROFILE:dev=debug)
OUT := $(CARGO_TARGET_DIR)/c-examples
STATIC := $(LIB)/libbwreorder_c.a -lpthread -ldl -lm
SHARED := -L$(LIB) -Wl,-rpath,$(LIB) -lbwreorder_c -lm
STRICT := -Wall -Wextra -Werror -pedantic

.PHONY: check libraries
check: libraries
	mkdir -p $(OUT)
	$(CC) -std=c99 $(STRICT) -Iinclude examples/ring.c $(STATIC) -o $(OUT)/ring
	$(CC) -std=c99 $(STRICT) -Iinclude tests/check.c $(SHARED) -o $(OUT)/check
	gfortran -std=f2018 $(STRICT) -fcheck=all -J$(OUT) include/bwreorder.f90 examples/solve.f90 $(STATIC) -llapack -o $(OUT)/solve
	$(OUT)/ring && $(OUT)/check && $(OUT)/solve

libraries:
	cargo build --profile $(PROFILE) --package bwreorder-c
