libstarvax_a_SOURCES += \
	emu/base/buffer.c emu/base/buffer.h \
	emu/base/count.h \
	emu/base/error.c emu/base/error.h \
	emu/base/printable.c emu/base/printable.h \
	emu/base/text_file.c emu/base/text_file.h
