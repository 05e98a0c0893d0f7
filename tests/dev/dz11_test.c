/* The DZ11, and callers on the port that the test itself opens. */
#include <arpa/inet.h>
#include <unistd.h>

#include "emu/net/telnet.h"
#include "tests/dev/rig.h"

#define CSR UNIBUS(0760100)
#define RBUF UNIBUS(0760102)
#define TCR UNIBUS(0760104)
#define MSR UNIBUS(0760106)
#define LPR RBUF
#define TDR MSR

enum { MAINT = 010, CLR = 020, MSE = 040, RIE = 0100, SAE = 010000, TIE = 040000, TRDY = 0100000 };
enum { EIGHT_BITS_AT_9600 = 017030, VALID = 0100000 };

static void open_lines(uint32_t csr)
{
    hardware_add_lines(machine->hardware, 8, &(Error){{0}});
    map_unibus();
    io_write(CSR, MSE | csr);
    for (uint32_t line = 0; line < 8; line++) {
        io_write(LPR, EIGHT_BITS_AT_9600 | line);
    }
}

static void transmit(uint32_t line, const char *text)
{
    io_write(TCR, (io_read(TCR) & 0xFF00) | 1U << line);
    for (; *text != '\0'; text++) {
        settle();
        ck_assert_uint_eq(io_read(CSR) & (TRDY | 03400), TRDY | line << 8);
        io_write(TDR, (uint8_t)*text);
    }
}

START_TEST(the_highest_ready_line_interrupts_and_then_keeps_its_speed)
{
    open_lines(TIE);
    io_write(TCR, 1 << 2 | 1 << 5);
    settle();
    ck_assert_uint_eq(take_unibus_interrupt(), 0304);
    ck_assert_uint_eq(io_read(CSR), TRDY | TIE | 5 << 8 | MSE);
    const uint64_t start = machine_now(machine);
    transmit(2, "twelve bytes");
    ck_assert_uint_eq((machine_now(machine) - start) / (vax_11_780.rate / 960), 10);
    io_write(CSR, CLR);
    ck_assert_uint_eq(io_read(CSR) | io_read(TCR), 0);
    ck_assert(!hardware_is_busy(machine->hardware));
}
END_TEST

START_TEST(input_waits_for_room_in_the_silo)
{
    open_lines(RIE);
    for (uint32_t i = 0; i < 200; i++) {
        ck_assert(machine_input(machine, INPUT_LINE_BYTE, 6, i));
    }
    for (uint32_t i = 0; i < 200; i++) {
        settle();
        ck_assert_uint_eq(take_unibus_interrupt(), 0300);
        ck_assert_uint_eq(io_read(RBUF), VALID | 6 << 8 | i);
    }
    ck_assert_uint_eq(io_read(RBUF), 0);
    ck_assert(!machine_input(machine, INPUT_LINE_BYTE, 8, 0));
}
END_TEST

START_TEST(the_silo_alarm_waits_for_16_characters)
{
    open_lines(RIE | SAE | MAINT);
    transmit(1, "fifteen letters");
    ck_assert_uint_eq(take_unibus_interrupt(), 0);
    transmit(1, "!");
    ck_assert_uint_eq(take_unibus_interrupt(), 0300);
    ck_assert_uint_eq(io_read(RBUF), VALID | 1 << 8 | 'f');
}
END_TEST

/* Telnet */

static Telnet *telnet;

static void start_telnet(void)
{
    Error error;
    telnet = telnet_create(machine, 0, &error);
    ck_assert_msg(telnet != NULL, "%s", error.message);
    open_lines(0);
}

static void serve_news(void)
{
    Poller poller = {0};
    telnet_watch(telnet, &poller);
    ck_assert(poller_wait(&poller, UINT64_MAX));
    telnet_service(telnet);
}

static void hear(int caller, const char *expected)
{
    char text[64] = "";
    telnet_service(telnet);
    recv(caller, text, strlen(expected), MSG_WAITALL);
    ck_assert_str_eq(text, expected);
}

static void connect_to(int caller, uint16_t port)
{
    const struct sockaddr_in address = {
        .sin_family = AF_INET, .sin_port = htons(port), .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
    ck_assert_int_eq(connect(caller, (const struct sockaddr *)&address, sizeof address), 0);
    serve_news();
}

static int call(const char *greeting)
{
    const int caller = socket(AF_INET, SOCK_STREAM, 0);
    connect_to(caller, telnet_port(telnet));
    hear(caller, greeting);
    return caller;
}

/* A literal, with the NULs in it. */
#define BYTES(literal) (literal), sizeof(literal) - 1

static void say(int caller, const char *bytes, size_t size)
{
    ck_assert_int_eq(send(caller, bytes, size, 0), (ssize_t)size);
    serve_news();
}

static void hear_bytes(int caller, const char *expected, size_t size)
{
    char bytes[64];
    telnet_service(telnet);
    ck_assert_int_eq(recv(caller, bytes, size, MSG_WAITALL), (ssize_t)size);
    ck_assert_mem_eq(bytes, expected, size);
}

static void guest_reads(uint32_t line, const char *expected, size_t size)
{
    settle();
    for (size_t i = 0; i < size; i++) {
        ck_assert_uint_eq(io_read(RBUF), VALID | line << 8 | (uint8_t)expected[i]);
    }
    ck_assert_uint_eq(io_read(RBUF), 0);
}

static void guest_writes(uint32_t line, const char *bytes, size_t size)
{
    io_write(TCR, (io_read(TCR) & 0xFF00) | 1U << line);
    for (size_t i = 0; i < size; i++) {
        settle();
        io_write(TDR, (uint8_t)bytes[i]);
    }
}

#define OFFER "\377\373\001\377\373\003"

START_TEST(a_caller_talks_to_the_guest_and_the_protocol_stays_out)
{
    static const char typed[] = "a\r\nb\r\0\377\375\030\377\372\037xy\377\360\377\377c";
    start_telnet();
    const int caller = call(OFFER);
    ck_assert_uint_eq(io_read(MSR), 0x0101);
    ck_assert_int_eq(send(caller, typed, sizeof typed - 1, 0), sizeof typed - 1);
    serve_news();
    settle();
    for (const char *expected = "a\rb\r\377c"; *expected != '\0'; expected++) {
        ck_assert_uint_eq(io_read(RBUF), VALID | (uint8_t)*expected);
    }
    ck_assert_uint_eq(io_read(RBUF), 0);
    telnet_mute(telnet, true);
    transmit(0, "past");
    telnet_mute(telnet, false);
    transmit(0, "n\357w");
    hear(caller, "\377\374\030now");
    close(caller);
    serve_news();
    ck_assert_uint_eq(io_read(MSR), 0);
    telnet_destroy(telnet);
}
END_TEST

START_TEST(a_ninth_caller_is_turned_away_until_the_guest_hangs_up_on_one)
{
    int callers[8];
    start_telnet();
    io_write(TCR, 0xFF00);
    for (uint32_t line = 0; line < 8; line++) {
        callers[line] = call(OFFER);
    }
    call("All lines are in use.\r\n");
    transmit(3, "bye");
    io_write(TCR, 0xF700);
    hear(callers[3], "bye");
    ck_assert_int_eq(recv(callers[3], &(char){0}, 1, 0), 0);
    ck_assert_uint_eq(io_read(MSR), 0xF700);
    call(OFFER);
    ck_assert_uint_eq(io_read(MSR), 0xFF08);
    telnet_destroy(telnet);
}
END_TEST

START_TEST(only_binary_mode_carries_every_byte)
{
    start_telnet();
    const int caller = call(OFFER);
    guest_writes(0, BYTES("\301\0\177\377\rB\r\n"));
    hear_bytes(caller, BYTES("A\r\0B\r\n"));
    say(caller, BYTES("\377\375\0\377\373\0\r\0\r\n\200\377\377"));
    guest_reads(0, BYTES("\r\0\r\n\200\377"));
    guest_writes(0, BYTES("\301\0\177\377\rB"));
    hear_bytes(caller, BYTES("\377\373\0\377\375\0\301\0\177\377\377\rB"));
    say(caller, BYTES("\377\376\0"));
    guest_writes(0, BYTES("\301"));
    hear_bytes(caller, BYTES("\377\374\0A"));
    telnet_destroy(telnet);
}
END_TEST

START_TEST(a_client_in_line_mode_is_answered_and_its_commands_become_keys)
{
    start_telnet();
    const int caller = call(OFFER);
    say(caller, BYTES("\377\375\1\377\375\3\377\376\1\377\376\3\377\376\1"));
    hear(caller, "\377\374\1\377\374\3");
    say(caller, BYTES("ls\r\n\377\364\377\375\6\377\367\377\370\377\354\377\363\377\361\377\366"));
    guest_reads(0, BYTES("ls\r\3\177\025\4\0"));
    hear(caller, "\377\374\6\r\n[starvax is here]\r\n");
    telnet_destroy(telnet);
}
END_TEST

START_TEST(a_synch_drops_the_text_before_it_but_no_command)
{
    start_telnet();
    const int caller = call(OFFER);
    ck_assert_int_eq(send(caller, "late\377\364\377", 7, MSG_OOB), 7);
    serve_news();
    say(caller, BYTES("\362new"));
    telnet_service(telnet);
    guest_reads(0, BYTES("\3new"));
    telnet_destroy(telnet);
}
END_TEST

START_TEST(a_refused_options_parameters_change_nothing)
{
    start_telnet();
    say(call(OFFER), BYTES("\377\372V\377\360plain"));
    guest_reads(0, BYTES("plain"));
    telnet_destroy(telnet);
}
END_TEST

START_TEST(a_line_calls_another_once_the_guest_opens_it)
{
    Error error;
    start_telnet();
    const LineRoute route = {
        .line = 0, .endpoint = loopback_port(telnet_port(telnet)), .waits_for_dtr = true};
    ck_assert(telnet_dial(telnet, &route, &error));
    telnet_service(telnet);
    ck_assert_uint_eq(io_read(MSR), 0);
    io_write(TCR, 0x0300);
    telnet_service(telnet);
    /* The modes are agreed when nothing has moved for a while. */
    for (bool moved = true; moved || io_read(MSR) != 0x0300; telnet_service(telnet)) {
        Poller poller = {0};
        telnet_watch(telnet, &poller);
        moved = poller_wait(&poller, 50000000);
    }
    guest_writes(0, BYTES("\377\0\r\n"));
    telnet_service(telnet);
    guest_reads(1, BYTES("\377\0\r\n"));
    telnet_destroy(telnet);
}
END_TEST

START_TEST(a_line_can_have_a_raw_port_of_its_own)
{
    Error error;
    start_telnet();
    LineRoute route = {.line = 5, .endpoint = loopback_port(0), .is_raw = true};
    ck_assert(telnet_listen(telnet, &route, &error));
    const int caller = socket(AF_INET, SOCK_STREAM, 0);
    connect_to(caller, route.endpoint.port);
    say(caller, BYTES("\377\364\r\n"));
    guest_reads(5, BYTES("\377\364\r\n"));
    guest_writes(5, BYTES("\377\0"));
    hear_bytes(caller, BYTES("\377\0"));
    telnet_destroy(telnet);
}
END_TEST

START_TEST(a_port_in_use_is_named)
{
    start_telnet();
    Error error;
    ck_assert_ptr_null(telnet_create(machine, telnet_port(telnet), &error));
    ck_assert_contains(error.message, "cannot listen on 127.0.0.1 port");
    telnet_destroy(telnet);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, rig_start, rig_stop);
    tcase_add_test(tests, the_highest_ready_line_interrupts_and_then_keeps_its_speed);
    tcase_add_test(tests, input_waits_for_room_in_the_silo);
    tcase_add_test(tests, the_silo_alarm_waits_for_16_characters);
    tcase_add_test(tests, a_caller_talks_to_the_guest_and_the_protocol_stays_out);
    tcase_add_test(tests, a_ninth_caller_is_turned_away_until_the_guest_hangs_up_on_one);
    tcase_add_test(tests, only_binary_mode_carries_every_byte);
    tcase_add_test(tests, a_client_in_line_mode_is_answered_and_its_commands_become_keys);
    tcase_add_test(tests, a_synch_drops_the_text_before_it_but_no_command);
    tcase_add_test(tests, a_refused_options_parameters_change_nothing);
    tcase_add_test(tests, a_line_calls_another_once_the_guest_opens_it);
    tcase_add_test(tests, a_line_can_have_a_raw_port_of_its_own);
    tcase_add_test(tests, a_port_in_use_is_named);
}
