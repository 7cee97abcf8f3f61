//! Instruments that are struck or plucked, and then only die away. Each function makes one note from its pitch in Hz.

use std::f64::consts::PI;

use super::buffer::{Buffer, Level, chance, frames, mix};
use super::layer::{Knobs, Layer, hiss, strike, tone};
use super::modes::{Mode, ring_in_stereo};

pub const MIDDLE_C: f64 = 261.626;
/// No note rings for longer than this, in seconds.
const LONGEST: f64 = 8.0;
/// Leaves room for chords of five notes.
const LEVEL: Level = Level { rms: 0.14, peak: 0.34 };
/// How much of the side a wide sound has, against its middle.
const WIDE: f32 = 0.4;
/// A note is struck in the middle, and spreads over this many seconds.
const SPREAD_SECONDS: f64 = 0.02;

/// What there is to a note besides its modes.
#[derive(Clone, Copy)]
pub struct Body<'a> {
    /// The noise of the hammer or the finger, whose levels are against the modes' own.
    pub touch: &'a [Layer],
    /// The seconds that it takes to speak.
    pub rise: f64,
    /// With none it is mono.
    pub width: f32,
    pub level: Level,
}

impl<'a> Body<'a> {
    pub const fn wide(touch: &'a [Layer], rise: f64) -> Self {
        Self { touch, rise, width: WIDE, level: LEVEL }
    }

    /// A bass stays in the middle, and is louder, since it plays no chords.
    pub const fn of_bass(touch: &'a [Layer], rise: f64) -> Self {
        Self { touch, rise, width: 0.0, level: Level { rms: 0.22, peak: 0.42 } }
    }
}

/// The gain of a 12 dB low-pass.
fn below(cutoff: f64, hz: f64) -> f64 {
    1.0 / (1.0 + (hz / cutoff).powi(2))
}

/// The decay time of a note: `seconds` at middle C, and shorter going up, by the power `slope`.
pub fn decay_of(hz: f64, seconds: f64, slope: f64) -> f64 {
    seconds * (MIDDLE_C / hz.max(55.0)).powf(slope)
}

/// The number and frequency of a string's partials. Stiffness sharpens all but the first.
pub fn string(hz: f64, stiffness: f64, count: usize) -> impl Iterator<Item = (usize, f64, f64)> {
    (1..=count).map(move |index| {
        let k = index as f64;
        (index, k, hz * k * ((1.0 + stiffness * k * k) / (1.0 + stiffness)).sqrt())
    })
}

/// Partials given as a multiple of the pitch, a level and a share of `decay`.
pub fn bar(hz: f64, decay: f64, partials: &[(f64, f64, f64)]) -> Vec<Mode> {
    let mode = |&(ratio, level, life): &(f64, f64, f64)| Mode {
        hz: hz * ratio,
        level: level * below(9000.0, hz * ratio),
        decay: decay * life,
        phase: 0.0,
    };
    partials.iter().map(mode).collect()
}

pub fn note(modes: Vec<Mode>, body: Body, rate: f64) -> Buffer {
    let strength = modes.iter().map(|mode| mode.level * mode.level).sum::<f64>().sqrt();
    let lasts = |mode: &Mode| mode.decay * (mode.level / strength * 400.0).ln();
    let seconds = modes.iter().map(lasts).fold(0.3, f64::max).min(LONGEST);
    let seed = modes.first().map_or(0, |mode| mode.hz as u64);
    let modes = modes.into_iter().map(|mode| Mode { level: mode.level / strength, ..mode }).collect();
    let [mut middle, side] = ring_in_stereo(modes, frames(seconds, rate), rate);
    mix(&mut middle, 0, &strike(body.touch, Knobs::CENTRED, seed, rate), 1.0);
    let mut sound = Buffer::mono(middle);
    if body.width > 0.0 {
        let side = Buffer::mono(side).faded(SPREAD_SECONDS, 0.0, rate).left;
        sound.right = Some(sound.left.clone());
        for (channel, toward) in sound.sides().zip([1.0, -1.0]) {
            mix(channel, 0, &side, toward * body.width);
        }
    }
    sound.faded(body.rise, 0.0, rate).centred(rate).faded(0.0, 0.3 * seconds, rate).levelled(body.level, rate)
}

/// The strings of a key first move together, and lose their energy quickly to the soundboard. Being a little out of
/// tune, they then drift apart, and what is left rings on and beats.
pub fn piano(hz: f64, rate: f64) -> Buffer {
    /// Where the hammer strikes, as a share of the string. It hardly moves the partials that have a node there.
    const STRIKE: f64 = 0.122;
    let (height, key) = (hz / MIDDLE_C, hz as u64);
    // Least in the tenor: the treble's strings are short, and the bass's are thick.
    let stiffness = 3.1e-4 * height.powf(1.55) + 1.6e-5 / height;
    let (felt, aftersound) = (1900.0 * height.powf(0.35), decay_of(hz, 2.6, 0.68));
    let mut modes = Vec::new();
    for (index, k, partial) in string(hz, stiffness, 72) {
        let hammer = (0.04 + (PI * k * STRIKE).sin().abs()) / k.powf(1.05) * below(felt, partial);
        // The soundboard is too small to radiate the lowest partials, and has peaks and dips all the way up.
        let ripple = 0.22 * (9.0 * partial.ln()).sin() + 0.18 * chance(key, index);
        let level = hammer * (1.0 - below(85.0, partial)) * (1.0 + ripple * (1.0 - 0.7 / k));
        let loss = (1.0 + 0.04 * (k - 1.0) + (partial - hz) / 1100.0) / aftersound
            + (partial / 2600.0).powi(2) * (1.0 - 1.0 / k);
        let phase = 0.5 * chance(key + 1, index);
        let mut sound = |cents: f64, share: f64, loss: f64| {
            modes.push(Mode { hz: partial * (cents / 1200.0).exp2(), level: level * share, decay: 1.0 / loss, phase });
        };
        sound(0.0, 0.7, loss + (5.0 + 1.5 * chance(key + 2, index)) / aftersound);
        let apart = 0.9 + 0.4 * chance(key + 3, index);
        sound(0.5 * apart, 0.21, loss);
        // The bass has two strings to a key, and the rest three.
        if hz > 100.0 {
            sound(-apart, 0.09, 1.2 * loss);
        }
    }
    let knock = 0.11 * height.powf(0.45);
    let touch = [
        tone(knock, 96.0, 0.028),
        tone(0.7 * knock, 171.0, 0.022),
        hiss(1.6 * knock, 200.0, 1100.0, 0.022),
        hiss(0.6 * knock, 1000.0, 3800.0, 0.006),
    ];
    let level = Level { rms: 0.15 * height.max(1.0).powf(-0.15) as f32, ..LEVEL };
    note(modes, Body { level, ..Body::wide(&touch, 0.0015) }, rate)
}

/// A tine before a pickup: nearly a sine, with a bark of harmonics while it swings wide, and a brief high ping.
pub fn electric_piano(hz: f64, rate: f64) -> Buffer {
    let (decay, bark) = (decay_of(hz, 1.3, 0.5), (0.46 * (MIDDLE_C / hz).powf(0.25)).min(0.7));
    let harmonics = (1..=10).map(|k| (f64::from(k), bark.powi(k - 1), 1.0 / f64::from(k).powf(0.9)));
    let partials: Vec<_> = harmonics.chain([(7.1, 0.16, 0.07), (14.02, 0.06, 0.06), (20.3, 0.04, 0.02)]).collect();
    note(bar(hz, decay, &partials), Body::wide(&[hiss(0.06, 200.0, 1500.0, 0.008)], 0.0015), rate)
}

/// Pairs of close modes make it shimmer.
pub fn bell(hz: f64, rate: f64) -> Buffer {
    const PARTIALS: [(f64, f64, f64); 9] = [
        (1.0, 1.0, 1.0),
        (1.0012, 0.15, 1.0),
        (2.0, 0.3, 0.7),
        (2.756, 0.45, 0.45),
        (2.763, 0.2, 0.5),
        (4.07, 0.2, 0.3),
        (5.404, 0.3, 0.2),
        (8.933, 0.2, 0.1),
        (13.34, 0.1, 0.05),
    ];
    let (modes, level) = (bar(hz, decay_of(hz, 1.0, 0.35), &PARTIALS), Level { rms: 0.11, ..LEVEL });
    note(modes, Body { level, ..Body::wide(&[hiss(0.15, 3000.0, 9000.0, 0.002)], 0.0005) }, rate)
}

/// The bars are carved so that their overtones are two octaves, and three octaves and a third, above the note.
pub fn marimba(hz: f64, rate: f64) -> Buffer {
    let partials = [(1.0, 1.0, 1.0), (3.99, 0.4, 0.22), (9.9, 0.16, 0.07), (17.8, 0.04, 0.03)];
    note(bar(hz, decay_of(hz, 0.24, 0.55), &partials), Body::wide(&[hiss(0.2, 300.0, 1800.0, 0.005)], 0.001), rate)
}

/// A string pulled aside at `place`, a share of its length. `damping` is how much faster each higher partial dies.
pub fn plucked(hz: f64, place: f64, brightness: f64, decay: f64, damping: f64) -> Vec<Mode> {
    let mode = |(index, k, partial): (usize, f64, f64)| Mode {
        hz: partial,
        level: (0.03 + (PI * k * place).sin().abs()) / k.powf(1.45) * below(brightness, partial),
        decay: decay / (1.0 + damping * (k - 1.0).powf(1.3)),
        phase: 0.3 * chance(7, index),
    };
    string(hz, 2e-5, 48).map(mode).collect()
}

pub fn pluck(hz: f64, rate: f64) -> Buffer {
    let modes = plucked(hz, 0.14, 4500.0 + 2.0 * hz, decay_of(hz, 0.55, 0.5), 0.3);
    note(modes, Body::wide(&[hiss(0.12, 1500.0, 6000.0, 0.003), tone(0.06, 196.0, 0.02)], 0.0008), rate)
}

/// A fingered electric bass, with enough low harmonics to be heard on small speakers.
pub fn bass(hz: f64, rate: f64) -> Buffer {
    let modes = plucked(hz, 0.19, 900.0 + 4.0 * hz, decay_of(hz, 0.8, 0.35), 0.45);
    note(modes, Body::of_bass(&[hiss(0.06, 600.0, 2500.0, 0.005)], 0.003), rate)
}

/// A short, hollow synthesiser note whose filter closes at once.
pub fn arpy(hz: f64, rate: f64) -> Buffer {
    let mode = |(index, k, partial): (usize, f64, f64)| Mode {
        hz: partial,
        level: if index % 2 == 1 { 1.0 } else { 0.4 } / k * below(5000.0, partial),
        decay: 0.085 / (1.0 + 0.3 * (k - 1.0)),
        phase: 0.0,
    };
    let body = Body { touch: &[], rise: 0.001, width: 0.0, level: Level { rms: 0.17, peak: 0.4 } };
    note(string(hz, 0.0, 24).map(mode).collect(), body, rate)
}
