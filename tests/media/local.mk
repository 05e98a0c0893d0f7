# Tests that need files from outside the project. Without MEDIA, each says that it is skipped.
media_tests = $(patsubst $(srcdir)/%,%,$(wildcard $(srcdir)/tests/media/*.test))
EXTRA_DIST += tests/media/media.sh $(media_tests)

.PHONY: check-media
check-media: all check-programs
	@MEDIA='$(MEDIA)' $(MAKE) $(AM_MAKEFLAGS) check-TESTS TESTS='$(media_tests)' check_PROGRAMS= \
		check_LIBRARIES= TEST_SUITE_LOG=media-suite.log

clean-local: clean-media
.PHONY: clean-media
clean-media:
	rm -rf media-cache
