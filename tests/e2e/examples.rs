//! Every score in `examples/` is free of mistakes, audible, and never clips.

use std::fs;

use crate::audio::{Audio, rms};
use crate::repository;

#[test]
fn every_example_is_audible_and_does_not_clip() {
    let entries = fs::read_dir(repository("examples")).unwrap().map(|entry| entry.unwrap().path());
    let scores: Vec<_> = entries.filter(|path| path.extension().is_some_and(|extension| extension == "strd")).collect();
    assert!(scores.len() >= 12, "{scores:?}");
    for path in scores {
        let name = path.to_str().unwrap();
        let (audio, printed) = Audio::render(&[name, "--cycles", "12"]);
        assert!(printed.starts_with("Wrote") && printed.lines().count() == 1, "{name}: {printed}");
        assert!(audio.peak() < 1.0, "{name} peaks at {}", audio.peak());
        for side in [&audio.left, &audio.right] {
            assert!(rms(side) > 0.02, "{name} has an RMS of {}", rms(side));
        }
    }
}
