# Targets that use a throw-away server and install no part of the extension into the system.

export PG_CONFIG
JOBS ?= $(shell getconf _NPROCESSORS_ONLN)
# A second make sees the packages that the first has just installed.
SUBMAKE = $(MAKE) --no-print-directory -s $(if $(filter -j%,$(MAKEFLAGS)),,-j$(JOBS))

TEST_NEEDS = server libcurl tap plpython python3 git unzip openssl chromium chromium-driver \
	$(addprefix python3-,psycopg2 flask matplotlib openpyxl rich selenium waitress)
LINT_NEEDS = server libcurl python3 clang-format clang-tidy shellcheck libperl-critic-perl flake8 mypy

.PHONY: tools built demo psql rank test test-versions valgrind bench dist deb lint lint-c \
	lint-format lint-includes lint-shell lint-perl lint-python

# One round of installation is quicker than one for each target.
tools:
	@scripts/need $(sort $(TEST_NEEDS) $(LINT_NEEDS))

built:
	@scripts/need server libcurl
	@$(SUBMAKE) all

demo: built
	@scripts/with-server psql -X -f examples/demo.sql

# FILE holds votes, and OPTIONS is for scripts/rifflesort-votes. The name travels in the
# environment, where neither make nor the shell reads anything into its quotes and dollars.
rank psql: export VOTES_FILE := $(value FILE)

rank:
	@scripts/with-votes rank "$$VOTES_FILE" $(OPTIONS)

ifeq (,$(value FILE))
psql: built
	@scripts/with-server psql
else
psql:
	@scripts/with-votes psql "$$VOTES_FILE" $(OPTIONS)
endif

# QUICK=1 gives the short form, and DATA=folder adds the real data sets.
bench: built
	@QUICK='$(QUICK)' DATA='$(BENCH_DATA)' bench/run

# TESTS="sql/collect.sql test/t/shards.pl test/core/test_estimate.c" runs only those.
# RECORD=1 notes how long each suite takes, so that later runs start the longest first.
test:
	@scripts/need $(TEST_NEEDS)
	@JOBS=$(JOBS) scripts/test $(TESTS)

# The regress and isolation tests, on servers that run under valgrind.
valgrind:
	@scripts/need server tap valgrind
	@JOBS=$(JOBS) UNDER_VALGRIND=1 scripts/test $(or $(TESTS),$(wildcard sql/*.sql test/specs/*.spec))

# The suite on newer versions of PostgreSQL: trixie has 17, and sid the latest. Takes TESTS too.
DEBIAN_RELEASES = trixie sid

test-versions:
	@status=0; for release in $(DEBIAN_RELEASES); do \
		scripts/test-on-debian $$release JOBS=$(JOBS) COPT=-Werror TESTS='$(TESTS)' || status=1; \
	done; exit $$status

PACKAGE_FOLDER = build
RELEASE = $(EXTENSION)-$(EXTVERSION)

# The archive for PGXN. It holds the last commit.
dist:
	@mkdir -p '$(PACKAGE_FOLDER)'
	git archive --prefix=$(RELEASE)/ -o '$(PACKAGE_FOLDER)/$(RELEASE).zip' HEAD

deb: built
	@scripts/build-deb $(EXTVERSION) '$(PACKAGE_FOLDER)'

# Tests of the core: test_*.c are optimised, property_*.c run under the sanitizers.

CORE_TEST_FILES := $(wildcard test/core/*.c test/core/*/*.c)
CORE_TESTS := $(foreach file,$(CORE_TEST_FILES),$(if $(filter test_%,$(notdir $(file))),$(file)))
CORE_PROPERTIES := $(foreach file,$(CORE_TEST_FILES),$(if $(filter property_%,$(notdir $(file))),$(file)))
CORE_TEST_SUPPORT := $(CORE_SOURCES) $(filter-out $(CORE_TESTS) $(CORE_PROPERTIES),$(CORE_TEST_FILES))
CORE_FLAGS = -g -DRS_CHECK_ASSERTIONS $(FLOAT_FLAGS) $(WARNING_FLAGS) -iquote src -iquote test/core
SANITIZE = -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all

build/optimised/%.o: %.c Makefile
	@mkdir -p $(@D)
	$(CC) -O2 $(CORE_FLAGS) $(COPT) -MMD -MP -c $< -o $@

build/sanitized/%.o: %.c Makefile
	@mkdir -p $(@D)
	$(CC) -O1 $(SANITIZE) $(CORE_FLAGS) $(COPT) -MMD -MP -c $< -o $@

$(CORE_TESTS:%.c=build/%): build/%: build/optimised/%.o $(CORE_TEST_SUPPORT:%.c=build/optimised/%.o)
	@mkdir -p $(@D)
	$(CC) $^ -lm -o $@

# With some kernels, a program that loads at a random address can land on ASan's heap.
FIXED_ADDRESS = $(if $(filter linux,$(PORTNAME)),-no-pie)

$(CORE_PROPERTIES:%.c=build/%): build/%: build/sanitized/%.o \
		$(CORE_TEST_SUPPORT:%.c=build/sanitized/%.o)
	@mkdir -p $(@D)
	$(CC) $(SANITIZE) $(FIXED_ADDRESS) $^ -lm -o $@

.PRECIOUS: build/optimised/%.o build/sanitized/%.o

# Lint. A stamp per C file lets make check them side by side, and again only after a change.

C_FILES := $(sort $(shell find src test/core bench $(wildcard contrib) -name '*.[ch]'))
# $(call scripts_in,INTERPRETER,SUFFIX): the files whose first line or name gives them away.
scripts_in = $(sort $(shell find .ci bench examples scripts test $(wildcard contrib) -type f \
	! -path '*/__pycache__/*' -exec awk 'FILENAME ~ /\.($(2))$$/ || /^.!.*[ \/]($(1))( |$$)/ { print FILENAME } { nextfile }' {} +))
SHELL_FILES = $(call scripts_in,bash|sh,sh)
PERL_FILES = $(call scripts_in,perl,pl|pm)
PYTHON_FILES = $(call scripts_in,python3?,py)
LINT_FLAGS = $(CORE_FLAGS)
build/lint/src/%.ok build/lint/bench/%.ok build/lint/contrib/%.ok: LINT_FLAGS = $(FLOAT_FLAGS) $(WARNING_FLAGS) $(CPPFLAGS) \
	-fno-strict-aliasing
build/lint/src/core/%.ok: LINT_FLAGS = $(CORE_FLAGS)

lint:
	@scripts/need $(LINT_NEEDS)
	@$(SUBMAKE) -k lint-includes lint-format lint-shell lint-perl lint-python lint-c

lint-format:
	clang-format --dry-run -Werror $(C_FILES)

lint-includes:
	scripts/python scripts/check-includes src

lint-shell:
	shellcheck -x $(SHELL_FILES)

lint-perl:
	perlcritic --quiet $(PERL_FILES)

lint-python: build/lint/llm_judge.py
	flake8 --max-line-length 100 $(PYTHON_FILES) $<
	mypy --config-file .mypy.ini $(filter-out test/%,$(PYTHON_FILES)) $<

# The body of a PL/Python function, as a module.
build/lint/%.py: examples/%.sql
	@mkdir -p $(@D)
	@echo 'from plpython import SD, a, b, plpy, question  # type: ignore' >$@
	@sed -e '1,/ [$$]python[$$]$$/d' -e '/^[$$]python[$$]/,$$d' -e 's/^return //' $< >>$@

lint-c: $(patsubst %.c,build/lint/%.ok,$(filter %.c,$(C_FILES)))

build/lint/%.ok: %.c .clang-tidy
	@mkdir -p $(@D)
	$(CC) -O2 -Werror $(LINT_FLAGS) -MMD -MP -MT $@ -MF $(@:.ok=.d) -S $< -o /dev/null
	clang-tidy --quiet $< -- $(LINT_FLAGS) -fno-caret-diagnostics
	@touch $@

-include $(shell find build -name '*.d' 2>/dev/null)
