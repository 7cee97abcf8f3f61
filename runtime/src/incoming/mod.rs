//! What comes in: keys, knobs, `/ctrl` messages and other clocks. All of it becomes actions, so a journal has it too.

mod control;
#[cfg(feature = "link")]
mod link;
mod midi;
mod midi_clock;

use std::collections::{HashMap, HashSet};
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::sync::{Arc, OnceLock};

pub use midi::midi_inputs;
use strd_vm::{Destination, Input, Medium, Unreachable, Value};

use self::midi::{MidiListener, OpenInputs};
use self::midi_clock::MidiClock;
use crate::gauge::Gauge;
use crate::outputs::Ports;
use crate::timebase::wall;
use strd_scheduler::Notice;
use strd_scheduler::{Action, Beat, KeyMessage};

const MOST_UNREAD: usize = 4096;
/// Each has a thread that looks for it.
const MOST_KEYBOARDS: usize = 32;
/// A leader is followed anew when it has strayed by this many seconds from where it was going, but only so often.
const STRAY: f64 = 0.0005;
const STEER_EVERY: f64 = 0.1;

enum News {
    Turn(Input, Value),
    Key(KeyMessage),
    /// A message of MIDI's clock or transport, and its wall time.
    Clock([u8; 3], f64),
    Notice(Notice),
}

/// What the MIDI listeners share.
#[derive(Clone)]
struct Shared {
    news: SyncSender<News>,
    open_inputs: OpenInputs,
    /// Has the news read at once.
    wake: Arc<OnceLock<Box<dyn Fn() + Send + Sync>>>,
}

/// The knobs and clocks that are listened to. Give it to [`Player::listen`](crate::Player::listen).
pub struct Incoming {
    ports: Arc<Ports>,
    news: Receiver<News>,
    shared: Shared,
    midi_listeners: Vec<MidiListener>,
    /// The ports that `midikeys` has asked for.
    keyboards: HashSet<String>,
    control: Option<control::Listener>,
    clock: Option<MidiClock>,
    #[cfg(feature = "link")]
    link: Option<link::Session>,
    /// The beat that is being followed, and the wall time at which it was passed on.
    followed: Option<(Beat, f64)>,
    has_listened: bool,
    has_advised: bool,
}

impl Incoming {
    /// Opens what the settings ask for, and no more.
    pub fn open(ports: Arc<Ports>) -> Result<Self, (Destination, Unreachable)> {
        let (sender, news) = mpsc::sync_channel(MOST_UNREAD);
        let settings = &ports.settings;
        let named = |medium, target: &str| Destination { medium, target: target.to_owned() };
        // The clock's listener comes first, since it serves for knobs too.
        let clock = settings.midi.follow.iter().map(|port| (port, true));
        let wanted = clock.chain(settings.midi.inputs.iter().map(|port| (port, false)));
        let shared = Shared { news: sender.clone(), open_inputs: OpenInputs::default(), wake: Arc::default() };
        let midi_listeners = wanted.map(|(port, is_clock)| {
            MidiListener::open(port, is_clock, &shared).map_err(|why| (named(Medium::Midi, port), why))
        });
        let midi_listeners = midi_listeners.collect::<Result<_, _>>()?;
        let listen = |address: &String| {
            control::Listener::open(address, &sender).map_err(|why| (named(Medium::Osc, address), why))
        };
        Ok(Self {
            control: settings.osc.listen.as_ref().map(listen).transpose()?,
            clock: settings.midi.follow.as_ref().map(|_| MidiClock::default()),
            #[cfg(feature = "link")]
            link: settings.link.then(link::Session::join),
            has_listened: !settings.midi.inputs.is_empty(),
            has_advised: false,
            followed: None,
            midi_listeners,
            keyboards: HashSet::new(),
            news,
            shared,
            ports,
        })
    }

    pub(crate) fn wake_with(&self, wake: impl Fn() + Send + Sync + 'static) {
        self.shared.wake.set(Box::new(wake)).ok();
    }

    /// Listens to the ports whose keys a score plays. `any` means those that the settings name, if they name some.
    pub(crate) fn open_keyboards(&mut self, score: &strd_vm::Score) {
        let named = &self.ports.settings.midi.inputs;
        let is_open = |port: &&String| (*port == "any" && !named.is_empty()) || named.contains(port);
        for port in score.keyboards.iter().filter(|port| !is_open(port)) {
            if self.keyboards.len() < MOST_KEYBOARDS && self.keyboards.insert(port.clone()) {
                let advice =
                    format!("No MIDI keyboard fits `midikeys {port:.40}`, so it is silent until one is plugged in.");
                self.midi_listeners.push(MidiListener::open_when_there(port, advice, &self.shared));
            }
        }
    }

    /// Offers the tempo of a new score to those who play along.
    pub fn propose(&mut self, _score: &strd_vm::Score) {
        #[cfg(feature = "link")]
        if let Some(link) = &mut self.link {
            link.propose(_score.tempo.as_ref().map(strd_vm::Ratio::to_f64));
        }
    }

    /// To be called many times a second. Gives what is to be done, in order, and what there is to tell.
    pub fn poll(&mut self, gauge: &Gauge) -> (Vec<Action>, Vec<Notice>) {
        let (mut turns, mut actions, mut notices) = (HashMap::new(), Vec::new(), self.open_for(gauge));
        for news in self.news.try_iter() {
            match news {
                News::Turn(input, value) => _ = turns.insert(input, value),
                News::Key(message) => actions.push(Action::Key(message)),
                News::Clock(message, at) => {
                    if let Some(clock) = &mut self.clock {
                        clock.hear(message, at);
                    }
                }
                News::Notice(notice) => notices.push(notice),
            }
        }
        actions.extend((!turns.is_empty()).then(|| Action::Turn(turns.into_iter().collect())));
        let mut beat = None;
        if let Some(clock) = &mut self.clock {
            actions.extend(clock.take_transport(&mut notices));
            beat = clock.beat(gauge.cps().unwrap_or(0.5));
        }
        #[cfg(feature = "link")]
        let beat = self.link.as_mut().map(|link| link.beat(&mut notices)).or(beat);
        let starts = actions.pop_if(|last| matches!(last, Action::Resume));
        if let Some(beat) = beat.map(|beat| Beat { seconds: self.ports.timebase.seconds_at(beat.seconds), ..beat }) {
            let has_strayed = |(old, since): (Beat, f64)| {
                let gap = old.lead_over(beat.cycle, beat.seconds).abs() / beat.cps
                    + (old.cps / beat.cps - 1.0).abs() * STEER_EVERY;
                gap > STRAY && wall() > since + STEER_EVERY
            };
            if starts.is_some() || self.followed.is_none_or(has_strayed) {
                self.followed = Some((beat, wall()));
                actions.push(Action::Follow(beat));
            }
        }
        actions.extend(starts);
        (actions, notices)
    }

    /// A `knob` listens to the first MIDI port unless it was told another. An `input` opens nothing.
    fn open_for(&mut self, gauge: &Gauge) -> Vec<Notice> {
        if gauge.asked().knobs && !std::mem::replace(&mut self.has_listened, true) {
            let advice = "No MIDI controller is plugged in, so `knob` keeps its first value until one is.";
            self.midi_listeners.push(MidiListener::open_when_there("any", advice.to_owned(), &self.shared));
        }
        let is_deaf = gauge.asked().names && self.control.is_none() && !std::mem::replace(&mut self.has_advised, true);
        let advice =
            "`input` keeps its first value, since I am not listening for OSC. Start strd with `--osc-in 6010`.";
        Vec::from_iter(is_deaf.then(|| Notice::Remark(advice.to_owned())))
    }
}
