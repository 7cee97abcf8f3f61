//! Checks a score, lists its first cycle, and renders it: `cargo run -p strd-session --example inspect 's [bd sd]'`.

use std::process::ExitCode;

use strd_session::{Length, LoadedScore, events};

fn main() -> ExitCode {
    let text = std::env::args().nth(1).unwrap_or("s [bd sd, hh*4]".to_owned());
    let mut loaded = LoadedScore::new(&text);

    for mistake in loaded.check() {
        eprintln!("{mistake}");
    }
    if loaded.has_errors() {
        return ExitCode::FAILURE;
    }

    for event in loaded.query(0..1) {
        println!("{}", events::to_json(&event, &loaded.score));
    }

    let (frames, _notices) = loaded.render(Length::Cycles(1.0), 48_000);
    let peak = frames.iter().flatten().fold(0.0_f32, |peak, sample| peak.max(sample.abs()));
    println!("{} frames, with a peak of {peak:.2}", frames.len());
    ExitCode::SUCCESS
}
