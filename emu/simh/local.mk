libstarvax_a_SOURCES += \
	emu/simh/attach.c emu/simh/attach.h \
	emu/simh/boot.c emu/simh/boot.h \
	emu/simh/commands.c emu/simh/commands.h \
	emu/simh/conditions.c emu/simh/conditions.h \
	emu/simh/console.c emu/simh/console.h \
	emu/simh/device_settings.c emu/simh/device_settings.h \
	emu/simh/devices.c emu/simh/devices.h \
	emu/simh/locations.c emu/simh/locations.h \
	emu/simh/pattern.c emu/simh/pattern.h \
	emu/simh/ports.c emu/simh/ports.h \
	emu/simh/running.c emu/simh/running.h \
	emu/simh/script.c emu/simh/script.h \
	emu/simh/settings.c emu/simh/settings.h \
	emu/simh/simh.c emu/simh/simh.h \
	emu/simh/variables.c emu/simh/variables.h \
	emu/simh/words.c emu/simh/words.h \
	emu/simh/state.h
