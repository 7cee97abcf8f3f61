//! An orbit: a bus whose effects are shared by all the voices sent to it.
//!
//! The dry sound, the delay and the reverb run side by side. Their sum passes the DJ filter, and is then ducked.

use rtrb::{Consumer, Producer, RingBuffer};
use strd_controls::Control;

use super::block::{Block, Frame};
use super::cost::Cost;
use super::delay::{Delay, DelaySend};
use super::dj_filter::{DjFilter, Knob};
use super::duck::{Dip, Ducker};
use super::fade::Fade;
use super::parameter::Parameter;
use super::path::Path;
use super::reverb::{ConvolverBus, Convolvers, MOST_CONVOLVERS, Network, Reverb, ReverbSend};
use crate::setup::Setup;

/// More than an orbit can give back before the first of it is freed: each length of line, and each convolver twice.
const MOST_SPENT: usize = 8 + 2 * MOST_CONVOLVERS;

/// A voice's block, the frame of the engine's block at which it starts, and the voice's age there.
pub type Feed<'a> = (&'a Block, usize, u64);

/// How a finished voice feeds its orbit, and what it asks of it.
pub struct Sends {
    /// The last step of the voice's chain, applied here because each send multiplies anyway.
    pub postgain: f32,
    dry: f32,
    delay: Option<DelaySend>,
    reverb: Option<ReverbSend>,
    knob: Option<Knob>,
    /// What `dry`, `delay` and `room` are further multiplied by, if any of them moves.
    paths: Option<Box<[Parameter; 3]>>,
    turns: Option<Box<Turns>>,
}

/// The settings of an orbit that a voice goes on turning while it sounds.
struct Turns {
    knob: Option<Path>,
    feedback: Option<Path>,
    rate: u32,
}

impl Sends {
    pub fn new(setup: &Setup) -> Self {
        let paths = [Control::DRY, Control::DELAY, Control::ROOM].map(|control| setup.path(control));
        let moves = paths.iter().any(Option::is_some);
        let [knob, feedback] = [Control::DJF, Control::DELAYFEEDBACK].map(|control| setup.path(control));
        let is_turned = knob.is_some() || feedback.is_some();
        Self {
            turns: is_turned.then(|| Box::new(Turns { knob, feedback, rate: setup.rate })),
            paths: moves.then(|| Box::new(paths.map(|path| path.map_or(Parameter::Constant(1.0), Parameter::Path)))),
            postgain: setup.factor_or_default(Control::POSTGAIN) as f32,
            dry: setup.factor_or_default(Control::DRY) as f32,
            delay: DelaySend::new(setup),
            reverb: ReverbSend::new(setup),
            knob: Knob::new(setup),
        }
    }

    /// Whether it asks anything of an orbit but to be passed on.
    pub fn needs_orbit(&self) -> bool {
        self.has_delay() || self.has_reverb() || self.knob.is_some()
    }

    /// Adds a voice's block, which starts `age` frames into it, to a bus. `way` is the place of its path.
    #[inline]
    fn add(&self, bus: &mut Block, (voice, offset, age): Feed, way: usize, amount: f32) {
        match &self.paths {
            None => bus.add(voice, offset, self.postgain * amount),
            Some(paths) => {
                let mut scaled = voice.clone();
                paths[way].scale(&mut scaled, age);
                bus.add(&scaled, offset, self.postgain * amount);
            }
        }
    }

    pub fn add_dry(&self, bus: &mut Block, feed: Feed) {
        self.add(bus, feed, 0, self.dry);
    }

    pub fn has_delay(&self) -> bool {
        self.delay.is_some()
    }

    pub fn has_reverb(&self) -> bool {
        self.reverb.is_some()
    }

    /// The seconds of line that its echo needs.
    pub fn delay_seconds(&self, rate: u32) -> f64 {
        self.delay.as_ref().map_or(0.0, |send| send.seconds(rate))
    }

    /// Has its `room` go to the convolver with this number.
    pub fn convolve(&mut self, number: usize) {
        if let Some(send) = &mut self.reverb {
            send.convolver = Some(number);
        }
    }
}

/// What an echo or a reverb keeps its sound in. That is nearly all of an orbit's memory, so it is made only when needed.
pub enum Memory {
    Delay(Box<[Frame]>),
    Reverb(Box<Network>),
    Convolver(Box<ConvolverBus>),
    /// Asks for the convolver with this number back.
    Recall(usize),
}

impl Memory {
    pub fn for_delay(rate: u32, seconds: f64) -> Self {
        Self::Delay(Delay::new_line(rate, seconds))
    }

    pub fn for_reverb(rate: u32) -> Self {
        Self::Reverb(Box::new(Network::new(rate)))
    }
}

pub struct Orbit {
    pub cost: Cost,
    /// The channel that last sent to its echo or reverb, and so answers for its cost.
    pub user: u32,
    sum: Block,
    to_delay: Block,
    to_reverb: Block,
    delay: Delay,
    reverb: Reverb,
    convolvers: Convolvers,
    spent: Producer<Memory>,
    dj_filter: DjFilter,
    ducker: Ducker,
    /// Whether it has anything to do in this block.
    is_awake: bool,
    /// Set while hushing.
    fade: Option<Fade>,
}

impl Orbit {
    /// With the way by which the memory that it has done with comes back to be freed.
    pub fn new(rate: u32) -> (Self, Consumer<Memory>) {
        let (spent, returned) = RingBuffer::new(MOST_SPENT);
        let orbit = Self {
            cost: Cost::default(),
            user: 0,
            sum: Block::new(),
            to_delay: Block::new(),
            to_reverb: Block::new(),
            delay: Delay::new(),
            reverb: Reverb::new(rate),
            convolvers: Convolvers::new(),
            spent,
            dj_filter: DjFilter::new(rate),
            ducker: Ducker::new(),
            is_awake: false,
            fade: None,
        };
        (orbit, returned)
    }

    /// What it replaces is sent back, so nothing is freed. A reverb is given once.
    pub fn use_memory(&mut self, memory: Memory) {
        match memory {
            Memory::Delay(line) => {
                let old = self.delay.use_line(line);
                self.give_back(Memory::Delay(old));
            }
            Memory::Reverb(network) => self.reverb.use_network(network),
            Memory::Convolver(bus) => self.convolvers.add(bus),
            Memory::Recall(number) => {
                if let Some(bus) = self.convolvers.remove(number) {
                    self.give_back(Memory::Convolver(bus));
                }
            }
        }
    }

    fn give_back(&mut self, memory: Memory) {
        let returned = self.spent.push(memory);
        debug_assert!(returned.is_ok(), "what has come back is freed before more is sent");
    }

    /// Sets the shared effects as a voice asks that starts in this block.
    pub fn adopt(&mut self, sends: &Sends, channel: u32) {
        if sends.has_delay() || sends.has_reverb() {
            self.user = channel;
        }
        if let Some(send) = sends.delay {
            self.delay.set(send);
        }
        if let Some(send) = &sends.reverb {
            self.reverb.set(send);
        }
        if let Some(knob) = sends.knob {
            self.dj_filter.set(knob);
        }
    }

    /// Starts a dip `offset` frames into this block of `len` frames.
    pub fn duck(&mut self, dip: Dip, offset: usize, len: usize) {
        self.ducker.start(dip, offset);
        self.wake(len);
    }

    /// Readies it for a block of `len` frames, unless it is ready.
    pub fn wake(&mut self, len: usize) {
        if !std::mem::replace(&mut self.is_awake, true) {
            [&mut self.sum, &mut self.to_delay, &mut self.to_reverb]
                .into_iter()
                .for_each(|bus| bus.begin_mono(len).fill(0.0));
            self.convolvers.wake(len);
        }
    }

    /// Whether a voice or a dip has reached it in this block, or it has a tail.
    pub fn is_in_use(&self) -> bool {
        self.is_awake || self.is_ringing() || self.ducker.is_moving()
    }

    fn is_busy(&self) -> bool {
        self.is_ringing() || self.dj_filter.is_in_use() || self.ducker.is_moving()
    }

    pub fn feed(&mut self, feed: Feed, sends: &Sends) {
        sends.add_dry(&mut self.sum, feed);
        self.feed_effects(feed, sends);
    }

    /// Takes only what a voice sends to the echo and the reverb.
    pub fn feed_effects(&mut self, feed: Feed, sends: &Sends) {
        if let Some(turns) = &sends.turns {
            let (.., age) = feed;
            turns.knob.iter().for_each(|path| self.dj_filter.set(Knob::at(path.at(age), turns.rate)));
            turns.feedback.iter().for_each(|path| self.delay.feed_back(path.at(age)));
        }
        if let Some(send) = sends.delay {
            sends.add(&mut self.to_delay, feed, 1, send.amount);
        }
        if let Some(send) = &sends.reverb {
            let bus = self.convolvers.input(send.convolver).unwrap_or(&mut self.to_reverb);
            sends.add(bus, feed, 2, send.amount);
        }
    }

    /// Takes the whole of a block as it is.
    pub fn pass_on(&mut self, block: &Block) {
        self.wake(block.len());
        self.sum.add(block, 0, 1.0);
    }

    /// Runs the effects on what was fed in, and adds the result to `mix`.
    pub fn finish(&mut self, mix: &mut Block) {
        if !self.is_awake && !self.is_busy() && self.fade.is_none() {
            return;
        }
        self.wake(mix.len());
        self.is_awake = false;
        self.sum.sides_mut();
        self.delay.process(&self.to_delay, &mut self.sum);
        if self.reverb.is_ringing() {
            self.to_reverb.add_noise_floor();
        }
        self.reverb.process(&self.to_reverb, &mut self.sum);
        self.convolvers.process(&mut self.sum);
        self.dj_filter.process(&mut self.sum);
        self.ducker.process(&mut self.sum);
        if let Some(fade) = &mut self.fade {
            fade.apply(&mut self.sum);
            if fade.is_over() {
                self.fade = None;
                self.forget();
            }
        }
        mix.add(&self.sum, 0, 1.0);
    }

    /// Fades out, and forgets the effects' tails and settings.
    pub fn hush(&mut self, fade: Fade) {
        self.cost = Cost::default();
        if self.is_busy() {
            self.fade.get_or_insert(fade);
        } else {
            self.reverb.reset();
        }
    }

    /// Makes it as new, at once.
    pub fn forget(&mut self) {
        self.delay.clear();
        self.reverb.reset();
        self.convolvers.clear();
        self.dj_filter.reset();
        self.ducker = Ducker::new();
    }

    pub fn is_ringing(&self) -> bool {
        self.delay.is_ringing() || self.reverb.is_ringing() || self.convolvers.is_ringing()
    }
}
