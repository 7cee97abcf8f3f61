//! An orbit: a bus whose effects are shared by all the voices sent to it.

use super::block::Block;
use super::delay::{Delay, DelaySend};
use super::fade::Fade;
use crate::sound::{Control, Setup};

static DRY: Control = Control::new("dry");
static POSTGAIN: Control = Control::new("postgain");

/// How a finished voice feeds its orbit.
#[derive(Clone, Copy)]
pub struct Sends {
    /// The last step of the voice's chain, applied here because each send multiplies anyway.
    postgain: f32,
    dry: f32,
    delay: Option<DelaySend>,
}

impl Sends {
    pub fn new(setup: &Setup) -> Self {
        Self {
            postgain: setup.params.gain(&POSTGAIN, 1.0) as f32,
            dry: setup.params.gain(&DRY, 1.0) as f32,
            delay: DelaySend::new(setup),
        }
    }
}

pub struct Orbit {
    sum: Block,
    to_delay: Block,
    delay: Delay,
    /// Set while hushing.
    fade: Option<Fade>,
}

impl Orbit {
    pub fn new(rate: u32) -> Self {
        Self { sum: Block::new(), to_delay: Block::new(), delay: Delay::new(rate), fade: None }
    }

    /// Sets the shared effects as a voice that has just started asks.
    pub fn adopt(&mut self, sends: &Sends) {
        if let Some(send) = sends.delay {
            self.delay.set(send);
        }
    }

    pub fn begin(&mut self, len: usize) {
        self.sum.begin_stereo(len);
        self.to_delay.begin_stereo(len);
    }

    pub fn feed(&mut self, voice: &Block, offset: usize, sends: &Sends) {
        self.sum.add(voice, offset, sends.postgain * sends.dry);
        if let Some(send) = sends.delay {
            self.to_delay.add(voice, offset, sends.postgain * send.amount);
        }
    }

    /// Runs the effects on what was fed in, and adds the result to `mix`.
    pub fn finish(&mut self, mix: &mut Block) {
        self.delay.process(&self.to_delay, &mut self.sum);
        if let Some(fade) = &mut self.fade {
            fade.apply(&mut self.sum);
            if fade.is_over() {
                self.fade = None;
                self.delay.clear();
            }
        }
        mix.add(&self.sum, 0, 1.0);
    }

    /// Fades out, and forgets the effects' tails.
    pub fn hush(&mut self, fade: Fade) {
        if self.is_ringing() {
            self.fade.get_or_insert(fade);
        }
    }

    pub fn is_ringing(&self) -> bool {
        self.delay.is_ringing()
    }
}
