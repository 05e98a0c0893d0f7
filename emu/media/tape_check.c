/* Deciding whether an image is a tape, in which format, and how much of it is sound. */
#include <inttypes.h>
#include <stdlib.h>

#include "emu/media/foreign.h"
#include "emu/media/image_layers.h"
#include "emu/media/tape_scan.h"

/* A disk reads as long rows of tape marks, wherever it has empty sectors. */
enum { MOST_LEADING_MARKS = 100, MOST_TPC_MARKS = 16, OBJECTS_SAMPLED = 4 };
enum { OBJECTS_PER_LANDMARK = 32 };

/* What a walk from the start of the image met. */
typedef struct TapeSurvey {
    TapeObject last; /* TAPE_BLANK, or what stopped the walk */
    const char *fault;
    bool has_extras;
    uint64_t records;
    uint64_t marks;
    uint64_t last_marks;   /* those after the last record */
    uint64_t longest_row;  /* of marks before a record */
    bool repeats_a_length; /* in two records in a row */
} TapeSurvey;

static bool is_passable(TapeObject object)
{
    return object.kind == TAPE_RECORD || object.kind == TAPE_MARK;
}

static bool is_sectors(const Image *image)
{
    return image_length(image) % SECTOR_SIZE == 0;
}

/* Whether to walk on could no longer make this a tape. */
static bool is_hopeless(const Image *image, TapeFormat format, const TapeSurvey *survey)
{
    if (format == TAPE_TPC) {
        return survey->longest_row > MOST_TPC_MARKS || survey->last_marks > SECTOR_SIZE;
    }
    return survey->records == 0 && survey->marks > MOST_LEADING_MARKS && is_sectors(image);
}

static TapeSurvey survey_tape(const Image *image, TapeFormat format, Error *error)
{
    TapeScanner scanner = {.image = image, .format = format, .error = error};
    TapeSurvey survey = {0};
    do {
        const uint32_t previous_length = survey.last.length;
        survey.last = tape_scan(&scanner, survey.last.beyond, TAPE_FORWARD);
        if (survey.last.kind == TAPE_MARK) {
            survey.marks++;
            survey.last_marks++;
        } else if (survey.last.kind == TAPE_RECORD) {
            survey.records++;
            survey.repeats_a_length |= survey.last.length == previous_length;
            if (survey.last_marks > survey.longest_row) {
                survey.longest_row = survey.last_marks;
            }
            survey.last_marks = 0;
        }
    } while (is_passable(survey.last) && !is_hopeless(image, format, &survey));
    survey.fault = scanner.fault;
    survey.has_extras = scanner.passed_extras;
    return survey;
}

/* TPC repeats nothing that could be checked, so the whole of it must add up, and look a tape. */
static bool is_tpc(const Image *image, const TapeSurvey *survey)
{
    const bool ends_in_marks =
        survey->last_marks != 0 && survey->last_marks <= MOST_TPC_MARKS && !is_sectors(image);
    return survey->last.kind == TAPE_BLANK && survey->records != 0 &&
           (survey->repeats_a_length || ends_in_marks);
}

static bool find_landmarks(Image *image, const TapeSurvey *survey, Error *error)
{
    TapeLayout *layout = &image->tape;
    const uint64_t objects = survey->records + survey->marks;
    layout->landmarks = calloc((size_t)(objects / OBJECTS_PER_LANDMARK + 1), sizeof(uint64_t));
    if (layout->landmarks == NULL) {
        return fail(error, "%s: the host has too little memory to open it", image_path(image));
    }
    TapeScanner scanner = {.image = image, .format = TAPE_TPC, .error = error};
    TapeObject object = {0};
    for (uint64_t i = 0; i < objects && object.kind != TAPE_HOST_ERROR; i++) {
        if (i % OBJECTS_PER_LANDMARK == 0) {
            layout->landmarks[layout->landmark_count++] = object.beyond;
        }
        object = tape_scan(&scanner, object.beyond, TAPE_FORWARD);
    }
    return object.kind != TAPE_HOST_ERROR;
}

/* Another format must explain more of the file than SIMH's does. */
static TapeFormat choose_format(const Image *image, TapeSurvey *survey, Error *error)
{
    *survey = survey_tape(image, TAPE_SIMH, error);
    if (survey->last.kind == TAPE_HOST_ERROR ||
        (survey->last.kind == TAPE_BLANK && survey->records != 0)) {
        return TAPE_SIMH;
    }
    const TapeSurvey e11 = survey_tape(image, TAPE_E11, error);
    if (e11.records > survey->records) {
        *survey = e11;
        return TAPE_E11;
    }
    if (survey->records != 0) {
        return TAPE_SIMH;
    }
    const TapeSurvey tpc = survey_tape(image, TAPE_TPC, error);
    if (is_tpc(image, &tpc)) {
        *survey = tpc;
        return TAPE_TPC;
    }
    return TAPE_SIMH;
}

bool tape_is_likely(const Image *image)
{
    Error ignored;
    TapeScanner scanner = {.image = image, .format = TAPE_SIMH, .error = &ignored};
    TapeObject object = {0};
    uint32_t records = 0;
    for (uint32_t i = 0; i < OBJECTS_SAMPLED; i++) {
        object = tape_scan(&scanner, object.beyond, TAPE_FORWARD);
        records += object.kind == TAPE_RECORD && object.length != 0;
    }
    /* One record may be chance, unless the file ends with it or is no row of sectors. */
    return records > 1 || (records == 1 && (object.kind == TAPE_BLANK || !is_sectors(image)));
}

static bool refuse_disk(const Image *image, Error *error)
{
    return fail(error,
                "%s: is a disk image or a plain file, not a .tap; attach it with --disk, or put it "
                "on a tape with `starvax tape create`",
                image_path(image));
}

/* AWS starts each block with its length, the length of the one before, and flags. */
static bool refuse_aws(const Image *image, Error *error)
{
    enum { HEADER_SIZE = 6, WHOLE_RECORD = 0xA0 };
    uint8_t first[HEADER_SIZE];
    uint8_t second[HEADER_SIZE];
    if (!image_read(image, 0, first, sizeof first, error) ||
        !image_read(image, HEADER_SIZE + load_little(first, SIZE_WORD), second, sizeof second,
                    error)) {
        return false;
    }
    const bool is_aws = load_little(first + 2, SIZE_LONG) == WHOLE_RECORD << 16 &&
                        load_little(first, SIZE_WORD) != 0 && memcmp(second + 2, first, 2) == 0;
    return !is_aws || tape_is_likely(image) ||
           fail(error, "%s: is a tape in the AWS format; convert it to SIMH's, E11's or TPC",
                image_path(image));
}

/* Without a record, only marks and gaps make a tape; or two marks, where it was written over. */
static bool refuse_without_records(const Image *image, const TapeSurvey *survey, Error *error)
{
    const bool is_whole = survey->last.kind == TAPE_BLANK;
    if (is_whole && (survey->marks != 0 || !survey->has_extras)) {
        return true;
    }
    if (is_whole || is_sectors(image) || survey->marks > MOST_LEADING_MARKS) {
        return refuse_disk(image, error);
    }
    return survey->marks >= 2 ||
           fail(error,
                "%s: the tape is damaged at byte %" PRIu64 ", before its first record: %s; get "
                "another copy, or, if it is in a format other than SIMH's, E11's and TPC, convert "
                "it",
                image_path(image), survey->last.beyond, survey->fault);
}

static void warn_of_damage(Image *image, const TapeSurvey *survey)
{
    const uint64_t rest = image_length(image) - survey->last.beyond;
    if (survey->last_marks >= 2) {
        image_file_warn(&image->file,
                        "the %" PRIu64 " bytes after the marks that end the tape are no records, "
                        "and are left out; a longer tape was probably written over",
                        rest);
    } else {
        image_file_warn(&image->file,
                        "the tape is damaged at byte %" PRIu64 ": %s; the %" PRIu64
                        " bytes from there on cannot be read",
                        survey->last.beyond, survey->fault, rest);
    }
}

bool tape_check(Image *image, Error *error)
{
    uint32_t heads = 0;
    uint32_t sectors = 0;
    if (!foreign_check(image, error) || !refuse_aws(image, error)) {
        return false;
    }
    if (image_footer_drive(image) != NULL ||
        (foreign_file_system(image, &heads, &sectors) && !tape_is_likely(image))) {
        return refuse_disk(image, error);
    }
    TapeSurvey survey;
    free(image->tape.landmarks);
    image->tape = (TapeLayout){.format = choose_format(image, &survey, error)};
    if (survey.last.kind == TAPE_HOST_ERROR ||
        (survey.records == 0 && !refuse_without_records(image, &survey, error)) ||
        (image->tape.format == TAPE_TPC && !find_landmarks(image, &survey, error))) {
        return false;
    }
    if (survey.last.kind == TAPE_DAMAGED) {
        warn_of_damage(image, &survey);
    }
    if (image->tape.format != TAPE_SIMH && image->mode != IMAGE_READ_ONLY) {
        image->mode = IMAGE_READ_ONLY;
        image_file_warn(&image->file, "a tape in the %s format can only be read",
                        image->tape.format == TAPE_TPC ? "TPC" : "E11");
    }
    return true;
}
