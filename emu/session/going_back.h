/* Joins a session to its history. session.h has the functions that go back. */
#ifndef EMU_SESSION_GOING_BACK_H
#define EMU_SESSION_GOING_BACK_H

#include "emu/session/session.h"

/* Starts the history of a session that has its machine and its store. */
void going_back_connect(Session *session);

#endif
