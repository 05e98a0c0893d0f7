/* doc/lab.md lays out the file. */
#include "emu/lab/trace.h"

#include <ctype.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

#include "emu/host/path.h"
#include "emu/lab/allocate.h"
#include "mmu/bytes.h"

enum { TRACE_VERSION = 1, WORDS_AT_ONCE = 4096 };

static const char magic[16] = "starvax trace\n";

typedef struct Header {
    uint32_t memory_size;
    uint32_t space_count;
    uint32_t page_count;
    uint32_t run_count;
    uint32_t reference_count;
} Header;

void trace_release(PageTrace *trace)
{
    free(trace->references.pages);
    free(trace->pages);
    free(trace->spaces);
    free(trace->runs);
    *trace = (PageTrace){0};
}

void trace_merge_clusters(PageTrace *trace)
{
    References *references = &trace->references;
    Numbering clusters = {0};
    uint32_t *cluster_of = allocate(references->distinct, sizeof *cluster_of);
    for (uint32_t i = 0; i < references->distinct; i++) {
        const TracePage page = trace->pages[i];
        const TraceSpace *space = &trace->spaces[page.space];
        const bool is_text = page.number < space->text_pages;
        const uint64_t owner = is_text ? space->text : page.space;
        cluster_of[i] =
            number_of(&clusters, owner << 32 | page.number / CLUSTER_PAGES << 1 | is_text);
    }
    for (size_t i = 0; i < references->count; i++) {
        references->pages[i] = cluster_of[references->pages[i]];
    }
    references->distinct = clusters.count;
    free(cluster_of);
    numbering_release(&clusters);
}

bool is_trace_file(const char *path)
{
    FileInfo info;
    /* Looking into a pipe would use it up. */
    gzFile file =
        host_path_info(path, &info) && info.kind == FILE_REGULAR ? gzopen(path, "rbe") : NULL;
    const bool is_compressed = file != NULL && !gzdirect(file);
    gzclose(file);
    return is_compressed;
}

typedef struct TraceWriter {
    z_stream stream;
    FILE *file;
} TraceWriter;

/* `flush` is Z_FINISH for the last bytes. */
static void write_bytes(TraceWriter *writer, const void *bytes, size_t size, int flush)
{
    uint8_t packed[WORDS_AT_ONCE];
    writer->stream.next_in = (Bytef *)bytes;
    writer->stream.avail_in = (uInt)size;
    do {
        writer->stream.next_out = packed;
        writer->stream.avail_out = sizeof packed;
        deflate(&writer->stream, flush);
        fwrite(packed, 1, sizeof packed - writer->stream.avail_out, writer->file);
    } while (writer->stream.avail_out == 0);
}

/* Writes records that consist of 32-bit words. */
static void write_records(TraceWriter *writer, const void *records, size_t count, size_t size)
{
    uint32_t words[WORDS_AT_ONCE];
    for (size_t done = 0; done < count * size; done += sizeof words) {
        const size_t rest = count * size - done;
        const size_t length = rest < sizeof words ? rest : sizeof words;
        memcpy(words, (const uint8_t *)records + done, length);
        for (size_t i = 0; i < length / sizeof *words; i++) {
            store_little((uint8_t *)&words[i], SIZE_LONG, words[i]);
        }
        write_bytes(writer, words, length, Z_NO_FLUSH);
    }
}

static void write_trace(TraceWriter *writer, const PageTrace *trace)
{
    const References *references = &trace->references;
    const Header header = {trace->memory_size, trace->space_count, references->distinct,
                           trace->run_count, (uint32_t)references->count};
    write_bytes(writer, magic, sizeof magic, Z_NO_FLUSH);
    write_records(writer, &(uint32_t){TRACE_VERSION}, 1, sizeof(uint32_t));
    write_bytes(writer, trace->command, COMMAND_SIZE, Z_NO_FLUSH);
    write_records(writer, &header, 1, sizeof header);
    write_records(writer, trace->spaces, header.space_count, sizeof(TraceSpace));
    write_records(writer, trace->pages, header.page_count, sizeof(TracePage));
    write_records(writer, trace->runs, header.run_count, sizeof(KernelRun));
    write_records(writer, references->pages, references->count, sizeof(uint32_t));
    write_bytes(writer, "", 0, Z_FINISH);
}

bool trace_save(OutputDoor *door, const PageTrace *trace, const char *path, Error *error)
{
    enum { LEVEL = 3, GZIP_WINDOW = MAX_WBITS + 16, MEMORY_LEVEL = 8 };
    TraceWriter writer = {0};
    if (deflateInit2(&writer.stream, LEVEL, Z_DEFLATED, GZIP_WINDOW, MEMORY_LEVEL,
                     Z_DEFAULT_STRATEGY) != Z_OK) {
        return fail(error, "%s: the host has no memory; the trace was not saved", path);
    }
    Error cause;
    Output *output = output_open(door, path, NULL, &cause);
    if (output != NULL) {
        writer.file = output_stream(output);
        write_trace(&writer, trace);
    }
    deflateEnd(&writer.stream);
    return (output != NULL && output_commit(output, &cause)) ||
           fail(error, "the trace was not saved: %s", cause.message);
}

static bool read_words(gzFile file, void *record, size_t size)
{
    if (gzfread(record, 1, size, file) != size) {
        return false;
    }
    for (uint8_t *word = record; word < (uint8_t *)record + size; word += SIZE_LONG) {
        memcpy(word, &(uint32_t){load_little(word, SIZE_LONG)}, SIZE_LONG);
    }
    return true;
}

/* NULL if the file ends first. Memory grows as records arrive, so a false count costs nothing. */
static void *read_records(gzFile file, size_t count, size_t size)
{
    uint8_t *records = make_room(NULL, 0, WORDS_AT_ONCE * size);
    for (size_t done = 0; done < count; done += WORDS_AT_ONCE) {
        const size_t batch = count - done < WORDS_AT_ONCE ? count - done : WORDS_AT_ONCE;
        records = make_room(records, done / WORDS_AT_ONCE, WORDS_AT_ONCE * size);
        if (!read_words(file, records + done * size, batch * size)) {
            free(records);
            return NULL;
        }
    }
    return records;
}

static bool is_consistent(const PageTrace *trace)
{
    const References *references = &trace->references;
    bool good = trace->memory_size <= MEMORY_MAXIMUM && references->count != 0;
    for (uint32_t i = 0; i < trace->space_count; i++) {
        good &= trace->spaces[i].p0_pages <= REGION_PAGES;
        good &= trace->spaces[i].p1_pages <= REGION_PAGES;
    }
    for (uint32_t i = 0; i < references->distinct; i++) {
        good &= trace->pages[i].space < trace->space_count;
        good &= trace->pages[i].number < 2 * REGION_PAGES;
    }
    for (uint32_t i = 0; i < trace->run_count; i++) {
        good &= trace->runs[i].frames != 0;
    }
    for (size_t i = 0; i < references->count; i++) {
        good &= references->pages[i] < references->distinct;
    }
    return good;
}

static bool read_body(gzFile file, PageTrace *trace)
{
    Header header;
    if (gzfread(trace->command, 1, COMMAND_SIZE, file) != COMMAND_SIZE ||
        !read_words(file, &header, sizeof header) ||
        header.reference_count > TRACE_REFERENCE_LIMIT) {
        return false;
    }
    trace->command[COMMAND_SIZE - 1] = '\0';
    for (char *letter = trace->command; *letter != '\0'; letter++) {
        *letter = isprint((unsigned char)*letter) ? *letter : '?';
    }
    trace->memory_size = header.memory_size;
    trace->space_count = header.space_count;
    trace->run_count = header.run_count;
    trace->spaces = read_records(file, header.space_count, sizeof(TraceSpace));
    trace->pages = read_records(file, header.page_count, sizeof(TracePage));
    trace->runs = read_records(file, header.run_count, sizeof(KernelRun));
    trace->references = (References){read_records(file, header.reference_count, sizeof(uint32_t)),
                                     header.reference_count, header.page_count, NULL};
    /* Reading past the end makes zlib check its sum. */
    const bool at_end = gzgetc(file) == -1;
    int status;
    gzerror(file, &status);
    return at_end && status == Z_OK && trace->spaces != NULL && trace->pages != NULL &&
           trace->runs != NULL && trace->references.pages != NULL && is_consistent(trace);
}

static bool read_trace(gzFile file, PageTrace *trace, const char *path, Error *error)
{
    char start[sizeof magic];
    uint32_t version;
    if (gzfread(start, 1, sizeof start, file) != sizeof start ||
        memcmp(start, magic, sizeof magic) != 0 || !read_words(file, &version, sizeof version)) {
        return fail(error, "%s: not a trace; if it is a list of pages, uncompress it", path);
    }
    if (version != TRACE_VERSION) {
        return fail(error, "%s: a trace of version %u, and this starvax reads %d; record it again",
                    path, version, TRACE_VERSION);
    }
    return read_body(file, trace) ||
           fail(error, "%s: the trace is damaged or cut short; record it again", path);
}

bool trace_load(PageTrace *trace, const char *path, Error *error)
{
    *trace = (PageTrace){0};
    gzFile file = gzopen(path, "rbe");
    if (file == NULL) {
        return fail(error, "%s: %s; give the path of a readable file", path, strerror(errno));
    }
    const bool loaded = read_trace(file, trace, path, error);
    gzclose(file);
    return loaded;
}
