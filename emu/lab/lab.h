/* `starvax lab`: measures paging, on the bundled guest or on a list of pages. */
#ifndef EMU_LAB_LAB_H
#define EMU_LAB_LAB_H

/* Takes the arguments that follow "lab", and returns the exit status. */
int lab_main(int count, char **arguments);

#endif
