#include "emu/display/font_files.h"

#include <fontconfig/fontconfig.h>
#include <stdio.h>

static bool find_file(FcConfig *config, const char *name, char path[FONT_PATH_SIZE])
{
    FcPattern *pattern = FcNameParse((const FcChar8 *)name);
    if (pattern == NULL) {
        return false;
    }
    FcResult result;
    FcChar8 *file = NULL;
    FcConfigSubstitute(config, pattern, FcMatchPattern);
    FcDefaultSubstitute(pattern);
    FcPattern *match = FcFontMatch(config, pattern, &result);
    const bool found =
        match != NULL && FcPatternGetString(match, FC_FILE, 0, &file) == FcResultMatch;
    if (found) {
        snprintf(path, FONT_PATH_SIZE, "%s", (const char *)file);
    }
    if (match != NULL) {
        FcPatternDestroy(match);
    }
    FcPatternDestroy(pattern);
    return found;
}

bool find_font_files(char paths[FACE_COUNT][FONT_PATH_SIZE])
{
    static const char *const names[FACE_COUNT] = {
        [FACE_PLAIN] = "DejaVu Sans,sans-serif:width=100",
        [FACE_BOLD] = "DejaVu Sans,sans-serif:bold:width=100",
        [FACE_MONO] = "DejaVu Sans Mono,monospace",
    };
    FcConfig *config = FcInitLoadConfigAndFonts();
    bool found = config != NULL;
    for (Face face = 0; face < FACE_COUNT && found; face++) {
        found = find_file(config, names[face], paths[face]);
    }
    if (config != NULL) {
        FcConfigDestroy(config);
    }
    return found;
}
