//! `strd new`, and what an installation takes from the program.

use std::fs;

use crate::support::audio::Audio;
use crate::support::studio::Studio;
use crate::support::{BINARY, finish, repository, scores_in, strd};

#[test]
fn a_new_folder_plays_finds_its_samples_and_is_never_written_over() {
    let studio = Studio::new();
    let run = |arguments: &str| finish(&mut studio.command(BINARY, arguments));
    assert!(run("new tune").stderr.contains("`strd tune/song.strd`"));
    assert_eq!(run("fmt --check tune/song.strd").status, Some(0));
    assert_eq!(run("render tune/song.strd --cycles 4 --format f32 --no-limiter -o out.wav").stderr.lines().count(), 1);
    assert!((0.2..1.0).contains(&Audio::read(&studio.path("out.wav")).peak()));

    fs::copy(repository("tests/cases/tone-440.mp3"), studio.path("tune/samples/bark.mp3")).unwrap();
    fs::write(studio.path("tune/song.strd"), "dog: s [~ bark]").unwrap();
    assert!(!run("check tune/song.strd").stderr.contains("unknown-sound"));
    for name in ["tune", "tune/song.strd", "no/such/folder"] {
        assert_eq!(run(&format!("new {name}")).status, Some(1), "{name}");
    }
    assert_eq!(studio.read("tune/song.strd"), "dog: s [~ bark]");
}

#[test]
fn the_example_pieces_are_in_the_program() {
    let studio = Studio::new();
    let run = |arguments: &str| finish(&mut studio.command(BINARY, arguments));
    let piece = fs::read_to_string(repository("examples/acid-line.strd")).unwrap();
    assert_eq!(run("examples").stdout.lines().count(), scores_in("examples").len());
    assert_eq!(run("examples acid-line").stdout, piece);
    run("new tune --from acid-line");
    assert_eq!(studio.read("tune/song.strd"), piece);
    assert_eq!(run("new other --from nothing").status, Some(1));
    assert!(!studio.path("other").exists());
}

#[test]
fn the_man_page_and_the_completions_have_every_command() {
    let (help, page) = (strd(&["--help"]).stdout, strd(&["man"]).stdout);
    let rows =
        help.lines().skip_while(|line| *line != "Commands:").skip(1).map_while(|row| row.split_whitespace().next());
    let commands = Vec::from_iter(rows.filter(|name| *name != "help"));
    let scripts = ["bash", "zsh", "fish"].map(|shell| strd(&["completions", shell]).stdout);
    let manual = fs::read_to_string(repository("docs/commands.md")).unwrap();
    assert!(commands.len() > 15, "{help}");
    for name in commands {
        assert!(
            page.contains(&format!(".SH \"strd {name}\"")) && manual.contains(&format!("| `strd {name}")),
            "{name}"
        );
        assert!(scripts.iter().all(|script| script.contains(name)), "{name}");
    }
}
