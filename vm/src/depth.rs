//! How deep a program may go, and how the stack is kept from running out on the way.
//!
//! Natively the stack grows on demand, so the limits hold on any thread. WebAssembly's cannot grow, and running out of
//! it spoils the whole instance, so there the limits alone protect it.

use std::any::Any;
use std::cell::{Cell, RefCell};
use std::mem::ManuallyDrop;

/// The limits on depth, which a host sets to suit its stack.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Depths {
    /// Calls inside calls.
    pub calls: usize,
    /// Layers of one pattern.
    pub layers: usize,
}

impl Depths {
    /// For a stack that grows on demand.
    pub const NATIVE: Self = Self { calls: 4_096, layers: 16_384 };
    /// For a browser's worker, whose stack may be as small as 490 KB. Both together take about 410 KB at worst.
    pub const WASM: Self = Self { calls: 96, layers: 192 };
    /// Those for the kind of computer that this was built for.
    pub const DEFAULT: Self = if cfg!(target_arch = "wasm32") { Self::WASM } else { Self::NATIVE };
}

impl Default for Depths {
    fn default() -> Self {
        Self::DEFAULT
    }
}

/// Runs one level of a recursion, on a fresh piece of stack if this one is nearly used up and the host can give one.
/// The recursion still needs a limit.
#[inline]
pub fn with_stack<T>(level: impl FnOnce() -> T) -> T {
    #[cfg(not(target_arch = "wasm32"))]
    return stacker::maybe_grow(128 * 1024, 2 * 1024 * 1024, level);
    #[cfg(target_arch = "wasm32")]
    return level();
}

/// How many drops may run inside each other before the next is put off.
const MOST_NESTED_DROPS: u32 = 24;

// Both are at rest outside a drop. Neither has a destructor, so they still work while a thread ends.
thread_local! {
    static NESTED_DROPS: Cell<u32> = const { Cell::new(0) };
    static PUT_OFF: ManuallyDrop<RefCell<Vec<Box<dyn Any>>>> = const { ManuallyDrop::new(RefCell::new(Vec::new())) };
}

/// Drops what a pattern, a function or a list holds, in a bounded amount of stack however deep that goes.
///
/// Closures hide what they hold, so nothing can walk it. Instead, whatever is met too far down is put off, and the
/// outermost call drops it.
pub(crate) fn drop_flat<T: 'static>(contents: T) {
    let nested = NESTED_DROPS.get();
    if nested >= MOST_NESTED_DROPS {
        return PUT_OFF.with(|waiting| waiting.borrow_mut().push(Box::new(contents)));
    }
    NESTED_DROPS.set(nested + 1);
    drop(contents);
    if nested == 0 {
        drop_what_was_put_off();
    }
    NESTED_DROPS.set(nested);
}

fn drop_what_was_put_off() {
    loop {
        let batch = PUT_OFF.with(|waiting| waiting.take());
        if batch.is_empty() {
            return;
        }
        drop(batch);
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use crate::{Callable, Function, Holds, List, Operand, Origin, Pattern, Traits, Value};

    #[test]
    fn values_of_any_depth_are_freed_on_a_small_stack() {
        let wrappers: [fn(Value) -> Value; 5] = [
            |inner| Value::List(List::new(vec![inner.into()]).unwrap()),
            |inner| Function::new(Callable::Set(inner.into())).into(),
            |inner| Function::new(Callable::Closure(Arc::default(), [inner].into())).into(),
            |inner| Pattern::pure(inner, Origin::NONE).into(),
            |inner| Operand::from(inner).to_pattern().unwrap().map_events(Holds::Plain, |_, _| Ok(true)).into(),
        ];
        for wrap in wrappers {
            let witness = Arc::new(());
            let held = witness.clone();
            let innermost = Pattern::computed(Traits::SILENT, move |_, _, _| {
                let _held = &held;
                Ok(())
            });
            let deep = (0..200_000).fold(innermost.into(), |value, _| wrap(value));
            let small_stack = std::thread::Builder::new().stack_size(64 * 1024);
            small_stack.spawn(|| drop(deep)).unwrap().join().unwrap();
            assert_eq!(Arc::strong_count(&witness), 1);
        }
    }
}
