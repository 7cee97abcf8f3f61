//! Held voices in strd and in SuperCollider's server, which renders a score without opening a port.

use std::fs;

use rosc::{OscBundle, OscMessage, OscPacket, OscTime, OscType};

use crate::BINARY;
use crate::sound::{least, timed};
use crate::studio::Studio;

const SECONDS: u32 = 10;
/// The rates of a unit.
const KR: u8 = 1;
const AR: u8 = 2;

/// What it is, how many voices, its controls in strd, and the same as units. Each unit is its name, its rate and its
/// inputs: numbers, `f` for the frequency, or `u0` for the first unit. The last one or two named after `>` are heard.
const WORKLOADS: [(&str, u32, &str, &str); 5] = [
    ("filtered saws", 500, "s sawtooth # lpf 1200 # lpq 6", "Saw f; RLPF u0 1200 0.5 > u1"),
    (
        "filtered supersaws of 7",
        100,
        "s supersaw # unison 7 # lpf 1200 # lpq 6",
        "*k f 0.991; *k f 0.994; *k f 0.997; *k f 1.003; *k f 1.006; *k f 1.009; Saw u0; Saw u1; Saw u2; Saw f; Saw u3; Saw u4; \
         Saw u5; Sum4 u6 u8 u10 u12; Sum3 u7 u9 u11; RLPF u13 1200 0.5; RLPF u14 1200 0.5 > u15 u16",
    ),
    ("two-operator FM", 500, "s sine # fm 3 # fmh 2", "*k f 2; *k f 6; SinOsc u0 0; * u2 u1; + u3 f; SinOsc u4 0 > u5"),
    ("retuned samples", 500, "s tone # loop 1", "*k f 0.015289; PlayBuf 0 u0 1 0 1 0 > u1"),
    ("filtered saws, as a `synth`", 500, "s own", "Saw f; RLPF u0 1200 0.5 > u1"),
];

pub fn run() {
    let studio = Studio::new();
    studio.write("samples/tone.wav", tone());
    let mut costs = Vec::new();
    for (what, count, controls, units) in WORKLOADS {
        let notes = Vec::from_iter((0..count).map(|index| 36.0 + 36.0 * f64::from(index) / f64::from(count)));
        let chord = Vec::from_iter(notes.iter().map(|note| format!("{note:.3}"))).join(", ");
        let code = format!(
            "setcps 1/{SECONDS}\nsynth own = wave saw hz # lowpass 1200 2\nnote [{chord}] # {controls} # gain 0.02"
        );
        let ours =
            least(|| timed(studio.command(BINARY, &format!("render --seconds {SECONDS} -o out.wav -e")).arg(&code)).0);
        fs::write(studio.path("score.osc"), score(units, &notes)).unwrap();
        let theirs = least(|| {
            timed(&mut studio.command("scsynth", "-o 2 -i 0 -D 0 -m 65536 -N score.osc _ peer.wav 48000 WAVE int16")).0
        });
        let heard = hound::WavReader::open(studio.path("peer.wav")).unwrap().into_samples::<i16>().flatten().max();
        assert!(heard > Some(30), "scsynth made no sound");
        println!("{count} {what}: {ours:.2} s of CPU, against scsynth's {theirs:.2} s, which is {:.1}x", theirs / ours);
        costs.push((ours, theirs));
    }
    let logarithms = costs[..4].iter().map(|(ours, theirs)| (theirs / ours).ln());
    println!("the geometric mean of the first four: {:.1}x", (logarithms.sum::<f64>() / 4.0).exp());
    println!("a `synth` against the built-in saw and filter: {:.2} times the cost", costs[4].0 / costs[0].0);
}

/// Two seconds of 100 Hz.
fn tone() -> Vec<u8> {
    let spec = hound::WavSpec {
        channels: 1,
        sample_rate: 48_000,
        bits_per_sample: 16,
        sample_format: hound::SampleFormat::Int,
    };
    let mut bytes = Vec::new();
    let mut file = hound::WavWriter::new(std::io::Cursor::new(&mut bytes), spec).unwrap();
    for frame in 0..96_000 {
        file.write_sample((9_000.0 * (f64::from(frame) * std::f64::consts::TAU / 480.0).sin()) as i16).unwrap();
    }
    file.finalize().unwrap();
    bytes
}

/// Bundles of OSC, each after its length.
fn score(units: &str, notes: &[f64]) -> Vec<u8> {
    let voice = |(id, note): (i32, &f64)| {
        let hz = strd_controls::hz_of_note(*note) as f32;
        (0, "/s_new", vec!["voice".into(), id.into(), 0.into(), 0.into(), 0.into(), hz.into()])
    };
    let opening = [
        (0, "/d_recv", vec![OscType::Blob(definition(units))]),
        (0, "/b_allocRead", vec![0.into(), "samples/tone.wav".into()]),
    ];
    let messages = opening.into_iter().chain((1000..).zip(notes).map(voice)).chain([(
        SECONDS,
        "/c_set",
        vec![0.into(), 0.into()],
    )]);
    let framed = |(seconds, address, args): (u32, &str, _)| {
        let content = vec![OscPacket::Message(OscMessage { addr: address.to_owned(), args })];
        let bundle = rosc::encoder::encode(&OscPacket::Bundle(OscBundle {
            timetag: OscTime { seconds, fractional: 0 },
            content,
        }))
        .unwrap();
        [(bundle.len() as u32).to_be_bytes().to_vec(), bundle].concat()
    };
    messages.flat_map(framed).collect()
}

/// A synth definition of version 2, called `voice`. It adds a slow change of level, as an envelope would.
fn definition(text: &str) -> Vec<u8> {
    let (units, heard) = text.split_once(" > ").unwrap();
    let mut units = Vec::from_iter(units.split("; ").map(String::from));
    let level = units.len();
    units.push(format!("Line 0.004 0.003 {SECONDS} 0"));
    units.extend(heard.split(' ').map(|side| format!("* {side} u{level}")));
    units.push(format!("Out 0 u{} u{}", level + 1, units.len() - 1));

    let whole = |number: usize| (number as i32).to_be_bytes();
    let name = |text: &str| [&[text.len() as u8], text.as_bytes()].concat();
    let (mut constants, mut body) = (Vec::<f32>::new(), Vec::new());
    // The control comes first, so every other unit is one later than its number.
    for unit in std::iter::once("Control").chain(units.iter().map(String::as_str)) {
        let words = Vec::from_iter(unit.split_whitespace());
        let (class, rate, operator) = match words[0] {
            "+" => ("BinaryOpUGen", AR, 0),
            "*" => ("BinaryOpUGen", AR, 2),
            "*k" => ("BinaryOpUGen", KR, 2),
            class @ ("Control" | "Line") => (class, KR, 0),
            class => (class, AR, 0),
        };
        let outputs = usize::from(class != "Out");
        body.extend([&name(class)[..], &[rate], &whole(words.len() - 1), &whole(outputs), &[0, operator]].concat());
        for input in &words[1..] {
            body.extend(match (input.strip_prefix('u'), input.parse()) {
                (Some(unit), _) => [whole(unit.parse::<usize>().unwrap() + 1), whole(0)].concat(),
                (None, Ok(number)) => {
                    constants.push(number);
                    [(-1_i32).to_be_bytes(), whole(constants.len() - 1)].concat()
                }
                _ => [whole(0), whole(0)].concat(),
            });
        }
        body.extend(vec![rate; outputs]);
    }
    let values = Vec::from_iter(constants.iter().flat_map(|number| number.to_be_bytes()));
    let head = [&b"SCgf"[..], &whole(2), &[0, 1], &name("voice"), &whole(constants.len()), &values].concat();
    [&head[..], &whole(1), &440_f32.to_be_bytes(), &whole(0), &whole(units.len() + 1), &body, &[0, 0]].concat()
}
