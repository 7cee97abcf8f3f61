//! Checking, querying, rendering and importing, as the npm package offers them.

use std::num::NonZeroU16;

use serde::Deserialize;
use serde_json::{Value as Json, json};
use strd_lang::{Diagnostic, NoFiles, Purpose};
use strd_scheduler::{Length, RATES};
use strd_session::events::{self, Windows};
use strd_session::{Document, LoadedScore};
use strd_vm::{Context, Ratio, Span, Track};

use crate::host::{self, Stream};
use crate::request::Reply;
use crate::workspace::Workspace;

/// A reply is held whole, so a longer stretch must be asked for in pieces.
const MOST_EVENTS: usize = 200_000;
/// A cycle that is not cut counts as one.
const MOST_WINDOWS: i64 = 100_000;
/// Over eleven minutes at the usual rate, in 256 MB.
const MOST_FRAMES: u32 = 1 << 25;
const FRAMES_AT_ONCE: usize = 1 << 16;

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Request {
    Check { score: String },
    Query { score: String, from: i32, to: i32, windows: Option<NonZeroU16> },
    Count { score: String, from: i32, to: i32, windows: Option<NonZeroU16> },
    Render { score: String, seconds: f64, rate: u32 },
    Import { song: String, language: Language },
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Language {
    Strudel,
    Tidal,
}

pub fn answer(request: Request, workspace: &Workspace) -> Reply {
    let load = |text| workspace.load(&Document::new("score", text));
    match request {
        Request::Check { score } => Ok(check(load(score))),
        Request::Query { score, from, to, windows } => query(load(score), from.into(), to.into(), windows),
        Request::Count { score, from, to, windows } => count(load(score), from.into(), to.into(), windows),
        Request::Render { score, seconds, rate } => render(load(score), seconds, rate),
        Request::Import { song, language } => Ok(import(&song, language)),
    }
}

fn check(mut loaded: LoadedScore) -> Json {
    loaded.rehearse(Purpose::Inspect);
    let describe = |track: &Track| {
        let name = track.name.as_ref().map(ToString::to_string);
        json!({"name": name, "identity": track.identity.to_string()})
    };
    let tracks = Json::from_iter(loaded.score.tracks().iter().map(describe));
    json!({"diagnostics": listed(&loaded.diagnostics), "tracks": tracks})
}

fn cut(from: i64, to: i64, windows: Option<NonZeroU16>) -> Result<Windows, String> {
    let windows = windows.map(|count| i64::from(count.get()));
    if to < from {
        return Err(format!("`to` ({to}) comes before `from` ({from})"));
    }
    if (to - from) * windows.unwrap_or(1) > MOST_WINDOWS {
        return Err(format!("a query may have at most {MOST_WINDOWS} windows or cycles"));
    }
    Ok(Windows::new(Span::new(from.into(), to.into()), windows.map(|count| Ratio::new(1, count))))
}

/// As `strd query --count` does, it builds every event and keeps none.
fn count(mut loaded: LoadedScore, from: i64, to: i64, windows: Option<NonZeroU16>) -> Reply {
    let mut context = Context::for_score(&loaded.score);
    let mut haps = Vec::new();
    let mut onsets = 0;
    for window in cut(from, to, windows)? {
        haps.clear();
        loaded.score.query(&window, &mut context, &mut haps);
        onsets += haps.iter().filter(|hap| hap.has_onset()).count();
    }
    loaded.note(context.take_faults());
    Ok(json!({"diagnostics": listed(&loaded.diagnostics), "onsets": onsets}))
}

fn query(mut loaded: LoadedScore, from: i64, to: i64, windows: Option<NonZeroU16>) -> Reply {
    let mut context = Context::for_score(&loaded.score);
    let mut haps = Vec::new();
    for window in cut(from, to, windows)? {
        loaded.score.query(&window, &mut context, &mut haps);
        if haps.len() > MOST_EVENTS {
            return Err(format!("a query may give at most {MOST_EVENTS} events"));
        }
    }
    loaded.note(context.take_faults());
    events::sort(&mut haps);
    let events = Json::from_iter(haps.iter().map(|hap| events::to_json(hap, &loaded.score)));
    Ok(json!({"diagnostics": listed(&loaded.diagnostics), "events": events}))
}

fn render(mut loaded: LoadedScore, seconds: f64, rate: u32) -> Reply {
    if !RATES.contains(&rate) {
        return Err(format!("the rate must be from {} to {} Hz", RATES.start(), RATES.end()));
    }
    if seconds <= 0.0 {
        return Err("the seconds must be more than 0".to_owned());
    }
    if seconds * f64::from(rate) > f64::from(MOST_FRAMES) {
        return Err(format!("a render may have at most {MOST_FRAMES} frames"));
    }
    let (frames, notices) = loaded.render(Length::Seconds(seconds), rate);
    let notices = Json::from_iter(notices.iter().map(ToString::to_string));
    for chunk in frames.chunks(FRAMES_AT_ONCE) {
        host::post(Stream::File, &Vec::from_iter(chunk.as_flattened().iter().flat_map(|sample| sample.to_le_bytes())));
    }
    Ok(json!({"diagnostics": listed(&loaded.diagnostics), "notices": notices}))
}

fn import(song: &str, language: Language) -> Json {
    let language = match language {
        Language::Strudel => strd_lang::Language::Strudel,
        Language::Tidal => strd_lang::Language::Tidal,
    };
    let imported = strd_lang::import("song", song, language, strd_stdlib::library(), &mut NoFiles);
    json!({"diagnostics": listed(&imported.diagnostics), "score": imported.score})
}

fn listed(diagnostics: &[Diagnostic]) -> Json {
    diagnostics.iter().map(Diagnostic::to_json).collect()
}
