//! Requests to a server, each bounded in time and size.

use std::fmt;
use std::io::{self, Read};
use std::time::Duration;

use anyhow::{Context, Error, Result, bail, ensure};
use indicatif::ProgressBar;
use ureq::http::{Response, StatusCode};
#[cfg(feature = "https")]
use ureq::tls::{Certificate, RootCerts, TlsConfig};
use ureq::{Agent, Body, Proxy};
use url::Url;

use super::Piece;
use super::address::{self, Address};
use super::kind::{self, Kind};
use super::resume::{self, Rest, Resuming};
use super::retry::{Busy, Pause};
use super::stage::{self, Inbox};
use crate::messages;

const MOST_REDIRECTS: usize = 10;
/// Ends a download from a server that sends just often enough not to seem silent.
const LONGEST_DOWNLOAD: Duration = Duration::from_secs(6 * 60 * 60);
/// How often a download that breaks off, and cannot be resumed, is begun.
const MOST_STARTS: usize = 3;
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

/// A failure of the network or the server, which may be over by the next try.
#[derive(Debug)]
pub struct Passing(String);

impl fmt::Display for Passing {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

impl std::error::Error for Passing {}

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
    pause: Pause,
    /// It is put aside for a line about a wait.
    bar: ProgressBar,
}

impl Client {
    pub fn new(address: &Address, patience: Duration, inbox: Inbox, bar: ProgressBar) -> Self {
        #[cfg(feature = "https")]
        let tls = TlsConfig::builder().root_certs(trusted_roots()).build();
        let agent = |proxy| {
            let config = Agent::config_builder();
            #[cfg(feature = "https")]
            let config = config.tls_config(tls.clone());
            let config = config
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
        let (direct, proxied) = (agent(None), agent(Proxy::try_from_env()));
        Self { inbox, direct, proxied, is_local: address.is_local(), pause: Pause::default(), bar }
    }

    /// Fetches a file that must be a sound, from the first of some places that has one.
    pub fn sound(&self, places: &[Url]) -> Result<Piece> {
        let mut outcome = self.sound_at(&places[0]);
        for url in &places[1..] {
            // Some servers forbid what they do not have.
            outcome = outcome.or_else(|error| if error.is::<Passing>() { Err(error) } else { self.sound_at(url) });
        }
        outcome
    }

    fn sound_at(&self, url: &Url) -> Result<Piece> {
        let is_sound = |kind| matches!(kind, Kind::Sound(_));
        match persistently(|| self.download_if(is_sound, url, |_| {}, |_| {})) {
            Ok(Download { piece, .. }) if is_sound(piece.kind) => Ok(piece),
            Ok(_) => Err(Broken("it is no WAV, AIFF, FLAC, Ogg, MP3 or M4A file".to_owned()).into()),
            Err(error) if error.is::<NotFound>() => Err(Broken(error.to_string()).into()),
            Err(error) => Err(error),
        }
    }

    /// Fetches a file of any kind that a pack may be. `started` hears its length, and `progress` of each part.
    pub fn download(&self, url: &Url, started: impl Fn(Option<u64>), progress: impl Fn(u64)) -> Result<Download> {
        persistently(|| self.download_if(|kind| !matches!(kind, Kind::Page | Kind::Other), url, &started, &progress))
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
        let (url, response) = self.follow(url, None)?;
        let promised = response.body().content_length();
        started(promised);
        let mut body = Resuming::new(self, &url, response);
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

    /// Asks once, or again and again while the server is busy.
    fn ask(&self, url: &Url, rest: Option<&Rest>) -> Result<Response<Body>> {
        let agent = if address::is_loopback(url) { &self.direct } else { &self.proxied };
        let mut tries = 0;
        loop {
            self.pause.sit_out();
            let mut request = agent.get(url.as_str());
            if let Some(rest) = rest {
                request = request.header("range", format!("bytes={}-", rest.from));
            }
            if let Some(version) = rest.and_then(|rest| rest.version.as_ref()) {
                request = request.header("if-range", version);
            }
            let response = request.call()?;
            let Some(busy) = Busy::of(&response) else { return Ok(response) };
            tries += 1;
            let wait = busy.wait_after(tries).ok_or_else(|| Passing(busy.to_string()))?;
            if self.pause.extend(wait) && !wait.is_zero() {
                self.bar.suspend(|| messages::line(&format!("Waiting {} s, because {busy}.", wait.as_secs().max(1))));
            }
        }
    }

    /// The whole of a file or its rest, and where it was found.
    pub fn follow(&self, url: &Url, rest: Option<&Rest>) -> Result<(Url, Response<Body>)> {
        let mut url = address::mirrored(url)?;
        for _ in 0..=MOST_REDIRECTS {
            url.set_fragment(None);
            check_place(&url, self.is_local)?;
            let response = self.ask(&url, rest)?;
            match response.status() {
                StatusCode::OK => return Ok((url, response)),
                StatusCode::PARTIAL_CONTENT if rest.is_some() => return Ok((url, response)),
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

/// The system's, which a school's proxy may have added to, and Mozilla's for a system that has none.
#[cfg(feature = "https")]
fn trusted_roots() -> RootCerts {
    let own = rustls_native_certs::load_native_certs().certs;
    let all = own.iter().chain(webpki_root_certs::TLS_SERVER_ROOT_CERTS);
    all.map(|root| Certificate::from_der(root).to_owned()).into()
}

/// Among thousands of requests one may well meet a connection that the server has just closed.
fn persistently(attempt: impl Fn() -> Result<Download>) -> Result<Download> {
    let mut outcome = attempt();
    for _ in 1..MOST_STARTS {
        outcome = outcome.or_else(|error| if is_cut_short(&error) { attempt() } else { Err(error) });
    }
    outcome.map_err(explained)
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
    io_kind(error).is_some_and(resume::is_cut_short)
}

/// Puts the common failures of a network in plain words.
fn explained(error: Error) -> Error {
    let in_body = error.downcast_ref::<io::Error>().and_then(|error| error.get_ref()?.downcast_ref());
    let words = match (error.downcast_ref().or(in_body), io_kind(&error)) {
        _ if is_cut_short(&error) => CUT_SHORT.to_owned(),
        (Some(ureq::Error::Timeout(_)), _) | (_, Some(io::ErrorKind::TimedOut)) => {
            "the server stopped answering (`--timeout SECONDS` waits longer)".to_owned()
        }
        (Some(ureq::Error::HostNotFound), _) => "I can't find that server; is this computer online?".to_owned(),
        (Some(ureq::Error::Io(cause)), _) => format!("I can't reach the server: {cause}"),
        _ => return error,
    };
    Passing(words).into()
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
