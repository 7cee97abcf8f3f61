//! Requests to a server, each bounded in time and size.

use std::fmt;
use std::io::{self, Read};
use std::time::Duration;

use anyhow::{Context, Error, Result, anyhow, bail, ensure};
use ureq::http::{Response, StatusCode};
use ureq::{Agent, Body, Proxy};
use url::Url;

use super::Piece;
use super::address::{self, Address};
use super::kind::{self, Kind};
use super::stage::{self, Inbox};

const MOST_REDIRECTS: usize = 10;
/// Ends a download from a server that sends just often enough not to seem silent.
const LONGEST_DOWNLOAD: Duration = Duration::from_secs(6 * 60 * 60);
const CUT_SHORT: &str = "the download stopped before the end of the file";

/// The server has nothing at an address.
#[derive(Debug)]
pub struct NotFound;

impl fmt::Display for NotFound {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("the server has nothing at that address (404)")
    }
}

impl std::error::Error for NotFound {}

/// A fault in one file of a pack, which asking again would not mend.
#[derive(Debug)]
pub struct Broken(String);

impl fmt::Display for Broken {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

impl std::error::Error for Broken {}

pub struct Download {
    pub piece: Piece,
    /// Where it was found, after any redirects.
    pub url: Url,
}

pub struct Client {
    pub inbox: Inbox,
    /// For this computer, which a proxy would take to mean itself.
    direct: Agent,
    proxied: Agent,
    /// Whether the user's own address is on this computer. A stranger's pack may not lead there.
    is_local: bool,
}

impl Client {
    pub fn new(address: &Address, patience: Duration, inbox: Inbox) -> Self {
        let agent = |proxy| {
            let config = Agent::config_builder()
                .proxy(proxy)
                .user_agent(concat!("strd/", env!("CARGO_PKG_VERSION")))
                .accept_encoding("identity")
                .http_status_as_error(false)
                // They are followed here, so that each step is checked and goes the right way.
                .max_redirects(0)
                .max_idle_connections_per_host(super::CONNECTIONS)
                .timeout_resolve(Some(patience))
                .timeout_connect(Some(patience))
                .timeout_send_request(Some(patience))
                .timeout_recv_response(Some(patience))
                .timeout_per_read(Some(patience))
                .timeout_recv_body(Some(LONGEST_DOWNLOAD));
            config.build().new_agent()
        };
        Self { inbox, direct: agent(None), proxied: agent(Proxy::try_from_env()), is_local: address.is_local() }
    }

    /// Fetches a file that must be a sound.
    pub fn sound(&self, url: &Url) -> Result<Piece> {
        let is_sound = |kind| matches!(kind, Kind::Sound(_));
        let attempt = || self.download_if(is_sound, url, |_| {}, |_| {});
        // Among thousands of requests one may well meet a connection that the server has just closed.
        let outcome = attempt().or_else(|error| if is_cut_short(&error) { attempt() } else { Err(error) });
        match outcome.map_err(explained) {
            Ok(Download { piece, .. }) if is_sound(piece.kind) => Ok(piece),
            Ok(_) => Err(Broken("it is no WAV, AIFF, FLAC, Ogg or MP3 file".to_owned()).into()),
            Err(error) if error.is::<NotFound>() => Err(Broken(error.to_string()).into()),
            Err(error) => Err(error),
        }
    }

    /// Fetches a file of any kind that a pack may be. `started` hears its length, and `progress` of each part.
    pub fn download(&self, url: &Url, started: impl Fn(Option<u64>), progress: impl Fn(u64)) -> Result<Download> {
        self.download_if(|kind| !matches!(kind, Kind::Page | Kind::Other), url, started, progress).map_err(explained)
    }

    /// Of a file that is not wanted, only the start is fetched.
    fn download_if(
        &self,
        is_wanted: impl Fn(Kind) -> bool,
        url: &Url,
        started: impl Fn(Option<u64>),
        progress: impl Fn(u64),
    ) -> Result<Download> {
        let name = address::file_name(url);
        let (url, response) = self.follow(url)?;
        let promised = response.body().content_length();
        started(promised);
        let mut body = response.into_body().into_reader();
        let head = kind::head(&mut body)?;
        let kind = Kind::of(&head);
        let rest = if is_wanted(kind) {
            stage::check_length(kind, promised.unwrap_or(0))?;
            u64::MAX
        } else {
            0
        };
        let (path, length) = self.inbox.receive(kind, head.chain(body.take(rest)), progress)?;
        // With no length from the server, only the file itself can tell. Many good WAV files misstate theirs a little.
        let slack = if kind == Kind::Font { 0 } else { 8 };
        if is_wanted(kind) && (promised.is_none() || kind == Kind::Font) {
            ensure!(kind::declared_length(&head).is_none_or(|declared| length + slack >= declared), CUT_SHORT);
        }
        Ok(Download { piece: Piece { path, name, kind }, url })
    }

    fn follow(&self, url: &Url) -> Result<(Url, Response<Body>)> {
        let mut url = address::mirrored(url)?;
        for _ in 0..=MOST_REDIRECTS {
            url.set_fragment(None);
            check_place(&url, self.is_local)?;
            let agent = if address::is_loopback(&url) { &self.direct } else { &self.proxied };
            let response = agent.get(url.as_str()).call()?;
            match response.status() {
                StatusCode::OK => return Ok((url, response)),
                StatusCode::NOT_FOUND => return Err(NotFound.into()),
                status if status.is_redirection() => {
                    let location = response.headers().get("location");
                    let next = location.and_then(|next| url.join(&String::from_utf8_lossy(next.as_bytes())).ok());
                    let next = address::mirrored(&next.context("the server sent me on, without saying where to")?)?;
                    check_redirect(&url, &next)?;
                    url = next;
                }
                status => bail!("the server answered {status}"),
            }
        }
        bail!("the server sent me on more than {MOST_REDIRECTS} times")
    }
}

fn check_place(url: &Url, is_local: bool) -> Result<()> {
    ensure!(address::is_web(url), "it leads to a `{}:` address, and I only fetch http and https", url.scheme());
    ensure!(is_local || !address::is_loopback(url), "it leads from the internet to this computer");
    Ok(())
}

fn check_redirect(from: &Url, to: &Url) -> Result<()> {
    ensure!((from.scheme(), to.scheme()) != ("https", "http"), "the server sent me on from https to plain http");
    Ok(())
}

fn io_kind(error: &Error) -> Option<io::ErrorKind> {
    match error.downcast_ref() {
        Some(ureq::Error::Io(error)) => Some(error.kind()),
        _ => error.downcast_ref().map(io::Error::kind),
    }
}

fn is_cut_short(error: &Error) -> bool {
    use io::ErrorKind::{BrokenPipe, ConnectionAborted, ConnectionReset, UnexpectedEof};
    matches!(io_kind(error), Some(UnexpectedEof | ConnectionReset | ConnectionAborted | BrokenPipe))
}

/// Puts the common failures of a network in plain words.
fn explained(error: Error) -> Error {
    let in_body = error.downcast_ref::<io::Error>().and_then(|error| error.get_ref()?.downcast_ref());
    match (error.downcast_ref().or(in_body), io_kind(&error)) {
        _ if is_cut_short(&error) => anyhow!(CUT_SHORT),
        (Some(ureq::Error::Timeout(_)), _) | (_, Some(io::ErrorKind::TimedOut)) => {
            anyhow!("the server stopped answering (`--timeout SECONDS` waits longer)")
        }
        (Some(ureq::Error::HostNotFound), _) => anyhow!("I can't find that server; is this computer online?"),
        (Some(ureq::Error::Io(cause)), _) => anyhow!("I can't reach the server: {cause}"),
        _ => error,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pack_leads_neither_to_this_computer_nor_out_of_https() {
        let url = |text| Url::parse(text).unwrap();
        for local in ["http://localhost/a", "http://127.0.0.1/a", "http://[::1]/a"] {
            assert!(check_place(&url(local), false).is_err() && check_place(&url(local), true).is_ok());
        }
        let (secure, plain) = (url("https://example.org/"), url("http://example.org/"));
        assert!(check_redirect(&secure, &plain).is_err() && check_redirect(&plain, &secure).is_ok());
    }
}
