#include "emu/ffs/manifest.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "emu/base/text_file.h"
#include "emu/ffs/transfer.h"
#include "emu/ffs/tree.h"
#include "emu/host/path.h"

enum { MANIFEST_VERSION = 1, MAX_OPERANDS = 3, MAX_INCLUDE_DEPTH = 16, MAX_ID = 32767 };

typedef struct Manifest {
    Ffs *fs;
    OutputDoor *door;
    const char *path;
    const char *const *folders;
    size_t folder_count;
    unsigned depth;
} Manifest;

typedef struct ManifestLine {
    char *operands[MAX_OPERANDS];
    size_t last_length; /* of the last operand, which alone may hold NULs */
    FfsAttributes attributes;
    bool has_mode;
} ManifestLine;

typedef struct Keyword {
    const char *name;
    const char *operands;
    size_t operand_count;
    bool has_attributes;
    bool (*apply)(const Manifest *manifest, const ManifestLine *line);
} Keyword;

static bool apply_manifest(const Manifest *manifest);

static bool parse_number(const char *text, int base, unsigned most, const char *what,
                         uint16_t *number, Error *error)
{
    char *end;
    const unsigned long value = strtoul(text, &end, base);
    if (text[0] < '0' || text[0] > '9' || *end != '\0' || value > most) {
        return fail(error,
                    base == 8 ? "%s \"%s\" is not an octal number from 0 to %o"
                              : "%s \"%s\" is not a number from 0 to %u",
                    what, text, most);
    }
    *number = (uint16_t)value;
    return true;
}

static FfsAttributes attributes_or(const ManifestLine *line, uint16_t default_mode)
{
    FfsAttributes attributes = line->attributes;
    attributes.mode = line->has_mode ? attributes.mode : default_mode;
    return attributes;
}

static bool find_host_file(const Manifest *manifest, const char *name, char path[PATH_MAX])
{
    for (size_t i = 0; name[0] != '/' && i < manifest->folder_count; i++) {
        if (snprintf(path, PATH_MAX, "%s/%s", manifest->folders[i], name) < PATH_MAX &&
            host_path_exists(path)) {
            return true;
        }
    }
    const char *slash = strrchr(manifest->path, '/');
    const int folder_length =
        slash != NULL && name[0] != '/' ? (int)(slash + 1 - manifest->path) : 0;
    return (snprintf(path, PATH_MAX, "%.*s%s", folder_length, manifest->path, name) < PATH_MAX &&
            host_path_exists(path)) ||
           fail(&manifest->fs->error,
                "there is no file %s beside the manifest; name its folder with --from", name);
}

static bool apply_version(const Manifest *manifest, const ManifestLine *line)
{
    uint16_t version = 0;
    return parse_number(line->operands[0], 10, UINT16_MAX, "the version", &version,
                        &manifest->fs->error) &&
           (version == MANIFEST_VERSION ||
            fail(&manifest->fs->error, "this starvax reads manifests of version %d, not %u",
                 MANIFEST_VERSION, version));
}

static bool apply_include(const Manifest *manifest, const ManifestLine *line)
{
    char path[PATH_MAX];
    Manifest included = *manifest;
    included.path = path;
    if (++included.depth > MAX_INCLUDE_DEPTH) {
        return fail(&manifest->fs->error,
                    "a manifest includes itself, or manifests nest over %d deep",
                    MAX_INCLUDE_DEPTH);
    }
    return find_host_file(manifest, line->operands[0], path) && apply_manifest(&included);
}

static bool apply_dir(const Manifest *manifest, const ManifestLine *line)
{
    return ffs_make_directory(manifest->fs, line->operands[0], attributes_or(line, 0755));
}

static bool make_file(Ffs *fs, const ManifestLine *line, const uint8_t *data, size_t size)
{
    return ffs_make_file(fs, line->operands[0], attributes_or(line, ffs_mode_for(data, size)), data,
                         size);
}

static bool apply_file(const Manifest *manifest, const ManifestLine *line)
{
    char path[PATH_MAX];
    size_t size;
    if (!find_host_file(manifest, line->operands[1], path)) {
        return false;
    }
    door_guard(manifest->door, path, "a file that the manifest lists");
    uint8_t *data = ffs_read_host_file(manifest->fs, path, &size);
    const bool ok = data != NULL && make_file(manifest->fs, line, data, size);
    free(data);
    return ok;
}

static bool apply_text(const Manifest *manifest, const ManifestLine *line)
{
    return make_file(manifest->fs, line, (const uint8_t *)line->operands[1], line->last_length);
}

static bool make_device(Ffs *fs, const ManifestLine *line, uint16_t type)
{
    uint16_t major = 0;
    uint16_t minor = 0;
    return parse_number(line->operands[1], 10, UINT8_MAX, "the major number", &major, &fs->error) &&
           parse_number(line->operands[2], 10, UINT8_MAX, "the minor number", &minor, &fs->error) &&
           ffs_make_device(fs, line->operands[0], attributes_or(line, 0600), type,
                           (uint16_t)(major << 8 | minor));
}

static bool apply_char(const Manifest *manifest, const ManifestLine *line)
{
    return make_device(manifest->fs, line, FFS_CHARACTER_DEVICE);
}

static bool apply_block(const Manifest *manifest, const ManifestLine *line)
{
    return make_device(manifest->fs, line, FFS_BLOCK_DEVICE);
}

static bool apply_link(const Manifest *manifest, const ManifestLine *line)
{
    return ffs_make_link(manifest->fs, line->operands[0], line->operands[1]);
}

static bool apply_symlink(const Manifest *manifest, const ManifestLine *line)
{
    return ffs_make_symlink(manifest->fs, line->operands[0], attributes_or(line, 0777),
                            line->operands[1]);
}

static const Keyword keywords[] = {
    {"version", "NUMBER", 1, false, apply_version},
    {"include", "MANIFEST", 1, false, apply_include},
    {"dir", "PATH", 1, true, apply_dir},
    {"file", "PATH HOSTFILE", 2, true, apply_file},
    {"text", "PATH \"CONTENTS\"", 2, true, apply_text},
    {"char", "PATH MAJOR MINOR", 3, true, apply_char},
    {"block", "PATH MAJOR MINOR", 3, true, apply_block},
    {"link", "PATH EXISTING", 2, false, apply_link},
    {"symlink", "PATH TARGET", 2, true, apply_symlink},
};

static bool parse_attribute(char *word, ManifestLine *line, Error *error)
{
    const char *name = strsep(&word, "=");
    if (word != NULL && strcasecmp(name, "mode") == 0) {
        line->has_mode = true;
        return parse_number(word, 8, FFS_PERMISSIONS, "the mode", &line->attributes.mode, error);
    }
    if (word != NULL && strcasecmp(name, "owner") == 0) {
        return parse_number(word, 10, MAX_ID, "the owner", &line->attributes.owner, error);
    }
    if (word != NULL && strcasecmp(name, "group") == 0) {
        return parse_number(word, 10, MAX_ID, "the group", &line->attributes.group, error);
    }
    return fail(error,
                "\"%s\" is not mode=, owner= or group=; put a name with blanks in double quotes",
                name);
}

static bool parse_line(const Keyword *keyword, char *cursor, ManifestLine *line, Error *error)
{
    for (size_t i = 0;; i++) {
        char *word;
        size_t length;
        if (!next_word(&cursor, &word, &length, error)) {
            return false;
        }
        const bool is_operand = i < keyword->operand_count;
        if (word == NULL && !is_operand) {
            return true;
        }
        if (word == NULL || (!is_operand && !keyword->has_attributes)) {
            return fail(error, "write: %s %s", keyword->name, keyword->operands);
        }
        if (strlen(word) != length && !(keyword->apply == apply_text && i == 1)) {
            return fail(error, "a name cannot hold a NUL");
        }
        if (is_operand) {
            line->operands[i] = word;
            line->last_length = length;
        } else if (!parse_attribute(word, line, error)) {
            return false;
        }
    }
}

static bool apply_line(const Manifest *manifest, char *cursor)
{
    Error *error = &manifest->fs->error;
    char *word;
    size_t length;
    if (!next_word(&cursor, &word, &length, error)) {
        return false;
    }
    for (size_t i = 0; word != NULL && i < sizeof keywords / sizeof *keywords; i++) {
        if (strcasecmp(word, keywords[i].name) == 0) {
            ManifestLine line = {0};
            return parse_line(&keywords[i], cursor, &line, error) &&
                   keywords[i].apply(manifest, &line);
        }
    }
    return word == NULL ||
           fail(
               error,
               "\"%s\" starts no entry; use dir, file, text, char, block, link, symlink or include",
               word);
}

static bool apply_manifest(const Manifest *manifest)
{
    Error *error = &manifest->fs->error;
    door_guard(manifest->door, manifest->path, "a manifest");
    char *text = read_text_file(manifest->path, error);
    bool ok = text != NULL &&
              (text[0] != '\0' ||
               fail(error, "%s is empty; for an empty disk give no manifest", manifest->path));
    char *rest = text;
    for (unsigned number = 1; ok && rest != NULL; number++) {
        if (!apply_line(manifest, strsep(&rest, "\n"))) {
            const Error cause = *error;
            ok = fail(error, "%s:%u: %s", manifest->path, number, cause.message);
        }
    }
    free(text);
    return ok;
}

bool ffs_apply_manifest(Ffs *fs, OutputDoor *door, const char *path, const char *const *folders,
                        size_t folder_count)
{
    return apply_manifest(&(Manifest){
        .fs = fs, .door = door, .path = path, .folders = folders, .folder_count = folder_count});
}
