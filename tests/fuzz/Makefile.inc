# The fuzzer. `make fuzz` builds the library again, with Clang and the sanitizers, and searches for
# FUZZ_SECONDS. The tests only replay its corpus.

tests_fuzz_replay_test_SOURCES = tests/fuzz/replay.c tests/fuzz/judge.c
tests_fuzz_replay_test_LDADD = $(blas_ldadd)
EXTRA_PROGRAMS += tests/fuzz/fuzzer
tests_fuzz_fuzzer_SOURCES = tests/fuzz/fuzzer.c tests/fuzz/judge.c
tests_fuzz_fuzzer_LDADD = $(blas_ldadd)
tests_fuzz_fuzzer_LDFLAGS = $(AM_LDFLAGS) -fsanitize=fuzzer
EXTRA_DIST += tests/fuzz/corpus.txt

FUZZ_SECONDS = 1800
FUZZ_CC = clang
.PHONY: fuzz
fuzz:
	@MAKE='$(MAKE)' $(SHELL) $(srcdir)/tests/fuzz/search.sh '$(abs_top_srcdir)' '$(FUZZ_CC)' \
	  $(FUZZ_SECONDS)

distclean-local:
	rm -rf fuzzing
