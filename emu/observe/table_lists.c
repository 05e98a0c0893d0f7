#include "emu/observe/table_lists.h"

#include "emu/observe/kernel.h"

const uint8_t *table_list(const Executable *file, const uint8_t *list, uint32_t size,
                          uint32_t limit, uint32_t *count)
{
    const uint32_t start = LONG_OF(list, ObserverList, start);
    const uint32_t listed = (LONG_OF(list, ObserverList, end) - start) / size;
    *count = listed < limit ? listed : limit;
    const uint8_t *elements = executable_at(file, start, *count * size);
    *count = elements != NULL ? *count : 0;
    return elements;
}

void table_string(const Executable *file, uint32_t address, char *text, uint32_t size)
{
    uint32_t length = 0;
    while (length < size && executable_at(file, address, length + 1) != NULL) {
        length++;
    }
    copy_name(text, size, executable_at(file, address, length), length);
}

ObserverField table_field(const uint8_t *bytes)
{
    return (ObserverField){
        .offset = (uint16_t)load_little(bytes + offsetof(ObserverField, offset), SIZE_WORD),
        .size = (uint16_t)load_little(bytes + offsetof(ObserverField, size), SIZE_WORD)};
}
