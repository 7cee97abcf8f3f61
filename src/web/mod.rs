//! The server of `strd web`.
//!
//! # Invariants
//! - It writes no file. It reads only the page, and the scores and sounds inside one folder.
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

pub use self::folder::Folder;
pub use self::home::Home;
pub use self::page::Page;

/// A browser opens up to six.
const MOST_CONNECTIONS: usize = 900;
const MOST_HEADER_BYTES: usize = 32 << 10;
const MOST_BODY_BYTES: usize = 1 << 20;
/// How long a request may take to arrive, and how long a connection is used before it is asked to end.
const PATIENCE: Duration = Duration::from_secs(10);
const LONGEST_CONNECTION: Duration = Duration::from_secs(300);
/// How often to look for Ctrl-C.
const POLL: Duration = Duration::from_millis(50);

type Response = hyper::Response<Full<Bytes>>;

struct Site {
    page: Page,
    /// `None` for a classroom.
    home: Option<Home>,
    port: u16,
}

/// Serves until `interrupt` is set.
pub fn serve(listener: std::net::TcpListener, page: Page, home: Option<Home>, interrupt: &AtomicBool) -> Result<()> {
    let site = Arc::new(Site { page, home, port: listener.local_addr()?.port() });
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().max_blocking_threads(4).build()?;
    listener.set_nonblocking(true)?;
    let outcome = runtime.block_on(async {
        let listener = TcpListener::from_std(listener)?;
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
    outcome
}

async fn converse(stream: TcpStream, site: Arc<Site>) {
    stream.set_nodelay(true).ok();
    let service = service_fn(|request| {
        let site = site.clone();
        async move { Ok::<_, Infallible>(with_safeguards(answer(request, site).await)) }
    });
    let mut builder = http1::Builder::new();
    builder.timer(TokioTimer::new()).header_read_timeout(PATIENCE).max_buf_size(MOST_HEADER_BYTES);
    let mut connection = std::pin::pin!(builder.serve_connection(TokioIo::new(stream), service));
    if timeout(LONGEST_CONNECTION, &mut connection).await.is_err() {
        connection.as_mut().graceful_shutdown();
        timeout(LONGEST_CONNECTION, connection).await.ok();
    }
}

async fn answer(request: Request<Incoming>, site: Arc<Site>) -> Response {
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

fn found(kind: &'static str, body: impl Into<Bytes>) -> Response {
    let mut response = Response::new(Full::new(body.into()));
    response.headers_mut().insert(header::CONTENT_TYPE, HeaderValue::from_static(kind));
    response
}

fn refusal(status: StatusCode, reason: &'static str) -> Response {
    let mut response = found("text/plain; charset=utf-8", reason);
    *response.status_mut() = status;
    response
}
