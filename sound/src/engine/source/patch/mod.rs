//! Plays a score's own synths and effects. A patch is built into units once for each voice, and then only computes.

mod build;
mod extent;
mod ledger;
mod memory;
mod runner;
mod slow;
mod sources;
mod unit;

use strd_controls::patch::Patch;

pub use build::Pitch;
pub use ledger::Ledger;

use super::{LEVEL, Waves, Zone};
use crate::engine::block::Block;
use crate::setup::Setup;
use runner::Runner;

/// A synth that shapes its own level, or an effect, is cut off this many seconds after its note or its input ends.
pub const LONGEST_RING: f64 = 30.0;
/// Below these (-80 and -100 dB), a synth and an effect have died away.
const SYNTH_SILENCE: f32 = 1e-4;
const EFFECT_SILENCE: f32 = 1e-5;

/// What voices are built with.
#[derive(Default)]
pub struct Workshop {
    pub waves: Waves,
    pub ledger: Ledger,
}

/// One note of a `synth`.
pub struct Instrument {
    runner: Runner,
    pub shapes_level: bool,
}

impl Instrument {
    /// Gives none if it would fail, which the ledger then tells of.
    pub fn new(patch: &Patch, recordings: &[Zone], pitch: Pitch, setup: &Setup, shop: &mut Workshop) -> Option<Self> {
        let runner = build::runner(patch, recordings, pitch, setup, shop)?;
        Some(Self { runner, shapes_level: patch.shapes_level })
    }

    /// `steps` is the note's frequency at each frame, in turns a frame.
    pub fn play(&mut self, steps: &[f32], block: &mut Block) {
        let is_stereo = self.runner.is_stereo();
        self.runner.run([steps; 2], SYNTH_SILENCE);
        self.runner.write(block, is_stereo, LEVEL);
    }

    /// Has its note released so many seconds after its start.
    pub fn hold_for(&mut self, seconds: f64) {
        self.runner.hold = seconds;
    }

    /// The seconds after which its note is released.
    pub fn hold(&self) -> f64 {
        self.runner.hold
    }

    /// Whether it will make no more sound.
    pub fn has_ended(&self) -> bool {
        self.runner.has_failed || (self.shapes_level && self.runner.has_died_away())
    }

    /// Whether it is still heard in the middle of a long note.
    pub fn sustains(&self) -> bool {
        !self.shapes_level || self.runner.sustains()
    }
}

/// A function of waves, as the first thing in a stage.
pub struct OwnEffect {
    /// With none it has failed to be built, and is silent.
    runner: Option<Runner>,
    keeps_mono: bool,
    /// Frames since it was last given a sound, and the most for which it may then go on.
    unfed: u64,
    longest_ring: u64,
}

impl OwnEffect {
    pub fn new(setup: &Setup, shop: &mut Workshop) -> Option<Box<Self>> {
        let patch = setup.values.patch().filter(|_| !strd_controls::lean::IS_LEAN)?;
        Some(Box::new(Self {
            runner: build::runner(patch, &[], Pitch::Steady(0.0), setup, shop),
            keeps_mono: patch.keeps_mono,
            unfed: 0,
            longest_ring: (LONGEST_RING * f64::from(setup.rate)) as u64,
        }))
    }

    pub fn process(&mut self, block: &mut Block) {
        self.unfed = if block.is_within(EFFECT_SILENCE) { self.unfed + block.len() as u64 } else { 0 };
        let Some(runner) = &mut self.runner else { return block.begin_mono(block.len()).fill(0.0) };
        let is_stereo = block.is_stereo() || !self.keeps_mono;
        runner.run(block.sides(), EFFECT_SILENCE);
        // One that makes a sound of its own must not outlast its track.
        let is_spent = self.unfed > self.longest_ring || (self.unfed > 0 && runner.is_quiet());
        runner.write(block, is_stereo, if is_spent { 0.0 } else { 1.0 });
    }

    pub fn hold_for(&mut self, seconds: f64) {
        self.runner.iter_mut().for_each(|runner| runner.hold = seconds);
    }

    pub fn is_ringing(&self) -> bool {
        let has_sound = |runner: &Runner| !runner.has_failed && (self.unfed <= runner.memory || !runner.is_quiet());
        self.unfed <= self.longest_ring && self.runner.as_ref().is_some_and(has_sound)
    }
}
