//! One session under the prompt and the stage view: moving between them, and what each gains from the other.

use std::fs;
use std::path::Path;
use std::process::Command;
use std::thread::sleep;
use std::time::Duration;

use crate::support::audio::{Audio, level_at, onsets, peak};
use crate::support::terminal::Terminal;
use crate::support::{BINARY, finish};

const CTRL_O: &str = "\x0f";
const BEAT: &str = "setcps 1\nbeat: freq [1000*8] # s sine # clip 0.25 # pan 0\n";

fn write_tone(path: &Path, hz: u32) {
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    let code = format!("freq {hz} # s sine");
    assert_eq!(
        finish(Command::new(BINARY).args(["render", "--seconds", "0.2", "-e", &code, "-o"]).arg(path)).status,
        Some(0)
    );
}

fn loudest(samples: &[f64], hz: f64) -> f64 {
    samples.chunks_exact(2400).map(|chunk| level_at(chunk, hz)).fold(0.0, f64::max)
}

#[test]
fn moving_between_the_stage_and_the_prompt_leaves_no_gap_in_the_music_or_the_journal() {
    let home = tempfile::tempdir().unwrap();
    fs::write(home.path().join("song.strd"), BEAT).unwrap();
    let mut terminal = Terminal::run(home.path(), &["song.strd", "--no-audio", "--record", "take.wav"], "");
    terminal.expect("", "ctrl-o prompt");
    for (leave, come_back, track) in [(CTRL_O, CTRL_O, "one"), ("\t", ":stage\r", "two")] {
        sleep(Duration::from_millis(400));
        terminal.press(leave, "strd>");
        terminal.enter(&format!("{track}: s hh # pan 1"));
        terminal.expect(come_back, "q quit");
        terminal.expect("", &format!("{track}: s hh # pan 1"));
    }
    sleep(Duration::from_millis(400));
    terminal.leave("q");
    let beats = onsets(&Audio::read(&home.path().join("take.wav")).left);
    assert!(beats.len() > 8 && beats[1..beats.len() - 1].windows(2).all(|pair| pair[1] - pair[0] == 6000), "{beats:?}");
    let journals = Vec::from_iter(fs::read_dir(home.path().join("journals")).unwrap());
    let journal = fs::read_to_string(journals[0].as_ref().unwrap().path()).unwrap();
    assert_eq!((journals.len(), journal.matches(r#""do":"score""#).count()), (1, 3), "{journal}");
}

#[test]
fn the_prompt_keeps_its_line_and_takes_over_what_the_keys_did() {
    let home = tempfile::tempdir().unwrap();
    let mut terminal = Terminal::open(home.path(), "");
    terminal.enter("drums: s [bd sd]");
    terminal.expect(&format!("hats: s h{CTRL_O}"), "q quit");
    terminal.wait_until(|terminal| terminal.reversed() == "sd");
    terminal.expect("m", "drums      M");
    terminal.press(CTRL_O, "strd> hats: s h");
    assert!(terminal.text().contains("The stage view has muted `drums`"), "{}", terminal.text());
    terminal.enter("h");
    terminal.expect(":tracks\r", "drums  muted");
    terminal.enter("unmute drums");
    terminal.expect(":tracks\r", "drums  playing");

    terminal.expect(":stage\r", "q quit");
    terminal.expect(" ", "PAUSED");
    // None of these letters may be taken for a key of the stage view.
    terminal.expect("\tmute hats\r:resume\r", "Playing.");
    terminal.expect(":tracks\r", "hats   muted");
    terminal.leave("\x04");
}

#[test]
fn the_stage_undoes_and_redoes_saves_and_a_save_brings_the_file_back() {
    let home = tempfile::tempdir().unwrap();
    let save = |text: &str| fs::write(home.path().join("song.strd"), text).unwrap();
    save("s [bd bd]");
    let mut terminal = Terminal::run(home.path(), &["song.strd", "--no-audio"], "");
    terminal.expect("", "q quit");
    terminal.expect("u", "There is nothing to undo");
    save("s [cp cp]");
    terminal.wait_until(|terminal| terminal.reversed() == "cp");
    for (key, sound) in [("u", "bd"), ("r", "cp"), ("u", "bd")] {
        terminal.expect(key, &format!("s [{sound} {sound}]"));
        terminal.wait_until(|terminal| terminal.reversed() == sound);
    }
    assert_eq!(fs::read_to_string(home.path().join("song.strd")).unwrap(), "s [cp cp]");
    save("s [cp cp]");
    terminal.wait_until(|terminal| terminal.reversed() == "cp");
    terminal.leave("q");
}

#[test]
fn the_prompt_follows_a_file_until_it_is_told_to_stop() {
    let home = tempfile::tempdir().unwrap();
    fs::create_dir(home.path().join("set")).unwrap();
    let save = |name: &str, text: &str| fs::write(home.path().join("set").join(name), text).unwrap();
    save("kit.strd", "let beat = [bd sd]");
    save("song.strd", "use 'kit.strd'\na: s beat\n");
    let mut terminal = Terminal::open(home.path(), "");
    terminal.enter(":load --follow set/song.strd");
    terminal.press("s h", "strd> s h");
    save("kit.strd", "let beat = [cp]");
    terminal.wait_for(|text| text.contains("set/song.strd: playing from cycle") && text.ends_with("strd> s h"));
    save("song.strd", "a: s bd # fsat 2\n");
    terminal.expect("", "The last score plays on");
    terminal.enter("h");
    terminal.expect(":save\r", "holds something else");
    terminal.expect(":follow\r", "No longer following");
    save("song.strd", "z: s bd\n");
    sleep(Duration::from_millis(800));
    terminal.press(":tracks\r", "a        playing  s beat\ntrack 2  playing  s hh\nstrd>");
    terminal.leave("\x04");
}

#[test]
fn a_sample_that_is_new_or_changed_plays_at_the_first_try() {
    let home = tempfile::tempdir().unwrap();
    let cases = [("kazoo", 500), ("bd", 700), ("kazoo", 900)];
    for (_, hz) in cases {
        write_tone(&home.path().join(format!("spare/{hz}.wav")), hz);
    }
    fs::create_dir(home.path().join("samples")).unwrap();
    let mut terminal = Terminal::open(home.path(), "");
    terminal.enter("once s bd");
    for (name, hz) in cases {
        terminal.enter(&format!(":record {hz}.wav"));
        fs::copy(home.path().join(format!("spare/{hz}.wav")), home.path().join(format!("samples/{name}.wav"))).unwrap();
        terminal.enter(&format!("once s {name}"));
        sleep(Duration::from_millis(600));
        terminal.enter(":record");
        assert!(loudest(&Audio::read(&home.path().join(format!("{hz}.wav"))).left, hz.into()) > 0.05, "{name} at {hz}");
    }
    assert!(!terminal.leave("\x04").contains("Warning"));
}

#[test]
fn a_new_sample_takes_over_from_a_track_that_is_playing() {
    let home = tempfile::tempdir().unwrap();
    write_tone(&home.path().join("spare.wav"), 500);
    // The folder itself is new too.
    let mut terminal = Terminal::open(home.path(), "");
    terminal.enter("setcps 2");
    terminal.enter("s bd");
    terminal.enter(":record heard.wav");
    fs::create_dir(home.path().join("samples")).unwrap();
    fs::copy(home.path().join("spare.wav"), home.path().join("samples/fresh1.wav")).unwrap();
    terminal.enter("s fresh1*2");
    sleep(Duration::from_millis(1200));
    terminal.enter(":record");
    assert!(loudest(&Audio::read(&home.path().join("heard.wav")).left, 500.0) > 0.05);
    assert!(!terminal.leave("\x04").contains("Warning"));
}

#[test]
fn a_mute_that_is_typed_or_saved_fades_a_held_note() {
    const PADS: &str = "a: note a3 # s sine # slow 64 # pan 0\nb: note e4 # s sine # slow 64 # pan 1\n";
    let home = tempfile::tempdir().unwrap();
    fs::write(home.path().join("song.strd"), PADS).unwrap();
    let mut terminal = Terminal::open(home.path(), "");
    let record = |terminal: &mut Terminal, name: &str| {
        sleep(Duration::from_millis(300));
        terminal.enter(&format!(":record {name}"));
        sleep(Duration::from_millis(300));
        terminal.enter(":record");
        let take = Audio::read(&home.path().join(name));
        [peak(&take.left) > 0.01, peak(&take.right) > 0.01]
    };
    terminal.enter(":follow song.strd");
    assert_eq!(record(&mut terminal, "both.wav"), [true, true]);
    fs::write(home.path().join("song.strd"), format!("{PADS}solo b\n")).unwrap();
    terminal.wait_for(|text| text.contains("playing from cycle") && text.ends_with("strd>"));
    assert_eq!(record(&mut terminal, "one.wav"), [false, true]);
    terminal.enter("mute a b");
    assert_eq!(record(&mut terminal, "none.wav"), [false, false]);
    terminal.leave("\x04");
}
