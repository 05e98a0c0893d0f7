/* `starvax test`: boots regression images and judges what they print. See doc/regression.md. */
#ifndef EMU_REGRESS_REGRESS_H
#define EMU_REGRESS_REGRESS_H

/* argv[0] is "test". Returns the exit status. */
int regress_main(int argc, char **argv);

#endif
