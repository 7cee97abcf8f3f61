//! What holds for every sample as it is made. How they sound when played is tested through `strd render`.

use super::*;

fn sides(zone: &Zone) -> impl Iterator<Item = &[f32]> {
    std::iter::once(&*zone.sample.left).chain(zone.sample.right.as_deref())
}

fn peak(samples: &[f32]) -> f32 {
    samples.iter().fold(0.0, |peak, sample| sample.abs().max(peak))
}

/// Every variant of every sound, and the instruments at both ends and in the middle.
fn choices(rate: u32) -> Vec<(String, Choice)> {
    let mut all: Vec<(String, Choice)> = Vec::new();
    for listing in catalogue() {
        let sound = find(&listing.name).unwrap();
        for (n, note) in (0..listing.variants as i64).flat_map(|n| [-5.0, 60.0, 200.0].map(|note| (n, note))) {
            let choice = sound.choose(n, note, rate);
            if all.iter().all(|(_, known)| *known != choice) {
                all.push((format!("{} {} at {rate} Hz", listing.name, choice.index), choice));
            }
        }
    }
    for (instrument, _) in unlisted::all() {
        for note in [36.0, 60.0, 96.0] {
            let choice = stand_in(instrument.name).unwrap().choose(0, note, rate);
            all.push((format!("{} {note} at {rate} Hz", instrument.name), choice));
        }
    }
    all
}

#[test]
fn every_sample_is_audible_centred_and_ends_at_zero() {
    for (name, choice) in [8000, 44_100].into_iter().flat_map(choices) {
        let zone = choice.make();
        for side in sides(&zone) {
            assert!(side.iter().all(|sample| sample.is_finite()), "{name}");
            assert!((0.05..0.76).contains(&peak(side)), "{name} peaks at {}", peak(side));
            assert_eq!((side[0], side[side.len() - 1]), (0.0, 0.0), "{name}");
            assert!(peak(&side[side.len() - 4..]) < 0.002, "{name} ends on a step");
            // Only the loop of a sustained note is a whole number of its cycles.
            let whole = &side[zone.sustain_loop.clone().unwrap_or(0..side.len())];
            let offset = whole.iter().sum::<f32>() / whole.len() as f32;
            assert!(offset.abs() < 0.001, "{name} has an offset of {offset}");
        }
    }
}

#[test]
fn a_sample_is_the_same_every_time() {
    for name in ["cp", "tr909_cr", "piano", "flute", "loop"] {
        let choice = find(name).unwrap().choose(1, 64.0, 22_050);
        assert!(sides(&choice.make()).eq(sides(&choice.make())), "{name}");
    }
}

#[test]
fn what_follows_a_loop_is_what_begins_it() {
    let mut looped = 0;
    for (name, choice) in choices(44_100).into_iter().filter(|(_, it)| matches!(it.sound, BuiltIn::Instrument(_))) {
        let zone = choice.make();
        let Some(repeat) = &zone.sustain_loop else { continue };
        for side in sides(&zone) {
            let seam: Vec<f32> = (0..64).map(|frame| side[repeat.start + frame] - side[repeat.end + frame]).collect();
            assert!(peak(&seam) < 1e-4, "{name} jumps by {}", peak(&seam));
        }
        looped += 1;
    }
    assert_eq!(looped, (8 + 15) * 3);
}

#[test]
fn a_break_lasts_exactly_two_seconds() {
    for rate in [8000, 44_100, 48_000, 192_000] {
        let sample = BuiltIn::Break.choose(0, 0.0, rate).make().sample;
        assert_eq!(sample.left.len(), 2 * sample.rate as usize);
    }
}

#[test]
fn every_part_of_a_break_names_a_drum() {
    for (name, variant, _) in breaks::BREAKS.iter().flat_map(|(_, parts)| *parts) {
        assert!(matches!(find(name), Some(BuiltIn::Drum(..))) && *variant < drums::VARIANTS, "{name}");
    }
}

#[test]
fn each_sound_that_only_stands_in_has_a_name_of_its_own_and_general_midi_names_that_exist() {
    for (instrument, names) in unlisted::all() {
        assert_eq!(find(instrument.name), None);
        for name in names.split(' ').map(|name| format!("gm_{name}")) {
            assert!(crate::general_midi_program(&name).is_some(), "{name}");
            assert_eq!(made_for(&name), stand_in(instrument.name), "{name}");
        }
    }
}

#[test]
fn any_number_chooses_a_sample() {
    let (kick, piano) = (find("bd").unwrap(), find("piano").unwrap());
    assert_eq!(kick.choose(-1, 0.0, 48_000), kick.choose(7, 90.0, 48_000));
    assert_eq!(kick.choose(i64::MIN, 0.0, 48_000).index, 0);
    let keys = [f64::NAN, f64::NEG_INFINITY, 60.4, f64::INFINITY].map(|note| piano.choose(0, note, 48_000).index);
    assert_eq!(keys, [12, 12, 60, 120]);
}
