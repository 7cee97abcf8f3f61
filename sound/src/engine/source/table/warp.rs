//! The ways to bend a wavetable's phase before it is read. Phases here run from 0 to 1.

use fundsp::math::hash1;
use strd_controls::words::WarpMode::{self, None as Unbent};
use strd_controls::words::WarpMode::{
    Asym, BendBoth, BendMinus, BendPlus, Binary, Brownian, Chaos, Flip, Fold, Fractal, Logistic, Mirror, Orbit, Primes,
    Pwm, Quant, Reciprocal, Sigmoid, Spin, Sync, Wormhole,
};

use crate::engine::math::{phase_of, sine};

/// Most warps read some part of the wave faster than the note. Room is left for this much.
const USUAL_HASTE: f32 = 4.0;
/// The first prime after each power of two from 8 to 4096.
const PRIMES: [u16; 10] = [11, 17, 37, 67, 131, 257, 521, 1031, 2053, 4099];
/// With more than one step in this many frames, nearly all of a `binary` wave would lie above hearing.
const SHORTEST_SHUFFLED_STEP: f32 = 8.0;
const NOISE_CELLS: u32 = 64;

#[derive(Clone, Copy)]
pub struct Warp {
    mode: WarpMode,
    amount: f32,
    /// What the amount comes to in this mode: a midpoint, a power, a ratio or a count.
    size: f32,
}

impl Warp {
    /// `amount` is from 0 to 1, and `step` is the note's frequency in turns a frame.
    pub fn new(mode: WarpMode, amount: f32, step: f32) -> Self {
        let bits = |most: f32, least: f32| (most + (least - most) * amount + 0.5) as u32;
        let size = match mode {
            Asym | Mirror => 0.01 + 0.99 * amount,
            Pwm => 0.01 + 0.98 * amount,
            BendPlus => 1.0 + 3.0 * amount,
            BendMinus => 1.0 / (1.0 + 3.0 * amount),
            BendBoth if amount < 0.5 => 4.0 - 6.0 * amount,
            BendBoth => 1.0 / (6.0 * amount - 2.0),
            Sync => (4.0 * amount * amount).exp2(),
            Quant => (1 << bits(12.0, 2.0)) as f32,
            Primes => PRIMES[bits(12.0, 3.0) as usize - 3].into(),
            Binary => {
                let room = ((step * SHORTEST_SHUFFLED_STEP).recip() as u32).max(8).ilog2();
                (1 << bits(12.0, 3.0).min(room)) as f32
            }
            Fold => 1.0 + (7.0 * amount).round().max(1.0),
            Orbit => 3.0,
            Spin => (1 << bits(6.0, 1.0)) as f32,
            Reciprocal => 2.0 + 4.0 * amount,
            Wormhole => 0.5 - 0.4 * amount,
            Logistic => 1.0 + (2.0 * amount).round(),
            Sigmoid => 1.0 + 10.0 * amount,
            Unbent | Chaos | Brownian | Fractal | Flip => 1.0,
        };
        // Steps that are finer than the frames add nothing but what would fold back.
        let is_too_fine = matches!(mode, Quant | Primes) && size * step > 0.5;
        Self { mode: if is_too_fine { Unbent } else { mode }, amount, size }
    }

    /// How many times faster than the note it reads the wave.
    pub fn haste(self) -> f32 {
        match self.mode {
            Unbent | Flip => 1.0,
            Sync => self.size,
            Fold => 2.0 * self.size,
            _ => USUAL_HASTE,
        }
    }

    /// The warped wave at `phase`, which moves by `step` a frame. Its jumps are rounded off (polyBLEP).
    #[inline]
    pub fn read(self, phase: f32, step: f32, wave: &dyn Fn(u32) -> f32) -> f32 {
        const HAIR: f32 = 1e-5;
        let at = |phase: f32| {
            let value = wave(phase_of(self.bend(phase).into()));
            if self.mode == Flip && phase < self.amount { -value } else { value }
        };
        match self.past_jump(phase) {
            Some(past) if past.abs() < step => {
                let beside = |offset: f32| at((phase - past + offset).rem_euclid(1.0));
                let nearness = 1.0 - past.abs() / step;
                let rounding = 0.5 * (beside(HAIR) - beside(-HAIR)) * nearness * nearness;
                at(phase) + if past < 0.0 { rounding } else { -rounding }
            }
            _ => at(phase),
        }
    }

    /// How far `phase` is past the nearest place where the wave may jump.
    fn past_jump(self, phase: f32) -> Option<f32> {
        let among = |jumps: f32| (phase * jumps - whole(phase * jumps + 0.5)) / jumps;
        match self.mode {
            Quant | Primes | Binary => Some(among(self.size)),
            Flip if (phase - self.amount).abs() < among(1.0).abs() => Some(phase - self.amount),
            Sync | Chaos | Flip => Some(among(1.0)),
            _ => None,
        }
    }

    /// The phase to read, which may lie outside one turn.
    fn bend(self, phase: f32) -> f32 {
        let Self { amount, size, .. } = self;
        let leaning = || if phase < size { 0.5 * phase / size } else { 0.5 + 0.5 * (phase - size) / (1.0 - size) };
        let logistic = |x: f32, growth: f32| growth * x * (1.0 - x);
        match self.mode {
            Unbent | Flip => phase,
            Asym | Pwm => leaning(),
            Mirror => 1.0 - (2.0 * leaning() - 1.0).abs(),
            BendPlus | BendMinus | BendBoth => phase.powf(size),
            Sync => phase * size,
            Quant | Primes => whole(phase * size) / size,
            Binary => ((phase * size) as u32).reverse_bits() as f32 / u32::MAX as f32,
            Fold => (2.0 * (phase * size - whole(phase * size)) - 1.0).abs(),
            Orbit | Spin | Fractal => phase + 0.5 * amount * sine(phase_of((phase * size).into())),
            Chaos => phase + amount * (logistic(phase, 3.7 + 0.3 * amount) - phase),
            Logistic => (0..size as u32).fold(phase, |x, _| logistic(x, 3.6 + 0.4 * amount)),
            Brownian => phase + 0.25 * amount * rough(phase),
            Reciprocal => (phase * size / (phase + (1.0 - phase) * size)).min(1.0),
            Wormhole => 0.5 * (phase.min(size) + (phase - 1.0 + size).max(0.0)) / size,
            Sigmoid => 0.5 + 0.5 * (0.5 * size * (phase - 0.5)).tanh() / (0.25 * size).tanh(),
        }
    }
}

/// A cast, since `floor` is a call on processors without SSE4.
fn whole(positive: f32) -> f32 {
    positive as u32 as f32
}

/// Four octaves of fixed noise, within -1 to 1, whose ends meet.
fn rough(phase: f32) -> f32 {
    let octave = |number: u32| {
        let cells = NOISE_CELLS << number;
        let place = phase * cells as f32;
        let corner = |cell: u32| hash1((cells + cell % cells).into()) as i32 as f32 / i32::MAX as f32;
        let (from, to) = (corner(place as u32), corner(place as u32 + 1));
        (from + (to - from) * (place - whole(place))) * (8 >> number) as f32 / 15.0
    };
    (0..4).map(octave).sum()
}
