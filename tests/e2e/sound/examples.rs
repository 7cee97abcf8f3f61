//! On a machine with nothing installed, every piece in `examples/` is audible, gives no notice and never clips.
//! Those for other outputs are played into their receivers by the tests in `outputs`.

use std::process::{Command, Stdio};

use crate::support::audio::{Audio, rms};
use crate::support::{BINARY, finish, scores_in};

#[test]
fn every_example_sounds_with_an_empty_home_folder() {
    // The longest song has 48 cycles.
    let [pieces, studies] = [("examples", "48"), ("examples/paper", "12")]
        .map(|(folder, cycles)| Vec::from_iter(scores_in(folder).into_iter().map(|path| (path, cycles))));
    assert!(pieces.len() >= 12 && !studies.is_empty(), "{pieces:?}");
    let (home, folder) = (tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap());
    let out = folder.path().join("out.wav");
    for (path, cycles) in pieces.into_iter().chain(studies) {
        let name = path.to_str().unwrap();
        let mut command = Command::new(BINARY);
        command.args(["render", name, "--cycles", cycles, "--format", "f32", "--no-limiter", "-o"]).arg(&out);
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
