/* vmtune [NAME[=VALUE]]...: shows or sets the kernel's tunables. */
#include <err.h>
#include <string.h>
#include <vminfo.h>

static void show(const struct vm_tunable *tunable)
{
    printf("%-11s %6d  %s%s\n", tunable->name, tunable->value, tunable->meaning,
           tunable->boot_only ? " (at boot)" : "");
}

static void show_or_set(char *name)
{
    char *value = strchr(name, '=');
    if (value != NULL) {
        *value++ = '\0';
    }
    struct vm_tunable tunable;
    const int index = vm_find_tunable(name, &tunable);
    if (value == NULL) {
        show(&tunable);
        return;
    }
    if (tunable.boot_only) {
        errx(1, "%s can be set only at boot, with --boot-args %s=%s", name, name, value);
    }
    const int wanted = number_argument(name, value, tunable.least, tunable.most);
    if (vminfo(VMINFO_SET_TUNABLE, index, NULL, wanted) < 0) {
        err(1, "%s=%d", name, wanted);
    }
    printf("%s: %d -> %d\n", name, tunable.value, wanted);
}

int main(int argc, char **argv)
{
    for (int i = 1; i < argc; i++) {
        show_or_set(argv[i]);
    }
    if (argc == 1) {
        int count;
        const struct vm_tunable *all = vm_records(VMINFO_TUNABLES, sizeof *all, &count);
        for (int i = 0; i < count; i++) {
            show(&all[i]);
        }
    }
    return 0;
}
