//! OSC out and in, on sockets of the tests' own.

use std::fs;
use std::net::UdpSocket;
use std::time::{Duration, SystemTime};

use rosc::{OscMessage, OscPacket, OscType};

use super::{is_spaced, play};
use crate::support::audio::{Audio, onsets, pitch};
use crate::support::piped::Piped;
use crate::support::studio::Studio;
use crate::support::{BINARY, finish};

pub struct Receiver(UdpSocket);

pub struct Bundle {
    /// Seconds since 1970.
    pub tag: f64,
    pub pairs: Vec<OscType>,
}

impl Bundle {
    pub fn number(&self, name: &str) -> f64 {
        let pair = self.pairs.chunks(2).find(|pair| pair[0] == name.into());
        pair.and_then(|pair| pair[1].clone().float()).unwrap().into()
    }

    fn text(&self) -> String {
        let part = |part: &OscType| match part {
            OscType::String(word) => word.clone(),
            OscType::Float(number) => format!("{number:?}"),
            other => other.clone().int().unwrap().to_string(),
        };
        Vec::from_iter(self.pairs.iter().map(part)).join(" ")
    }
}

impl Receiver {
    /// With 0, on any free port.
    pub fn on(port: u16) -> Self {
        let socket = UdpSocket::bind(("127.0.0.1", port)).unwrap();
        socket.set_read_timeout(Some(Duration::from_secs(30))).unwrap();
        Self(socket)
    }

    pub fn port(&self) -> u16 {
        self.0.local_addr().unwrap().port()
    }

    pub fn bundles(&self) -> impl Iterator<Item = Bundle> {
        std::iter::repeat_with(|| {
            let mut bytes = [0; 4096];
            let count = self.0.recv(&mut bytes).expect("a bundle comes");
            let OscPacket::Bundle(bundle) = rosc::decoder::decode_udp(&bytes[..count]).unwrap().1 else {
                panic!("no bundle")
            };
            let [OscPacket::Message(message)] = &bundle.content[..] else { panic!("{bundle:?}") };
            assert_eq!(message.addr, "/dirt/play");
            let tag = SystemTime::from(bundle.timetag).duration_since(SystemTime::UNIX_EPOCH).unwrap().as_secs_f64();
            Bundle { tag, pairs: message.args.clone() }
        })
    }
}

#[test]
fn a_bundle_means_to_superdirt_what_the_score_means_here() {
    let (studio, receiver) = (Studio::new(), Receiver::on(0));
    let code = "setcps 2; let tilt = param 'tilt'
cat (s bd:3 # bank RolandTR909 # orbit 2 # tilt 0.25, note c5 # s superpiano # clip 0.5 # size 20 # room 0.5, freq 220 # note 1 # octave 1 # sustain 0.5)";
    let outcome = finish(&mut play(&studio, "--cycles 3", &format!("{code} # osc 'localhost:{}'", receiver.port())));
    assert!(
        outcome.status == Some(0)
            && outcome.stderr.starts_with("Warning: `roomsize` is 20")
            && outcome.stderr.lines().count() == 1,
        "{outcome:?}"
    );
    let wanted = [
        "_id_ 1 cps 2.0 cycle 0.0 delta 0.5 n 3.0 orbit 2 s RolandTR909_bd tilt 0.25",
        "_id_ 1 cps 2.0 cycle 1.0 delta 0.5 legato 0.5 note 12.0 room 0.5 s superpiano size 0.99",
        "_id_ 1 cps 2.0 cycle 2.0 delta 0.5 freq 440.0 sustainlevel 0.5",
    ];
    assert_eq!(Vec::from_iter(receiver.bundles().take(3).map(|bundle| bundle.text())), wanted);
}

/// The messages of some scores, one in each cycle, without what every message has.
fn messages(options: &str, scores: &[&str]) -> Vec<String> {
    let (studio, receiver) = (Studio::new(), Receiver::on(0));
    let code = format!("setcps 4; cat ({}) # osc {}", scores.join(", "), receiver.port());
    let outcome = finish(&mut play(&studio, &format!("--cycles {} {options}", scores.len()), &code));
    assert_eq!(outcome.status, Some(0), "{outcome:?}");
    let short = |mut bundle: Bundle| {
        let is_usual =
            |pair: &&[OscType]| ["_id_", "cps", "cycle", "delta"].iter().any(|name| pair[0] == (*name).into());
        bundle.pairs = bundle.pairs.chunks(2).filter(|pair| !is_usual(pair)).flatten().cloned().collect();
        bundle.text()
    };
    receiver.bundles().take(scores.len()).map(short).collect()
}

#[test]
fn levels_resonances_and_envelopes_go_on_superdirts_scales() {
    let (scores, wanted): (Vec<_>, Vec<_>) = [
        ("s bd # gain 0.05", "gain 0.5 s bd"),
        ("s bd # velocity 0.25 # postgain 0.25", "gain 0.5 s bd"),
        ("s bd # lpf 800 # lpq 15", "cutoff 800.0 resonance 0.25 s bd"),
        ("s bd # note c3", "note 12.0 s bd"),
        ("s superpiano # n 4 # octave 1", "n 4.0 octave 6.0 s superpiano"),
        (
            "s supersaw # attack 0.125 # release 0.5",
            "attack 0.125 curve 0.0 hold 0.125 release 0.5 s supersaw sustain 0.75",
        ),
        ("s bd # delay 0.5 # delaysync 1/2", "delay 0.5 delayfeedback 0.5 delaytime 0.125 s bd"),
        ("s bd # room 0.5 # size 2", "room 0.5 s bd size 0.8"),
        ("s bd # tremolo 4", "s bd tremolodepth 1.0 tremolorate 4.0"),
        ("s bd # speed -1 # begin 0.25 # end 0.5", "begin 0.5 end 0.75 s bd speed -1.0"),
        ("s bd # gain 0.5 # lpf 800 # lpq 0.25 # fromDirt 1", "cutoff 800.0 gain 0.5 resonance 0.25 s bd"),
    ]
    .into_iter()
    .unzip();
    assert_eq!(messages("", &scores), wanted);
    assert_eq!(
        messages("--osc-as-written", &["s bd # gain 0.5 # lpq 2", "s sd"]),
        ["gain 0.5 resonance 2.0 s bd", "s sd"]
    );
}

#[test]
fn send_routes_the_tracks_that_name_no_output_and_latency_moves_only_its_own() {
    let (studio, [usual, named]) = (Studio::new(), [0, 0].map(Receiver::on));
    fs::write(studio.path("config.toml"), format!("send = ['osc {}']\n[osc]\nlatency = -300", usual.port())).unwrap();
    let code = format!("setcps 1; s nosuch*8; s bd*8 # osc superdirt # oscport {}", named.port());
    let mut player = studio.start(&mut play(&studio, "--record take.wav", &code));
    let tags = Vec::from_iter(usual.bundles().take(8).map(|bundle| bundle.tag));
    assert!(is_spaced(&tags, 0.125, 1e-4) && (named.bundles().next().unwrap().tag - tags[0]).abs() < 0.01, "{tags:?}");
    assert_eq!(player.signal("INT"), Some(0));
    assert!(
        studio.log().lines().count() == 1 && Audio::read(&studio.path("take.wav")).peak() == 0.0,
        "{}",
        studio.log()
    );
}

#[test]
fn edits_neither_lose_nor_double_a_bundle() {
    let (studio, receiver) = (Studio::new(), Receiver::on(0));
    let save = |edit: usize| {
        fs::write(
            studio.path("new"),
            format!("setcps {}; s bd*8 # osc {}", [1.0, 1.5, 0.75][edit % 3], receiver.port()),
        )
        .unwrap();
        fs::rename(studio.path("new"), studio.path("song.strd")).unwrap();
    };
    save(0);
    let _player = studio.start(&mut studio.command(BINARY, "--no-audio song.strd"));
    for (index, bundle) in receiver.bundles().take(30).enumerate() {
        assert_eq!(bundle.number("cycle"), index as f64 / 8.0);
        save(index + 1);
    }
}

#[test]
fn a_receiver_that_goes_away_is_reported_once_and_picked_up_again() {
    let (studio, receiver) = (Studio::new(), Receiver::on(0));
    let port = receiver.port();
    let _player = studio.start(&mut play(&studio, "", &format!("s bd*32 # osc {port}")));
    receiver.bundles().next();
    drop(receiver);
    studio.wait_for_log("nothing is listening", 1);
    let receiver = Receiver::on(port);
    receiver.bundles().next();
    studio.wait_for_log("is back", 1);
    assert_eq!(studio.log().lines().count(), 2, "{}", studio.log());
}

#[test]
fn input_follows_ctrl_and_the_journal_has_it_too() {
    let (studio, receiver) = (Studio::new(), Receiver::on(0));
    let port = Receiver::on(0).port();
    let code = format!(
        "setcps 1; let tone = freq (inputOr 300 pitch # segment 8) # s sine # clip 0.5\ntone; tone # osc {}",
        receiver.port()
    );
    let mut player = studio.start(&mut play(&studio, &format!("--osc-in {port}"), &code));
    assert_eq!(receiver.bundles().nth(2).unwrap().number("freq"), 300.0);
    let message = OscMessage { addr: "/ctrl".into(), args: vec!["pitch".into(), 700.0_f32.into()] };
    for bytes in [b"#bundle\0junk".to_vec(), rosc::encoder::encode(&OscPacket::Message(message)).unwrap()] {
        receiver.0.send_to(&bytes, ("127.0.0.1", port)).unwrap();
    }
    assert!(receiver.bundles().take(100).filter(|bundle| bundle.number("freq") == 700.0).nth(3).is_some());
    assert_eq!(player.signal("INT"), Some(0));
    finish(&mut studio.command(BINARY, "render --journal -o again.wav"));
    let again = Audio::read(&studio.path("again.wav")).left;
    let mut pitches =
        Vec::from_iter(onsets(&again).into_iter().map(|start| pitch(&again[start..start + 2000]).round()));
    pitches.dedup();
    assert_eq!(pitches, [300.0, 700.0]);
}

#[test]
fn the_osc_port_is_not_opened_unless_asked_and_bad_settings_are_explained() {
    let studio = Studio::new();
    assert!(finish(&mut play(&studio, "--cycles 1/8", "s bd # pan (input x)")).stderr.contains("`--osc-in 6010`"));
    fs::write(studio.path("config.toml"), "[midi]\nlatncy = 3").unwrap();
    let outcome = finish(&mut play(&studio, "", "s bd"));
    assert!(outcome.status == Some(1) && outcome.stderr.contains("line 2: unknown field `latncy`"), "{outcome:?}");
}

#[test]
fn a_port_that_no_score_uses_any_more_makes_room_for_another() {
    let studio = Studio::new();
    let mut prompt = Piped::start(&studio, &mut studio.command(BINARY, "--no-audio --short"));
    prompt.enter("setcps 4");
    for receiver in Vec::from_iter((0..70).map(|_| Receiver::on(0))) {
        prompt.enter(&format!("a: s bd*16 # osc {}", receiver.port()));
        assert!(receiver.bundles().next().unwrap().number("cps") == 4.0);
    }
    assert_eq!(prompt.leave(), Some(0), "{}", studio.log());
}
