//! A bar of funk drumming to chop. Every hit is on a sixteenth, so that slices start on their hits.

use super::buffer::{Buffer, Level, chance, frames, mix, take_away_lows};
use super::drums::{DRUMS, Kit};

/// One cycle at the default tempo.
const SECONDS: f64 = 2.0;
const STEPS: usize = 16;
const LEVEL: Level = Level { rms: 0.28, peak: 0.6 };
/// The room is this many reflections on each side, spread over [`ROOM_SECONDS`].
const REFLECTIONS: usize = 14;
const ROOM_SECONDS: f64 = 0.07;

/// A drum, its variant, and how hard each step is hit, from 1 to 9.
type Part = (&'static str, usize, &'static [u8; STEPS]);

pub const BREAKS: [(Kit, &[Part]); 4] = [
    (
        Kit::Default,
        &[
            ("bd", 2, b"9.7.......86...."),
            ("sd", 2, b"....9..3.4..9..4"),
            ("hh", 1, b"8.6.8.6.8.6.8..."),
            ("oh", 2, b"..............6."),
        ],
    ),
    (
        Kit::Default,
        &[
            ("bd", 2, b"9.7...7...8..6.."),
            ("sn", 0, b"....9..3.3.39..3"),
            ("hh", 0, b"8464846.84648.64"),
            ("oh", 2, b".......6.....6.."),
        ],
    ),
    (
        Kit::Default,
        &[
            ("bd", 0, b"9......68.7....."),
            ("sd", 1, b"....9....3..9.3."),
            ("rd", 3, b"9.7.9.7.9.7.9.7."),
            ("tb", 2, b"..5.8..4..5.8..4"),
        ],
    ),
    (
        Kit::Tr909,
        &[
            ("bd", 2, b"9..6..8...8....."),
            ("sd", 2, b"....9..4.3..9.45"),
            ("hh", 0, b"8.748.7.84..8.7."),
            ("oh", 2, b"..........7....."),
        ],
    ),
];

pub fn render(variant: usize, rate: f64) -> Buffer {
    let (kit, parts) = BREAKS[variant];
    let len = frames(SECONDS, rate);
    let mut dry = vec![0.0; len];
    for (name, variant, steps) in parts {
        let Some(drum) = DRUMS.iter().find(|drum| drum.name == *name) else { continue };
        let hit = drum.render(kit, *variant, rate).left;
        for (step, force) in steps.iter().enumerate().filter(|(_, force)| force.is_ascii_digit()) {
            mix(&mut dry, step * len / STEPS, &hit, (f32::from(force - b'0') / 9.0).powf(1.3));
        }
    }
    // The reflections leave out the lows, which would only blur the kick.
    let mut thinned = dry.clone();
    take_away_lows(&mut thinned, 240.0, rate);
    let in_room = |seed| {
        let mut side = dry.clone();
        for index in 0..REFLECTIONS {
            let place = (index as f64 + 2.0 + 0.5 * chance(seed, index)) / (REFLECTIONS + 2) as f64;
            let gain = 0.17 * (-2.0 * place).exp() * chance(seed + 2, index).signum();
            mix(&mut side, frames(place * ROOM_SECONDS, rate), &thinned, gain as f32);
        }
        side
    };
    Buffer { left: in_room(0), right: Some(in_room(1)), repeat: None }.faded(0.0, 0.008, rate).levelled(LEVEL, rate)
}
