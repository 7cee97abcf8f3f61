//! Wavetables, partials, the FM matrix, ZzFX, `sbd` and grains, measured from what the engine renders.

use std::f64::consts::TAU;
use std::sync::mpsc;

use strd_controls::words::{Choice, WarpMode};
use strd_controls::{Command, Control, Datum, Note};

use crate::remote::{Receiver, Sender};
use crate::{Library, Limits, Problem, Synth};

const RATE: u32 = 48_000;

/// A note of a second at full gain, from keys and values with spaces between.
fn note(controls: &str) -> Command {
    let single = |text: &str| text.parse().map_or_else(|_| text.into(), Datum::Number);
    let datum = |text: &str| {
        if text.contains(':') { Datum::Parts(text.split(':').map(single).collect()) } else { single(text) }
    };
    let words = Vec::from_iter(["gain", "1"].into_iter().chain(controls.split(' ')));
    let values = words.chunks(2).map(|pair| (Control::named(pair[0]).unwrap(), datum(pair[1]))).collect();
    Command::Start(Note { values, ..Note::default() })
}

fn add(library: &Library, name: &str, frames: u32, signal: impl Fn(f64) -> f64) {
    let spec = hound::WavSpec {
        channels: 1,
        sample_rate: RATE,
        bits_per_sample: 32,
        sample_format: hound::SampleFormat::Float,
    };
    let mut bytes = Vec::new();
    let mut wav = hound::WavWriter::new(std::io::Cursor::new(&mut bytes), spec).unwrap();
    (0..frames).for_each(|frame| wav.write_sample(signal(frame.into()) as f32).unwrap());
    wav.finalize().unwrap();
    library.add_file(format!("samples/{name}/0.wav"), bytes).unwrap();
}

fn library() -> Library {
    let library = Library::default();
    add(&library, "wt_two", 4096, |frame| (TAU * frame / if frame < 2048.0 { 2048.0 } else { 512.0 }).sin());
    add(&library, "wt_raw", 600, |frame| frame / 300.0 - 1.0);
    add(&library, "tone", RATE, |frame| 0.5 * (TAU * frame / 480.0).sin() + 0.2 * (TAU * frame / 48.0).sin());
    add(&library, "hits", RATE, |frame| (-(frame % 12_000.0) / 300.0).exp() * (frame % 12_000.0 / 3.0).sin());
    library
}

/// Two seconds of the left side.
fn play_and_tell(controls: &str) -> (Vec<f64>, Vec<Problem>) {
    let (mut synth, mut engine) = Synth::new(RATE, Limits::default());
    synth.use_library(library());
    synth.apply(&note(controls));
    let mut frames = vec![[0.0; 2]; 2 * RATE as usize];
    engine.render(&mut frames);
    (frames.iter().map(|frame| frame[0].into()).collect(), synth.problems().collect())
}

fn play(controls: &str) -> Vec<f64> {
    let (sound, problems) = play_and_tell(controls);
    assert_eq!(problems, [], "{controls}");
    sound
}

/// A tenth of a second.
fn at(sound: &[f64], seconds: f64) -> &[f64] {
    &sound[(seconds * f64::from(RATE)) as usize..][..4800]
}

fn rms(sound: &[f64]) -> f64 {
    (sound.iter().map(|value| value * value).sum::<f64>() / sound.len() as f64).sqrt()
}

fn level(sound: &[f64], hz: u32) -> f64 {
    let part = |turns: f64| -> f64 {
        let probe = |frame: u32| (TAU * (f64::from(frame) * f64::from(hz) / f64::from(RATE) + turns)).sin();
        (0..).zip(sound).map(|(frame, value)| value * probe(frame)).sum()
    };
    2.0 * part(0.0).hypot(part(0.25)) / sound.len() as f64
}

/// The mean pitch of a plain wave.
fn hz(sound: &[f64]) -> f64 {
    let rises = Vec::from_iter((1..sound.len()).filter(|&frame| sound[frame - 1] < 0.0 && sound[frame] >= 0.0));
    (rises.len() - 1) as f64 * f64::from(RATE) / (rises[rises.len() - 1] - rises[0]) as f64
}

fn seconds(sound: &[f64]) -> f64 {
    sound.iter().rposition(|value| value.abs() > 1e-4).unwrap() as f64 / f64::from(RATE)
}

/// What is heard of a note at 700 Hz besides its harmonics, in dB from the whole.
fn aliasing(sound: &[f64]) -> f64 {
    let strays = (100..19_000).step_by(100).filter(|hz| hz % 700 != 0);
    10.0 * (strays.map(|hz| level(sound, hz).powi(2) / 2.0).sum::<f64>() / rms(sound).powi(2)).log10()
}

#[track_caller]
fn assert_near(got: f64, wanted: f64, within: f64) {
    assert!((got - wanted).abs() <= within, "got {got}, wanted {wanted}");
}

/// The share of `wt_two`'s second wave.
fn position(sound: &[f64]) -> f64 {
    level(sound, 800) / (level(sound, 200) + level(sound, 800))
}

#[test]
fn a_wavetable_blends_its_waves_by_its_position_envelope_and_lfo() {
    assert_near(level(at(&play("s wt_two freq 200"), 0.5), 200), 0.3 * 0.5_f64.sqrt(), 0.001);
    for (controls, seconds, wanted) in [
        ("wt 0.25", 0.5, 0.25),
        ("wt 1", 0.5, 1.0),
        ("wtenv 1 wtattack 1", 0.65, 0.7),
        ("wt 0.2 wtattack 0.1", 0.5, 0.7),
        ("wtrate 1 wtdepth 1", 0.15, 0.4),
        ("wtsync 2 wtshape square", 0.55, 0.5),
    ] {
        assert_near(position(at(&play(&format!("s wt_two freq 200 {controls}")), seconds)), wanted, 0.01);
    }
}

#[test]
fn a_wavetable_does_not_alias_however_it_is_warped() {
    let plain = play("s wt_raw freq 700");
    assert_near(level(at(&plain, 0.5), 14_000) / level(at(&plain, 0.5), 700), 0.05, 0.002);
    assert!(aliasing(at(&plain, 0.5)) < -70.0, "{}", aliasing(at(&plain, 0.5)));
    let mut heard = vec![play("s wt_basic wt 0.5 freq 700")];
    let mut wrong = Vec::new();
    for mode in WarpMode::WORDS[1..].iter().map(|word| word.name()) {
        let sound = play(&format!("s wt_basic wt 0.5 freq 700 warp 0.8 warpmode {mode}"));
        let stray = aliasing(at(&sound, 0.5));
        wrong.extend((stray > -30.0 || heard.contains(&sound)).then(|| format!("{mode}: {stray} dB")));
        heard.push(sound);
    }
    assert!(wrong.is_empty(), "{wrong:?}");
    assert_near(hz(at(&play("s wt_two freq 200 warp 0.5 warpmode sync"), 0.5)), 400.0, 1.0);
}

#[test]
fn a_wavetables_unison_is_detuned_and_spread() {
    let sound = play("s wt_two freq 1000 unison 2 detune 24 spread 1");
    assert_near(level(at(&sound, 0.5), 2000), 0.3 * 0.5_f64.sqrt(), 0.002);
    assert_near(level(at(&sound, 0.5), 500), 0.0, 0.002);
}

#[test]
fn every_built_in_wavetable_keeps_its_level_and_reaches_a_receiver() {
    for table in &crate::builtin::tables::TABLES {
        for place in [0, 1] {
            assert_near(rms(at(&play(&format!("s {} freq 100 wt {place}", table.name)), 0.5)), 0.127, 0.005);
        }
    }
    let (post, packets) = mpsc::channel();
    let mut sender = Sender::new(library(), RATE, 0, move |packet| post.send(packet).unwrap());
    sender.apply(note("s wt_two freq 200 wt 0.25"));
    sender.flush();
    let mut receiver = Receiver::new(RATE);
    packets.try_iter().for_each(|packet| receiver.receive(packet));
    let mut frames = vec![[0.0; 2]; 24_000];
    frames.chunks_mut(128).for_each(|block| receiver.render(block));
    assert_near(position(at(&Vec::from_iter(frames.iter().map(|frame| frame[0].into())), 0.3)), 0.25, 0.01);
}

#[test]
fn partials_set_each_harmonic_and_phases_shift_them() {
    for (controls, wanted) in [
        ("s user partials 1:0:0.5", [0.0, 0.5, 0.0]),
        ("s saw partials 1:1:0:1", [0.5, 0.0, 0.25]),
        ("s square partials 3", [0.0, 1.0 / 3.0, 0.0]),
        ("s user partials 1:1 phases 0:0.25", [1.0, 0.0, 0.0]),
    ] {
        let sound = play(&format!("{controls} freq 100 sustain 1"));
        for (harmonic, wanted) in (2..).zip(wanted) {
            assert_near(level(at(&sound, 0.5), 100 * harmonic) / level(at(&sound, 0.5), 100), wanted, 0.002);
        }
        assert_near(at(&sound, 0.5).iter().fold(0.0, |peak, value| value.abs().max(peak)), 0.3, 0.002);
    }
    assert_near(play("s user partials 1:0 phases 0.25:0 freq 100 sustain 1")[4800], -0.3, 0.002);
}

#[test]
fn the_fm_matrix_routes_any_operator_to_any_other() {
    let tone = |controls: &str| play(&format!("s sine freq 1000 sustain 1 {controls}"));
    assert!(tone("fmi 2 fmh 3 fmi2 1") == tone("fmi50 2 fmh5 3 fmi15 1"));
    // Two operators side by side each give the first Bessel function of their depth, over the one before it.
    let both = tone("fmi 0.2 fmh 0.1 fmi20 0.4 fmh2 0.37");
    let sideband = |hz| level(at(&both, 0.5), hz) / level(at(&both, 0.5), 1000);
    assert_near(sideband(1100), 0.1005, 0.002);
    assert_near(sideband(1370), 0.2041, 0.002);
    let second_sideband = |controls| level(at(&tone(controls), 0.5), 1200);
    assert!(second_sideband("fmi 0.1 fmh 0.1 fmi11 0.8") > 5.0 * second_sideband("fmi 0.1 fmh 0.1"));
}

#[test]
fn zzfx_slides_jumps_repeats_and_echoes() {
    for (controls, seconds, wanted) in [
        ("slide 1", 0.45, 750.0),
        ("deltaSlide 2", 0.45, 625.0),
        ("pitchJump 300 pitchJumpTime 0.5", 0.3, 500.0),
        ("pitchJump 300 pitchJumpTime 0.5", 0.6, 800.0),
        ("slide 1 zrepeat 0.2", 0.65, 550.0),
        ("zzfx 1:0:300:0:1", 0.5, 300.0),
    ] {
        assert_near(hz(at(&play(&format!("s z_sine freq 500 {controls}")), seconds)), wanted, 3.0);
    }
    assert_near(rms(at(&play("s z_square freq 500 decay 0.1"), 0.5)), 0.2, 0.001);
    assert_near(seconds(&play("s z_tan freq 500 zdelay 0.4")), 1.5, 0.01);
    assert!(at(&play("s z_sine freq 500 zcrush 1"), 0.5).chunks(100).all(|held| held[0] == held[99]));
}

#[test]
fn sbd_falls_to_its_note_and_dies_away() {
    let sound = play("s sbd");
    assert_near(hz(at(&sound, 0.25)), 43.65, 0.2);
    assert!(hz(&sound[..1500]) > 100.0);
    assert_near(20.0 * (rms(at(&sound, 0.1)) / rms(at(&sound, 0.35))).log10(), 30.0, 1.0);
    assert_near(seconds(&play("s sbd decay 0.2")), 0.21, 0.005);
}

#[test]
fn accelerate_moves_the_speed_in_a_straight_line() {
    assert_near(hz(at(&play("s sine freq 400 accelerate 1"), 0.45)), 600.0, 2.0);
    assert_near(seconds(&play("s tone accelerate 2")), 0.5, 0.005);
}

#[test]
fn a_stretched_tone_keeps_its_pitch_and_its_level() {
    for speed in [0.55, 0.9, 1.7, -0.6] {
        let sound = play(&format!("s tone keepPitch 1 speed {speed}"));
        assert_near(seconds(&sound), 1.0 / f64::abs(speed), 0.015);
        for start in [0.1, 0.25, 0.4] {
            assert_near(level(at(&sound, start), 100), 0.5, 0.01);
            assert_near(level(at(&sound, start), 1000), 0.2, 0.01);
        }
    }
    let higher = play("s tone keepPitch 1 note 48");
    assert_near(seconds(&higher), 1.0, 0.015);
    assert_near(level(at(&higher, 0.5), 200), 0.5, 0.01);
}

#[test]
fn stretched_hits_are_heard_once_whole_and_on_time() {
    let energy = |sound: &[f64]| sound.iter().map(|value| value * value).sum::<f64>();
    let one = energy(at(&play("s hits"), 0.2));
    for (speed, begin) in [(0.5, 0.0), (0.8, 0.0), (1.5, 0.0), (0.5, 0.25)] {
        let sound = play(&format!("s hits keepPitch 1 speed {speed} begin {begin}"));
        for hit in [1.0, 2.0] {
            let frame = (hit * 12_000.0 / speed) as usize;
            assert_near(energy(&sound[frame - 240..frame + 1200]) / one, 1.0, 0.05);
            assert_near(energy(&sound[frame - 3000..frame + 4800]) / one, 1.0, 0.05);
        }
    }
}

#[test]
fn grains_freeze_and_scatter() {
    let frozen = play("s tone grainPosition 0.5 speed 4");
    assert_near(level(at(&frozen, 0.8), 100), 0.5, 0.02);
    assert!(rms(at(&play("s hits grainPosition 0.15"), 0.7)) < 1e-4);
    assert!(rms(&play("s hits grainPosition 0.15 grainScatter 0.3 grainSize 0.1")) > 0.01);
}

#[test]
fn a_control_that_its_sound_ignores_is_a_problem() {
    for controls in
        ["s bd wt 0.5", "s saw pw 0.2", "s tone fmi 2", "s sine partials 1:1", "s saw slide 1", "s wt_two speed 2"]
    {
        let problems = play_and_tell(controls).1;
        let [Problem::NotForSound { control, .. } | Problem::NotForSynths { control, .. }] = problems[..] else {
            panic!("{controls}: {problems:?}")
        };
        assert_eq!(Some(control.name()), controls.split(' ').nth(2));
    }
    assert_eq!(play_and_tell("s bd wt 0 fmi 0 pw 0.5").1, []);
}
