//! A feedback delay network: sixteen delay lines that each feed all the others.
//!
//! Without loss, its answer to a click is steady noise. Every delay takes the same loss for each second of its
//! length, so the answer is exactly that noise times a falling exponential.
//!
//! Four networks run at once, in the lanes of one vector: a slow and a fast one for each side. A side's sound is its
//! slow network minus its fast one, which is the same noise with a fade-in.

use std::array::from_fn;

use multiversion::multiversion;
use wide::f32x4;

pub const LINES: usize = 16;
const DIFFUSERS: usize = 4;
pub const DELAYS: usize = LINES + DIFFUSERS;

/// The lines, then the all-passes that smear the input. The lines are spread as the waits between random events
/// are, which makes the flow of echoes even from the start. Their sum sets how close the resonances lie.
pub const SECONDS: [f64; DELAYS] = [
    0.0053, 0.0099, 0.0149, 0.0203, 0.0261, 0.0325, 0.0395, 0.0473, 0.0561, 0.0661, 0.0778, 0.0919, 0.1094, 0.1329,
    0.1687, 0.2257, 0.0007, 0.0017, 0.0031, 0.0047,
];
const DIFFUSION: f32 = 0.6;

/// For each side, a bit for each line that is turned upside down on the way in and on the way out.
/// The sides' patterns agree in half their bits, so they are unrelated noises.
const SIGNS_IN: [u16; 2] = [0x7888, 0x4b1e];
const SIGNS_OUT: [u16; 2] = [0x356a, 0x9c53];

/// What a trip along each delay does to the sound.
#[derive(Clone, Copy)]
pub struct Losses {
    pub gains: [f32x4; DELAYS],
    /// The pole of each line's low-pass.
    pub damping: [f32; LINES],
}

impl Losses {
    pub const NONE: Self = Self { gains: [f32x4::ONE; DELAYS], damping: [0.0; LINES] };
}

struct Ring {
    cells: Box<[f32x4]>,
    at: usize,
}

impl Ring {
    /// How many frames there are until it wraps round.
    fn ahead(&self) -> usize {
        self.cells.len() - self.at
    }

    /// The oldest cells, each to be read and then written. There must be so many before it wraps.
    #[inline(always)]
    fn take(&mut self, count: usize) -> &mut [f32x4] {
        let from = self.at;
        self.at = if count == self.ahead() { 0 } else { from + count };
        &mut self.cells[from..from + count]
    }
}

pub struct Network {
    rings: [Ring; DELAYS],
    damped: [f32x4; LINES],
    signs_in: [f32x4; LINES],
    signs_out: [f32x4; LINES],
}

impl Network {
    pub fn new(rate: u32) -> Self {
        let signs = |patterns: [u16; 2]| {
            from_fn(|line| {
                let [left, right] = patterns.map(|bits| if (bits >> line) & 1 == 1 { -1.0 } else { 1.0 });
                f32x4::from_array([left, left, right, right])
            })
        };
        let ring =
            |seconds: f64| Ring { cells: vec![f32x4::ZERO; prime_from(seconds * f64::from(rate))].into(), at: 0 };
        let damped = [f32x4::ZERO; LINES];
        Self { rings: SECONDS.map(ring), damped, signs_in: signs(SIGNS_IN), signs_out: signs(SIGNS_OUT) }
    }

    /// The longest that a sound can stay inside unheard, in frames.
    pub fn longest_delay(&self) -> usize {
        self.rings[LINES - 1].cells.len()
    }

    pub fn clear(&mut self) {
        self.rings.iter_mut().for_each(|ring| ring.cells.fill(f32x4::ZERO));
        self.damped.fill(f32x4::ZERO);
    }

    /// Takes in frames as left, left, right and right, and leaves left slow, left fast, right slow and right fast.
    pub fn process(&mut self, mut frames: &mut [f32x4], losses: &Losses) {
        for (ring, gain) in self.rings.iter_mut().zip(losses.gains).skip(LINES) {
            diffuse(ring, frames, gain);
        }
        while !frames.is_empty() {
            let count = self.rings[..LINES].iter().map(Ring::ahead).fold(frames.len(), usize::min);
            let (run, rest) = frames.split_at_mut(count);
            circulate(self, run, losses);
            frames = rest;
        }
    }
}

fn diffuse(ring: &mut Ring, mut frames: &mut [f32x4], gain: f32x4) {
    while !frames.is_empty() {
        let (run, rest) = frames.split_at_mut(ring.ahead().min(frames.len()));
        for (cell, frame) in ring.take(run.len()).iter_mut().zip(run) {
            let delayed = *cell * gain;
            *cell = *frame + delayed * DIFFUSION;
            *frame = delayed - *cell * DIFFUSION;
        }
        frames = rest;
    }
}

/// Works on frames within which no line wraps round, so that each line is a plain slice.
#[multiversion(targets("x86_64+avx512f+avx512vl", "x86_64+avx2"))]
fn circulate(network: &mut Network, frames: &mut [f32x4], losses: &Losses) {
    let Network { rings, signs_in, signs_out, .. } = network;
    // As a local, it can stay in registers.
    let mut damped = network.damped;
    let (mut rings, count) = (rings.iter_mut(), frames.len());
    let lines: [&mut [f32x4]; LINES] =
        from_fn(|_| &mut rings.next().expect("there are more rings than lines").take(count)[..count]);
    let (mut damping, mut passing) = ([f32x4::ZERO; LINES], [f32x4::ZERO; LINES]);
    for line in 0..LINES {
        damping[line] = f32x4::splat(losses.damping[line]);
        passing[line] = losses.gains[line] * (1.0 - damping[line]);
    }
    for (at, frame) in frames.iter_mut().enumerate() {
        let mut outputs = [f32x4::ZERO; 4];
        for line in 0..LINES {
            damped[line] = lines[line][at] * passing[line] + damped[line] * damping[line];
            outputs[line % 4] += damped[line] * signs_out[line];
        }
        let mixed = hadamard(&damped);
        for line in 0..LINES {
            // A quarter keeps the energy of both the mix and the input.
            lines[line][at] = (mixed[line] + *frame * signs_in[line]) * 0.25;
        }
        *frame = (outputs[0] + outputs[1]) + (outputs[2] + outputs[3]);
    }
    network.damped = damped;
}

/// Sixteen sums of all the lines, each with other signs.
#[inline(always)]
fn hadamard(lines: &[f32x4; LINES]) -> [f32x4; LINES] {
    #[inline(always)]
    fn four(a: f32x4, b: f32x4, c: f32x4, d: f32x4) -> [f32x4; 4] {
        let (a, b, c, d) = (a + b, a - b, c + d, c - d);
        [a + c, b + d, a - c, b - d]
    }
    let mut mixed = *lines;
    for at in [0, 4, 8, 12] {
        [mixed[at], mixed[at + 1], mixed[at + 2], mixed[at + 3]] =
            four(mixed[at], mixed[at + 1], mixed[at + 2], mixed[at + 3]);
    }
    for at in 0..4 {
        [mixed[at], mixed[at + 4], mixed[at + 8], mixed[at + 12]] =
            four(mixed[at], mixed[at + 4], mixed[at + 8], mixed[at + 12]);
    }
    mixed
}

/// Delays of prime lengths share no rhythm, and so no pitch.
fn prime_from(frames: f64) -> usize {
    let is_prime = |number: &usize| (2..=number.isqrt()).all(|factor| !number.is_multiple_of(factor));
    ((frames as usize).max(2)..).find(is_prime).unwrap_or(2)
}
