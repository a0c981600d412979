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
	@echo "The package cannot be built: $(PYTHON_OBSTACLE)" >&2; exit 1
endif

# Not by Libtool, which would leave the path of the build in it. Where a library cannot be told to
# look beside itself, the module holds the core.
python_cores = libblatrs-core.la libblatrs-core-openmp.la $(blis_module)
if LOADS_MODULES
shipped_cores = $(python_cores:%.la=.libs/%-$(VERSION).so)
python_link = -shared $(@D)/libblatrs-core-$(VERSION).so -fno-openmp \
	-Wl,--exclude-libs,ALL,--as-needed $(beside_itself)
else
object_of = $(dir $1).libs/$(notdir $(1:.lo=.o))
python_link = $(PYTHON_MODULE_FLAGS) $(BLIS_LINK) $(DL_LIBS) $(NODELETE)
python_objects = $(foreach object,$(libblatrs_core_la_OBJECTS) $(libblatrs_core_openmp_la_OBJECTS), \
	$(call object_of,$(object)))
endif
module_sources = $(addprefix $(srcdir)/src/fronts/python/,module.c shapes.c stack.c)
python/blatrs/_native.abi3.so: $(module_sources) src/fronts/python/request.h \
		src/libpython.la $(python_cores) $(python_sources)
	$(AM_V_at)rm -rf python && $(MKDIR_P) $(@D) && cp $(python_sources) $(shipped_cores) $(@D)
	$(AM_V_CCLD)$(COMPILE) -isystem '$(PYTHON_INCLUDEDIR)' -fPIC $(LDFLAGS) -o $@ \
	  $(module_sources) src/.libs/libpython.a $(python_objects) $(python_link) $(LIBS)

.PHONY: clean-python
clean-python:
	rm -rf python
