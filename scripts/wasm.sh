# shellcheck shell=sh
# Sourced by the scripts that build WebAssembly, after packages.sh. Finds or installs a Rust that can.
#   STRD_WASM_TOOLCHAIN  a folder whose bin/ has a cargo and a rustc with the wasm32 target

target=wasm32-unknown-unknown
# conda-forge's oldest Rust that builds strd and has the target.
conda_rust=1.96.0

need_build_tools
need nodejs has node
need npm has npm
install_missing

has_target() {
    [ -d "$("$1" --print target-libdir --target "$target")" ]
}

# Leaves `toolchain` empty if the usual Rust will do.
toolchain=${STRD_WASM_TOOLCHAIN:-}
if [ -z "$toolchain" ] && ! has_target rustc; then
    cached=${XDG_CACHE_HOME:-$HOME/.cache}/strd/wasm-rust-$conda_rust
    if [ -x "$cached/bin/rustc" ] && has_target "$cached/bin/rustc"; then
        toolchain=$cached
    elif ! { has rustup && rustup target add "$target"; }; then
        has micromamba || fail "Rust's $target target is missing. Add it with rustup, or install micromamba."
        echo "Installing Rust $conda_rust for WebAssembly in $cached" >&2
        micromamba create --yes --quiet --prefix "$cached" --channel conda-forge \
            "rust=$conda_rust" "rust-std-$target=$conda_rust"
        toolchain=$cached
    fi
fi
[ -z "$toolchain" ] || has_target "$toolchain/bin/rustc" || fail "$toolchain has no Rust with the $target target."

# Loops are usually vectorised while linking, but not in a link for size. So it is done to each crate beforehand.
vectorise='function(loop(loop-rotate),loop-vectorize,instcombine<no-verify-fixpoint>,simplifycfg,slp-vectorizer)'

wasm_cargo() {
    PATH=${toolchain:+$toolchain/bin:}$PATH \
        CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_RUSTFLAGS="-C target-feature=+simd128 -C passes=$vectorise" cargo "$@"
}

# build_module NAME [OPTION...]: builds web/build/NAME.wasm. The options go to `cargo build`.
build_module() {
    name=$1
    shift
    wasm_cargo build --locked --target "$target" --profile wasm --package strd-web "$@"
    mkdir -p web/build
    cp "${CARGO_TARGET_DIR:-target}/$target/wasm/strd_web.wasm" "web/build/$name.wasm"
}
