//! A keyboard and a microphone, which are ports of a JACK server.
#![cfg(target_os = "linux")]

use crate::support::audio::{Audio, level_at};
use crate::support::piped::Piped;
use crate::support::studio::Studio;
use crate::support::{BINARY, finish};

#[cfg(feature = "jack")]
#[test]
fn jacks_sequencer_plays_midikeys_and_the_journal_and_a_capture_keep_it() {
    let studio = Studio::new();
    let _server = studio.serve();
    // Two notes in each half second.
    let sequencer = studio.start(&mut studio.command("jack_midiseq", "keyboard 24000 0 69 10000 12000 76 10000"));
    studio.wait_for_port("keyboard:out");
    let mut player = Piped::start(&studio, &mut studio.command(BINARY, "--no-audio"));
    player.enter("setcps 1; midikeys keyboard # s sine\n:capture keys 1 4");
    studio.wait_for_log("note [", 1);
    assert!(studio.log().contains("a4") && studio.log().contains("e5"));
    drop(sequencer);
    studio.wait_for_log("unplugged", 1);
    assert!(crate::support::studio::eventually(|| crate::support::piped::journals(&studio)
        .concat()
        .contains("[176,123,0]")));
    player.leave();

    studio.write("set.journal", crate::support::piped::journals(&studio).concat());
    finish(&mut studio.command(BINARY, "render --journal set.journal -o set.wav"));
    let sound = Audio::read(&studio.path("set.wav")).left;
    let is_alone =
        |hz: f64, other: f64| sound.chunks(4_800).any(|run| level_at(run, hz) > 0.03 && level_at(run, other) < 0.003);
    assert!(is_alone(440.0, 659.26) && is_alone(659.26, 440.0));
}

/// The left of strd's own output is its microphone, so what a loop should hold is known.
#[test]
fn the_microphone_goes_through_effects_and_becomes_a_loop_that_is_in_time() {
    let studio = Studio::new();
    let _server = studio.serve();
    let wiring = "pcm.!default { type asym; playback.pcm { type plug; slave.pcm { type jack; name strd; \
        playback_ports { 0 system:playback_1 1 system:playback_2 } } } capture.pcm { type plug; slave.pcm { type jack; name mic; \
        capture_ports { 0 system:capture_1 } } } }";
    studio.write("alsa.conf", wiring);
    let closed = finish(studio.command(BINARY, "play --cycles 0.1 -e").arg("s mic"));
    assert!(closed.stderr.contains("no microphone is open"), "{closed:?}");

    let mut player = Piped::start(&studio, &mut studio.command(BINARY, "--mic --buffer 256"));
    studio.wait_for_port("   mic:in_000");
    studio.wait_for_port("   strd:out_001");
    assert_eq!(finish(&mut studio.command("jack_connect", "strd:out_000 mic:in_000")).status, Some(0));
    player.enter(
        "setcps 1; a: freq [~ 1000 ~ ~] # s sine # pan 0; b: s mic # fx (ringmod 300) # pan 1\n:record take.wav",
    );
    // A busy machine can starve the device and spoil a take.
    let mut starts = Vec::new();
    let is_in_time = (1..=5).any(|take| {
        player.enter(&format!(":capture mic take{take} 1"));
        studio.wait_for_log("# loopAt 1", take);
        let file = hound::WavReader::open(studio.path(&format!("samples/take{take}.wav"))).unwrap();
        let samples = Vec::from_iter(file.into_samples::<f32>().flatten());
        let start = samples.iter().position(|sample| sample.abs() > 0.01).unwrap_or(0) as f64 / 48_000.0;
        starts.push(start);
        samples.len() == 48_000 && (start - 0.25).abs() < 0.015
    });
    assert!(is_in_time, "{starts:?}");
    player.enter("s take1 # gain 0");
    player.leave();
    let right = Audio::read(&studio.path("take.wav")).right;
    assert!(right.chunks(4_800).any(|run| level_at(run, 1300.0) > 0.02 && level_at(run, 1000.0) < 0.01));
    assert!(!studio.log().contains("take1`"), "{}", studio.log());
}
