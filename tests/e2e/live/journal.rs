//! Nothing is lost: the journal, `--resume` and `render --journal`.

use std::fs;
use std::thread::sleep;
use std::time::Duration;

use crate::support::audio::{Audio, onsets, pitch};
use crate::support::piped::Piped;
use crate::support::studio::Studio;
use crate::support::terminal::Terminal;
use crate::support::{BINARY, finish, repository};

#[test]
fn after_a_kill_the_score_comes_back_with_its_history() {
    let home = tempfile::tempdir().unwrap();
    fs::write(home.path().join("kit.strd"), "let beat = [bd sd]").unwrap();
    let mut terminal = Terminal::open(home.path(), "");
    ["use 'kit.strd'", "drums: s beat", ":seek 40", "hats: s hh*8"].into_iter().for_each(|line| terminal.enter(line));
    drop(terminal);
    fs::remove_file(home.path().join("kit.strd")).unwrap();
    let mut terminal = Terminal::run(home.path(), &["--resume", "--no-audio"], "");
    terminal.press("", "strd>");
    assert!(terminal.text().contains("drums: s beat\nhats: s hh*8\nResumed at cycle 4"), "{}", terminal.text());
    terminal.enter(":undo");
    terminal.press(":tracks\r", "drums  playing  s beat\nstrd>");
    terminal.leave("\x04");
}

#[test]
fn the_render_of_a_journal_is_what_was_heard() {
    let studio = Studio::new();
    let mut terminal = Terminal::open(studio.folder.path(), "");
    terminal.enter(":record live.wav");
    let set = ["setcps 1", "a: note [a4 c5]*4 # s sine # clip 0.5", "snap 1/2", "a: note [e5*6] # s sine # clip 0.5"];
    for line in set.into_iter().chain(["setcps 1.5", "oops [", ":seek 7", "# fast <1 2>", "hush"]) {
        terminal.expect(&format!("{line}\r{}", if line.ends_with('[') { "\r\x15" } else { "" }), line);
        sleep(Duration::from_millis(600));
    }
    terminal.leave("\x04");
    let outcome = finish(&mut studio.command(BINARY, "render --journal -o again.wav"));
    assert_eq!(outcome.status, Some(0), "{outcome:?}");
    let [live, again] = ["live.wav", "again.wav"].map(|name| notes(&Audio::read(&studio.path(name)).left));
    // A busy machine can be late with an edit, and then the journal has what was meant.
    let shared =
        again.iter().filter(|(at, hz)| live.iter().any(|note| note.0.abs_diff(*at) <= 1 && note.1 == *hz)).count();
    assert!(again.len() > 25 && shared * 10 >= again.len().max(live.len()) * 8, "{live:?}\n{again:?}");
}

/// The frames since the third note, and the semitone, of each note.
fn notes(samples: &[f64]) -> Vec<(i64, i64)> {
    let starts = onsets(samples);
    let semitone =
        |start: usize| (12.0 * (pitch(&samples[start..samples.len().min(start + 500)]) / 440.0).log2()).round() as i64;
    starts.iter().map(|start| (*start as i64 - starts[2] as i64, semitone(*start))).collect()
}

#[test]
fn a_journal_of_format_one_renders_as_it_always_has() {
    let (sound, _) = Audio::render(&["--journal", repository("tests/journals/format-1.journal").to_str().unwrap()]);
    let heard = Vec::from_iter(notes(&sound.left).into_iter().map(|(at, semitone)| ((at + 24_000) / 1200, semitone)));
    assert_eq!(heard, [(0, 0), (10, 0), (20, 0), (30, 0), (40, 3), (50, 3), (80, 3), (90, 3), (108, 12)]);
}

#[test]
fn damage_costs_only_its_own_lines_and_a_newer_format_is_refused() {
    let (studio, whole) = (Studio::new(), fs::read_to_string(repository("tests/journals/format-1.journal")).unwrap());
    let render = |text: &str| {
        fs::write(studio.path("j"), text).unwrap();
        finish(&mut studio.command(BINARY, "render --journal j -o out.wav"))
    };
    let torn = render(&whole[..whole.len() - 9]);
    assert!(torn.status == Some(0) && !torn.stderr.contains("damaged"), "{torn:?}");
    let damaged = render(&whole.replace("\"pause\"", "?"));
    assert!(damaged.status == Some(0) && damaged.stderr.contains("Line 4 of the journal is damaged"), "{damaged:?}");
    assert!(render(&whole.replace("journal\":1", "journal\":2")).stderr.contains("newer strd"));
    assert!(render("s bd").stderr.contains("not a journal"));
    assert!(finish(&mut studio.command(BINARY, "--resume")).stderr.contains("no journal yet"));
}

#[test]
fn a_journal_renders_between_two_times_to_stems_and_to_midi() {
    let studio = Studio::new();
    fs::copy(repository("tests/journals/format-1.journal"), studio.path("j")).unwrap();
    let render =
        |options: &str| finish(&mut studio.command(BINARY, &format!("render --journal j --format f32 {options}")));
    for options in [
        "-o all.wav --stems stems",
        "-o part.wav --from 0:01 --to 2.25",
        "-o all.mid",
        "-o part.mid --from 0.9 --seconds 0.5",
    ] {
        assert_eq!(render(options).status, Some(0), "{options}");
    }
    let [all, part, a, other] =
        ["all", "part", "stems/a", "stems/other"].map(|name| Audio::read(&studio.path(&format!("{name}.wav"))).left);
    assert!(part == all[48_000..108_000]);
    assert_eq!([onsets(&a).len(), onsets(&other).len()], [8, 1]);
    assert!(all.iter().zip(a.iter().zip(&other)).all(|(all, (a, other))| (all - a - other).abs() < 1e-6));
    let keys = |name| {
        let bytes = fs::read(studio.path(name)).unwrap();
        let key = |event: &midly::TrackEvent| match event.kind {
            midly::TrackEventKind::Midi { message: midly::MidiMessage::NoteOn { key, .. }, .. } => Some(key.as_int()),
            _ => None,
        };
        let mut keys = Vec::from_iter(midly::Smf::parse(&bytes).unwrap().tracks.iter().flatten().filter_map(key));
        keys.sort_unstable();
        keys
    };
    assert_eq!(keys("all.mid"), [69, 69, 69, 69, 72, 72, 72, 72, 81]);
    assert_eq!(keys("part.mid"), [72, 72]);
    assert!(render("-o no.wav --from 9").stderr.contains("lasts 3.0 s"));
    assert!(render("-o no.wav --from 2 --to 1").stderr.contains("later than"));
}

#[test]
fn save_keeps_a_files_encoding_and_line_ends() {
    let utf16 = |text: &str| Vec::from_iter(format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes));
    let marked = |text: &str| format!("\u{feff}{text}").into_bytes();
    let windows = |text: &str| Vec::from_iter(text.chars().map(|letter| letter as u8));
    for (encode, end) in [utf16, marked, windows].into_iter().zip(["\r\n", "\r", "\r\n"]) {
        let studio = Studio::new();
        fs::write(studio.path("a.strd"), encode(&format!("// café{end}a: s bd{end}"))).unwrap();
        let mut prompt = Piped::start(&studio, &mut studio.command(BINARY, "--no-audio"));
        prompt.enter(":load a.strd\nb: s hh\n:save\nc: s cp\n:save\n:save b.strd");
        assert_eq!(prompt.leave(), Some(0), "{}", studio.log());
        let wanted = encode(&["// café", "a: s bd", "b: s hh", "c: s cp", ""].join(end));
        assert_eq!(["a.strd", "b.strd"].map(|name| fs::read(studio.path(name)).unwrap()), [wanted.clone(), wanted]);
    }
}
