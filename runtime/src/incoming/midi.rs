//! Listens to a MIDI port, and finds it again when it has been unplugged.

#![expect(clippy::disallowed_types, reason = "the audio thread never comes here")]

use std::collections::HashSet;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::Duration;

use midir::{Ignore, MidiInput, MidiInputConnection};
use strd_outputs::midi::{SONG_POSITION, knob_turn};
use strd_scheduler::{KeyMessage, Notice};
use strd_sound::lock;
use strd_vm::Unreachable;

use super::{News, Shared};
use crate::devices::quieten_alsa;
use crate::outputs::midi::{CLIENT, choose_port, named_ports};
use crate::system::midi::keep_port_list_current;
use crate::timebase::wall;

const LOOK_EVERY: Duration = Duration::from_millis(500);
/// With no MIDI system at all, asking again is costly and seldom worth it.
const LOOKS_BETWEEN_SYSTEMS: u32 = 20;

fn client() -> Result<MidiInput, Unreachable> {
    quieten_alsa();
    keep_port_list_current();
    MidiInput::new(&format!("{CLIENT}-in")).map_err(|_| Unreachable::NoSystem)
}

pub fn midi_inputs() -> Vec<String> {
    client().iter().flat_map(named_ports).map(|(name, _)| name).collect()
}

/// The whole names of the ports that are being listened to. One that is named in two ways is opened once, since Windows
/// refuses a second time. Every listener hears knobs.
pub type OpenInputs = Arc<Mutex<HashSet<String>>>;

/// It listens until it is dropped.
pub struct MidiListener {
    _alive: Sender<()>,
}

struct Subscription {
    port: String,
    is_clock: bool,
    shared: Shared,
}

impl MidiListener {
    pub(super) fn open(port: &str, is_clock: bool, shared: &Shared) -> Result<Self, Unreachable> {
        let (first_try, outcome) = mpsc::channel();
        let subscription = Subscription { port: port.to_owned(), is_clock, shared: shared.clone() };
        let listener = Self::start(subscription, move |tried| _ = first_try.send(tried));
        outcome.recv().unwrap_or(Err(Unreachable::NoSystem)).map(|()| listener)
    }

    /// `advice` is given if it is not there yet.
    pub(super) fn open_when_there(port: &str, advice: String, shared: &Shared) -> Self {
        let news = shared.news.clone();
        let subscription = Subscription { port: port.to_owned(), is_clock: false, shared: shared.clone() };
        Self::start(subscription, move |tried| {
            tried.unwrap_or_else(|_| _ = news.try_send(News::Notice(Notice::Remark(advice))))
        })
    }

    fn start(subscription: Subscription, first_try: impl FnOnce(Result<(), Unreachable>) + Send + 'static) -> Self {
        let (alive, dropped) = mpsc::channel();
        let run = move || {
            let (mut open, mut watcher) = (subscription.connect(), client().ok());
            first_try(open.as_ref().map(|_| ()).map_err(Clone::clone));
            for look in (1..).take_while(|_| dropped.recv_timeout(LOOK_EVERY) == Err(RecvTimeoutError::Timeout)) {
                watcher = watcher.or_else(|| (look % LOOKS_BETWEEN_SYSTEMS == 0).then(client)?.ok());
                let Some(watcher) = &watcher else { continue };
                let line = match &open {
                    Ok((Some(name), _)) if named_ports(watcher).iter().all(|(each, _)| each != name) => {
                        let line =
                            format!("The MIDI input `{name}` has been unplugged. I will listen again when it is back.");
                        lock(&subscription.shared.open_inputs).remove(name);
                        subscription.shared.news.send(News::Key(KeyMessage::all_up(name))).ok();
                        open = Err(Unreachable::NoSystem);
                        line
                    }
                    Err(_) if choose_port(watcher, &subscription.port).is_ok() => {
                        open = subscription.connect();
                        let Ok((Some(name), _)) = &open else { continue };
                        format!("Listening to the MIDI input `{name}`.")
                    }
                    _ => continue,
                };
                subscription.shared.news.try_send(News::Notice(Notice::Remark(line))).ok();
            }
        };
        drop(thread::Builder::new().name("midi-in".into()).spawn(run));
        Self { _alive: alive }
    }
}

impl Subscription {
    fn hearing(&self, port: &str) -> impl FnMut(u64, &[u8], &mut ()) + Send + use<> {
        let (port, is_clock, Shared { news, wake, .. }) = (port.to_owned(), self.is_clock, self.shared.clone());
        move |_, message, ()| {
            if let Some(key) = KeyMessage::read(&port, message) {
                news.try_send(News::Key(key)).ok();
                wake.get().inspect(|wake| wake());
            }
            let heard = match *message {
                _ if let Some((input, value)) = knob_turn(message) => News::Turn(input, value),
                [SONG_POSITION, low, high] if is_clock => News::Clock([SONG_POSITION, low, high], wall()),
                [status] if is_clock => News::Clock([status, 0, 0], wall()),
                _ => return,
            };
            news.try_send(heard).ok();
        }
    }

    /// With the port's name, unless it is our own. There is neither if another listener has the port.
    fn connect(&self) -> Result<(Option<String>, Option<MidiInputConnection<()>>), Unreachable> {
        let mut client = client()?;
        client.ignore(Ignore::SysexAndActiveSense);
        let failed = |error: midir::ConnectError<MidiInput>| Unreachable::Other(error.to_string());
        #[cfg(unix)]
        if self.port == "virtual" {
            let name = crate::system::midi::virtual_port_name(CLIENT, "in");
            let made = midir::os::unix::VirtualInput::create_virtual(client, &name, self.hearing(&self.port), ())
                .map_err(failed)?;
            return Ok((None, Some(made)));
        }
        let (name, port) = choose_port(&client, &self.port)?;
        let mut open_inputs = lock(&self.shared.open_inputs);
        if open_inputs.contains(&name) && !self.is_clock {
            return Ok((None, None));
        }
        let connection = client.connect(&port, "in", self.hearing(&name), ()).map_err(failed)?;
        open_inputs.insert(name.clone());
        Ok((Some(name), Some(connection)))
    }
}
