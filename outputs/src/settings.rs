//! The user's settings for the outputs and inputs, as the settings file has them.

use std::collections::BTreeMap;
use std::path::PathBuf;

use serde::Deserialize;
use strd_vm::Medium;

/// How many milliseconds a device takes to sound, and so how much earlier it is sent its events.
#[derive(Clone, Copy, Debug, Default, Deserialize)]
#[serde(try_from = "f64")]
pub struct Latency(f64);

impl TryFrom<f64> for Latency {
    type Error = &'static str;

    fn try_from(milliseconds: f64) -> Result<Self, Self::Error> {
        (milliseconds.abs() <= 1000.0)
            .then_some(Self(milliseconds))
            .ok_or("a latency is from -1000 to 1000 milliseconds")
    }
}

impl Latency {
    pub fn seconds(self) -> f64 {
        self.0 / 1000.0
    }
}

/// The loudest that the built-in sound may be, as a share of full scale.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd, Deserialize)]
#[serde(try_from = "f64")]
pub struct Volume(f32);

impl TryFrom<f64> for Volume {
    type Error = &'static str;

    fn try_from(share: f64) -> Result<Self, Self::Error> {
        let advice = "a volume is from 0 (silent) to 1 (the loudest), such as 0.25";
        (0.0..=1.0).contains(&share).then_some(Self(share as f32)).ok_or(advice)
    }
}

impl Volume {
    pub fn share(self) -> f32 {
        self.0
    }
}

/// Declares a table of the settings file, in which anything may be left out and nothing may be misspelt.
macro_rules! tables {
    ($($(#[$about:meta])* $name:ident { $($(#[$doc:meta])* $field:ident: $type:ty,)* })*) => {$(
        $(#[$about])*
        #[derive(Clone, Debug, Default, Deserialize)]
        #[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
        pub struct $name { $($(#[$doc])* pub $field: $type,)* }
    )*};
}

tables! {
    Settings {
        /// Where the tracks go that name no output, such as `osc superdirt`.
        send: Vec<String>,
        link: bool,
        sound: Sound,
        midi: Midi,
        osc: Osc,
        serial: Serial,
        csound: Csound,
    }

    Sound {
        latency: Latency,
        device: Option<String>,
        buffer: Option<u32>,
        /// How many of the device's channels to play on.
        channels: Option<u16>,
        max_volume: Option<Volume>,
        /// Whether to open the device's input, for `s mic`.
        mic: bool,
    }

    Midi {
        latency: Latency,
        /// The ports that `knob` listens to.
        inputs: Vec<String>,
        /// The ports that are sent the clock.
        clock: Vec<String>,
        /// The port whose clock is followed.
        follow: Option<String>,
        /// For each `midimap`, by the key of each control.
        maps: BTreeMap<String, BTreeMap<String, Mapping>>,
    }

    /// How a control becomes a CC message.
    Mapping {
        cc: u8,
        min: f64,
        max: Option<f64>,
        exp: Option<f64>,
    }

    Osc {
        latency: Latency,
        /// The other computers that a score may send to.
        allow: Vec<String>,
        /// The port, or the address and port, on which `/ctrl` is received.
        listen: Option<String>,
        /// Levels, resonances and envelopes go as the score has them, and not on SuperDirt's scales.
        as_written: bool,
    }

    Serial {
        latency: Latency,
        baud: Option<u32>,
        framing: Framing,
        crc: bool,
        short_names: bool,
    }

    Csound {
        latency: Latency,
        orchestra: Option<PathBuf>,
        options: Vec<String>,
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Framing {
    #[default]
    Lines,
    Strudel,
}

impl Settings {
    pub fn latency(&self, medium: Medium) -> Latency {
        match medium {
            Medium::Midi => self.midi.latency,
            Medium::Osc => self.osc.latency,
            Medium::Serial => self.serial.latency,
            Medium::Csound => self.csound.latency,
        }
    }

    /// The latency of the output with this name.
    pub fn latency_mut(&mut self, name: &str) -> Option<&mut Latency> {
        Some(match Medium::named(name) {
            Some(Medium::Midi) => &mut self.midi.latency,
            Some(Medium::Osc) => &mut self.osc.latency,
            Some(Medium::Serial) => &mut self.serial.latency,
            Some(Medium::Csound) => &mut self.csound.latency,
            None => (name == "sound").then_some(&mut self.sound.latency)?,
        })
    }
}
