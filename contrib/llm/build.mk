# Builds and installs rifflesort_llm along with rifflesort, where libcurl's headers are.
ifdef PGXS
HAS_LIBCURL := $(shell $(CC) $(CPPFLAGS) -E -include curl/curl.h - </dev/null >/dev/null 2>&1 && echo yes)

.PHONY: llm-all llm-install llm-uninstall llm-clean
all: llm-all
install: llm-install
uninstall: llm-uninstall
clean: llm-clean
llm-install: llm-all

llm-all llm-install llm-uninstall llm-clean:
ifeq (yes,$(HAS_LIBCURL))
	@$(MAKE) --no-print-directory -C contrib/llm $(@:llm-%=%)
else
	@test $@ != llm-all || echo "rifflesort_llm is not built: libcurl's headers (libcurl4-openssl-dev) are missing."
endif
endif

# Against llama.cpp, which it installs from conda-forge.
.PHONY: test-llama
test-llama: built
	@test/llama/run
