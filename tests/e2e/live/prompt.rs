//! The prompt, in a real terminal and from a pipe.

use std::fs;
use std::process::Command;

use crate::support::audio::Audio;
use crate::support::terminal::Terminal;
use crate::support::{BINARY, Outcome, finish, strd};

fn piped(lines: &str) -> Outcome {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("lines");
    fs::write(&path, lines).unwrap();
    finish(Command::new(BINARY).arg("--no-audio").stdin(fs::File::open(path).unwrap()))
}

#[test]
fn an_error_is_drawn_and_the_prompt_goes_on() {
    let state = tempfile::tempdir().unwrap();
    for no_color in ["", "1"] {
        let mut terminal = Terminal::open(state.path(), no_color);
        terminal.enter("s [bd sd]");
        terminal.press("# fsat 2\r", "strd> # fast 2");
        assert!(terminal.text().contains("Did you mean `fast`?"), "{}", terminal.text());
        assert_eq!(terminal.has_colour(), no_color.is_empty());
        terminal.enter("# fast 2");
        assert_eq!(terminal.text().matches("Error").count(), 1);
        terminal.enter("help");
        assert!(terminal.text().contains("stop all tracks"));
        terminal.leave("quit\r");
    }
}

#[test]
fn an_open_bracket_continues_and_ctrl_c_drops_it() {
    let state = tempfile::tempdir().unwrap();
    let mut terminal = Terminal::open(state.path(), "");
    terminal.press("s [bd\r", "...");
    terminal.enter("sd]");
    terminal.press("s [hh\r", "...");
    terminal.press("\x03", "strd>");
    assert!(!terminal.text().contains("Error"), "{}", terminal.text());
    terminal.press("s [cp\r", "...");
    terminal.press("\r", "strd> s [cp]");
    assert!(terminal.text().contains("never closed"));
    terminal.leave("\x04");
}

#[test]
fn a_repaired_line_is_offered_ready_to_edit() {
    let state = tempfile::tempdir().unwrap();
    let mut terminal = Terminal::open(state.path(), "1");
    terminal.enter("let k = 2; a: s hh");
    terminal.press("b: s bd # fsat k # gian 1\r", "strd> b: s bd # fast k # gain 1");
    assert!(terminal.text().contains("prompt:1:11"), "{}", terminal.text());
    terminal.press("\x7f0.5", "gain 0.5");
    terminal.enter("");
    terminal.press("slow 2\r", "strd> # slow 2");
    terminal.enter("");
    terminal.enter("mute b");
    assert!(!terminal.text().contains("no track called"), "{}", terminal.text());
    terminal.leave("\x04");
}

#[test]
fn lines_typed_ahead_are_neither_lost_nor_glued_to_an_offer() {
    let state = tempfile::tempdir().unwrap();
    let mut terminal = Terminal::open(state.path(), "1");
    terminal.press("s bd # fsat 2\rlead: s sd\rmute lead\rs c", "strd> s c");
    let text = terminal.text();
    assert!(text.contains("strd> lead: s sd\n") && text.contains("strd> mute lead\n"), "{text}");
    assert!(text.matches("Error").count() == 1 && !text.contains("strd> s bd # fast 2"), "{text}");
    terminal.enter("p");
    terminal.leave("\x04");
}

#[test]
fn history_outlasts_the_program() {
    let state = tempfile::tempdir().unwrap();
    let mut terminal = Terminal::open(state.path(), "");
    terminal.enter("s bd*4");
    terminal.leave("\x04");
    let mut terminal = Terminal::open(state.path(), "");
    terminal.press("\x1b[A", "strd> s bd*4");
    terminal.enter("");
    terminal.leave("\x04");
}

#[test]
fn a_mistake_that_comes_late_is_shown_above_the_line_being_typed() {
    let state = tempfile::tempdir().unwrap();
    let mut terminal = Terminal::open(state.path(), "");
    terminal.enter("setcps 16; s bd # fast <1!16 oops!16>");
    terminal.press("s h", "strd> s h");
    terminal.wait_for(|text| text.contains("the word `oops`") && text.ends_with("strd> s h"));
    terminal.enter("h");
    terminal.leave("\x04");
}

#[test]
fn piped_lines_play_without_a_word() {
    let outcome = piped("let k = 2\ndrums: s [bd\n\nsd] # fast k\n# rev\nlet k = k + 1\nonce s cp\nhush\n");
    assert_eq!((outcome.status, outcome.stdout.as_str(), outcome.stderr.as_str()), (Some(0), "", ""));
}

#[test]
fn a_rejected_line_leaves_the_session_as_it_was() {
    let outcome = piped("let k = 2\ns bd # fast k\nlet k = [x]\nb: s sd # slow k\n");
    assert_eq!((outcome.status, outcome.stderr.matches("Error").count()), (Some(1), 1), "{}", outcome.stderr);
}

#[test]
fn a_warning_is_given_once() {
    let outcome = piped("a: s nosuch\nb: s bd\nc: s sd\n");
    assert_eq!(outcome.stderr.matches("[unknown-sound]").count(), 1, "{}", outcome.stderr);
}

#[test]
fn typing_is_helped_with_hints_brackets_and_completion() {
    let home = tempfile::tempdir().unwrap();
    let mut terminal = Terminal::open(home.path(), "");
    terminal.enter("let bassline = [0 3]");
    terminal.press("n bassl\t", "n bassline");
    terminal.press(" # scale C:mixolydian:p\t", "C:mixolydian:pentatonic");
    terminal.press(" # s supers\t", "s supersaw");
    terminal.expect(" # palin\t # lpf ", "palindrome # lpf value  (usually");
    terminal.press("<400 [800 900]>", "900]>");
    terminal.wait_until(|terminal| terminal.reversed() == "<");
    terminal.enter("");
    assert!(!terminal.text().contains("Error") && terminal.reversed().is_empty(), "{}", terminal.text());
    terminal.press(":tra\t", ":tracks");
    terminal.leave("\r:quit\r");
}

#[test]
fn a_line_is_answered_with_its_timeline_or_its_value() {
    let home = tempfile::tempdir().unwrap();
    let mut terminal = Terminal::open(home.path(), "");
    terminal.enter("s [bd sd]");
    assert!(terminal.text().contains("│bd──────sd──────│"), "{}", terminal.text());
    terminal.press("1/4 + 1/3\r", "\n7/12\nstrd>");
    terminal.press(":tracks\r", "track 1  playing  s [bd sd]\nstrd>");
    terminal.leave("\x04");
}

#[test]
fn a_pasted_score_plays_whole_and_is_saved_as_it_was() {
    let (home, score) = (tempfile::tempdir().unwrap(), "// my song\nsetbpm 90\ns bd*4\ns hh*8 // hats\n  # gain 0.5\n");
    let mut terminal = Terminal::open(home.path(), "");
    terminal.enter(&format!("\x1b[200~{}\x1b[201~", score.replace('\n', "\r")));
    terminal.enter(":save song.strd");
    assert_eq!(fs::read_to_string(home.path().join("song.strd")).unwrap(), score);
    terminal.leave("\x04");
}

#[test]
fn ctrl_c_silences_the_tails_too_and_can_be_undone() {
    let home = tempfile::tempdir().unwrap();
    let mut terminal = Terminal::open(home.path(), "");
    terminal.enter("pad: note c3*8 # release 30 # room 1 # delay 0.9");
    terminal.enter(":record loud.wav");
    std::thread::sleep(std::time::Duration::from_millis(600));
    terminal.press("\x03", "leaves.\nstrd>");
    std::thread::sleep(std::time::Duration::from_millis(600));
    terminal.enter(":record");
    let take = Audio::read(&home.path().join("loud.wav"));
    assert!(take.peak() > 0.05 && crate::support::audio::peak(&take.left[take.left.len() - 4800..]) == 0.0);
    terminal.enter(":undo");
    terminal.expect(":tracks\r", "pad  playing");
    terminal.leave("\x04");
}

#[test]
fn a_request_to_terminate_completes_the_recording_and_restores_the_terminal() {
    let home = tempfile::tempdir().unwrap();
    let mut terminal = Terminal::open(home.path(), "");
    terminal.enter(":record take.wav");
    terminal.enter("s bd*8");
    std::thread::sleep(std::time::Duration::from_millis(600));
    terminal.signal("TERM");
    assert!(terminal.leave("").contains("Wrote `take.wav`"));
    assert!(Audio::read(&home.path().join("take.wav")).peak() > 0.1);
}

#[test]
fn undo_and_redo_step_through_the_changes() {
    let outcome = piped(
        "a: s bd\n(a: 1 + 1, b: (c4, 1/2))\na: s sd\na: s [\n]]\n:undo\n:tracks\n:redo\n:tracks\n:undo\n:undo\n:undo\n:trcks\n",
    );
    assert_eq!(outcome.stdout, "(a: 2, b: (c4, 0.5))\na  playing  s bd\na  playing  s sd\n");
    assert!(
        outcome.stderr.contains("nothing to undo") && outcome.stderr.contains("Did you mean `:tracks`?"),
        "{outcome:?}"
    );
}

#[test]
fn a_score_keeps_its_files_when_it_is_loaded_and_saved_elsewhere_and_no_other_file_is_lost() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name).display().to_string();
    ["old", "new"].into_iter().for_each(|name| fs::create_dir(path(name)).unwrap());
    fs::write(path("old/kit.strd"), "let beat = [bd sd]").unwrap();
    fs::write(path("old/song.strd"), "use 'kit.strd'\ns beat\ns hh\n").unwrap();
    let (song, copy, kit) = (path("old/song.strd"), path("new/song.strd"), path("old/kit.strd"));
    let outcome = piped(&format!(":load {song}\n:save {copy}\n# fast 2\n:save\n:save {kit}\n:seek 8\n:show\n"));
    assert_eq!(fs::read_to_string(&copy).unwrap(), "use '../old/kit.strd'\ns beat\ns hh\n  # fast 2\n");
    assert_eq!(strd(&["check", &copy]).status, Some(0));
    assert!(outcome.stderr.contains("holds something else") && fs::read_to_string(kit).unwrap().starts_with("let"));
    assert!(outcome.stdout.contains("s beat") && outcome.stdout.contains(" 11\n"), "{}", outcome.stdout);
}
