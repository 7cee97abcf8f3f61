//! `strd fmt`. The formatter's own promises are properties in `lang/tests/format.rs`.

use std::fs;
use std::process::Command;

use crate::support::scores_in;
use crate::support::{BINARY, finish, strd};

#[test]
fn it_reports_then_lays_out_in_place_and_keeps_how_the_file_was_saved() {
    let folder = tempfile::tempdir().unwrap();
    let [messy, broken] = ["messy.strd", "broken.strd"].map(|name| folder.path().join(name));
    let utf16 = |text: &str| Vec::from_iter(format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes));
    fs::write(&messy, utf16("a:  s  [bd   sd]  #gain 1 // é\r\nlong: s hh")).unwrap();
    fs::write(&broken, "s  bd #  fsat 2").unwrap();
    let paths = [&broken, &messy].map(|path| path.to_str().unwrap());
    let checked = strd(&["fmt", "--check", paths[1]]);
    assert!(checked.status == Some(1) && checked.stdout.contains("+a:    s [bd   sd] # gain 1"), "{checked:?}");

    let done = strd(&["fmt", paths[0], paths[1]]);
    assert!(done.status == Some(1) && done.stderr.contains("unknown-name"), "{done:?}");
    assert_eq!(fs::read_to_string(&broken).unwrap(), "s  bd #  fsat 2");
    assert_eq!(fs::read(&messy).unwrap(), utf16("a:    s [bd   sd] # gain 1 // é\r\nlong: s hh\r\n"));
    assert_eq!(strd(&["fmt", "--check", paths[1]]).status, Some(0));
}

#[test]
fn the_examples_are_laid_out() {
    let scores = ["examples", "examples/outputs", "examples/paper"].map(scores_in).concat();
    let outcome = finish(Command::new(BINARY).args(["fmt", "--check"]).args(&scores));
    assert!(scores.len() > 20 && outcome.status == Some(0), "{}{}", outcome.stdout, outcome.stderr);
}
