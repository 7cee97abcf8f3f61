//! Patterns from nothing, and from other patterns.

use strd_vm::{Callable, Fault, Function, Key, Kind, Operand, Pattern, Ratio, Value};

use crate::parameter::{At, Name};

builtins! {
    group "build";

    /// A pattern with no events.
    ///
    /// example: seq ([bd], silence) => [bd ~]
    fn silence(_) -> Pattern {
        Pattern::silence()
    }

    /// One event in each cycle, with this value.
    ///
    /// example: pure 3 => [3]
    fn pure(_, value: At<Value> = "the value of each event") -> Pattern {
        Pattern::pure(value.value, value.place.origin)
    }

    /// A silence that lasts some steps, for `stepcat` and its family.
    ///
    /// example: stack ([bd sd], gap 2) => [bd sd]
    fn gap(_, steps: Ratio = "how many steps of silence") -> Pattern {
        Pattern::gap(Some(steps))
    }

    /// Plays all the patterns at the same time.
    ///
    /// example: stack (s [bd sd], s hh*4) => s [bd sd, hh hh hh hh]
    fn stack | polyrhythm | pr (_, patterns: Vec<Pattern> = "the patterns to play together") -> Pattern {
        Pattern::stack(patterns)
    }

    /// Plays the patterns in turn, a cycle each.
    ///
    /// example: cat (s [bd sd], s hh*4) => s <[bd sd] hh*4>
    fn cat | slowcat (cx, patterns: Vec<Pattern> = "the patterns to play in turn") -> Pattern {
        Pattern::alternate(cx, patterns)?
    }

    /// Plays the patterns in turn, all within one cycle.
    ///
    /// example: seq (s [bd sd], s hh*4) => s [[bd sd] hh*4]
    fn seq | fastcat | sequence (cx, patterns: Vec<Pattern> = "the patterns to fit into one cycle") -> Pattern {
        Pattern::sequence(cx, patterns)?
    }

    /// Changes nothing. It is useful where a function is needed but none is wanted.
    ///
    /// example: s [bd sd] # <(id) (rev)> => s <[bd sd] [sd bd]>
    fn id(_, pat: Operand) -> Pattern {
        pat.value
    }

    /// Makes a control of your own, for outputs that understand it.
    ///
    /// example: let tilt = param 'tilt'; s [bd sd] # tilt [0 1]
    fn param(_, name: At<Name> = "the name of the new control") -> Function {
        match &name.0 {
            Value::Word(word) => Function::new(Callable::Control(Key::custom(*word)?)),
            other => return Err(name.place.blame(Fault::wrong_kind(Kind::Word, other))),
        }
    }
}
