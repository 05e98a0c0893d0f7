#include "emu/observe/executable.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "emu/host/file.h"
#include "emu/host/path.h"
#include "guestos/include/a.out.h"
#include "mmu/bytes.h"

#define LARGEST_EXECUTABLE (256 * 1024 * 1024)
#define HEADER_FIELD(bytes, member) load_little((bytes) + offsetof(struct exec, member), SIZE_LONG)

bool executable_parse(Executable *file, const uint8_t *bytes, size_t size)
{
    if (bytes == NULL || size < sizeof(struct exec)) {
        return false;
    }
    const struct exec header = {.a_magic = HEADER_FIELD(bytes, a_magic)};
    if (N_BADMAG(header)) {
        return false;
    }
    const uint32_t text = HEADER_FIELD(bytes, a_text);
    const uint32_t data = HEADER_FIELD(bytes, a_data);
    const uint32_t alignment = header.a_magic == OMAGIC ? 1 : N_CLUSTER;
    *file = (Executable){
        .bytes = bytes,
        .size = size,
        .base = HEADER_FIELD(bytes, a_entry) & 0x80000000U,
        .text_offset = (uint32_t)N_TXTOFF(header),
        .text_size = text,
        .data_start = (text + alignment - 1) / alignment * alignment,
        .data_size = data,
        .symbols_size = HEADER_FIELD(bytes, a_syms),
    };
    file->end = (uint64_t)file->base + file->data_start + data + HEADER_FIELD(bytes, a_bss);
    file->symbols_offset = (uint64_t)file->text_offset + text + data +
                           HEADER_FIELD(bytes, a_trsize) + HEADER_FIELD(bytes, a_drsize);
    return true;
}

const uint8_t *executable_at(const Executable *file, uint32_t address, uint32_t length)
{
    const uint64_t start = address - file->base;
    uint64_t offset = file->text_offset + start;
    if (start + length > file->text_size) {
        if (start < file->data_start || start - file->data_start + length > file->data_size) {
            return NULL;
        }
        offset = (uint64_t)file->text_offset + file->text_size + (start - file->data_start);
    }
    return offset + length <= file->size ? file->bytes + offset : NULL;
}

static uint8_t *read_whole(int descriptor, const char *path, size_t *size, Error *error)
{
    FileInfo info;
    if (!host_file_info(descriptor, &info) || info.kind != FILE_REGULAR ||
        info.size > LARGEST_EXECUTABLE) {
        fail(error, "%s: not an executable: it is too large, or no ordinary file", path);
        return NULL;
    }
    *size = (size_t)info.size;
    size_t got = 0;
    uint8_t *bytes = malloc(*size + 1);
    if (bytes == NULL || !host_file_read_at(descriptor, 0, bytes, *size, &got) || got != *size) {
        fail(error, "%s: cannot read it: %s", path, strerror(errno));
        free(bytes);
        return NULL;
    }
    return bytes;
}

uint8_t *executable_load(const char *path, size_t *size, Error *error)
{
    const int descriptor = host_file_open(path, OPEN_READ | OPEN_NO_WAIT);
    if (descriptor < 0) {
        fail(error, "%s: cannot open it: %s", path, strerror(errno));
        return NULL;
    }
    uint8_t *bytes = read_whole(descriptor, path, size, error);
    host_file_close(descriptor);
    return bytes;
}
