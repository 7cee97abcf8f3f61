//! What a host can ask, and how each is answered.

use std::num::NonZeroU16;

use serde::Deserialize;
use serde_json::{Value as Json, json};
use strd_lang::{Diagnostic, NoFiles, Purpose};
use strd_scheduler::{Length, RATES};
use strd_session::LoadedScore;
use strd_session::events::{self, Windows};
use strd_sound::Frame;
use strd_vm::{Context, Ratio, Span, Track};

/// A reply is held whole, so a longer stretch must be asked for in pieces.
const MOST_EVENTS: usize = 200_000;
/// A cycle that is not cut counts as one.
const MOST_WINDOWS: i64 = 100_000;
/// Over eleven minutes at the usual rate, in 256 MB.
const MOST_FRAMES: u32 = 1 << 25;

#[derive(Deserialize)]
#[serde(tag = "request", rename_all = "lowercase")]
enum Request {
    Check { score: String },
    Query { score: String, from: i32, to: i32, windows: Option<NonZeroU16> },
    Render { score: String, seconds: f64, rate: u32 },
    Import { song: String, language: Language },
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum Language {
    Strudel,
    Tidal,
}

pub struct Reply {
    pub json: Json,
    pub frames: Vec<Frame>,
}

impl From<Json> for Reply {
    fn from(json: Json) -> Self {
        Self { json, frames: Vec::new() }
    }
}

pub fn answer(request: &[u8]) -> Reply {
    let reply = match serde_json::from_slice(request) {
        Ok(Request::Check { score }) => Ok(check(&score)),
        Ok(Request::Query { score, from, to, windows }) => query(&score, from.into(), to.into(), windows),
        Ok(Request::Render { score, seconds, rate }) => render(&score, seconds, rate),
        Ok(Request::Import { song, language }) => Ok(import(&song, language)),
        Err(error) => Err(error.to_string()),
    };
    reply.unwrap_or_else(|error| json!({"error": error}).into())
}

fn check(text: &str) -> Reply {
    let mut loaded = LoadedScore::new(text);
    loaded.rehearse(Purpose::Inspect);
    let describe = |track: &Track| {
        let name = track.name.as_ref().map(ToString::to_string);
        json!({"name": name, "identity": track.identity.to_string()})
    };
    let tracks = Json::from_iter(loaded.score.tracks().iter().map(describe));
    json!({"diagnostics": listed(&loaded.diagnostics), "tracks": tracks}).into()
}

fn query(text: &str, from: i64, to: i64, windows: Option<NonZeroU16>) -> Result<Reply, String> {
    let windows = windows.map(|count| i64::from(count.get()));
    if to < from {
        return Err(format!("`to` ({to}) comes before `from` ({from})"));
    }
    if (to - from) * windows.unwrap_or(1) > MOST_WINDOWS {
        return Err(format!("a query may have at most {MOST_WINDOWS} windows or cycles"));
    }
    let mut loaded = LoadedScore::new(text);
    let mut context = Context::for_score(&loaded.score);
    let mut haps = Vec::new();
    for window in Windows::new(Span::new(from.into(), to.into()), windows.map(|count| Ratio::new(1, count))) {
        loaded.score.query(&window, &mut context, &mut haps);
        if haps.len() > MOST_EVENTS {
            return Err(format!("a query may give at most {MOST_EVENTS} events"));
        }
    }
    loaded.note(context.take_faults());
    events::sort(&mut haps);
    let events = Json::from_iter(haps.iter().map(|hap| events::to_json(hap, &loaded.score)));
    Ok(json!({"diagnostics": listed(&loaded.diagnostics), "events": events}).into())
}

fn render(text: &str, seconds: f64, rate: u32) -> Result<Reply, String> {
    if !RATES.contains(&rate) {
        return Err(format!("the rate must be from {} to {} Hz", RATES.start(), RATES.end()));
    }
    if seconds <= 0.0 {
        return Err("the seconds must be more than 0".to_owned());
    }
    if seconds * f64::from(rate) > f64::from(MOST_FRAMES) {
        return Err(format!("a render may have at most {MOST_FRAMES} frames"));
    }
    let mut loaded = LoadedScore::new(text);
    let (frames, notices) = loaded.render(Length::Seconds(seconds), rate);
    let notices = Json::from_iter(notices.iter().map(ToString::to_string));
    let json = json!({"diagnostics": listed(&loaded.diagnostics), "notices": notices, "frames": frames.len()});
    Ok(Reply { json, frames })
}

fn import(song: &str, language: Language) -> Reply {
    let language = match language {
        Language::Strudel => strd_lang::Language::Strudel,
        Language::Tidal => strd_lang::Language::Tidal,
    };
    let imported = strd_lang::import("song", song, language, strd_stdlib::library(), &mut NoFiles);
    json!({"diagnostics": listed(&imported.diagnostics), "score": imported.score}).into()
}

fn listed(diagnostics: &[Diagnostic]) -> Json {
    diagnostics.iter().map(Diagnostic::to_json).collect()
}
