# The simulated judge and the baselines. Only the benchmark loads this module; it is never installed.
MODULE_big = rifflesort_bench
OBJS = baselines.o bradley_terry.o pair_set.o simulated_judge.o
PG_CPPFLAGS = -iquote ../src
PG_CFLAGS = -Wno-declaration-after-statement
SHLIB_LINK = -lm
override with_llvm = no

PG_CONFIG ?= pg_config
PGXS := $(shell $(PG_CONFIG) --pgxs)
include $(PGXS)

$(OBJS): pair_set.h shuffle.h
