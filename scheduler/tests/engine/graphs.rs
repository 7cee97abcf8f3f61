//! Random graphs of parts, and edits to a synth.

use assert_no_alloc::assert_no_alloc;
use fastrand::Rng;
use strd_sound::{Frame, Limits};

use crate::{peak, playing, score, take};

/// `W` is any wave, `F` a frequency, `T` a short time and `K` a share. A rich wave whose pitch may move keeps fewer of its
/// top harmonics than a steady one, so those have a plain pitch.
const SOURCES: [&str; 9] = [
    "wave sine F",
    "wave saw hz",
    "pulseWave hz 0.3",
    "whiteNoise",
    "strike",
    "dying K",
    "K",
    "age",
    "envelope 0.01 0.02 0.5 0.01",
];
const CHANGES: [&str; 16] = [
    "W + W",
    "W * W",
    "W - W * K",
    "W / (1 + K)",
    "lowpass F K W",
    "highpass F 1 W",
    "bandpass F 2 W",
    "ladder F 0.3 W",
    "delayed T W",
    "combFilter T K W",
    "allpass T K W",
    "saturated 2 W",
    "lagged T W",
    "stereo W W",
    "phaseWave sine F (W * 0.1)",
    "fedBack (\\last -> W + last * K * 0.5)",
];

/// `spell` is given each number, to write as it likes.
fn graph(rng: &mut Rng, depth: u32, spell: fn(f64) -> String) -> String {
    let form = if depth == 0 { rng.choice(SOURCES) } else { rng.choice(CHANGES) };
    let mut fill = |letter| match letter {
        'W' => {
            let depth = rng.u32(0..depth);
            graph(rng, depth, spell)
        }
        'F' => format!("(hz * {} + {})", spell(rng.u8(1..5).into()), spell(rng.u8(0..3).into())),
        'T' => format!("({} / 1000)", spell(rng.u8(1..9).into())),
        _ => format!("({} * {})", spell(f64::from(rng.u8(0..4)) / 4.0), spell(f64::from(rng.u8(1..5)) / 4.0)),
    };
    let word = |word: &str| match word.trim_matches(['(', ')']) {
        letter @ ("W" | "F" | "T" | "K") => word.replace(letter, &fill(letter.chars().next().unwrap())),
        _ => word.to_owned(),
    };
    format!("({})", Vec::from_iter(form.unwrap().split(' ').map(word)).join(" "))
}

fn rendered(wave: &str) -> Vec<f32> {
    let code = format!("synth any = {wave} # mul (envelope 0 0 1 0)\nfreq 187.5 # s any");
    let mut offline = playing(&code, Limits::default());
    let mut heard = Vec::new();
    for _ in 0..10 {
        let (engine, mut block) = (offline.schedule(), [Frame::default(); 200]);
        assert_no_alloc(|| engine.render(&mut block));
        heard.extend(block.as_flattened());
    }
    assert!(heard.iter().all(|sample: &f32| sample.is_finite()) && offline.notices().count() == 0, "{wave}");
    heard
}

/// A number that only the running voice can tell is one leaves nothing to fold.
#[test]
fn a_random_graph_is_finite_allocates_nothing_and_is_the_same_unfolded() {
    let mut audible = 0;
    for seed in 0..200 {
        let plain = graph(&mut Rng::with_seed(seed), 4, |number| number.to_string());
        let hidden = graph(&mut Rng::with_seed(seed), 4, |number| format!("(clipped {number} {number} (phasor 1))"));
        let (folded, unfolded) = (rendered(&plain), rendered(&hidden));
        let difference = Vec::from_iter(folded.iter().zip(&unfolded).map(|(a, b)| a - b));
        assert!(
            peak(&difference) <= 1e-4 + 0.01 * peak(&folded),
            "{plain}: {} of {}",
            peak(&difference),
            peak(&folded)
        );
        audible += usize::from(peak(&folded) > 0.001);
    }
    assert!(audible > 120, "{audible}");
}

#[test]
fn an_edit_to_a_synth_is_heard_from_its_next_note() {
    let code = |level: f64| format!("setcps 1\nsynth mine = wave sine hz * {level}\nnote [a4 a4] # s mine");
    let mut offline = playing(&code(1.0), Limits::default());
    let before = peak(&take(&mut offline, 0.2)[4_800..]);
    offline.set_score(score(&code(0.5)));
    let after = take(&mut offline, 0.7);
    assert!((peak(&after[..12_000]) / before - 1.0).abs() < 0.01);
    assert!((peak(&after[24_000..]) / before - 0.5).abs() < 0.01);
}
