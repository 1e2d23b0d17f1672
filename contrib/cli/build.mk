# Packs each command into one file, which `make install` puts beside PostgreSQL's programs.
CLI_FILES := $(shell find contrib/cli/rifflesort_cli -type f ! -name '*.pyc')
COMMANDS = build/commands/rifflesort build/commands/rifflesort-votes
PACK = import sys, zipapp; \
	zipapp.create_archive("contrib/cli", *sys.argv[1:], lambda path: path.suffix not in (".pyc", ".mk"))

build/commands/rifflesort: MODULE = command
build/commands/rifflesort-votes: MODULE = votes_command

$(COMMANDS): $(CLI_FILES)
	@mkdir -p $(@D)
	@scripts/python -c '$(PACK)' $@ '/usr/bin/env python3' rifflesort_cli.$(MODULE):main

ifdef PGXS
.PHONY: cli-all cli-install cli-uninstall
all: cli-all
install: cli-install
uninstall: cli-uninstall

ifeq (yes,$(shell scripts/python -c 'print("yes")' 2>/dev/null))
cli-all: $(COMMANDS)

cli-install: $(COMMANDS)
	$(MKDIR_P) '$(DESTDIR)$(bindir)'
	$(INSTALL_SCRIPT) $^ '$(DESTDIR)$(bindir)/'
else
cli-all:
	@echo 'The commands rifflesort and rifflesort-votes are not built: Python is missing.'
endif

# What scripts/rifflesort gives its private server.
build/tree.done: $(COMMANDS) $(shlib) $(wildcard *.sql *.control contrib/llm/*.[ch] contrib/llm/*.sql)
	@$(MAKE) install DESTDIR='$(CURDIR)/build/tree'
	@touch $@

cli-uninstall:
	rm -f $(COMMANDS:build/commands/%='$(DESTDIR)$(bindir)/%')
endif
