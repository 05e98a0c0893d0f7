#include "emu/media/tape_command.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "emu/base/printable.h"
#include "emu/media/tape.h"

enum { DEFAULT_RECORD_SIZE = 10240, STATUS_UNUSABLE = 2, MOST_FILES = 1000000 };

static const char usage[] =
    "Usage: starvax tape create TAPE [--record BYTES] FILE [[--record BYTES] FILE]...\n"
    "       starvax tape ls TAPE\n"
    "       starvax tape get TAPE NUMBER FILE\n"
    "\n"
    "create  writes each FILE, unpacked if it is gzip-compressed, and a tape mark after it.\n"
    "        Records have 10240 bytes until --record says otherwise; zeros fill the last.\n"
    "ls      lists the files on a tape, numbered from 0.\n"
    "get     copies one of them to FILE.\n"
    "No existing file is overwritten.\n";

static bool parse_number(const char *text, uint32_t lowest, uint32_t highest, uint32_t *number)
{
    char *end = NULL;
    const unsigned long long value = strtoull(text, &end, strncmp(text, "0x", 2) == 0 ? 16 : 10);
    *number = (uint32_t)value;
    return end != text && *end == '\0' && value >= lowest && value <= highest;
}

static Image *create_image(const char *path, Error *error)
{
    const int descriptor = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (descriptor < 0) {
        fail(error, "%s: %s%s", path, strerror(errno),
             errno == EEXIST ? "; remove it, or choose another name" : "");
        return NULL;
    }
    close(descriptor);
    return image_open(path, IMAGE_WRITABLE, error);
}

/* Closes a new file, and removes it unless it is complete. */
static bool finish_image(Image *image, bool complete, Error *error)
{
    if (!complete && !image_retry(image, &(Error){{0}})) {
        fail(error, "%s: cannot write it all; make room on the host's disk", image_path(image));
    }
    complete = complete && image_flush(image, error);
    if (!complete) {
        unlink(image_path(image));
    }
    image_close(image);
    return complete;
}

static bool append_file(Image *tape, const char *path, uint32_t record_size, Error *error)
{
    Image *source = image_open(path, IMAGE_READ_ONLY, error);
    bool copied = source != NULL;
    uint64_t position = image_length(tape);
    for (uint64_t offset = 0; copied && offset < image_length(source); offset += record_size) {
        uint8_t record[TAPE_RECORD_LIMIT];
        copied = image_read(source, offset, record, record_size, error) &&
                 tape_write_record(tape, &position, record, record_size, error);
    }
    image_close(source);
    return copied && tape_write_mark(tape, &position, error);
}

static bool append_files(Image *tape, int count, char *const *arguments, Error *error)
{
    uint32_t record_size = DEFAULT_RECORD_SIZE;
    for (int i = 0; i < count; i++) {
        if (strcmp(arguments[i], "--record") != 0) {
            if (!append_file(tape, arguments[i], record_size, error)) {
                return false;
            }
        } else if (i + 2 >= count ||
                   !parse_number(arguments[++i], 1, TAPE_RECORD_LIMIT, &record_size)) {
            return fail(error, "--record: give a size from 1 to %d bytes, and then a file",
                        TAPE_RECORD_LIMIT);
        }
    }
    uint64_t position = image_length(tape);
    return tape_write_mark(tape, &position, error);
}

static bool create(const char *path, int count, char *const *arguments, Error *error)
{
    Image *tape = create_image(path, error);
    return tape != NULL && finish_image(tape, append_files(tape, count, arguments, error), error);
}

/* The records between two tape marks. */
typedef struct TapeFile {
    uint64_t start;
    uint64_t end; /* after its mark */
    uint64_t records;
    uint64_t bytes;
    uint32_t longest;
} TapeFile;

/* Moves on to the next file. False at the end of the tape, where a last mark opens no file. */
static bool next_file(const Image *tape, TapeFile *file)
{
    Error ignored;
    *file = (TapeFile){.start = file->end};
    TapeObject object = tape_next(tape, file->start, TAPE_FORWARD, &ignored);
    while (object.kind == TAPE_RECORD) {
        file->records++;
        file->bytes += object.length;
        file->longest = object.length > file->longest ? object.length : file->longest;
        object = tape_next(tape, object.beyond, TAPE_FORWARD, &ignored);
    }
    file->end = object.beyond;
    const TapeObjectKind after = tape_next(tape, file->end, TAPE_FORWARD, &ignored).kind;
    return file->records > 0 || after == TAPE_RECORD || after == TAPE_MARK;
}

static bool list(const Image *tape)
{
    printf("file  records  longest       bytes\n");
    TapeFile file = {0};
    for (uint32_t number = 0; next_file(tape, &file); number++) {
        printf("%4u %8" PRIu64 " %8u %11" PRIu64 "\n", number, file.records, file.longest,
               file.bytes);
    }
    return true;
}

static bool copy_records(const Image *tape, uint64_t position, Image *copy, Error *error)
{
    TapeObject object = tape_next(tape, position, TAPE_FORWARD, error);
    while (object.kind == TAPE_RECORD) {
        uint8_t part[TAPE_RECORD_LIMIT];
        for (uint32_t done = 0; done < object.length; done += TAPE_RECORD_LIMIT) {
            const size_t rest = object.length - done;
            const size_t size = rest < sizeof part ? rest : sizeof part;
            if (!image_read(tape, object.data + done, part, size, error) ||
                !image_write(copy, image_length(copy), part, size, error)) {
                return false;
            }
        }
        object = tape_next(tape, object.beyond, TAPE_FORWARD, error);
    }
    return object.kind == TAPE_MARK || object.kind == TAPE_BLANK;
}

static bool get(const Image *tape, const char *number_text, const char *path, Error *error)
{
    uint32_t number = 0;
    bool found = parse_number(number_text, 0, MOST_FILES, &number);
    TapeFile file = {0};
    for (uint32_t i = 0; found && i <= number; i++) {
        found = next_file(tape, &file);
    }
    if (!found) {
        return fail(error, "%s: has no file %s; `starvax tape ls` lists their numbers",
                    image_path(tape), number_text);
    }
    Image *copy = create_image(path, error);
    return copy != NULL && finish_image(copy, copy_records(tape, file.start, copy, error), error);
}

int tape_command(int count, char *const *arguments)
{
    const char *verb = count > 0 ? arguments[0] : "";
    const bool lists = strcmp(verb, "ls") == 0 && count == 2;
    const bool gets = strcmp(verb, "get") == 0 && count == 4;
    if (count > 0 && strcmp(arguments[count - 1], "--help") == 0) {
        fputs(usage, stdout);
        return EXIT_SUCCESS;
    }
    Error error;
    bool done = false;
    if (strcmp(verb, "create") == 0 && count >= 3) {
        done = create(arguments[1], count - 2, arguments + 2, &error);
    } else if (lists || gets) {
        Image *tape = image_open(arguments[1], IMAGE_READ_ONLY, &error);
        done = tape != NULL && tape_check(tape, &error) &&
               (lists ? list(tape) : get(tape, arguments[2], arguments[3], &error));
        image_close(tape);
    } else {
        fputs(usage, stderr);
        return STATUS_UNUSABLE;
    }
    if (!done) {
        print_error("starvax", error.message);
    }
    return done ? EXIT_SUCCESS : STATUS_UNUSABLE;
}
