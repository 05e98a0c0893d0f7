#include "emu/monitor/released_words.h"

#include <string.h>

/* Never add to these: the words of a later release are a list of their own, ranked below. */
static const char commands[] =
    "assemble assert attach backtrace boot break breakpoints catch check cmap continue d "
    "delete deposit detach devices disable disassemble display dmap e echo enable events "
    "examine expect explain export finish freelist goto halt help history in include "
    "initialize json load log mappings maps next pages print processes profile queue quit "
    "registers restore reverse-continue reverse-step save screenshot send set speed start "
    "step symbols tb texts time trace translate units unjam until vmstat watch ";

static const char choices[] =
    "access-violation allocate arithmetic bad-access breakpoint byte cleaned compatibility "
    "console copy counters customer-instruction decimal default event events evict exception "
    "exec executive exit fault fault-done fork free general hex idle internal interrupt "
    "invalidate kernel kernel-stack long machine-check map memory not-valid object-fill octal "
    "overview p0 p1 page-out panic path physical prepage quad read relocation "
    "reserved-instruction reserved-mode reserved-operand s0 spaces stack-growth start steal "
    "story supervisor swap swap-allocate swap-free swap-in swap-io swap-on swap-out switch "
    "syscall table-growth text-attach text-detach timeline trace translation unmap unshare "
    "user virtual word write ";

static bool is_listed(const char *list, const char *word)
{
    const size_t length = strlen(word);
    for (; *list != '\0'; list = strchr(list, ' ') + 1) {
        if (strncmp(list, word, length) == 0 && list[length] == ' ') {
            return true;
        }
    }
    return false;
}

bool is_released_command(const char *name)
{
    return is_listed(commands, name);
}

bool is_released_choice(const char *word)
{
    return is_listed(choices, word);
}
