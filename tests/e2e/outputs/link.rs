//! Ableton Link, against LinkHut in a network of their own. `scripts/test --features link link::` runs it.

use std::fs;
use std::io::Write;
use std::process::Stdio;

use super::is_spaced;
use crate::support::BINARY;
use crate::support::audio::{Audio, RATE, onsets};
use crate::support::studio::{Studio, eventually};

#[test]
fn tempo_and_phase_are_shared_with_linkhut() {
    let studio = Studio::apart();
    let _server = studio.serve();
    let mut hut = studio.start_into(studio.command("LinkHut", "").stdin(Stdio::piped()), "hut");
    let mut press = |keys: &str| hut.0.stdin.as_mut().unwrap().write_all(keys.as_bytes()).unwrap();
    press("a ");
    std::thread::sleep(std::time::Duration::from_millis(1500));
    let save = |bpm: u32| {
        fs::write(studio.path("song.strd"), format!("setbpm {bpm}; freq 3000 # s sine # clip 0.02")).unwrap()
    };
    save(77);
    let _player = studio.start(&mut studio.command(BINARY, "song.strd --link --buffer 256"));
    studio.wait_for_log("1 other is playing", 1);
    std::thread::sleep(std::time::Duration::from_secs(2));
    save(240);
    assert!(eventually(|| studio.read("hut").contains("240.00")), "{}", studio.read("hut"));
    std::thread::sleep(std::time::Duration::from_secs(2));

    crate::support::finish(
        &mut studio.command("jack_rec", "-f take.wav -d 6 -b 32 -B 262144 strd:out_000 LinkHut:out_1"),
    );
    let take = Audio::read(&studio.path("take.wav"));
    let seconds = |samples: &[f64]| Vec::from_iter(onsets(samples).into_iter().map(|frame| frame as f64 / RATE));
    // LinkHut's click is higher on the first beat of a bar.
    let is_downbeat = |at: &f64| {
        take.right
            .get((at * RATE) as usize..(at * RATE) as usize + 2000)
            .is_some_and(|click| crate::support::audio::pitch(click) > 1300.0)
    };
    let (ours, theirs) = (seconds(&take.left), Vec::from_iter(seconds(&take.right).into_iter().filter(is_downbeat)));
    let gaps = Vec::from_iter(ours.iter().map(|at| theirs.iter().map(|other| (at - other).abs()).fold(1.0, f64::min)));
    println!("seconds from LinkHut's downbeat: {gaps:?}");
    assert!(is_spaced(&ours, 1.0, 2e-3) && gaps.iter().filter(|gap| **gap < 0.02).count() > 3, "{ours:?} {theirs:?}");
    press("q");
}
