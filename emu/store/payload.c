#include "emu/store/payload.h"

#include <stdlib.h>

#include "mmu/bytes.h"

typedef struct Loan {
    size_t place; /* among the payload's own bytes */
    ByteReader stretch;
    void *to_free;
} Loan;

static void add_loan(Payload *payload, Loan loan)
{
    loan.place = payload->own.size;
    buffer_add(&payload->loans, &loan, sizeof loan);
    payload->lent += loan.stretch.size;
    if (payload->loans.failed) {
        free(loan.to_free);
    }
}

void payload_lend(Payload *payload, const void *bytes, size_t size)
{
    add_loan(payload, (Loan){.stretch = {.bytes = bytes, .size = size}});
}

void payload_give(Payload *payload, void *bytes, size_t size)
{
    add_loan(payload, (Loan){.stretch = {.bytes = bytes, .size = size}, .to_free = bytes});
}

uint64_t payload_size(const Payload *payload)
{
    return payload->own.size + payload->lent;
}

bool payload_failed(const Payload *payload)
{
    return payload->own.failed || payload->loans.failed;
}

static const Loan *loans_of(const Payload *payload, size_t *count)
{
    *count = payload->loans.size / sizeof(Loan);
    return (const Loan *)(const void *)payload->loans.bytes;
}

void payload_release(Payload *payload)
{
    size_t count;
    const Loan *loans = loans_of(payload, &count);
    for (size_t i = 0; i < count; i++) {
        free(loans[i].to_free);
    }
    buffer_release(&payload->loans);
    buffer_release(&payload->own);
    payload->lent = 0;
}

SectionStart payload_begin_section(Payload *payload, const char *name)
{
    buffer_add_string(&payload->own, name);
    const size_t length_place = payload->own.size;
    buffer_add_number(&payload->own, 0, SIZE_LONG);
    return (SectionStart){.length_place = length_place, .size_before = payload_size(payload)};
}

void payload_end_section(Payload *payload, SectionStart start)
{
    if (!payload->own.failed) {
        store_little(payload->own.bytes + start.length_place, SIZE_LONG,
                     (uint32_t)(payload_size(payload) - start.size_before));
    }
}

static ByteReader own_stretch(const Payload *payload, size_t start, size_t end)
{
    return (ByteReader){.bytes = buffer_from(&payload->own, start), .size = end - start};
}

bool payload_walk(const Payload *payload, bool (*take)(void *context, ByteReader stretch),
                  void *context)
{
    size_t count;
    const Loan *loans = loans_of(payload, &count);
    size_t done = 0;
    for (size_t i = 0; i < count; i++) {
        if (!take(context, own_stretch(payload, done, loans[i].place)) ||
            !take(context, loans[i].stretch)) {
            return false;
        }
        done = loans[i].place;
    }
    return take(context, own_stretch(payload, done, payload->own.size));
}
