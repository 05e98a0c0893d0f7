/* Requests to terminals and descriptors. */
#ifndef GUEST_SYS_IOCTL_H
#define GUEST_SYS_IOCTL_H

#include <stdint.h>

/* A request holds, from the top: which way its argument is copied, the argument's size, a letter
 * for the family, and a number. */
#define IOC_VOID 0x20000000U
#define IOC_OUT 0x40000000U
#define IOC_IN 0x80000000U
#define IOCPARM_MASK 0x7fU
#define IOCPARM_LEN(request) ((request) >> 16 & IOCPARM_MASK)

#define _IOC(way, family, number, size) ((way) | (uint32_t)(size) << 16 | (family) << 8 | (number))
#define _IO(family, number) _IOC(IOC_VOID, family, number, 0)
#define _IOR(family, number, type) _IOC(IOC_OUT, family, number, sizeof(type))
#define _IOW(family, number, type) _IOC(IOC_IN, family, number, sizeof(type))

struct sgttyb {
    char sg_ispeed;
    char sg_ospeed;
    char sg_erase;
    char sg_kill;
    uint16_t sg_flags;
};

/* In these two, a character of -1 is switched off. */
struct tchars {
    char t_intrc;
    char t_quitc;
    char t_startc;
    char t_stopc;
    char t_eofc;
    char t_brkc;
};

struct ltchars {
    char t_suspc;
    char t_dsuspc;
    char t_rprntc;
    char t_flushc;
    char t_werasc;
    char t_lnextc;
};

struct winsize {
    uint16_t ws_row;
    uint16_t ws_col;
    uint16_t ws_xpixel;
    uint16_t ws_ypixel;
};

#define FIOCLEX _IO('f', 1)
#define FIONCLEX _IO('f', 2)
#define FIOGETOWN _IOR('f', 123, int)
#define FIOSETOWN _IOW('f', 124, int)
#define FIOASYNC _IOW('f', 125, int)
#define FIONBIO _IOW('f', 126, int)
#define FIONREAD _IOR('f', 127, int)

#define TIOCGETD _IOR('t', 0, int)
#define TIOCSETD _IOW('t', 1, int)
#define TIOCHPCL _IO('t', 2)
#define TIOCGETP _IOR('t', 8, struct sgttyb)
#define TIOCSETP _IOW('t', 9, struct sgttyb)
#define TIOCSETN _IOW('t', 10, struct sgttyb)
#define TIOCEXCL _IO('t', 13)
#define TIOCNXCL _IO('t', 14)
#define TIOCFLUSH _IOW('t', 16, int)
#define TIOCSETC _IOW('t', 17, struct tchars)
#define TIOCGETC _IOR('t', 18, struct tchars)
#define TIOCSWINSZ _IOW('t', 103, struct winsize)
#define TIOCGWINSZ _IOR('t', 104, struct winsize)
#define TIOCSTART _IO('t', 110)
#define TIOCSTOP _IO('t', 111)
#define TIOCNOTTY _IO('t', 113)
#define TIOCSTI _IOW('t', 114, char)
#define TIOCOUTQ _IOR('t', 115, int)
#define TIOCGLTC _IOR('t', 116, struct ltchars)
#define TIOCSLTC _IOW('t', 117, struct ltchars)
#define TIOCSPGRP _IOW('t', 118, int)
#define TIOCGPGRP _IOR('t', 119, int)
#define TIOCLGET _IOR('t', 124, int)
#define TIOCLSET _IOW('t', 125, int)
#define TIOCLBIC _IOW('t', 126, int)
#define TIOCLBIS _IOW('t', 127, int)

/* Line disciplines: Version 7's, and Berkeley's with job control. */
#define OTTYDISC 0
#define NTTYDISC 2

/* Speeds. */
#define B300 7
#define B1200 9
#define B9600 13

/* sg_flags. */
#define TANDEM 0x0001
#define CBREAK 0x0002
#define LCASE 0x0004
#define ECHO 0x0008
#define CRMOD 0x0010
#define RAW 0x0020
#define ODDP 0x0040
#define EVENP 0x0080
#define XTABS 0x0c00

/* The local mode word of TIOCLGET and its kin. */
#define LCRTBS 0x0001
#define LPRTERA 0x0002
#define LCRTERA 0x0004
#define LLITOUT 0x0020
#define LTOSTOP 0x0040
#define LFLUSHO 0x0080
#define LNOHANG 0x0100
#define LCRTKIL 0x0400
#define LPASS8 0x0800
#define LCTLECH 0x1000
#define LPENDIN 0x2000
#define LDECCTQ 0x4000
#define LNOFLSH 0x8000

#endif
