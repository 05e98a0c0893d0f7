#include "emu/media/tape_command.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "emu/base/printable.h"
#include "emu/host/output.h"
#include "emu/host/path.h"
#include "emu/media/tape.h"

enum { DEFAULT_RECORD_SIZE = 10240, MOST_FILES = 1000000 };
enum { STATUS_INCOMPLETE = 1, STATUS_UNUSABLE = 2 };

static const char usage[] =
    "Usage: starvax tape create TAPE [--record BYTES] FILE [[--record BYTES] FILE]...\n"
    "       starvax tape ls TAPE\n"
    "       starvax tape get TAPE NUMBER FILE\n"
    "\n"
    "create  writes each FILE, unpacked if it is gzip-compressed, and a tape mark after it.\n"
    "        Records have 10240 bytes until --record says otherwise; zeros fill the last.\n"
    "        After --unpack, files with any other compression are unpacked too.\n"
    "ls      lists the files on a tape, numbered from 0.\n"
    "get     copies one of them to FILE.\n"
    "No existing file is overwritten.\n";

typedef struct TapeJob {
    OutputDoor door;
    Error error;
    uint32_t record_size;
    bool unpacks;
    bool is_incomplete; /* the file that was copied out ends in damage */
} TapeJob;

static bool parse_number(const char *text, uint32_t lowest, uint32_t highest, uint32_t *number)
{
    char *end = NULL;
    const unsigned long long value = strtoull(text, &end, strncmp(text, "0x", 2) == 0 ? 16 : 10);
    *number = (uint32_t)value;
    return end != text && *end == '\0' && value >= lowest && value <= highest;
}

static void show_warning(const Image *image)
{
    if (image_warning(image) != NULL) {
        print_error("starvax", image_warning(image));
    }
}

static Output *open_output(TapeJob *job, const char *path)
{
    if (host_path_exists(path)) {
        fail(&job->error, "%s: File exists; remove it, or choose another name", path);
        return NULL;
    }
    return output_open(&job->door, path, &(OutputOptions){.must_be_new = true}, &job->error);
}

/* The file appears only if it is complete. */
static bool finish_output(TapeJob *job, Output *output, bool is_complete)
{
    if (!is_complete) {
        output_discard(output);
    }
    return is_complete && output_commit(output, &job->error);
}

/* Stops at the first failed write, instead of going through the rest of a large file. */
static bool write_bytes(TapeJob *job, Output *output, const uint8_t *bytes, size_t size)
{
    return fwrite(bytes, 1, size, output_stream(output)) == size ||
           output_flush(output, &job->error);
}

/* create */

static bool write_record(TapeJob *job, Output *tape, const uint8_t *data, uint32_t length)
{
    uint8_t bytes[TAPE_ENCODED_LIMIT];
    return write_bytes(job, tape, bytes, tape_encode(bytes, data, length));
}

static bool write_mark(TapeJob *job, Output *tape)
{
    static const uint8_t mark[TAPE_MARKER_SIZE] = {0};
    return write_bytes(job, tape, mark, sizeof mark);
}

static bool append_file(TapeJob *job, Output *tape, const char *path)
{
    Image *source = job->unpacks ? image_open(path, IMAGE_READ_ONLY, &job->error)
                                 : image_open_gunzipped(path, &job->error);
    if (source == NULL) {
        return false;
    }
    show_warning(source);
    bool copied = true;
    for (uint64_t offset = 0; copied && offset < image_length(source); offset += job->record_size) {
        uint8_t record[TAPE_RECORD_LIMIT];
        copied = image_read(source, offset, record, job->record_size, &job->error) &&
                 write_record(job, tape, record, job->record_size);
    }
    image_close(source);
    return copied && write_mark(job, tape);
}

static bool append_files(TapeJob *job, Output *tape, int count, char *const *arguments)
{
    for (int i = 0; i < count; i++) {
        if (strcmp(arguments[i], "--record") == 0) {
            if (i + 2 >= count ||
                !parse_number(arguments[++i], 1, TAPE_RECORD_LIMIT, &job->record_size)) {
                return fail(&job->error,
                            "--record: give a size from 1 to %d bytes, and then a file",
                            TAPE_RECORD_LIMIT);
            }
        } else if (strcmp(arguments[i], "--unpack") == 0) {
            job->unpacks = true;
            if (i + 1 == count) {
                return fail(&job->error, "--unpack: put it before the files that it is for");
            }
        } else if (!append_file(job, tape, arguments[i])) {
            return false;
        }
    }
    return write_mark(job, tape);
}

static bool create(TapeJob *job, const char *path, int count, char *const *arguments)
{
    Output *tape = open_output(job, path);
    return tape != NULL && finish_output(job, tape, append_files(job, tape, count, arguments));
}

/* ls and get */

/* The records between two tape marks. */
typedef struct TapeFile {
    uint64_t start;
    TapeObject end; /* its mark, or whatever else follows its last record */
    uint64_t records;
    uint64_t bad_records;
    uint64_t bytes;
    uint32_t longest;
    uint64_t row_end; /* of the marks in which it lies, if it is empty */
} TapeFile;

/*
 * Whether a mark with no record before it ends an empty file. The last of a row of marks that ends
 * the tape does not, nor does any of a row that damage follows: those may be stale zeros.
 */
static bool is_empty_file(const Image *tape, TapeFile *file, Error *error)
{
    TapeObject next = tape_next(tape, file->end.beyond, TAPE_FORWARD, error);
    const bool is_last = next.kind == TAPE_BLANK;
    if (file->end.beyond > file->row_end) {
        while (next.kind == TAPE_MARK) {
            next = tape_next(tape, next.beyond, TAPE_FORWARD, error);
        }
        file->row_end = next.beyond;
    }
    if (next.kind == TAPE_HOST_ERROR) {
        file->end = next;
    }
    return !is_last && next.kind != TAPE_DAMAGED && next.kind != TAPE_HOST_ERROR;
}

/* Moves on to the next file. False at the end of the tape, and if `end` is TAPE_HOST_ERROR. */
static bool next_file(const Image *tape, TapeFile *file, Error *error)
{
    *file = (TapeFile){.start = file->end.beyond, .row_end = file->row_end};
    file->end = tape_next(tape, file->start, TAPE_FORWARD, error);
    while (file->end.kind == TAPE_RECORD) {
        file->records++;
        file->bad_records += file->end.is_bad;
        file->bytes += file->end.length;
        file->longest = file->end.length > file->longest ? file->end.length : file->longest;
        file->end = tape_next(tape, file->end.beyond, TAPE_FORWARD, error);
    }
    if (file->records != 0) {
        return file->end.kind != TAPE_HOST_ERROR;
    }
    return file->end.kind == TAPE_MARK && is_empty_file(tape, file, error);
}

static bool list(TapeJob *job, const Image *tape)
{
    printf("file  records  longest       bytes\n");
    TapeFile file = {0};
    for (uint32_t number = 0; next_file(tape, &file, &job->error); number++) {
        printf("%4u %8" PRIu64 " %8u %11" PRIu64, number, file.records, file.longest, file.bytes);
        if (file.bad_records != 0) {
            printf("  %" PRIu64 " bad", file.bad_records);
        }
        puts(file.end.kind == TAPE_DAMAGED ? "  ends in damage" : "");
    }
    return file.end.kind != TAPE_HOST_ERROR;
}

static bool copy_record(TapeJob *job, const Image *tape, TapeObject record, Output *copy)
{
    for (uint32_t done = 0; done < record.length; done += TAPE_RECORD_LIMIT) {
        uint8_t part[TAPE_RECORD_LIMIT];
        const size_t size = record.length - done < sizeof part ? record.length - done : sizeof part;
        if (!image_read(tape, record.data + done, part, size, &job->error) ||
            !write_bytes(job, copy, part, size)) {
            return false;
        }
    }
    return true;
}

static bool copy_file(TapeJob *job, const Image *tape, const TapeFile *file, Output *copy)
{
    TapeObject object = tape_next(tape, file->start, TAPE_FORWARD, &job->error);
    while (object.kind == TAPE_RECORD && copy_record(job, tape, object, copy)) {
        object = tape_next(tape, object.beyond, TAPE_FORWARD, &job->error);
    }
    return object.kind != TAPE_RECORD && object.kind != TAPE_HOST_ERROR;
}

static void warn_of_copy(TapeJob *job, const TapeFile *file, const char *path)
{
    Error warning;
    if (file->bad_records != 0) {
        fail(&warning,
             "%s: may hold wrong data: the tape marks %" PRIu64 " of its %" PRIu64
             " records as bad",
             path, file->bad_records, file->records);
        print_error("starvax", warning.message);
    }
    job->is_incomplete = file->end.kind == TAPE_DAMAGED;
    if (job->is_incomplete) {
        fail(&warning, "%s: has only the %" PRIu64 " bytes that come before the damage", path,
             file->bytes);
        print_error("starvax", warning.message);
    }
}

static bool get(TapeJob *job, const Image *tape, const char *number_text, const char *path)
{
    uint32_t number = 0;
    bool found = parse_number(number_text, 0, MOST_FILES, &number);
    TapeFile file = {0};
    for (uint32_t i = 0; found && i <= number; i++) {
        found = next_file(tape, &file, &job->error);
    }
    if (!found) {
        return file.end.kind != TAPE_HOST_ERROR &&
               fail(&job->error, "%s: has no file %s; `starvax tape ls` lists their numbers",
                    image_path(tape), number_text);
    }
    Output *copy = open_output(job, path);
    if (copy == NULL || !finish_output(job, copy, copy_file(job, tape, &file, copy))) {
        return false;
    }
    warn_of_copy(job, &file, path);
    return true;
}

/* `arguments` are those of ls or get. */
static bool read_tape(TapeJob *job, int count, char *const *arguments)
{
    Image *tape = image_open(arguments[0], IMAGE_READ_ONLY, &job->error);
    bool done = tape != NULL && tape_check(tape, &job->error);
    if (done) {
        show_warning(tape);
        done = count == 1 ? list(job, tape) : get(job, tape, arguments[1], arguments[2]);
    }
    image_close(tape);
    return done;
}

int tape_command(int count, char *const *arguments)
{
    const char *verb = count > 0 ? arguments[0] : "";
    if (count > 0 && strcmp(arguments[count - 1], "--help") == 0) {
        fputs(usage, stdout);
        return EXIT_SUCCESS;
    }
    TapeJob job = {.record_size = DEFAULT_RECORD_SIZE};
    bool done = false;
    if (strcmp(verb, "create") == 0 && count >= 3) {
        done = create(&job, arguments[1], count - 2, arguments + 2);
    } else if ((strcmp(verb, "ls") == 0 && count == 2) ||
               (strcmp(verb, "get") == 0 && count == 4)) {
        done = read_tape(&job, count - 1, arguments + 1);
    } else {
        fputs(usage, stderr);
        return STATUS_UNUSABLE;
    }
    door_release(&job.door);
    if (!done) {
        print_error("starvax", job.error.message);
        return STATUS_UNUSABLE;
    }
    return job.is_incomplete ? STATUS_INCOMPLETE : EXIT_SUCCESS;
}
