/* `starvax tape`: makes, lists and unpacks .tap images. */
#ifndef EMU_MEDIA_TAPE_COMMAND_H
#define EMU_MEDIA_TAPE_COMMAND_H

/* `arguments` are those after the word "tape". Returns the exit status. */
int tape_command(int count, char *const *arguments);

#endif
