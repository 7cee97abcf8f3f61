//! Runs every block of the manual. A page's blocks share a folder, in which `song.strd` is its latest block of strd.
//!
//! | Block | Its test |
//! |---|---|
//! | `strd` | It has neither error nor warning |
//! | `console` | The command prints what follows it, where `…` stands for any text |
//! | `sh` | Each line succeeds, or starts to play |
//! | `toml`, `json`, `markdown` | It is read as settings, as a map of samples, or as a lesson |
//! | `rust` | It is a documentation test of `strd-session` |
//! | `html`, `ts` | The tests of the npm package run it |
//! | `text` | None: it is a drawing |

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use strd::load::Loaded;
use strd_lang::{Colour, Purpose};

use crate::support::studio::{Studio, eventually};
use crate::support::{BINARY, Outcome, finish, repository};

fn pages() -> Vec<PathBuf> {
    let pages = ["docs", "docs/guide"].into_iter().flat_map(|folder| fs::read_dir(repository(folder)).unwrap());
    let pages = pages.map(|entry| entry.unwrap().path());
    let pages = pages.filter(|path| path.extension().is_some_and(|extension| extension == "md"));
    pages.chain(["README.md", "CONTRIBUTING.md"].map(repository)).collect()
}

/// The kind and the text of each.
fn blocks(page: &str) -> Vec<(&str, String)> {
    let (mut lines, mut blocks) = (page.lines(), Vec::new());
    while let Some(opening) = lines.find(|line| line.starts_with("```")) {
        let kind = opening.trim_start_matches('`');
        let inside = lines.by_ref().take_while(|line| *line != &opening[..opening.len() - kind.len()]);
        blocks.push((kind, inside.map(|line| format!("{line}\n")).collect()));
    }
    blocks
}

fn shell(studio: &Studio, script: &str) -> Command {
    let (mut command, programs) = (studio.command("sh", "-c"), BINARY.strip_suffix("strd").unwrap());
    command.arg(script).env("PATH", format!("{programs}:{}", std::env::var("PATH").unwrap())).env_remove("COLUMNS");
    command
}

fn run(studio: &Studio, script: &str) -> Outcome {
    finish(&mut shell(studio, script))
}

fn check_score(page: &str, code: &str) {
    let mut loaded = Loaded::new(page, code);
    loaded.rehearse(Purpose::Inspect);
    assert!(
        loaded.diagnostics.is_empty(),
        "{}",
        String::from_iter(loaded.diagnostics.iter().map(|it| it.draw(Colour::Off)))
    );
}

fn check_transcript(studio: &Studio, transcript: &str) {
    for exchange in format!("\n{transcript}").split("\n$ ").skip(1) {
        let (line, wanted) = exchange.split_once('\n').unwrap_or((exchange, ""));
        let printed = run(studio, &format!("exec 2>&1; {line}")).stdout;
        let tidy = |text: &str| Vec::from_iter(text.lines().map(str::trim_end)).join("\n");
        let (printed, wanted) = (tidy(&printed), tidy(wanted));
        let mut parts = wanted.split('…');
        let rest = printed.strip_prefix(parts.next().unwrap());
        let rest = parts.fold(rest, |rest, part| Some(rest?.split_once(part)?.1));
        assert!(rest.is_some_and(|rest| rest.is_empty() || wanted.ends_with('…')), "{line} prints:\n{printed}");
    }
}

fn check_commands(studio: &Studio, script: &str) {
    for line in script.lines().map(|line| line.split("  #").next().unwrap().trim()) {
        match Vec::from_iter(line.split(' '))[..] {
            // These build strd, and `scripts/test-install` runs them.
            ["cargo", ..] => {}
            [program, ..] if program.starts_with("scripts/") => assert!(repository(program).is_file(), "{line}"),
            // No test goes out to the network, so only the arguments are read.
            ["strd", "sounds", "add", ..] => {
                assert_eq!(run(studio, &format!("{line} --help")).status, Some(0), "{line}")
            }
            // It would take the usual port, or listen to the whole network.
            ["strd", "web", ..] => assert_eq!(run(studio, &format!("{line} --help")).status, Some(0), "{line}"),
            _ => {
                let performances = || fs::read_dir(studio.path("journals")).map_or(0, Iterator::count);
                let before = performances();
                let mut program = studio.start_into(&mut shell(studio, &format!("exec {line}")), "said");
                eventually(|| program.0.try_wait().unwrap().is_some() || performances() > before);
                assert_eq!(program.signal("INT"), Some(0), "{line}: {}", studio.read("said"));
            }
        }
    }
}

fn check_sample_map(studio: &Studio, map: &str) {
    for path in map.split('"').filter(|text| text.contains('.')) {
        let file = studio.path("samples/audio").join(path.replace("%20", " "));
        fs::create_dir_all(file.parent().unwrap()).unwrap();
        fs::copy(repository("tests/cases/tone-440.mp3"), file).unwrap();
    }
    fs::write(studio.path("samples/strudel.json"), map).unwrap();
    let said = run(studio, "strd render -e 's [kick:1 harp]' --cycles 1 -o map.wav").stderr;
    assert!(said.starts_with("Wrote"), "{said}");
}

#[test]
fn every_block_in_the_manual_runs() {
    let mut count = 0;
    for page in pages() {
        let (text, studio) = (fs::read_to_string(&page).unwrap(), Studio::new().with_page());
        let _server = text.contains("```sh").then(|| studio.serve());
        std::os::unix::fs::symlink(repository("examples"), studio.path("examples")).unwrap();
        let (write, page) = (|name, text: &str| fs::write(studio.path(name), text).unwrap(), page.display());
        write("song.strd", "s [bd sd]");
        for (kind, block) in blocks(&text) {
            count += 1;
            match kind {
                "strd" => {
                    check_score(&page.to_string(), &block);
                    write("song.strd", &block);
                }
                "console" => check_transcript(&studio, &block),
                "sh" => check_commands(&studio, &block),
                "json" => check_sample_map(&studio, &block),
                "js" => write("song.js", &block),
                "toml" => {
                    write("settings.toml", &block);
                    check_commands(&studio, "strd render song.strd --cycles 1 -o song.mid --config settings.toml");
                }
                "markdown" => {
                    write("lesson.md", &block);
                    check_commands(&studio, "strd learn --check .");
                }
                "text" => {}
                "html" | "ts" => assert!(page.to_string().ends_with("embedding.md"), "nothing tests {kind} in {page}"),
                "rust" => assert!(page.to_string().ends_with("library.md"), "nothing tests the Rust in {page}"),
                _ => panic!("{page} has a block of `{kind}`, which nothing tests"),
            }
        }
    }
    assert!(count > 50, "{count}");
}

#[test]
fn every_link_in_the_manual_leads_somewhere() {
    let anchor = |heading: &str| {
        let title = heading.trim_start_matches(['#', ' ']).to_lowercase().replace(' ', "-");
        title.replace(|sign: char| !sign.is_alphanumeric() && sign != '-', "")
    };
    for page in pages() {
        let text = fs::read_to_string(&page).unwrap();
        let prose = String::from_iter(text.split("```").step_by(2).flat_map(|part| part.split('`').step_by(2)));
        for link in prose.split("](").skip(1).filter_map(|rest| Some(rest.split_once(')')?.0)) {
            let (file, wanted) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            let has_anchor = |text: String| text.lines().any(|line| line.starts_with('#') && anchor(line) == wanted);
            let is_there = target.exists() && (wanted.is_empty() || fs::read_to_string(&target).is_ok_and(has_anchor));
            assert!(is_there || link.starts_with("https:"), "{}: {link}", page.display());
        }
    }
}
