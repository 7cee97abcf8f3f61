//! Measures the real program. `cargo bench` runs everything, and `cargo bench -- NAME` one part.

#[path = "../tests/e2e/support/alike.rs"]
mod alike;
mod counting;
mod import;
#[cfg(target_os = "linux")]
mod latency;
#[cfg(target_os = "linux")]
mod outputs;
mod peer;
mod queries;
#[cfg(target_os = "linux")]
#[expect(dead_code, reason = "the tests use the rest")]
#[path = "../tests/e2e/support/room.rs"]
mod room;
#[cfg(target_os = "linux")]
mod rooms;
#[cfg(target_os = "linux")]
mod sound;
#[expect(dead_code, reason = "the tests use the rest")]
#[path = "../tests/e2e/support/studio.rs"]
mod studio;
#[cfg(target_os = "linux")]
mod supercollider;

use counting::allocations;
use cpu_time::ThreadTime;

const BINARY: &str = env!("CARGO_BIN_EXE_strd");

const PARTS: &[(&str, fn())] = &[
    ("queries", queries::run),
    ("wasm", queries::wasm),
    ("scaling", queries::scaling),
    ("edit", queries::edit),
    ("synth", queries::synth),
    ("import", import::run),
    #[cfg(target_os = "linux")]
    ("supercollider", supercollider::run),
    #[cfg(target_os = "linux")]
    ("sound", sound::run),
    #[cfg(target_os = "linux")]
    ("polyphony", sound::polyphony),
    #[cfg(target_os = "linux")]
    ("start", sound::start),
    #[cfg(target_os = "linux")]
    ("memory", sound::memory),
    #[cfg(target_os = "linux")]
    ("latency", latency::run),
    #[cfg(target_os = "linux")]
    ("outputs", outputs::run),
    #[cfg(target_os = "linux")]
    ("room", rooms::run),
    #[cfg(target_os = "linux")]
    ("page", page),
];

fn main() {
    // JACK's library takes its server's name from the environment alone, so this runs again with the studio's.
    if std::env::var("JACK_DEFAULT_SERVER").as_deref() != Ok(studio::SERVER) {
        let mut again = std::process::Command::new(std::env::current_exe().unwrap());
        again.args(std::env::args().skip(1)).env("JACK_DEFAULT_SERVER", studio::SERVER);
        std::process::exit(again.status().unwrap().code().unwrap_or(1));
    }
    let wanted: Vec<_> = std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    for (name, run) in PARTS.iter().filter(|(name, _)| wanted.is_empty() || wanted.iter().any(|each| each == name)) {
        println!("\n## {name}");
        run();
    }
}

#[cfg(target_os = "linux")]
fn page() {
    peer::install();
    let mut script = std::process::Command::new(peer::repository("scripts/test-page"));
    assert!(script.args(["--config", "tools", "benchmark"]).status().unwrap().success());
}

/// The least CPU time that `work` takes, in as many tries as fit in a fifth of a second. Freeing what it gives is no part.
fn least_seconds<T>(mut work: impl FnMut() -> T) -> f64 {
    let (began, mut least) = (ThreadTime::now(), f64::INFINITY);
    while began.elapsed().as_secs_f64() < 0.2 {
        let start = ThreadTime::now();
        let _made = std::hint::black_box(work());
        least = least.min(start.elapsed().as_secs_f64());
    }
    least
}

/// The value that this share of the values do not pass.
fn quantile(values: &[f64], share: f64) -> f64 {
    let mut sorted = values.to_vec();
    sorted.sort_by(f64::total_cmp);
    sorted[((sorted.len() as f64 * share).ceil() as usize).clamp(1, sorted.len()) - 1]
}

/// Prints how some times, in seconds, are spread.
fn print_spread(what: &str, seconds: &[f64]) {
    let [median, most, worst] = [0.5, 0.99, 1.0].map(|share| quantile(seconds, share) * 1e3);
    println!("{what}: median {median:.3} ms, 99 in 100 within {most:.3} ms, worst {worst:.3} ms, of {}", seconds.len());
}
