//! A synth's sound as a picture: a few turns of its wave, and its level through a note.

use strd_scheduler::Offline;
use strd_sound::Limits;
use strd_vm::Score;

use super::curve::{Curve, Level};

const RATE: u32 = 24_000;
/// What [`note_of`] plays. It lasts half of [`SECONDS`].
const HZ: usize = 125;
const SECONDS: usize = 1;
/// The turns that are drawn, once the attack is over.
const TURNS: usize = 3;
const TURNS_BEFORE: usize = 6;

/// The statements that play the note of a synth that [`draw`] expects.
pub fn note_of(synth: &str) -> String {
    format!("setcps 1\nfreq [{HZ} ~] # {}", crate::catalogue::code_for(synth))
}

/// Gives no lines if it is silent.
pub fn draw(score: Score, columns: usize) -> Vec<String> {
    let mut performance = Offline::new(RATE, Limits::default());
    performance.set_score(score);
    let mut frames = vec![[0.0; 2]; SECONDS * RATE as usize];
    performance.fill(&mut frames);
    let sound = Vec::from_iter(frames.iter().map(|[left, right]| f64::from(left + right) / 2.0));
    let peaks = sound.chunks(sound.len() / columns).map(|run| run.iter().fold(0.0, |peak, it| it.abs().max(peak)));
    let peaks = Vec::from_iter(peaks);
    if peaks.iter().all(|peak| *peak == 0.0) {
        return Vec::new();
    }
    let turn = RATE as usize / HZ;
    let mut lines = vec![format!("{TURNS} turns of its wave, at {HZ} Hz")];
    lines.extend(curve(&sound[TURNS_BEFORE * turn..][..TURNS * turn]).dots(0, columns, 5));
    lines.push("its level for a second, of which the note lasts half".to_owned());
    lines.extend(curve(&peaks).dots(0, columns, 3));
    lines
}

fn curve(values: &[f64]) -> Curve {
    let at = |index: usize| index as f64 / values.len() as f64;
    let levels = values.iter().enumerate().map(|(index, &value)| Level { begin: at(index), end: at(index + 1), value });
    Curve::new("", levels.collect(), true)
}
