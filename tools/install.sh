# shellcheck shell=bash
# Installs what fufcc needs on Debian. The other scripts here source this file.

readonly oldest_rust=1.95 oldest_node=20.19
export RUSTUP_AUTO_INSTALL=0

say() {
    echo "${0##*/}: $*" >&2
}

die() {
    say "$@"
    exit 1
}

is_installed() {
    [[ $(dpkg-query --show --showformat='${db:Status-Status}\n' "$1" 2>/dev/null) =~ (^|$'\n')installed ]]
}

# Installs those of the given packages that are missing.
install_packages() {
    local package missing=() apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=300)
    if ! command -v apt-get >/dev/null; then
        say "this is not Debian; assuming that the equivalents of these are installed: $*"
        return
    fi
    for package; do
        is_installed "$package" || missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    if ((EUID != 0)); then
        command -v sudo >/dev/null || die "as root, run: apt-get install ${missing[*]}"
        apt=(sudo "${apt[@]}")
    fi
    say "installing ${missing[*]}"
    "${apt[@]}" update || say "some package lists are out of date; trying with those at hand"
    "${apt[@]}" install --yes --no-install-recommends "${missing[@]}" >/dev/null ||
        die "cannot install ${missing[*]}"
}

# Gives up after a while, because rustup waits for minutes where its server is out of reach.
try_rustup() {
    command -v rustup >/dev/null || return
    say "running rustup $*"
    timeout --kill-after=5 45 rustup --quiet "$@"
}

is_at_least() {
    printf '%s\n' "$1" "$2" | sort --check=quiet --version-sort
}

rust_is_recent() {
    local version
    version=$(rustc --version 2>/dev/null | cut -d' ' -f2) && is_at_least "$oldest_rust" "$version"
}

use_debian_rust() {
    say "using Debian's cargo-web and rustc-web, which replace its packages cargo and rustc"
    install_packages rustc-web cargo-web "$@"
    PATH=/usr/bin:$PATH
    rust_is_recent || die "fufcc needs Rust $oldest_rust or later"
}

# What building fufcc and linking the host's programs need.
install_build_tools() {
    install_packages gcc binutils libc6-dev llvm-22-dev
    if ! rust_is_recent; then
        say "there is no Rust $oldest_rust or later on the search path"
        use_debian_rust
    fi
}

install_linters() {
    install_packages shellcheck git
    if ! { cargo fmt --version && cargo clippy --version; } &>/dev/null; then
        try_rustup component add rustfmt clippy || use_debian_rust rustfmt-web rust-web-clippy
    fi
}

has_rust_target() {
    [[ -d $(rustc --print=sysroot)/lib/rustlib/$1 ]]
}

# A standard library for each of these targets. Where rustup has none to offer, it is built from
# Debian's sources.
install_rust_targets() {
    local triple missing=()
    for triple; do
        has_rust_target "$triple" || missing+=("$triple")
    done
    if ((${#missing[@]})) && { is_installed rust-web-src || ! try_rustup target add "${missing[@]}"; }; then
        install_packages rustc-web cargo-web rust-web-src
    fi
}

# A linker, an emulator and a Rust for each processor that the tests run.
install_cross_tools() {
    local entry processor triple packages=(qemu-user) triples=()
    for entry in powerpc:powerpc aarch64:arm64 powerpc64le:ppc64el; do
        processor=${entry%:*}
        triple=$processor-unknown-linux-gnu
        [[ $(rustc -vV) != *"host: $triple"* ]] || continue
        packages+=("gcc-$processor-linux-gnu" "libc6-dev-${entry#*:}-cross")
        triples+=("$triple")
    done
    install_packages "${packages[@]}"
    install_rust_targets "${triples[@]}"
}

install_wasm_tools() {
    install_packages lld-22
    install_rust_targets wasm32-unknown-unknown
}

# Runs a cargo command for WebAssembly. It has a folder of its own, as its Rust may be another.
cargo_for_wasm() {
    local options=(--target=wasm32-unknown-unknown --target-dir="${CARGO_TARGET_DIR:-target}/wasm")
    if has_rust_target wasm32-unknown-unknown; then
        cargo "$1" "${options[@]}" "${@:2}"
        return
    fi
    local program=/usr/bin/cargo
    [[ $1 != clippy ]] || program=/usr/bin/cargo-clippy
    PATH=/usr/bin:$PATH RUSTC=/usr/bin/rustc RUSTC_BOOTSTRAP=1 \
        CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER=wasm-ld-22 \
        "$program" "$1" -Zbuild-std=std,panic_abort "${options[@]}" "${@:2}"
}

# Makes a virtual environment at $1, if there is none, with the packages that follow.
install_python_packages() {
    local venv=$1 package missing=()
    if [[ ! -x $venv/bin/pip ]]; then
        python3 -c 'import ensurepip' 2>/dev/null || install_packages python3 python3-venv
        python3 -m venv "$venv"
    fi
    for package in "${@:2}"; do
        compgen -G "$venv/lib/*/site-packages/$package-*.dist-info" >/dev/null || missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    say "installing ${missing[*]} in $venv"
    "$venv/bin/pip" install --quiet --disable-pip-version-check "${missing[@]}"
}

node_is_recent() {
    local version
    version=$(node --print process.versions.node 2>/dev/null) &&
        is_at_least "$oldest_node" "$version" && command -v npm >/dev/null
}

# Debian 12's Node is too old for the JavaScript package, so a newer one comes from conda-forge.
install_node() {
    local prefix
    node_is_recent && return
    prefix=$(realpath -m "${CARGO_TARGET_DIR:-target}")/nodejs
    PATH=$prefix/bin:$PATH
    node_is_recent && return
    command -v micromamba >/dev/null ||
        die "install Node.js $oldest_node or later with npm, or else micromamba, which then fetches it"
    say "installing conda-forge's nodejs in $prefix"
    # What is there is too old, or was left half made.
    rm -rf "$prefix"
    micromamba create --quiet -y -p "$prefix" --override-channels -c conda-forge "nodejs>=$oldest_node" >&2 ||
        die "cannot install nodejs with micromamba"
    # The shell remembers where it found the old one.
    hash -r
    node_is_recent || die "the Node.js in $prefix does not run"
}

install_browser() {
    [[ -n ${CHROMIUM-} ]] || command -v chromium >/dev/null || install_packages chromium
}
