/* What is behind a FILE. Its one buffer holds input or output, whichever came last. */
#ifndef GUEST_LIB_STREAM_H
#define GUEST_LIB_STREAM_H

#include <stdbool.h>
#include <stdio.h>

/* Besides _IOFBF, _IOLBF and _IONBF: the first write will choose. */
#define BUFFERING_UNDECIDED 3

struct __stream {
    int fd;
    char *buffer;
    int capacity;
    int size;     /* how much of it is used: 1 if the stream is unbuffered */
    int position; /* of the next byte to read or to write */
    int filled;   /* how much was read into the buffer */
    char buffering;
    bool may_write;
    bool is_writing; /* and so on the list of writers */
    bool failed;
    bool ended;
    FILE *next_writer;
};

/* Writes out any output, gives back any input that is unread, and leaves the buffer empty.
 * Returns 0 or EOF. */
int __stream_settle(FILE *stream);

/* Makes sure that the buffer holds input. False at the end of the file, or after an error. */
bool __stream_fill(FILE *stream);

#endif
