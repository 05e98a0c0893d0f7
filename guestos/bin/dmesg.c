/* dmesg: prints the kernel's message buffer, which outlives a reboot. */
#include <stdio.h>
#include <vminfo.h>

int main(void)
{
    int count;
    const char *messages = vm_records(VMINFO_MESSAGES, 1, &count);
    for (int i = 0; i < count; i++) {
        if (messages[i] != '\0' && messages[i] != '\r') {
            putchar(messages[i]);
        }
    }
    return 0;
}
