//! Queries: against Strudel's, and how their cost grows.

use serde_json::{Value, json};
use strd::events::Windows;
use strd::load::Loaded;
use strd_vm::{Context, Ratio, Span};

use crate::peer::{Peer, json_lines};
use crate::{allocations, least_seconds};

/// The windows that a scheduler cuts a cycle into.
const SCHEDULED: i64 = 20;

/// Gives a way to build every event of some cycles, as `strd query --count` does. That gives the number of onsets.
fn pass(code: &str, from: i64, cycles: i64, windows: i64) -> impl FnMut() -> usize {
    let loaded = Loaded::new("bench", code);
    assert!(!loaded.has_errors(), "{code}");
    let (mut context, mut haps) = (Context::for_score(&loaded.score), Vec::new());
    move || {
        let onsets = |window: Span| {
            haps.clear();
            loaded.score.query(&window, &mut context, &mut haps);
            haps.iter().filter(|hap| hap.has_onset()).count()
        };
        Windows::new(Span::new(from.into(), (from + cycles).into()), Some(Ratio::new(1, windows))).map(onsets).sum()
    }
}

/// How many times as fast as Strudel, a cycle at a time and as a scheduler asks. None if their events differ.
fn ratios(program: &Value, cycles: i64, strudel: &mut Peer) -> Option<[f64; 2]> {
    let [whole, cut] = [1, SCHEDULED].map(|windows| {
        let theirs = strudel.ask(&json!({"code": program["strudel"], "cycles": cycles, "windows": windows}));
        let mut ours = pass(program["code"].as_str().unwrap(), 0, cycles, windows);
        (theirs["onsets"] == ours()).then(|| theirs["seconds"].as_f64().unwrap() / least_seconds(ours))
    });
    Some([whole?, cut?])
}

fn geometric_mean(ratios: &[f64]) -> f64 {
    (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp()
}

pub fn run() {
    let mut strudel = Peer::start("strudel.js");
    for (file, cycles, every) in
        [("benches/workloads.jsonl", 128, 1), ("benches/songs.jsonl", 32, 1), ("tests/cases/mixed.jsonl", 16, 5)]
    {
        let (mut all, programs) = (Vec::new(), json_lines(file));
        for program in programs.iter().step_by(every) {
            let found = ratios(program, cycles, &mut strudel);
            if let (Some([whole, cut]), 1) = (found, every) {
                let mut again = pass(program["code"].as_str().unwrap(), 0, cycles, SCHEDULED);
                let (onsets, allocated) = (again(), allocations(again));
                println!(
                    "{:8} {whole:5.0}x {cut:5.0}x  {:.2} allocations an event",
                    program["name"].as_str().unwrap(),
                    allocated as f64 / onsets as f64
                );
            }
            all.extend(found.into_iter().flatten());
        }
        let (mean, least) = (geometric_mean(&all), all.iter().copied().fold(f64::INFINITY, f64::min));
        println!(
            "{file}: {mean:.0}x Strudel, and at least {least:.0}x, over {} of {} programs",
            all.len() / 2,
            programs.len().div_ceil(every)
        );
    }
}

pub fn wasm() {
    let build = std::process::Command::new(crate::peer::repository("scripts/web")).arg("build").status();
    assert!(build.unwrap().success());
    let (mut strudel, mut module) = (Peer::start("strudel.js"), Peer::start("wasm.js"));
    let mut all = Vec::new();
    for program in json_lines("benches/workloads.jsonl") {
        for windows in [1, SCHEDULED] {
            let question = |language: &str| json!({"code": program[language], "cycles": 128, "windows": windows});
            let (theirs, ours) = (strudel.ask(&question("strudel")), module.ask(&question("code")));
            assert_eq!(theirs["onsets"], ours["onsets"]);
            all.push(theirs["seconds"].as_f64().unwrap() / ours["seconds"].as_f64().unwrap());
        }
    }
    let least = all.iter().copied().fold(f64::INFINITY, f64::min);
    println!("benches/workloads.jsonl: {:.0}x Strudel, and at least {least:.0}x", geometric_mean(&all));
}

pub fn scaling() {
    let cost = |code: &str, from: i64| least_seconds(pass(code, from, 64, SCHEDULED));
    let songs = json_lines("benches/songs.jsonl");
    let late = Vec::from_iter(
        songs.iter().map(|song| song["code"].as_str().unwrap()).map(|code| cost(code, 1_000_000) / cost(code, 0)),
    );
    println!("cycle 1,000,000 against cycle 0: {:.2}x", geometric_mean(&late));
    let sequence = |steps: usize| {
        format!(
            "note [{}] # slow {}",
            Vec::from_iter((0..steps).map(|step| (step % 60).to_string())).join(" "),
            steps / 5
        )
    };
    println!("10,000 steps against 10, at five a cycle: {:.2}x", cost(&sequence(10_000), 0) / cost(&sequence(10), 0));
    let tracks = |count: usize| {
        String::from_iter((0..count).map(|track| format!("n [0 {track} 3 5]*2 # s square # pan rand # every 3 rev\n")))
    };
    println!("100 tracks against 10: {:.1}x", cost(&tracks(100), 0) / cost(&tracks(10), 0));
}

/// From the text of a score of 200 lines to the score.
pub fn edit() {
    let line = |number: usize| match number % 4 {
        0 => format!("let tune{number} = <0 2 [4 {number}](3,4,1) 3> # off 1/4 (add 2)\n"),
        1 => format!("lead{number}: n tune{} # scale D:minor # s [sawtooth square]\n", number - 1),
        2 => "  # lpf (sine/4 # range 400 2000) # delay 0.8 // a sweep\n".to_owned(),
        _ => format!("drums{number}: s [bd*4, [~ sd]*2, hh*8?] # every 4 (fast 2)\n"),
    };
    let (text, mut frontend) =
        (String::from_iter((0..200).map(line)), strd_lang::Frontend::new(strd_stdlib::library()));
    assert!(frontend.evaluate("bench", &text).diagnostics.is_empty());
    let compiling = least_seconds(|| frontend.compile("bench", &text));
    println!(
        "200 lines to a score: {:.2} ms, of which compiling is {:.2} ms",
        least_seconds(|| frontend.evaluate("bench", &text)) * 1e3,
        compiling * 1e3
    );
}

/// From the text of a synth of 100 parts to its program.
pub fn synth() {
    let partial = |number| format!("(wave saw (hz * {number}) # lowpass (hz * {number}.5) 2)");
    let code = format!("synth big = {}\ns big", Vec::from_iter((2..22).map(partial)).join(" + "));
    let mut frontend = strd_lang::Frontend::new(strd_stdlib::library());
    let seconds = crate::least_seconds(|| frontend.evaluate("bench", &code));
    let score = frontend.evaluate("bench", &code).score;
    let steps = &score.synths.get("big").unwrap().steps;
    let parts = steps.iter().filter(|step| !matches!(step.part, strd_controls::patch::Part::Number(_))).count();
    println!("a synth of {parts} parts, from its text: {:.2} ms", seconds * 1e3);
}
