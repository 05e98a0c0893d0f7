/* Hosted C89, apart from floating point. */
#include <assert.h>
#include <ctype.h>
#include <errno.h>
#include <limits.h>
#include <locale.h>
#include <setjmp.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "tests/support/tap.h"

#define HOLDS(condition) check(condition, "%s", #condition)

static char text[128];

static bool text_is(const char *expected)
{
    return strcmp(text, expected) == 0;
}

static void test_seeking(void)
{
    FILE *file = fopen("file", "w+b");
    fputs("one\ntwo\nthree", file);
    HOLDS(ftell(file) == 13 && fseek(file, 4, SEEK_SET) == 0 && getc(file) == 't');
    HOLDS(ungetc('T', file) == 'T' && ftell(file) == 4 && fgetc(file) == 'T');
    HOLDS(fseek(file, 0, SEEK_CUR) == 0 && fputc('W', file) == 'W');
    fpos_t position;
    HOLDS(fgetpos(file, &position) == 0 && fseek(file, -2, SEEK_END) == 0);
    HOLDS(fread(text, 1, 9, file) == 2 && feof(file) && !ferror(file));
    HOLDS(fgets(text, 9, file) == NULL && *text == 'e');
    HOLDS(fsetpos(file, &position) == 0 && !feof(file) && getc(file) == 'o');
    HOLDS(fseek(file, -99, SEEK_CUR) != 0 && getc(file) == '\n');
    HOLDS(freopen("file", "a+", file) == file && fputs("!", file) >= 0);
    rewind(file);
    memset(text, 0, sizeof text);
    HOLDS(fread(text, 7, 9, file) == 2 && text_is("one\ntWo\nthree!"));
    HOLDS(freopen("file", "r", file) == file && putc('x', file) == EOF && ferror(file));
    clearerr(file);
    HOLDS(!ferror(file) && getc(file) == 'o' && fclose(file) == 0);
    HOLDS(rename("file", "moved") == 0 && remove("moved") == 0 && fopen("moved", "r") == NULL);
}

static void test_buffers(void)
{
    enum { COUNT = 1000 };
    static int numbers[COUNT], copies[COUNT];
    for (int i = 0; i < COUNT; i++) {
        numbers[i] = rand();
    }
    FILE *file = tmpfile();
    HOLDS(fwrite(numbers, sizeof(int), COUNT, file) == COUNT && fseek(file, 0, SEEK_SET) == 0);
    HOLDS(fread(copies, sizeof(int), COUNT, file) == COUNT &&
          memcmp(numbers, copies, sizeof copies) == 0);
    fclose(file);

    char name[L_tmpnam];
    FILE *writer = fopen(tmpnam(name), "w"), *reader = fopen(name, "r");
    HOLDS(setvbuf(writer, NULL, _IOLBF, 0) == 0 && putc('a', writer) && getc(reader) == EOF);
    HOLDS(putc('\n', writer) && getc(reader) == 'a' && getc(reader) == '\n');
    setbuf(writer, NULL);
    HOLDS(putc('b', writer) && getc(reader) == 'b');
    fprintf(writer, " 12 34x");
    int first, second;
    HOLDS(fscanf(reader, "%d%d", &first, &second) == 2 && second == 34 && getc(reader) == 'x');
    HOLDS(fscanf(reader, "%d", &first) == EOF);
    fclose(reader);
    fclose(writer);
    remove(name);
}

static void test_scanning(void)
{
    int a, b, c, taken;
    short pair[2] = {0, 7};
    long long large;
    char letter;
    HOLDS(sscanf("-12 0x1F 017", "%i %i %i", &a, &b, &c) == 3 && a == -12 && b == 31 && c == 15);
    HOLDS(sscanf("12345 %", "%2d%*1d%hd %%%n", &a, pair, &taken) == 2 && a == 12 && *pair == 45 &&
          pair[1] == 7 && taken == 7);
    HOLDS(sscanf("ab]c,x", "%[]a-c]%c", text, &letter) == 2 && text_is("ab]c") && letter == ',');
    HOLDS(sscanf(" key=9000000000", " %[^=]=%lld", text, &large) == 2 && large == 9000000000);
    HOLDS(sscanf("abcdef", "%3s", text) == 1 && text_is("abc"));
    HOLDS(sscanf("x", "%d", &a) == 0 && sscanf(" ", "%d", &a) == EOF);
    HOLDS(sscanf("1;2", "%d,%d", &a, &b) == 1);
    HOLDS(sprintf(text, "%s%n%d", "abc", &taken, 10) == 5 && taken == 3 && text_is("abc10"));
}

static void test_strings(void)
{
    strcpy(text, ",a,,b");
    HOLDS(strncat(strcat(text, " c"), "def", 2) == text && text_is(",a,,b cde"));
    HOLDS(strspn(text, "a,") == 4 && strcspn(text, "x") == 9 && strpbrk(text, "cb") == text + 4);
    HOLDS(strtok(text, ",") == text + 1 && strcmp(strtok(NULL, ", "), "b") == 0);
    HOLDS(strcmp(strtok(NULL, ","), "cde") == 0 && strtok(NULL, ",") == NULL);
    HOLDS(strxfrm(text, "abc", 9) == 3 && strcoll(text, "abd") < 0);
    static int (*const volatile classes[])(int) = {isalnum, isalpha, iscntrl, isdigit,
                                                   isgraph, islower, isprint, ispunct,
                                                   isspace, isupper, isxdigit};
    static const int sizes[] = {62, 52, 33, 10, 94, 26, 95, 32, 6, 26, 22};
    int wrong = 0;
    for (size_t i = 0; i < sizeof sizes / sizeof *sizes; i++) {
        int size = 0;
        for (int character = EOF; character <= UCHAR_MAX; character++) {
            size += classes[i](character) != 0;
        }
        wrong += size != sizes[i];
    }
    check_equal(wrong, 0, "each class of characters has its size");
    wchar_t wide[4];
    HOLDS(mbstowcs(wide, "a\377", 4) == 2 && wide[1] == 255 && wcstombs(text, wide, 4) == 2);
    HOLDS(setlocale(LC_ALL, "") != NULL && setlocale(LC_ALL, "fr") == NULL);
    HOLDS(*localeconv()->decimal_point == '.' && toupper('q') == 'Q');
}

static int compare(const void *left, const void *right)
{
    return *(const char *)left - *(const char *)right;
}

static void test_integers(void)
{
    HOLDS(atoi(" -42x") == -42 && labs(atol("-7")) == 7);
    HOLDS(div(-7, 2).quot == -3 && ldiv(-7, 2).rem == -1);
    errno = 0;
    HOLDS(strtoul("4294967295", NULL, 0) == ULONG_MAX && strtoul("-2", NULL, 0) == -2UL);
    HOLDS(strtoll("-9223372036854775808", NULL, 10) == LLONG_MIN && errno == 0);
    HOLDS(strtoul("-42949672960", NULL, 10) == ULONG_MAX && errno == ERANGE);
    static const char sorted[] = "bdfhj";
    int found = 0;
    for (const char *key = "abcdefghijk"; *key != '\0'; key++) {
        found += bsearch(key, sorted, 5, 1, compare) == strchr(sorted, *key);
    }
    check_equal(found, 11, "bsearch finds what is there, and nothing else");
    srand(5);
    const int first = rand();
    srand(5);
    HOLDS(rand() == first && rand() != first);
    volatile uint64_t bits = 0x0001020304050600;
    HOLDS(__builtin_clzll(bits) == 15 && __builtin_ctzll(bits) == 9 && __builtin_ffsll(bits) == 10);
    HOLDS(__builtin_popcountll(bits) == 9 && __builtin_parityll(bits) == 1);
    HOLDS(__builtin_bswap64(bits) == 0x0006050403020100 && __builtin_clrsbll(~bits) == 14);
}

static void test_calendar(void)
{
    struct tm date = {.tm_year = 101, .tm_mon = -10, .tm_hour = 12, .tm_sec = 2096};
    const time_t leap_day = mktime(&date);
    HOLDS(leap_day == 951827696 && date.tm_mday == 29 && date.tm_yday == 59);
    HOLDS(strcmp(ctime(&leap_day), "Tue Feb 29 12:34:56 2000\n") == 0);
    HOLDS(strcmp(asctime(gmtime(&(time_t){INT_MIN})), "Fri Dec 13 20:45:52 1901\n") == 0);
    strftime(text, sizeof text, "%A %B|%x|%r|%j %U %W %G-%V %Z%%", localtime(&(time_t){946684800}));
    HOLDS(text_is("Saturday January|01/01/00|12:00:00 AM|001 00 00 1999-52 UTC%"));
    HOLDS(strftime(text, 4, "%Y", &date) == 0 && strftime(text, 25, "%c", &date) == 24);
    HOLDS(mktime(&(struct tm){.tm_year = 139}) == -1 && difftime(INT_MAX, -1) == 2147483648.0);
    const clock_t start = clock();
    while (clock() == start) {
    }
    HOLDS(clock() - start < CLOCKS_PER_SEC);
}

static void say_first(void)
{
    printf("first");
}

static void say_last(void)
{
    printf(" last");
}

static jmp_buf escape;

static void jump_away(int number)
{
    longjmp(escape, number);
}

static void test_leaving(void)
{
    if (fork() == 0) {
        freopen("said", "w", stdout);
        atexit(say_last);
        atexit(say_first);
        exit(EXIT_FAILURE);
    }
    wait(NULL);
    HOLDS(WEXITSTATUS(system("cat said said >twice; exit 3")) == 3);
    freopen("twice", "r", stdin);
    HOLDS(gets(text) == text && text_is("first lastfirst last") && getchar() == EOF);

    freopen("said", "w+", stderr);
    signal(SIGABRT, jump_away);
    if (setjmp(escape) == 0) {
        assert(*text == 'x');
    }
    errno = ENOENT;
    perror("it");
    rewind(stderr);
    HOLDS(strstr(fgets(text, sizeof text, stderr), "assertion failed: *text == 'x'") != NULL);
    HOLDS(fgets(text, sizeof text, stderr) && text_is("it: no such file or directory\n"));
}

int main(void)
{
    test_seeking();
    test_buffers();
    test_scanning();
    test_strings();
    test_integers();
    test_calendar();
    test_leaving();
    return finish();
}
