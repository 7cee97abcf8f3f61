//! A live session, whose sound goes to another instance.

use std::io::Cursor;
use std::path::PathBuf;

use serde::Deserialize;
use serde_json::{Value as Json, json};
use strd_controls::lean::is_beyond_lean;
use strd_outputs::PortQueue;
use strd_scheduler::{Beat, KeyMessage, RATES};
use strd_session::journal::Reader;
use strd_session::{Command, Document, Environment, Playback, Player, RemotePlayer, Session, Update};
use strd_sound::remote::{Packet, Report, Sender};

use crate::host::{self, Stream};
use crate::request::{Reply, to_json};
use crate::workspace::Workspace;

/// A score that is about to be played has the built-in sounds of this many seconds made.
const PREPARED_SECONDS: f64 = 2.0;

#[derive(Deserialize)]
pub struct Start {
    rate: u32,
    /// As for [`Sender::new`].
    generation: u32,
    /// The cycle from which no event starts.
    end: Option<f64>,
    /// Whether a port that is missing is a mistake. In a journal it must not cost the rest of the score.
    checks_ports: bool,
}

#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Request {
    Command(Command),
    /// Lets time pass. It has anything that the sound has had to tell.
    Tick(Option<Report>),
    /// Loads the sounds of a score that may soon be played.
    Prepare(Document),
    /// Performs a journal from a second of it.
    Perform {
        journal: String,
        from: f64,
    },
    /// Goes on from a session that was lost: its score, and a second with its cycle and tempo.
    CarryOn {
        document: Document,
        beat: [f64; 3],
    },
    /// Leaves the journal, and plays on.
    TakeOver,
    /// The MIDI ports that are sent the clock.
    Clock(Vec<String>),
    /// A message from a keyboard, on a port.
    Key(String, Vec<u8>),
    /// Messages from a MIDI controller.
    Midi(Vec<Vec<u8>>),
    Roll {
        from: f64,
        to: f64,
    },
    Places {
        text: String,
        origins: Vec<u32>,
    },
    JournalHeader,
    /// Whether a score has anything that the lean module can't play.
    NeedsFull(String),
    /// The names of the playing score's sections.
    Sections,
}

pub struct Live {
    session: Session<RemotePlayer>,
    playback: Option<Playback<Cursor<String>>>,
}

fn post(packet: Packet) {
    let stream = if packet.is_bulk() { Stream::Recordings } else { Stream::Commands };
    if let Ok(bytes) = postcard::to_allocvec(&packet) {
        host::post(stream, &bytes);
    }
}

fn needs_full(text: &str) -> bool {
    strd_grammar::tokens(text).iter().any(|token| {
        let word = text[token.span.range()].trim_matches('\'');
        strd_lang::Shelved::called(word).is_some()
            || is_beyond_lean(word, strd_stdlib::library().get(word).map(|function| function.group))
    })
}

impl Live {
    pub fn start(Start { rate, generation, end, checks_ports }: Start, workspace: &Workspace) -> Result<Self, String> {
        if !RATES.contains(&rate) {
            return Err(format!("the rate must be from {} to {} Hz", RATES.start(), RATES.end()));
        }
        let environment: Environment =
            if checks_ports { workspace.environment.clone() } else { workspace.without_ports().environment };
        let sender = Sender::new(environment.library.clone(), rate, generation, post);
        let shared = workspace.shared.clone();
        let ports = PortQueue::new(move |destination| shared.find_port(destination));
        let mut player = RemotePlayer::new(sender, ports, host::now);
        player.end_at(end.unwrap_or(f64::INFINITY));
        Ok(Self { session: Session::new(player, environment), playback: None })
    }

    pub fn note_changed_sounds(&mut self, paths: Vec<PathBuf>) {
        self.session.player_mut().changed_samples.extend(paths);
    }

    pub fn answer(&mut self, request: Request, workspace: &Workspace) -> Reply {
        let updates = match request {
            Request::Command(command) => self.session.apply(command),
            Request::Tick(report) => self.tick(report),
            Request::Prepare(document) => {
                self.session.player_mut().expect_wait();
                self.session.player_mut().prepare(&workspace.load(&document).score, PREPARED_SECONDS);
                Vec::new()
            }
            Request::Perform { journal, from } => {
                let storage = workspace.environment.storage.clone();
                let reader = Reader::new("it", Cursor::new(journal), storage).map_err(|error| error.to_string())?;
                let (playback, updates) = Playback::start(reader, from, &mut self.session);
                self.playback = Some(playback);
                updates
            }
            Request::CarryOn { document, beat: [seconds, cycle, cps] } => {
                self.session.carry_on(document, Beat { seconds, cycle, cps })
            }
            Request::TakeOver => {
                self.playback = None;
                Vec::new()
            }
            Request::Clock(ports) => {
                self.session.player_mut().ports.clocked = ports;
                Vec::new()
            }
            Request::Key(port, message) => match KeyMessage::read(&port, &message) {
                Some(KeyMessage { port, bytes }) => self.session.apply(Command::Key { port, bytes }),
                None => Vec::new(),
            },
            Request::Midi(messages) => self.turn_knobs(&messages),
            Request::Roll { from, to } => return to_json(self.session.roll(from..to)),
            Request::Places { text, origins } => return to_json(self.session.places_in(&text, &origins)),
            Request::NeedsFull(text) => return to_json(needs_full(&text)),
            Request::Sections => return to_json(self.session.sections()),
            Request::JournalHeader => return to_json(self.session.journal_header()),
        };
        self.news(&updates)
    }

    fn tick(&mut self, report: Option<Report>) -> Vec<Update> {
        self.session.player_mut().hear(report.unwrap_or_default());
        let mut updates =
            self.playback.as_mut().map(|playback| playback.advance(&mut self.session)).unwrap_or_default();
        updates.extend(self.session.tick(host::now()));
        updates
    }

    fn turn_knobs(&mut self, messages: &[Vec<u8>]) -> Vec<Update> {
        let turns = Vec::from_iter(messages.iter().filter_map(|message| strd_outputs::midi::knob_turn(message)));
        if turns.is_empty() { Vec::new() } else { self.session.apply(Command::turning(&turns)) }
    }

    /// What has happened, where the music is, and what the ports must be sent.
    fn news(&mut self, updates: &[Update]) -> Reply {
        let player = self.session.player_mut();
        let now = player.now();
        let playback =
            self.playback.as_ref().map(|it| json!({"seconds": it.seconds(now.seconds), "is_over": it.is_over()}));
        Ok(json!({
            "updates": to_json(updates)?,
            "due": to_json(player.ports.take_due(now.seconds))?,
            "seconds": now.seconds,
            "cycle": now.cycle,
            "cps": player.cps(),
            "playback": playback.unwrap_or(Json::Null),
        }))
    }
}
