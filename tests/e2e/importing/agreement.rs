//! `strd fix`, an editor, the prompt and `strd import` make the same strd of the same Strudel or Tidal.

use std::fs;

use serde_json::Value as Json;
use strd_lang::{Diagnostic, Frontend, Language, NoFiles, pasted_song};

use crate::support::events::{run_case, same_onsets};
use crate::support::{repository, strd};

const TIDALS_TEMPO: &str = "setcps 0.5625 // Tidal's own tempo";

fn imported(song: &str, language: Language) -> String {
    strd_lang::import("song", song, language, strd_stdlib::library(), &mut NoFiles).score
}

/// With a fix for each statement alone, as at the prompt.
fn errors(text: &str) -> Vec<Diagnostic> {
    let diagnostics = Frontend::new(strd_stdlib::library()).evaluate("song", text).diagnostics;
    diagnostics.into_iter().filter(Diagnostic::is_error).collect()
}

/// After the fix that an editor shows first, which `strd fix` makes.
fn fixed_as_a_file(text: &str) -> Option<String> {
    let mut errors = errors(text);
    strd_lang::repair(&mut errors, strd_stdlib::library(), &mut NoFiles, &[]);
    errors.first()?.fixes.first().filter(|fix| fix.is_sure).map(|fix| fix.apply(text))
}

fn fixed_by_statement(text: &str) -> String {
    let mut text = text.to_owned();
    for _ in 0..8 {
        let Some(fix) = errors(&text).into_iter().find_map(|error| error.fixes.into_iter().next()) else { break };
        text = fix.apply(&text);
    }
    text
}

fn pasted(text: &str) -> String {
    let song = pasted_song(text, &errors(text), strd_stdlib::library(), &mut NoFiles);
    song.map_or_else(|| fixed_by_statement(text), |song| song.score)
}

fn cases(files: &[&str], key: &str) -> Vec<(String, Json)> {
    let texts = files.iter().map(|name| fs::read_to_string(repository(&format!("tests/cases/{name}.jsonl"))).unwrap());
    let cases = texts.flat_map(|text| Vec::from_iter(text.lines().map(|line| serde_json::from_str(line).unwrap())));
    cases.filter_map(|case: Json| Some((case[key].as_str()?.to_owned(), case))).collect()
}

/// Gives how many of the songs are not strd already.
fn agree(cases: &[(String, Json)], language: Language) -> usize {
    let without_tempo = |score: &str| score.trim_start_matches(TIDALS_TEMPO).trim().to_owned();
    let foreign = Vec::from_iter(cases.iter().map(|(song, _)| song).filter(|song| !errors(song).is_empty()));
    let mut misses = Vec::new();
    for song in &foreign {
        let score = imported(song, language);
        let (in_file, at_prompt) = (fixed_as_a_file(song).unwrap_or_default(), pasted(song));
        if in_file.trim() != score.trim() || without_tempo(&at_prompt) != without_tempo(&score) {
            misses.push(format!("{song}\n  import: {score}  file: {in_file}\n  prompt: {at_prompt}\n"));
        }
    }
    assert!(misses.is_empty(), "{} of {} differ:\n{}", misses.len(), foreign.len(), misses.join("\n"));
    foreign.len()
}

const STRUDELS: [&str; 5] = ["controls", "functions", "language", "mixed", "notation"];

#[test]
fn on_every_program_of_strudels() {
    let files = [&STRUDELS[..], &["import-strudel"]].concat();
    assert!(agree(&cases(&files, "strudel"), Language::Strudel) > 1_250);
}

#[test]
fn on_every_program_of_tidals() {
    assert!(agree(&cases(&["import-tidal"], "tidal"), Language::Tidal) > 20);
}

#[test]
fn strudels_programs_keep_their_events_a_statement_at_a_time() {
    let cases = cases(&STRUDELS, "strudel");
    assert!(cases.len() >= 1_500);
    for (song, mut case) in cases {
        case["code"] = fixed_by_statement(&song).into();
        run_case(&case).unwrap_or_else(|why| panic!("{}\n    {why}", case["code"]));
    }
}

#[test]
fn the_commands_agree_on_whole_songs() {
    let folder = tempfile::tempdir().unwrap();
    let copy = folder.path().join("song.strd");
    for name in ["night-bus.js", "set.tidal"] {
        let song = repository("tests/songs").join(name);
        fs::copy(&song, &copy).unwrap();
        let outcome = strd(&["fix", &copy.display().to_string()]);
        assert_eq!(outcome.status, Some(0), "{outcome:?}");
        assert_eq!(fs::read_to_string(&copy).unwrap(), strd(&["import", &song.display().to_string()]).stdout);
    }
}

#[test]
fn tidals_functions_keep_their_meaning_in_a_line() {
    let backwards = "n <[0 1 9] [0 8 2] [7 1 2]>";
    for (line, meant) in [
        ("d1 $ chunk' 3 (|+ n 7) $ n \"0 1 2\"", backwards),
        ("d1 $ chunk' 3 (|+ n 7) $ n [0 1 2]", backwards),
        ("d1 $ stut 2 0.5 0.5 $ 0 <~ s \"a ~\"", "stack (s [a ~], s [~ a] # gain 0.253125)"),
    ] {
        let score = pasted(line);
        same_onsets(&score, meant).unwrap_or_else(|why| panic!("{score}\n{why}"));
    }
}

#[test]
fn a_function_is_defined_once_and_hides_none_of_the_scores() {
    let line = "d1 $ chunk' 2 rev $ s \"a b\"";
    let twice = fixed_by_statement(&format!("s bd\n{line}\n{}", line.replace("d1", "d2")));
    assert_eq!(twice.matches("let ").count(), 1, "{twice}");
    let beside = fixed_by_statement(&format!("let chunkFromEnd = s bd\n{line}"));
    assert!(beside.contains("let chunkFromEnd2 ") && errors(&beside).is_empty(), "{beside}");
}

#[test]
fn a_score_with_any_strd_in_it_is_not_taken_for_a_song() {
    let tidal = "d1 $ every 2 (0.25 <~) $ s \"bd\"\nd2 $ note \"60\"\n";
    for own in ["d3 $ s bd", "d3 $ s \"bd\" # fast 2", "bass: note \"40\"", "setbpm 90", "s \"hh\"", "// mine"] {
        let fixed = fixed_as_a_file(&format!("{tidal}{own}")).unwrap();
        assert_eq!(fixed, format!("d1: s bd # every 2 (early 0.25)\nd2 $ note \"60\"\n{own}"));
    }
}
