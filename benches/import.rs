//! How many of the examples in Strudel's documentation keep their events when they are imported.
//!
//! The examples are read from its packages. `STRD_SONGS` names a folder of more songs to compare, as `.js` files.

use serde_json::{Value, json};
use strd::events::to_json;
use strd::load::Loaded;
use strd_lang::{Language, NoFiles};
use strd_vm::{Context, Span};

use crate::alike::alike;
use crate::peer::Peer;

const CYCLES: i64 = 8;
/// What the importer turns into something other than a function.
const TRANSLATED: &str = "setcpm setcps samples register slider hush mini _scope _pianoroll log logValues voicings";

/// These are used without being called.
const SIGNALS_WE_LACK: &str = "mousex mousey cyclesPer per perx";

/// Whether every function that it calls is one that strd has, or that it defines itself.
fn uses_what_we_have(code: &str) -> bool {
    let outside_strings = String::from_iter(code.split(['"', '`']).step_by(2));
    let mut calls = outside_strings.split_inclusive('(').filter_map(|part| part.strip_suffix('('));
    let mut words = outside_strings.split(|c: char| !c.is_alphanumeric());
    !words.any(|word| SIGNALS_WE_LACK.split(' ').any(|each| each == word))
        && calls.all(|before| {
            let name = before.rsplit(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap();
            let is_own = code.contains(&format!("register('{name}'")) || code.contains(&format!("const {name} "));
            name.is_empty()
                || is_own
                || TRANSLATED.split(' ').any(|each| each == name)
                || strd_stdlib::library().get(name).is_some()
        })
}

/// Says how the imported song differs from Strudel's events.
fn difference(code: &str, theirs: &[Value]) -> Option<String> {
    let score = strd_lang::import("song", code, Language::Strudel, strd_stdlib::library(), &mut NoFiles).score;
    let (loaded, mut haps) = (Loaded::new("song", &score), Vec::new());
    let mut context = Context::for_score(&loaded.score);
    (0..CYCLES).for_each(|cycle| loaded.score.query(&Span::cycle(cycle.into()), &mut context, &mut haps));
    let mut ours = Vec::from_iter(haps.iter().filter(|hap| hap.has_onset()).filter_map(|hap| {
        let (whole, mut value) = (hap.whole.as_ref()?, to_json(hap, &loaded.score)["value"].take());
        // Strudel keeps an event's output apart from its value.
        value.as_object_mut().into_iter().for_each(|controls| controls.retain(|key, _| key != "midi" && key != "osc"));
        Some(json!([whole.begin.to_f64(), whole.end.to_f64(), value]))
    }));
    for event in theirs {
        match ours.iter().position(|other| alike(other, event)) {
            Some(index) => drop(ours.remove(index)),
            None => return Some(format!("{score}lacks {event}, and next has {}", json!(ours.first()))),
        }
    }
    ours.first().map(|extra| format!("{score}has {extra} too"))
}

fn compare(what: &str, songs: Vec<String>, strudel: &mut Peer) {
    let (mut same, mut compared) = (0, 0);
    for code in &songs {
        // Some need a browser, and some are not patterns.
        let Value::Array(theirs) = strudel.ask(&json!({"code": code, "cycles": CYCLES}))["events"].take() else {
            continue;
        };
        compared += 1;
        match difference(code, &theirs) {
            Some(how) => println!("{how}\n"),
            None => same += 1,
        }
    }
    println!(
        "{what}: {same} of {compared} have the same events. Strudel itself fails on {} more.",
        songs.len() - compared
    );
}

pub fn run() {
    let mut strudel = Peer::start("strudel.js");
    let mut examples: Vec<String> = serde_json::from_value(strudel.ask(&json!({"examples": true}))).unwrap();
    let all = examples.len();
    examples.retain(|code| uses_what_we_have(code));
    compare(&format!("the {} of {all} examples that use functions we have", examples.len()), examples, &mut strudel);
    if let Some(folder) = std::env::var_os("STRD_SONGS") {
        let songs =
            std::fs::read_dir(folder).unwrap().map(|entry| std::fs::read_to_string(entry.unwrap().path()).unwrap());
        compare("songs", songs.collect(), &mut strudel);
    }
}
