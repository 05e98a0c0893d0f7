/* The flags of reboot, which are also those that the bootstrap passes in R11. */
#ifndef GUEST_SYS_REBOOT_H
#define GUEST_SYS_REBOOT_H

#define RB_AUTOBOOT 0x00
#define RB_ASKNAME 0x01
#define RB_SINGLE 0x02
#define RB_NOSYNC 0x04
#define RB_HALT 0x08
#define RB_INITNAME 0x10
#define RB_DFLTROOT 0x20

/* R10 names the boot device, in these fields. The type is a block major number. */
#define B_TYPESHIFT 0
#define B_TYPEMASK 0xff
#define B_PARTITIONSHIFT 8
#define B_PARTITIONMASK 0xff
#define B_UNITSHIFT 16
#define B_UNITMASK 0xff
#define B_ADAPTORSHIFT 24
#define B_ADAPTORMASK 0x0f
#define B_MAGICMASK 0xf0000000U
#define B_DEVMAGIC 0xa0000000U

#endif
