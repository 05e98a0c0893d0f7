AC_PREREQ([2.69])
AC_INIT([starvax], [0.1.0])
AC_CONFIG_SRCDIR([mmu/pte.h])
AC_CONFIG_AUX_DIR([build-aux])
AC_REQUIRE_AUX_FILE([tap-driver.sh])
AM_INIT_AUTOMAKE([foreign subdir-objects tar-ustar -Wall -Wno-portability])
AM_SILENT_RULES([yes])

: "${CFLAGS=-O2 -g}"
AC_PROG_CC
AC_PROG_AWK
AM_PROG_AR
AC_PROG_RANLIB
AC_SYS_LARGEFILE
PKG_PROG_PKG_CONFIG

AC_ARG_ENABLE([werror], [AS_HELP_STRING([--enable-werror], [treat compiler warnings as errors])])
AS_IF([test "$enable_werror" = yes], [WERROR=-Werror])
AC_SUBST([WERROR])

PKG_CHECK_MODULES([CORE], [zlib libcjson])

AC_ARG_WITH([libdw],
    [AS_HELP_STRING([--without-libdw], [read no DWARF, so debug by address and not by source])],
    [], [with_libdw=yes])
AS_IF([test "$with_libdw" != no], [
    PKG_CHECK_MODULES([LIBDW], [libdw libelf])
    CORE_CFLAGS="$CORE_CFLAGS $LIBDW_CFLAGS"
    CORE_LIBS="$CORE_LIBS $LIBDW_LIBS"
])
AM_CONDITIONAL([HAVE_LIBDW], [test "$with_libdw" != no])

AC_ARG_WITH([readline],
    [AS_HELP_STRING([--without-readline], [give the monitor no editing, history or completion])],
    [], [with_readline=yes])
AS_IF([test "$with_readline" != no], [
    PKG_CHECK_MODULES([READLINE], [readline])
    AC_DEFINE([HAVE_READLINE], [1], [The monitor's prompt uses readline.])
    CORE_CFLAGS="$CORE_CFLAGS $READLINE_CFLAGS"
    CORE_LIBS="$CORE_LIBS $READLINE_LIBS"
])
AM_CONDITIONAL([HAVE_READLINE], [test "$with_readline" != no])

AC_ARG_WITH([libtelnet], [AS_HELP_STRING([--without-libtelnet], [build no telnet lines])], [],
    [with_libtelnet=yes])
AS_IF([test "$with_libtelnet" != no], [PKG_CHECK_MODULES([TELNET], [libtelnet])])
AM_CONDITIONAL([HAVE_LIBTELNET], [test "$with_libtelnet" != no])

AC_ARG_WITH([libarchive],
    [AS_HELP_STRING([--without-libarchive], [read no compressed images but those of gzip])],
    [], [with_libarchive=yes])
AS_IF([test "$with_libarchive" != no], [
    PKG_CHECK_MODULES([LIBARCHIVE], [libarchive])
    AC_DEFINE([HAVE_LIBARCHIVE], [1], [Images with other compression than gzip can be read.])
    CORE_CFLAGS="$CORE_CFLAGS $LIBARCHIVE_CFLAGS"
    CORE_LIBS="$CORE_LIBS $LIBARCHIVE_LIBS"
])

AC_ARG_WITH([libslirp], [AS_HELP_STRING([--without-libslirp], [build no --net user])],
    [], [with_libslirp=check])
AS_IF([test "$with_libslirp" = check],
    [PKG_CHECK_EXISTS([slirp], [with_libslirp=yes], [with_libslirp=no])])
AS_IF([test "$with_libslirp" != no], [
    PKG_CHECK_MODULES([SLIRP], [slirp])
    CORE_CFLAGS="$CORE_CFLAGS $SLIRP_CFLAGS"
    CORE_LIBS="$CORE_LIBS $SLIRP_LIBS"
])
AM_CONDITIONAL([HAVE_SLIRP], [test "$with_libslirp" != no])

# The page's build brings its own fonts.
AC_CANONICAL_HOST
AM_CONDITIONAL([WEB], [test "$host_os" = emscripten])

AC_ARG_WITH([sdl], [AS_HELP_STRING([--without-sdl], [build no window])], [], [with_sdl=yes])
AC_ARG_WITH([display], [AS_HELP_STRING([--without-display], [build no window and no screenshots])],
    [], [with_display=check])
display_packages="freetype2 vterm libpng"
test "$host_os" = emscripten || display_packages="$display_packages fontconfig"
AS_IF([test "$with_display" = no], [with_sdl=no],
    [test "$with_sdl" != no], [with_display=yes display_packages="$display_packages sdl2"],
    [test "$with_display" = check],
    [AC_CHECK_LIB([gif], [EGifOpen], [with_display=yes], [with_display=no])
     PKG_CHECK_EXISTS([$display_packages], [], [with_display=no])])
AS_IF([test "$with_display" != no], [
    PKG_CHECK_MODULES([DISPLAY], [$display_packages])
    AC_CHECK_LIB([gif], [EGifOpen], [DISPLAY_LIBS="$DISPLAY_LIBS -lgif"],
        [AC_MSG_ERROR([the display needs giflib (libgif-dev); or configure --without-display])])
])
AM_CONDITIONAL([HAVE_DISPLAY], [test "$with_display" != no])
AM_CONDITIONAL([HAVE_SDL], [test "$with_sdl" != no])

AC_ARG_ENABLE([jit], [AS_HELP_STRING([--disable-jit], [build no translator])], [], [enable_jit=yes])
AS_CASE([$host_cpu], [x86_64|aarch64], [], [enable_jit=no])
AS_IF([test "$enable_jit" != no], [AC_DEFINE([HAVE_JIT], [1], [The translator is built.])])
AM_CONDITIONAL([HAVE_JIT], [test "$enable_jit" != no])
AM_CONDITIONAL([JIT_X86], [test "$enable_jit" != no && test "$host_cpu" = x86_64])
AM_CONDITIONAL([JIT_ARM64], [test "$enable_jit" != no && test "$host_cpu" = aarch64])

AC_ARG_ENABLE([posix-host],
    [AS_HELP_STRING([--enable-posix-host], [use no call of Linux's own; the default elsewhere])], [],
    [AS_CASE([$host_os], [linux*], [enable_posix_host=no], [enable_posix_host=yes])])
AS_IF([test "$enable_posix_host" != no],
    [AC_DEFINE([HOST_POSIX], [1], [emu/host takes its plain POSIX form.])])

# musl has a PAGE_SIZE of its own in <limits.h>, which would replace the VAX's without a warning.
AC_CHECK_DECL([PAGE_SIZE], [HOST_CPPFLAGS="-include emu/host/limits.h"], [],
    [[#define _GNU_SOURCE
#include <limits.h>]])
AC_SUBST([HOST_CPPFLAGS])

# Only `make check` needs Check, so its absence does not stop the build.
PKG_CHECK_MODULES([CHECK], [check], [], [AC_MSG_WARN([Check is missing: the unit tests will not build])])

AC_CONFIG_FILES([Makefile])
AC_OUTPUT
