# The package for Python. `make python-package` gathers it in python/blatrs, with the core that it
# needs beside it, and tools/python_backend.py makes a wheel of that.

sources.python = $(sources.api) fronts/python/call

EXTRA_LTLIBRARIES = src/libpython.la
nodist_src_libpython_la_SOURCES = src/python.python.s.c src/python.python.d.c \
	src/python.python.c.c src/python.python.z.c
python_sources = $(wildcard $(srcdir)/src/fronts/python/blatrs/*.py*) $(srcdir)/src/fronts/python/blatrs/py.typed
EXTRA_DIST += pyproject.toml tools/python_backend.py $(python_sources:$(srcdir)/%=%)
CLEANFILES += src/libpython.la

.PHONY: python-package
if PYTHON_PACKAGE
check_DATA = python/blatrs/_native.abi3.so
python-package: python/blatrs/_native.abi3.so
else
python-package:
	@echo "The package needs shared libraries, and Python 3.11 or later with its headers" \
	  "(Debian and Ubuntu: python3-dev; Fedora: python3-devel)." >&2; exit 1
endif

# Not by Libtool, which would leave the path of the build in it.
python/blatrs/_native.abi3.so: src/fronts/python/module.c src/libpython.la libblatrs-core.la \
		libblatrs-core-openmp.la $(python_sources)
	$(AM_V_at)rm -rf python && $(MKDIR_P) $(@D) && cp $(python_sources) \
	  .libs/libblatrs-core-$(VERSION).so .libs/libblatrs-core-openmp-$(VERSION).so $(@D)
	$(AM_V_CCLD)$(COMPILE) -isystem '$(PYTHON_INCLUDEDIR)' -fPIC -shared $(LDFLAGS) -o $@ \
	  $(srcdir)/src/fronts/python/module.c src/.libs/libpython.a $(@D)/libblatrs-core-$(VERSION).so \
	  $(LIBS) -Wl,--exclude-libs,ALL,--as-needed,-rpath,'$$ORIGIN' -fno-openmp

.PHONY: clean-python
clean-python:
	rm -rf python
