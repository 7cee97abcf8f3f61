//! An orbit's reverb. It glides to new settings with its tail intact, and does no work once that has died away.

mod convolver;
mod convolvers;
mod impulse;
mod network;
mod tuning;

use fundsp::biquad::Biquad;
use strd_controls::Control;
use wide::f32x4;

use super::block::{BLOCK, Block};
use super::delay::INAUDIBLE;
use super::effect::tick;
use crate::setup::Setup;
pub use convolvers::{ConvolverBus, Convolvers, MOST_CONVOLVERS};
pub use impulse::Impulse;
pub use network::Network;
use tuning::{Room, Tuner, Tuning};

/// The time constant with which new settings take over, and how many of those it takes.
const GLIDE_SECONDS: f32 = 0.005;
const GLIDE_SPAN: f32 = 12.0;

fn usual_room() -> Room {
    Room {
        size: Control::ROOMSIZE.default_number(),
        fade: Control::ROOMFADE.default_number(),
        first_hz: Control::ROOMLP.default_number(),
        last_hz: Control::ROOMDIM.default_number(),
    }
}

/// What one voice asks of its orbit's reverb.
#[derive(Clone, Copy)]
pub struct ReverbSend {
    pub amount: f32,
    /// The number of the convolver that takes it in the reverb's place.
    pub convolver: Option<usize>,
    size: Option<f64>,
    fade: Option<f64>,
    first_hz: Option<f64>,
    last_hz: Option<f64>,
}

impl ReverbSend {
    pub fn new(setup: &Setup) -> Option<Self> {
        let values = setup.values;
        let amount = setup.factor(Control::ROOM).filter(|amount| *amount > 0.0)? as f32;
        // `roomlp 0` leaves the filter out.
        let is_open = values.unclamped(Control::ROOMLP).is_some_and(|hz| hz <= 0.0);
        let cutoff = |control: Control| if is_open { Some(control.row().limits.most) } else { values.number(control) };
        Some(Self {
            amount,
            convolver: None,
            size: values.number(Control::ROOMSIZE),
            fade: values.number(Control::ROOMFADE),
            first_hz: cutoff(Control::ROOMLP),
            last_hz: cutoff(Control::ROOMDIM),
        })
    }

    /// The room that it asks for, with what it leaves unset taken from `rest`.
    fn room(&self, rest: Room) -> Room {
        Room {
            size: self.size.unwrap_or(rest.size),
            fade: self.fade.unwrap_or(rest.fade),
            first_hz: self.first_hz.unwrap_or(rest.first_hz),
            last_hz: self.last_hz.unwrap_or(rest.last_hz),
        }
    }
}

pub struct Reverb {
    /// It takes no sound until it is given one.
    network: Option<Box<Network>>,
    tone: [Biquad<f64>; 2],
    tuner: Tuner,
    room: Room,
    /// Whether `goal` has yet to follow `room`. Many voices may start in one block, and only the last is tuned for.
    is_stale: bool,
    tuning: Tuning,
    goal: Tuning,
    glide_share: f32,
    glide_left: usize,
    /// Frames since something audible went in or came out.
    quiet_for: usize,
    ringing: bool,
}

impl Reverb {
    pub fn new(rate: u32) -> Self {
        let tuner = Tuner::new(rate);
        let tuning = tuner.tune(usual_room());
        Self {
            network: None,
            tone: [(); 2].map(|()| Biquad::with_coefs(tuning.tone)),
            tuner,
            room: usual_room(),
            is_stale: false,
            tuning,
            goal: tuning,
            glide_share: 1.0 / (GLIDE_SECONDS * rate as f32),
            glide_left: 0,
            quiet_for: 0,
            ringing: false,
        }
    }

    pub fn use_network(&mut self, network: Box<Network>) {
        self.network = Some(network);
    }

    /// Takes the settings of the latest event, unless all that it sets is so already. Then a track that only says
    /// `room` shares the room that another has described, as in Strudel.
    pub fn set(&mut self, send: &ReverbSend) {
        if send.room(self.room) != self.room {
            (self.room, self.is_stale) = (send.room(usual_room()), true);
        }
    }

    /// Falls silent, and goes back to the usual room.
    pub fn reset(&mut self) {
        self.clear();
        (self.room, self.is_stale) = (usual_room(), true);
    }

    pub fn is_ringing(&self) -> bool {
        self.ringing
    }

    fn clear(&mut self) {
        if std::mem::take(&mut self.ringing)
            && let Some(network) = &mut self.network
        {
            network.clear();
            self.tone = [(); 2].map(|()| Biquad::with_coefs(self.tuning.tone));
        }
    }

    /// Takes in `input`, and adds the room's answer to `out`.
    pub fn process(&mut self, input: &Block, out: &mut Block) {
        let Some(network) = &mut self.network else { return };
        if !self.ringing && input.is_within(0.0) {
            return;
        }
        if std::mem::take(&mut self.is_stale) {
            self.goal = self.tuner.tune(self.room);
            self.glide_left = (GLIDE_SPAN / self.glide_share) as usize;
        }
        if !self.ringing {
            (self.tuning, self.glide_left, self.quiet_for, self.ringing) = (self.goal, 0, 0, true);
            self.tone.iter_mut().for_each(|biquad| biquad.set_coefs(self.goal.tone));
        }
        let (mut frames, mut done) = ([f32x4::ZERO; BLOCK], 0);
        while done < input.len() {
            let count = if self.glide_left > 0 { 1 } else { input.len() - done };
            if self.glide_left > 0 {
                self.glide_left -= 1;
                self.tuning.approach(&self.goal, self.glide_share);
                self.tone.iter_mut().for_each(|biquad| biquad.set_coefs(self.tuning.tone));
            }
            let run = &mut frames[done..done + count];
            for (frame, at) in run.iter_mut().zip(done..) {
                let mut toned = |side: usize| tick(&mut self.tone[side], input.sides()[side][at]) * self.tuning.level;
                let [left, right] = [toned(0), toned(1)];
                *frame = f32x4::from([left, left, right, right]);
            }
            network.process(run, &self.tuning.losses);
            done += count;
        }
        let ([left_out, right_out], mut loudest) = (out.sides_mut(), f32x4::ZERO);
        for (frame, (left, right)) in frames.iter().zip(left_out.iter_mut().zip(right_out)) {
            let [left_slow, left_fast, right_slow, right_fast] = frame.to_array();
            loudest = loudest.fast_max(frame.abs());
            *left += left_slow - left_fast;
            *right += right_slow - right_fast;
        }
        let loudest = loudest.to_array().into_iter().fold(0.0, f32::max);
        let is_quiet = loudest <= INAUDIBLE && input.is_within(INAUDIBLE);
        self.quiet_for = if is_quiet { self.quiet_for + input.len() } else { 0 };
        if self.quiet_for > network.longest_delay() {
            self.clear();
        }
    }
}
