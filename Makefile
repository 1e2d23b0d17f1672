# make, make install, make installcheck   as for any PostgreSQL extension
# make demo, rank, psql, test, lint, ...  see docs/development.md

# GNU make 4.4 expands what it exports to $(shell), and would read a file's name as make code.
unexport FILE

EXTENSION = rifflesort
EXTVERSION := $(shell sed -n "s/^default_version = '\(.*\)'/\1/p" $(EXTENSION).control)
# To PGXS, DATA is the list of scripts to install; to `make bench DATA=...` it is a folder.
BENCH_DATA := $(DATA)
override DATA = $(wildcard $(EXTENSION)--*.sql)

CORE_SOURCES := $(sort $(wildcard src/core/*.c src/core/*/*.c))
SERVER_SOURCES := $(sort $(filter-out src/core/%,$(wildcard src/*/*.c)))
MODULE_big = rifflesort
OBJS = $(SERVER_SOURCES:.c=.o) $(CORE_SOURCES:.c=.o)
SHLIB_EXPORTS = build/exports.txt
SHLIB_LINK = -lm

# Fused multiply-adds round differently, so the order would depend on the processor.
# The other flags change no result, and let the fit be vectorised.
FLOAT_FLAGS = -ffp-contract=off -fno-math-errno -fno-trapping-math -ftree-vectorize
WARNING_FLAGS = -Wall -Wextra -Wmissing-prototypes -Wno-declaration-after-statement
PG_CFLAGS = $(FLOAT_FLAGS) $(WARNING_FLAGS) -MMD -MP
# The server's own headers are not clean under -Wextra.
PG_CPPFLAGS = -iquote src -isystem $(includedir_server)
# The JIT has nothing to gain from inlining a sort, and its bitcode would need clang.
override with_llvm = no

names = $(sort $(basename $(notdir $(wildcard $(1)))))
REGRESS = setup $(filter-out setup,$(call names,sql/*.sql))
REGRESS_OPTS = --encoding=UTF8 --no-locale
ISOLATION = $(call names,test/specs/*.spec)
ISOLATION_OPTS = --inputdir=test --load-extension=rifflesort
EXTRA_CLEAN = build $(OBJS:.o=.d)

PG_CONFIG ?= pg_config
ifneq (,$(wildcard $(shell $(PG_CONFIG) --includedir-server 2>/dev/null)/postgres.h))
PGXS := $(shell $(PG_CONFIG) --pgxs)
endif

ifdef PGXS
include $(PGXS)
-include $(OBJS:.o=.d)

$(OBJS): Makefile
# The core keeps the language's rules, so it can do without the server's costly allowances.
$(CORE_SOURCES:.c=.o): override CFLAGS += -fvisibility=hidden -fstrict-aliasing -fno-wrapv

# The library exports only what the server looks up, so that no name can clash with another's.
$(SHLIB_EXPORTS): $(OBJS)
	@mkdir -p $(@D)
	@{ echo Pg_magic_func; echo _PG_init; \
	  nm -g $^ | awk 'sub(/^.* T _?pg_finfo_/, "") { print; print "pg_finfo_" $$0 }'; } >$@
else
all install installcheck:
	@echo "PostgreSQL's server headers were not found through '$(PG_CONFIG)'." >&2
	@echo "Install them, or set PG_CONFIG. On Debian and Ubuntu, 'make demo' installs them." >&2
	@exit 1
endif

include scripts/develop.mk
# The companions of the extension add their own rules.
include $(wildcard contrib/*/build.mk)
