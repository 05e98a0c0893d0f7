/* Memory for megabytes that are filled at once, such as a file that is read whole. */
#ifndef EMU_HOST_LARGE_BLOCK_H
#define EMU_HOST_LARGE_BLOCK_H

#include <stddef.h>

/*
 * As malloc(), but asks for huge pages: in a virtual machine, the page faults of a fresh block in
 * small ones take several times as long as filling it. realloc() and free() accept the result.
 */
void *allocate_large_block(size_t size);

#endif
