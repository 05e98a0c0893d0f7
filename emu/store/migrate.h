/* How the files of earlier releases differ from today's. Nothing else in the tree needs to know. */
#ifndef EMU_STORE_MIGRATE_H
#define EMU_STORE_MIGRATE_H

#include "emu/store/fields.h"
#include "emu/store/saved_state.h"

/* Takes apart a state chunk of version 1, which has no sections. False if it is damaged. */
bool migrate_first_state(SavedState *saved, ByteReader chunk, const char **model);

/* The name of a unit that version 1 gave by its position; empty if there was none there. */
const char *migrate_first_unit_name(uint64_t position);

/* Gives a field from an archive of `version` the name and the shape that it has today. */
void migrate_field(SavedField *field, uint32_t version);

#endif
