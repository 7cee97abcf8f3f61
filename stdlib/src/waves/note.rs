//! What a synth knows of its note, and the envelopes that follow it.

use strd_controls::patch::Part;
use strd_vm::{Callable, Context, Fault, Key, Kind, Operand, Problem, Result, Value, Wave};

use crate::parameter::{Argument, Read};

builtins! {
    group "waves";

    /// The frequency of the note that a synth is playing, with any glide, vibrato or bend.
    ///
    /// example: synth fifths = wave sine hz + wave sine (hz * 1.5); note [c4 e4] # s fifths
    fn hz(_) -> Wave {
        Wave::part(Part::Hz, &[])
    }

    /// 1 while the note is held, and 0 once it is released.
    ///
    /// example: synth droop = wave saw (hz * (held # lagged 1 # range 0.5 1)); note [c3 ~] # s droop # release 0.8
    fn held(_) -> Wave {
        Wave::part(Part::Held, &[])
    }

    /// The seconds since the note started.
    ///
    /// example: synth opening = wave saw hz # lowpass (200 + age * 2000) 1; note c3 # s opening
    fn age(_) -> Wave {
        Wave::part(Part::Age, &[])
    }

    /// The value of a control in the note, which may move. The synth then has that control to itself: the usual effect of
    /// `lpf` or `decay` is not applied as well. The note's pitch, level and timing are only shared.
    ///
    /// example: let tone = param 'tone'; synth dark = wave saw hz # lowpass (setting tone 800) 1; note c3*2 # s dark # tone [400 3000]
    fn setting(_, control: Setting = "a standard control, or one that `param` made", otherwise: Wave = "what it is when the note doesn't set it") -> Wave {
        Wave::setting(control.0, &otherwise)
    }

    /// The tempo as the note starts, in cycles a second.
    ///
    /// example: synth throb = wave saw hz * (1 - phasor (cycleHz * 8)); note c3 # s throb
    fn cycleHz(_) -> Wave {
        Wave::part(Part::Tempo, &[])
    }

    /// A random number from 0 to 1 that stays the same through a note. The same score gives the same numbers.
    ///
    /// example: synth wonky = wave saw (hz * (noteChance # range 0.99 1.01)); note c3*4 # s wonky
    fn noteChance(_) -> Wave {
        Wave::part(Part::Chance(0), &[])
    }

    /// Rises from 0 to 1, falls to a level that it keeps while the note is held, and then falls to 0. A synth that is
    /// multiplied by one shapes its own level, and lasts until it has died away. Its settings are read as the note starts.
    ///
    /// example: synth swell = wave triangle hz * envelope 0.3 0.2 0.6 0.5; note [c4 g4] # s swell
    fn envelope(
        _,
        attack: Wave = "the seconds in which it rises",
        decay: Wave = "the seconds in which it falls",
        sustain: Wave = "the level that it keeps, from 0 to 1",
        release: Wave = "the seconds in which it ends",
    ) -> Wave {
        Wave::part(Part::Envelope, &[&attack, &decay, &sustain, &release])
    }

    /// An envelope that starts at 1 and dies away as a struck thing does, however long the note is.
    ///
    /// example: synth ping = wave sine hz * dying 1.5; note [c5 g5] # s ping
    fn dying(_, seconds: Wave = "the time in which it falls to a thousandth") -> Wave {
        Wave::part(Part::Dying, &[&seconds])
    }
}

/// A control, as its function or as its name in quotes.
struct Setting(Key);

impl Read for Setting {
    const KIND: Kind = Kind::Anything;

    fn read(cx: &mut Context, operand: &Operand, _: Argument) -> Result<Self> {
        let key = match &operand.value {
            Value::Word(name) => Some(crate::controls::key_for(name).map_or_else(|| cx.make_key(name), Ok)?),
            Value::Function(function) => match function.callable() {
                Callable::Control(key) => Some(key.clone()),
                Callable::Builtin(builtin) => builtin.control.as_ref().map(|control| control.keys[0].clone()),
                _ => None,
            },
            _ => None,
        };
        let wanted = "a control with no value, such as `lpf`";
        key.map(Self).ok_or_else(|| Fault::new(Problem::Unusable { found: operand.value.to_string(), wanted }))
    }
}
