//! Fingerprints, by which a track is known again after an edit.
//!
//! They are taken from bytecode, so spacing, comments and the track's place in the score do not count. Nor does
//! the computer: the hash is of texts and never of addresses, and is the same for 32 bits as for 64.

use std::fmt;
use std::hash::{Hash, Hasher};

use rustc_stable_hash::StableSipHasher128;

use crate::{Chunk, Op, Value, Word};

/// The standard function that makes a track wait for the next cycle.
const FRESH: &str = "fresh";
const MIDIKEYS: &str = "midikeys";

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Identity {
    /// Of its own code, in which a name is only a name.
    pub code: u64,
    /// Of all that decides its events: its code, the `let`s that it uses, and any `each`.
    pub meaning: u64,
    pub uses_fresh: bool,
    pub uses_keys: bool,
}

impl Identity {
    /// `globals` has the name and identity of each slot that is defined.
    pub(super) fn of(chunk: &Chunk, globals: &[Option<(Word, Self)>]) -> Self {
        let mut code = StableSipHasher128::new();
        digest(chunk, &mut code);
        let mut identity =
            Self { uses_fresh: calls(chunk, FRESH), uses_keys: calls(chunk, MIDIKEYS), ..Self::default() };
        for (op, _) in &chunk.code {
            if let Op::Global(slot) = op
                && let Some(Some((name, used))) = globals.get(*slot as usize)
            {
                name.as_str().hash(&mut code);
                identity = identity.under(*used);
            }
        }
        let code = Hasher::finish(&code);
        Self { code, ..identity.under(Self { meaning: code, ..Self::default() }) }
    }

    /// As other code changes it.
    pub fn under(self, change: Self) -> Self {
        let mut meaning = StableSipHasher128::new();
        (self.meaning, change.meaning).hash(&mut meaning);
        Self {
            meaning: Hasher::finish(&meaning),
            uses_fresh: self.uses_fresh || change.uses_fresh,
            uses_keys: self.uses_keys || change.uses_keys,
            ..self
        }
    }
}

/// Both hashes in hexadecimal, for another process to compare.
impl fmt::Display for Identity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:016x}-{:016x}", self.code, self.meaning)
    }
}

/// Hashes all but the slots of globals, which move as `let`s come and go.
fn digest(chunk: &Chunk, state: &mut impl Hasher) {
    (chunk.arity, chunk.code.len(), &chunk.layouts).hash(state);
    for (op, _) in &chunk.code {
        if matches!(op, Op::Global(_)) { Op::Global(0) } else { *op }.hash(state);
    }
    for constant in &chunk.constants {
        std::mem::discriminant(constant).hash(state);
        match constant {
            Value::Word(word) => word.as_str().hash(state),
            number => number.as_f64().map(f64::to_bits).hash(state),
        }
    }
    chunk.builtins.iter().for_each(|builtin| builtin.name().hash(state));
    chunk.lambdas.iter().for_each(|lambda| crate::with_stack(|| digest(lambda, state)));
}

fn calls(chunk: &Chunk, function: &str) -> bool {
    chunk.builtins.iter().any(|builtin| builtin.name() == function)
        || chunk.lambdas.iter().any(|lambda| crate::with_stack(|| calls(lambda, function)))
}
