//! On a machine with nothing installed, every score in `examples/` is audible, gives no notice and never clips.

use std::fs;
use std::process::{Command, Stdio};

use crate::audio::{Audio, rms};
use crate::{BINARY, finish, repository};

#[test]
fn every_example_sounds_with_an_empty_home_folder() {
    let entries = fs::read_dir(repository("examples")).unwrap().map(|entry| entry.unwrap().path());
    let scores: Vec<_> = entries.filter(|path| path.extension().is_some_and(|extension| extension == "strd")).collect();
    assert!(scores.len() >= 15, "{scores:?}");
    let (home, folder) = (tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap());
    let out = folder.path().join("out.wav");
    for path in scores {
        let name = path.to_str().unwrap();
        let mut command = Command::new(BINARY);
        command.args(["render", name, "--cycles", "12", "--format", "f32", "--no-limiter", "-o"]).arg(&out);
        command.env("HOME", home.path()).env("STRD_HOME", home.path()).env_remove("XDG_DATA_HOME");
        let printed = finish(command.stdin(Stdio::null())).stderr;
        assert!(printed.starts_with("Wrote") && printed.lines().count() == 1, "{name}: {printed}");
        let audio = Audio::read(&out);
        assert!(audio.peak() < 1.0, "{name} peaks at {}", audio.peak());
        for side in [&audio.left, &audio.right] {
            assert!(rms(side) > 0.02, "{name} has an RMS of {}", rms(side));
        }
    }
}
