#include "emu/session/saving.h"

#include <inttypes.h>

#include "emu/base/printable.h"
#include "emu/session/bundled.h"
#include "emu/session/object.h"
#include "emu/session/setup.h"

static const StateField session_fields[] = {
    STATE_ARRAY(SessionState, boot_disk, "boot_disk", ""),
    STATE_ARRAY(SessionState, boot_arguments, "boot_arguments", ""),
    STATE_FIELD(SessionState, boots_vmb, "boots_vmb", ""),
    STATE_FIELD(SessionState, host_clock, "host_clock", ""),
    STATE_BOUNDED(SessionState, printed, "printed", INT64_MAX, ""),
    STATE_END,
};

static void add_sections(void *owner, Payload *state)
{
    Session *session = owner;
    console_save(session, state);
    buffer_add_string(&state->own, SECTION_BOOTSTRAP);
    buffer_add_counted(&state->own, session->bootstrap.bytes, session->bootstrap.size);
}

void saving_connect(Session *session)
{
    session->components[COMPONENT_SESSION] =
        (Component){.name = "session", .object = &session->state, .fields = session_fields};
    session->components[COMPONENT_FEEDER] =
        (Component){.name = "feeder", .object = &session->saved_feeder, .fields = feeder_fields};
    session->store = (Store){
        .components = {.machine = session->machine,
                       .extras = session->components,
                       .extra_count = SESSION_COMPONENT_COUNT},
        .drives = {.machine = session->machine,
                   .door = &session->door,
                   .is_bundled = is_bundled_disk},
        .add_sections = add_sections,
        .owner = session,
    };
}

static void pass_on_notice(void *context, const char *text)
{
    session_notice(context, "%s", text);
}

/* Changes nothing if it fails, and leaves the history to the caller. */
static bool apply_state(Session *session, const SavedState *saved, UnitSet *changed, Error *error)
{
    const RestoreRequest request = {.given = session->options.attachments,
                                    .given_count = session->options.attachment_count,
                                    .never_write = session->options.replay_path != NULL,
                                    .notice = pass_on_notice,
                                    .context = session};
    const ByteReader bootstrap = saved_state_section(saved, SECTION_BOOTSTRAP);
    if (bootstrap.size == 0 || bootstrap.size > BOOTSTRAP_LIMIT) {
        return fail(error, "the state in it is damaged; use another copy");
    }
    if (!store_apply(&session->store, saved, &request, changed, error)) {
        return false;
    }
    session->state.boot_disk[UNIT_NAME_SIZE - 1] = '\0';
    console_restore(session, saved);
    buffer_release(&session->bootstrap);
    buffer_add(&session->bootstrap, bootstrap.bytes, bootstrap.size);
    session->kernel_is_known = false;
    pace_reset_credit(session);
    session->pace.has_come_up = session->feeder.state.started;
    return true;
}

/* The cause may quote names from the file. */
static bool refuse_file(Session *session, const char *path, Error *cause)
{
    return fail(&session->error, "%s: %s", path, make_printable(cause->message));
}

/* Extensions */

static void restore_extension(const SessionExtension *extension, const SavedState *saved)
{
    extension->restore(extension->context, saved_state_section(saved, extension->name));
}

void session_add_extension(Session *session, SessionExtension *extension)
{
    extension->next = session->extensions;
    session->extensions = extension;
    if (session->options.replay_path == NULL && session->origin.contents.size != 0) {
        restore_extension(extension, &session->origin_state);
    }
}

void session_remove_extension(Session *session, SessionExtension *extension)
{
    for (SessionExtension **link = &session->extensions; *link != NULL; link = &(*link)->next) {
        if (*link == extension) {
            *link = extension->next;
            return;
        }
    }
}

static void add_extensions(const Session *session, Payload *state)
{
    for (const SessionExtension *extension = session->extensions; extension != NULL;
         extension = extension->next) {
        const SectionStart section = payload_begin_section(state, extension->name);
        extension->save(extension->context, &state->own);
        payload_end_section(state, section);
    }
}

/* Snapshots */

bool session_save(Session *session, const char *path)
{
    Payload state = {0};
    bool ok = store_encode(&session->store, ALL_UNITS, &state, &session->error);
    if (ok) {
        add_extensions(session, &state);
        ok = snapshot_write(&session->door, path, &state, &session->error);
    }
    payload_release(&state);
    return ok;
}

static bool restore_snapshot(Session *session, const SavedState *saved)
{
    UnitSet changed = 0;
    Error cause;
    if (!apply_state(session, saved, &changed, &cause)) {
        /* Only if the host fails in the middle has an image been changed. */
        if (changed != 0) {
            history_note_media(&session->history, changed);
        }
        return refuse_file(session, saved->source, &cause);
    }
    saving_forget_origin(session);
    history_note_restore(&session->history, changed);
    session_announce_jump(session);
    for (const SessionExtension *extension = session->extensions; extension != NULL;
         extension = extension->next) {
        restore_extension(extension, saved);
    }
    return true;
}

bool session_restore(Session *session, const char *path)
{
    Archive archive;
    SavedState saved;
    const bool ok = snapshot_read(&session->door, path, &archive, &saved, &session->error) &&
                    restore_snapshot(session, &saved);
    archive_release(&archive);
    return ok;
}

/* Starting from a file */

const SavedState *saving_read_origin(Session *session)
{
    const Options *options = &session->options;
    SavedState *saved = &session->origin_state;
    const bool ok = options->replay_path != NULL
                        ? replay_read(&session->door, options->replay_path, &session->origin, saved,
                                      &session->error)
                        : snapshot_read(&session->door, options->restore_path, &session->origin,
                                        saved, &session->error);
    return ok ? saved : NULL;
}

static bool load_future(Session *session)
{
    const char *path = session->options.replay_path;
    bool is_whole;
    Error cause;
    if (!history_load_replay(&session->history, &session->origin, &is_whole, &cause)) {
        return refuse_file(session, path, &cause);
    }
    if (!is_whole) {
        session_notice(session, "%s is cut short: the replay ends at its last input", path);
    }
    return true;
}

bool saving_start_from_origin(Session *session)
{
    UnitSet changed = 0;
    Error cause;
    if (!apply_state(session, &session->origin_state, &changed, &cause)) {
        return refuse_file(session, session->origin_state.source, &cause);
    }
    return setup_attach_additions(session) &&
           (session->options.replay_path == NULL || load_future(session));
}

void saving_forget_origin(Session *session)
{
    if (session->options.replay_path == NULL) {
        archive_release(&session->origin);
    }
}

/* Replaying */

static void note_divergence(Session *session, const char *cause)
{
    if (!session->diverged) {
        session->diverged = true;
        fail(&session->divergence, "%s: the replay left the recording by cycle %" PRIu64 ": %s",
             session->options.replay_path, session_cycle(session), cause);
    }
}

static void replay_change(Session *session, ByteReader state)
{
    const uint64_t before = session_cycle(session);
    SavedState saved;
    UnitSet changed = 0;
    Error cause;
    if (!saved_state_decode(&saved, state, session->origin.version, &cause) ||
        !apply_state(session, &saved, &changed, &cause)) {
        note_divergence(session, cause.message);
    }
    if (changed != 0 || session_cycle(session) != before) {
        history_forget_past(&session->history);
        session_announce_jump(session);
    }
}

static void end_replay(Session *session, uint64_t hash)
{
    if (hash != 0 && hash != recording_end_hash(session->machine, session->state.printed)) {
        note_divergence(session, "the state differs; replay with the version that recorded");
    }
    if (!session->history.visiting) {
        feeder_clear(&session->feeder, session_cycle(session));
        pace_reset_credit(session);
    }
}

void saving_replay(Session *session, const RecordedEvent *record)
{
    if (record->kind == RECORDED_END) {
        end_replay(session, record->end_hash);
    } else {
        replay_change(session, record->state);
    }
}
