//! The music never stops and nothing is lost: under overload, a blocked pipe, a full disk, a kill and a panic.

use std::process::{Command, ExitCode, Stdio};
use std::{env, fs, thread};

use crate::support::audio::Audio;
use crate::support::piped::{Piped, journals};
use crate::support::studio::{Running, Studio, eventually};
use crate::support::{BINARY, finish};

fn prompt(studio: &Studio, options: &str) -> Piped {
    Piped::start(studio, &mut studio.command(BINARY, &format!("--no-audio --short {options}")))
}

fn wait_in_journal(studio: &Studio, text: &str) {
    assert!(eventually(|| journals(studio).concat().contains(text)), "no `{text}`: {}", studio.log());
}

fn wait_for_bytes(studio: &Studio, name: &str, bytes: u64) {
    assert!(eventually(|| fs::metadata(studio.path(name)).is_ok_and(|about| about.len() > bytes)), "{}", studio.log());
}

/// It stands in for a disk that fills and clears.
fn limit_files(prompt: &Piped, bytes: &str) {
    let process = prompt.0.0.id().to_string();
    assert!(
        Command::new("prlimit").args(["--pid", &process, &format!("--fsize={bytes}:")]).status().unwrap().success()
    );
}

/// What sox makes of a file that it has no complaint about.
fn playable_seconds(studio: &Studio, name: &str) -> f64 {
    let outcome = finish(&mut studio.command("sox", &format!("{name} -b 16 copy.wav")));
    assert_eq!((outcome.status, outcome.stderr.as_str()), (Some(0), ""), "{name}");
    let sound = Audio::read(&studio.path("copy.wav"));
    assert!(sound.peak() > 0.05, "{name}");
    sound.left.len() as f64 / 48_000.0
}

#[test]
fn a_track_that_is_too_heavy_is_named_once() {
    let studio = Studio::new();
    let mut prompt = prompt(&studio, "");
    prompt.enter("hats: s hh*8\n:record take.wav\nwall: note c3*64 # s supersaw # unison 100 # fm 3 # release 8");
    studio.wait_for_log("The track `wall` is too heavy for this computer", 1);
    wait_for_bytes(&studio, "take.wav", 1_000_000);
    assert_eq!(prompt.leave(), Some(0));
    assert_eq!(studio.log().matches("too heavy for this computer").count(), 1, "{}", studio.log());
}

#[test]
fn a_full_pipe_stops_no_edit_and_no_signal() {
    let studio = Studio::new();
    let mut command = studio.command(BINARY, "--no-audio");
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut prompt = Piped(Running(command.spawn().unwrap()));
    // Each stream is given more than a pipe holds.
    for _ in 0..40 {
        prompt.enter(&format!("'{}'", "a".repeat(2_000)));
    }
    for _ in 0..400 {
        prompt.enter("s [bd sd] # nosuchcontrol 3");
    }
    prompt.enter("last: s cp");
    wait_in_journal(&studio, "last: s cp");
    assert_eq!(prompt.0.signal("TERM"), Some(0));
}

#[test]
fn a_recording_survives_a_kill_and_a_full_disk() {
    for name in ["take.wav", "take.flac"] {
        let studio = Studio::new();
        let mut killed = prompt(&studio, "");
        killed.enter(&format!("s white*4 # gain 0.5\n:record {name}"));
        wait_for_bytes(&studio, name, 600_000);
        killed.0.signal("KILL");
        let outcome = finish(&mut studio.command("sox", &format!("--info -D {name}")));
        assert!(outcome.stdout.trim().parse::<f64>().unwrap() > 1.0, "{name}: {outcome:?}");

        fs::remove_file(studio.path(name)).unwrap();
        let mut full = prompt(&studio, "");
        limit_files(&full, "600000");
        full.enter(&format!("s white*4 # gain 0.5\n:record {name}"));
        studio.wait_for_log("The recording has ended early", 1);
        assert_eq!(full.leave(), Some(0));
        assert!(playable_seconds(&studio, name) > 1.0, "{name}");
    }
}

#[test]
fn the_journal_goes_on_with_the_whole_score_once_there_is_room() {
    let studio = Studio::new();
    let mut prompt = prompt(&studio, "");
    prompt.enter(&format!("first: s bd // {}", "x".repeat(3_000)));
    wait_in_journal(&studio, "first");
    limit_files(&prompt, &(journals(&studio)[0].len() + 20).to_string());
    prompt.enter("second: s sd");
    studio.wait_for_log("I can't keep a journal", 1);
    prompt.enter("third: s hh");
    limit_files(&prompt, "unlimited");
    studio.wait_for_log("The journal is being kept again", 1);
    wait_in_journal(&studio, "third");
    prompt.0.signal("KILL");
    let resumed = finish(&mut studio.command(BINARY, "--resume --no-audio"));
    assert!(
        resumed.stdout.ends_with("x\nsecond: s sd\nthird: s hh\n") && !resumed.stderr.contains("damaged"),
        "{resumed:?}"
    );
}

#[test]
fn a_look_at_a_journal_leaves_it_the_latest_and_an_edit_does_not() {
    let studio = Studio::new();
    for (options, lines, count) in [("", "s bd*4", 1), ("--resume", ":tracks\nhush", 1), ("--resume", "b: s cp", 2)] {
        let mut prompt = prompt(&studio, options);
        prompt.enter(lines);
        assert_eq!((prompt.leave(), journals(&studio).len()), (Some(0), count), "{lines}: {}", studio.log());
    }
    assert_eq!(finish(&mut studio.command(BINARY, "--resume --no-audio")).stdout, "s bd*4\nb: s cp\n");
}

#[test]
fn no_score_is_louder_than_the_lower_of_the_setting_and_the_flag() {
    for (setting, options, cap) in
        [(0.25, "--no-limiter", 0.25), (0.25, "--max-volume 1", 0.25), (1.0, "--max-volume 0.1", 0.1)]
    {
        let studio = Studio::new();
        fs::write(studio.path("config.toml"), format!("[sound]\nmax-volume = {setting}")).unwrap();
        let mut play = studio.command(BINARY, &format!("play --no-audio --cycles 1 --record take.wav {options} -e"));
        let outcome = finish(play.arg("setcps 2; s bd*8 # gain 50; master (gain 100)"));
        let peak = Audio::read(&studio.path("take.wav")).peak();
        assert!((0.9 * cap..=cap).contains(&peak), "{options}: {peak} {outcome:?}");
    }
    assert_eq!(finish(&mut Studio::new().command(BINARY, "--no-audio --max-volume 30")).status, Some(2));
}

const PANICKING: &str = "STRD_TEST_PANICS";

/// The test runs itself again, as a prompt with one more thread, which panics once there is a journal.
#[test]
fn a_panic_in_any_thread_ends_the_performance_in_order() {
    if env::var_os(PANICKING).is_some() {
        thread::spawn(|| {
            eventually(|| fs::exists("journals").unwrap());
            panic!("a fault in some thread");
        });
        assert_ne!(strd::run(["strd", "--no-audio"].map(Into::into)), ExitCode::SUCCESS);
        return;
    }
    let studio = Studio::new();
    let own = env::current_exe().unwrap();
    let mut again = studio.command(own.to_str().unwrap(), "a_panic_in_any_thread_ends --nocapture");
    let mut prompt = Piped::start(&studio, again.env(PANICKING, "1"));
    prompt.enter(":record take.wav\nkept: s bd*4");
    assert_eq!(prompt.wait(), Some(1), "{}", studio.log());
    for wanted in ["a fault in some thread", "strd --resume", "Wrote `take.wav`"] {
        assert!(studio.log().contains(wanted), "{}", studio.log());
    }
    let journal = journals(&studio).concat();
    assert!(journal.contains("kept: s bd*4") && journal.ends_with("\"end\"}\n"), "{journal}");
}
