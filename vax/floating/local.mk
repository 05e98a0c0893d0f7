libstarvax_a_SOURCES += \
	vax/floating/floating.c \
	vax/floating/floating_h.c \
	vax/floating/floating_series.c \
	vax/floating/quick.h \
	vax/floating/real.c vax/floating/real.h \
	vax/floating/uint128.h
