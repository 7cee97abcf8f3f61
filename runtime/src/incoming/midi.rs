//! Listens to a MIDI port, and finds it again when it has been unplugged.

#![expect(clippy::disallowed_types, reason = "the audio thread never comes here")]

use std::collections::HashSet;
use std::sync::mpsc::{self, RecvTimeoutError, Sender, SyncSender};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::Duration;

use midir::{Ignore, MidiInput, MidiInputConnection};
use strd_outputs::midi::{SONG_POSITION, knob_turn};
use strd_scheduler::Notice;
use strd_sound::lock;
use strd_vm::Unreachable;

use super::News;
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
    news: SyncSender<News>,
    open_inputs: OpenInputs,
}

impl MidiListener {
    pub(super) fn open(
        port: &str,
        is_clock: bool,
        news: &SyncSender<News>,
        open: &OpenInputs,
    ) -> Result<Self, Unreachable> {
        let (first_try, outcome) = mpsc::channel();
        let listener = Self::start(
            Subscription { port: port.to_owned(), is_clock, news: news.clone(), open_inputs: open.clone() },
            move |tried| _ = first_try.send(tried),
        );
        outcome.recv().unwrap_or(Err(Unreachable::NoSystem)).map(|()| listener)
    }

    pub(super) fn open_when_there(port: &str, news: &SyncSender<News>, open: &OpenInputs) -> Self {
        let subscription =
            Subscription { port: port.to_owned(), is_clock: false, news: news.clone(), open_inputs: open.clone() };
        let (news, advice) =
            (news.clone(), "No MIDI controller is plugged in, so `knob` keeps its first value until one is.");
        Self::start(subscription, move |tried| {
            tried.unwrap_or_else(|_| _ = news.try_send(News::Notice(Notice::Remark(advice.to_owned()))))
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
                        lock(&subscription.open_inputs).remove(name);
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
                subscription.news.try_send(News::Notice(Notice::Remark(line))).ok();
            }
        };
        drop(thread::Builder::new().name("midi-in".into()).spawn(run));
        Self { _alive: alive }
    }
}

impl Subscription {
    /// With the port's name, unless it is our own. There is neither if another listener has the port.
    fn connect(&self) -> Result<(Option<String>, Option<MidiInputConnection<()>>), Unreachable> {
        let (mut client, news, is_clock) = (client()?, self.news.clone(), self.is_clock);
        client.ignore(Ignore::SysexAndActiveSense);
        let hear = move |_, message: &[u8], _: &mut ()| {
            let heard = match *message {
                _ if let Some((input, value)) = knob_turn(message) => News::Turn(input, value),
                [SONG_POSITION, low, high] if is_clock => News::Clock([SONG_POSITION, low, high], wall()),
                [status] if is_clock => News::Clock([status, 0, 0], wall()),
                _ => return,
            };
            news.try_send(heard).ok();
        };
        let failed = |error: midir::ConnectError<MidiInput>| Unreachable::Other(error.to_string());
        #[cfg(unix)]
        if self.port == "virtual" {
            let name = crate::system::midi::virtual_port_name(CLIENT, "in");
            let made = midir::os::unix::VirtualInput::create_virtual(client, &name, hear, ()).map_err(failed)?;
            return Ok((None, Some(made)));
        }
        let (name, port) = choose_port(&client, &self.port)?;
        let mut open_inputs = lock(&self.open_inputs);
        if open_inputs.contains(&name) && !is_clock {
            return Ok((None, None));
        }
        let connection = client.connect(&port, "in", hear, ()).map_err(failed)?;
        open_inputs.insert(name.clone());
        Ok((Some(name), Some(connection)))
    }
}
