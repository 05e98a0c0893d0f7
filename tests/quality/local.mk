# Measures of the tests themselves, and of the tree's shape.
quality = $(srcdir)/tests/quality

script_tests += tests/quality/faults.test tests/quality/includes.test
EXTRA_DIST += tests/quality/coverage tests/quality/faults.txt tests/quality/includes.py \
	tests/quality/planted_faults.py tests/quality/soak.py tests/quality/type_names.py

.PHONY: coverage planted-faults soak print-tests check-programs clean-quality
coverage:
	CC='$(CC)' $(quality)/coverage coverage

# FAULTS='mmu/*' chooses some.
planted-faults:
	set -f; CC='$(CC)' MAKEFLAGS= python3 -B $(quality)/planted_faults.py --copy planted $(FAULTS)

MINUTES = 60
soak: all
	python3 -B $(quality)/soak.py --build . --minutes $(MINUTES)

print-tests:
	@printf '%s\n' $(TESTS)

# What the system tests run, besides starvax.
check-programs: $(filter-out $(unit_tests),$(check_PROGRAMS))

clean-local: clean-quality
clean-quality:
	rm -rf coverage planted
