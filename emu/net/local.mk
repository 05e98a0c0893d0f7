libstarvax_a_SOURCES += \
	emu/net/connection.c emu/net/connection.h \
	emu/net/telnet.c emu/net/telnet.h \
	emu/net/telnet_protocol.h

if HAVE_LIBTELNET
libstarvax_a_SOURCES += emu/net/telnet_protocol.c
else
libstarvax_a_SOURCES += emu/net/telnet_protocol_absent.c
endif

libstarvax_a_SOURCES += \
	emu/net/ethernet_back_end.h \
	emu/net/network.c emu/net/network.h \
	emu/net/network_spec.c emu/net/network_spec.h \
	emu/net/udp_wire.c
if HAVE_SLIRP
libstarvax_a_SOURCES += emu/net/user_network.c
else
libstarvax_a_SOURCES += emu/net/user_network_absent.c
endif
