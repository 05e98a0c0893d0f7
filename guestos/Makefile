# Cross-builds the guest. `make guest` in the build folder runs this from the top of the source
# tree, so that no absolute path reaches the output:
#
#     make -f guestos/Makefile [OUT=FOLDER] [kernel | bootstrap | programs | tests | library]
#
# $(OUT)/files receives what the disks are made from, and in files/elf the ELF form of each
# executable, with its DWARF. $(OUT)/objects receives everything else.

OUT = build/guest/cross
# The recorded dependencies name their targets, so the folder needs one spelling.
override OUT := $(shell realpath -m --relative-to=. '$(OUT)')
FILES = $(OUT)/files
OBJECTS = $(OUT)/objects

TOOLCHAIN := $(shell guestos/build-toolchain)
ifeq ($(TOOLCHAIN),)
$(error There is no cross compiler)
endif
CROSS = $(TOOLCHAIN)/vax-netbsdelf-
HOST_CC = cc
ELF2AOUT = $(OBJECTS)/elf2aout

WARNINGS = -Wall -Wextra -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wwrite-strings \
	-Wundef -Wvla -Werror
INCLUDES = -nostdinc -Iguestos/include -Iguestos/kernel -Iguestos -I.
# Address 0 is ordinary memory on a VAX, and a loop in the library must not become a call to itself.
DIALECT = -std=gnu11 -ffreestanding -fno-strict-aliasing -fno-delete-null-pointer-checks \
	--param=min-pagesize=0 -fno-tree-loop-distribute-patterns -fno-asynchronous-unwind-tables \
	-fno-ident
# The last option changes no code, and leaves more of a program's variables readable in a loop.
CODE = -O2 -fno-pic -ffunction-sections -fdata-sections -fno-var-tracking-assignments
# DWARF stays in the ELF files, on the host. The assembler's line tables are a fifth of the size of
# the compiler's own. Each source is named from the top of the tree, and the compiler's options are
# left out, so that nothing depends on where the build is.
DWARF = -g -gas-loc-support -gno-variable-location-views -gno-column-info \
	-gno-record-gcc-switches -fdebug-prefix-map="$$PWD"=.
LINK_OPTIONS = -static -z noexecstack --no-warn-rwx-segments -z max-page-size=1024
LINK = $(CROSS)ld -nostdlib $(LINK_OPTIONS)

# $(call sources,PATTERNS) sorts, since the order of a folder must not decide the bytes.
sources = $(sort $(wildcard $(addsuffix .S,$1))) $(sort $(wildcard $(addsuffix .c,$1)))
objects = $(patsubst %,$(OBJECTS)/%.o,$(call sources,$1))
# $(call names,FOLDER): each NAME.c in it is a program, and so is each folder NAME.
names = $(sort $(basename $(notdir $(wildcard $1/*.c))) \
	$(notdir $(patsubst %/,%,$(dir $(wildcard $1/*/*.c)))))

PROGRAM_FOLDERS = bin bin/workloads bin/bench
PROGRAMS := $(filter-out bin/workloads bin/bench, \
	$(foreach folder,$(PROGRAM_FOLDERS),$(addprefix $(folder)/,$(call names,guestos/$(folder)))))
TESTS := $(addprefix tests/,$(filter-out bare support,$(call names,guestos/tests)))
TEST_SUPPORT := $(OBJECTS)/libtest.a
# These run in place of a kernel, on the bare machine.
BARE_TESTS := $(addprefix tests/bare/,$(filter-out support,$(call names,guestos/tests/bare)))

# $(call elf,NAMES): where their ELF forms go. bin/bench/sieve has elf/bin/sieve.elf.
elf = $(foreach name,$1,$(FILES)/elf/$(firstword $(subst /, ,$(name)))/$(notdir $(name)).elf)

# Nothing of a source that has gone may stay in the output, so then everything is linked afresh.
SOURCE_LIST := $(filter-out guestos/assignments/%,$(sort $(shell find guestos roms -name '*.[cS]')))
EARLIER_LIST := $(file <$(OBJECTS)/sources)
ifneq ($(filter-out $(SOURCE_LIST),$(EARLIER_LIST)),)
$(shell rm -rf $(FILES) $(OBJECTS)/*.a $(OBJECTS)/*.elf)
endif
ifneq ($(SOURCE_LIST),$(EARLIER_LIST))
$(shell mkdir -p $(OBJECTS); rm -f $(addprefix $(OBJECTS)/,$(addsuffix .o, \
	$(filter-out $(EARLIER_LIST),$(SOURCE_LIST)))))
$(file >$(OBJECTS)/sources,$(SOURCE_LIST))
endif

.PHONY: all kernel bootstrap programs tests library
.DELETE_ON_ERROR:
.SUFFIXES:

all: kernel bootstrap programs tests
kernel: $(FILES)/vmunix $(FILES)/elf/vmunix.elf
bootstrap: $(FILES)/boot.bin
programs: $(addprefix $(FILES)/,$(PROGRAMS)) $(call elf,$(PROGRAMS)) $(FILES)/programs.manifest
tests: $(addprefix $(FILES)/,$(TESTS) $(BARE_TESTS)) $(call elf,$(TESTS) $(BARE_TESTS))
# What `starvax guest` needs to compile a program from outside this tree.
library: $(addprefix $(OBJECTS)/,libc.a libtest.a libbare.a gcc.options) $(ELF2AOUT)

# $(call step,WORD) starts a recipe; V=1 shows the commands, and QUIET=1 nothing.
step = @mkdir -p $(@D); $(if $(QUIET),,echo "  $1 $(patsubst $(OUT)/%,%,$@)";) \
	$(if $(filter 1,$V),set -x;)

$(OBJECTS)/%.o: % guestos/Makefile
	$(call step,VAXCC   ) $(CROSS)gcc $(DIALECT) $(CODE) $(DWARF) $(WARNINGS) $(INCLUDES) \
		-MMD -MP -c $< -o $@

$(OBJECTS)/%.S.o: DWARF += -Wa,--gdwarf-5 -Xassembler --debug-prefix-map="$$PWD"=.

$(OBJECTS)/%.a:
	$(call step,VAXAR   ) rm -f $@; $(CROSS)ar rcsD $@ $^

$(ELF2AOUT): guestos/tools/elf2aout.c guestos/include/a.out.h
	$(call step,CC      ) $(HOST_CC) -std=c11 -O1 -I. $< -o $@

$(OBJECTS)/libcommon.a: $(call objects,guestos/lib/common/*)
$(OBJECTS)/libc.a: $(call objects,guestos/lib/libc/* guestos/lib/math/* guestos/lib/common/*)
$(OBJECTS)/libtest.a: $(call objects,guestos/tests/support/*)
$(OBJECTS)/libbare.a: $(call objects,guestos/tests/bare/support/*)

# A user's program is hosted, so that its main may end without a return.
$(OBJECTS)/gcc.options: guestos/Makefile
	$(call step,GEN     ) echo $(DIALECT) -fhosted -fno-builtin $(CODE) -Wall -nostdinc -nostdlib \
		-g -gas-loc-support -Wa,--gdwarf-5 \
		-static $(addprefix -Xlinker ,$(LINK_OPTIONS) --gc-sections) >$@

# The kernel.

$(OBJECTS)/guestos/kernel/%.o: CODE = -O2 -fno-pic -DKERNEL

$(FILES)/elf/vmunix.elf: guestos/kernel/vax/kernel.ld $(call objects,guestos/kernel/*/*) \
		$(OBJECTS)/libcommon.a
	$(call step,VAXLD   ) $(LINK) -T $^ -o $@

$(FILES)/vmunix: $(FILES)/elf/vmunix.elf $(ELF2AOUT)
	$(call step,A.OUT   ) $(ELF2AOUT) omagic $< $@

# The bootstrap moves itself, so it is position-independent.

$(OBJECTS)/roms/%.o: CODE = -Os -fPIC -fvisibility=hidden

# A build in the source tree leaves the host's roms/image.c there.
$(OBJECTS)/boot.elf: roms/boot.ld $(filter-out %/image.c.o,$(call objects,roms/*))
	$(call step,VAXLD   ) $(LINK) -T $^ -o $@

$(FILES)/boot.bin: $(OBJECTS)/boot.elf
	$(call step,BINARY  ) $(CROSS)objcopy -O binary $< $@

# $(call executable,NAME,FORMAT,LINKER SCRIPT,WHAT ELSE TO LINK)
define executable
$(call elf,$1): $3 $(call objects,guestos/$1 guestos/$1/*) $4
	$$(call step,VAXLD   ) $(LINK) --gc-sections -T $$^ -o $$@ \
		$$$$(guestos/tools/link-options $(CROSS) $$(filter %.o,$$^))
$(FILES)/$1: $(call elf,$1) $(ELF2AOUT)
	$$(call step,A.OUT   ) $(ELF2AOUT) $2 $$< $$@
endef

$(foreach name,$(PROGRAMS),$(eval $(call executable,$(name),zmagic,guestos/lib/program.ld, \
	$(OBJECTS)/libc.a)))
$(foreach name,$(TESTS),$(eval $(call executable,$(name),zmagic,guestos/lib/program.ld, \
	$(TEST_SUPPORT) $(OBJECTS)/libc.a)))
$(foreach name,$(BARE_TESTS),$(eval $(call executable,$(name),omagic,guestos/lib/program.ld, \
	$(call objects,guestos/tests/bare/support/*) $(TEST_SUPPORT) $(OBJECTS)/libc.a)))

# Where each program goes on a disk.
place = $(patsubst /bin/init,/etc/init,$(subst /bin/bench/,/bench/,$(subst /workloads/,/,/$1)))

$(FILES)/programs.manifest: guestos/Makefile $(OBJECTS)/sources
	$(call step,GEN     ) printf '%s\n' 'version 1' \
		$(foreach name,$(PROGRAMS),'file $(call place,$(name)) $(name)') >$@

-include $(shell find $(OBJECTS) -name '*.d' 2>/dev/null)
