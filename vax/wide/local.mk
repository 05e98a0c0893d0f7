libstarvax_a_SOURCES += \
	vax/assemble.c vax/assemble.h \
	vax/assemble_parser.c vax/assemble_parser.h vax/disassemble.c vax/disassemble.h vax/specifier.h \
	vax/wide/opcodes.def vax/wide/quick.h vax/wide/string.h vax/wide/uint128.h \
	vax/wide/compatibility.c vax/wide/compatibility.h \
	vax/wide/decimal.c vax/wide/decimal.h \
	vax/wide/edit.c \
	vax/wide/floating.c \
	vax/wide/floating_h.c \
	vax/wide/floating_series.c \
	vax/wide/packed.c \
	vax/wide/real.c vax/wide/real.h \
	vax/wide/string_move.c \
	vax/wide/string_search.c

include tests/vax/local.mk
