libstarvax_a_SOURCES += emu/dev/hardware.h emu/dev/telnet.h
