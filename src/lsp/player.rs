//! Plays what the editor asks for, and tells it which steps are sounding. No device is opened until then.

use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use anyhow::{Context as _, Result, anyhow};
use lsp_server::RequestId;
use serde_json::{Value, json};
use strd_lang::{Diagnostic, Span, TypedScore, assist};
use strd_runtime::{Action, Notice};
use strd_vm::{Context, Score};

use super::document::Document;
use super::wire;
use crate::journal::Journal;
use crate::live::{Critic, Performance, Spotlights, Told, new_once};
use crate::settings::PlayOptions;
use crate::sounds;

const TICK: Duration = Duration::from_millis(10);
const FRAME: Duration = Duration::from_millis(30);

pub enum Order {
    Play(Arc<Document>),
    /// The statement at this byte.
    PlayAt(usize, Arc<Document>),
    Hush,
    /// A text has changed, so its steps have moved.
    Follow(Arc<Document>),
    /// Whether the editor wants to hear of lit steps.
    Light(bool),
    /// Carries out an order, and answers the request for it.
    Reply(RequestId, Box<Order>),
}

/// The sound ends when this is dropped.
pub struct Player(Option<(Sender<Order>, JoinHandle<()>)>);

impl Player {
    pub fn new(options: PlayOptions) -> Result<Self> {
        let (orders, inbox) = mpsc::channel();
        let run = move || Desk { options, show: None, is_lighting: true }.run(&inbox);
        Ok(Self(Some((orders, thread::Builder::new().name("desk".into()).stack_size(8 << 20).spawn(run)?))))
    }

    pub fn order(&self, order: Order) {
        if let Some((orders, _)) = &self.0 {
            orders.send(order).ok();
        }
    }

    pub fn close(&mut self) {
        if let Some((orders, thread)) = self.0.take() {
            drop(orders);
            thread.join().ok();
        }
    }
}

impl Drop for Player {
    fn drop(&mut self) {
        self.close();
    }
}

struct Desk {
    options: PlayOptions,
    show: Option<Show>,
    is_lighting: bool,
}

struct Show {
    performance: Performance,
    notices: Receiver<Notice>,
    critic: Critic,
    /// The text that was played from last, as it now stands.
    document: Arc<Document>,
    session: TypedScore,
    /// That of the last whole text, whose `once`s have been heard.
    whole: Score,
    spotlights: Spotlights,
    lit: Vec<Span>,
    context: Context,
}

impl Desk {
    fn run(mut self, inbox: &Receiver<Order>) {
        let mut drawn = Instant::now();
        loop {
            match inbox.recv_timeout(if self.show.is_some() { TICK } else { Duration::from_secs(3600) }) {
                Ok(order) => drop(self.obey(order)),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => return self.show.into_iter().for_each(Show::close),
            }
            let Some(show) = &mut self.show else { continue };
            show.tick();
            if self.is_lighting && drawn.elapsed() >= FRAME {
                drawn = Instant::now();
                show.light();
            }
        }
    }

    fn obey(&mut self, order: Order) -> Result<Value> {
        match (order, &mut self.show) {
            (Order::Reply(id, order), _) => wire::answer(id, self.obey(*order)),
            (Order::Light(is_wanted), _) => self.is_lighting = is_wanted,
            (Order::Follow(document), Some(show)) if show.document.uri == document.uri => show.document = document,
            (Order::Hush, Some(show)) => show.hush()?,
            (Order::Follow(_) | Order::Hush, _) => {}
            (Order::Play(document), _) => return self.show_for(&document)?.play_whole(document),
            (Order::PlayAt(at, document), _) => return self.show_for(&document)?.play_at(document, at),
        }
        Ok(Value::Null)
    }

    /// The sounds and the journal are those of the first score that is played.
    fn show_for(&mut self, document: &Arc<Document>) -> Result<&mut Show> {
        let show = match self.show.take() {
            Some(show) => show,
            None => {
                let (gear, files) = (self.options.gear()?, document.files());
                let library = sounds::library(files.folder());
                let (critic, journal) =
                    (Critic::new(&library, &gear.rack), Journal::new(files.folder(), library.sources()));
                let (performance, notices) = Performance::start(gear, &library, journal)?;
                let (session, whole, spotlights, lit, context) = Default::default();
                Show {
                    performance,
                    notices,
                    critic,
                    document: document.clone(),
                    session,
                    whole,
                    spotlights,
                    lit,
                    context,
                }
            }
        };
        Ok(self.show.insert(show))
    }
}

fn refusal(diagnostics: &[Diagnostic]) -> anyhow::Error {
    let error = diagnostics.iter().find(|each| each.is_error()).map(Diagnostic::message_in_score);
    anyhow!("Not played: {}", strd_lang::harmless(&error.unwrap_or_default()))
}

impl Show {
    fn play_whole(&mut self, document: Arc<Document>) -> Result<Value> {
        let session = TypedScore::of_score(&document.text).map_err(|mistakes| refusal(&mistakes))?;
        self.play(&document.text, session, &document, true)
    }

    /// As if the statement were typed at the prompt, after any `let`s that it needs and that are new or have changed.
    fn play_at(&mut self, document: Arc<Document>, at: usize) -> Result<Value> {
        let text = &document.text;
        let statement = assist::statement_at(text, at).context("There is no statement on this line")?;
        // Of several tracks with no name, there is no telling which one it is to replace.
        let nameless = assist::nameless_tracks(text);
        let is_one_of_many = nameless.contains(&statement) && assist::nameless_tracks(&self.session.text()).len() > 1;
        let statements = if is_one_of_many { nameless } else { vec![statement] };
        let whole = statements.iter().copied().fold(statement, Span::to);
        let inside = assist::names(&text[whole.range()]).into_iter().filter(|name| name.role != assist::Role::Track);
        let inside = inside.map(|name| Span::new(whole.start + name.statement.start, whole.start + name.statement.end));
        let needed = assist::needed_by(text, whole).into_iter().chain(inside.filter(|span| !statements.contains(span)));
        let input = Vec::from_iter(statements.iter().map(|span| &text[span.range()])).join("\n");
        let mut session = self.session.clone();
        for line in needed.map(|span| &text[span.range()]).filter(|line| !self.session.holds(line)).chain([&*input]) {
            session = session.after(line).map_err(|mistakes| refusal(&mistakes))?;
        }
        self.play(&session.text(), session, &document, false)
    }

    fn hush(&mut self) -> Result<()> {
        self.performance.act(Action::Hush);
        let session = self.session.after("hush").map_err(|mistakes| refusal(&mistakes))?;
        self.play(&session.text(), session, &self.document.clone(), false).map(drop)
    }

    /// All or nothing, as every edit is.
    fn play(&mut self, text: &str, mut session: TypedScore, document: &Arc<Document>, is_whole: bool) -> Result<Value> {
        let mut files = document.files();
        let mut take = self.critic.audition(&document.name(), text, &mut files);
        if take.has_errors() {
            self.critic.reject();
            return Err(refusal(&take.diagnostics));
        }
        if session.was_hushed() && !is_whole {
            self.performance.act(Action::Hush);
        }
        let heard = if is_whole { std::mem::replace(&mut self.whole, take.score.clone()) } else { Score::default() };
        let moment = self.performance.play(&take.score, text, &files, &new_once(&heard, &take.score));
        let spotlight = self.critic.spotlight(std::mem::take(&mut take.compiled.program));
        self.spotlights.add(self.performance.player().setlist(), spotlight);
        session.learn(&take.compiled.used);
        self.critic.review(&mut take);
        self.critic.accept(&take).into_iter().for_each(tell);
        if document.uri != self.document.uri {
            self.send_lit(Vec::new());
        }
        (self.session, self.document) = (session.lasting(), document.clone());
        Ok(json!({"cycle": self.performance.player().setlist().lands().max(moment.cycle)}))
    }

    fn tick(&mut self) {
        let notices = self.notices.try_iter().chain(self.performance.tick().0);
        notices.filter_map(|notice| self.critic.notice(notice)).for_each(tell);
    }

    fn light(&mut self) {
        let (setlist, cycle) = (self.performance.player().setlist(), self.performance.now().cycle);
        let lit = self.spotlights.lit(&self.document.text, setlist, cycle, &mut self.context);
        self.send_lit(if self.performance.is_paused() { Vec::new() } else { lit });
    }

    fn send_lit(&mut self, lit: Vec<Span>) {
        if lit != self.lit {
            let ranges = Vec::from_iter(lit.iter().map(|span| self.document.range(*span)));
            wire::notify("strd/lit", json!({"uri": self.document.uri, "ranges": ranges}));
            self.lit = lit;
        }
    }

    fn close(mut self) {
        self.performance.close();
    }
}

fn tell(told: Told) {
    match told {
        Told::Mistake(mistake) => wire::warn(&mistake.message_in_score()),
        Told::Line(line) => wire::warn(&line),
    }
}
