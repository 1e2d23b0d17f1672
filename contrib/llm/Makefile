# The extension rifflesort_llm. The main Makefile builds it too, through build.mk.

# As there: make would otherwise read the name of a file of votes as code.
unexport FILE

EXTENSION = rifflesort_llm
override DATA = $(wildcard $(EXTENSION)--*.sql)
MODULE_big = rifflesort_llm
OBJS = $(patsubst %.c,%.o,$(sort $(wildcard *.c)))
SHLIB_EXPORTS = exports.txt
SHLIB_LINK = -lcurl -lm
PG_CFLAGS = -Wall -Wextra -Wmissing-prototypes -Wno-declaration-after-statement
PG_CPPFLAGS = -isystem $(includedir_server)
override with_llvm = no

PG_CONFIG ?= pg_config
PGXS := $(shell $(PG_CONFIG) --pgxs)
include $(PGXS)

$(OBJS): $(wildcard *.h)
