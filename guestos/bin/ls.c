/* ls [-1adil] [PATH]...: lists files, in columns on a terminal. */
#include <dirent.h>
#include <err.h>
#include <files.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#define LINE_WIDTH 80

static bool one_a_line, show_hidden, directories_as_files, show_inodes, in_full;

static char type_letter(mode_t mode)
{
    switch (mode & S_IFMT) {
    case S_IFDIR:
        return 'd';
    case S_IFCHR:
        return 'c';
    case S_IFBLK:
        return 'b';
    case S_IFLNK:
        return 'l';
    case S_IFSOCK:
        return 's';
    default:
        return '-';
    }
}

static void print_details(const struct stat *status)
{
    putchar(type_letter(status->st_mode));
    for (int bit = 0; bit < 9; bit++) {
        const bool special = bit % 3 == 2 && (status->st_mode & S_ISUID >> bit / 3) != 0;
        const char letter = (status->st_mode & S_IREAD >> bit) != 0 ? "rwx"[bit % 3] : '-';
        putchar(special ? "sst"[bit / 3] : letter);
    }
    printf(" %2d %4d %4d ", status->st_nlink, status->st_uid, status->st_gid);
    if (S_ISCHR(status->st_mode) || S_ISBLK(status->st_mode)) {
        printf("%3d,%4d", major(status->st_rdev), minor(status->st_rdev));
    } else {
        printf("%8d", status->st_size);
    }
    char date[DATE_SIZE];
    format_date(status->st_mtime, date);
    printf(" %.12s %s ", date + strlen("Sun "), date + strlen("Sun Jun  1 00:00:00 "));
}

static bool print_line(const char *path, const char *name)
{
    struct stat status = {0};
    if ((in_full || show_inodes) && !worked(lstat(path, &status), path)) {
        return false;
    }
    if (show_inodes) {
        printf("%5u ", status.st_ino);
    }
    if (in_full) {
        print_details(&status);
    }
    fputs(name, stdout);
    if (in_full && S_ISLNK(status.st_mode)) {
        char target[PATH_MAX];
        const int length = readlink(path, target, sizeof target);
        printf(" -> %.*s", length > 0 ? length : 0, target);
    }
    putchar('\n');
    return true;
}

static void print_columns(char **names, int count)
{
    int width = 1;
    for (int i = 0; i < count; i++) {
        const int needed = strlen(names[i]) + 2;
        width = needed > width ? needed : width;
    }
    const int columns = width < LINE_WIDTH ? LINE_WIDTH / width : 1;
    const int rows = (count + columns - 1) / columns;
    for (int row = 0; row < rows; row++) {
        for (int i = row; i < count; i += rows) {
            printf("%-*s", i + rows < count ? width : 0, names[i]);
        }
        putchar('\n');
    }
}

static bool print_names(const char *directory, char **names, int count)
{
    if (!one_a_line && !in_full && !show_inodes && isatty(STDOUT_FILENO)) {
        print_columns(names, count);
        return true;
    }
    bool all = true;
    for (int i = 0; i < count; i++) {
        char *path = join_path(directory, names[i]);
        all &= print_line(path, names[i]);
        free(path);
    }
    return all;
}

static bool list_directory(const char *path)
{
    char **names = read_names(path);
    if (names == NULL) {
        return worked(-1, path);
    }
    int count = 0;
    for (char **name = names; *name != NULL; name++) {
        if (**name != '.' || show_hidden) {
            names[count++] = *name;
        } else {
            free(*name);
        }
    }
    names[count] = NULL;
    const bool all = print_names(path, names, count);
    free_names(names);
    return all;
}

int main(int argc, char **argv)
{
    for (int option; (option = getopt(argc, argv, "1adil")) != -1;) {
        if (option == '?') {
            usage("[-1adil] [PATH]...");
        }
        one_a_line |= option == '1';
        show_hidden |= option == 'a';
        directories_as_files |= option == 'd';
        show_inodes |= option == 'i';
        in_full |= option == 'l';
    }
    if (optind == argc) {
        return !(directories_as_files ? print_line(".", ".") : list_directory("."));
    }

    /* Files come first, together; then each directory. */
    char **files = must_realloc(NULL, 2 * argc * sizeof *files), **directories = files + argc;
    int file_count = 0, directory_count = 0;
    bool all = true;
    for (int i = optind; i < argc; i++) {
        struct stat status;
        if (!in_full && stat(argv[i], &status) == 0) {
            /* a link to a directory stands for the directory */
        } else if (!worked(lstat(argv[i], &status), argv[i])) {
            all = false;
            continue;
        }
        if (S_ISDIR(status.st_mode) && !directories_as_files) {
            directories[directory_count++] = argv[i];
        } else {
            files[file_count++] = argv[i];
        }
    }
    all &= print_names("", files, file_count);
    for (int i = 0; i < directory_count; i++) {
        if (argc - optind > 1) {
            printf("%s%s:\n", i + file_count > 0 ? "\n" : "", directories[i]);
        }
        all &= list_directory(directories[i]);
    }
    return !all;
}
