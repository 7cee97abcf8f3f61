//! Fingerprints, by which a track is known again after an edit.
//!
//! They are taken from bytecode, so spacing, comments and the track's place in the score do not count.

use std::hash::{BuildHasher, Hash, Hasher};

use foldhash::quality::FixedState;

use crate::{Chunk, Op, Value, Word};

/// The standard function that makes a track wait for the next cycle.
const FRESH: &str = "fresh";

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Identity {
    /// Of its own code, in which a name is only a name.
    pub code: u64,
    /// Of all that decides its events: its code, the `let`s that it uses, and any `each`.
    pub meaning: u64,
    pub uses_fresh: bool,
}

impl Identity {
    /// `globals` has the name and identity of each slot that is defined.
    pub(super) fn of(chunk: &Chunk, globals: &[Option<(Word, Self)>]) -> Self {
        let mut code = FixedState::default().build_hasher();
        let mut identity = Self { uses_fresh: digest(chunk, &mut code), ..Self::default() };
        for (op, _) in &chunk.code {
            if let Op::Global(slot) = op
                && let Some(Some((name, used))) = globals.get(*slot as usize)
            {
                name.hash(&mut code);
                identity = identity.under(*used);
            }
        }
        let code = code.finish();
        Self { code, ..identity.under(Self { meaning: code, ..Self::default() }) }
    }

    /// As other code changes it.
    pub fn under(self, change: Self) -> Self {
        let meaning = FixedState::default().hash_one((self.meaning, change.meaning));
        Self { meaning, uses_fresh: self.uses_fresh || change.uses_fresh, ..self }
    }
}

/// Hashes all but the slots of globals, which move as `let`s come and go. Tells whether it met `fresh`.
fn digest(chunk: &Chunk, state: &mut impl Hasher) -> bool {
    (chunk.arity, chunk.code.len(), &chunk.layouts).hash(state);
    for (op, _) in &chunk.code {
        if matches!(op, Op::Global(_)) { Op::Global(0) } else { *op }.hash(state);
    }
    for constant in &chunk.constants {
        std::mem::discriminant(constant).hash(state);
        match constant {
            Value::Word(word) => word.hash(state),
            number => number.as_f64().map(f64::to_bits).hash(state),
        }
    }
    chunk.builtins.iter().for_each(|builtin| builtin.name().hash(state));
    let own = chunk.builtins.iter().any(|builtin| builtin.name() == FRESH);
    chunk.lambdas.iter().fold(own, |met, lambda| crate::with_stack(|| digest(lambda, state)) || met)
}
