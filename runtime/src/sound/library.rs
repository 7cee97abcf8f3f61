//! The sounds that `s` can name.

use std::collections::HashMap;
use std::sync::Arc;

use super::waves::{Waveform, Waves};
use super::{Setup, controls, drums};
use crate::engine::{Sample, Sampler, Source};

/// The sound of an event that names none.
pub const DEFAULT_SOUND: &str = "triangle";

enum Recipe {
    Wave(Waveform),
    /// A function of the sample rate.
    Drum(fn(u32) -> Sample),
}

const BUILT_IN: &[(&[&str], Recipe)] = &[
    (&["bd"], Recipe::Drum(drums::kick)),
    (&["sd", "sn"], Recipe::Drum(drums::snare)),
    (&["hh"], Recipe::Drum(drums::hi_hat)),
    (&["cp"], Recipe::Drum(drums::clap)),
    (&["sine", "sin"], Recipe::Wave(Waveform::Sine)),
    (&[DEFAULT_SOUND, "tri"], Recipe::Wave(Waveform::Triangle)),
    (&["square", "sqr"], Recipe::Wave(Waveform::Square)),
    (&["sawtooth", "saw"], Recipe::Wave(Waveform::Sawtooth)),
];

/// Every name that `s` accepts, in lower case. A score may write them in any case.
pub fn sound_names() -> Vec<&'static str> {
    BUILT_IN.iter().flat_map(|(names, _)| names.iter().copied()).collect()
}

#[derive(Clone)]
pub enum Sound {
    Wave(Waveform),
    /// At least one sample, from which `n` chooses.
    Samples(Arc<[Arc<Sample>]>),
}

pub struct Library {
    sounds: HashMap<String, Sound>,
    waves: Waves,
}

impl Library {
    pub fn new(rate: u32) -> Self {
        let mut sounds = HashMap::new();
        for (names, recipe) in BUILT_IN {
            let sound = match recipe {
                Recipe::Wave(waveform) => Sound::Wave(*waveform),
                Recipe::Drum(synthesise) => Sound::Samples([Arc::new(synthesise(rate))].into()),
            };
            sounds.extend(names.iter().map(|name| (name.to_string(), sound.clone())));
        }
        Self { sounds, waves: Waves::default() }
    }

    pub fn find(&self, name: &str) -> Option<Sound> {
        self.sounds.get(name).or_else(|| self.sounds.get(&name.to_lowercase())).cloned()
    }

    /// The source that plays `sound` for an event, unless its controls leave nothing to hear.
    pub fn source(&mut self, sound: &Sound, setup: &Setup) -> Option<Source> {
        match sound {
            Sound::Wave(waveform) => self.waves.oscillator(*waveform, setup).map(Source::Oscillator),
            Sound::Samples(samples) => {
                let n = setup.params.number(&controls::N).unwrap_or(0.0).round() as i64;
                let sample = &samples[n.rem_euclid(samples.len() as i64) as usize];
                Sampler::new(sample.clone(), setup).map(Source::Sampler)
            }
        }
    }
}
