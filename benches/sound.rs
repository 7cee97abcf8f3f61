//! The sound engine, by the CPU time that the program takes, and its start and memory.

use std::fs;
use std::process::Command;
use std::thread::sleep;
use std::time::{Duration, Instant};

use crate::peer::{repository, script};
use crate::studio::{Running, Studio};
use crate::{BINARY, print_spread};

/// Forty voices, in strd and in Strudel. The page's benchmark plays them too.
const PATCH: &str = include_str!("patch.json");
/// 250 notes a cycle, each four cycles long.
const THOUSAND_VOICES: &str = "note (run 250 # range 36 36.2) # s sawtooth # clip 1000 # gain 0.01 # lpf 1500";

/// The CPU seconds of a process so far, or with `field` 13 those of its children that have ended.
fn cpu_seconds(process: u32, field: usize) -> f64 {
    let stat = fs::read_to_string(format!("/proc/{process}/stat")).unwrap();
    stat.rsplit(") ")
        .next()
        .unwrap()
        .split(' ')
        .skip(field)
        .take(2)
        .map(|ticks| ticks.parse::<f64>().unwrap() / 100.0)
        .sum()
}

/// The CPU seconds and the seconds on the clock.
pub fn timed(command: &mut Command) -> (f64, f64) {
    let (before, began) = (cpu_seconds(std::process::id(), 13), Instant::now());
    assert!(command.output().unwrap().status.success());
    (cpu_seconds(std::process::id(), 13) - before, began.elapsed().as_secs_f64())
}

pub fn least(mut measure: impl FnMut() -> f64) -> f64 {
    (0..3).map(|_| measure()).fold(f64::INFINITY, f64::min)
}

pub fn run() {
    let studio = Studio::new();
    let [patch, in_strudel]: [String; 2] = serde_json::from_str(PATCH).unwrap();
    let ours = least(|| timed(studio.command(BINARY, "render --seconds 100 -o out.wav -e").arg(&patch)).0 / 5.0);
    let theirs = least(|| {
        let output = script("superdough.js").args([&in_strudel, "20"]).output().unwrap();
        String::from_utf8_lossy(&output.stdout)
            .trim()
            .parse()
            .unwrap_or_else(|_| panic!("it needs Chromium: {output:?}"))
    });
    println!(
        "40 voices for 20 s: {ours:.2} s of CPU, against superdough's {theirs:.2} s, which is {:.0}x",
        theirs / ours
    );
    let held = |cutoff: &str| {
        let code = format!("note (run 100 # range 36 36.2)/2 # s sawtooth # clip 100 # gain 0.01 # lpf {cutoff}");
        least(|| timed(studio.command(BINARY, "render --seconds 60 -o out.wav -e").arg(&code)).0)
    };
    println!("a moving cutoff against a still one: {:.2}x", held("(sine/4 # range 300 3000 # follow)") / held("1500"));
    let thick = "note [c3,e3,g3,b3]*8 # s supersaw # unison 9 # fm 3 # release 3";
    let seconds = least(|| timed(studio.command(BINARY, "render --seconds 30 -o out.wav -e").arg(thick)).0);
    println!("{thick}: {:.0}% of one core", seconds / 30.0 * 100.0);
    let tracks = format!("{patch}\n").repeat(8);
    let (cpu, clock) = timed(studio.command(BINARY, "render --seconds 30 --stems stems -e").arg(tracks));
    println!("stems of 8 tracks: {:.1} of {} cores busy", cpu / clock, std::thread::available_parallelism().unwrap());
}

pub fn polyphony() {
    let studio = Studio::new();
    let _server = studio.serve();
    for (filter, more) in
        [("12 dB", ""), ("12 dB, with an envelope", " # lpenv 2 # lpdecay 8"), ("ladder", " # ftype ladder")]
    {
        let player =
            studio.start(studio.command(BINARY, "play --buffer 256 -e").arg(format!("{THOUSAND_VOICES}{more}")));
        sleep(Duration::from_secs(9));
        let before = cpu_seconds(player.0.id(), 11);
        sleep(Duration::from_secs(5));
        println!(
            "1,000 saws in real time ({filter}): {:.0}% of one core",
            (cpu_seconds(player.0.id(), 11) - before) * 20.0
        );
    }
}

/// The journal is begun as soon as the first score is playing, with its opening sounds in memory.
pub fn start() {
    let launch = |_| {
        let (studio, began) = (Studio::new(), Instant::now());
        let _player = Running(
            studio.command(BINARY, "--no-audio").arg(repository("examples/opening-score.strd")).spawn().unwrap(),
        );
        while !studio.path("journals").exists() {
            sleep(Duration::from_micros(200));
        }
        began.elapsed().as_secs_f64()
    };
    print_spread("launch to the first sound being ready", &Vec::from_iter((0..20).map(launch)));
}

pub fn memory() {
    let scores =
        fs::read_dir(repository("examples")).unwrap().map(|entry| entry.unwrap().path()).filter(|path| path.is_file());
    let (studio, largest) = (Studio::new(), scores.max_by_key(|path| path.metadata().unwrap().len()).unwrap());
    let player = studio.start(studio.command(BINARY, "--no-audio --soundfont none").arg(&largest));
    let readings = (0..6).map(|_| {
        sleep(Duration::from_secs(30));
        let status = fs::read_to_string(format!("/proc/{}/status", player.0.id())).unwrap();
        let kilobytes: f64 = status.split("VmRSS:").nth(1).unwrap().split_whitespace().next().unwrap().parse().unwrap();
        format!("{:.1}", kilobytes / 1024.0)
    });
    println!(
        "MB resident every 30 s of {}: {}",
        largest.file_name().unwrap().display(),
        Vec::from_iter(readings).join(", ")
    );
}
