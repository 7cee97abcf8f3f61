//! What the page gets only from a server on the user's own computer: a folder, and a way to send OSC.

use std::sync::Mutex;
use std::time::{Duration, SystemTime};

use hyper::http::request::Parts;
use hyper::{Method, StatusCode, header};
use serde::Deserialize;
use serde_json::json;
use strd_outputs::osc::Argument;
use strd_runtime::{Notice, OscRelay, lock};
use strd_session::notices;
use strd_vm::{Destination, Medium};

use super::{Folder, Response, as_json, refusal};

/// An event that asks for a later time than this is played then.
const LONGEST_WAIT: Duration = Duration::from_secs(5);

pub struct Home {
    folder: Folder,
    allowed_hosts: Vec<String>,
    relay: Mutex<OscRelay>,
}

#[derive(Deserialize)]
struct OscEvent {
    address: String,
    /// When it is to be played, in milliseconds since 1970.
    date: f64,
    arguments: Vec<Argument>,
}

impl Home {
    pub fn new(folder: Folder, allowed_hosts: Vec<String>) -> Self {
        Self { folder, relay: Mutex::new(OscRelay::new(allowed_hosts.clone())), allowed_hosts }
    }

    /// `None` if the request is not for one of its routes.
    pub(super) fn answer(&self, request: &Parts, body: &[u8]) -> Option<Response> {
        Some(match (&request.method, request.uri.path()) {
            (&Method::GET, "/host.json") => as_json(&json!({"folder": self.folder.name(), "osc": self.allowed_hosts})),
            (&Method::GET, "/folder") => as_json(&self.folder.listing()),
            (&Method::GET, "/folder/part") => self.folder.answer_for_part(request.uri.query().unwrap_or_default()),
            (&Method::POST, "/osc") => self.send(request, body),
            _ => return None,
        })
    }

    /// The reply is a list of what there is to tell.
    fn send(&self, request: &Parts, body: &[u8]) -> Response {
        // A form on another site cannot send this type, even in a browser that leaves out its origin.
        let is_json = request.headers.get(header::CONTENT_TYPE).is_some_and(|kind| kind == "application/json");
        let Some(events) = is_json.then(|| serde_json::from_slice::<Vec<OscEvent>>(body).ok()).flatten() else {
            return refusal(StatusCode::BAD_REQUEST, "That is no list of events.");
        };
        let mut told = Vec::new();
        for OscEvent { address, date, arguments } in events {
            let to = Destination { medium: Medium::Osc, target: address };
            let line = match lock(&self.relay).send(&to, arguments, wait_until(date)) {
                Ok(()) => continue,
                Err(Notice::Unreachable(to, why)) => notices::unreachable(&to, &why),
                Err(notice) => notice.to_string(),
            };
            if told.last() != Some(&line) {
                told.push(line);
            }
        }
        as_json(&told)
    }
}

fn wait_until(date: f64) -> Duration {
    let now = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
    Duration::try_from_secs_f64(date / 1000.0).unwrap_or_default().saturating_sub(now).min(LONGEST_WAIT)
}
