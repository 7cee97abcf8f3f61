# shellcheck shell=sh
# Sourced by the other scripts. Installs the system packages that they lack.

missing=

# need PACKAGE COMMAND...: notes that the Debian package is missing unless the command succeeds.
need() {
    package=$1
    shift
    "$@" >/dev/null 2>&1 || missing="$missing $package"
}

has() {
    command -v "$1" >/dev/null 2>&1
}

fail() {
    printf '%s\n' "$@" >&2
    exit 1
}

as_root() {
    if [ "$(id -u)" -eq 0 ]; then "$@"; else sudo "$@"; fi
}

# Installs what `need` has noted, or says how to.
install_missing() {
    [ -n "$missing" ] || return 0
    has apt-get || fail \
        "strd needs what Debian calls:$missing" \
        "Install the same with this system's package manager, then run this again." \
        "  Fedora: sudo dnf install gcc pkgconf alsa-lib-devel" \
        "  Arch:   sudo pacman -S base-devel alsa-lib" \
        "  macOS:  xcode-select --install" \
        "On Linux the tests also need sox, JACK with its headers and example tools, ALSA's JACK plugin, oscdump, Csound, SuperCollider, Neovim, and /usr/share/sounds/sf2/TimGM6mb.sf2."
    [ "$(id -u)" -eq 0 ] || has sudo || fail "As root, run: apt-get install$missing" "Then run this again."
    echo "Installing system packages:$missing" >&2
    # One source that cannot be reached should not stop an install from the others.
    as_root apt-get update -qq || true
    # shellcheck disable=SC2086 # Each word is a package.
    as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $missing
    missing=
}

is_linux() {
    [ "$(uname -s)" = Linux ]
}

has_alsa_jack_plugin() {
    find /usr/lib /usr/lib64 -maxdepth 3 -name libasound_module_pcm_jack.so | grep -q .
}

need_build_tools() {
    has cargo || PATH=${CARGO_HOME:-${HOME:-}/.cargo}/bin:$PATH
    has cargo || fail "strd is built with Rust. Install it from https://rustup.rs, then run this again."
    need build-essential has cc
    if is_linux; then
        need pkg-config has pkg-config
        need libasound2-dev pkg-config --exists alsa
    fi
}

has_libclang() {
    find /usr/lib /usr/lib64 -maxdepth 3 -name 'libclang.so*' | grep -q .
}

# Ableton Link is written in C++, which CMake builds and Clang reads.
need_link_tools() {
    need cmake has cmake
    if is_linux; then
        need g++ has c++
        need libclang-dev has_libclang
    fi
}

# Each output is tested against a real receiver, and the General MIDI tests play a real SoundFont.
install_test_tools() {
    need_build_tools
    if is_linux; then
        need jackd2 has jackd
        need libjack-jackd2-dev pkg-config --exists jack
        need liblo-tools has oscdump
        need csound has csound
        need supercollider-language has sclang
        need supercollider-server has scsynth
        need iproute2 has ip
        need neovim has nvim
        need sox has sox
        need libasound2-plugins has_alsa_jack_plugin
        need timgm6mb-soundfont test -f /usr/share/sounds/sf2/TimGM6mb.sf2
        install_missing
        # Newer releases have moved the recorder out of jackd2.
        need jack-example-tools has jack_rec
    fi
    install_missing
}

install_node_packages() {
    npm install --prefix "$1" --no-audit --no-fund --no-package-lock --ignore-scripts --loglevel=error >&2
}

# The browsers play to a PulseAudio server, which the tests record.
install_browsers() {
    [ -n "${CHROMIUM:-}" ] || need chromium has chromium
    [ -n "${FIREFOX:-}" ] || has firefox || need firefox-esr has firefox-esr
    need pulseaudio has pulseaudio
    need pulseaudio-utils has parec
    need timgm6mb-soundfont test -f /usr/share/sounds/sf2/TimGM6mb.sf2
    install_missing
}

# Builds the page, the npm package and the native program. If STRD_BINARY names that, all three are taken as built.
build_for_web_tests() {
    [ -z "${STRD_BINARY:-}" ] || return 0
    need_build_tools
    scripts/web package
    cargo build --locked --bin strd
    export STRD_BINARY="${CARGO_TARGET_DIR:-target}/debug/strd"
}
