# One non-recursive makefile. Each folder lists its own sources and tests in a local.mk.

WARNINGS = -Wall -Wextra -Wpedantic -Wconversion -Wshadow -Wstrict-prototypes \
	-Wmissing-prototypes -Wwrite-strings -Wformat=2 -Wundef -Wvla

# Libraries' headers are system headers, so that our warnings stay about our code.
LIBRARY_CFLAGS = $(patsubst -I%,-isystem %,$(CORE_CFLAGS) $(TELNET_CFLAGS) $(DISPLAY_CFLAGS) $(CHECK_CFLAGS))
AM_CPPFLAGS = -I$(top_srcdir) -I$(top_builddir) -D_GNU_SOURCE $(HOST_CPPFLAGS) $(LIBRARY_CFLAGS) \
	-DSTARVAX_DATADIR='"$(pkgdatadir)"'
AM_CFLAGS = -std=c11 $(WARNINGS) $(WERROR)
AR_FLAGS = cr
ARFLAGS = cr
PRODUCT_LIBS = libstarvax.a $(CORE_LIBS) $(TELNET_LIBS) $(DISPLAY_LIBS) -lm

bin_PROGRAMS = starvax
starvax_SOURCES = emu/main.c
starvax_LDADD = $(PRODUCT_LIBS)

noinst_LIBRARIES = libstarvax.a
libstarvax_a_SOURCES =

# A unit test is tests/AREA/NAME_test.c, named in unit_tests; a system test is a shell script
# tests/AREA/NAME.test, named in script_tests. Both print TAP.
unit_tests =
script_tests =
check_PROGRAMS = $(unit_tests)
check_LIBRARIES = tests/libsupport.a
tests_libsupport_a_SOURCES =
LDADD = tests/libsupport.a $(PRODUCT_LIBS) $(CHECK_LIBS)
TESTS = $(script_tests) $(unit_tests)
LOG_DRIVER = env AM_TAP_AWK='$(AWK)' $(SHELL) $(top_srcdir)/build-aux/tap-driver.sh
TEST_LOG_DRIVER = $(LOG_DRIVER)
AM_TESTS_ENVIRONMENT = export SOURCE='$(abs_top_srcdir)' BUILD='$(abs_top_builddir)';

EXTRA_DIST = run scripts .ci .clang-format .clang-tidy $(script_tests) \
	$(addprefix debian/,changelog control copyright rules source)
EXTRA_PROGRAMS =
BUILT_SOURCES =
CLEANFILES =
noinst_DATA =

include mmu/local.mk
include vax/local.mk
include emu/base/local.mk
include emu/host/local.mk
include emu/machine/local.mk
include emu/dev/local.mk
include emu/media/local.mk
include emu/ffs/local.mk
include emu/net/local.mk
include emu/store/local.mk
include emu/past/local.mk
include emu/observe/local.mk
include emu/debug/local.mk
include emu/monitor/local.mk
include emu/gdb/local.mk
include emu/session/local.mk
include emu/display/local.mk
include emu/simh/local.mk
include emu/regress/local.mk
include emu/lab/local.mk
include emu/web/local.mk
include roms/local.mk
include disks/local.mk
include guestos/local.mk
include doc/local.mk
include tests/docs/local.mk
include tests/formats/local.mk
include tests/host/local.mk
include tests/install/local.mk
include tests/fs/local.mk
include tests/simh/local.mk
include tests/vm/local.mk
include tests/assignments/local.mk
include tests/quality/local.mk
include tests/fuzz/local.mk
include tests/local.mk

completiondir = $(datadir)/bash-completion/completions
completion_DATA = completion/starvax
CLEANFILES += $(completion_DATA)

completion/starvax: scripts/completion.bash
	$(AM_V_GEN)$(MKDIR_P) completion && cat $< >$@

# In EXTRA_DIST, make would take the script ./check for the target, and run every test.
dist-hook:
	cp -p $(srcdir)/check $(distdir)
	find $(distdir) -name __pycache__ -prune -exec rm -rf {} +

# The linter compiles with the flags of the build.
.PHONY: print-flags
print-flags:
	@printf '%s\n' $(DEFS) $(AM_CPPFLAGS) $(AM_CFLAGS)
