//! The stage view, read from a real terminal.

use std::fs;

use tempfile::TempDir;

use crate::support::terminal::Terminal;

const SCORE: &str = "setcps 1\ndrums: s [bd sd]\nlead: note <c4 e4> # s sine\n";

fn playing() -> (TempDir, Terminal) {
    let home = tempfile::tempdir().unwrap();
    fs::write(home.path().join("song.strd"), SCORE).unwrap();
    let mut terminal = Terminal::run(home.path(), &["song.strd", "--no-audio"], "");
    terminal.expect("", "q quit");
    (home, terminal)
}

fn lane(text: &str, name: &str) -> String {
    text.lines().find(|line| line.get(4..).is_some_and(|rest| rest.starts_with(name))).unwrap_or_default().to_owned()
}

#[test]
fn steps_light_up_and_each_track_has_its_meter_and_roll() {
    let (_home, mut terminal) = playing();
    for lit in ["bd c4 sine", "sd e4 sine"] {
        terminal.wait_until(|terminal| terminal.reversed() == lit);
    }
    terminal.wait_for(|text| {
        ["drums", "lead"].iter().all(|name| lane(text, name).contains('█') && lane(text, name).contains("●━"))
    });
    terminal.expect("", "240 bpm  load");
    assert_eq!(terminal.leave("q"), "");
}

#[test]
fn a_mistake_is_shown_under_its_line_while_the_old_score_plays() {
    let (home, mut terminal) = playing();
    fs::write(home.path().join("song.strd"), SCORE.replace("sd]", "sd] # fsat 2")).unwrap();
    terminal.wait_for(|text| {
        text.lines().skip_while(|line| !line.contains("fsat 2")).nth(1).is_some_and(|line| line.contains("^ Error"))
    });
    terminal.wait_until(|terminal| terminal.reversed() == "ERROR: the last score plays on e4 sine");
    fs::write(home.path().join("song.strd"), SCORE.replace("sd]", "cp]")).unwrap();
    terminal.wait_until(|terminal| terminal.reversed() == "cp c4 sine" && !terminal.text().contains("Error"));
    terminal.leave("\x03");
}

#[test]
fn keys_mute_solo_pause_seek_and_silence() {
    let (_home, mut terminal) = playing();
    terminal.expect("m", "drums      M ········");
    terminal.wait_until(|terminal| terminal.reversed() == "c4 sine");
    terminal.expect("ms", "drums      S █");
    terminal.expect("", "lead         ········");
    terminal.expect("s ", "PAUSED");
    terminal.expect("0", "cycle 0 ●···");
    terminal.expect("\x1b[C\x1b[C\x1b[C\x1b[D", "cycle 2 ●···");
    terminal.expect(" ", "cycle 3");
    terminal.expect("h", "HUSHED");
    terminal.wait_for(|text| text.matches("········").count() == 2);
    terminal.expect("h", "lead         █");
    terminal.leave("q");
}

#[test]
fn it_survives_any_size_and_gives_the_terminal_back_after_a_signal() {
    let (_home, mut terminal) = playing();
    for (rows, columns) in [(2, 2), (3, 200), (50, 9), (5, 30)] {
        terminal.resize(rows, columns);
        std::thread::sleep(std::time::Duration::from_millis(150));
    }
    terminal.resize(24, 80);
    terminal.wait_for(|text| {
        text.lines().nth(23).is_some_and(|line| line.starts_with("q quit")) && text.contains("drums: s [bd sd]")
    });
    terminal.signal("TERM");
    terminal.leave("");
}

#[test]
fn keys_choose_a_slider_and_move_it() {
    let home = tempfile::tempdir().unwrap();
    let score = "a: s hh*4 # lpf (slider 1000 0 4000)\nb: note (slider 60 50 70) # s sine\n";
    fs::write(home.path().join("song.strd"), score).unwrap();
    let mut terminal = Terminal::run(home.path(), &["song.strd", "--no-audio"], "");
    terminal.expect("", "slider 1/2 a lpf");
    terminal.expect("]", "slider 2/2 b note");
    terminal.expect("===-", "slider 62 50 70");
    terminal.leave("q");
    assert_eq!(fs::read_to_string(home.path().join("song.strd")).unwrap(), score);
}
