# make                     builds the MEX files in this folder, for Octave; add MEX=mex for MATLAB
# make install FOLDER=DIR  copies them, and their help, to a folder of your own
# make check               installs into a temporary folder, and tests there in Octave
MEX ?= mkoctfile --mex

.PHONY: mex install check
.DEFAULT_GOAL := mex
include ../c/library.mk

mex: $(STATIC)
	$(MEX) -I../c/include bwreorder.c '$(STATIC)' $(SYSTEM_LIBS)
	$(MEX) -I../c/include bwreorder_blocks.c '$(STATIC)' $(SYSTEM_LIBS)

install: mex
	install -d '$(or $(FOLDER),$(error say where to, as in: make install FOLDER=$$HOME/octave))'
	install -m 644 bwreorder*.m bwreorder*.mex* '$(FOLDER)'

check: export CFLAGS := -O2 -std=c99 -Wall -Wextra -Werror -pedantic
check:
	scratch=$$(mktemp -d) && trap 'rm -rf "$$scratch"' EXIT && $(MAKE) --silent install FOLDER="$$scratch" && \
	cp tests/*.m "$$scratch" && cd "$$scratch" && octave-cli --norc --no-history check.m && \
	timeout --signal=KILL 60 octave-cli --norc --no-history interrupted.m | grep 'Ctrl-C has ended the search'
