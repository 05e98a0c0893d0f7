/* The bootstrap is one position-independent piece, linked at 0 and started at its first byte. */
ENTRY(start)

SECTIONS
{
    . = 0;
    .text : {
        PROVIDE_HIDDEN(image_start = .);
        *(.text.start)
        *(.text .text.* .rodata .rodata.* .data .data.*)
        . = ALIGN(4);
        PROVIDE_HIDDEN(image_end = .);
    }
    .bss : ALIGN(512) {
        *(.bss .bss.* COMMON)
        . = ALIGN(4) + 2048;
        PROVIDE_HIDDEN(stack_top = .);
    }
    .got : { *(.got) }
    /DISCARD/ : { *(.comment .note* .eh_frame) }
}

ASSERT(stack_top <= 28K, "the bootstrap has outgrown the room that start.S gives it")
ASSERT(SIZEOF(.got) == 0, "the bootstrap holds an absolute address, so it cannot move")
