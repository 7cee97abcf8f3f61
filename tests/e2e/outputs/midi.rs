//! MIDI out and in, through a JACK server and `jack_midi_dump`.

use std::collections::HashSet;
use std::fs;

use super::osc::Receiver;
use super::{play, wrong_gaps};
use crate::support::studio::{Running, Studio};
use crate::support::{BINARY, finish};

fn monitor(studio: &Studio) -> Running {
    let monitor = studio.start_into(&mut studio.command("stdbuf", "-oL jack_midi_dump -a"), "midi");
    studio.wait_for_port("midi-monitor:input");
    monitor
}

/// Each message's second, and its bytes in hex.
fn messages(studio: &Studio) -> Vec<(f64, String)> {
    let read = |line: &str| {
        let (frame, rest) = line.split_once(':')?;
        let bytes = rest.split_whitespace().take_while(|word| word.len() == 2 && u8::from_str_radix(word, 16).is_ok());
        Some((frame.trim().parse::<f64>().ok()? / 48_000.0, Vec::from_iter(bytes).join(" ")))
    };
    studio.read("midi").lines().filter_map(read).collect()
}

fn all_bytes(studio: &Studio) -> Vec<String> {
    messages(studio).into_iter().map(|(_, bytes)| bytes).collect()
}

#[test]
fn every_kind_of_message_arrives_with_its_bytes() {
    let studio = Studio::new();
    let (_server, _monitor) = (studio.serve(), monitor(&studio));
    fs::write(studio.path("config.toml"), "[midi.maps.synth]\nlpf = { cc = 74, max = 2000 }").unwrap();
    let code = "setcps 4; cat (note c4 # midichan 2 # velocity 0.5 # progNum 5, s bd, ccv 0.5 # ccn 7 # midibend 0 # miditouch 1, nrpv 3 # nrpnn 1:8,
        sysexdata [16:200] # sysexid 67, note 200 # gain 3, lpf 500 # midimap [synth], midicmd [stop]) # midi MONITOR";
    let outcome = finish(&mut play(&studio, "--cycles 8", code));
    let wanted = "c1 05, 91 3c 40, 81 3c 40, 99 24 72, 89 24 40, b0 07 40, e0 00 40, d0 7f, b0 63 01, b0 62 08, b0 06 03, b0 65 7f, \
                  b0 64 7f, f0 43 10 7f f7, 90 7f 7f, 80 7f 40, b0 4a 20, fc";
    studio.wait_in("midi", " fc", 1);
    assert_eq!(all_bytes(&studio).join(", "), wanted, "{outcome:?}");
    assert_eq!(outcome.stderr.matches("out of range for `midi`").count(), 3, "{outcome:?}");
    assert!(finish(&mut studio.command(BINARY, "devices")).stdout.contains("midi-monitor:input"));
    let missing = finish(&mut play(&studio, "", "note c4 # midi nosuch"));
    assert!(missing.status == Some(1) && missing.stderr.contains("These exist: `midi-monitor:input`"), "{missing:?}");
}

#[test]
fn a_note_has_its_length_at_any_tempo() {
    let studio = Studio::new();
    let (_server, _monitor) = (studio.serve(), monitor(&studio));
    finish(&mut play(&studio, "--cycles 1", "setcps 0.25; note c4*16 # clip 0.5 # midi any"));
    let times = Vec::from_iter(messages(&studio).into_iter().map(|(at, _)| at));
    // MIDI has no time tags. A message that a busy machine holds up spoils the gaps on both sides of it.
    assert!(times.len() == 32 && wrong_gaps(&times, 0.125, 0.012) <= 8, "{times:?}");
}

#[test]
fn every_note_that_starts_is_ended() {
    let studio = Studio::new();
    let (_server, _monitor) = (studio.serve(), monitor(&studio));
    let count = |status: &str| all_bytes(&studio).iter().filter(|bytes| bytes.starts_with(status)).count();
    for ending in ["INT", "TERM", "HUP", "hush"] {
        let before = count("90");
        let mut player = studio.start(studio.command(BINARY, "--no-audio").stdin(std::process::Stdio::piped()));
        let mut keys = player.0.stdin.take().unwrap();
        for (line, notes) in
            [("note [c4 c4 e4 g4]*4 # clip 90 # midi any", 5), ("note [d4 d4]*8 # clip 90 # midi any", 10)]
        {
            std::io::Write::write_all(&mut keys, format!("{line}\n").as_bytes()).unwrap();
            studio.wait_in("midi", "note on", before + notes);
        }
        match ending {
            "hush" => std::io::Write::write_all(&mut keys, b"hush\n").unwrap(),
            signal => assert_eq!(player.signal(signal), Some(0)),
        }
        assert!(
            crate::support::studio::eventually(|| count("90") == count("80")),
            "{ending}: {:?}",
            all_bytes(&studio)
        );
    }
    let mut sounding = HashSet::new();
    for bytes in all_bytes(&studio) {
        assert!(if bytes.starts_with("90") {
            sounding.insert(bytes[3..5].to_owned())
        } else {
            sounding.remove(&bytes[3..5])
        });
    }
}

#[test]
fn clock_and_transport_go_out_on_request() {
    let studio = Studio::new();
    let (_server, _monitor) = (studio.serve(), monitor(&studio));
    finish(&mut play(&studio, "--cycles 1 --midi-clock monitor", "setcps 1; s bd"));
    finish(&mut play(&studio, "--from 2.5 --cycles 0.5 --midi-clock monitor", "setcps 1; s bd"));
    studio.wait_in("midi", " fc", 2);
    let runs =
        Vec::from_iter(all_bytes(&studio).chunk_by(|a, b| a == b).map(|run| format!("{}×{}", run[0], run.len())));
    assert_eq!(runs, ["fa×1", "f8×96", "fc×1", "f2 28 00×1", "fb×1", "f8×48", "fc×1"]);
}

#[test]
fn a_port_that_is_unplugged_is_reported_once_and_picked_up_again() {
    let studio = Studio::new();
    let (_server, first) = (studio.serve(), monitor(&studio));
    let _player = studio.start(&mut play(&studio, "", "note c4*16 # midi monitor"));
    studio.wait_in("midi", "note on", 1);
    drop(first);
    studio.wait_for_log("unplugged", 1);
    let _second = monitor(&studio);
    studio.wait_for_log("is back", 1);
    studio.wait_in("midi", "note on", 1);
    assert_eq!(studio.log().matches("not taking events").count(), 1);
}

#[test]
fn through_virtual_ports_one_strd_follows_the_clock_and_the_knob_of_another() {
    let (studio, [leader, follower]) = (Studio::new(), [0, 0].map(Receiver::on));
    let _server = studio.serve();
    let code = format!("setcps 3; s bd*4 # pan (knob 74) # osc {}", follower.port());
    let _follower = studio.start(&mut play(&studio, "--midi-follow virtual --midi-in virtual", &code));
    studio.wait_for_log("Waiting for the MIDI clock", 1);
    let code = format!("setcps 0.8; a: s bd*4 # osc {}; ccv [1*4] # ccn 74 # midi virtual:knobs", leader.port());
    let mut player =
        studio.start(studio.command(BINARY, "--no-audio --midi-clock virtual").stdin(std::process::Stdio::piped()));
    let mut enter = |line: &str| {
        std::io::Write::write_all(player.0.stdin.as_mut().unwrap(), format!("{line}\n").as_bytes()).unwrap()
    };
    // Polling for the port would upset JACK's library, which can hang a process's second client if another program's
    // closes just as it opens. So the answer to a sum shows that the line before has opened it.
    enter("once ccv 0 # ccn 1 # midi virtual:knobs\n12344 + 1");
    studio.wait_for_log("12345", 1);
    let ports = finish(&mut studio.command("jack_lsp", "")).stdout;
    for (from, to) in ports
        .lines()
        .filter(|port| port.ends_with(":out") || port.ends_with(":knobs"))
        .flat_map(|from| ports.lines().filter(|port| port.ends_with(":in")).map(move |to| (from, to)))
    {
        // A port is listed before its client is ready to be connected.
        let connect = || finish(&mut studio.command("jack_connect", &format!("{from} {to}"))).status == Some(0);
        assert!(crate::support::studio::eventually(connect), "{ports}");
    }
    enter(&code);
    let [led, followed] = [leader, follower].map(|receiver| {
        Vec::from_iter(
            receiver
                .bundles()
                .take_while(|bundle| bundle.number("cycle") < 5.0)
                .filter(|bundle| bundle.number("cycle") >= 2.0),
        )
    });
    let gaps = Vec::from_iter(followed.iter().filter_map(|ours| {
        Some(ours.tag - led.iter().find(|theirs| theirs.number("cycle") == ours.number("cycle"))?.tag)
    }));
    assert!(gaps.iter().filter(|gap| gap.abs() < 0.03).count() > 6, "{gaps:?}\n{}", studio.log());
    assert_eq!(followed[followed.len() - 1].number("pan"), 1.0);
}
