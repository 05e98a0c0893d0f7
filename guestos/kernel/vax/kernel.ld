/* The kernel is loaded at physical address 0, and sees physical memory from 0x80000000 on. */
OUTPUT_ARCH(vax)
ENTRY(start)

/* Every process has its u area at the top of P1. */
u = 0x7FFFEC00;

SECTIONS
{
    . = 0x80000000;
    .text : {
        KEEP(*(.scb))
        . = 0x200;
        KEEP(*(.observer))
        *(.text .text.*)
        *(.rodata .rodata.*)
        . = ALIGN(4);
        probes = .;
        KEEP(*(.probes))
        probes_end = .;
        probe_sources = .;
        KEEP(*(.probe_sources))
        probe_sources_end = .;
        reasons = .;
        KEEP(*(.reasons))
        reasons_end = .;
        tunables = .;
        KEEP(*(.tunables))
        tunables_end = .;
        choices = .;
        KEEP(*(.choices))
        choices_end = .;
        . = ALIGN(1024);
        etext = .;
    }
    .data : {
        *(.data .data.*)
        . = ALIGN(4);
        edata = .;
    }
    .bss : {
        *(.bss .bss.* COMMON)
        . = ALIGN(4);
        end = .;
    }
    /DISCARD/ : { *(.comment .note.* .eh_frame) }
}

ASSERT(end - edata < 0x10000, "start clears the bss with one MOVC5")
