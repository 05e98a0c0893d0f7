/* `starvax disk`: makes, lists, fills and checks 4.3BSD file systems in disk images. */
#ifndef EMU_FFS_COMMAND_H
#define EMU_FFS_COMMAND_H

/* `arguments` are those after the word "disk". Returns the exit status. */
int disk_command(int count, char *const *arguments);

#endif
