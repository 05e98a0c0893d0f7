libstarvax_a_SOURCES += \
	emu/lab/allocate.c emu/lab/allocate.h \
	emu/lab/distances.c emu/lab/distances.h \
	emu/lab/experiments.h \
	emu/lab/folder.c emu/lab/folder.h \
	emu/lab/jobs.c emu/lab/jobs.h \
	emu/lab/lab.c emu/lab/lab.h \
	emu/lab/list_forms.h emu/lab/list_lackey.c emu/lab/list_table.c emu/lab/list_text.c \
	emu/lab/list_words.c emu/lab/list_words.h \
	emu/lab/page_list.c emu/lab/page_list.h \
	emu/lab/pages.c \
	emu/lab/paging_study.c emu/lab/paging_study.h \
	emu/lab/policies.c emu/lab/policies.h \
	emu/lab/record.c \
	emu/lab/recorder.c emu/lab/recorder.h \
	emu/lab/references.c emu/lab/references.h \
	emu/lab/report.c emu/lab/report.h \
	emu/lab/request.c emu/lab/request.h \
	emu/lab/svg.c emu/lab/svg.h \
	emu/lab/sweep.c \
	emu/lab/trace.c emu/lab/trace.h \
	emu/lab/trace_study.c emu/lab/trace_study.h \
	emu/lab/translation.c emu/lab/translation.h \
	emu/lab/working_set.c emu/lab/working_set.h \
	emu/lab/workload.c emu/lab/workload.h

unit_tests += tests/lab/algorithms_test tests/lab/page_list_test
script_tests += tests/lab/exercises.test tests/lab/lab.test

EXTRA_PROGRAMS += tests/lab/curves_bench
tests_lab_curves_bench_LDADD = $(PRODUCT_LIBS)
CLEANFILES += tests/lab/curves_bench$(EXEEXT)

.PHONY: bench-lab
bench-lab: tests/lab/curves_bench$(EXEEXT)
	tests/lab/curves_bench
