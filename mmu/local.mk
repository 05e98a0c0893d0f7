libstarvax_a_SOURCES += \
	mmu/bytes.h mmu/pte.h mmu/state.h \
	mmu/host_pages.c mmu/host_pages.h \
	mmu/memory.c mmu/memory.h \
	mmu/mmu.c mmu/mmu.h \
	mmu/reserve.h \
	mmu/tb.c mmu/tb.h \
	mmu/walk.c mmu/walk.h mmu/walk_steps.h
