//! The parts that a drum is built from: swept tones, bands of noise and ringing metal, each with its own envelope.
//!
//! Only low tones are saturated here, each by itself, so that the added harmonics die out far below half the rate.

use std::f64::consts::TAU;

use super::buffer::{band_within, chance, frames, highest_hz, mix, noise};
use super::modes::{Mode, ring};

/// After this many of its decay times, a layer is 56 dB down and ends.
const DECAYS_HEARD: f64 = 6.5;
/// The oscillators behind the TR-808's hats and cymbal.
const SIX_SQUARES_HZ: [f64; 6] = [205.3, 304.4, 369.6, 522.7, 540.0, 800.0];
/// Enough modes to be heard as a wash and not as a chord.
const PLATE_MODES: usize = 160;
/// The quick part of a tone's sweep, which is heard as a click, falls by a factor of e in this time.
const SNAP_SECONDS: f64 = 0.0025;
/// Between two strikes, a rattle falls by this power of e.
const RATTLE_DECAYS: f64 = 1.7;
/// The RMS of noise and metal at a level of 1, which makes their peaks about as high as a tone's.
const DENSE_RMS: f64 = 0.4;

#[derive(Clone, Copy)]
enum Source {
    Tone { hz: f64 },
    Noise { low: f64, high: f64 },
    Squares { pitches: &'static [f64], low: f64, high: f64 },
    Plate { low: f64, high: f64 },
}

#[derive(Clone, Copy)]
pub struct Layer {
    source: Source,
    level: f64,
    start: f64,
    attack: f64,
    hold: f64,
    decay: f64,
    /// A tone starts this many times its pitch above it, and sinks over `glide` seconds.
    sweep: f64,
    glide: f64,
    /// Like `sweep`, over [`SNAP_SECONDS`].
    snap: f64,
    drive: f64,
    q: f64,
    /// It is struck again about this often, in seconds, unless this is 0.
    gap: f64,
    /// How much those strikes differ in time and strength, from 0 to 1.
    unevenness: f64,
}

/// The settings of a drum machine's panel, as factors.
#[derive(Clone, Copy)]
pub struct Knobs {
    pub tune: f64,
    pub decay: f64,
    /// The level of the noise against the rest.
    pub snappy: f64,
}

impl Knobs {
    pub const CENTRED: Self = Self { tune: 1.0, decay: 1.0, snappy: 1.0 };
}

/// A sine. Here and below, `decay` is the seconds in which the layer falls by a factor of e.
pub const fn tone(level: f64, hz: f64, decay: f64) -> Layer {
    Layer::new(Source::Tone { hz }, level, decay)
}

pub const fn hiss(level: f64, low: f64, high: f64, decay: f64) -> Layer {
    Layer::new(Source::Noise { low, high }, level, decay)
}

/// Square waves of these pitches, through a band-pass.
pub const fn squares(level: f64, pitches: &'static [f64], low: f64, high: f64, decay: f64) -> Layer {
    Layer::new(Source::Squares { pitches, low, high }, level, decay)
}

/// The high harmonics of six clashing square waves.
pub const fn metal(level: f64, low: f64, high: f64, decay: f64) -> Layer {
    squares(level, &SIX_SQUARES_HZ, low, high, decay)
}

/// The crowded, unrelated modes of a real cymbal, of which the higher die sooner.
pub const fn plate(level: f64, low: f64, high: f64, decay: f64) -> Layer {
    Layer::new(Source::Plate { low, high }, level, decay)
}

impl Layer {
    const fn new(source: Source, level: f64, decay: f64) -> Self {
        let (start, attack, hold, sweep, snap, drive) = (0.0, 0.0, 0.0, 0.0, 0.0, 0.0);
        Self {
            source,
            level,
            start,
            attack,
            hold,
            decay,
            sweep,
            glide: 1.0,
            snap,
            drive,
            q: 0.75,
            gap: 0.0,
            unevenness: 0.0,
        }
    }

    pub const fn at(self, start: f64) -> Self {
        Self { start, ..self }
    }

    pub const fn rising(self, attack: f64) -> Self {
        Self { attack, ..self }
    }

    pub const fn held(self, hold: f64) -> Self {
        Self { hold, ..self }
    }

    pub const fn swept(self, sweep: f64, glide: f64) -> Self {
        Self { sweep, glide, ..self }
    }

    pub const fn snapped(self, snap: f64) -> Self {
        Self { snap, ..self }
    }

    pub const fn driven(self, drive: f64) -> Self {
        Self { drive, ..self }
    }

    pub const fn ringing(self, q: f64) -> Self {
        Self { q, ..self }
    }

    pub const fn rattling(self, gap: f64, unevenness: f64) -> Self {
        Self { gap, unevenness, ..self }
    }

    fn render(&self, knobs: Knobs, seed: u64, rate: f64) -> Vec<f32> {
        let (tune, hold, decay) = (knobs.tune, self.hold * knobs.decay, self.decay * knobs.decay);
        let len = frames(hold + DECAYS_HEARD * decay, rate).max(16);
        // Metal decays mode by mode, so its envelope only opens.
        let (mut out, falls, level) = match self.source {
            Source::Tone { hz } => (self.sine(hz * tune, len, rate), true, 1.0),
            Source::Noise { low, high } => {
                (noise(low * tune..high * tune, self.q, seed, len, len, rate), true, DENSE_RMS * knobs.snappy)
            }
            Source::Squares { pitches, low, high } => {
                let harmonics = pitches.iter().flat_map(|hz| {
                    let odd = (1_u32..).step_by(2).map(f64::from);
                    odd.map(move |k| (hz * tune * k, 1.0 / k, 1.0)).take_while(|(hz, ..)| *hz < highest_hz(rate))
                });
                // Layers of the same waves share their phases, so that they add up and do not cancel.
                (ring(through_band(harmonics, low, high, decay, 0, rate), len, rate), false, DENSE_RMS)
            }
            Source::Plate { low, high } => {
                let (lowest, highest) = (0.4 * band_within(low, high, rate).start, highest_hz(rate));
                let scattered = (0..PLATE_MODES).map(|index| {
                    let place = (index as f64 + 0.5 + 0.5 * chance(seed + 1, index)) / PLATE_MODES as f64;
                    let life = (1.0 - 0.55 * place) * (0.85 + 0.15 * chance(seed + 2, index));
                    (lowest + (highest - lowest) * place.powf(1.4), 1.0 + 0.7 * chance(seed + 3, index), life)
                });
                (ring(through_band(scattered, low * tune, high * tune, decay, seed, rate), len, rate), false, DENSE_RMS)
            }
        };
        let per_frame = |seconds: f64| (-1.0 / (seconds * rate)).exp();
        let (opening, falling) = (per_frame(self.attack), if falls { per_frame(decay) } else { 1.0 });
        let (hold, closing) = (frames(hold, rate), decay * rate);
        let (mut shut, mut height) = (opening, level);
        let drive = self.drive as f32;
        let makeup = 1.0 / drive.tanh();
        for (frame, sample) in out.iter_mut().enumerate() {
            *sample *= ((1.0 - shut) * height) as f32;
            if drive > 0.0 {
                *sample = (drive * *sample).tanh() * makeup;
            }
            *sample *= ((len - frame) as f64 / closing).min(1.0) as f32;
            shut = fall(shut, opening);
            height *= if frame < hold { 1.0 } else { falling };
        }
        if self.gap > 0.0 {
            self.rattle(&mut out, rate);
        }
        out
    }

    /// Layers with the same gap are struck together.
    fn rattle(&self, sound: &mut [f32], rate: f64) {
        let (seed, gap) = ((self.gap * 1e4) as u64, self.gap * rate);
        let falling = (-RATTLE_DECAYS / gap).exp();
        let (mut height, mut eased) = (1.0, 1.0);
        let mut next = gap as usize;
        for (frame, sample) in sound.iter_mut().enumerate() {
            if frame >= next {
                height = 1.0 - 0.5 * self.unevenness * chance(seed, frame).abs();
                next += (gap * (1.0 + self.unevenness * chance(seed + 1, frame))) as usize;
            }
            // A strike takes half a millisecond, so that it does not click.
            eased += (height - eased) * 2000.0 / rate;
            *sample *= eased as f32;
            height *= falling;
        }
    }

    fn sine(&self, hz: f64, len: usize, rate: f64) -> Vec<f32> {
        let (gliding, snapping) = ((-1.0 / (self.glide * rate)).exp(), (-1.0 / (SNAP_SECONDS * rate)).exp());
        let (mut sweep, mut snap, mut angle) = (self.sweep, self.snap, 0.0);
        let next = |_| {
            let sample = (angle as f32).sin();
            angle += TAU * (hz * (1.0 + sweep + snap)).min(highest_hz(rate)) / rate;
            angle -= if angle > TAU { TAU } else { 0.0 };
            (sweep, snap) = (fall(sweep, gliding), fall(snap, snapping));
            sample
        };
        (0..len).map(next).collect()
    }
}

/// One step of a decay that stops at zero, since arithmetic on the tiniest numbers is slow.
fn fall(value: f64, factor: f64) -> f64 {
    if value.abs() < 1e-9 { 0.0 } else { value * factor }
}

/// Modes with an RMS of 1 in all, from each partial's pitch, level and share of `decay`, as a band-pass leaves them.
fn through_band(
    partials: impl Iterator<Item = (f64, f64, f64)>,
    low: f64,
    high: f64,
    decay: f64,
    seed: u64,
    rate: f64,
) -> Vec<Mode> {
    let band = band_within(low, high, rate);
    let passed = |hz: f64| ((1.0 + (band.start / hz).powi(8)) * (1.0 + (hz / band.end).powi(4))).sqrt().recip();
    let mode = |(index, (hz, level, life)): (usize, (f64, f64, f64))| {
        // Each starts at a phase of its own, or all would make one spike.
        Mode { hz, level: level * passed(hz), decay: decay * life, phase: chance(seed, index) }
    };
    let mut modes: Vec<Mode> = partials.enumerate().map(mode).collect();
    let rms = (modes.iter().map(|mode| mode.level * mode.level).sum::<f64>() / 2.0).sqrt();
    modes.iter_mut().for_each(|mode| mode.level /= rms);
    modes
}

/// The sum of a drum's layers, until the last has died away.
pub fn strike(layers: &[Layer], knobs: Knobs, seed: u64, rate: f64) -> Vec<f32> {
    let mut sum = Vec::new();
    for (layer, index) in layers.iter().zip(0..) {
        let (start, sound) = (frames(layer.start, rate), layer.render(knobs, (seed << 8) + 4 * index, rate));
        sum.resize(sum.len().max(start + sound.len()), 0.0);
        mix(&mut sum, start, &sound, layer.level as f32);
    }
    sum
}
