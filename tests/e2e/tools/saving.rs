//! Scores as people save them, and files that are not scores.

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};

use serde_json::Value;
use unicode_normalization::UnicodeNormalization;

use crate::support::{BINARY, Outcome, finish, repository};

fn strd_in(folder: &Path, arguments: &[&str]) -> Outcome {
    finish(Command::new(BINARY).args(arguments).current_dir(folder).stdin(Stdio::null()))
}

fn first_diagnostic(folder: &Path, arguments: &[&str]) -> Value {
    let outcome = strd_in(folder, &[&["check", "--json"], arguments].concat());
    let found: Value = serde_json::from_str(outcome.stdout.lines().next().expect("there is one")).unwrap();
    assert_eq!(outcome.status, Some((found["severity"] == "error").into()));
    found
}

fn word_processed(text: &str) -> String {
    let curl = |text: &str, straight: char, curly: [&str; 2]| -> String {
        let pieces = text.split(straight).enumerate();
        pieces.flat_map(|(index, piece)| [if index == 0 { "" } else { curly[(index + 1) % 2] }, piece]).collect()
    };
    curl(&curl(text, '"', ["“", "”"]), '\'', ["‘", "’"]).replace(" -", " –").replace('*', "×")
}

fn savings(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let (marked, windows) = (format!("\u{feff}{text}"), text.replace('\n', "\r\n"));
    let utf16 = |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect();
    let ansi = |text: &str| encoding_rs::WINDOWS_1252.encode(text).0.into_owned();
    vec![
        ("CRLF", windows.clone().into()),
        ("CR", text.replace('\n', "\r").into()),
        ("no last line end", text.trim_end().into()),
        ("tabs", text.replace(' ', "\t").into()),
        ("no-break spaces", text.replace(' ', "\u{a0}").into()),
        ("marked UTF-8", marked.clone().into()),
        ("marked UTF-16LE", utf16(&marked, u16::to_le_bytes)),
        ("marked UTF-16BE", utf16(&marked, u16::to_be_bytes)),
        ("UTF-16LE", utf16(&windows, u16::to_le_bytes)),
        ("UTF-16BE", utf16(text, u16::to_be_bytes)),
        ("Windows-1252", ansi(&windows.replace(' ', "\u{a0}"))),
        ("decomposed", text.nfd().collect::<String>().into()),
        ("word processor", word_processed(text).into()),
        ("word processor in Windows-1252", ansi(&word_processed(&windows))),
    ]
}

/// Saves `text` as `name` in every way, and expects the same events of `score` each time.
fn assert_reads_the_same(text: &str, name: &str, score: &[&str]) {
    let folder = tempfile::tempdir().unwrap();
    let events = |bytes: &[u8]| {
        fs::write(folder.path().join(name), bytes).unwrap();
        strd_in(folder.path(), &[&["query", "--json", "--to", "2"], score].concat())
    };
    let wanted = events(text.as_bytes()).stdout;
    assert!(!wanted.is_empty(), "{text}");
    for (way, bytes) in savings(text) {
        let outcome = events(&bytes);
        assert!(outcome.status == Some(0) && outcome.stdout == wanted, "{way}: {text}\n{}", outcome.stderr);
    }
}

#[test]
fn the_examples_play_the_same_however_they_are_saved() {
    let paths = fs::read_dir(repository("examples")).unwrap().map(|entry| entry.unwrap().path());
    for path in paths.filter(|path| path.extension().is_some_and(|ending| ending == "strd")) {
        assert_reads_the_same(&fs::read_to_string(path).unwrap(), "song.strd", &["song.strd"]);
    }
}

#[test]
fn so_do_accents_and_used_files() {
    let kit = "// Zoë's kit\nlet café = s \"bd*2 thé\"\n  # speed -1\n  # bank 'né'\n";
    assert_reads_the_same(&format!("{kit}été: café\n"), "song.strd", &["song.strd"]);
    assert_reads_the_same(kit, "kit.strd", &["-e", "use 'kit.strd'; café"]);
}

#[test]
fn offsets_count_the_text_as_utf8() {
    let folder = tempfile::tempdir().unwrap();
    let text = "// é\ns bd # fsat 2";
    for (way, bytes) in savings(text).into_iter().filter(|(way, _)| way.starts_with("marked")) {
        fs::write(folder.path().join("song"), bytes).unwrap();
        assert_eq!(first_diagnostic(folder.path(), &["song"])["start"], text.find("fsat").unwrap(), "{way}");
    }
}

#[test]
fn a_file_that_is_no_score_is_named_for_what_it_is() {
    let folder = tempfile::tempdir().unwrap();
    let docx = [b"PK\x03\x04".as_slice(), &[0; 26], b"word/document.xml"].concat();
    let cases: [(&[u8], &str); 8] = [
        (b"RIFF\x24\0\0\0WAVEfmt \x10\0\0\0\x01\0\x01\0", "sound recording"),
        (b"MThd\0\0\0\x06\0\x01\0\x01\0\x60", "MIDI"),
        (b"PK\x03\x04\x14\0\0\0\x08\0\x91", "zip"),
        (&docx, "word processor"),
        (b"{\\rtf1\\ansi s bd}", "RTF"),
        (b"%PDF-1.4\n1 0 obj", "PDF"),
        (b"\xff\xfe\0\0s\0\0\0", "UTF-32"),
        (b"\x01\x02\x03\xf0\x04", "binary"),
    ];
    for (bytes, cause) in cases {
        fs::write(folder.path().join("song.strd"), bytes).unwrap();
        for score in [&["song.strd"][..], &["-e", "use 'song.strd'"]] {
            let found = first_diagnostic(folder.path(), score);
            assert!(
                found["code"] == "unreadable-file" && found["message"].as_str().unwrap().contains(cause),
                "{found}"
            );
        }
    }
}

#[test]
fn a_stray_zero_is_pointed_at() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("song"), "s bd \0\n// the rest of this score is ordinary text\n").unwrap();
    assert_eq!(first_diagnostic(folder.path(), &["song"])["start"], 5);
}

#[test]
fn a_missing_empty_or_endless_file_gets_its_cause() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("groove.strd"), "let beat = s bd").unwrap();
    fs::write(folder.path().join("notepad.strd.txt"), " \r\n").unwrap();
    assert!(Command::new("mkfifo").arg(folder.path().join("pipe")).status().unwrap().success());
    for (name, expected) in [
        ("groove", "mean `groove.strd`"),
        ("Grove.strd", "mean `groove.strd`"),
        ("groove.str", "mean `groove.strd`"),
        ("notepad.strd", "mean `notepad.strd.txt`"),
        ("other.strd", "Check its spelling"),
        ("notepad.strd.txt", "is empty"),
        (".", "is a folder"),
        ("/dev/zero", "doesn't come to an end"),
        ("pipe", "doesn't come to an end"),
    ] {
        let found = first_diagnostic(folder.path(), &[name]).to_string();
        assert!(found.contains(expected), "{name}: {found}");
    }
    let found = first_diagnostic(folder.path(), &["-e", "use 'grove'; beat"]);
    assert_eq!(found["fixes"][0]["edits"][0], serde_json::json!({"start": 4, "end": 11, "text": "'groove.strd'"}));
}
