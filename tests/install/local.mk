script_tests += tests/install/guest.test tests/install/help.test tests/install/install.test
EXTRA_DIST += tests/install/compilers tests/install/lend-objects tests/install/new-user

# LAUNCHER=ccache speeds up a second run.
.PHONY: check-compilers check-installs clean-compilers
check-compilers:
	+LAUNCHER='$(LAUNCHER)' $(srcdir)/tests/install/compilers $(srcdir) compilers

# WAYS chooses among tarball, git and package.
check-installs: dist
	$(srcdir)/tests/install/new-user $(srcdir) $(distdir).tar.gz installs $(WAYS)

clean-local: clean-compilers
clean-compilers:
	rm -rf compilers
