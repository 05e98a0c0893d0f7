/* A program's address space: text from 0, and data from the next cluster. */
ENTRY(start)
EXTERN(start)

SECTIONS
{
    .text 0 : {
        KEEP(*(.text.start))
        *(.text .text.*)
        *(.rodata .rodata.*)
        etext = .;
    }
    .data ALIGN(1024) : {
        *(.data .data.*)
        edata = .;
    }
    .bss : {
        *(.bss .bss.* COMMON)
        . = ALIGN(4);
        end = .;
    }
    /DISCARD/ : { *(.comment .note.* .eh_frame) }
}
