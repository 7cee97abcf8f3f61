//! The impulse responses that `ir` can name without a file.

use std::f64::consts::TAU;

use super::buffer::{Buffer, Level, chance, frames, highest_hz, mix, noise};

const LEVEL: Level = Level { rms: 0.2, peak: 0.7 };
/// The edges of the bands that die away at different speeds.
const BAND_EDGES: [f64; 5] = [40.0, 350.0, 1800.0, 5500.0, 16_000.0];
/// The natural logarithm of 60 dB.
const DIED_AWAY: f64 = 6.908;

struct Space {
    name: &'static str,
    /// For each band, its level and the seconds in which it falls by 60 dB.
    bands: [(f64, f64); 4],
    /// The seconds before the first reflection, and those that the tail then takes to swell.
    gap: f64,
    swell: f64,
    /// What is heard apart from the tail.
    echoes: Echoes,
}

enum Echoes {
    None,
    /// Clicks from the nearest walls, within so many seconds.
    Walls(f64),
    /// A chirp that comes back after so many seconds on each side, since a spring carries its treble more slowly.
    Spring([f64; 2]),
}

static SPACES: [Space; 4] = [
    Space {
        name: "hall",
        bands: [(0.3, 2.6), (0.6, 2.3), (0.65, 1.6), (0.5, 0.8)],
        gap: 0.02,
        swell: 0.04,
        echoes: Echoes::Walls(0.08),
    },
    Space {
        name: "plate",
        bands: [(0.15, 1.3), (0.5, 1.8), (0.8, 1.8), (0.9, 1.3)],
        gap: 0.0,
        swell: 0.003,
        echoes: Echoes::None,
    },
    Space {
        name: "room",
        bands: [(0.3, 0.6), (0.6, 0.55), (0.7, 0.45), (0.6, 0.25)],
        gap: 0.004,
        swell: 0.008,
        echoes: Echoes::Walls(0.03),
    },
    Space {
        name: "spring",
        bands: [(0.03, 1.4), (0.15, 1.9), (0.12, 1.5), (0.01, 0.4)],
        gap: 0.01,
        swell: 0.1,
        echoes: Echoes::Spring([0.037, 0.043]),
    },
];

/// The place in the table of the one with this name, which is in lower case.
pub fn find(name: &str) -> Option<usize> {
    SPACES.iter().position(|space| space.name == name)
}

pub fn render(index: usize, rate: f64) -> Buffer {
    let side = |side| SPACES[index].side(side, 16 * (2 * index + side) as u64, rate);
    Buffer { right: Some(side(1)), ..Buffer::mono(side(0)) }.faded(0.0, 0.05, rate).levelled(LEVEL, rate)
}

impl Space {
    fn side(&self, side: usize, seed: u64, rate: f64) -> Vec<f32> {
        let seconds = self.bands.iter().fold(0.0, |longest, (_, decay)| decay.max(longest));
        let len = frames(seconds, rate);
        let mut tail = vec![0.0; len];
        for (band, (level, decay)) in self.bands.into_iter().enumerate() {
            let hiss = noise(BAND_EDGES[band]..BAND_EDGES[band + 1], 0.7, seed + band as u64, len, len, rate);
            let fall = (-DIED_AWAY / (decay * rate)).exp();
            let mut level = level;
            for (frame, (sum, hiss)) in tail.iter_mut().zip(hiss).enumerate() {
                *sum += hiss * (level * (frame as f64 / (self.swell * rate)).min(1.0)) as f32;
                level *= fall;
            }
        }
        match self.echoes {
            Echoes::None => {}
            Echoes::Walls(within) => add_reflections(&mut tail, within, seed + 8, rate),
            Echoes::Spring(trips) => add_chirps(&mut tail, trips[side], seconds, rate),
        }
        [vec![0.0; frames(self.gap, rate)], tail].concat()
    }
}

fn add_reflections(tail: &mut [f32], within: f64, seed: u64, rate: f64) {
    const COUNT: usize = 12;
    for index in 0..COUNT {
        let luck = chance(seed, index);
        let share = (index as f64 + luck.abs()) / COUNT as f64;
        let gain = (4.0 * (1.0 - 0.6 * share)).copysign(luck);
        mix(tail, frames(share * within, rate), &[0.5, 1.0, 0.5], gain as f32);
    }
}

fn add_chirps(tail: &mut [f32], trip: f64, decay: f64, rate: f64) {
    let top_hz = highest_hz(rate).min(4500.0);
    for trips in 1..(decay / trip) as usize {
        // Each trip draws the chirp out further, and so spreads its energy more thinly.
        let trips = trips as f64;
        let len = frames(0.012 * trips.min(8.0), rate);
        let point = |frame: usize| {
            let share = frame as f64 / len as f64;
            ((TAU * top_hz / rate * frame as f64 * share / 2.0).sin() * (1.0 - share)) as f32
        };
        let gain = 2.0 * (-DIED_AWAY * trips * trip / decay).exp() / trips.min(8.0).sqrt();
        mix(tail, frames((trips - 1.0) * trip, rate), &Vec::from_iter((0..len).map(point)), gain as f32);
    }
}
