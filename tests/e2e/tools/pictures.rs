//! `strd show`, in the terminal and as SVG.

use std::fs;
use std::process::Command;

use roxmltree::{Document, Node};
use unicode_width::UnicodeWidthStr;

use crate::support::terminal::on_terminal;
use crate::support::{BINARY, Outcome, finish, strd};

fn show(code: &str, options: &[&str], columns: usize) -> Outcome {
    finish(Command::new(BINARY).args(["show", "-e", code]).args(options).env("COLUMNS", columns.to_string()))
}

/// The picture of one cycle, and what was said about it.
fn picture(code: &str) -> (String, String) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("roll.svg");
    let outcome = show(code, &["--cycles", "1", "-o", path.to_str().unwrap()], 80);
    assert_eq!(outcome.status, Some(0), "{outcome:?}");
    (fs::read_to_string(path).unwrap(), outcome.stderr)
}

fn of_class<'a>(document: &'a Document, class: &str) -> Vec<Node<'a, 'a>> {
    document.descendants().filter(|node| node.attribute("class") == Some(class)).collect()
}

fn number(node: Node, attribute: &str) -> f64 {
    node.attribute(attribute).unwrap().parse().unwrap()
}

#[test]
fn the_roll_has_pitches_high_to_low_and_a_row_for_each_sound() {
    let code = "drums: s [bd*2, ~ sd]; lead: note [c4 g4@2 e4] # s sine # clip [1 1 1 0.5]";
    let roll = "   0
drums
sd │·     ·     ●━━━━━━━━━━━│
bd │●━━━━━━━━━━━●━━━━━━━━━━━│
lead (sine)
G4 │·     ●━━━━━━━━━━━·     │
E4 │·     ·     ·     ●━━   │
C4 │●━━━━━·     ·     ·     │
";
    assert_eq!(show(code, &["--cycles", "1"], 32).stdout, roll);
}

#[test]
fn a_note_from_before_the_start_is_held_and_starts_only_once() {
    let onsets = |options| show("note c4 # slow 20", options, 80).stdout.matches('●').count();
    assert_eq!(onsets(&["--cycles", "20"]), 1);
    assert_eq!(onsets(&["--from", "-1.5", "--cycles", "1"]), 0);
}

#[test]
fn lines_wrap_and_wide_characters_stay_aligned() {
    let roll = show("cat ('太鼓', 'x') # fast 16", &["--cycles", "8"], 50).stdout;
    let widths: Vec<_> = roll.lines().filter(|line| line.contains('│')).map(UnicodeWidthStr::width).collect();
    assert!(widths.len() > 2 && widths.iter().all(|width| *width == widths[0] && *width <= 50), "{roll}");
    assert_eq!(roll.matches('●').count(), 128);
    assert!(show("s hh*500", &[], 50).stdout.contains('◆'));
}

#[test]
fn signals_are_curves() {
    let roll = show("sine # range 2 6", &[], 80).stdout;
    assert!(roll.contains(" 6 │") && roll.contains(" 2 │"), "{roll}");
    let (svg, _) = picture("gain saw");
    assert_eq!(of_class(&Document::parse(&svg).unwrap(), "curve").len(), 1);
}

#[test]
fn only_a_terminal_gets_colour() {
    let arguments = ["show", "-e", "s bd # color tomato"];
    assert!(on_terminal(&arguments, 60, "").contains("38;2;255;99;71"));
    assert!(!on_terminal(&arguments, 60, "1").contains('\x1b') && !strd(&arguments).stdout.contains('\x1b'));
}

#[test]
fn the_picture_shows_pitch_length_colour_loudness_and_tracks() {
    let (svg, said) = picture("a: note [c4 g4] # color [red bad] # clip [1 0.5] # velocity [1 0.5]; b: s bd");
    assert!(said.contains("`bad` is not a colour"), "{said}");
    let document = Document::parse(&svg).unwrap();
    let [high, low, drum] = of_class(&document, "event")[..] else { panic!("{svg}") };
    assert!(number(high, "y") < number(low, "y") && number(high, "x") > number(low, "x"));
    assert!((number(high, "width") / number(low, "width") - 0.5).abs() < 0.01);
    assert!(number(high, "fill-opacity") < number(low, "fill-opacity"));
    assert_eq!(low.attribute("fill"), Some("#ff0000"));
    assert_ne!(high.attribute("fill"), drum.attribute("fill"));
    let texts = |class| of_class(&document, class).iter().map(|node| node.text().unwrap()).collect::<Vec<_>>();
    assert_eq!((texts("name"), texts("label")), (vec!["a", "b"], vec!["G4", "C4", "bd"]));
}

#[test]
fn text_stays_text() {
    let code = "s '<b>&\"\x1b[2J\x01\u{ffff}]]>' # color '\"/><script>'";
    let (svg, said) = picture(code);
    let document = Document::parse(&svg).unwrap();
    assert!(of_class(&document, "label")[0].text().unwrap().starts_with("<b>&\"?[2J?"));
    assert!(!document.descendants().any(|node| node.has_tag_name("script") || node.has_tag_name("b")));
    assert!(!(show(code, &[], 80).stdout + &said).contains(['\x1b', '\x01']));
}

#[test]
fn a_failure_is_explained_and_leaves_the_old_picture() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("roll.svg");
    fs::write(&path, "old").unwrap();
    let cases = [
        ("s bd", "257", "at most 256 cycles"),
        ("s hh*1000", "101", "at most 100000 events"),
        ("s bd*600 # n (saw # range 0 600)", "1", "at most 512 rows"),
        ("silence", "2", "Nothing plays from cycle 0 to 2"),
        ("a: s bd; b: s sd # fsat 2", "1", "Did you mean `fast`?"),
    ];
    for (code, cycles, message) in cases {
        let outcome = show(code, &["--cycles", cycles, "-o", path.to_str().unwrap()], 80);
        assert!(outcome.status == Some(1) && outcome.stderr.contains(message), "{outcome:?}");
    }
    assert_eq!(fs::read_to_string(&path).unwrap(), "old");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
fn in_the_terminal_an_error_leaves_the_other_tracks() {
    let outcome = show("a: s bd; b: s sd # fsat 2", &[], 80);
    assert!(outcome.status == Some(1) && outcome.stdout.contains("bd │●"), "{outcome:?}");
    let empty = show("", &[], 80);
    assert!(empty.status == Some(0) && empty.stderr.starts_with("Nothing plays"), "{empty:?}");
}
