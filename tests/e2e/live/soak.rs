//! Ten minutes through JACK, with edits, overload and a disk that fills and clears. CONTRIBUTING.md says how to run it.

use std::io::{self, Read};
use std::path::PathBuf;
use std::thread::sleep;
use std::time::Duration;
use std::{env, fs};

use crate::support::audio::Audio;
use crate::support::piped::Piped;
use crate::support::studio::{Studio, eventually};
use crate::support::{BINARY, finish};

const SECONDS: usize = 600;
const FRAMES_A_BEAT: usize = 12_000;
/// No more than this is written to fill the disk.
const LARGEST_DISK: u64 = 512 << 20;
/// All but the beat are nearly silent, so that the beat can be found.
const LIGHT: [&str; 3] =
    ["s [bd hh sd hh]*2 # room 0.4", "note [c3 e3 g3]*4 # s sawtooth # lpf 900", "s cp*3 # delay 0.5"];
const HEAVY: [&str; 2] = [
    "note c3*16 # s supersaw # unison 100 # fm 3 # release 8",
    "note [c3, g3]*200 # s sawtooth # lpf 900 # ftype ladder # phaser 2 # release 12 # room 0.8 # orbit (run 16 + 2)",
];

#[test]
#[ignore = "it takes ten minutes, and needs a small disk of its own"]
fn a_long_set_keeps_its_beat_and_its_files() {
    let disk =
        PathBuf::from(env::var_os("STRD_SMALL_DISK").expect("STRD_SMALL_DISK names a folder that may be filled"));
    let studio = Studio::new();
    let _server = studio.serve();
    let mut prompt =
        Piped::start(&studio, studio.command(BINARY, "--short").env("STRD_HOME", &disk).current_dir(&disk));
    prompt.enter("beat: note a6*8 # s square # clip 0.2 # release 0.01\n:record first.flac");
    studio.wait_for_port("   strd:out_001");
    let arguments = format!("-f heard.wav -d {SECONDS} -b 16 -B 1048576 strd:out_000 strd:out_001");
    let mut recorder = studio.start(&mut studio.command("jack_rec", &arguments));
    for second in 0..SECONDS {
        let padding = "x".repeat(200);
        prompt.enter(&format!("light: {} # postgain 0.001 // {second} {padding}", LIGHT[second % LIGHT.len()]));
        match second {
            200 => {
                let mut filler = fs::File::create(disk.join("filler")).unwrap();
                io::copy(&mut io::repeat(0).take(LARGEST_DISK), &mut filler).expect_err("the disk fills");
            }
            300 => fs::remove_file(disk.join("filler")).unwrap(),
            305 => prompt.enter(":record second.wav"),
            _ if second % 60 == 10 => prompt.enter(&format!("heavy: {} # postgain 0.00001", HEAVY[second / 60 % 2])),
            _ if second % 60 == 40 => prompt.enter("heavy: silence"),
            _ => {}
        }
        sleep(Duration::from_secs(1));
    }
    assert!(eventually(|| recorder.0.try_wait().unwrap().is_some()));
    let megabytes = prompt.peak_megabytes();
    assert_eq!(prompt.leave(), Some(0), "{}", studio.log());

    let gaps = gaps_between_beats(&Audio::read(&studio.path("heard.wav")).left);
    let dropouts = Vec::from_iter(gaps.iter().map(|gap| gap.abs_diff(FRAMES_A_BEAT)).filter(|error| *error > 2));
    let seconds =
        |name| finish(studio.command("sox", "--info -D").arg(disk.join(name))).stdout.trim().parse::<f64>().unwrap();
    let recorded = ["first.flac", "second.wav"].map(seconds);
    println!(
        "{} beats, dropouts in frames: {dropouts:?}, peak {megabytes} MB, recorded {recorded:?} s",
        gaps.len() + 1
    );
    let resumed = finish(studio.command(BINARY, "--resume --no-audio").env("STRD_HOME", &disk));
    assert!(resumed.stdout.contains("beat: ") && resumed.stdout.contains("// 599 "), "{resumed:?}");
    // They last 200 and 295 seconds of the wall's, and on a busy machine JACK's dummy clock runs up to a tenth slower.
    assert!(recorded[0] > 175.0 && recorded[1] > 260.0);
    assert!(dropouts.iter().all(|frames| *frames < FRAMES_A_BEAT / 2));
}

fn gaps_between_beats(samples: &[f64]) -> Vec<usize> {
    let loud = Vec::from_iter((0..samples.len()).filter(|at| samples[*at].abs() > 0.03));
    let starts =
        Vec::from_iter(loud.windows(2).filter(|pair| pair[1] - pair[0] > FRAMES_A_BEAT / 2).map(|pair| pair[1]));
    starts.windows(2).map(|pair| pair[1] - pair[0]).collect()
}
