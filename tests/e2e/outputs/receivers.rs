//! OSC as oscdump and SuperCollider read it. Both listen on every interface, so they have a network of their own.

use std::fs;

use super::{is_spaced, play};
use crate::support::audio::{Audio, RATE, onsets, pitch};
use crate::support::studio::{Studio, eventually};
use crate::support::{finish, repository};

/// Plays a note at a bundle's tag, as SuperDirt does.
const DIRT: &str = r#"s.waitForBoot {
    SynthDef(\tone, { |hz| OffsetOut.ar(0, SinOsc.ar(hz) * Line.ar(0.2, 0.2, 0.1, doneAction: 2)) }).add;
    s.sync;
    OSCFunc({ |message, tag|
        var event = ().putPairs(message[1..]);
        s.makeBundle(tag - thisThread.seconds, { Synth(\tone, [\hz, (60 + event[\note]).midicps]) })
    }, '/dirt/play');
    OSCFunc({ s.quit({ 0.exit }) }, '/quit');
    "READY".postln
};
"#;

#[test]
fn oscdump_reads_the_types_and_the_tags() {
    let studio = Studio::apart();
    let _dump = studio.start_into(&mut studio.command("oscdump", "-L 57120"), "dump");
    let _player = studio.start(play(&studio, "", "s sn*8 # n 2 # cut 1").args(["--send", "osc superdirt"]));
    studio.wait_in("dump", "/dirt/play", 9);
    let dump = studio.read("dump");
    assert!(dump.contains(r#"/dirt/play sssfsisfsfsfss "_id_" "1" "cps" 0.500000 "cut" 1 "cycle" "#), "{dump}");
    let tag = |line: &str| u64::from_str_radix(&line[..17].replace('.', ""), 16).unwrap() as f64 / 2_f64.powi(32);
    assert!(is_spaced(&Vec::from_iter(dump.lines().take(8).map(tag)), 0.25, 1e-4), "{dump}");
}

#[test]
fn the_example_for_superdirt_reaches_its_port() {
    let (studio, code) = (Studio::apart(), fs::read_to_string(repository("examples/outputs/superdirt.strd")).unwrap());
    let _dump = studio.start_into(&mut studio.command("oscdump", "-L 57120"), "dump");
    let _player = studio.start(&mut play(&studio, "", &code));
    ["bd", "hh27", "superpiano"].iter().for_each(|name| studio.wait_in("dump", &format!(r#""s" "{name}""#), 1));
    assert!(!studio.log().contains("arning"), "{}", studio.log());
}

#[test]
fn supercollider_plays_the_bundles_in_time_and_in_tune() {
    let studio = Studio::apart();
    let _server = studio.serve();
    fs::write(studio.path("dirt.scd"), DIRT).unwrap();
    let mut sclang = studio.command("sclang", "dirt.scd");
    sclang
        .env("HOME", studio.folder.path())
        .env("QT_QPA_PLATFORM", "offscreen")
        .env("QTWEBENGINE_DISABLE_SANDBOX", "1");
    let mut sclang = studio.start_into(&mut sclang, "sclang");
    studio.wait_in("sclang", "READY", 1);
    let _player = studio.start(&mut play(&studio, "", "note a4*8 # s tone # osc superdirt"));
    // A busy machine can starve the server and spoil a take.
    let is_right = (0..5).any(|_| {
        finish(
            &mut studio.command("jack_rec", "-f dirt.wav -d 3 -b 32 -B 262144 SuperCollider:out_1 SuperCollider:out_2"),
        );
        let take = Audio::read(&studio.path("dirt.wav")).left;
        let starts = onsets(&take);
        is_spaced(&Vec::from_iter(starts.iter().map(|start| *start as f64 / RATE)), 0.25, 2e-3)
            && (pitch(&take[starts[1]..starts[1] + 4000]) - 440.0).abs() < 1.0
    });
    finish(&mut studio.command("oscsend", "localhost 57120 /quit"));
    eventually(|| sclang.0.try_wait().unwrap().is_some());
    assert!(is_right, "{}\n{}", studio.read("sclang"), studio.log());
}
