/* The bundled disk that snapshots carry: it is packed once, and again when it is another. */
#include <stdlib.h>
#include <unistd.h>

#include "emu/session/object.h"
#include "emu/session/setup.h"
#include "tests/observe/guest.h"
#include "tests/support/suite.h"

static char snapshot[] = "/tmp/starvax-test-XXXXXX";
static Guest guest;

static void set_up(void)
{
    ck_assert_int_eq(close(mkstemp(snapshot)), 0);
}

static void tear_down(void)
{
    unlink(snapshot);
}

static void save(void)
{
    ck_assert_msg(session_save(guest.session, snapshot), "%s", session_error(guest.session));
}

static uint64_t boot_disk_digest(void)
{
    uint64_t digest = 0;
    Error error;
    ck_assert(image_file_digest(unit_image(guest.session->machine, boot_disk(guest.session)),
                                &digest, &error));
    return digest;
}

START_TEST(a_second_save_does_not_pack_again)
{
    guest = guest_create("1M", "fast");
    const Buffer *packed = &guest.session->store.drives.packed[boot_disk(guest.session)].bytes;
    save();
    const uint8_t *first = packed->bytes;
    ck_assert_ptr_nonnull(first);
    guest_await_prompt(&guest);
    save();
    ck_assert_ptr_eq(packed->bytes, first);
    guest_destroy(&guest);
}
END_TEST

START_TEST(another_disk_in_the_unit_is_the_one_carried)
{
    Attachment other = {.unit = "hp0", .overlay = true};
    guest = guest_create("1M", "fast");
    ck_assert(session_find_bundled("tests/shell.dsk", other.path));
    save();
    ck_assert(session_detach(guest.session, "hp0") && session_attach(guest.session, &other));
    const uint64_t digest = boot_disk_digest();
    save();
    guest_destroy(&guest);

    guest = guest_create("1M", "fast");
    ck_assert_uint_ne(boot_disk_digest(), digest);
    ck_assert_msg(session_restore(guest.session, snapshot), "%s", session_error(guest.session));
    ck_assert_uint_eq(boot_disk_digest(), digest);
    guest_destroy(&guest);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_unchecked_fixture(tests, set_up, tear_down);
    tcase_add_test(tests, a_second_save_does_not_pack_again);
    tcase_add_test(tests, another_disk_in_the_unit_is_the_one_carried);
}
