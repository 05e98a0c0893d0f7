libstarvax_a_SOURCES += emu/display/display.h emu/display/absent.c
