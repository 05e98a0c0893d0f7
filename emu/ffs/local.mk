libstarvax_a_SOURCES += emu/text_file.c emu/text_file.h
