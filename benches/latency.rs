//! From saving a file to the first changed sample at a JACK port.

use std::fs;
use std::io::{BufRead, BufReader};
use std::process::Stdio;
use std::sync::mpsc;
use std::thread::sleep;
use std::time::{Duration, Instant};

use jack::contrib::ClosureProcessHandler;
use jack::{AudioIn, Client, ClientOptions, Control, ProcessScope};

use crate::studio::{Running, Studio};
use crate::{BINARY, print_spread};

const EDITS: usize = 200;
/// Tracks that keep the checker and the scheduler busy, and are not heard on the left.
const BACKING: &str =
    "setcps 8\ndrums: s [bd*4, [~ sd]*2, hh*8]/16 # pan 1\nbass: note <c2 eb2 g2>/2 # s sawtooth # lpf 600 # pan 1\n";
/// A note every millisecond, so that the wait for the next is no part of the figure.
const DENSE: &str = "probe: freq [2000*128] # s sine # pan 0 # release 0.001";

pub fn run() {
    let studio = Studio::new();
    let (_server, song) = (studio.serve(), studio.path("song.strd"));
    fs::write(&song, BACKING).unwrap();
    let mut player = Running(studio.command(BINARY, "song.strd --buffer 256").stderr(Stdio::piped()).spawn().unwrap());
    let mut log = BufReader::new(player.0.stderr.take().unwrap()).lines().map(Result::unwrap);
    studio.wait_for_port("   strd:out_001");

    let (client, _) = Client::new("ear", ClientOptions::NO_START_SERVER).unwrap();
    let (port, (sender, sounds)) = (client.register_port("in", AudioIn::default()).unwrap(), mpsc::sync_channel(1024));
    let listen = move |_: &Client, scope: &ProcessScope| {
        let first = port.as_slice(scope).iter().position(|sample| sample.abs() > 1e-3);
        first
            .into_iter()
            .for_each(|frame| _ = sender.try_send(Instant::now() + Duration::from_secs_f64(frame as f64 / 48_000.0)));
        Control::Continue
    };
    let client = client.activate_async((), ClosureProcessHandler::new(listen)).unwrap();
    client.as_client().connect_ports_by_name("strd:out_000", "ear:in").unwrap();

    let mut save = |text: &str| {
        fs::write(studio.path("new"), text).unwrap();
        let saved = Instant::now();
        fs::rename(studio.path("new"), &song).unwrap();
        log.find(|line| line.contains("playing from")).unwrap();
        (saved, saved.elapsed().as_secs_f64())
    };
    let (mut in_use, mut heard) = (Vec::new(), Vec::new());
    for edit in 0..EDITS {
        sleep(Duration::from_millis(150 + edit as u64 % 17));
        sounds.try_iter().count();
        let (saved, taken) = save(&format!("{BACKING}{DENSE}"));
        in_use.push(taken);
        heard.push((sounds.recv_timeout(Duration::from_secs(5)).unwrap() - saved).as_secs_f64());
        sleep(Duration::from_millis(30));
        save(BACKING);
    }
    print_spread("save to score in use", &in_use);
    print_spread("save to sound", &heard);
}
