//! MIDI files, and what a sound file leaves out.

use std::fs;

use midly::{MetaMessage, MidiMessage, Smf, TrackEventKind};

use crate::support::audio::Audio;
use crate::support::studio::Studio;
use crate::support::{BINARY, finish, repository};

/// Each track as one line, with each event's tick.
fn written(options: &str, code: &str) -> Vec<String> {
    let studio = Studio::new();
    let outcome = finish(studio.command(BINARY, &format!("render -o song.mid {options} -e")).arg(code));
    assert_eq!(outcome.status, Some(0), "{outcome:?}");
    let bytes = fs::read(studio.path("song.mid")).unwrap();
    let describe = |track: &Vec<midly::TrackEvent>| {
        let mut tick = 0;
        let events = track.iter().filter_map(|event| {
            tick += event.delta.as_int();
            Some(match event.kind {
                TrackEventKind::Meta(MetaMessage::TrackName(name)) => String::from_utf8_lossy(name).into_owned(),
                TrackEventKind::Meta(MetaMessage::Tempo(beat)) => format!("{tick}:{beat}us"),
                TrackEventKind::Midi { channel, message: MidiMessage::NoteOn { key, vel } } => {
                    format!("{tick}:{channel}+{key}v{vel}")
                }
                TrackEventKind::Midi { channel, message: MidiMessage::NoteOff { key, .. } } => {
                    format!("{tick}:{channel}-{key}")
                }
                TrackEventKind::Midi { channel, message: MidiMessage::ProgramChange { program } } => {
                    format!("{tick}:{channel}p{program}")
                }
                TrackEventKind::Midi { channel, message: MidiMessage::PitchBend { bend } } => {
                    format!("{tick}:{channel}b{:.0}", bend.as_f64() * 200.0)
                }
                _ => return None,
            })
        });
        Vec::from_iter(events).join(" ")
    };
    Smf::parse(&bytes).unwrap().tracks.iter().map(describe).collect()
}

#[test]
fn a_pitch_between_the_keys_is_bent_to_and_a_chord_takes_more_channels() {
    let wanted = "track1 0:0b25 0:1b-14 0:0+60v114 0:1+64v114 1920:0-60 1920:1-64 1920:0b0 1920:0+62v114 3840:0-62";
    assert_eq!(written("--cycles 1", "note [[60.25, 63.86] 62]")[1], wanted);
}

#[test]
fn a_midi_file_has_the_tempo_map_and_a_track_for_each_track() {
    let code = "drums: s [bd sd]/2 # cps <0.5 1>; lead: note c4 # s <gm_violin gm_flute> # clip 2; note e2/2 # gain 0.5 # clip 0.25; s bd # osc superdirt";
    let wanted = [
        "0:500000us 3840:250000us",
        "drums 0:9+36v114 3840:9-36 3840:9+38v114 7680:9-38",
        "lead 0:0p40 0:0+60v114 3840:0-60 3840:0p73 3840:0+60v114 11520:0-60",
        "track3 0:1+40v57 1920:1-40",
    ];
    assert_eq!(written("--cycles 2", code), wanted);
    assert_eq!(
        written("--from 5 --seconds 1", "setbpm 60; a: note [c4 d4 e4 <f4 g4>] # rev"),
        ["0:1000000us", "a 0:0+67v114 960:0-67"]
    );
}

#[test]
fn a_track_with_no_channel_keeps_off_those_that_others_choose() {
    let code = "a: note c4 # s gm_flute; b: note [~ e4] # midichan 1; c: note g4; d: note [~ b4] # midichan 3";
    let wanted = ["a 0:1p73 0:1+60v114 3840:1-60", "b 1920:0+64v114 3840:0-64", "c 0:3+67v114 3840:3-67"];
    assert_eq!(written("--cycles 1", code)[1..4], wanted);
}

#[test]
fn a_sound_file_leaves_out_what_is_sent_elsewhere() {
    let (sound, said) = Audio::render(&["-e", "note c4 # midi any", "--seconds", "1"]);
    assert!(sound.peak() == 0.0 && said.contains("another output are left out"), "{said}");
}

#[test]
fn the_example_band_has_drums_two_programs_and_a_sweep() {
    let tracks = written("--cycles 1", &fs::read_to_string(repository("examples/outputs/midi-band.strd")).unwrap());
    let starts = ["0:576923us", "drums 0:9+", "keys 0:0p4 ", "bass 0:1p32 0:1+45", "sweep"];
    assert!(
        tracks.len() == 5 && tracks.iter().zip(starts).all(|(track, start)| track.starts_with(start)),
        "{tracks:?}"
    );
}
