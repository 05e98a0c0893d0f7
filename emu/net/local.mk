libstarvax_a_SOURCES += \
	emu/net/connection.c emu/net/connection.h \
	emu/net/telnet.c emu/net/telnet.h \
	emu/net/telnet_protocol.h

if HAVE_LIBTELNET
libstarvax_a_SOURCES += emu/net/telnet_protocol.c
else
libstarvax_a_SOURCES += emu/net/telnet_protocol_absent.c
endif
