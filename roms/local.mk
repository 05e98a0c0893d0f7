# guestos/Makefile compiles the bootstrap. The executable carries the prebuilt copy as an array.

libstarvax_a_SOURCES += roms/image.h
nodist_libstarvax_a_SOURCES = roms/image.c
CLEANFILES += roms/image.c
EXTRA_DIST += roms/boot.c roms/boot.h roms/boot.ld roms/console.c roms/file.c roms/hp.c roms/ra.c \
	roms/start.S

roms/image.c: $(top_srcdir)/disks/prebuilt/boot.bin.gz
	$(AM_V_GEN)$(MKDIR_P) roms && gzip -t $< && { \
		echo '#include "roms/image.h"'; \
		echo 'const uint8_t bootstrap_image[] = {'; \
		gzip -dc $< | od -An -v -tu1 | sed 's/[0-9][0-9]*/&,/g'; \
		echo '};'; \
		echo 'const size_t bootstrap_image_size = sizeof bootstrap_image;'; \
	} >$@.tmp && mv $@.tmp $@
