//! x86 notes when it has met a denormal number, which shows whether WebAssembly would.
#![expect(unsafe_code, deprecated, reason = "that note is in a register")]

use std::arch::x86_64::{_MM_EXCEPT_DENORM, _mm_getcsr, _mm_setcsr};

use strd_controls::{Command, Control, Datum, Note};

use super::Synth;
use crate::engine::{BLOCK, Limits};

const RATE: u32 = 48_000;

fn meets_a_denormal(work: impl FnOnce()) -> bool {
    // SAFETY: Only the note is cleared. No mode is changed.
    unsafe { _mm_setcsr(_mm_getcsr() & !_MM_EXCEPT_DENORM) };
    work();
    // SAFETY: It only reads.
    unsafe { _mm_getcsr() & _MM_EXCEPT_DENORM != 0 }
}

/// How many blocks meet a denormal number in the first seconds of these notes. Each is written `key value, key value`.
fn slow_blocks(notes: &[&str], hold: f64) -> usize {
    let (mut synth, mut engine) = Synth::new(RATE, Limits::default());
    for note in notes {
        let pairs = note.split(", ").map(|pair| pair.split_once(' ').unwrap());
        let datum = |text: &str| text.parse().map_or_else(|_| text.into(), Datum::Number);
        let values = pairs.map(|(key, text)| (Control::named(key).unwrap(), datum(text))).collect();
        synth.apply(&Command::Start(Note { values, hold, ..Note::default() }));
    }
    assert_eq!(Vec::from_iter(synth.problems()), []);
    let mut block = [[0.0; 2]; BLOCK];
    // In the first, filters pass through the smallest numbers on their way up from zero.
    engine.render(&mut block);
    (0..5 * RATE as usize / BLOCK).filter(|_| meets_a_denormal(|| engine.render(&mut block))).count()
}

#[test]
fn the_processor_tells_of_a_denormal() {
    let twice = |number: f32| meets_a_denormal(|| _ = std::hint::black_box(std::hint::black_box(number) * 2.0));
    assert_eq!([twice(1e-40), twice(1.0)], [true, false]);
}

#[test]
fn filters_meet_none_in_the_gaps_of_a_long_note() {
    let effects = [
        "cutoff 3000",
        "hcutoff 3000, ftype 24db",
        "bandf 9000",
        "cutoff 500, ftype ladder",
        "cutoff 20000, ftype ladder",
        "vowel a",
        "phaserrate 2",
        "compressor -20, distort 1",
        "lowshelf 200, peak 900, highshelf 5000",
        "transient 1, chorus 0.5, leslie 1",
        "triode 2, krush 2, octer 0.5, octersub 1",
        "waveloss 50, squiz 2, fshift 100, ring 1",
    ];
    for effect in effects {
        assert_eq!(slow_blocks(&[&format!("s crackle, density 0.002, {effect}")], 9.0), 0, "{effect}");
    }
}

#[test]
fn the_effects_of_an_orbit_meet_none_as_they_die_away() {
    for effect in
        ["djf 0.3", "djf 0.9", "room 1, roomsize 20", "room 1, roomsize 9, roomfade 0.01", "room 1, roomsize 0.05"]
    {
        assert_eq!(slow_blocks(&[&format!("s sawtooth, {effect}")], 0.1), 0, "{effect}");
    }
    // The left side keeps the echo going while the right dies away.
    let echo = "delay 1, delaytime 0.001, delayfeedback 0.9";
    assert_eq!(slow_blocks(&[&format!("s sine, pan 0, {echo}"), &format!("s hh, pan 1, {echo}")], 9.0), 0);
}
