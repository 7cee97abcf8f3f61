//! The parts that make a sound out of nothing.

use strd_controls::patch::{Colour, Form, Part};
use strd_vm::{Context, Kind, Operand, Problem, Result, Vocabulary, Wave};

use super::OneWord;
use crate::parameter::{Argument, Read};

const FORMS: [(&str, Form); 7] = [
    ("sine", Form::Sine),
    ("triangle", Form::Triangle),
    ("saw", Form::Saw),
    ("square", Form::Square),
    ("tri", Form::Triangle),
    ("sawtooth", Form::Saw),
    ("sin", Form::Sine),
];

pub(crate) static FORM_NAMES: Vocabulary =
    Vocabulary { noun: "shape of wave", words: || FORMS[..4].iter().map(|(name, _)| (*name).to_owned()).collect() };

builtins! {
    group "waves";

    /// A steady tone, from -1 to 1. It has only the harmonics that fit, so it never aliases. A slow one can move another part.
    ///
    /// example: synth buzz = wave saw hz; note [c3 e3] # s buzz
    fn wave(_, shape: Form = "`sine`, `triangle`, `saw` or `square`", hz: Wave = "its frequency") -> Wave {
        Wave::part(Part::Oscillator(shape), &[&hz])
    }

    /// A square wave whose two halves differ in length. The thinner it is, the more nasal.
    ///
    /// example: synth reed = pulseWave hz (0.3 + wave sine 1 * 0.2); note c3 # s reed
    fn pulseWave(_, hz: Wave = "its frequency", width: Wave = "the share of each turn that is high, from 0 to 1") -> Wave {
        let turns = &Wave::number(0.5) - &width;
        &Wave::part(Part::Shifted(Form::Saw), &[&hz, &turns]) - &Wave::part(Part::Shifted(Form::Saw), &[&hz, &Wave::number(0.5)])
    }

    /// A wave whose phase is pushed about by another, as in an FM synth. The further it is pushed, the brighter.
    ///
    /// example: synth keys = phaseWave sine hz (wave sine (hz * 2) * 0.3); note [c3 g3] # s keys
    fn phaseWave(
        _, shape: Form = "as for `wave`", hz: Wave = "its frequency", turns: Wave = "what is added to its phase, where 1 is a whole turn"
    ) -> Wave {
        Wave::part(Part::Shifted(shape), &[&hz, &turns])
    }

    /// A wave that starts again at each turn of a lower one, which is called hard sync. It has the lower pitch, and a tearing tone.
    ///
    /// example: synth tear = syncWave saw hz (hz * 2.7); note c3 # s tear
    fn syncWave(
        _, shape: Form = "as for `wave`", pitch: Wave = "the frequency at which it starts again", hz: Wave = "its own frequency"
    ) -> Wave {
        Wave::part(Part::Synced(shape), &[&pitch, &hz])
    }

    /// A plain ramp from 0 to 1, over and over, for moving other parts. As a tone it would alias.
    ///
    /// example: synth chop = wave saw hz * (1 - phasor 8); note c3 # s chop
    fn phasor(_, hz: Wave = "how many ramps a second") -> Wave {
        Wave::part(Part::Phasor, &[&hz])
    }

    /// Bright noise, like a hiss. Each one that you write is a noise of its own.
    ///
    /// example: synth puff = whiteNoise * dying 0.3; s puff*4
    fn whiteNoise(_) -> Wave {
        Wave::part(Part::Noise(Colour::White, 0), &[])
    }

    /// Even noise, like rain.
    ///
    /// example: synth rain = stereo pinkNoise pinkNoise; s rain
    fn pinkNoise(_) -> Wave {
        Wave::part(Part::Noise(Colour::Pink, 0), &[])
    }

    /// Deep noise, like a rumble.
    ///
    /// example: synth rumble = brownNoise * 4; s rumble
    fn brownNoise(_) -> Wave {
        Wave::part(Part::Noise(Colour::Brown, 0), &[])
    }

    /// One sample of 1 as the note starts, and then silence: a tap for a `resonator` or a `combFilter`.
    ///
    /// example: synth block = strike # resonator hz 0.3; note [c5 g5] # s block
    fn strike(_) -> Wave {
        Wave::part(Part::Strike, &[])
    }

    /// A sample or a built-in sound, played once, in mono. A speed that starts below 0 plays it backwards.
    ///
    /// example: synth tunedkick = recording bd:1 (hz / toHz c2); note [c2 g2] # s tunedkick
    fn recording(_, sound: OneWord = "its name, as for `s`", speed: Wave = "how fast, where 1 is as it was recorded") -> Wave {
        let n = sound.1.parts().get(1).map_or(Ok(0.0), |n| n.to_f64())?;
        Wave::recording(sound.0, n as u32, &speed)
    }
}

impl Read for Form {
    const KIND: Kind = Kind::Word;

    fn read(cx: &mut Context, operand: &Operand, place: Argument) -> Result<Self> {
        let OneWord(word, _) = OneWord::read(cx, operand, place)?;
        let found = FORMS.iter().find(|(name, _)| *name == word.as_str()).map(|(_, form)| *form);
        found.ok_or_else(|| Problem::UnknownWord { vocabulary: &FORM_NAMES, word: word.to_string() }.into())
    }
}
