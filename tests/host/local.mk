unit_tests += tests/host/output_test
EXTRA_DIST += tests/host/portable

# These two start starvax some hundreds of times, so they are kept out of `make check`.
output_tests = tests/host/outputs.test tests/host/interrupted.test
EXTRA_DIST += $(output_tests)

.PHONY: check-outputs
check-outputs: all
	for test in $(output_tests); do \
		SOURCE='$(abs_top_srcdir)' BUILD='$(abs_top_builddir)' $(srcdir)/$$test || exit; \
	done
