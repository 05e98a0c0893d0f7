/* Saved states across changes to the machine, and what a restore may do to the user's files. */
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "emu/host/path.h"
#include "emu/session/object.h"
#include "tests/session/rig.h"

static void save(Session *session)
{
    ck_assert_msg(session_save(session, "snapshot"), "%s", session_error(session));
}

static void restore(Session *session)
{
    ck_assert_msg(session_restore(session, "snapshot"), "%s", session_error(session));
}

static void expect_refusal(Session *session, const char *cause)
{
    const uint64_t before = hash(session);
    ck_assert(!session_restore(session, "snapshot"));
    ck_assert_msg(strstr(session_error(session), cause) != NULL, "%s", session_error(session));
    ck_assert_uint_eq(hash(session), before);
}

/* One device as two releases have it. The later one has a new field first, a wider count and a
 * longer array. */
typedef struct Gadget {
    uint8_t count;
    uint16_t slots[2];
} Gadget;

typedef struct LaterGadget {
    uint32_t mode;
    uint16_t slots[3];
    uint64_t count;
} LaterGadget;

static const StateField gadget_fields[] = {
    STATE_FIELD(Gadget, count, "count", ""),
    STATE_ARRAY(Gadget, slots, "slots", ""),
    STATE_END,
};

static const StateField later_gadget_fields[] = {
    STATE_FIELD(LaterGadget, mode, "mode", ""),
    STATE_ARRAY(LaterGadget, slots, "slots", ""),
    STATE_FIELD(LaterGadget, count, "count", ""),
    STATE_END,
};

static void add_device(Session *session, const char *name, void *object, const StateField *fields)
{
    Component component = {.description = "", .object = object, .fields = fields};
    snprintf(component.name, sizeof component.name, "%s", name);
    machine_add_component(session->machine, &component);
}

START_TEST(an_old_snapshot_restores_on_a_machine_with_a_new_field_and_a_new_device)
{
    Gadget old = {0};
    Session *earlier_release = start(PROGRAM ",overlay");
    add_device(earlier_release, "gadget", &old, gadget_fields);
    old = (Gadget){.count = 7, .slots = {1, 2}};
    type_and_run(earlier_release, "a");
    save(earlier_release);
    type_and_run(earlier_release, "b");

    Gadget added = {0};
    LaterGadget later = {0};
    Session *session = start(PROGRAM ",overlay");
    add_device(session, "added", &added, gadget_fields);
    add_device(session, "gadget", &later, later_gadget_fields);
    added.count = 9;
    later = (LaterGadget){.mode = 9, .slots = {9, 9, 9}, .count = UINT64_MAX};
    restore(session);
    ck_assert(later.count == 7 && later.slots[0] == 1 && later.slots[1] == 2);
    ck_assert(later.mode == 0 && later.slots[2] == 0 && added.count == 0);
    type_and_run(session, "b");
    ck_assert_uint_eq(recording_end_hash(session->machine, 0),
                      recording_end_hash(earlier_release->machine, 0));

    save(session);
    expect_refusal(earlier_release, "a device added");
    add_device(earlier_release, "added", &added, gadget_fields);
    expect_refusal(earlier_release, "gadget has a field mode");
    finish(earlier_release);
    finish(session);
}
END_TEST

START_TEST(a_restore_adds_the_devices_that_the_snapshot_has)
{
    Error error;
    Session *session = start(PROGRAM ",overlay");
    ck_assert(hardware_add_lines(session->machine->hardware, 24, &error));
    save(session);
    const uint64_t expected = hash(session);
    finish(session);
    session = start("--restore snapshot");
    ck_assert_uint_eq(hardware_line_count(session->machine->hardware), 24);
    ck_assert_uint_eq(hash(session), expected);
    finish(session);
}
END_TEST

START_TEST(going_back_before_a_device_came_finds_it_as_at_power_up)
{
    Gadget gadget = {0};
    Session *session = start(PROGRAM ",overlay");
    run_for(session, TENTH);
    add_device(session, "gadget", &gadget, gadget_fields);
    gadget.count = 5;
    session_note_change(session);
    run_for(session, TENTH);
    ck_assert(session_go_to(session, 0) && gadget.count == 0);
    ck_assert(session_go_to(session, session_newest_cycle(session)) && gadget.count == 5);
    finish(session);
}
END_TEST

START_TEST(a_timing_revision_from_the_future_is_refused)
{
    Session *session = start(PROGRAM ",overlay");
    session->machine->config.timing_revision++;
    save(session);
    session->machine->config.timing_revision--;
    expect_refusal(session, "of the timing");
    finish(session);
}
END_TEST

START_TEST(a_restore_brings_its_timing_revision)
{
    Session *session = start(PROGRAM ",overlay");
    session->machine->config.timing_revision = TIMING_REVISION_FIRST;
    save(session);
    session->machine->config.timing_revision = TIMING_REVISION_NEWEST;
    ck_assert(session_restore(session, "snapshot"));
    ck_assert_uint_eq(session->machine->config.timing_revision, TIMING_REVISION_FIRST);
    finish(session);
}
END_TEST

static bool receive_frame(void *context, const Input *input)
{
    return input->payload_size != 0 &&
           memory_write(context, 0x40000, input->payload, input->payload_size);
}

static Session *start_with_receiver(const char *words)
{
    static InputReceiver receiver;
    Session *session = start(words);
    receiver = (InputReceiver){.receive = receive_frame, .context = &session->machine->memory};
    machine_add_receiver(session->machine, &receiver);
    return session;
}

START_TEST(the_past_and_a_recording_keep_an_inputs_payload)
{
    Session *session = start_with_receiver(PROGRAM ",overlay --record recording");
    uint8_t frame[INPUT_PAYLOAD_LIMIT];
    memset(frame, 0x5A, sizeof frame);
    run_for(session, TENTH);
    ck_assert(machine_deliver(
        session->machine,
        &(Input){.kind = INPUT_LINE_BYTE, .payload = frame, .payload_size = sizeof frame}));
    memset(frame, 0, sizeof frame);
    run_for(session, TENTH);
    const uint64_t expected = hash(session);
    ck_assert(session_go_to(session, 0));
    ck_assert_int_eq(session_run_unattended(session, session_newest_cycle(session)),
                     SESSION_REACHED);
    ck_assert_uint_eq(hash(session), expected);
    finish(session);

    session = start_with_receiver("--replay recording");
    ck_assert_int_eq(session_run_unattended(session, SESSION_FOREVER), SESSION_REPLAYED);
    ck_assert_uint_eq(hash(session), expected);
    ck_assert_uint_eq(session->machine->memory.bytes[0x40000 + INPUT_PAYLOAD_LIMIT - 1], 0x5A);
    finish(session);
}
END_TEST

static void save_note(void *context, Buffer *section)
{
    buffer_add(section, context, strlen(context));
}

static void restore_note(void *context, ByteReader section)
{
    snprintf(context, 16, "%.*s", (int)section.size, (const char *)section.bytes);
}

START_TEST(a_tool_finds_its_section_again)
{
    char note[16] = "kept";
    char other_note[16] = "stale";
    SessionExtension kept = {"test.note", note, save_note, restore_note, NULL};
    SessionExtension other = {"test.other", other_note, save_note, restore_note, NULL};
    Session *session = start(PROGRAM ",overlay");
    session_add_extension(session, &kept);
    save(session);
    session_add_extension(session, &other);
    note[0] = '?';
    restore(session);
    ck_assert_str_eq(note, "kept");
    ck_assert_str_eq(other_note, "");
    finish(session);

    session = start("--restore snapshot");
    note[0] = '?';
    session_add_extension(session, &kept);
    ck_assert_str_eq(note, "kept");
    session_remove_extension(session, &kept);
    run_for(session, 1);
    note[0] = '?';
    session_add_extension(session, &kept);
    ck_assert_str_eq(note, "?ept");
    finish(session);
}
END_TEST

static const char *const sparing_runs[] = {PROGRAM ",overlay", PROGRAM ",ro"};

/* Each way in which the file can come to a restore as writable. With no --restore, the session
 * restores. */
static const char *const offers[] = {
    "--restore snapshot --disk hp0=disk",
    "--restore snapshot disk",
    PROGRAM,
};

START_TEST(a_restore_spares_a_file_that_the_saved_run_spared)
{
    const char *offer = offers[_i / 2];
    Session *session = start(sparing_runs[_i % 2]);
    type_and_run(session, "a");
    save(session);
    type_and_run(session, "b");
    const uint64_t expected = hash(session);
    finish(session);
    for (int round = 0; round < 2; round++) {
        session = start(offer);
        if (strstr(offer, "--restore") == NULL) {
            restore(session);
        }
        type_and_run(session, "b");
        ck_assert_uint_eq(hash(session), expected);
        finish(session);
        ck_assert(disk_file_is((Sectors){{0}}));
    }
}
END_TEST

START_TEST(a_recording_of_a_restore_that_spares_a_file_replays)
{
    Session *session = start(PROGRAM ",overlay");
    type_and_run(session, "a");
    save(session);
    finish(session);
    session = start(PROGRAM " --record recording");
    run_for(session, TENTH);
    restore(session);
    type_and_run(session, "b");
    finish(session);
    session = start("--replay recording");
    ck_assert_int_eq(session_run_unattended(session, SESSION_FOREVER), SESSION_REPLAYED);
    finish(session);
    ck_assert(disk_file_is((Sectors){{0}}));
}
END_TEST

START_TEST(a_file_is_not_read_further_than_it_is_sound)
{
    Session *session = start(PROGRAM ",overlay --record recording");
    save(session);
    finish(session);
    ck_assert(truncate("snapshot", INT64_C(5) << 30) == 0);
    ck_assert(truncate("recording", INT64_C(500) << 30) == 0);
    Error error;
    ck_assert_ptr_null(try_start("--restore snapshot", &error));
    ck_assert_ptr_nonnull(strstr(error.message, "at most 4 GB"));
    ck_assert_ptr_null(try_start("--replay recording", &error));
    ck_assert_ptr_nonnull(strstr(error.message, "damaged"));
}
END_TEST

static const char *const clashes[] = {
    PROGRAM " --stats program",
    PROGRAM " --record disk",
    PROGRAM " --record both --stats both",
    "--restore snapshot --record snapshot",
    "--restore snapshot --stats disk",
    "--replay recording --stats recording",
};

START_TEST(no_output_replaces_what_the_run_reads)
{
    Session *session = start(PROGRAM ",overlay --record recording");
    save(session);
    ck_assert(!session_save(session, "recording") && !session_save(session, "program"));
    finish(session);
    Error error;
    ck_assert_ptr_null(try_start(clashes[_i], &error));
    ck_assert_msg(strstr(error.message, "will not be overwritten") != NULL, "%s", error.message);
    ck_assert(!host_path_exists("both"));
    session = start("--restore snapshot");
    save(session);
    finish(session);
    finish(start("--replay recording"));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, enter_folder, leave_folder);
    tcase_add_test(tests, an_old_snapshot_restores_on_a_machine_with_a_new_field_and_a_new_device);
    tcase_add_test(tests, a_restore_adds_the_devices_that_the_snapshot_has);
    tcase_add_test(tests, going_back_before_a_device_came_finds_it_as_at_power_up);
    tcase_add_test(tests, a_timing_revision_from_the_future_is_refused);
    tcase_add_test(tests, a_restore_brings_its_timing_revision);
    tcase_add_test(tests, the_past_and_a_recording_keep_an_inputs_payload);
    tcase_add_test(tests, a_tool_finds_its_section_again);
    tcase_add_loop_test(tests, a_restore_spares_a_file_that_the_saved_run_spared, 0,
                        2 * sizeof offers / sizeof *offers);
    tcase_add_test(tests, a_recording_of_a_restore_that_spares_a_file_replays);
    tcase_add_test(tests, a_file_is_not_read_further_than_it_is_sound);
    tcase_add_loop_test(tests, no_output_replaces_what_the_run_reads, 0,
                        sizeof clashes / sizeof *clashes);
}
