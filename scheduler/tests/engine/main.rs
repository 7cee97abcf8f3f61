//! Drives the scheduler and the engine with real scores and no device.

mod commands;
mod editing;
mod everything;
mod graphs;
mod held;
mod hosting;
mod keeping_up;
mod overload;

use strd_lang::Frontend;
use strd_scheduler::Offline;
use strd_sound::{Frame, Limits};
use strd_vm::Score;

const RATE: u32 = 48_000;

fn score(code: &str) -> Score {
    let evaluated = Frontend::new(strd_stdlib::library()).evaluate("test", code);
    assert!(evaluated.diagnostics.is_empty(), "{code} has mistakes");
    evaluated.score
}

fn playing(code: &str, limits: Limits) -> Offline {
    let mut offline = Offline::new(RATE, limits);
    offline.set_score(score(code));
    offline
}

/// The left channel of the next `seconds`.
fn take(offline: &mut Offline, seconds: f64) -> Vec<f32> {
    let mut frames: Vec<Frame> = vec![[0.0; 2]; (seconds * f64::from(RATE)).round() as usize];
    offline.fill(&mut frames);
    frames.iter().map(|frame| frame[0]).collect()
}

/// A short stereo sample.
fn wav() -> Vec<u8> {
    let spec = hound::WavSpec {
        channels: 2,
        sample_rate: 22_050,
        bits_per_sample: 16,
        sample_format: hound::SampleFormat::Int,
    };
    let mut bytes = Vec::new();
    let mut file = hound::WavWriter::new(std::io::Cursor::new(&mut bytes), spec).unwrap();
    (0..4000).for_each(|index: i16| file.write_sample(index % 200 * 100).unwrap());
    file.finalize().unwrap();
    bytes
}

fn peak(samples: &[f32]) -> f32 {
    samples.iter().fold(0.0, |peak, sample| sample.abs().max(peak))
}

/// The largest step from one sample to the next. A click is a large one.
fn steepest(samples: &[f32]) -> f32 {
    samples.windows(2).fold(0.0, |most, pair| (pair[1] - pair[0]).abs().max(most))
}

#[test]
fn a_filtered_voice_sounds_the_same_among_any_neighbours() {
    let filters =
        ["lpf 700", "lpf 300 # lpenv 3", "hpf 900 # hprate 9 # ftype 24db", "lpf 500 # lpenv 2 # ftype ladder"];
    let neighbours =
        filters.map(|filter| format!("note [c2*37, g3*23, e3*11] # s supersaw # clip 7 # postgain 0 # {filter}\n"));
    for filter in filters {
        let voice = format!("note [c3*7] # s sawtooth # {filter} # bpf 800\n");
        let [alone, among] =
            [voice.clone(), neighbours.concat() + &voice].map(|code| take(&mut playing(&code, Limits::default()), 1.0));
        assert!(peak(&alone) > 0.01 && alone == among, "{filter}");
    }
}
