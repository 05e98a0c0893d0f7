/* The system call pagewalk. Each of its answers is held against memory, read through /dev/mem. */
#include <fcntl.h>
#include <signal.h>
#include <sys/file.h>
#include <sys/pagewalk.h>
#include <sys/vadvise.h>

#include "mmu/pte.h"
#include "tests/support/mapping.h"

#define KERNEL_START 0x80000000U
#define UNREADABLE 0xdeadbeefU

static struct page_walk walk;
static const uint32_t in_text = 0x7e577e57;

static int pagewalk(const volatile void *address)
{
    return syscall(SYS_pagewalk, address, &walk);
}

static uint32_t read_word(const char *device, uint32_t address)
{
    uint32_t word = UNREADABLE;
    const int file = open(device, O_RDONLY);
    lseek(file, (off_t)address, L_SET);
    read(file, &word, sizeof word);
    close(file);
    return word;
}

/* The address in memory that a PTE gives to an address in its page. */
static uint32_t translate(uint32_t pte, uint32_t address)
{
    return (pte & PTE_FRAME_MASK) << PAGE_SHIFT | (address & PAGE_OFFSET_MASK);
}

/* Whether the steps of the latest walk lead to its PTE. */
static bool finds_its_pte(void)
{
    const uint32_t system_pte = read_word("/dev/mem", walk.system_pte_physical);
    return walk.pte_virtual >= KERNEL_START &&
           read_word("/dev/kmem", walk.pte_virtual) == walk.pte && (system_pte & PTE_VALID) &&
           translate(system_pte, walk.pte_virtual) == walk.pte_physical &&
           read_word("/dev/mem", walk.pte_physical) == walk.pte;
}

/* Whether the walk for a word, which this touches first, ends at that word. */
static bool finds(const volatile uint32_t *word)
{
    const uint32_t value = *word;
    return pagewalk(word) == 0 && finds_its_pte() &&
           walk.physical == translate(walk.pte, (uint32_t)word) &&
           read_word("/dev/mem", walk.physical) == value;
}

static uint32_t *heap;

static bool finds_own_copy(void)
{
    const uint32_t in_parent = walk.physical;
    heap[3]++;
    return finds(&heap[3]) && walk.physical != in_parent;
}

static void test_valid_pages(void)
{
    volatile uint32_t on_stack = 0x57ac57ac;
    uint32_t *mapped = (uint32_t *)map_pages(MAP_PRIVATE, NO_FILE, 0, 2);
    write_pattern(mapped, 2, 2);
    check(finds(&in_text), "a word of text is found");
    check(finds(&heap[3]), "so is one of data");
    check(finds(&heap[WORDS_PER_KB - 1]), "and one in the second page of its cluster");
    check(finds(&on_stack), "so is one on the stack, in P1");
    check(finds(&mapped[WORDS_PER_KB + 5]), "and one in a mapping");
    check(finds(&heap[3]) && pagewalk((char *)&heap[3] + 1) == 0 && walk.physical % 4 == 1,
          "an address need not be aligned");
    finds(&heap[3]);
    check_in_child(finds_own_copy, "a child's page is in another frame");

    uint32_t *far = grow_by_kb(1000) + 999 * WORDS_PER_KB;
    *far = 0xfa4;
    check(finds(far) && finds(&on_stack), "a table of many pages is followed after it has grown");
}

static void test_invalid_pages(void)
{
    const uint32_t *untouched = grow_by_kb(1);
    check(pagewalk(untouched) == 0 && finds_its_pte() && (walk.pte & PTE_FILL_ON_DEMAND) &&
              walk.physical == 0,
          "an untouched page has a PTE and no place in memory");
    check_equal(clusters_in_state(untouched, 1, VM_PAGE_ZERO_FILL), 1, "the walk does not fill it");

    vadvise(VA_FLUSH);
    check(pagewalk(heap) == 0 && !(walk.pte & PTE_VALID) && (walk.pte & PTE_FRAME_MASK) != 0 &&
              walk.physical == 0,
          "an invalid PTE gives no place, though it names a frame");
}

static void test_refusals(void)
{
    const char *end = (const char *)(grow_by_kb(1) + WORDS_PER_KB);
    check(pagewalk(end - 1) == 0, "the last byte of P0 has a PTE");
    check(fails_with(pagewalk(end), EINVAL), "the next has none: EINVAL");
    check(fails_with(pagewalk((void *)0x40000000), EINVAL), "nor has the bottom of P1");
    check(fails_with(pagewalk((void *)KERNEL_START), EINVAL) &&
              fails_with(pagewalk((void *)0xfffffffc), EINVAL),
          "an address outside P0 and P1 is refused too");
    check(fails_with(syscall(SYS_pagewalk, heap, KERNEL_START), EFAULT) &&
              fails_with(syscall(SYS_pagewalk, heap, &in_text), EFAULT),
          "a result that cannot be written gives EFAULT");
}

/* The deepest stack that P1's length allows is the stack's own size. */
static void test_end_of_stack(void)
{
    enum { U_AREA_PAGES = 10 };
    struct vm_process self;
    vm_find_process(getpid(), &self);
    const char *lowest = (char *)KERNEL_START - (U_AREA_PAGES + self.stack_size) * PAGE_SIZE;
    check(pagewalk(lowest) == 0 && fails_with(pagewalk(lowest - 1), EINVAL),
          "P1 ends where the stack does, and the walk does not grow it");
}

int main(void)
{
    signal(SIGSYS, SIG_IGN);
    heap = grow_by_kb(2);
    write_pattern(heap, 2, 1);
    if (check(pagewalk(heap) == 0, "the kernel has the system call")) {
        test_end_of_stack();
        test_valid_pages();
        test_invalid_pages();
        test_refusals();
    }
    return finish();
}
