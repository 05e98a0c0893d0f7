#include "emu/display/lesson_menu.h"

#include <stdlib.h>
#include <string.h>

#include "emu/host/path.h"

static void add_entry(LessonMenu *menu, const char *folder, const char *file)
{
    LessonEntry *entry = &menu->entries[menu->count];
    const char *name = file + strspn(file, "0123456789-");
    const char *ending = strstr(name, ".lesson");
    if (ending == NULL || strcmp(ending, ".lesson") != 0 ||
        snprintf(entry->path, sizeof entry->path, "%s/%s", folder, file) >= LESSON_PATH_SIZE) {
        return;
    }
    Error ignored;
    Lesson *lesson = lesson_read(entry->path, &ignored);
    snprintf(entry->name, sizeof entry->name, "%.*s", (int)(ending - name), name);
    snprintf(entry->title, sizeof entry->title, "%s", lesson != NULL ? lesson->title : "(faulty)");
    lesson_destroy(lesson);
    menu->count++;
}

LessonMenu *lesson_menu_create(void)
{
    LessonMenu *menu = calloc(1, sizeof *menu);
    char folder[PATH_MAX];
    FolderListing listing;
    if (menu != NULL && session_find_bundled("lessons", folder) &&
        host_list_folder(folder, &listing)) {
        for (size_t i = 0; i < listing.count && menu->count < LESSON_MENU_LIMIT; i++) {
            add_entry(menu, folder, listing.names[i]);
        }
        host_release_listing(&listing);
    }
    return menu;
}

Lesson *lesson_load(const char *name, Error *error)
{
    LessonMenu *menu = lesson_menu_create();
    const char *path = host_path_exists(name) ? name : NULL;
    for (uint32_t i = 0; menu != NULL && i < menu->count; i++) {
        path = strcmp(name, menu->entries[i].name) == 0 ? menu->entries[i].path : path;
    }
    Lesson *lesson = path != NULL ? lesson_read(path, error) : NULL;
    if (path == NULL) {
        fail(error, "%s: no such lesson or file; `--lesson list` names the lessons", name);
    }
    free(menu);
    return lesson;
}

bool lesson_print_list(FILE *out, Error *error)
{
    LessonMenu *menu = lesson_menu_create();
    const uint32_t count = menu != NULL ? menu->count : 0;
    for (uint32_t i = 0; i < count; i++) {
        fprintf(out, "%-12s %s\n", menu->entries[i].name, menu->entries[i].title);
    }
    free(menu);
    return count != 0 ||
           fail(error, "the bundled lessons are missing; run make, or check STARVAX_DATADIR");
}
