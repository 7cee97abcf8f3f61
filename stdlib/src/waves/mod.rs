//! The parts from which a score builds its own synths and effects.

mod changes;
mod note;
mod sources;
mod sums;

use strd_vm::{Builtin, Context, Fault, Kind, Operand, Result, Value, Wave, Word};

pub(crate) use sources::FORM_NAMES;
pub(crate) use sums::also_for_waves;

use crate::parameter::{Argument, Read};

pub(crate) fn builtins() -> Vec<Builtin> {
    [sources::builtins, note::builtins, changes::builtins].iter().flat_map(|file| file()).collect()
}

impl Read for Wave {
    const KIND: Kind = Kind::Wave;

    fn read(_: &mut Context, operand: &Operand, _: Argument) -> Result<Self> {
        Self::of(operand)
    }
}

/// One word, with any parts after it. A wave is built once, so no pattern of words will do.
struct OneWord(Word, Value);

impl Read for OneWord {
    const KIND: Kind = Kind::Word;

    fn read(_: &mut Context, operand: &Operand, _: Argument) -> Result<Self> {
        match operand.value.parts() {
            [Value::Word(word), ..] => Ok(Self(word.clone(), operand.value.clone())),
            _ => Err(Fault::wrong_kind(Kind::Word, &operand.value)),
        }
    }
}
