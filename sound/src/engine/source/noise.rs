//! Noise in four colours. It is a function of its seed, so a render repeats exactly.

use fundsp::audionode::AudioNode;
use fundsp::filter::Pinkpass;
use fundsp::math::hash1;

/// The rate at which brown noise and crackle are defined. At others they keep their spectrum and their pops a second.
const DEFINING_RATE: f64 = 48_000.0;
/// From the level of fundsp's pinking filter to Strudel's.
const PINK_LEVEL: f32 = 0.95;

#[derive(Clone, Copy, PartialEq, Eq, Debug, serde::Serialize, serde::Deserialize)]
pub enum Colour {
    White,
    Pink,
    Brown,
    Crackle,
}

enum Filter {
    None,
    Pink(Pinkpass<f32>),
    Brown { level: f32, keep: f32, take: f32 },
    Crackle { chance: f32 },
}

pub struct Noise {
    counter: u64,
    filter: Filter,
}

impl Noise {
    /// `density` is the percentage of frames at which crackle pops.
    pub fn new(colour: Colour, density: f64, seed: u64, rate: u32) -> Self {
        let stretch = DEFINING_RATE / f64::from(rate);
        let filter = match colour {
            Colour::White => Filter::None,
            Colour::Pink => Filter::Pink(Pinkpass::new()),
            Colour::Brown => {
                let keep = 1.02_f64.powf(-stretch);
                Filter::Brown { level: 0.0, keep: keep as f32, take: ((1.0 - keep) / stretch.sqrt()) as f32 }
            }
            Colour::Crackle => Filter::Crackle { chance: (density / 100.0 * stretch) as f32 },
        };
        Self { counter: hash1(seed), filter }
    }

    pub fn fill(&mut self, out: &mut [f32], gain: f32) {
        // Even over -1 to 1.
        let mut white = || {
            self.counter = self.counter.wrapping_add(1);
            hash1(self.counter) as i32 as f32 / -(i32::MIN as f32)
        };
        match &mut self.filter {
            Filter::None => out.fill_with(|| gain * white()),
            Filter::Pink(filter) => out.fill_with(|| gain * PINK_LEVEL * filter.filter_mono(white())),
            Filter::Brown { level, keep, take } => out.fill_with(|| {
                *level = *level * *keep + white() * *take;
                gain * *level
            }),
            Filter::Crackle { chance } => out.fill_with(|| if white().abs() < *chance { gain * white() } else { 0.0 }),
        }
    }
}
