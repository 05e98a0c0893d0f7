# shellcheck shell=bash
# What ./run, ./check and .ci/run share: Debian packages, and the build in build/.
# Everything here prints to standard error, so that standard output stays the program's.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

build_packages=(gcc libc6-dev make autoconf automake pkg-config zlib1g-dev libcjson-dev
    libreadline-dev libdw-dev libsdl2-dev libfreetype-dev libfontconfig-dev libvterm-dev libpng-dev
    libgif-dev libarchive-dev libslirp-dev libtelnet-dev fonts-dejavu-core xz-utils)
toolchain_packages=(g++ patch binutils-source gcc-12-source libgmp-dev libmpfr-dev
    libmpc-dev flex bison)
gdb_packages=(g++ gdb-source libgmp-dev flex bison)
test_packages=(check libzydis-dev python3 perl tmux xvfb xauth xdotool jq mandoc strace)

# name_what_is_missing PACKAGE...: for a system without apt. Fails if the build could not succeed.
name_what_is_missing() {
    local need missing=() tools=(make pkg-config xz gzip tar flock)
    [ ! -e "$root/build/Makefile" ] || return 0
    [ -x "$root/configure" ] || tools+=(autoconf automake)
    command -v "${CC:-cc}" >/dev/null || command -v gcc >/dev/null || command -v clang >/dev/null ||
        missing+=("a C compiler")
    for need in "${tools[@]}"; do
        command -v "$need" >/dev/null || missing+=("$need")
    done
    for need in zlib libcjson readline libdw sdl2 freetype2 fontconfig vterm libpng libtelnet libarchive slirp; do
        pkg-config --exists "$need" 2>/dev/null || missing+=("$need")
    done
    [ ${#missing[@]} != 0 ] || return 0
    printf -v need '%s, ' "${missing[@]}"
    cat >&2 <<END
This system has no apt, so nothing is installed for you. These are missing: ${need%, }.
Install them, the libraries with their headers, and run this again. Debian's packages are:
    $*
doc/installing.md tells how to build without the display, which needs fewer.
END
    return 2
}

# install_packages PACKAGE...: installs those that are missing.
install_packages() {
    if ! command -v apt-get >/dev/null; then
        name_what_is_missing "$@"
        return
    fi
    local installed package missing=() as_root=()
    installed=$(dpkg-query -W -f '${db:Status-Status} ${Package}\n' "$@" 2>/dev/null || true)
    for package in "$@"; do
        grep -qxF "installed $package" <<<"$installed" || missing+=("$package")
    done
    [ ${#missing[@]} != 0 ] || return 0
    [ "$(id -u)" = 0 ] || as_root=(sudo)
    echo "Installing Debian packages: ${missing[*]}" >&2
    if ! { "${as_root[@]}" apt-get update -qq &&
        "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
            apt-get install -y -qq --no-install-recommends "${missing[@]}"; } </dev/null >&2; then
        echo "Could not install them. As root, run: apt-get install ${missing[*]}" >&2
        return 2
    fi
}

# private_apt TYPE ARGUMENT...: runs apt-get on the mirror that the system uses. It keeps lists of its
# own in this folder, so no file of the system's changes. TYPE starts each line of its sources.
private_apt() {
    local apt=(apt-get -qq -o "Dir::Etc::SourceList=$PWD/sources.list"
        -o "Dir::Etc::SourceParts=$PWD/none" -o "Dir::State::Lists=$PWD/lists"
        -o "Dir::Cache=$PWD/cache" -o "APT::Sandbox::User=$(id -un)")
    mkdir -p none lists/partial cache
    # shellcheck disable=SC2016 # apt expands these
    apt-get indextargets --format "$1"' $(REPO_URI) $(RELEASE) main' 'Created-By: Packages' \
        'Label: Debian' 'Component: main' | sort -u >sources.list
    if [ ! -s sources.list ]; then
        echo "starvax: apt knows no Debian mirror; run apt-get update, on Debian" >&2
        return 2
    fi
    "${apt[@]}" update >&2 && "${apt[@]}" "${@:2}" >&2 || return 2
}

# fetch_sources PACKAGE...: unpacks each of Debian's source packages into a folder of its name here.
fetch_sources() {
    local package
    private_apt deb-src source --only-source --download-only "$@" || return
    for package; do
        dpkg-source --no-check -x "$package"_*.dsc "$package" >/dev/null || return 2
    done
}

# fetch_packages ARCHITECTURE PACKAGE...: unpacks Debian's packages for another processor here.
fetch_packages() {
    local package
    private_apt "deb [arch=$1]" -o "APT::Architecture=$1" -o "APT::Architectures::=$1" download "${@:2}" ||
        return
    for package in "${@:2}"; do
        dpkg-deb -x "$package"_*.deb . || return 2
    done
}

# quietly COMMAND...: shows the command's output only if it fails.
quietly() {
    local output
    output=$("$@" 2>&1 </dev/null) || {
        echo "$output" >&2
        return 2
    }
}

# configure [OPTION]...: configures build/, keeping the options that it was last given.
configure() {
    local earlier=
    [ -x "$root/configure" ] || quietly autoreconf --install "$root"
    mkdir -p "$root/build"
    [ ! -x "$root/build/config.status" ] || earlier=$("$root/build/config.status" --config)
    (cd "$root/build" && eval "quietly ../configure $earlier" '"$@"')
}

# build: brings build/ up to date. Several at once take turns.
build() {
    mkdir -p "$root/build"
    (
        flock 9
        if [ ! -e "$root/build/Makefile" ] || [ ! -x "$root/configure" ]; then
            echo "Building starvax in $root/build" >&2
            configure
        fi
        quietly make -C "$root/build" -j"$(nproc)"
    ) 9>"$root/build/.lock"
}

# build_web [PACKAGE]...: brings build/web up to date, with those packages installed too.
build_web() {
    local packages=("${build_packages[@]}" emscripten dpkg-dev "$@")
    # Node from elsewhere brings its own npm, and conflicts with Debian's.
    command -v npm >/dev/null || packages+=(npm)
    install_packages "${packages[@]}"
    build
    echo "Building the page in $root/build/web; the first time takes a few minutes" >&2
    quietly make -C "$root/build" web
}

# The lists are for the scripts that source this file.
export gdb_packages build_packages toolchain_packages test_packages
