# Installing the guest: its disks, and the source that `starvax guest` compiles.

guestdir = $(pkgdatadir)/guest
guest_source = guestos roms mmu/pte.h $(disk_sources)

# A package would store every zero of a sparse image, so each is cut after partition a of its RP06,
# where its file system ends. Those of the tests are compressed too.
PARTITION_A_BYTES = 8132608

.PHONY: guest-command install-guest uninstall-guest
all-local: guest-command
guest-command: guest/files.stamp
	@test -e guest/command || ln -sf '$(abs_srcdir)/guestos/tools/guest-command' guest/command

install-data-local: install-guest
install-guest: guest/system.dsk uninstall-guest
	$(MKDIR_P) '$(DESTDIR)$(guestdir)/bin' '$(DESTDIR)$(guestdir)/tests' \
		'$(DESTDIR)$(guestdir)/source' '$(DESTDIR)$(guestdir)/lessons'
	$(INSTALL_DATA) $(addprefix $(srcdir)/,$(lesson_files)) '$(DESTDIR)$(guestdir)/lessons'
	$(INSTALL_DATA) guest/vmunix guest/vmunix.elf '$(DESTDIR)$(guestdir)'
	$(INSTALL_DATA) guest/bin/*.elf '$(DESTDIR)$(guestdir)/bin'
	$(INSTALL_DATA) guest/tests/*.script guest/tests/*.elf '$(DESTDIR)$(guestdir)/tests'
	head -c $(PARTITION_A_BYTES) guest/system.dsk >'$(DESTDIR)$(guestdir)/system.dsk'
	cd guest && for image in tests/*.dsk; do \
		head -c $(PARTITION_A_BYTES) $$image | gzip -n >'$(DESTDIR)$(guestdir)'/$$image || exit; \
	done
	tar -cf - -C $(srcdir) --exclude=local.mk --exclude='*.o' --exclude='.*' --exclude=image.c \
		$(guest_source) | tar -xmf - --no-same-owner -C '$(DESTDIR)$(guestdir)/source'
	chmod -R u+w,go=rX '$(DESTDIR)$(pkgdatadir)'
	ln -s source/guestos/tools/guest-command '$(DESTDIR)$(guestdir)/command'

uninstall-local: uninstall-guest
uninstall-guest:
	rm -rf '$(DESTDIR)$(guestdir)'
	test ! -d '$(DESTDIR)$(pkgdatadir)' || rmdir --ignore-fail-on-non-empty '$(DESTDIR)$(pkgdatadir)'
