//! The connection to a room, on a thread of its own. It is made again whenever it breaks.

use std::sync::mpsc::Sender;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail};
use futures_util::future::{Either, select};
use futures_util::{SinkExt, StreamExt};
use tokio::net::TcpStream;
use tokio::sync::watch;
use tokio::time::{sleep, timeout};
use url::Url;

use crate::messages::json_line_of;
use crate::room::protocol::{News, Request};
use crate::room::text::Update;
use crate::room::{SOCKET_PATH, new_secret};

/// The clock is read quickly at first, so many times, and then steadily.
const FIRST_READINGS: (u32, Duration) = (20, Duration::from_millis(25));
const READ_EVERY: Duration = Duration::from_millis(250);
const PATIENCE: Duration = Duration::from_secs(5);
const RETRY: Duration = Duration::from_millis(500);

pub enum Heard {
    News(News),
    /// When it was asked for, the room's second, and when it came.
    Reading(Instant, f64, Instant),
    Break,
    Back,
}

/// It stays connected until it is dropped.
pub struct Line(watch::Sender<String>);

struct Caller {
    link: Url,
    hello: String,
    played: watch::Receiver<String>,
    heard: Sender<Heard>,
    is_broken: bool,
    began: Instant,
}

impl Line {
    pub fn open(link: Url, name: String, heard: Sender<Heard>) -> Result<Self> {
        let (plays, played) = watch::channel(String::new());
        let hello = json_line_of(&Request::Hello { token: new_secret()?, name });
        let mut caller = Caller { link, hello, played, heard, is_broken: false, began: Instant::now() };
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
        std::thread::Builder::new().name("room".into()).spawn(move || {
            runtime.block_on(async {
                while caller.converse().await.is_err() && caller.played.has_changed().is_ok() {
                    if !std::mem::replace(&mut caller.is_broken, true) {
                        caller.heard.send(Heard::Break).ok();
                    }
                    sleep(RETRY).await;
                }
            });
        })?;
        Ok(Self(plays))
    }

    /// While the room is out of reach, the last text waits for it.
    pub fn play(&self, text: &str) {
        // An editor on the page counts a line's end as one letter.
        self.0.send_replace(text.replace("\r\n", "\n"));
    }
}

impl Caller {
    /// Ends without an error only when there is no use in trying again.
    async fn converse(&mut self) -> Result<()> {
        let mut address = super::route(&self.link, SOCKET_PATH)?;
        let host =
            format!("{}:{}", address.host_str().unwrap_or_default(), address.port_or_known_default().unwrap_or(80));
        address.set_scheme("ws").ok();
        let stream = timeout(PATIENCE, TcpStream::connect(host)).await??;
        stream.set_nodelay(true)?;
        let (mut socket, _) = timeout(PATIENCE, tokio_tungstenite::client_async(address.as_str(), stream)).await??;
        socket.send(self.hello.clone().into()).await?;
        if std::mem::take(&mut self.is_broken) {
            self.heard.send(Heard::Back)?;
        }
        let (mut you, mut text) = (0, None::<Update>);
        let (mut asked, mut next_reading, mut answered) = (0, Instant::now(), Instant::now());
        loop {
            if answered.elapsed() > PATIENCE {
                bail!("the room has fallen silent");
            }
            if Instant::now() >= next_reading {
                asked += 1;
                next_reading = Instant::now() + if asked < FIRST_READINGS.0 { FIRST_READINGS.1 } else { READ_EVERY };
                socket.send(json_line_of(&Request::Time { asked: self.began.elapsed().as_secs_f64() }).into()).await?;
            }
            let wait = next_reading.saturating_duration_since(Instant::now());
            let has_text = text.is_some();
            let played = async { if has_text { self.played.changed().await } else { std::future::pending().await } };
            let next = match timeout(wait, select(socket.next(), Box::pin(played))).await {
                Err(_) => continue,
                Ok(Either::Left((message, _))) => Some(message.context("it has closed")??),
                Ok(Either::Right((changed, _))) => changed.map(|()| None)?,
            };
            let Some(message) = next else {
                let played = self.played.borrow().clone();
                if let Some(whole) = &mut text {
                    let update = whole.change_to(&played)?;
                    *whole = whole.with(&update).unwrap_or_else(|_| whole.clone());
                    socket.send(json_line_of(&Request::Edit { pane: you, update }).into()).await?;
                }
                socket.send(json_line_of(&Request::Play { pane: you, text: played }).into()).await?;
                continue;
            };
            answered = Instant::now();
            let Ok(news) = serde_json::from_slice(&message.into_data()) else { continue };
            match &news {
                News::Room(view) => you = view.you,
                News::Pane { pane, update } if *pane == you => text = Some(update.clone()),
                News::Edit { pane, update } if *pane == you => text = text.map(|text| text.with(update)).transpose()?,
                News::Time { asked, seconds } => {
                    let asked =
                        self.began.checked_add(Duration::try_from_secs_f64(*asked)?).context("that is no time")?;
                    self.heard.send(Heard::Reading(asked, *seconds, answered))?;
                }
                _ => {}
            }
            let is_over = matches!(news, News::Goodbye { .. });
            if self.heard.send(Heard::News(news)).is_err() || is_over {
                return Ok(());
            }
        }
    }
}
