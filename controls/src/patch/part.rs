//! The parts that the engine runs. The functions of the language are built from these.

use serde::{Deserialize, Serialize};

use super::Calculation;

/// What one step does. Its inputs are named in order. The sound that a part changes always comes last.
///
/// The number in a random part, or in [`Self::Previous`], tells it from others of its kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Part {
    /// The bits of an `f32`.
    Number(u32),
    /// The note's frequency.
    Hz,
    /// 1 until the note is released.
    Held,
    /// Seconds since the note started.
    Age,
    /// Frames a second.
    Rate,
    /// Cycles a second.
    Tempo,
    /// A number from 0 to 1 for each note.
    Chance(u32),
    /// The control at this place among the patch's settings, or else its input.
    Setting(u8),
    /// What an effect is given, on this side.
    Input(u8),
    /// One or two numbers.
    Calculate(Calculation),
    /// Hz.
    Oscillator(Form),
    /// Hz, and turns added to its phase.
    Shifted(Form),
    /// The Hz at which it starts again, and its own.
    Synced(Form),
    /// Hz. A plain ramp from 0 to 1.
    Phasor,
    /// No inputs.
    Noise(Colour, u32),
    /// 1 for the note's first frame.
    Strike,
    /// Speed. It has the recording's place among the patch's.
    Recording(u8),
    /// Attack, decay, sustain and release, which are read as the note starts.
    Envelope,
    /// The seconds in which it falls by 60 dB, which are read as the note starts.
    Dying,
    /// Hz, Q and sound.
    Filter(Pass),
    /// Hz, resonance and sound.
    Ladder,
    /// Seconds and sound.
    Delay,
    /// Seconds, feedback, damping and sound.
    Comb,
    /// Seconds, feedback and sound.
    Allpass,
    /// Seconds and sound.
    Lag,
    /// Hz and sound.
    Hold,
    /// What its [`Self::Loop`] was one frame ago.
    Previous(u32),
    /// A [`Self::Previous`], and the sound that is fed back to it.
    Loop,
}

/// The shape of an oscillator.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[expect(missing_docs)]
pub enum Form {
    Sine,
    Triangle,
    Saw,
    Square,
}

/// The colour of a noise.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[expect(missing_docs)]
pub enum Colour {
    White,
    Pink,
    Brown,
}

/// What a filter lets through.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[expect(missing_docs)]
pub enum Pass {
    Low,
    Band,
    High,
}

/// How often a step is worked out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Pace {
    /// As the note starts.
    Once,
    /// Every few frames, with straight lines between.
    Slow,
    /// At every frame.
    Audio,
}

impl Part {
    /// The part that is always this number.
    pub fn number(number: f32) -> Self {
        Self::Number(number.to_bits())
    }

    /// Its pace, unless an input is faster, or the note's controls move it.
    pub fn pace(self) -> Pace {
        match self {
            Self::Number(_) | Self::Hz | Self::Rate | Self::Tempo | Self::Chance(_) => Pace::Once,
            Self::Setting(_) | Self::Calculate(_) => Pace::Once,
            Self::Age => Pace::Slow,
            _ => Pace::Audio,
        }
    }

    /// Whether it comes to an end by itself, and so can shape a note's level.
    pub fn is_envelope(self) -> bool {
        matches!(self, Self::Envelope | Self::Dying | Self::Strike)
    }

    /// Whether its first input is the seconds of a delay.
    pub fn is_delay(self) -> bool {
        matches!(self, Self::Delay | Self::Comb | Self::Allpass)
    }

    /// Whether it only changes its last input, and so is silent once that has been for a while.
    pub fn changes_a_sound(self) -> bool {
        self.is_delay() || matches!(self, Self::Filter(_) | Self::Ladder | Self::Lag | Self::Hold | Self::Loop)
    }
}
