#include "tests/image/packer.h"

#include <string.h>
#define ZLIB_CONST
#include <zlib.h>

#ifdef HAVE_LIBARCHIVE
#include <archive.h>
#include <archive_entry.h>

static size_t pack_with_libarchive(Compression kind, const uint8_t *plain, size_t size,
                                   uint8_t *packed, size_t room)
{
    size_t used = 0;
    struct archive *archive = archive_write_new();
    struct archive_entry *entry = archive_entry_new();
    archive_entry_set_filetype(entry, AE_IFREG);
    const bool ok = archive_write_add_filter_by_name(archive, compression_name(kind)) == 0 &&
                    archive_write_set_format_raw(archive) == 0 &&
                    archive_write_set_bytes_per_block(archive, 0) == 0 &&
                    (kind == COMPRESSION_COMPRESS ||
                     archive_write_set_options(archive, "compression-level=1") == 0) &&
                    archive_write_open_memory(archive, packed, room, &used) == 0 &&
                    archive_write_header(archive, entry) == 0 &&
                    archive_write_data(archive, plain, size) == (la_ssize_t)size &&
                    archive_write_close(archive) == 0;
    archive_entry_free(entry);
    archive_write_free(archive);
    return ok ? used : 0;
}
#endif

size_t pack_as(Compression kind, const uint8_t *plain, size_t size, uint8_t *packed, size_t room)
{
    enum { GZIP_HEADER_SIZE = 10, MAGIC_SIZE = 2 };
#ifdef HAVE_LIBARCHIVE
    if (kind > COMPRESSION_QUASIJARUS) {
        return pack_with_libarchive(kind, plain, size, packed, room);
    }
#endif
    z_stream stream = {
        .next_in = plain, .avail_in = (uInt)size, .next_out = packed, .avail_out = (uInt)room};
    deflateInit2(&stream, 1, Z_DEFLATED, MAX_WBITS + 16, 8, Z_DEFAULT_STRATEGY);
    const size_t used = deflate(&stream, Z_FINISH) == Z_STREAM_END ? stream.total_out : 0;
    deflateEnd(&stream);
    if (kind == COMPRESSION_GZIP || used == 0) {
        return used;
    }
    packed[1] = 0xA1;
    memmove(packed + MAGIC_SIZE, packed + GZIP_HEADER_SIZE, used - GZIP_HEADER_SIZE);
    return used - GZIP_HEADER_SIZE + MAGIC_SIZE;
}
