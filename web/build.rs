//! Gives the module a stack in its own memory that the limits on depth cannot fill.

/// The browser's own stack is the tighter bound, so this one only needs to be ample.
const STACK_BYTES: usize = 4 << 20;

fn main() {
    if std::env::var("CARGO_CFG_TARGET_ARCH").is_ok_and(|architecture| architecture == "wasm32") {
        println!("cargo::rustc-link-arg-cdylib=-zstack-size={STACK_BYTES}");
    }
    // These are built into the module, and Cargo cannot see that by itself.
    println!("cargo::rerun-if-changed=../course");
    println!("cargo::rerun-if-changed=../examples");
}
