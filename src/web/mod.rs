//! The server of `strd web`.
//!
//! # Invariants
//! - It writes no file but a room's. It reads only the page, and the scores and sounds inside one folder.
//! - The folder and OSC are only for its own page on this computer. Another site that is open in the same browser gets
//!   neither, even by pointing its own name at this computer.
//! - No client can hold more than a share of its memory, or hold a connection for long.

mod folder;
mod home;
mod page;

use std::convert::Infallible;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use anyhow::Result;
use http_body_util::{BodyExt, Full, Limited};
use hyper::body::{Bytes, Incoming};
use hyper::header::{self, HeaderValue};
use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper::{Method, Request, StatusCode};
use hyper_util::rt::{TokioIo, TokioTimer};
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::Semaphore;
use tokio::time::{sleep, timeout};

pub use self::folder::{Folder, Sound};
pub use self::home::Home;
pub use self::page::Page;
use crate::room::Hub;

/// A browser opens up to six.
const MOST_CONNECTIONS: usize = 900;
const ROOM_THREADS: usize = 32;
const MOST_HEADER_BYTES: usize = 32 << 10;
const MOST_BODY_BYTES: usize = 1 << 20;
/// How long a request may take to arrive, and how long a connection is used before it is asked to end.
const PATIENCE: Duration = Duration::from_secs(10);
const LONGEST_CONNECTION: Duration = Duration::from_secs(300);
/// How often to look for Ctrl-C.
const POLL: Duration = Duration::from_millis(50);

pub type Response = hyper::Response<Full<Bytes>>;

struct Site {
    page: Page,
    /// `None` for a classroom.
    home: Option<Home>,
    room: Option<Arc<Hub>>,
    port: u16,
}

/// Serves until `interrupt` is set.
pub fn serve(
    listener: std::net::TcpListener,
    page: Page,
    home: Option<Home>,
    room: Option<Arc<Hub>>,
    interrupt: &AtomicBool,
) -> Result<()> {
    let site = Arc::new(Site { page, home, room, port: listener.local_addr()?.port() });
    // In a room, one player's slow edit must not keep another's waiting for a thread.
    let threads = if site.room.is_some() { ROOM_THREADS } else { 4 };
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().max_blocking_threads(threads).build()?;
    listener.set_nonblocking(true)?;
    let outcome = runtime.block_on(async {
        let listener = TcpListener::from_std(listener)?;
        if let Some(room) = site.room.clone() {
            tokio::spawn(room.keep_saved());
        }
        let places = Arc::new(Semaphore::new(MOST_CONNECTIONS));
        while !interrupt.load(Ordering::Relaxed) {
            match timeout(POLL, listener.accept()).await {
                Ok(Ok((stream, _))) => {
                    let Ok(place) = places.clone().try_acquire_owned() else { continue };
                    let site = site.clone();
                    tokio::spawn(async move {
                        converse(stream, site).await;
                        drop(place);
                    });
                }
                // The system has run out of something, which ending connections give back.
                Ok(Err(_)) => sleep(POLL).await,
                Err(_) => {}
            }
        }
        Ok(())
    });
    runtime.shutdown_background();
    outcome.and(site.room.as_ref().map_or(Ok(()), |room| room.save(true)))
}

async fn converse(stream: TcpStream, site: Arc<Site>) {
    stream.set_nodelay(true).ok();
    let service = service_fn(|request| {
        let site = site.clone();
        async move { Ok::<_, Infallible>(with_safeguards(answer(request, site).await)) }
    });
    let mut builder = http1::Builder::new();
    builder.timer(TokioTimer::new()).header_read_timeout(PATIENCE).max_buf_size(MOST_HEADER_BYTES);
    let mut connection = std::pin::pin!(builder.serve_connection(TokioIo::new(stream), service).with_upgrades());
    if timeout(LONGEST_CONNECTION, &mut connection).await.is_err() {
        connection.as_mut().graceful_shutdown();
        timeout(LONGEST_CONNECTION, connection).await.ok();
    }
}

async fn answer(mut request: Request<Incoming>, site: Arc<Site>) -> Response {
    if let Some(room) = &site.room
        && let Some(response) = room.answer(&mut request).await
    {
        return response;
    }
    if site.home.is_some() && !is_from_own_page(&request, site.port) {
        return refusal(StatusCode::FORBIDDEN, "This is only for strd's own page, on this computer.");
    }
    let (request, body) = request.into_parts();
    // A classroom's server takes nothing in.
    let most = if site.home.is_some() { MOST_BODY_BYTES } else { 0 };
    let Ok(Ok(body)) = timeout(PATIENCE, Limited::new(body, most).collect()).await else {
        return refusal(StatusCode::PAYLOAD_TOO_LARGE, "The request is too long.");
    };
    let respond = move || {
        let own = site.home.as_ref().and_then(|home| home.answer(&request, &body.to_bytes()));
        own.unwrap_or_else(|| match request.method {
            Method::GET | Method::HEAD => site.page.answer(&request),
            _ => refusal(StatusCode::METHOD_NOT_ALLOWED, "The page can only be read."),
        })
    };
    let response = tokio::task::spawn_blocking(respond).await;
    response.unwrap_or_else(|_| refusal(StatusCode::INTERNAL_SERVER_ERROR, "strd has met a fault of its own."))
}

/// Whether it names this computer as its host, and comes from no other site.
fn is_from_own_page(request: &Request<Incoming>, port: u16) -> bool {
    let read = |name| request.headers().get(name).map(|value: &HeaderValue| value.to_str().unwrap_or_default());
    let is_own = |host: &&str| {
        let (name, given) = host.rsplit_once(':').unwrap_or((host, "80"));
        ["127.0.0.1", "localhost"].iter().any(|own| name.eq_ignore_ascii_case(own)) && given == port.to_string()
    };
    let Some(host) = read(header::HOST).filter(is_own) else { return false };
    read(header::ORIGIN).is_none_or(|origin| origin.strip_prefix("http://") == Some(host))
}

fn with_safeguards(mut response: Response) -> Response {
    for (name, value) in [
        ("cache-control", "no-cache"),
        ("x-content-type-options", "nosniff"),
        // Another site may neither play a sample through `<audio>` nor put the page under a button of its own.
        ("cross-origin-resource-policy", "same-origin"),
        ("content-security-policy", "frame-ancestors 'none'"),
    ] {
        response.headers_mut().insert(name, HeaderValue::from_static(value));
    }
    response
}

pub fn query_value(query: &str, wanted: &str) -> Option<String> {
    url::form_urlencoded::parse(query.as_bytes()).find(|(name, _)| name == wanted).map(|(_, value)| value.into_owned())
}

pub fn as_json(value: &impl serde::Serialize) -> Response {
    found("application/json", crate::messages::json_line_of(value))
}

pub fn found(kind: &'static str, body: impl Into<Bytes>) -> Response {
    let mut response = Response::new(Full::new(body.into()));
    response.headers_mut().insert(header::CONTENT_TYPE, HeaderValue::from_static(kind));
    response
}

pub fn refusal(status: StatusCode, reason: &'static str) -> Response {
    let mut response = found("text/plain; charset=utf-8", reason);
    *response.status_mut() = status;
    response
}
