//! Measures effects through a synth and its engine. Each note is written `key value, key value`.

use std::f64::consts::TAU;
use std::sync::mpsc;

use strd_controls::{Command, Control, Datum, Note, Values};

use super::Synth;
use crate::engine::{BLOCK, Frame, Limiter, Limits, MOST_CONVOLVERS};
use crate::library::Library;
use crate::problem::Problem;
use crate::remote::{Receiver, Sender};

const RATE: u32 = 48_000;
/// A steady sine, and its height.
const TONE: &str = "s sine, freq 1000, sustain 1";
const HEIGHT: f64 = 0.24;
const BLIP: &str = "s sine, freq 1000, decay 0.02, sustain 0";

fn values(note: &str) -> Values {
    let pairs = note.split(", ").map(|pair| pair.split_once(' ').unwrap());
    let datum = |text: &str| text.parse().map_or_else(|_| text.into(), Datum::Number);
    pairs.map(|(key, text)| (Control::named(key).unwrap(), datum(text))).collect()
}

fn start(note: &str, seconds: f64) -> Command {
    Command::Start(Note { values: values(note), seconds, cue: seconds, hold: 1.0, cps: 0.5, ..Note::default() })
}

fn frames(seconds: f64) -> usize {
    (seconds * f64::from(RATE)).round() as usize
}

/// Each note is sent a little before its second.
fn perform(notes: &[(f64, &str)], seconds: f64, block: usize) -> (Vec<Frame>, Vec<Problem>) {
    let (mut synth, mut engine) = Synth::new(RATE, Limits::default());
    let mut heard = vec![[0.0; 2]; frames(seconds)];
    let mut notes = notes.iter().peekable();
    for block in heard.chunks_mut(block) {
        synth.poll();
        while let Some((seconds, note)) = notes.next_if(|(seconds, _)| *seconds < synth.now() + 0.2) {
            synth.apply(&start(note, *seconds));
        }
        engine.render(block);
    }
    (heard, synth.problems().collect())
}

fn play(notes: &[(f64, &str)], seconds: f64) -> Vec<Frame> {
    let (heard, problems) = perform(notes, seconds, BLOCK);
    assert_eq!(problems, []);
    heard
}

fn tone(controls: &str) -> Vec<Frame> {
    play(&[(0.0, &format!("{TONE}, {controls}"))], 1.0)
}

fn between(sound: &[Frame], from: f64, to: f64) -> &[Frame] {
    &sound[frames(from)..frames(to)]
}

fn rms(sound: &[Frame]) -> f64 {
    (sound.iter().map(|frame| f64::from(frame[0]).powi(2)).sum::<f64>() / sound.len() as f64).sqrt()
}

/// The height of one frequency on the left, as a share of the tone's.
fn share_of(sound: &[Frame], hz: f64) -> f64 {
    let part = |wave: fn(f64) -> f64| -> f64 {
        let turn = |index: usize| wave(TAU * hz * index as f64 / f64::from(RATE));
        sound.iter().enumerate().map(|(index, frame)| f64::from(frame[0]) * turn(index)).sum()
    };
    2.0 * part(f64::sin).hypot(part(f64::cos)) / sound.len() as f64 / HEIGHT
}

/// As [`share_of`], once a tone has settled.
fn share(sound: &[Frame], hz: f64) -> f64 {
    share_of(between(sound, 0.4, 0.9), hz)
}

fn decibels(ratio: f64) -> f64 {
    20.0 * ratio.log10()
}

#[track_caller]
fn assert_near(found: f64, wanted: f64, margin: f64) {
    assert!((found - wanted).abs() <= margin, "{found} is not within {margin} of {wanted}");
}

#[test]
fn amp_is_a_plain_factor() {
    assert_near(share(&tone("amp 0.1"), 1000.0), 0.25, 0.001);
    assert_near(share(&tone("amp 0.8"), 1000.0), 2.0, 0.001);
}

#[test]
fn a_shelf_has_half_its_gain_at_its_frequency_and_a_peak_all() {
    for (controls, wanted) in [
        ("lowshelf 10000, lowshelfgain 9", 9.0),
        ("lowshelf 1000, lowshelfgain -12", -6.0),
        ("lowshelf 100, lowshelfgain 9", 0.0),
        ("highshelf 100, highshelfgain -9", -9.0),
        ("highshelf 1000, highshelfgain 12", 6.0),
        ("highshelf 10000, highshelfgain 9", 0.0),
        ("peak 1000, peakgain -15", -15.0),
        ("peak 1414, peakgain 12, peakq 1.414", 6.0),
        ("peak 2000, peakgain 12, peakq 30", 0.0),
    ] {
        assert_near(decibels(share(&tone(controls), 1000.0)), wanted, 0.1);
    }
}

#[test]
fn chorus_adds_a_later_copy_on_each_side_that_swings_in_pitch() {
    let blip = play(&[(0.25, &format!("{BLIP}, chorus 1"))], 0.5);
    let onset = |side: usize| blip.iter().position(|frame| frame[side].abs() > 0.01).unwrap() as f64 / f64::from(RATE);
    assert_near(onset(0), 0.28, 0.001);
    assert_near(onset(1), 0.328, 0.001);
    let wet = tone("chorus 1");
    assert_near(share_of(between(&wet, 0.1, 0.5), 1013.2), 1.0, 0.01);
    assert_near(share_of(between(&wet, 0.6, 1.0), 986.8), 1.0, 0.01);
    assert_near(share_of(between(&tone("chorus 0.5"), 0.1, 0.479), 1000.0), 0.707, 0.01);
}

#[test]
fn transient_shapes_the_start_and_the_tail_whatever_the_gain() {
    let hit = |controls: &str| play(&[(0.0, &format!("s sine, freq 1000, decay 0.3, sustain 0, {controls}"))], 0.3);
    let snap = |controls: &str| {
        let hit = hit(controls);
        decibels(rms(between(&hit, 0.0, 0.02)) / rms(between(&hit, 0.2, 0.25)))
    };
    let plain = snap("transient 0");
    assert!(snap("transient 1") > plain + 9.0);
    assert!(snap("transient -1") < plain - 9.0);
    assert!(snap("transient 0, transsustain 1") < plain - 6.0);
    assert!(snap("transient 0, transsustain -1") > plain + 6.0);
    assert_near(rms(&hit("transient 1, gain 2")) / rms(&hit("transient 1, gain 0.5")), 4.0, 0.01);
}

#[test]
fn stretch_shifts_every_pitch_in_tune_and_on_time() {
    for (amount, hz) in [(1.0, 2000.0), (0.5, 1500.0), (0.06, 1060.0), (-2.0, 500.0)] {
        let sound = play(&[(0.2, &format!("{TONE}, stretch {amount}"))], 1.4);
        assert_near(decibels(share(&sound, hz)), 0.0, 0.2);
        assert!(share(&sound, 1000.0) < 0.001);
        for (from, is_heard) in [(0.17, false), (0.21, true), (1.18, true), (1.24, false)] {
            assert_eq!(rms(between(&sound, from, from + 0.01)) > 0.05, is_heard, "{amount} at {from}");
        }
    }
    let square = tone("s square, freq 200, stretch 0.25");
    assert_near(share(&square, 750.0) / share(&square, 250.0), 1.0 / 3.0, 0.03);
}

#[test]
fn comb_and_the_brick_walls_take_out_their_bands() {
    // At 0.25 a tooth starts every 375 Hz, and its last quarter is a gap.
    for (controls, hz, is_kept) in [
        ("comb 0.25", 890.0, true),
        ("comb 0.25", 1078.0, false),
        ("hbrick 0.1", 1340.0, false),
        ("hbrick 0.1", 1540.0, true),
        ("lbrick 0.9", 2300.0, true),
        ("lbrick 0.9", 2500.0, false),
    ] {
        assert_near(share(&tone(&format!("freq {hz}, {controls}")), hz), f64::from(u8::from(is_kept)), 0.03);
    }
}

#[test]
fn squiz_plays_each_wave_faster_and_then_rests() {
    let sound = tone("freq 100, squiz 4");
    let steady = between(&sound, 0.4, 0.9);
    assert_near(steady.iter().filter(|frame| frame[0].abs() < 1e-9).count() as f64 / steady.len() as f64, 0.75, 0.01);
    assert_near(share(&sound, 400.0), 0.25, 0.01);
}

#[test]
fn waveloss_drops_its_share_of_the_waves() {
    assert_near(share(&tone("waveloss 30"), 1000.0), 0.7, 0.06);
    assert!(rms(&tone("waveloss 100")) < 1e-9);
}

#[test]
fn ring_adds_a_sum_and_a_difference_that_slide_for_a_second() {
    let sound = tone("ring 0.5, ringf 300");
    for (hz, wanted) in [(700.0, 0.25), (1000.0, 1.0), (1300.0, 0.25)] {
        assert_near(share(&sound, hz), wanted, 0.001);
    }
    let slid = tone("ring 1, ringf 100, ringdf 300");
    assert_near(share_of(between(&slid, 0.475, 0.525), 1200.0), 0.5, 0.05);
}

#[test]
fn fshift_moves_a_tone_one_way() {
    for (controls, hz, mirror) in
        [("fshift 130", 1130.0, 870.0), ("fshift -130", 870.0, 1130.0), ("fshift 10, fshiftnote 0.5", 1510.0, 490.0)]
    {
        let sound = tone(controls);
        assert_near(share(&sound, hz), 1.0, 0.01);
        assert!(share(&sound, mirror) < 0.01 && share(&sound, 1000.0) < 0.001);
    }
    let (plain, turned) = (tone("fshift 50"), tone("fshift 50, fshiftphase 3.14159265"));
    assert!(plain.iter().zip(turned).all(|(plain, turned)| (plain[0] + turned[0]).abs() < 1e-4));
}

#[test]
fn triode_adds_even_harmonics_and_no_offset() {
    // So much of it leaves half of each wave.
    let sound = tone("triode 100");
    assert_near(share(&sound, 1000.0), 0.5, 0.01);
    assert_near(share(&sound, 2000.0), 0.212, 0.01);
    assert!(share(&sound, 0.0) < 0.001);
}

#[test]
fn krush_adds_harmonics_below_its_cutoff() {
    let (bright, dull) = (tone("krush 8, kcutoff 10000"), tone("krush 8, kcutoff 1000"));
    assert!(share(&bright, 1000.0) > 3.0 && share(&bright, 3000.0) > 0.4);
    assert_near(share(&dull, 3000.0) / share(&bright, 3000.0), 0.11, 0.01);
}

#[test]
fn the_octaver_adds_its_three_octaves() {
    for (control, hz, least) in [("octer", 400.0, 0.8), ("octersub", 100.0, 0.35), ("octersubsub", 50.0, 0.1)] {
        let found = share(&tone(&format!("freq 200, {control} 1")), hz);
        assert!(found > least, "{control} gives {found}");
    }
}

#[test]
fn leslie_swings_the_treble_at_its_rate_and_the_bass_more_slowly() {
    let spun = |controls: &str| tone(&format!("leslie 1, lrate 10, {controls}"));
    let (small, large) = (spun("freq 8000, lsize 0.001"), spun("freq 8000, lsize 0.3"));
    assert!(share(&small, 8010.0) > 0.1 && share(&small, 8150.0) < 0.001);
    assert!(share(&large, 8150.0) + share(&large, 8160.0) > 0.1, "a larger horn bends the pitch further");
    let bass = spun("freq 100");
    assert!(share(&bass, 108.0) > 0.05 && share(&bass, 110.0) < 0.01);
    assert!(bass.iter().any(|[left, right]| (left - right).abs() > 0.03));
}

#[test]
fn effects_sound_the_same_wherever_blocks_fall() {
    let note = "s sawtooth, stretch 0.3, transient 0.5, waveloss 9, squiz 2, fshift 9, triode 1, krush 1, octer 0.3, \
                ring 1, ringdf 90, comb 0.1, peak 500, chorus 0.4, leslie 0.5, room 1, ir room, delay 1, delayspeed 2";
    let [even, odd] = [BLOCK, 37].map(|block| perform(&[(0.1, note)], 0.7, block).0);
    assert!(rms(&even) > 0.01);
    assert!(even.iter().zip(odd).all(|(even, odd)| (even[0] - odd[0]).abs() < 1e-3));
}

#[test]
fn each_impulse_rings_for_its_own_time() {
    for (name, seconds) in [("room", 0.53), ("plate", 1.8), ("spring", 1.8), ("hall", 2.2)] {
        let sound =
            play(&[(0.0, &format!("s white, decay 0.02, sustain 0, cutoff 1500, dry 0, room 1, ir {name}"))], 0.7);
        let fall = decibels(rms(between(&sound, 0.15, 0.3)) / rms(between(&sound, 0.35, 0.5)));
        assert_near(60.0 * 0.2 / fall / seconds, 1.0, 0.3);
        assert!(sound.iter().any(|[left, right]| (left - right).abs() > 1e-4));
    }
}

#[test]
fn size_cuts_an_impulse_and_its_speed_and_start_move_its_loudest_moment() {
    let wet = |controls: &str| play(&[(0.0, &format!("{BLIP}, dry 0, room 1, {controls}"))], 1.4);
    let cut = wet("ir hall, roomsize 0.3");
    assert!(rms(between(&cut, 0.25, 0.3)) > 1e-4 && rms(between(&cut, 0.35, 1.4)) < 1e-6);
    let loudest = |controls: &str| {
        let levels = Vec::from_iter(wet(controls).chunks(frames(0.02)).map(rms));
        0.02 * (0..levels.len()).max_by(|a, b| levels[*a].total_cmp(&levels[*b])).unwrap() as f64
    };
    assert_near(loudest("ir room"), 0.03, 0.06);
    assert_near(loudest("ir room, irspeed -1"), 0.58, 0.06);
    assert_near(loudest("ir room, irbegin 0.5"), 0.33, 0.06);
    assert_near(loudest("ir room, irbegin 0.5, irspeed 0.5"), 0.66, 0.1);
}

#[test]
fn an_impulse_rings_on_when_the_next_note_has_another() {
    let (hall, plate) = (format!("{BLIP}, room 1, ir hall"), format!("{BLIP}, room 1, ir plate"));
    let [both, first, second] =
        [&[(0.0, &*hall), (0.3, &*plate)][..], &[(0.0, &*hall)], &[(0.3, &*plate)]].map(|notes| play(notes, 0.6));
    assert!((0..both.len()).all(|frame| (both[frame][0] - first[frame][0] - second[frame][0]).abs() < 1e-6));
}

#[test]
fn the_ordinary_reverb_plays_for_a_missing_impulse() {
    let ordinary = play(&[(0.0, &format!("{BLIP}, room 1"))], 0.2);
    for name in ["nowhere", "sine"] {
        let (sound, problems) = perform(&[(0.0, &format!("{BLIP}, room 1, ir {name}"))], 0.2, BLOCK);
        assert_eq!(problems, [Problem::NoImpulse { name: name.into(), origin: 0 }]);
        assert!(sound == ordinary);
    }
}

#[test]
fn a_convolver_is_used_again_once_it_has_died_away() {
    let note =
        |index: usize| format!("{BLIP}, room 1, ir room, roomsize {}, orbit {}", 0.05 + index as f64 / 1e3, index % 3);
    let notes = Vec::from_iter((0..2 * MOST_CONVOLVERS + 1).map(note));
    let second = |index: usize| if index < MOST_CONVOLVERS { 0.0 } else { 1.6 };
    let timed = Vec::from_iter(notes.iter().enumerate().map(|(index, note)| (second(index), &**note)));
    assert_eq!(perform(&timed, 1.7, BLOCK).1, [Problem::TooManyImpulses { most: MOST_CONVOLVERS }]);
}

#[test]
fn an_impulse_is_prefetched_and_reaches_a_receiver() {
    let note = format!("{BLIP}, room 1, ir plate");
    assert_eq!(Library::default().needs(&values(&note), RATE).len(), 1);
    let (post, packets) = mpsc::channel();
    let mut sender = Sender::new(Library::default(), RATE, 1, move |packet| post.send(packet).unwrap());
    sender.apply(start(&note, 0.0));
    sender.flush();
    let mut receiver = Receiver::new(RATE);
    for packet in packets.try_iter() {
        receiver.receive(serde_json::from_str(&serde_json::to_string(&packet).unwrap()).unwrap());
    }
    let mut wanted = play(&[(0.0, &note)], 0.3);
    Limiter::new(RATE).process(&mut wanted);
    let mut heard = vec![[0.0; 2]; wanted.len()];
    heard.chunks_mut(BLOCK).for_each(|block| receiver.render(block));
    assert!(heard == wanted && rms(between(&heard, 0.2, 0.3)) > 1e-4);
}

#[test]
fn an_echo_comes_after_sixteen_seconds_and_survives_the_growth_of_its_line() {
    let echo = |gap: &str| format!("{BLIP}, delay 1, {gap}");
    let dry = rms(&play(&[(0.0, BLIP)], 0.03));
    for gap in ["delaytime 16", "delaysync 8"] {
        assert_near(rms(between(&play(&[(0.0, &echo(gap))], 16.1), 16.0, 16.03)) / dry, 1.0, 0.001);
    }
    let grown = play(&[(0.0, &echo("delaytime 0.9")), (0.5, &echo("delaytime 3"))], 3.6);
    for seconds in [3.0, 3.5] {
        assert_near(rms(between(&grown, seconds, seconds + 0.03)) / dry, 1.0, 0.001);
    }
}

#[test]
fn delayspeed_repitches_each_echo_again_or_turns_it_round() {
    let faster = play(&[(0.0, &format!("{BLIP}, delay 1, delaytime 0.2, delayspeed 2"))], 0.5);
    assert!(share_of(between(&faster, 0.2, 0.21), 2000.0) > 0.35);
    assert!(share_of(between(&faster, 0.4, 0.405), 4000.0) > 0.12);
    let backwards = play(&[(0.0, &format!("{BLIP}, delay 1, delaytime 0.2, delayspeed -1"))], 0.5);
    assert!(rms(between(&backwards, 0.2, 0.37)) < 1e-6);
    assert!(rms(between(&backwards, 0.39, 0.4)) > 2.0 * rms(between(&backwards, 0.38, 0.39)));
}
