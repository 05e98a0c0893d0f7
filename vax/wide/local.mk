libstarvax_a_SOURCES += vax/assemble.h vax/disassemble.h
