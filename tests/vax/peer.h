/* Runs random cases on another emulator of the 11/780, open-simh's vax780, used only as a program.
 */
#ifndef TESTS_VAX_PEER_H
#define TESTS_VAX_PEER_H

#include <limits.h>

#include "emu/base/error.h"
#include "tests/support/random_case.h"

enum { PEER_BATCH_LIMIT = 2000, BATCH_BYTES = BATCH_CASES * CASE_BYTES };

typedef struct Peer {
    const char *program;
    char folder[PATH_MAX];
    uint8_t *disk; /* PEER_BATCH_LIMIT batches in a row: the peer reads them and writes them back */
} Peer;

bool peer_open(Peer *peer, const char *program, Error *error);
void peer_close(Peer *peer);

/* Runs the first `batches` on the disk. */
bool peer_run(const Peer *peer, uint32_t batches, Error *error);

#endif
