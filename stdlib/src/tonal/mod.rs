//! Scales.

pub(crate) fn builtins() -> Vec<strd_vm::Builtin> {
    Vec::new()
}
