/*
 * namei: from a path to an inode. A kernel stack has no room for a whole path, so the walk fetches
 * one component at a time from where the text lies: the caller's memory, or a symbolic link.
 */
#include <string.h>
#include <sys/stat.h>

#include "dev/device.h"
#include "fs/directory.h"
#include "fs/volume.h"
#include "kern/user.h"

#define MAX_PATH_LENGTH 1024
#define MAX_LINKS_FOLLOWED 8

typedef struct Walk {
    Space space;
    const char *path;
    int depth; /* text 0 is `path`; text n is that of links[n], which interrupted text n - 1 */
    int links_followed;
    Inode *links[MAX_LINKS_FOLLOWED + 1];
    uint16_t offsets[MAX_LINKS_FOLLOWED + 1];
} Walk;

/* Copies what comes next in the current text: `size` bytes, or fewer and a NUL. */
static int fetch(const Walk *walk, char *text, uint32_t size)
{
    uint32_t offset = walk->offsets[walk->depth];
    if (offset >= MAX_PATH_LENGTH) {
        return ENAMETOOLONG;
    }
    if (walk->depth > 0) {
        Io io = io_make(SPACE_KERNEL, text, size, offset);
        memset(text, 0, size);
        return inode_read(walk->links[walk->depth], &io);
    }
    if (walk->space == SPACE_KERNEL) {
        strncpy(text, walk->path + offset, size);
        return 0;
    }
    int error = copyinstr(walk->path + offset, text, size, NULL);
    return error == ENAMETOOLONG ? 0 : error;
}

/* Passes slashes and the ends of links, and says whether that was the end of the whole path. */
static int skip_separators(Walk *walk, bool *ended)
{
    for (;;) {
        char next = '\0';
        int error = fetch(walk, &next, 1);
        if (error == 0 && next == '/') {
            walk->offsets[walk->depth]++;
        } else if (error == 0 && next == '\0' && walk->depth > 0) {
            inode_release(walk->links[walk->depth--]);
        } else {
            *ended = next == '\0';
            return error;
        }
    }
}

/* To fsck, a name with an eighth bit set means a damaged directory. */
static int take_component(Walk *walk, char *text)
{
    int error = fetch(walk, text, MAX_NAME_LENGTH + 1);
    int length = 0;
    for (; error == 0 && text[length] != '\0' && text[length] != '/'; length++) {
        if (length == MAX_NAME_LENGTH) {
            return ENAMETOOLONG;
        }
        if ((text[length] & 0x80) != 0) {
            return EINVAL;
        }
    }
    text[length] = '\0';
    walk->offsets[walk->depth] += length;
    return error;
}

static void replace(Inode **reference, Inode *other)
{
    Inode *old = *reference;
    *reference = inode_hold(other);
    inode_release(old);
}

/* Starts on a text: one that begins with a slash goes back to the root. */
static int begin_text(Walk *walk, Name *name, bool *ended)
{
    char first = '\0';
    int error = fetch(walk, &first, 1);
    if (first == '/') {
        replace(&name->parent, u.files.root);
    }
    return error != 0 ? error : skip_separators(walk, ended);
}

/* Looks up name->text, crossing mount points both ways. A missing entry is no error. */
static int look_up(Name *name)
{
    if (!S_ISDIR(name->parent->disk.mode)) {
        return ENOTDIR;
    }
    int error = inode_access(name->parent, MAY_EXECUTE);
    if (error != 0) {
        return error;
    }
    bool up = is_dot_or_dot_dot(name->text) && name->text[1] == '.';
    const Volume *volume = name->parent->volume;
    if (up && name->parent != u.files.root && name->parent == volume->root &&
        volume->covered != NULL) {
        replace(&name->parent, volume->covered);
    }
    if (up ? name->parent == u.files.root : is_dot_or_dot_dot(name->text)) {
        name->inode = inode_hold(name->parent);
        return 0;
    }
    error = directory_lookup(name->parent, name->text, &name->inode);
    if (error == 0 && name->inode->mounted != NULL) {
        replace(&name->inode, name->inode->mounted->root);
    }
    return error == ENOENT ? 0 : error;
}

/* Goes on from the inode just found: into a symbolic link's text, or into the directory. */
static int advance(Walk *walk, Name *name, bool *ended)
{
    Inode *inode = name->inode;
    if (inode == NULL) {
        return ENOENT;
    }
    if (!S_ISLNK(inode->disk.mode)) {
        inode_release(name->parent);
        name->parent = inode;
        name->inode = NULL;
        return 0;
    }
    if (++walk->links_followed > MAX_LINKS_FOLLOWED) {
        return ELOOP;
    }
    name->inode = NULL;
    walk->links[++walk->depth] = inode;
    walk->offsets[walk->depth] = 0;
    return begin_text(walk, name, ended);
}

static int walk_path(Walk *walk, LastLink last_link, Name *name)
{
    bool ended = false;
    int error = begin_text(walk, name, &ended);
    while (error == 0) {
        if (ended) {
            strcpy(name->text, "."); /* the path was empty, or nothing but slashes */
        } else {
            error = take_component(walk, name->text);
            error = error != 0 ? error : skip_separators(walk, &ended);
        }
        error = error != 0 ? error : look_up(name);
        bool follow =
            last_link == FOLLOW_LINK && name->inode != NULL && S_ISLNK(name->inode->disk.mode);
        if (error != 0 || (ended && !follow)) {
            break;
        }
        error = advance(walk, name, &ended);
    }
    return error;
}

int name_resolve(Space space, const char *path, LastLink last_link, Name *name)
{
    Walk walk = {.space = space, .path = path};
    name->parent = inode_hold(u.files.directory);
    name->inode = NULL;
    int error = walk_path(&walk, last_link, name);
    while (walk.depth > 0) {
        inode_release(walk.links[walk.depth--]);
    }
    if (error != 0) {
        name_release(name);
    }
    return error;
}

void name_release(Name *name)
{
    if (name->inode != NULL) {
        inode_release(name->inode);
    }
    inode_release(name->parent);
}

int path_find(Space space, const char *path, LastLink last_link, Inode **result)
{
    Name name;
    int error = name_resolve(space, path, last_link, &name);
    if (error != 0) {
        return error;
    }
    inode_release(name.parent);
    *result = name.inode;
    return name.inode == NULL ? ENOENT : 0;
}

int path_lookup(Space space, const char *path, Inode **result)
{
    return path_find(space, path, FOLLOW_LINK, result);
}

int path_block_device(const char *user_path, Device *result)
{
    Inode *inode;
    int error = path_lookup(SPACE_USER, user_path, &inode);
    if (error != 0) {
        return error;
    }
    *result = inode->disk.direct[0];
    if (!S_ISBLK(inode->disk.mode)) {
        error = ENOTBLK;
    } else if (device_sectors(*result) == 0) {
        error = ENXIO;
    }
    inode_release(inode);
    return error;
}
