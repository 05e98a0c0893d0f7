libstarvax_a_SOURCES += \
	vax/strings/decimal.c vax/strings/decimal.h \
	vax/strings/edit.c \
	vax/strings/packed.c \
	vax/strings/string.h \
	vax/strings/string_move.c \
	vax/strings/string_search.c
