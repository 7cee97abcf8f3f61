//! One stage of `fx`, `insert` or `master`: the effects of a note, in their usual order, with an echo and reverb of its own.

use strd_controls::Control;

use super::block::Block;
use super::effect::Effect;
use super::filter::Filter;
use super::level::Level;
use super::orbit::{Memory, Orbit, Sends};
use super::parameter::Parameter;
use super::source::{LONGEST_RING, OwnEffect, Workshop};
use crate::setup::Setup;

pub struct Stage {
    own: Option<Box<OwnEffect>>,
    gain: Parameter,
    filters: Vec<Filter>,
    effects: Vec<Effect>,
    postgain: Level,
    sends: Sends,
    space: Option<Box<Orbit>>,
    /// The channel that is fed what leaves it, and how much.
    pub send: Option<(u32, Parameter)>,
    /// The most frames for which it sounds on once its input has ended: without its echo and reverb, and with them.
    pub tails: [u64; 2],
}

impl Stage {
    /// One for each of `stages`, which are numbered from `first`.
    pub fn chain<'a>(
        setup: &Setup,
        first: usize,
        stages: impl Iterator<Item = &'a strd_controls::Values>,
        shop: &mut Workshop,
    ) -> Vec<Self> {
        (first..).zip(stages).map(|(stage, values)| Self::new(&Setup { values, stage, ..*setup }, shop)).collect()
    }

    fn new(setup: &Setup, shop: &mut Workshop) -> Self {
        let own = OwnEffect::new(setup, shop);
        let (sends, effects) = (Sends::new(setup), Effect::all(setup));
        let space = sends.needs_orbit().then(|| space(&sends, setup.rate));
        let tail: u64 = effects.iter().map(Effect::tail).sum();
        let ringing = if space.is_some() || own.is_some() { (LONGEST_RING * f64::from(setup.rate)) as u64 } else { 0 };
        let target = setup.values.number(Control::SENDTO).map(|channel| channel as u32);
        Self {
            own,
            gain: setup.parameter(Control::GAIN).unwrap_or(Parameter::Constant(1.0)),
            filters: Filter::chain(setup),
            effects,
            postgain: Level::folded(setup, Control::POSTGAIN),
            sends,
            space,
            send: target.map(|channel| (channel, setup.parameter_or_default(Control::SENDGAIN))),
            tails: [tail, tail + ringing],
        }
    }

    /// Changes a block that starts `age` frames into its sound.
    pub fn process(&mut self, block: &mut Block, age: u64) {
        if let Some(own) = self.own.as_mut().filter(|_| !strd_controls::lean::IS_LEAN) {
            own.process(block);
        }
        self.gain.scale(block, age);
        if !self.filters.is_empty() || !self.effects.is_empty() {
            block.add_noise_floor();
        }
        for filter in &mut self.filters {
            Filter::process_all(std::iter::once((filter, &mut *block, age)));
        }
        for effect in &mut self.effects {
            effect.process(block, age);
        }
        self.postgain.apply_change(block, age);
        let input = block.clone();
        block.begin_mono(input.len()).fill(0.0);
        match &mut self.space {
            // One NaN would stay in its echoes for ever.
            Some(space) if input.is_within(super::voice::RUNAWAY) => {
                space.wake(input.len());
                space.feed((&input, 0, age), &self.sends);
                space.finish(block);
            }
            _ => self.sends.add_dry(block, (&input, 0, age)),
        }
    }

    pub fn is_ringing(&self) -> bool {
        self.space.as_ref().is_some_and(|space| space.is_ringing())
            || self.own.as_ref().is_some_and(|own| own.is_ringing())
    }

    pub fn hold_for(&mut self, seconds: f64) {
        self.filters.iter_mut().for_each(|filter| filter.hold_for(seconds));
        self.own.iter_mut().for_each(|own| own.hold_for(seconds));
    }
}

fn space(sends: &Sends, rate: u32) -> Box<Orbit> {
    let (mut orbit, _spent) = Orbit::new(rate);
    if sends.has_delay() {
        orbit.use_memory(Memory::for_delay(rate, sends.delay_seconds(rate) + 0.01));
    }
    if sends.has_reverb() {
        orbit.use_memory(Memory::for_reverb(rate));
    }
    orbit.adopt(sends, 0);
    Box::new(orbit)
}
