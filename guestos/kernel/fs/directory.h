/* Directories and path names. Functions return 0 or an errno, and take the locks they need. */
#ifndef FS_DIRECTORY_H
#define FS_DIRECTORY_H

#include "fs/inode.h"

/*
 * Held by every call that adds or removes a name, from its lookups to its last change. So what it
 * has looked up stays true, and it needs only one inode's lock at a time. Lookups do not take it.
 */
extern Lock names_lock;

/* The last component of a path. Both inodes are referenced and not locked. */
typedef struct Name {
    Inode *parent;
    Inode *inode; /* NULL if `parent` has no such entry */
    char text[MAX_NAME_LENGTH + 2];
} Name;

typedef enum LastLink { KEEP_LINK, FOLLOW_LINK } LastLink;

/* Walks a path whose last component need not exist. After success, call name_release(). */
int name_resolve(Space space, const char *path, LastLink last_link, Name *name);
void name_release(Name *name);

/* As path_lookup(), with a choice about a symbolic link at the end. */
int path_find(Space space, const char *path, LastLink last_link, Inode **result);

/* Opens as open(2) does with these flags, short of devices: the file, referenced. */
int path_open(Space space, const char *path, int flags, int mode, Inode **result);

/* The entry's inode, referenced, or ENOENT. */
int directory_lookup(Inode *directory, const char *name, Inode **result);

/* Each of these four changes is on the disk when it returns. */
int directory_add(Inode *directory, const char *name, int32_t number);
int directory_replace(Inode *directory, const char *name, int32_t number);
int directory_remove(Inode *directory, const char *name);
int directory_start(Inode *directory, int32_t parent); /* gives a new one "." and ".." */

/* Makes sure that directory_add() will need no more space. */
int directory_make_room(Inode *directory, const char *name);

/* ENOTEMPTY if there is more than "." and "..". */
int directory_check_empty(Inode *directory);

/* Empties the cache of names. */
void directory_forget_names(void);

/* Whether the current process may add the name, or remove or replace the one that is there. */
int name_check_change(const Name *name);

/* Makes the name one for `inode`, in place of any file that has it. */
int name_link(const Name *name, Inode *inode);

int name_unlink(const Name *name);
int name_remove_directory(const Name *name);

static inline bool is_dot_or_dot_dot(const char *name)
{
    return name[0] == '.' && (name[1] == '\0' || (name[1] == '.' && name[2] == '\0'));
}

#endif
