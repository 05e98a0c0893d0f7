# guestos/kernel/mmap/mapping_pte.c
/tbis((address & -CLBYTES) + NBPG);/d
