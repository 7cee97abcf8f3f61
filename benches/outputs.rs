//! How far each output's events fall from an even beat, at a receiver on the same machine.

use std::io::{BufRead, BufReader};
use std::net::UdpSocket;
use std::sync::mpsc;
use std::time::{Duration, Instant, SystemTime};

use jack::contrib::ClosureProcessHandler;
use jack::{Client, ClientOptions, Control, MidiIn, ProcessScope};
use serialport::{SerialPort, TTYPort};

use crate::studio::{Running, Studio};
use crate::{BINARY, print_spread, quantile};

const EVENTS: usize = 600;
/// It is no multiple of the device's period.
const GAP: f64 = 1.0 / 23.0;
/// Events are measured against the middle of this many, which leaves out the slow drift of the sound device.
const NEIGHBOURS: usize = 25;

fn play(studio: &Studio, options: &str, track: &str) -> Running {
    let code = format!("setcps 1; s [bd*4, hh*8]; note c4*23 # clip 0.1 # {track}");
    studio.start(studio.command(BINARY, &format!("play {options} -e")).arg(code))
}

fn report(what: &str, times: impl Iterator<Item = f64>) {
    let offsets =
        Vec::from_iter(times.skip(50).take(EVENTS).zip(0..).map(|(time, index)| time - f64::from(index) * GAP));
    print_spread(
        what,
        &Vec::from_iter(offsets.windows(NEIGHBOURS).map(|near| (near[NEIGHBOURS / 2] - quantile(near, 0.5)).abs())),
    );
}

pub fn run() {
    let (studio, began) = (Studio::new(), Instant::now());
    let _server = studio.serve();
    for (clock, options) in [("no device", "--no-audio"), ("a JACK device", "--buffer 256")] {
        let socket = UdpSocket::bind("127.0.0.1:0").unwrap();
        let _player = play(&studio, options, &format!("osc {}", socket.local_addr().unwrap().port()));
        report(&format!("OSC tags, with {clock}"), std::iter::repeat_with(|| tag(&socket)));
    }
    {
        let (mut far, near) = TTYPort::pair().unwrap();
        far.set_timeout(Duration::from_secs(5)).unwrap();
        let _player = play(&studio, "--no-audio", &format!("serial '{}'", near.name().unwrap()));
        report(
            "serial lines",
            BufReader::new(far).lines().map(|line| line.map(|_| began.elapsed().as_secs_f64()).unwrap()),
        );
    }
    if cfg!(feature = "jack") {
        midi(&studio, began);
    } else {
        println!("MIDI is measured only with `--features jack`");
    }
}

fn tag(socket: &UdpSocket) -> f64 {
    let mut bytes = [0; 4096];
    let count = socket.recv(&mut bytes).unwrap();
    let rosc::OscPacket::Bundle(bundle) = rosc::decoder::decode_udp(&bytes[..count]).unwrap().1 else {
        panic!("no bundle")
    };
    SystemTime::from(bundle.timetag).duration_since(SystemTime::UNIX_EPOCH).unwrap().as_secs_f64()
}

/// JACK hands messages over once a period, so that is made as short as it goes.
fn midi(studio: &Studio, began: Instant) {
    let (client, _) = Client::new("ear", ClientOptions::NO_START_SERVER).unwrap();
    client.set_buffer_size(32).unwrap();
    let (port, (sender, notes)) = (client.register_port("in", MidiIn::default()).unwrap(), mpsc::sync_channel(1024));
    let listen = move |_: &Client, scope: &ProcessScope| {
        port.iter(scope)
            .filter(|message| message.bytes[0] == 0x90)
            .for_each(|_| _ = sender.try_send(began.elapsed().as_secs_f64()));
        Control::Continue
    };
    let _client = client.activate_async((), ClosureProcessHandler::new(listen)).unwrap();
    let _player = play(studio, "--no-audio", "midi 'ear:in'");
    report("MIDI notes, through JACK at 32 frames (0.67 ms)", notes.into_iter());
}
