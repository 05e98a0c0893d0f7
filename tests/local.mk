tests_libsupport_a_SOURCES += tests/support/main.c tests/support/suite.h
EXTRA_DIST += tests/support/tap.sh
