libstarvax_a_SOURCES += emu/session/options.h emu/session/session.h
