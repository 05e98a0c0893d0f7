/* A list of pages or addresses. The first byte chooses the options. */
#include <stdlib.h>
#include <string.h>

#include "emu/lab/allocate.h"
#include "emu/lab/page_list.h"
#include "emu/lab/policies.h"
#include "tests/fuzz/target.h"

/* Written out again with one page to a line, the list must read the same. */
static void require_round_trip(const PageList *list)
{
    const References *references = &list->references;
    char *text = allocate(references->count + 1, PAGE_NAME_SIZE + 1);
    char *end = text;
    for (size_t i = 0; i < references->count; i++) {
        page_list_name(list, references->pages[i], end);
        end += strlen(end);
        *end++ = '\n';
    }
    PageList again = {0};
    Error error;
    REQUIRE(page_list_parse(&again, text, "again",
                            &(ListFormat){.radix = list->has_letters ? 0 : 10}, &error));
    REQUIRE(again.references.count == references->count);
    for (size_t i = 0; i < references->count; i++) {
        REQUIRE(again.pages.keys[again.references.pages[i]] ==
                list->pages.keys[references->pages[i]]);
    }
    page_list_release(&again);
    free(text);
}

static void require_sound_costs(const References *references)
{
    enum { FRAMES = 3 };
    const uint64_t fewest = simulate_policy(POLICY_OPTIMAL, references, FRAMES).faults;
    REQUIRE(fewest >= references->distinct);
    for (Policy policy = 0; policy < policies_for(references); policy++) {
        const PagingCost cost = simulate_policy(policy, references, FRAMES);
        REQUIRE(cost.faults >= fewest && cost.write_backs < cost.faults);
    }
}

static void run(const uint8_t *bytes, size_t size)
{
    static const char *const columns[] = {NULL, "block", "1", "2"};
    static const uint32_t radixes[] = {0, 0, 10, 16};
    Bytes input = {bytes, size};
    const uint32_t options = take_number(&input, 1);
    const ListFormat format = {.column = columns[options % 4],
                               .page_size = options & 4 ? 4096 : 0,
                               .radix = radixes[options / 8 % 4]};
    char *text = take_text(&input);
    PageList list = {0};
    Error error = {{0}};
    if (explained(page_list_parse(&list, text, "input", &format, &error), &error)) {
        require_round_trip(&list);
        require_sound_costs(&list.references);
    }
    page_list_release(&list);
    free(text);
}

static void make_seeds(Seeds *seeds)
{
    seed_texts(seeds,
               (const char *const[]){
                   "@Reference string: 1, 2w, 3, 4, 1, 2, 5 # Belady\n", "@A -> B -> C -> a.\n",
                   "@0172327103", "@pages\n0x10\n1,024\n7.0\n1.20e+01\n",
                   "@| time | **page** | mode |\n|---|--:|---|\n| 1 | 7 | r |\n| 2 | 0 | w |\n",
                   "@   page  dirty\n0  7  True\n1  0  False\n\n[2 rows x 2 columns]\n",
                   "A#;block;note\n1;\"7\";\"a\nb\"\n2;8;\nTotal;15;\n", "C,0,1\n0,7,3\n1,0,3\n",
                   "D==7== Lackey\nI  0401ab70,3\n S 1fff0004a8,8\n M 0401ab78,1\n",
                   "D0041f7a0 R\n13f5e2c0 W\n", "Daddress\top\n0x1000\tload\n8192\tstore\n", NULL});
}

const Target list_target = {.name = "list", .run = run, .make_seeds = make_seeds};
