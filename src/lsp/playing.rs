//! The thread that drives the editor's session. No device is opened until something is played.

use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread::{self, JoinHandle};

use anyhow::{Result, bail};
use lsp_server::RequestId;
use lsp_types::{Range, Uri};
use serde::Serialize;
use strd_lang::Diagnostic;
use strd_session::{Bytes, Command, Update};

use super::commands::Request;
use super::document::Document;
use super::wire;
use crate::app::App;
use crate::live::Live;
use crate::settings::PlayOptions;

pub enum Order {
    /// Carries out a command, and answers the request for it.
    Request(RequestId, Request),
    /// A text has changed, so its steps have moved.
    Follow(Arc<Document>),
    /// Whether the editor wants to hear of lit steps.
    Light(bool),
    Wake,
    Close,
}

/// All that is known to be wrong with the music, in the text that was played.
#[derive(Default)]
pub struct Findings {
    uri: String,
    diagnostics: Vec<Diagnostic>,
}

impl Findings {
    pub fn of(&self, uri: &str) -> &[Diagnostic] {
        if uri == self.uri { &self.diagnostics } else { &[] }
    }
}

/// The answer to a command that changes what plays.
#[derive(Serialize)]
struct Landing {
    cycle: f64,
}

#[derive(Serialize)]
struct LitSteps {
    uri: Uri,
    ranges: Vec<Range>,
}

/// The sound ends when this is dropped.
pub struct SessionThread {
    orders: Sender<Order>,
    findings: Receiver<Findings>,
    thread: Option<JoinHandle<()>>,
}

impl SessionThread {
    pub fn start(options: PlayOptions, app: App) -> Result<Self> {
        let (orders, inbox) = mpsc::channel();
        let (outbox, findings) = mpsc::channel();
        let waker = orders.clone();
        let run = move || Driver { options, app, waker, outbox, playing: None, is_lighting: true }.run(&inbox);
        let thread = thread::Builder::new().name("session".into()).stack_size(8 << 20).spawn(run)?;
        Ok(Self { orders, findings, thread: Some(thread) })
    }

    pub fn order(&self, order: Order) {
        self.orders.send(order).ok();
    }

    /// The latest, if they have changed.
    pub fn take_findings(&self) -> Option<Findings> {
        self.findings.try_iter().last()
    }

    pub fn close(&mut self) {
        self.order(Order::Close);
        if let Some(thread) = self.thread.take() {
            thread.join().ok();
        }
    }
}

impl Drop for SessionThread {
    fn drop(&mut self) {
        self.close();
    }
}

struct Driver {
    options: PlayOptions,
    app: App,
    waker: Sender<Order>,
    outbox: Sender<Findings>,
    playing: Option<Playing>,
    is_lighting: bool,
}

struct Playing {
    live: Live,
    /// The text that was played from last, as it now stands.
    document: Arc<Document>,
}

impl Driver {
    fn run(mut self, inbox: &Receiver<Order>) {
        loop {
            let order = match &self.playing {
                Some(playing) => inbox.recv_timeout(playing.live.patience()).unwrap_or(Order::Wake),
                None => inbox.recv().unwrap_or(Order::Close),
            };
            match order {
                Order::Request(id, request) => wire::answer(id, self.obey(request)),
                Order::Follow(document) => {
                    if let Some(playing) = self.playing.as_mut().filter(|it| it.document.uri == document.uri) {
                        playing.show(document, self.is_lighting);
                    }
                }
                Order::Light(is_wanted) => self.is_lighting = is_wanted,
                Order::Wake => {}
                Order::Close => break,
            }
            if let Some(playing) = &mut self.playing {
                let updates = playing.live.tick();
                playing.tell(&updates);
                playing.send_findings(&updates, &self.outbox);
            }
        }
        if let Some(playing) = &mut self.playing {
            playing.live.close();
        }
    }

    fn obey(&mut self, request: Request) -> Result<Option<Landing>> {
        if let (Request::Play(document, _), None) = (&request, &self.playing) {
            self.playing = Some(self.open(document)?);
        }
        let is_hush = matches!(request, Request::Apply(Command::Hush));
        let Some(playing) = &mut self.playing else {
            return if is_hush { Ok(None) } else { bail!("Nothing has been played yet") };
        };
        let (document, command) = match request {
            Request::Play(document, command) => (Some(document), command),
            Request::Apply(command) => (None, command),
            Request::Pause if playing.live.session().status().is_paused => (None, Command::Resume),
            Request::Pause => (None, Command::Pause),
        };
        let updates = playing.live.apply(command);
        let outcome = outcome(&updates);
        // Any steps among the updates are those of the text that was lit until now.
        playing.tell(&updates);
        if let Some(document) = document.filter(|_| outcome.is_ok()) {
            playing.show(document, self.is_lighting);
        }
        playing.send_findings(&updates, &self.outbox);
        Ok(outcome?.filter(|_| !is_hush))
    }

    /// The journal starts in the folder of the first score that is played.
    fn open(&self, document: &Arc<Document>) -> Result<Playing> {
        let waker = self.waker.clone();
        let wake = move || _ = waker.send(Order::Wake);
        let live = Live::start(&self.app, document.files().folder(), self.options.devices()?, wake)?;
        Ok(Playing { live, document: document.clone() })
    }
}

fn outcome(updates: &[Update]) -> Result<Option<Landing>> {
    for update in updates {
        match update {
            Update::Played { cycle, .. } | Update::Moved { cycle } => return Ok(Some(Landing { cycle: *cycle })),
            Update::Declined { reason } => bail!("{reason}"),
            Update::Refused { mistakes, .. } => {
                let error = mistakes.iter().find(|each| each.is_error).map_or("", |error| &error.message);
                bail!("Not played: {}", strd_lang::harmless(error));
            }
            _ => {}
        }
    }
    Ok(None)
}

impl Playing {
    fn show(&mut self, document: Arc<Document>, is_lighting: bool) {
        if document.uri != self.document.uri && is_lighting {
            self.send_lit(&[]);
            // The session tells only of changes, and the other text may have its steps at the same bytes.
            self.live.apply(Command::Light { text: None });
        }
        self.document = document;
        self.live.apply(Command::Light { text: is_lighting.then(|| self.document.text.clone()) });
    }

    fn tell(&self, updates: &[Update]) {
        for update in updates {
            match update {
                Update::Lit { steps } => self.send_lit(steps),
                Update::Notice { text } => wire::warn(text),
                Update::Mistake { mistake } => wire::warn(&mistake.message),
                _ => {}
            }
        }
    }

    fn send_findings(&self, updates: &[Update], outbox: &Sender<Findings>) {
        if updates.iter().any(|update| matches!(update, Update::Reviewed { .. } | Update::Mistake { .. })) {
            let diagnostics = self.live.session().diagnostics().to_vec();
            outbox.send(Findings { uri: self.document.uri.clone(), diagnostics }).ok();
        }
    }

    fn send_lit(&self, steps: &[Bytes]) {
        let ranges = steps.iter().map(|step| self.document.range((*step).into())).collect();
        wire::notify("strd/lit", LitSteps { uri: self.document.address(), ranges });
    }
}
