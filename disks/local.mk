# The guest's disks are assembled from guest/files. A plain `make` fills that folder from
# disks/prebuilt; `make guest` fills it with the cross compiler.

prebuilt = $(srcdir)/disks/prebuilt
cross_files = guest/cross/files
disk_sources = disks/assemble disks/base.manifest disks/system.manifest disks/files/help \
	disks/files/rc
guest_test_scripts = $(wildcard $(addprefix $(srcdir)/guestos/tests/,*.sh *.script support/*.sh))

noinst_DATA += guest/system.dsk
script_tests += tests/system/guest.test
EXTRA_DIST += $(disk_sources) disks/prebuilt disks/stress guestos

guest/files.stamp: $(prebuilt)/guest.tar.xz
	$(AM_V_GEN)rm -rf guest/files && $(MKDIR_P) guest/files
	$(AM_V_at)tar -xmJf $(prebuilt)/guest.tar.xz -C guest/files --no-same-owner
	$(AM_V_at)gzip -dc $(prebuilt)/boot.bin.gz >guest/files/boot.bin
	$(AM_V_at)touch $@

# This makes guest/vmunix, guest/boot.bin and guest/tests too.
guest/system.dsk: guest/files.stamp starvax$(EXEEXT) $(disk_sources) $(guest_test_scripts)
	$(AM_V_GEN)$(srcdir)/disks/assemble ./starvax$(EXEEXT) guest/files guest

.PHONY: cross-guest guest prebuilt check-prebuilt stress clean-guest
cross-guest:
	$(AM_V_at)$(MAKE) --no-print-directory -C $(srcdir) -f guestos/Makefile \
		OUT='$(abs_builddir)/guest/cross' V=$(V)

guest: cross-guest
	$(AM_V_at)test guest/files.stamp -nt $(prebuilt)/guest.tar.xz && \
		diff -r $(cross_files) guest/files >/dev/null 2>&1 || \
		{ rm -rf guest/files && cp -R $(cross_files) guest/files && touch guest/files.stamp; }
	$(AM_V_at)$(MAKE) --no-print-directory guest/system.dsk

prebuilt: cross-guest
	$(MKDIR_P) $(prebuilt)
	tar -cf guest/prebuilt.tar -C $(cross_files) --exclude=boot.bin --format=ustar --sort=name \
		--mtime=@0 --owner=0 --group=0 --numeric-owner --mode=u=rwX,go=rX .
	xz -9e -T1 -c guest/prebuilt.tar >$(prebuilt)/guest.tar.xz
	gzip -9nc $(cross_files)/boot.bin >$(prebuilt)/boot.bin.gz

check-prebuilt: cross-guest
	$(AM_V_at)rm -rf guest/unpacked && $(MKDIR_P) guest/unpacked
	$(AM_V_at)tar -xJf $(prebuilt)/guest.tar.xz -C guest/unpacked --no-same-owner
	$(AM_V_at)gzip -dc $(prebuilt)/boot.bin.gz >guest/unpacked/boot.bin
	$(AM_V_at)diff -rq guest/unpacked $(cross_files) || \
		{ echo 'disks/prebuilt is not what the sources build: run make prebuilt' >&2; exit 1; }
	@echo 'disks/prebuilt is what the sources build'

SEEDS = 200
FIRST_SEED = 1
LARGEST = 64
OPTIONS =
stress: guest/system.dsk
	$(srcdir)/disks/stress ./starvax$(EXEEXT) guest/tests/stress.dsk $(FIRST_SEED) $(SEEDS) \
		$(LARGEST) '$(OPTIONS)'

clean-local: clean-guest
clean-guest:
	rm -rf guest
