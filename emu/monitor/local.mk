libstarvax_a_SOURCES += emu/monitor/monitor.h
