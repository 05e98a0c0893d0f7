/* Devices that the user adds, and what the host connects to them: files, and the network. */
#ifndef EMU_SESSION_PERIPHERALS_H
#define EMU_SESSION_PERIPHERALS_H

#include "emu/net/network.h"
#include "emu/session/session.h"

/* For front ends. Each is a change to the machine, as a deposit is. */

/* Plugs in a device of emu/dev/devices.def. Its output is appended to `path`, unless that is NULL.
 */
bool session_plug_in(Session *session, const char *device, const char *path);

/* Plugs in the Ethernet controller, and connects it in place of any earlier network. `text` is as
 * for --net. */
bool session_connect_network(Session *session, const char *text);

/* For the session */

/* A file that takes a device's output. */
typedef struct DeviceFile {
    const Session *session;
    char device[COMPONENT_NAME_SIZE];
    Output *output;
    bool needs_flush;
    struct DeviceFile *next;
} DeviceFile;

/* Adds what the options ask for, before the recording begins. */
bool peripherals_open(Session *session);

/* Hands what has been printed to the host. A failure is kept for peripherals_finish(). */
void peripherals_flush(Session *session);

/* Closes the files. False if anything could not be written. */
bool peripherals_finish(Session *session);

/* Before the machine is destroyed. */
void peripherals_release(Session *session);

#endif
