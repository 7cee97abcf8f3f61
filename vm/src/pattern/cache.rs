//! Keeps what a patterned parameter built for a value, for the next time that the value comes.
//!
//! It is a fixed table in which a newcomer replaces whatever shares its slot, and it empties itself when what it holds
//! was too costly to build. Either way a miss only builds the same pattern again, so the cache never changes an event.

use std::sync::atomic::{AtomicU64, Ordering};

use super::Pattern;
use crate::{Context, Result, Value};

const SLOT_BITS: u32 = 10;
/// The most work that everything held may have taken, which bounds its memory.
const MOST_WEIGHT: i64 = 4_000_000;

pub(crate) struct Cache {
    slots: Vec<Option<Entry>>,
    weight: i64,
    /// Closed while warnings are being thrown away, since a pattern that is found here gives none.
    pub(crate) is_open: bool,
}

struct Entry {
    owner: u64,
    value: Value,
    pattern: Pattern,
    weight: i64,
}

impl Default for Cache {
    fn default() -> Self {
        Self { slots: Vec::new(), weight: 0, is_open: true }
    }
}

impl Cache {
    /// A number that no other user of any cache has.
    pub(crate) fn new_owner() -> u64 {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        NEXT.fetch_add(1, Ordering::Relaxed)
    }

    #[inline]
    pub(crate) fn get_or_build(
        cx: &mut Context,
        owner: u64,
        value: &Value,
        build: impl FnOnce(&mut Context) -> Result<Pattern>,
    ) -> Result<Pattern> {
        let Some(hash) = hash(value) else { return build(cx) };
        let index = (stir(stir(0, owner), hash) >> (u64::BITS - SLOT_BITS)) as usize;
        if let Some(Some(entry)) = cx.cache.slots.get(index)
            && entry.owner == owner
            && identical(&entry.value, value)
        {
            return Ok(entry.pattern.clone());
        }
        let fuel = cx.fuel;
        let pattern = build(cx)?;
        if cx.cache.is_open {
            cx.cache
                .insert(index, Entry { owner, value: value.clone(), pattern: pattern.clone(), weight: fuel - cx.fuel });
        }
        Ok(pattern)
    }

    fn insert(&mut self, index: usize, entry: Entry) {
        if self.weight + entry.weight > MOST_WEIGHT {
            self.slots.clear();
            self.weight = 0;
        }
        self.slots.resize_with(1 << SLOT_BITS, || None);
        self.weight += entry.weight;
        self.weight -= self.slots[index].replace(entry).map_or(0, |old| old.weight);
    }
}

fn stir(hash: u64, more: u64) -> u64 {
    (hash.rotate_left(29) ^ more).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

/// `None` for a value that is not worth keeping a pattern for.
fn hash(value: &Value) -> Option<u64> {
    match value {
        Value::Exact(exact) => Some(exact.to_f64().to_bits().rotate_left(16)),
        Value::Float(float) => Some(float.to_bits().rotate_left(16)),
        Value::Bool(truth) => Some((*truth).into()),
        Value::Word(word) => Some(word.fingerprint()),
        Value::Function(function) => Some(function.address() as u64),
        // Parts inside parts are rare, and may nest too deep to recurse over.
        Value::Parts(parts) if parts.iter().any(|part| matches!(part, Value::Parts(_))) => None,
        Value::Parts(parts) => parts.iter().try_fold(1, |sum, part| Some(stir(sum, hash(part)?))),
        Value::List(items) => items.iter().try_fold(2, |sum, item| Some(stir(sum, hash(&item.value)?))),
        Value::Controls(_) | Value::Pattern(_) | Value::Record(_) | Value::Moving(_) => None,
        Value::Wave(_) | Value::Patch(_) => None,
    }
}

/// Stricter than [`Value::equals`]: `c3` and 48 may build different patterns.
fn identical(a: &Value, b: &Value) -> bool {
    match (a, b) {
        (Value::Word(a), Value::Word(b)) => a == b,
        (Value::Parts(a), Value::Parts(b)) => a.len() == b.len() && a.iter().zip(&**b).all(|(a, b)| identical(a, b)),
        (Value::List(a), Value::List(b)) => {
            a.len() == b.len() && a.iter().zip(&**b).all(|(a, b)| identical(&a.value, &b.value))
        }
        _ => std::mem::discriminant(a) == std::mem::discriminant(b) && a.equals(b),
    }
}
