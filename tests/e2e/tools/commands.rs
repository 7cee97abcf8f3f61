//! `query`, `check` and `disasm`, and how a score is named and read.

use std::fs;
use std::io::Read;
use std::process::{Command, Stdio};

use serde_json::{Value as Json, json};

use crate::support::{BINARY, strd};

fn objects(text: &str) -> Vec<Json> {
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

fn field(arguments: &[&str], key: &str) -> Json {
    let outcome = strd(&[&["query", "--json"], arguments].concat());
    assert_eq!(outcome.status, Some(0), "{outcome:?}");
    objects(&outcome.stdout).into_iter().map(|mut event| event[key].take()).collect()
}

fn values(code: &str) -> Json {
    field(&["-e", code], "value")
}

#[test]
fn query_prints_an_object_for_each_event() {
    let outcome = strd(&["query", "-e", "drums: s [bd ~]", "--json"]);
    assert_eq!(
        outcome.stdout,
        concat!(r#"{"whole":["0","1/2"],"part":["0","1/2"],"value":{"s":"bd"},"track":"drums"}"#, "\n")
    );
    assert_eq!(field(&["-e", "saw"], "whole"), json!([null]));
    assert_eq!(values("[a:1 0.5 2]"), json!([["a", 1], 0.5, 2]));
}

#[test]
fn query_sorts_tracks_together_by_part() {
    assert_eq!(values("[~ b]; [a ~ c]"), json!(["a", "b", "c"]));
}

#[test]
fn times_are_fractions_decimals_or_negative() {
    let parts = field(&["-e", "-1", "--from", "-1/2", "--to", "0.25", "--window", "1/2"], "part");
    assert_eq!(parts, json!([["-1/2", "0"], ["0", "1/4"]]));
    for wrong in [["--window", "0"], ["--to", "1/0"], ["--to", "soon"], ["--from", "1e999999999"], ["--to", ""]] {
        assert_eq!(strd(&[&["query", "-e", "1"], &wrong[..]].concat()).status, Some(2), "{wrong:?}");
    }
    assert!(strd(&["query", "-e", "1", "--from", "2"]).stderr.contains("comes before"));
}

#[test]
fn count_is_the_same_however_a_long_span_is_cut() {
    for window in ["1/3", "1", "100", "1000"] {
        let outcome =
            strd(&["query", "-e", "[a*3, b/5]", "--from", "1/2", "--to", "200", "--count", "--window", window]);
        assert_eq!(outcome.stdout, "637\n");
    }
}

#[test]
fn the_table_names_tracks_and_fragments() {
    let outcome = strd(&["query", "-e", "drums: s [bd:3 sd]", "--to", "3/4"]);
    let rows = ["from  to   track  value", "0     1/2  drums  s bd  n 3", "1/2   3/4  drums  s sd  (part of 1/2 to 1)"];
    assert_eq!(outcome.stdout.lines().collect::<Vec<_>>(), rows);
}

#[test]
fn healthy_tracks_outlive_a_broken_one() {
    for broken in ["s sd # fsat 2", "s [sd", "s sd # fast [x]", "s sd*100000000", "let a = nothing\na", "let a = [\na"]
    {
        let outcome = strd(&["query", "--json", "-e", &format!("ok: s bd\n{broken}")]);
        assert_eq!((outcome.status, objects(&outcome.stdout).len()), (Some(1), 1), "{broken}: {outcome:?}");
        assert_eq!(outcome.stderr.matches("Error:").count(), 1, "{broken}: {}", outcome.stderr);
    }
}

#[test]
fn notation_ignores_the_scores_own_names() {
    assert_eq!(values("let fast = 1; let euclid = 2; let silence = 3; [1*2 ~ 2(1,2)] |+ 1"), json!([2, 2, 3]));
}

#[test]
fn touching_parentheses_call_a_function_and_give_a_pattern_a_rhythm() {
    assert_eq!(values("let go f = f(1,2)\ngo seq\ngo [a]"), json!([1, "a", 2]));
}

#[test]
fn closures_capture_through_several_levels() {
    assert_eq!(values("let k = 1\nlet f a = \\b -> \\c -> k + a + b + c\nlet k = 0\nf 20 300 4000"), json!([4321]));
}

#[test]
fn check_reports_bytes_and_a_fix() {
    let outcome = strd(&["check", "--json", "-e", "/* é */ s bd # fsat 2"]);
    let found = objects(&outcome.stdout);
    assert_eq!((outcome.status, found.len()), (Some(1), 1));
    assert_eq!((&found[0]["severity"], &found[0]["code"]), (&json!("error"), &json!("unknown-name")));
    assert_eq!(found[0]["fixes"][0]["edits"], json!([{"start": 16, "end": 20, "text": "fast"}]));
}

#[test]
fn check_looks_sixteen_cycles_ahead_and_query_does_not() {
    let code = "n [0 1] # scale <C:major!15 C:oops>";
    assert_eq!(strd(&["check", "-e", code]).status, Some(1));
    assert_eq!(strd(&["query", "-e", code]).status, Some(0));
}

#[test]
fn a_warning_is_no_failure() {
    let outcome = strd(&["check", "--json", "-e", "s <bd snaer>; [1 2]"]);
    let codes: Vec<_> = objects(&outcome.stdout).into_iter().map(|mut each| each["code"].take()).collect();
    assert_eq!((outcome.status, codes), (Some(0), vec![json!("unknown-sound")]));
}

#[test]
fn a_scores_text_cannot_command_the_terminal() {
    let code = "pure 'a\u{1b}[2J\u{9b}\u{202e}'\n\u{1b}[2J";
    for command in [&["query"][..], &["query", "--json"], &["check"], &["check", "--json"], &["disasm"]] {
        let outcome = strd(&[command, &["-e", code]].concat());
        assert!(!(outcome.stdout + &outcome.stderr).contains(['\u{1b}', '\u{9b}', '\u{202e}']), "{command:?}");
    }
}

#[test]
fn disasm_lists_instructions_and_lambdas() {
    let listing = strd(&["disasm", "-e", "let twice f p = f (f p)\na: s [bd sd@3]"]).stdout;
    for wanted in ["let slot 0:", "lambda 0 (parameters 2, captures 0):", "track a:", "sequence 1 3"] {
        assert!(listing.contains(wanted), "{listing}");
    }
}

#[test]
fn a_file_that_is_no_score_gets_its_cause() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name| folder.path().join(name).display().to_string();
    fs::write(path("binary"), [0, 159, 146]).unwrap();
    fs::write(path("long"), vec![b' '; strd_lang::MAX_SCORE_BYTES + 1]).unwrap();
    for (name, cause) in [("missing", "no file"), ("", "folder"), ("binary", "not text"), ("long", "too long")] {
        let outcome = strd(&["check", &path(name)]);
        assert!(outcome.status == Some(1) && outcome.stderr.contains(cause), "{outcome:?}");
    }
}

#[test]
fn a_file_alone_is_played() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("words.strd");
    fs::write(&path, "setcps 20\n[bd sd]").unwrap();
    let outcome = strd(&[path.to_str().unwrap(), "--no-audio", "--cycles", "1"]);
    assert!(outcome.status == Some(0) && outcome.stderr.contains("plain-track"), "{outcome:?}");
    assert!(strd(&["qeury"]).stderr.contains("query"));
}

#[test]
fn deep_and_long_scores_end_in_an_answer() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("big.strd");
    let nested = |open: &str, close: &str, depth| format!("{}1{}", open.repeat(depth), close.repeat(depth));
    let scores = [
        (nested("[", "]", 500), 0),
        (nested("(", ")", 500), 0),
        (nested("[(", ")]", 100_000), 1),
        (format!("1{}", " + 1".repeat(100_000)), 0),
        ("nothing\n".repeat(50_000), 1),
    ];
    for (score, status) in scores {
        fs::write(&path, &score).unwrap();
        let outcome = strd(&["check", path.to_str().unwrap()]);
        assert_eq!(outcome.status, Some(status), "{}: {}", &score[..20], outcome.stderr);
        assert!(outcome.stderr.len() < 20_000);
    }
}

#[test]
fn a_reader_may_stop_reading() {
    let mut command = Command::new(BINARY);
    command.args(["query", "-e", "s bd*16", "--to", "1e9"]).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 64]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

#[test]
fn use_shows_no_line_of_a_file_that_is_no_score() {
    let folder = tempfile::tempdir().unwrap();
    let [private, score] = ["private.env", "song.strd"].map(|name| folder.path().join(name));
    std::fs::write(&score, "use 'private.env'\ns bd").unwrap();
    for text in ["TOKEN=hunter2", "hunter2", "user: hunter2", "let token = hunter2", "let token = f(hunter2 {;"] {
        std::fs::write(&private, text).unwrap();
        for options in [&[][..], &["--json"]] {
            let outcome = crate::support::strd(&[&["check", score.to_str().unwrap()], options].concat());
            let said = outcome.stdout + &outcome.stderr;
            assert!(said.contains("private.env") && !said.contains("hunter2"), "{said}");
        }
    }
}
