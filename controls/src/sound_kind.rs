//! Which kinds of sound follow the controls that do not work on every one.

use SoundKind::*;

use crate::Control;

/// The ways in which the built-in sound makes a note.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SoundKind {
    /// A file, a built-in drum or instrument, or General MIDI.
    Sample,
    /// `sine`.
    Sine,
    /// `triangle`, `square`, `sawtooth` and `user`.
    Harmonic,
    /// `supersaw`.
    Supersaw,
    /// `pulse`.
    Pulse,
    /// The sounds whose names start with `wt_`.
    Wavetable,
    /// `zzfx`, and the sounds whose names start with `z_`.
    Zzfx,
    /// `sbd`.
    Kick,
    /// `white`, `pink` and `brown`.
    Noise,
    /// `crackle`.
    Crackle,
    /// A `synth`.
    Own,
}

/// The sounds on which a control works.
#[derive(Clone, Copy, Debug)]
pub struct Followers {
    /// Their kinds.
    pub kinds: &'static [SoundKind],
    /// What to call them, after "is for".
    pub name: &'static str,
}

impl Followers {
    /// The words for a control that is set on any other sound.
    pub fn mismatch(self, key: &str) -> String {
        let other = if self.kinds == [Sample] { "a synth" } else { "another kind of sound" };
        format!("`{key}` is for {}, and this is {other}", self.name)
    }
}

impl Control {
    /// The sounds on which it works, unless it works on all. Most controls that only adjust another are left to that one.
    pub fn followers(self) -> Option<Followers> {
        let (kinds, name): (&[SoundKind], _) = match self {
            Self::SPEED | Self::BEGIN | Self::END | Self::LOOP | Self::LOOP_BEGIN | Self::LOOP_END => {
                (&[Sample], "samples")
            }
            Self::KEEP_PITCH | Self::GRAIN_SIZE | Self::GRAIN_SCATTER | Self::GRAIN_POSITION => (&[Sample], "samples"),
            Self::UNISON | Self::DETUNE | Self::SPREAD => (&[Supersaw, Wavetable], "`supersaw` and wavetables"),
            Self::PW | Self::PWRATE | Self::PWSWEEP => (&[Pulse], "`pulse`"),
            Self::NOISE => (&[Sine, Harmonic], "`sine`, `triangle`, `square`, `sawtooth` and `user`"),
            Self::DENSITY => (&[Crackle], "`crackle`"),
            Self::PARTIALS | Self::PHASES => (&[Harmonic], "`triangle`, `square`, `sawtooth` and `user`"),
            Self::ZZFX
            | Self::ZRAND
            | Self::CURVE
            | Self::SLIDE
            | Self::DELTA_SLIDE
            | Self::PITCH_JUMP
            | Self::PITCH_JUMP_TIME
            | Self::ZREPEAT
            | Self::ZNOISE
            | Self::ZMOD
            | Self::ZCRUSH
            | Self::ZDELAY => (&[Zzfx], "ZzFX sounds such as `z_square`"),
            Self::OCTAVE => (&[Sine, Harmonic, Supersaw, Pulse, Wavetable, Zzfx, Kick, Own], "synths with a pitch"),
            Self::PENV => {
                (&[Sample, Sine, Harmonic, Supersaw, Pulse, Wavetable, Zzfx, Kick, Own], "sounds with a pitch")
            }
            Self::VIB | Self::ACCELERATE => (
                &[Sample, Sine, Harmonic, Supersaw, Pulse, Wavetable, Zzfx, Own],
                "samples and synths that hold a pitch",
            ),
            Self::ATTACK | Self::SUSTAIN | Self::RELEASE => (
                &[Sample, Sine, Harmonic, Supersaw, Pulse, Wavetable, Zzfx, Noise, Crackle, Own],
                "sounds with a whole envelope",
            ),
            _ if self.fm_route().is_some() => {
                (&[Sine, Harmonic, Supersaw, Pulse, Wavetable, Zzfx, Own], "synths that hold a pitch")
            }
            _ if self.row().group == Self::WT.row().group => (&[Wavetable], "wavetables such as `wt_basic`"),
            _ => return None,
        };
        Some(Followers { kinds, name })
    }
}
