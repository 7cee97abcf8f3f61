//! The budget for sound, on a clock that stands in for a slow computer.
//!
//! The clock is this thread's processor time, multiplied. So what else the machine is doing does not come into it.

use cpu_time::ThreadTime;
use fastrand::Rng;
use strd_scheduler::Offline;
use strd_sound::{Frame, HeavyTracks, Limits};

use crate::{RATE, peak, playing, score, take};

const SLOWNESS: f64 = 4.0;
const BUFFER: usize = 1024;
const BEAT: &str = "beat: note a5*16 # s sine # clip 0.25 # release 0.01\n";
const FRAMES_A_BEAT: usize = RATE as usize / 8;
const SOURCES: [&str; 7] = [
    "s supersaw # unison 100 # fm 3",
    "s supersaw # unison 30",
    "s sawtooth # fm 8 # fmh 1.5",
    "s pulse # vib 5",
    "s pink",
    "s piano # clip 30",
    "s cr # speed 0.2",
];
const EFFECTS: [&str; 7] = [
    "lpf 900 # lpenv 3 # ftype ladder",
    "hpf 200 # bpf 900 # ftype 24db",
    "distort 3 # crush 5",
    "phaser 2",
    "vowel a",
    "room 0.8 # orbit (run 12 + 2)",
    "delay 0.5 # orbit 2",
];

fn slow_clock() -> f64 {
    ThreadTime::now().as_duration().as_secs_f64() * SLOWNESS
}

/// It is nearly silent, so that the beat can be found beside it.
fn heavy_track(random: &mut Rng) -> String {
    let mut pick = |from: &[&'static str]| from[random.usize(..from.len())];
    let (source, effects) = (pick(&SOURCES), [pick(&EFFECTS), pick(&EFFECTS)].join(" # "));
    let notes = random.usize(100..300);
    format!("note [c3, g3, e4]*{notes} # {source} # {effects} # release {} # postgain 0.00001\n", random.usize(6..20))
}

struct SlowComputer {
    offline: Offline,
    heavy_tracks: HeavyTracks,
    heard: Vec<f32>,
    /// The seconds by which mixing is behind a device.
    behind: f64,
}

impl SlowComputer {
    fn playing(code: &str) -> Self {
        let mut offline = playing(code, Limits::default());
        let heavy_tracks = offline.schedule().keep_up(Box::new(slow_clock));
        Self { offline, heavy_tracks, heard: Vec::new(), behind: 0.0 }
    }

    /// Gives the furthest that it fell behind, and the share of real time that it took.
    fn play(&mut self, seconds: f64) -> (f64, f64) {
        let mut furthest: f64 = 0.0;
        let mut spent = 0.0;
        for _ in 0..(seconds * f64::from(RATE)) as usize / BUFFER {
            let mut frames: [Frame; BUFFER] = [[0.0; 2]; BUFFER];
            let engine = self.offline.schedule();
            let began = slow_clock();
            engine.render(&mut frames);
            let taken = slow_clock() - began;
            spent += taken;
            self.behind = (self.behind + taken - BUFFER as f64 / f64::from(RATE)).max(0.0);
            furthest = furthest.max(self.behind);
            self.heard.extend(frames.map(|frame| frame[0]));
        }
        (furthest, spent / seconds)
    }
}

#[test]
fn a_steady_beat_loses_nothing_beside_heavy_tracks() {
    let alone = take(&mut playing(BEAT, Limits::default()), 5.0);
    for seed in 0..8 {
        let mut random = Rng::with_seed(seed);
        let heavy = String::from_iter((0..random.usize(1..4)).map(|_| heavy_track(&mut random)));
        let mut computer = SlowComputer::playing(&format!("{BEAT}{heavy}"));
        let (furthest, load) = computer.play(4.0);
        assert!(furthest < 0.5 && load < 1.0, "{furthest:.2} s behind at a load of {load:.2}:\n{heavy}");
        let named = Vec::from_iter(&mut computer.heavy_tracks);
        assert!(!named.is_empty() && !named.contains(&1), "{named:?}:\n{heavy}");
        for (beat, (heard, wanted)) in computer.heard.chunks(FRAMES_A_BEAT).zip(alone.chunks(FRAMES_A_BEAT)).enumerate()
        {
            let difference = Vec::from_iter(heard.iter().zip(wanted).map(|(heard, wanted)| heard - wanted));
            assert!(peak(&difference) < 0.1 * peak(wanted), "beat {beat} is not whole:\n{heavy}");
        }
    }
}

#[test]
fn a_light_score_is_left_exactly_as_it_is() {
    let code = format!("{BEAT}s [bd hh sd hh] # room 0.3");
    let mut computer = SlowComputer::playing(&code);
    computer.play(2.0);
    let rendered = take(&mut playing(&code, Limits::default()), 2.0);
    assert!(rendered.starts_with(&computer.heard) && computer.heavy_tracks.next().is_none());
}

#[test]
fn an_orbit_that_has_fallen_silent_is_free_for_another_number() {
    let mut offline = playing("s hh*16", Limits::default());
    for orbit in 0..80 {
        offline.set_score(score(&format!("note c5*16 # s sine # clip 0.5 # orbit {orbit}")));
        assert!(peak(&take(&mut offline, 0.15)) > 0.01);
    }
    assert_eq!(Vec::from_iter(offline.notices().map(|notice| notice.to_string())), [""; 0]);
}

#[test]
fn a_sample_that_has_all_but_stopped_leaves_no_steady_offset() {
    let heard = take(&mut playing("s bd*4 # speed <0.001 ~!99>", Limits::default()), 8.0);
    for second in heard.chunks(RATE as usize).skip(1) {
        let mean = second.iter().sum::<f32>() / RATE as f32;
        assert!(mean.abs() < 0.01, "{mean}");
    }
}
