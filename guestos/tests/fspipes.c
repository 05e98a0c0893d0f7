/* Pipes, select and flock. */
#include "tests/fs.h"

#define CAPACITY 4096
#define RECORD 1500
#define RECORDS 20
#define WRITERS 3

static int ends[2];
static char bytes[2 * CAPACITY];
static volatile int signals;

static void count_signal(int number)
{
    (void)number;
    signals++;
}

static bool is_ready(int file, bool to_write, const struct timeval *limit)
{
    fd_set set;
    FD_ZERO(&set);
    FD_SET(file, &set);
    return select(file + 1, to_write ? NULL : &set, to_write ? &set : NULL, NULL, limit) == 1 &&
           FD_ISSET(file, &set);
}

static bool write_records(void)
{
    memset(bytes, getpid(), RECORD);
    for (int i = 0; i < RECORDS; i++) {
        write(ends[1], bytes, RECORD);
    }
    return true;
}

static void test_records(void)
{
    pipe(ends);
    for (int i = 0; i < WRITERS; i++) {
        spawn(write_records);
    }
    close(ends[1]);
    int whole = 0;
    while (read(ends[0], bytes, RECORD) == RECORD) {
        whole += memcmp(bytes, bytes + 1, RECORD - 1) == 0;
    }
    check_equal(whole, WRITERS * RECORDS,
                "writers' records do not mix, and the pipe ends with the last");
    while (wait(NULL) > 0) {
    }
    REFUSED(lseek(ends[0], 0, L_SET), ESPIPE);
    close(ends[0]);
}

static bool write_later(void)
{
    sleep_milliseconds(100);
    return write(ends[1], "late", 4) == 4;
}

static void test_waiting(void)
{
    const struct timeval now = {0, 0};
    struct timeval start;
    struct timeval end;
    pipe(ends);
    gettimeofday(&start, NULL);
    bool ready = is_ready(ends[0], false, &(struct timeval){1, 0});
    gettimeofday(&end, NULL);
    int elapsed = (end.tv_sec - start.tv_sec) * 1000000 + end.tv_usec - start.tv_usec;
    check(!ready && elapsed >= 1000000 && elapsed < 1200000, "select waits as long as it is told");
    spawn(write_later);
    check(is_ready(ends[0], false, NULL) && reads(ends[0], "late") && next_status() == 0,
          "or until there is something");

    signal(SIGALRM, count_signal);
    alarm(1);
    REFUSED(select(0, NULL, NULL, NULL, NULL), EINTR);
    REFUSED(select(1, BAD_ADDRESS, NULL, NULL, &now), EFAULT);
    fcntl(ends[0], F_SETFL, FNDELAY | FASYNC);
    fcntl(ends[0], F_SETOWN, getpid());
    fcntl(ends[1], F_SETFL, FNDELAY);
    REFUSED(read(ends[0], bytes, 1), EWOULDBLOCK);
    signals = 0;
    signal(SIGIO, count_signal);
    check_equal(write(ends[1], bytes, sizeof bytes), CAPACITY,
                "a write that may not wait fills the pipe");
    int count = 0;
    ioctl(ends[0], FIONREAD, &count);
    check(count == CAPACITY && signals == 1 && !is_ready(ends[1], true, &now),
          "FIONREAD, SIGIO and select all say so");
    REFUSED(write(ends[1], bytes, 1), EWOULDBLOCK);
    close(ends[0]);
    signal(SIGPIPE, count_signal);
    REFUSED(write(ends[1], bytes, 1), EPIPE);
    check_equal(signals, 2, "and SIGPIPE");
    close(ends[1]);
}

static bool lock_and_look(void)
{
    return flock(open("lock", O_RDONLY), LOCK_SH) == 0 && has_text("lock", "finished");
}

static void test_flock(void)
{
    put_text("lock", "");
    int first = open("lock", O_RDONLY);
    int second = open("lock", O_RDONLY);
    check(flock(first, LOCK_SH) == 0 && flock(second, LOCK_SH) == 0, "shared locks go together");
    REFUSED(flock(first, LOCK_EX | LOCK_NB), EWOULDBLOCK);
    close(second);
    check(flock(first, LOCK_EX | LOCK_NB) == 0, "closing a file unlocks it");
    spawn(lock_and_look);
    sleep_milliseconds(200);
    put_text("lock", "finished");
    flock(first, LOCK_UN);
    check_equal(next_status(), 0, "a locker waits its turn");
    unlink("lock");
}

int main(void)
{
    test_records();
    test_waiting();
    test_flock();
    return finish();
}
