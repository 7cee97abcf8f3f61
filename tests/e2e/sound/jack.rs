//! Plays in real time, through cpal and ALSA's default device, into a JACK server with a recorder on it.
#![cfg(target_os = "linux")]

use std::fs;
use std::thread::sleep;
use std::time::{Duration, Instant};

use crate::support::audio::{Audio, onsets, pitch};
use crate::support::studio::{ALSA_INTO_JACK, Studio, eventually};
use crate::support::{BINARY, finish};

const SCORE: &str = "setcps 2; note [a4 [c5 e5] ~ a5] # s sine # clip 0.5";
/// Each note of the score: its pitch, and the frames until the next.
const NOTES: [(f64, usize); 4] = [(440.0, 6000), (523.25, 3000), (659.26, 9000), (880.0, 6000)];

fn record(studio: &Studio) -> Audio {
    let arguments = "-f take.wav -d 3 -b 32 -B 262144 strd:out_000 strd:out_001";
    let mut recorder = studio.start(&mut studio.command("jack_rec", arguments));
    assert!(eventually(|| recorder.0.try_wait().unwrap().is_some()), "{}", studio.log());
    Audio::read(&studio.path("take.wav"))
}

/// The pitch of each note that was recorded whole, and the frames until the next.
fn notes(samples: &[f64]) -> Vec<(f64, usize)> {
    let note = |pair: &[usize]| (pitch(&samples[pair[0]..pair[1].min(pair[0] + 1400)]), pair[1] - pair[0]);
    onsets(samples).windows(2).map(note).collect()
}

fn holds_two_exact_cycles(heard: &[(f64, usize)]) -> bool {
    let matches =
        |(heard, wanted): (&(f64, usize), &(f64, usize))| (heard.0 - wanted.0).abs() < 1.0 && heard.1 == wanted.1;
    heard.windows(2 * NOTES.len()).any(|run| run.iter().zip(NOTES.iter().cycle()).all(matches))
}

#[test]
fn notes_reach_the_device_on_their_frames_and_at_their_pitches() {
    let studio = Studio::new();
    let _server = studio.serve();
    let mut player = studio.start(studio.command(BINARY, "play -e").arg(SCORE));
    // A port is indented where it is listed as another's connection.
    studio.wait_for_port("   strd:out_001");

    // A busy machine can starve the device and leave a hole in a take. No amount of luck makes wrong timing exact.
    let mut takes = Vec::new();
    let found = (0..8).any(|_| {
        let take = record(&studio);
        takes.push(notes(&take.left));
        holds_two_exact_cycles(&notes(&take.left)) && holds_two_exact_cycles(&notes(&take.right))
    });
    assert!(found, "{takes:?}\n{}", studio.log());
    assert_eq!(player.signal("INT"), Some(0), "Ctrl-C ends it cleanly: {}", studio.log());
}

#[test]
fn a_chosen_device_that_vanishes_is_reopened_and_the_clock_has_gone_on() {
    let studio = Studio::new();
    let named = ALSA_INTO_JACK.replace("!default {", "studio { hint.description \"Studio monitors\";");
    fs::write(studio.folder.path().join("alsa.conf"), named).unwrap();
    let listed = finish(&mut studio.command(BINARY, "devices"));
    assert!(listed.stdout.contains(" 1  studio  Studio monitors") && !listed.stderr.contains("ALSA"), "{listed:?}");
    let unknown = finish(&mut studio.command(BINARY, "--device horn -e silence"));
    assert!(unknown.status == Some(1) && unknown.stderr.contains("`strd devices`"), "{unknown:?}");

    let mut server = studio.serve();
    let began = Instant::now();
    // The pitch tells the time: it rises by 1 Hz a second.
    let clock = "setcps 1; freq (400 + time # segment 4) # s sine # clip 0.5 # gain 80; master (gain 0.5)";
    let mut player = studio.start(studio.command(BINARY, "play --device monitors --buffer 2048 -e").arg(clock));
    studio.wait_for_port("   strd:out_001");
    let heard_at = began.elapsed().as_secs_f64();
    server.signal("KILL");
    assert!(eventually(|| studio.log().contains("The sound device has stopped")), "{}", studio.log());
    sleep(Duration::from_secs(2));
    let _server = studio.serve();
    let is_back = || studio.log().rsplit("has stopped").next().unwrap().contains("The sound device is back");
    assert!(eventually(is_back), "{}", studio.log());
    let played = began.elapsed().as_secs_f64() - heard_at;

    let take = record(&studio);
    let latest = notes(&take.left).iter().map(|note| note.0 - 400.0).fold(0.0, f64::max);
    assert!(latest > played, "it has reached second {latest} of {played}");
    assert!((0.9..0.99).contains(&take.peak()), "the limiter is on: {}", take.peak());
    assert_eq!(player.signal("INT"), Some(0), "{}", studio.log());
}
