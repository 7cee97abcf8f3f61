//! `strd play` while its files are edited.

use std::fs;
use std::io::Write;
use std::thread::sleep;
use std::time::Duration;

use crate::support::audio::{Audio, level_at, onsets, peak};
use crate::support::studio::{Running, Studio};
use crate::support::{BINARY, finish};

const PLAYED: &str = "playing from cycle";
const REFUSED: &str = "not played";

/// It has been through one edit, so it is known to be following.
fn following(studio: &Studio, score: &str, options: &str) -> Running {
    fs::write(studio.path("song.strd"), score).unwrap();
    let player = studio.start(&mut studio.command(BINARY, &format!("--no-audio {options} song.strd")));
    assert!(crate::support::studio::eventually(|| studio.path("journals").exists()), "{}", studio.log());
    fs::write(studio.path("song.strd"), format!("{score}\n")).unwrap();
    studio.wait_for_log(PLAYED, 1);
    player
}

fn save_by_rename(studio: &Studio, name: &str, text: &str) {
    fs::write(studio.path("new.tmp"), text).unwrap();
    fs::rename(studio.path("new.tmp"), studio.path(name)).unwrap();
}

#[test]
fn every_way_of_saving_is_one_edit() {
    let studio = Studio::new();
    let (mut player, song) = (following(&studio, "s bd", ""), studio.path("song.strd"));
    let pause = || sleep(Duration::from_millis(40));
    let ways: [&dyn Fn(&str); 5] = [
        &|text| fs::write(&song, text).unwrap(),
        &|text| save_by_rename(&studio, "song.strd", text),
        &|text| {
            fs::write(&song, "").unwrap();
            pause();
            fs::write(&song, text).unwrap();
        },
        &|text| {
            fs::rename(&song, studio.path("song.strd~")).unwrap();
            pause();
            fs::write(&song, text).unwrap();
        },
        &|text| {
            let mut file = fs::File::create(&song).unwrap();
            file.write_all(&text.as_bytes()[..5]).unwrap();
            pause();
            file.write_all(&text.as_bytes()[5..]).unwrap();
        },
    ];
    for (index, save) in ways.iter().enumerate() {
        save(&format!("s [bd*{} sd]", index + 2));
        studio.wait_for_log(PLAYED, index + 2);
    }
    assert_eq!(player.signal("INT"), Some(0));
    assert_eq!(studio.log().lines().count(), 6, "{}", studio.log());
}

#[test]
fn used_files_are_followed_even_before_they_exist() {
    let studio = Studio::new();
    let _player = following(&studio, "s bd", "");
    fs::create_dir(studio.path("lib")).unwrap();
    save_by_rename(&studio, "song.strd", "use 'lib/kit.strd'\ns beat");
    studio.wait_for_log(REFUSED, 1);
    save_by_rename(&studio, "lib/kit.strd", "let beat = [bd sd]");
    studio.wait_for_log(PLAYED, 2);
    save_by_rename(&studio, "lib/kit.strd", "let beat = [bd sd");
    studio.wait_for_log(REFUSED, 2);
    fs::remove_file(studio.path("song.strd")).unwrap();
    studio.wait_for_log("The last score plays on", 3);
    fs::write(studio.path("song.strd"), "s cp").unwrap();
    studio.wait_for_log(PLAYED, 3);
}

#[test]
fn a_sample_is_heard_once_it_is_added_and_again_when_it_changes() {
    let studio = Studio::new();
    let mut player = following(&studio, "s tone*16 // ok", "--record take.wav");
    fs::create_dir_all(studio.path("samples/tone")).unwrap();
    for hz in [500, 900] {
        let played = studio.log().matches(PLAYED).count();
        finish(
            studio.command(BINARY, "render --seconds 0.1 -o samples/tone/a.wav -e").arg(format!("freq {hz} # s sine")),
        );
        studio.wait_for_log(PLAYED, played + 1);
        sleep(Duration::from_millis(1200));
    }
    assert_eq!(player.signal("TERM"), Some(0));
    let take = Audio::read(&studio.path("take.wav")).left;
    let loudest = |part: &[f64], hz| part.chunks_exact(2400).map(|chunk| level_at(chunk, hz)).fold(0.0, f64::max);
    let end = &take[take.len() - 20_000..];
    assert!(loudest(&take, 500.0) > 0.05 && loudest(end, 900.0) > 0.05 && loudest(end, 500.0) < 0.02);
}

#[test]
fn hundreds_of_good_and_bad_edits_leave_a_steady_beat_untouched() {
    const BEAT: &str = "setcps 1\nbeat: freq [1000*8] # s sine # clip 0.25 # pan 0\n";
    let studio = Studio::new();
    let mut player = following(&studio, BEAT, "--record take.wav --no-limiter");
    let (mut random, mut counts) = (fastrand::Rng::with_seed(6), [1, 0]);
    for edit in 0..300 {
        let good = format!("other: note [c e g]*{} # s sine # pan 1 # gain 0.3", random.u32(1..9));
        let bad = ["s [bd", "setcps 3; s bd # fsat 2", "setcps 2; s bd # fast <1 oops>", "s bd # gain <1 x>"];
        let is_bad = random.bool();
        let rest = if is_bad { bad[random.usize(..bad.len())] } else { &good };
        save_by_rename(&studio, "song.strd", &format!("{BEAT}// {edit}\n{rest}"));
        counts[usize::from(is_bad)] += 1;
        studio.wait_for_log([PLAYED, REFUSED][usize::from(is_bad)], counts[usize::from(is_bad)]);
    }
    assert_eq!(player.signal("INT"), Some(0));
    let take = Audio::read(&studio.path("take.wav"));
    let beats = onsets(&take.left);
    assert!(beats.len() > 20 && peak(&take.right) > 0.02, "{beats:?}");
    // A busy machine may be late with the very first.
    for pair in beats[1..beats.len() - 1].windows(2) {
        assert_eq!(pair[1] - pair[0], 6000, "{beats:?}");
        assert!((peak(&take.left[pair[0]..pair[1]]) - peak(&take.left[beats[1]..beats[2]])).abs() < 1e-4);
    }
}

#[test]
fn after_a_stall_it_plays_on_without_a_burst() {
    let studio = Studio::new();
    let mut player = following(&studio, "setcps 1; freq [1000*8] # s sine # clip 0.25", "--record take.wav");
    for (signal, wait) in [("CONT", 500), ("STOP", 3500), ("CONT", 1000)] {
        player.send(signal);
        sleep(Duration::from_millis(wait));
    }
    assert_eq!(player.signal("INT"), Some(0));
    let take = Audio::read(&studio.path("take.wav"));
    let beats = onsets(&take.left);
    assert!(beats.len() > 6 && beats[1..].windows(2).all(|pair| (pair[1] - pair[0]) % 6000 == 0), "{beats:?}");
    assert!(take.peak() < 1.1 * peak(&take.left[beats[1]..beats[2]]));
}

#[test]
fn a_track_that_runs_away_later_drops_out_alone_with_one_message() {
    let studio = Studio::new();
    let score = "setcps 8\nfreq 1000 # s sine # clip 0.25 # pan 0\ns hh # pan 1 # fast <1!17 1e9!100>";
    let outcome =
        finish(studio.command(BINARY, "play --no-audio --from 12 --cycles 16 --record take.wav -e").arg(score));
    assert_eq!(outcome.stderr.matches("Error").count(), 1, "{}", outcome.stderr);
    assert_eq!(onsets(&Audio::read(&studio.path("take.wav")).left).len(), 16);
}
