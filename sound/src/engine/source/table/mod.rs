//! The wavetable synth: a row of waves, read at a position that can move, by one or more copies a little out of tune.

pub mod mipmap;
mod motion;
mod warp;

use std::sync::Arc;

use fundsp::math::hash1;
use strd_controls::words::WarpMode;
use strd_controls::{Control, Values};

use super::wave::PEAK_MEMORY;
use super::{LEVEL, Sample};
use crate::engine::block::{BLOCK, Block};
use crate::engine::math::{interval, phase_of};
use crate::engine::parameter::Parameter;
use crate::setup::Setup;
use mipmap::Level;
use motion::Motion;
use warp::Warp;

/// Whatever moves is read once in so many frames.
const RUN: usize = 16;
const USUAL_SPREAD: f64 = 0.7;

/// One of the copies that `unison` counts.
struct Strand {
    phase: u32,
    /// Its place in the range of `detune`, from -0.5 to 0.5.
    offset: f32,
    /// Its frequency as a multiple of the note's.
    ratio: f32,
    level: Option<Level>,
}

pub struct Table {
    waves: Arc<Sample>,
    strands: Box<[Strand]>,
    position: Motion,
    /// Where among the waves this run starts, and where it ends.
    places: [f32; 2],
    warping: Option<(WarpMode, Motion)>,
    warp: Option<Warp>,
    detune: Parameter,
    spread: Parameter,
    /// A strand's gain on its far side, and on its near side.
    gains: [f32; 2],
    /// The fastest recent step, which decides how bright the waves can be.
    fastest: f32,
    /// In its own frames, of which `factor` make one of the output's.
    age: u64,
    factor: u64,
    /// The age until which it is silent.
    start: u64,
    run_seconds: f64,
}

impl Table {
    /// A warp makes harmonics of its own, so it needs a higher rate.
    pub fn warp_mode(values: &Values) -> Option<WarpMode> {
        values.numbered_choice(Control::WARPMODE).filter(|mode| *mode != WarpMode::None)
    }

    /// It runs at `factor` times the output's rate.
    pub fn new(waves: Arc<Sample>, setup: &Setup, factor: usize) -> Self {
        let values = setup.values;
        let count = values.number(Control::UNISON).map_or(1, |unison| unison.ceil() as u64);
        let disorder = values.number(Control::WTPHASERAND).unwrap_or(f64::from(count > 1));
        let note = hash1(crate::pitch::synth_hz(values).to_bits());
        // In Strudel a table starts at the next block of frames, up to 3 ms late, which decides how one note meets the next.
        let frame = (setup.seconds * f64::from(setup.rate)).round() as u64;
        let wait = BLOCK as u64 - frame % BLOCK as u64;
        let first_phase = phase_of(crate::pitch::synth_hz(values) * wait as f64 / f64::from(setup.rate)).wrapping_neg();
        let strand = |place: u64| Strand {
            phase: first_phase.wrapping_add((f64::from(super::seed(setup, note ^ place) as u32) * disorder) as u32),
            offset: if count > 1 { place as f32 / (count - 1) as f32 - 0.5 } else { 0.0 },
            ratio: 1.0,
            level: None,
        };
        let spread = setup.parameter(Control::SPREAD).unwrap_or(Parameter::Constant(USUAL_SPREAD));
        Self {
            waves,
            strands: (0..count).map(strand).collect(),
            position: Motion::new(&motion::POSITION, setup),
            places: [0.0; 2],
            warping: Self::warp_mode(values).map(|mode| (mode, Motion::new(&motion::WARP, setup))),
            warp: None,
            detune: setup.parameter_or_default(Control::DETUNE),
            spread: if count > 1 { spread } else { Parameter::Constant(0.0) },
            gains: [0.0; 2],
            fastest: 0.0,
            age: 0,
            factor: factor as u64,
            start: if disorder == 0.0 { wait * factor as u64 } else { 0 },
            run_seconds: RUN as f64 / factor as f64 / f64::from(setup.rate),
        }
    }

    /// `steps` is the note's frequency at each frame.
    pub fn play(&mut self, steps: &[f32], block: &mut Block) {
        block.begin_stereo(steps.len());
        let [left, right] = block.sides_mut();
        let silent = (self.start.saturating_sub(self.age) as usize).min(steps.len());
        let mut done = 0;
        while done < steps.len() {
            let gone = (self.age % RUN as u64) as usize;
            if gone == 0 {
                self.begin_run(steps[done]);
            }
            let run = done..steps.len().min(done + RUN - gone);
            done = run.end;
            self.add(&steps[run.clone()], gone, &mut left[run.clone()], &mut right[run]);
        }
        left[..silent].fill(0.0);
        right[..silent].fill(0.0);
    }

    fn begin_run(&mut self, step: f32) {
        let age = self.age / self.factor;
        self.fastest = self.fastest.max(step.abs());
        let place = self.position.next(age, self.run_seconds) * mipmap::last_wave(&self.waves) as f32;
        self.places = [if self.age == 0 { place } else { self.places[1] }, place];
        if let Some((mode, amount)) = &mut self.warping {
            self.warp = Some(Warp::new(*mode, amount.next(age, self.run_seconds), self.fastest));
        }
        let fastest = self.fastest * self.warp.map_or(1.0, Warp::haste);
        let detune = self.detune.at(age) as f32;
        for strand in &mut self.strands {
            strand.ratio = interval(detune * strand.offset);
            strand.level = Level::for_step(fastest * strand.ratio);
        }
        let spread = self.spread.at(age) as f32;
        self.gains = [1.0 - spread, 1.0 + spread].map(|share| LEVEL * (0.5 * share / self.strands.len() as f32).sqrt());
    }

    /// Adds the part of a run that starts `gone` frames into it.
    fn add(&mut self, steps: &[f32], gone: usize, left: &mut [f32], right: &mut [f32]) {
        let ([from, to], [far, near]) = (self.places, self.gains);
        let waves = &self.waves.left[..];
        for (number, strand) in self.strands.iter_mut().enumerate() {
            let Some(level) = strand.level else { continue };
            let gains = if number % 2 == 0 { [far, near] } else { [near, far] };
            for (frame, step) in steps.iter().enumerate() {
                let place = from + (to - from) * ((gone + frame) as f32 / RUN as f32);
                let step = step * strand.ratio;
                let value = match self.warp {
                    Some(warp) => {
                        let phase = (strand.phase >> 8) as f32 / (1 << 24) as f32;
                        warp.read(phase, step.abs(), &|phase| level.read(waves, place, phase))
                    }
                    None => level.read(waves, place, strand.phase),
                };
                strand.phase = strand.phase.wrapping_add(phase_of(step.into()));
                left[frame] += value * gains[0];
                right[frame] += value * gains[1];
            }
        }
        self.fastest = steps.iter().fold(self.fastest, |fastest, step| step.abs().max(fastest * PEAK_MEMORY));
        self.age += steps.len() as u64;
    }
}
