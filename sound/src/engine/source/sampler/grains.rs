//! Plays a sample as short grains that fade into each other, so that its pace and its pitch are free of each other.
//!
//! The sampler's position is then a playhead, near which each grain starts. It starts where it best continues the one
//! before (WSOLA), and a hit gets a grain of its own, so that it is heard once, whole and on time.
//!
//! The stretchers on crates.io bind C++, or work ahead in buffers of their own. A voice must start on any frame of a
//! sample with no delay, and never allocate.

use fundsp::math::hash1;
use strd_controls::{Control, Values};

use super::splice::Tape;
use super::{FASTEST, Loop, Sampler};
use crate::engine::block::{BLOCK, Block};
use crate::engine::parameter::Parameter;
use crate::setup::Setup;

const USUAL_SECONDS: f64 = 0.04;
/// How far from the playhead a grain may start, either way: half a turn of the lowest bass note.
const REACH_SECONDS: f64 = 0.012;
/// So much of a hit is never played twice.
const ATTACK_SECONDS: f64 = 0.02;
/// A hit's grain starts this many frames before it, and has faded in by then.
const HIT_LEAD: f64 = 32.0;

#[derive(Clone, Copy, Default)]
struct Grain {
    position: f64,
    level: f32,
    /// What is added to its level at each frame, up to 1 or down to 0.
    slope: f32,
}

pub struct Grains {
    /// The newest first. The third is only heard when a hit cuts a fade short.
    grains: [Grain; 3],
    speed: Parameter,
    /// The playhead's frames for each frame of output, at a `speed` of 1.
    travel: f64,
    size: Parameter,
    scatter: Parameter,
    place: Option<Parameter>,
    /// The frames until the next grain.
    wait: usize,
    /// Whether the playhead will then be at a hit.
    is_at_hit: bool,
    /// Where the attack of the last hit ends.
    after_hit: f64,
    seed: u64,
    age: u64,
    rate: f64,
}

impl Grains {
    pub fn are_wanted(values: &Values) -> bool {
        let own = [Control::GRAIN_SIZE, Control::GRAIN_SCATTER, Control::GRAIN_POSITION];
        values.number(Control::KEEP_PITCH).is_some_and(|it| it != 0.0) || own.iter().any(|it| values.has(*it))
    }

    pub fn new(setup: &Setup, travel: f64) -> Box<Self> {
        Box::new(Self {
            grains: Default::default(),
            speed: setup.parameter_or_default(Control::SPEED),
            travel,
            size: setup.parameter(Control::GRAIN_SIZE).unwrap_or(Parameter::Constant(USUAL_SECONDS)),
            scatter: setup.parameter(Control::GRAIN_SCATTER).unwrap_or(Parameter::Constant(0.0)),
            place: setup.parameter(Control::GRAIN_POSITION),
            wait: 0,
            is_at_hit: true,
            after_hit: 0.0,
            seed: crate::engine::source::seed(setup, 0),
            age: 0,
            rate: setup.rate.into(),
        })
    }

    pub fn render(&mut self, sampler: &mut Sampler, block: &mut Block, len: usize) {
        let mut ratios = [1.0; BLOCK];
        if let Some(bend) = &mut sampler.bend {
            bend.fill(&mut ratios[..len]);
        }
        if sampler.is_stereo() && !sampler.is_left_only {
            block.begin_stereo(len);
        } else {
            block.begin_mono(len).fill(0.0);
        }
        let mut done = 0;
        while done < len {
            if self.wait == 0 {
                self.start_grain(sampler, sampler.step * f64::from(ratios[done].abs()));
            }
            let run = self.wait.min(len - done);
            for grain in self.grains.iter_mut().filter(|grain| grain.level > 0.0 || grain.slope > 0.0) {
                grain.add(sampler, &ratios[done..done + run], block, done);
            }
            self.wait -= run;
            self.age += run as u64;
            done += run;
        }
    }

    /// Also moves the playhead on to where the next will start. `step` is the grain's frames for each of the output's.
    fn start_grain(&mut self, sampler: &mut Sampler, step: f64) {
        let tape = Tape { sample: &sampler.sample, backwards: sampler.backwards };
        let (frames, own_rate) = (tape.sample.left.len() as f64, f64::from(tape.sample.rate));
        let playhead = self.place.as_ref().map_or(sampler.position, |place| place.at(self.age) * frames);
        let travel = (self.speed.at(self.age).abs() * self.travel).clamp(1e-9, FASTEST);
        let hop = (0.5 * self.size.at(self.age) * self.rate).ceil();
        let scatter = self.scatter.at(self.age) * own_rate;
        let reach = (REACH_SECONDS * own_rate).min(0.6 * hop * step);
        if self.is_at_hit {
            self.after_hit = playhead + ATTACK_SECONDS * own_rate;
        }
        let follows_hits = self.place.is_none() && scatter == 0.0;
        let ahead = playhead + (2.0 * hop * step + reach).max(hop * travel) + HIT_LEAD;
        // The end of the sample or of its loop is met as a hit is.
        let end = sampler.repeat.map_or(frames, |repeat| repeat.end);
        let hit = follows_hits.then(|| {
            let hit = tape.next_hit((playhead + HIT_LEAD).max(self.after_hit)..=ahead.min(end));
            hit.map(|hit| hit - HIT_LEAD).or((playhead < end).then_some(end))
        });
        let hit = hit.flatten().unwrap_or(f64::INFINITY);
        let until_hit = ((hit - playhead) / travel).ceil().max(1.0);

        let start = if scatter > 0.0 {
            let chance = f64::from(hash1(self.seed.wrapping_add(self.age)) as i32) / f64::from(i32::MAX);
            (playhead + chance * scatter).rem_euclid(frames).round()
        } else if self.is_at_hit {
            playhead.round()
        } else {
            let earliest = if follows_hits { self.after_hit.min(self.grains[0].position) } else { 0.0 };
            let latest = hit.min(frames.max(playhead)) - until_hit.min(2.0 * hop) * step;
            let reach = reach.min((latest - earliest) / 2.0).max(0.0);
            let centre = playhead.min(latest - reach).max(earliest + reach);
            tape.most_like(self.grains[0].position, hop * step, centre, reach + 1.0)
        };
        let fade = if self.is_at_hit { HIT_LEAD } else { hop } as f32;
        self.grains.rotate_right(1);
        for grain in &mut self.grains[1..] {
            grain.slope = -grain.level / fade;
        }
        self.grains[0] = Grain { position: start, level: f32::from(self.age == 0), slope: fade.recip() };

        self.is_at_hit = until_hit <= hop;
        self.wait = until_hit.min(hop) as usize;
        sampler.position = playhead + travel * self.wait as f64;
        if let Some(Loop { start, end }) = sampler.repeat.filter(|repeat| sampler.position >= repeat.end) {
            sampler.position = start + (sampler.position - end) % (end - start);
        }
    }
}

impl Grain {
    /// Adds a frame for each of `ratios`, which bend its pitch, to `block` from `offset` on.
    fn add(&mut self, sampler: &Sampler, ratios: &[f32], block: &mut Block, offset: usize) {
        let len = ratios.len();
        let is_plain = sampler.step == 1.0 && sampler.bend.is_none() && sampler.repeat.is_none();
        let on_frames = is_plain && self.position >= 0.0 && self.position.fract() == 0.0;
        let (mut positions, mut levels, mut read) = ([0.0; BLOCK], [0.0; BLOCK], [0.0; BLOCK]);
        for (frame, ratio) in ratios.iter().enumerate() {
            positions[frame] = self.position;
            levels[frame] = self.level;
            self.position += sampler.step * f64::from(*ratio);
            self.level = (self.level + self.slope).clamp(0.0, 1.0);
        }
        let sides = [&sampler.sample.left].into_iter().chain(&sampler.sample.right);
        for (out, side) in block.channels_mut().zip(sides) {
            sampler.read(side, &positions[..len], on_frames, &mut read[..len]);
            for ((sum, value), level) in out[offset..].iter_mut().zip(&read[..len]).zip(levels) {
                *sum += value * level;
            }
        }
    }
}
