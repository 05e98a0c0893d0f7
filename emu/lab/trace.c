/* doc/lab.md lays out the file. */
#include "emu/lab/trace.h"

#include <ctype.h>
#include <endian.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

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

void trace_release(Trace *trace)
{
    free(trace->references.pages);
    free(trace->pages);
    free(trace->spaces);
    free(trace->runs);
    *trace = (Trace){0};
}

void trace_merge_clusters(Trace *trace)
{
    References *references = &trace->references;
    Numbering clusters = {0};
    uint32_t *cluster_of = allocate(references->distinct, sizeof *cluster_of);
    for (uint32_t i = 0; i < references->distinct; i++) {
        const TracePage page = trace->pages[i];
        const Space *space = &trace->spaces[page.space];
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
    struct stat status;
    /* Looking into a pipe would use it up. */
    gzFile file = stat(path, &status) == 0 && S_ISREG(status.st_mode) ? gzopen(path, "rbe") : NULL;
    const bool is_compressed = file != NULL && !gzdirect(file);
    gzclose(file);
    return is_compressed;
}

/* Writes records that consist of 32-bit words. */
static bool write_records(gzFile file, const void *records, size_t count, size_t size)
{
    uint32_t words[WORDS_AT_ONCE];
    for (size_t done = 0; done < count * size; done += sizeof words) {
        const size_t rest = count * size - done;
        const size_t length = rest < sizeof words ? rest : sizeof words;
        memcpy(words, (const uint8_t *)records + done, length);
        for (size_t i = 0; i < length / sizeof *words; i++) {
            words[i] = htole32(words[i]);
        }
        if (gzfwrite(words, length, 1, file) != 1) {
            return false;
        }
    }
    return true;
}

static bool write_trace(gzFile file, const Trace *trace)
{
    const References *references = &trace->references;
    const Header header = {trace->memory_size, trace->space_count, references->distinct,
                           trace->run_count, (uint32_t)references->count};
    return gzfwrite(magic, sizeof magic, 1, file) == 1 &&
           write_records(file, &(uint32_t){TRACE_VERSION}, 1, sizeof(uint32_t)) &&
           gzfwrite(trace->command, COMMAND_SIZE, 1, file) == 1 &&
           write_records(file, &header, 1, sizeof header) &&
           write_records(file, trace->spaces, header.space_count, sizeof(Space)) &&
           write_records(file, trace->pages, header.page_count, sizeof(TracePage)) &&
           write_records(file, trace->runs, header.run_count, sizeof(KernelRun)) &&
           write_records(file, references->pages, references->count, sizeof(uint32_t));
}

bool trace_save(const Trace *trace, const char *path, Error *error)
{
    struct stat status;
    if (stat(path, &status) == 0 && !S_ISREG(status.st_mode)) {
        return fail(error, "%s: not a plain file; give another name for the trace", path);
    }
    char *draft = format_text("%s.%d.part", path, (int)getpid());
    gzFile file = gzopen(draft, "wbex3");
    const bool written = file != NULL && write_trace(file, trace);
    const bool saved = gzclose(file) == Z_OK && written && rename(draft, path) == 0;
    if (!saved) {
        fail(error, "%s: %s; the trace was not saved", path, strerror(errno));
        unlink(draft);
    }
    free(draft);
    return saved;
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

static bool is_consistent(const Trace *trace)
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

static bool read_body(gzFile file, Trace *trace)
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
    trace->spaces = read_records(file, header.space_count, sizeof(Space));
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

static bool read_trace(gzFile file, Trace *trace, const char *path, Error *error)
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

bool trace_load(Trace *trace, const char *path, Error *error)
{
    *trace = (Trace){0};
    gzFile file = gzopen(path, "rbe");
    if (file == NULL) {
        return fail(error, "%s: %s; give the path of a readable file", path, strerror(errno));
    }
    const bool loaded = read_trace(file, trace, path, error);
    gzclose(file);
    return loaded;
}
