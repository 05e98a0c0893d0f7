#include <stdlib.h>
#include <string.h>

#include "emu/base/count.h"
#include "emu/gdb/object.h"

enum { PRINTED_PER_PACKET = 1024 };

GdbStub *stub_create(Session *session, const MonitorConfig *config)
{
    GdbStub *stub = calloc(1, sizeof *stub);
    if (stub == NULL) {
        return NULL;
    }
    MonitorConfig own = *config;
    stub->session = session;
    stub->printed = open_memstream(&stub->printed_bytes, &stub->printed_size);
    own.out = stub->printed;
    own.errors = stub->printed;
    stub->monitor = stub->printed != NULL ? monitor_create(session, &own) : NULL;
    if (stub->monitor == NULL) {
        stub_destroy(stub);
        return NULL;
    }
    stub->debugger = monitor_debugger(stub->monitor);
    return stub;
}

static void pass_on_printed(GdbStub *stub, FILE *out)
{
    fflush(stub->printed);
    fwrite(stub->printed_bytes, 1, stub->printed_size, out);
    fflush(out);
    rewind(stub->printed);
}

void stub_destroy(GdbStub *stub)
{
    if (stub->state == STUB_RUNNING) {
        abandon_run(stub);
    }
    monitor_destroy(stub->monitor);
    if (stub->printed != NULL) {
        pass_on_printed(stub, stderr);
        fclose(stub->printed);
    }
    free(stub->printed_bytes);
    buffer_release(&stub->reply);
    buffer_release(&stub->last_packet);
    buffer_release(&stub->output);
    free(stub);
}

bool stub_run_startup_commands(GdbStub *stub)
{
    const Options *options = session_options(stub->session);
    bool succeeded = true;
    for (size_t i = 0; i < options->command_count && succeeded; i++) {
        const StartupCommand *command = &options->commands[i];
        succeeded = command->is_script ? monitor_run_script(stub->monitor, command->text)
                                       : monitor_run_line(stub->monitor, command->text);
        pass_on_printed(stub, succeeded ? stdout : stderr);
        succeeded = succeeded && !monitor_has_quit(stub->monitor);
    }
    stub->status = monitor_status(stub->monitor);
    return succeeded && stub->status == STATUS_SUCCESS;
}

static void stop_work(GdbStub *stub)
{
    if (stub->state == STUB_RUNNING) {
        abandon_run(stub);
    }
    while (stub->state == STUB_IN_COMMAND) {
        session_request_stop(stub->session, SESSION_INTERRUPTED);
        work_on_command(stub);
    }
}

void stub_connect(GdbStub *stub)
{
    stop_work(stub);
    stub->is_attached = true;
    stub->has_heard = false;
    stub->skips_acks = false;
    stub->decoder = (PacketDecoder){0};
    stub->thread = THREAD_ANY;
    stub->program[0] = '\0';
    buffer_release(&stub->last_packet);
    buffer_release(&stub->output);
}

void stub_disconnect(GdbStub *stub)
{
    if (stub->is_attached) {
        stop_work(stub);
        remove_all_points(stub);
        stub->is_attached = false;
    }
}

void stub_send_reply(GdbStub *stub)
{
    stub->last_packet.size = 0;
    packet_encode(&stub->last_packet, &stub->reply);
    buffer_add(&stub->output, stub->last_packet.bytes, stub->last_packet.size);
    stub->reply.size = 0;
}

void stub_send_printed(GdbStub *stub)
{
    if (!stub->is_attached) {
        pass_on_printed(stub, stdout);
        return;
    }
    fflush(stub->printed);
    for (size_t done = 0; done < stub->printed_size; done += PRINTED_PER_PACKET) {
        const size_t left = stub->printed_size - done;
        add_format(&stub->reply, "O");
        add_hex(&stub->reply, stub->printed_bytes + done,
                left < PRINTED_PER_PACKET ? left : PRINTED_PER_PACKET);
        stub_send_reply(stub);
    }
    rewind(stub->printed);
}

static bool list_features(GdbStub *stub, const char *arguments)
{
    (void)arguments;
    add_format(&stub->reply, "PacketSize=%x;QStartNoAckMode+", PACKET_LIMIT);
    if (session_options(stub->session)->history_size != 0) {
        add_format(&stub->reply, ";ReverseStep+;ReverseContinue+");
    }
    return true;
}

static bool stop_acknowledging(GdbStub *stub, const char *arguments)
{
    (void)arguments;
    stub->skips_acks = true;
    return true;
}

static bool detach(GdbStub *stub, const char *arguments)
{
    (void)arguments;
    stub_send_reply(stub);
    stub_disconnect(stub);
    stub_run_alone(stub);
    return true;
}

static bool kill_machine(GdbStub *stub, const char *arguments)
{
    (void)arguments;
    stub->state = STUB_ENDED;
    return true;
}

/* The first whose name starts the packet answers it, beginning with `answer`. */
static const struct {
    const char *name;
    PacketHandler *handle;
    const char *answer;
} packets[] = {
    {"qSupported", list_features, ""},
    {"QStartNoAckMode", stop_acknowledging, "OK"},
    {"qAttached", NULL, "1"},
    {"qSymbol:", NULL, "OK"},
    {"qCRC:", NULL, ""},
    {"qC", name_running_thread, ""},
    {"qfThreadInfo", list_first_threads, ""},
    {"qsThreadInfo", list_more_threads, ""},
    {"qThreadExtraInfo,", describe_thread, ""},
    {"qRcmd,", begin_monitor_command, ""},
    {"qstarvax.Files:", name_debug_files, ""},
    {"vCont?", NULL, "vCont;c;C;s;S"},
    {"vCont;", resume_by_actions, ""},
    {"H", choose_thread, "OK"},
    {"T", test_thread, "OK"},
    {"?", tell_last_stop, ""},
    {"g", read_registers, ""},
    {"p", read_one_register, ""},
    {"G", write_registers, "OK"},
    {"P", write_one_register, "OK"},
    {"m", read_guest_memory, ""},
    {"M", write_memory_in_hex, "OK"},
    {"X", write_memory_in_binary, "OK"},
    {"c", resume, ""},
    {"s", resume_for_a_step, ""},
    {"bs", go_back_a_step, ""},
    {"bc", go_back_to_a_hit, ""},
    {"Z", insert_point, "OK"},
    {"z", remove_point, "OK"},
    {"D", detach, "OK"},
    {"k", kill_machine, ""},
};

/* An empty answer tells GDB that a packet is not known. */
static void answer_packet(GdbStub *stub)
{
    const char *arguments = stub->decoder.data;
    size_t index = 0;
    while (index < COUNT_OF(packets) && !take_prefix(&arguments, packets[index].name)) {
        index++;
    }
    if (index < COUNT_OF(packets)) {
        add_format(&stub->reply, "%s", packets[index].answer);
        if (packets[index].handle != NULL && !packets[index].handle(stub, arguments)) {
            stub->reply.size = 0;
            add_format(&stub->reply, "E01");
        }
    }
    if (stub->state == STUB_STOPPED && stub->is_attached) {
        stub->debugger->subject = ANY_SUBJECT;
        stub_send_reply(stub);
    } else if (stub->state == STUB_IN_COMMAND) {
        /* This begins any run, so that an interrupt from GDB finds one to stop. */
        work_on_command(stub);
    }
}

static void take_event(GdbStub *stub, PacketEvent event)
{
    if ((event == PACKET_WHOLE || event == PACKET_DAMAGED) && !stub->skips_acks) {
        buffer_add(&stub->output, event == PACKET_WHOLE ? "+" : "-", 1);
    }
    if (event == PACKET_REFUSED && !stub->skips_acks && stub->output.size < PACKET_LIMIT) {
        buffer_add(&stub->output, stub->last_packet.bytes, stub->last_packet.size);
    } else if (event == PACKET_INTERRUPT && session_is_running(stub->session)) {
        session_request_stop(stub->session, SESSION_INTERRUPTED);
    } else if (event == PACKET_WHOLE && stub->state == STUB_STOPPED) {
        answer_packet(stub);
    }
}

bool stub_receive(GdbStub *stub, const uint8_t *bytes, size_t size)
{
    /* A web page can make a browser send text to any port, but that starts with its request line.
     */
    if (!stub->has_heard && size != 0 &&
        (bytes[0] == '\0' || strchr("+-$\003", bytes[0]) == NULL)) {
        return false;
    }
    stub->has_heard |= size != 0;
    for (size_t i = 0; i < size && stub->is_attached; i++) {
        take_event(stub, packet_decode(&stub->decoder, bytes[i]));
    }
    return true;
}

Buffer *stub_output(GdbStub *stub)
{
    return &stub->output;
}

uint64_t stub_work(GdbStub *stub)
{
    if (stub->state == STUB_RUNNING) {
        return work_on_run(stub);
    }
    return stub->state == STUB_IN_COMMAND ? work_on_command(stub) : 0;
}

StubState stub_state(const GdbStub *stub)
{
    return stub->state;
}

ExitStatus stub_status(const GdbStub *stub)
{
    return stub->status;
}
