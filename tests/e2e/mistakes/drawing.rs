//! The three drawings of a diagnostic.

use std::io::Read;

use portable_pty::{CommandBuilder, PtySize, native_pty_system};
use strd::load::Loaded;
use strd_lang::{Colour, Diagnostic, Drawing, Label};
use unicode_width::UnicodeWidthStr;

use crate::support::{BINARY, strd};

const MISSPELT: &str = "s bd # fsat 2";
const DRAWINGS: [Drawing; 4] =
    [Drawing::Boxed(Colour::Off), Drawing::Plain, Drawing::Short, Drawing::Boxed(Colour::On)];

fn first(text: &str) -> Diagnostic {
    Loaded::new("song.strd", text).diagnostics.remove(0)
}

/// Expects the underline to start right below `fsat`.
fn assert_lined_up(text: &str) {
    for (drawing, underline) in [(DRAWINGS[0], '─'), (Drawing::Plain, '^')] {
        let drawn = first(text).draw_as(drawing, 60);
        let mut lines = drawn.lines().skip_while(|line| !line.contains("# fsat"));
        let (source, under) = (lines.next().unwrap(), lines.next().unwrap());
        let column = source[..source.find("fsat").unwrap()].width();
        assert_eq!(under[..under.find(underline).unwrap()].width(), column, "{drawn}");
        assert!(source.width() <= 60 && drawn.contains("# fast 2") && drawn.len() < 2_000, "{drawn}");
    }
}

#[test]
fn the_underline_is_below_the_mistake() {
    for before in ["太鼓", "e\u{301}e\u{301}", "👨\u{200d}👩\u{200d}👧", "\t\t", "हिन्दी", &"太 ".repeat(1_000_000)]
    {
        assert_lined_up(&format!("/* {before} */ {MISSPELT}"));
        assert_lined_up(&format!("{MISSPELT} // {before}"));
    }
}

#[test]
fn line_numbers_are_real() {
    for end in ["\n", "\r\n", "\r", "\u{2028}"] {
        let diagnostic = first(&(end.repeat(123_455) + MISSPELT + end));
        let [boxed, plain, short, _] = DRAWINGS.map(|drawing| diagnostic.draw_as(drawing, 80));
        assert!(boxed.contains("song.strd:123456:8") && boxed.contains(" 123456 │ s bd # fsat 2\n"), "{boxed}");
        assert!(plain.contains("song.strd:123456:8") && plain.contains("123456 | s bd # fsat 2\n"), "{plain}");
        assert!(short.starts_with("song.strd:123456:8: error[unknown-name]: ") && short.lines().count() == 1);
    }
}

#[test]
fn any_span_is_drawn_harmlessly() {
    let mut random = fastrand::Rng::with_seed(4);
    let long = "x".repeat(1_500);
    let pieces = ["\n", "\r", "\r\n", "\t", "太", "\u{301}", "\x1b]", "\u{202e}", "\u{9b}", "\u{200b}", "bd ", &long];
    for _ in 0..300 {
        let tail: String = (0..random.usize(..12)).map(|_| pieces[random.usize(..pieces.len())]).collect();
        let text = format!("{MISSPELT};{tail}");
        let mut diagnostic = first(&text);
        let [fault, related] = [(); 2].map(|()| {
            let mut place = diagnostic.place.clone();
            let [a, b] = [(); 2].map(|()| text.floor_char_boundary(random.usize(..=text.len())));
            (place.span.start, place.span.end) = (a.min(b), a.max(b));
            place
        });
        (diagnostic.place, diagnostic.label, diagnostic.help) = (fault, "at fault".into(), Some(tail));
        diagnostic.related.push(Label { place: related, text: "related".into() });
        for drawing in DRAWINGS {
            let drawn = diagnostic.draw_as(drawing, random.usize(..130));
            let drawn = if drawing == DRAWINGS[3] { drawn.replace("\x1b[", "") } else { drawn };
            assert!(!drawn.contains(['\x1b', '\r', '\u{202e}', '\u{9b}', '\u{e000}']), "{drawn:?}");
            assert!(drawing == Drawing::Short || drawn.contains("at fault"), "{text:?}\n{drawn}");
        }
    }
}

#[test]
fn every_command_takes_the_options() {
    for command in ["check", "query", "show", "disasm", "play"] {
        let short = strd(&[command, "--short", "-e", MISSPELT]).stderr;
        assert!(short.starts_with("code:1:8: error[unknown-name]: "), "{command}: {short}");
        let plain = strd(&["--plain", command, "-e", MISSPELT]).stderr;
        assert!(plain.is_ascii() && plain.contains("^^^^") && plain.contains("strd explain unknown-name"), "{plain}");
    }
}

#[test]
fn a_terminal_has_colour_unless_it_is_refused() {
    let has_colour = |no_color: &str, options: &[&str]| {
        let pty = native_pty_system().openpty(PtySize::default()).unwrap();
        let mut command = CommandBuilder::new(BINARY);
        command.args([&["check", "-e", MISSPELT], options].concat());
        command.env("TERM", "xterm");
        command.env("NO_COLOR", no_color);
        let mut child = pty.slave.spawn_command(command).unwrap();
        drop(pty.slave);
        let mut shown = String::new();
        pty.master.try_clone_reader().unwrap().read_to_string(&mut shown).unwrap();
        assert!(child.wait().unwrap().exit_code() == 1 && shown.contains("fsat"));
        shown.contains('\x1b')
    };
    assert_eq!([has_colour("", &[]), has_colour("1", &[]), has_colour("", &["--plain"])], [true, false, false]);
}

#[test]
fn a_flood_is_cut_short_and_counted() {
    let check = |lines: usize, options: &[&str]| {
        strd(&[&["check", "-e", &format!("{MISSPELT}\n").repeat(lines)], options].concat())
    };
    let some = check(30, &[]).stderr;
    assert!(some.matches("Error:").count() == 20 && some.contains("and 10 more."), "{some}");
    assert!(check(5_000, &[]).stderr.contains("at least 4980 more"));
    let json = check(5_000, &["--json"]);
    assert!(json.stdout.lines().count() == 100 && json.stderr.contains("at least 4900 more"), "{}", json.stderr);
}
