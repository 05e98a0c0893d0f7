libstarvax_a_SOURCES += \
	emu/net/telnet.c emu/net/telnet.h
