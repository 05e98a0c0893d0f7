# The manual keeps its place below README.md, so that the links between them hold.

dist_man_MANS = doc/starvax.1
dist_doc_DATA = README.md LICENSE
manual = $(patsubst $(srcdir)/%,%,$(wildcard \
	$(addprefix $(srcdir)/doc/,*.md *.script examples/* images/*.png)))
nobase_doc_DATA = $(manual)
EXTRA_DIST += $(manual)

.PHONY: uninstall-manual
uninstall-hook: uninstall-manual
uninstall-manual:
	test ! -d '$(DESTDIR)$(docdir)' || find '$(DESTDIR)$(docdir)' -type d -empty -delete
