//! A room's routes and sockets, and the saving of it as it goes.

use std::path::Path;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use anyhow::Result;
use futures_util::stream::SplitSink;
use futures_util::{SinkExt, StreamExt};
use hyper::body::Incoming;
use hyper::header::{self, HeaderValue};
use hyper::upgrade::Upgraded;
use hyper::{Request as HttpRequest, StatusCode};
use hyper_util::rt::TokioIo;
use strd_runtime::{SAMPLES_FOLDER, lock};
use strd_session::Environment;
use strd_session::room::{RoomJournal, accept};
use tokio::sync::{Semaphore, mpsc};
use tokio::task::spawn_blocking;
use tokio::time::{sleep, timeout};
use tokio_tungstenite::WebSocketStream;
use tokio_tungstenite::tungstenite::Message;
use tokio_tungstenite::tungstenite::handshake::derive_accept_key;
use tokio_tungstenite::tungstenite::protocol::{Role, WebSocketConfig};

use super::members::{MOST_PLAYERS, Outgoing, Room, Seat};
use super::protocol::{News, Request};
use super::store::Store;
use super::text::{MOST_STATE_BYTES, MOST_TEXT_BYTES, Update};
use super::{PAGE, PART_PATH, SOCKET_PATH, SOUNDS_PATH};
use crate::messages::{self, json_line_of};
use crate::web::{Folder, Response, as_json, found, query_value, refusal};

const MOST_MESSAGE_BYTES: usize = 2 * MOST_STATE_BYTES;
/// How long a socket may take to say hello, and may then be silent or leave a message unread.
const GREETING: Duration = Duration::from_secs(5);
const PATIENCE: Duration = Duration::from_secs(120);
/// Each message uses up so much of its sender's time, each byte so much more, and its work this many times over.
const A_MESSAGE: Duration = Duration::from_millis(5);
const A_BYTE: Duration = Duration::from_micros(4);
const WORK_FACTOR: u32 = 10;
/// Playing a pane has everyone compile the room's score again.
const A_PLAY: Duration = Duration::from_millis(100);
/// The time that a player can have in hand, and so spend in a burst.
const SAVINGS: Duration = Duration::from_secs(2);
const SAVE_EVERY: Duration = Duration::from_millis(500);
/// Even a room in which nothing changes notes that its music has gone on.
const HEARTBEAT: Duration = Duration::from_secs(10);

type Socket = WebSocketStream<TokioIo<Upgraded>>;

/// A room that is being served.
pub struct Hub {
    room: Mutex<Room>,
    store: Mutex<Store>,
    samples: std::path::PathBuf,
    places: Arc<Semaphore>,
}

impl Hub {
    /// The room of a folder, as it was left, or else a new one.
    pub fn open(folder: &Path, is_class: bool) -> Result<Self> {
        let (store, stored) = Store::open(folder, is_class)?;
        let environment =
            Environment { storage: Arc::new(crate::files::Disk), folder: folder.to_owned(), ..Environment::default() };
        let journal = RoomJournal::new(&environment, store.journal(stored.began).exists());
        let places = Arc::new(Semaphore::new(4 * MOST_PLAYERS));
        Ok(Self {
            room: Mutex::new(Room::new(stored, journal)),
            store: Mutex::new(store),
            samples: folder.join(SAMPLES_FOLDER),
            places,
        })
    }

    /// The guests' link and the host's, on a site whose address ends in a slash.
    pub fn links(&self, site: &str) -> [String; 2] {
        let stored = &lock(&self.room).stored;
        [&stored.guest_secret, &stored.host_secret].map(|secret| format!("{site}{PAGE}#{secret}"))
    }

    /// `None` if the request is not for one of its routes.
    pub async fn answer(self: &Arc<Self>, request: &mut HttpRequest<Incoming>) -> Option<Response> {
        let (path, query) = (request.uri().path().to_owned(), request.uri().query().unwrap_or_default().to_owned());
        if ![SOCKET_PATH, SOUNDS_PATH, PART_PATH].contains(&&*path) {
            return None;
        }
        let Some(is_host) = query_value(&query, "secret").and_then(|secret| lock(&self.room).admits(&secret)) else {
            return Some(refusal(StatusCode::FORBIDDEN, "This link is not one of this room's."));
        };
        if path == SOCKET_PATH {
            return Some(self.upgrade(request, is_host));
        }
        let samples = self.samples.clone();
        let read = move || match (&*path, Folder::open(&samples)) {
            (SOUNDS_PATH, folder) => as_json(&folder.map(|folder| folder.sounds()).unwrap_or_default()),
            (_, Ok(folder)) => folder.answer_for_part(&query),
            (_, Err(_)) => refusal(StatusCode::NOT_FOUND, "The room has no samples."),
        };
        spawn_blocking(read).await.ok()
    }

    fn upgrade(self: &Arc<Self>, request: &mut HttpRequest<Incoming>, is_host: bool) -> Response {
        let key = request.headers().get(header::SEC_WEBSOCKET_KEY).map(|key| derive_accept_key(key.as_bytes()));
        let Some(key) = key.and_then(|key| HeaderValue::from_str(&key).ok()) else {
            return refusal(StatusCode::BAD_REQUEST, "This is a WebSocket.");
        };
        let Ok(place) = self.places.clone().try_acquire_owned() else {
            return refusal(StatusCode::SERVICE_UNAVAILABLE, "The room has too many connections.");
        };
        let (hub, upgrade) = (self.clone(), hyper::upgrade::on(request));
        tokio::spawn(async move {
            let Ok(stream) = upgrade.await else { return };
            let most = Some(MOST_MESSAGE_BYTES);
            let limits =
                WebSocketConfig::default().read_buffer_size(4 << 10).max_message_size(most).max_frame_size(most);
            hub.converse(Socket::from_raw_socket(TokioIo::new(stream), Role::Server, Some(limits)).await, is_host)
                .await;
            drop(place);
        });
        let mut response = found("text/plain", "");
        *response.status_mut() = StatusCode::SWITCHING_PROTOCOLS;
        response.headers_mut().extend([
            (header::CONNECTION, HeaderValue::from_static("upgrade")),
            (header::UPGRADE, HeaderValue::from_static("websocket")),
            (header::SEC_WEBSOCKET_ACCEPT, key),
        ]);
        response
    }

    async fn converse(self: Arc<Self>, mut socket: Socket, is_host: bool) {
        let Ok(Some(Ok(first))) = timeout(GREETING, socket.next()).await else { return };
        let Ok(Request::Hello { token, name }) = serde_json::from_slice(&first.into_data()) else { return };
        let joined = lock(&self.room).join(token, &name, is_host);
        let (seat, outbox) = match joined {
            Ok(joined) => joined,
            Err(reason) => {
                return drop(
                    timeout(GREETING, socket.send(json_line_of(&News::Goodbye { reason: reason.to_owned() }).into()))
                        .await,
                );
            }
        };
        let (sink, mut stream) = socket.split();
        let writer = tokio::spawn(pass_on(outbox, sink));
        // A player who asks for too much is not cut off, but only read more slowly.
        let mut paid_until = Instant::now() - SAVINGS;
        while let Ok(Some(Ok(message))) = timeout(PATIENCE, stream.next()).await {
            if !lock(&self.room).has(seat) {
                break;
            }
            let mut cost = A_MESSAGE + A_BYTE * message.len() as u32;
            if let Message::Text(line) = message {
                let Ok(request) = serde_json::from_str(&line) else { break };
                cost += self.carry_out(seat, request).await;
            }
            paid_until = paid_until.max(Instant::now() - SAVINGS) + cost;
            if let Some(debt) = paid_until.checked_duration_since(Instant::now()) {
                sleep(debt).await;
            }
        }
        lock(&self.room).leave(seat);
        // It may have a goodbye to deliver.
        let abort = writer.abort_handle();
        timeout(GREETING, writer).await.ok();
        abort.abort();
    }

    /// Gives what it has cost.
    async fn carry_out(self: &Arc<Self>, seat: Seat, request: Request) -> Duration {
        let hub = self.clone();
        let (price, work): (_, Box<dyn FnOnce() -> Result<(), String> + Send>) = match request {
            Request::Edit { pane, update } => (Duration::ZERO, Box::new(move || hub.edit(seat, pane, &update))),
            Request::Play { pane, text } => (A_PLAY, Box::new(move || hub.play(seat, pane, text))),
            quick => {
                lock(&self.room).obey(seat, quick);
                return Duration::ZERO;
            }
        };
        let timed = move || {
            let began = Instant::now();
            (work(), began.elapsed())
        };
        let (outcome, took) =
            spawn_blocking(timed).await.unwrap_or((Err("I can't read that edit.".to_owned()), SAVINGS));
        if let Err(reason) = outcome {
            lock(&self.room).refuse(seat, reason);
        }
        price + took * WORK_FACTOR
    }

    /// The room is not locked while the edit is merged, so another may come between. It is then merged again.
    fn edit(&self, seat: Seat, pane: u32, update: &Update) -> Result<(), String> {
        loop {
            let before = lock(&self.room).editable(seat, pane).ok_or("That pane is not yours to change.")?.text.clone();
            let after =
                before.with(update).map_err(|error| format!("That edit has not reached the others: {error}."))?;
            if lock(&self.room).edit(seat, pane, [before, after], update.clone()) {
                return Ok(());
            }
        }
    }

    fn play(&self, seat: Seat, pane: u32, text: String) -> Result<(), String> {
        let (name, shared) = {
            let room = lock(&self.room);
            (
                room.editable(seat, pane).ok_or("That pane is not yours to play.")?.name.clone(),
                room.stored.shared.clone(),
            )
        };
        if text.len() > MOST_TEXT_BYTES {
            return Err(format!("A pane holds at most {} KB.", MOST_TEXT_BYTES >> 10));
        }
        let accepted = accept(&text, pane, &name, &shared)?;
        lock(&self.room).play(seat, pane, text, accepted);
        Ok(())
    }

    /// Saves it for as long as it is served. A disk that is full is told of once, and stops nothing.
    pub async fn keep_saved(self: Arc<Self>) {
        let (mut noted, mut has_failed) = (Instant::now(), false);
        loop {
            sleep(SAVE_EVERY).await;
            let (hub, is_due) = (self.clone(), noted.elapsed() > HEARTBEAT);
            if is_due {
                noted = Instant::now();
            }
            let Ok(outcome) = spawn_blocking(move || hub.save(is_due)).await else { continue };
            if let (Err(error), false) = (&outcome, std::mem::replace(&mut has_failed, outcome.is_err())) {
                messages::line(&format!("The room is not being saved: {error:#}. I will keep trying."));
            }
        }
    }

    /// With `notes_time`, it saves even if nothing has changed.
    pub fn save(&self, notes_time: bool) -> Result<()> {
        let store = lock(&self.store);
        let (stored, header, lines) = {
            let room = &mut *lock(&self.room);
            let seconds = room.seconds();
            let wait = notes_time.then(|| room.journal.wait(&room.stored.music, seconds)).flatten();
            room.unwritten.extend(wait.iter().map(json_line_of));
            if !std::mem::take(&mut room.has_changed) && !notes_time {
                return Ok(());
            }
            (room.stored.clone(), json_line_of(room.journal.header()), room.unwritten.clone())
        };
        if !lines.is_empty() {
            store.add_to_journal(stored.began, &header, &lines)?;
            lock(&self.room).unwritten.drain(..lines.len());
        }
        store.save(stored)
    }
}

/// Writes whatever is waiting in one go.
async fn pass_on(mut outbox: mpsc::UnboundedReceiver<Outgoing>, mut sink: SplitSink<Socket, Message>) {
    let mut waiting = Vec::new();
    while outbox.recv_many(&mut waiting, 256).await > 0 {
        let mut lines = futures_util::stream::iter(waiting.drain(..).map(|(line, _)| Ok(Message::Text(line))));
        if !matches!(timeout(PATIENCE, sink.send_all(&mut lines)).await, Ok(Ok(()))) {
            return;
        }
    }
    timeout(GREETING, sink.close()).await.ok();
}
