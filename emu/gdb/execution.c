/* Running forward and back, GDB's breakpoints and watchpoints, and why the machine has stopped. */
#include <string.h>

#include "emu/debug/reverse.h"
#include "emu/gdb/object.h"
#include "emu/monitor/run.h"
#include "emu/session/loop.h"

enum { FIRST_WATCH_TYPE = 2, POINT_TYPE_COUNT = 5, COMPARED_BYTES = 4096 };

/* Takes "TYPE,ADDRESS,LENGTH". */
static bool take_point(const char *arguments, Point *point)
{
    static const WatchKind watches[] = {WATCH_WRITE, WATCH_READ, WATCH_ACCESS};
    uint32_t type = 0;
    *point = (Point){.role = ROLE_PRIVATE, .subject = ANY_SUBJECT};
    if (!take_hex_number(&arguments, &type) || type >= POINT_TYPE_COUNT ||
        !take_prefix(&arguments, ",") || !take_hex_number(&arguments, &point->address) ||
        !take_prefix(&arguments, ",") || !take_hex_number(&arguments, &point->length)) {
        return false;
    }
    if (type < FIRST_WATCH_TYPE) {
        point->length = 0;
        point->sites[point->site_count++].address = point->address;
        return true;
    }
    point->kind = POINT_WATCH;
    point->watch = watches[type - FIRST_WATCH_TYPE];
    return point->length >= 1 && point->length <= WATCH_LENGTH_LIMIT;
}

static Point *find_private(GdbStub *stub, const Point *wanted)
{
    const Points *points = &stub->debugger->points;
    for (size_t i = 0; i < points->count; i++) {
        Point *point = points->points[i];
        if (point->role == ROLE_PRIVATE &&
            (wanted == NULL ||
             (point->kind == wanted->kind && point->watch == wanted->watch &&
              point->address == wanted->address && point->length == wanted->length))) {
            return point;
        }
    }
    return NULL;
}

/* Every process has its own P0 and P1, so a point there must be somebody's. */
static Subject owner_of(GdbStub *stub, uint32_t address)
{
    Subject owner = thread_subject(stub, stub->thread);
    Running running;
    if (address >= SYSTEM_BASE) {
        return ANY_SUBJECT;
    }
    if (address < U_AREA_BASE && stub->program[0] != '\0') {
        owner = ANY_SUBJECT;
        memcpy(owner.program, stub->program, NAME_SIZE);
    } else if (subject_is_any(&owner) && observer_current(stub->debugger->observer, &running)) {
        owner.pid = running.pid;
    }
    return owner;
}

/* In optimized code GDB may break at a procedure's own address, where no instruction is. */
static bool is_entry_mask(GdbStub *stub, const Point *point)
{
    stub->debugger->subject = point->subject;
    const DebugInfo *info = source_info_at(stub->debugger, point->address);
    const Scope *scope = info != NULL ? debug_info_scope(info, point->address) : NULL;
    while (scope != NULL && scope->kind != SCOPE_FUNCTION) {
        scope = scope->parent;
    }
    return scope != NULL && scope->entry == point->address + ENTRY_MASK_SIZE;
}

uint32_t pc_for_gdb(GdbStub *stub, uint32_t pc)
{
    const Point *point = find_private(stub, &(Point){.address = pc - ENTRY_MASK_SIZE});
    return point != NULL && point->sites[0].address == pc ? point->address : pc;
}

bool insert_point(GdbStub *stub, const char *arguments)
{
    Point point;
    if (!take_point(arguments, &point)) {
        return false;
    }
    point.subject = owner_of(stub, point.address);
    if (point.kind == POINT_BREAK && is_entry_mask(stub, &point)) {
        point.sites[0].address += ENTRY_MASK_SIZE;
    }
    return find_private(stub, &point) != NULL || points_add(stub->debugger, &point) != NULL;
}

bool remove_point(GdbStub *stub, const char *arguments)
{
    Point wanted;
    const bool is_sound = take_point(arguments, &wanted);
    Point *point = is_sound ? find_private(stub, &wanted) : NULL;
    if (point != NULL) {
        point_delete(point);
    }
    return is_sound;
}

void remove_all_points(GdbStub *stub)
{
    for (Point *point; (point = find_private(stub, NULL)) != NULL;) {
        point_delete(point);
    }
}

static void add_stop(GdbStub *stub, unsigned signal)
{
    stub->thread = THREAD_ANY;
    add_format(&stub->reply, "T%02xthread:%x;", signal, running_thread(stub));
}

static const Hit *find_watch_hit(const Hits *hits)
{
    for (size_t i = 0; i < hits->count; i++) {
        if (hits->hits[i].number == 0 && hits->hits[i].kind == POINT_WATCH) {
            return &hits->hits[i];
        }
    }
    return NULL;
}

static void add_watch(GdbStub *stub, WatchKind watch, uint32_t address)
{
    static const char *const names[] = {
        [WATCH_WRITE] = "watch", [WATCH_READ] = "rwatch", [WATCH_ACCESS] = "awatch"};
    add_format(&stub->reply, "%s:%x;", names[watch], address);
}

bool tell_last_stop(GdbStub *stub, const char *arguments)
{
    (void)arguments;
    add_stop(stub, GDB_SIGTRAP);
    return true;
}

/* Its first slice only begins the run, so that an interrupt from GDB finds one to stop. */
static bool begin(GdbStub *stub, MotionPlan plan)
{
    uint64_t due = 0;
    plan.until_cycle = SESSION_FOREVER;
    plan.attended = true;
    if (!motion_begin(stub->debugger, &plan)) {
        return false;
    }
    stub->state = STUB_RUNNING;
    motion_run_slice(stub->debugger, &due);
    return true;
}

void stub_run_alone(GdbStub *stub)
{
    if (stub->state == STUB_STOPPED) {
        begin(stub, (MotionPlan){.kind = MOTION_RUN});
    }
}

/* A process that is not running takes its step by being run again. */
static bool begin_step(GdbStub *stub, uint32_t thread)
{
    const Subject subject = thread_subject(stub, thread);
    Context context;
    if (subject_is_any(&subject)) {
        return begin(stub, (MotionPlan){.kind = MOTION_STEP_CALLS, .count = 1});
    }
    stub->debugger->subject = subject;
    const bool is_known = subject_context(stub->debugger, &context);
    stub->debugger->subject = ANY_SUBJECT;
    return is_known &&
           begin(stub,
                 (MotionPlan){.kind = MOTION_UNTIL, .address = context.r[PC], .subject = subject});
}

bool resume(GdbStub *stub, const char *arguments)
{
    return *arguments == '\0' && begin(stub, (MotionPlan){.kind = MOTION_RUN});
}

bool resume_for_a_step(GdbStub *stub, const char *arguments)
{
    return *arguments == '\0' && begin_step(stub, THREAD_ANY);
}

/* Takes actions such as "s:7;c". The guest's scheduler decides who runs, and gets no signals. */
bool resume_by_actions(GdbStub *stub, const char *arguments)
{
    do {
        const char action = *arguments;
        uint32_t signal = 0;
        uint32_t thread = THREAD_ANY;
        if (action == '\0' || strchr("cCsS", *arguments++) == NULL ||
            ((action == 'C' || action == 'S') && !take_hex_number(&arguments, &signal)) ||
            (take_prefix(&arguments, ":") && !take_thread(&arguments, &thread))) {
            return false;
        }
        if (action == 's' || action == 'S') {
            return begin_step(stub, thread);
        }
    } while (take_prefix(&arguments, ";"));
    return resume(stub, arguments);
}

void abandon_run(GdbStub *stub)
{
    motion_end(stub->debugger);
    session_prepare_terminal(stub->session);
    stub->state = STUB_STOPPED;
}

static bool has_numbered_hit(const Hits *hits)
{
    bool found = false;
    for (size_t i = 0; i < hits->count; i++) {
        found = found || hits->hits[i].number != 0;
    }
    return found;
}

/* The monitor's own points act as they do at its prompt. */
static bool goes_on(GdbStub *stub)
{
    const Motion *motion = &stub->debugger->motion;
    bool resumes = motion->hits.count == 0;
    if (has_numbered_hit(&motion->hits) && !act_on_hits(stub->monitor, &motion->hits, &resumes)) {
        fprintf(stub->printed, "%s\n", monitor_error(stub->monitor));
        resumes = false;
    }
    const Audit *audit = observer_audit(stub->debugger->observer);
    if (audit->count != 0 && audit->cycle == session_cycle(stub->session)) {
        fprintf(stub->printed, "check: %s\n", audit->findings[0]);
        resumes = false;
    }
    return resumes && motion->outcome == MOTION_UNFINISHED &&
           (motion->stop == SESSION_BREAK || motion->stop == SESSION_REACHED);
}

/* With no GDB to tell, a halt ends the emulator, as it does one that has no terminal. */
static void conclude_run(GdbStub *stub)
{
    const Motion *motion = &stub->debugger->motion;
    const SessionStop stop = motion->stop;
    const Hit *watched = find_watch_hit(&motion->hits);
    abandon_run(stub);
    if (stop == SESSION_HALTED || stop == SESSION_BLOCKED) {
        fprintf(stub->printed, "Stopped by %s.\n", session_error(stub->session));
    }
    stub_send_printed(stub);
    if (stop == SESSION_DONE || stop == SESSION_LIMIT || stop == SESSION_QUIT ||
        (stop == SESSION_HALTED && !stub->is_attached)) {
        stub->state = STUB_ENDED;
        stub->status = stop == SESSION_LIMIT ? STATUS_LIMIT : STATUS_SUCCESS;
        add_format(&stub->reply, "W%02x", stub->status);
    } else {
        add_stop(stub, stop == SESSION_INTERRUPTED || stop == SESSION_REQUESTED ? GDB_SIGINT
                                                                                : GDB_SIGTRAP);
    }
    if (watched != NULL && stub->state == STUB_STOPPED) {
        add_watch(stub, watched->watch, watched->watched.address);
    }
    stub_send_reply(stub);
    stub->output.size = stub->is_attached ? stub->output.size : 0;
}

uint64_t work_on_run(GdbStub *stub)
{
    uint64_t due = 0;
    if (motion_run_slice(stub->debugger, &due)) {
        return due;
    }
    session_prepare_terminal(stub->session);
    if (goes_on(stub)) {
        stub_send_printed(stub);
        motion_run_slice(stub->debugger, &due);
    } else {
        conclude_run(stub);
    }
    return 0;
}

/* A sum of the first bytes that each of GDB's watchpoints on writes has under it. */
static void sum_watched(GdbStub *stub, uint64_t sums[POINT_LIMIT + GOAL_LIMIT])
{
    Debugger *debugger = stub->debugger;
    for (size_t i = 0; i < debugger->points.count; i++) {
        const Point *point = debugger->points.points[i];
        uint8_t bytes[COMPARED_BYTES];
        const bool counts = point->role == ROLE_PRIVATE && point->kind == POINT_WATCH &&
                            point->watch != WATCH_READ &&
                            subject_is_running(debugger, &point->subject);
        const uint32_t length = point->length < COMPARED_BYTES ? point->length : COMPARED_BYTES;
        const uint32_t count =
            counts ? peek_virtual(debugger, &debugger->cpu->mmu.map, point->address, bytes, length)
                   : 0;
        sums[i] = 0;
        for (uint32_t offset = 0; offset < count; offset++) {
            sums[i] = sums[i] * 257 + bytes[offset];
        }
    }
}

/* Steps back, and returns the watchpoint whose bytes that has changed, or NULL. */
static const Point *step_back(GdbStub *stub, SessionStop *stop)
{
    uint64_t later[POINT_LIMIT + GOAL_LIMIT] = {0};
    uint64_t earlier[POINT_LIMIT + GOAL_LIMIT] = {0};
    sum_watched(stub, later);
    *stop = reverse_instruction(stub->debugger);
    sum_watched(stub, earlier);
    for (size_t i = 0; i < stub->debugger->points.count; i++) {
        if (later[i] != earlier[i]) {
            return stub->debugger->points.points[i];
        }
    }
    return NULL;
}

static void add_reversal(GdbStub *stub, SessionStop stop)
{
    add_stop(stub, stop == SESSION_INTERRUPTED ? GDB_SIGINT : GDB_SIGTRAP);
    if (stop == SESSION_OLDEST) {
        add_format(&stub->reply, "replaylog:begin;");
    }
}

bool go_back_a_step(GdbStub *stub, const char *arguments)
{
    (void)arguments;
    SessionStop stop = SESSION_REACHED;
    if (!reverse_is_possible(stub->debugger)) {
        return false;
    }
    const Point *changed = step_back(stub, &stop);
    add_reversal(stub, stop);
    if (changed != NULL) {
        add_watch(stub, changed->watch, changed->address);
    }
    return true;
}

/*
 * Going back, GDB wants a watchpoint to stop before its instruction, where the old value is. The
 * debugger's stop after it, and so never for the instruction that has just run: that is tried
 * first.
 */
bool go_back_to_a_hit(GdbStub *stub, const char *arguments)
{
    (void)arguments;
    const uint64_t origin = session_cycle(stub->session);
    const Hits *hits = &stub->debugger->motion.hits;
    SessionStop stop = SESSION_REACHED;
    if (!reverse_is_possible(stub->debugger)) {
        return false;
    }
    const uint64_t instructions = stub->debugger->cpu->instructions;
    const Point *changed = step_back(stub, &stop);
    if (changed != NULL && stub->debugger->cpu->instructions + 1 == instructions) {
        add_reversal(stub, stop);
        add_watch(stub, changed->watch, changed->address);
        return true;
    }
    session_go_to(stub->session, origin);
    stop = reverse_continue(stub->debugger);
    const Hit *watched = stop == SESSION_BREAK ? find_watch_hit(hits) : NULL;
    if (watched != NULL) {
        session_reverse_step(stub->session, 1);
    } else if (stop == SESSION_BREAK && has_numbered_hit(hits)) {
        report_hits(stub->monitor, hits);
        stub_send_printed(stub);
    }
    add_reversal(stub, stop);
    if (watched != NULL) {
        add_watch(stub, watched->watch, watched->watched.address);
    }
    return true;
}
