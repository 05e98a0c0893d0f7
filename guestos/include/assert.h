/* Checks that NDEBUG turns off. This may be included again after NDEBUG has changed. */
#undef assert

#ifdef NDEBUG
#define assert(condition) ((void)0)
#else
#define assert(condition)                                                                          \
    ((condition) ? (void)0 : __assertion_failed(#condition, __FILE__, __LINE__))
#endif

#ifndef GUEST_ASSERT_H
#define GUEST_ASSERT_H

/* Says so on stderr, and aborts. */
_Noreturn void __assertion_failed(const char *condition, const char *file, int line);

#endif
