//! Every code has a lesson whose examples behave. Read a changed snapshot as prose before accepting it.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;
use std::process::Command;

use strd::load::ScoreInput;
use strd_lang::{Colour, Language, Lesson, NoFiles, Purpose, Setting};

use crate::support::{BINARY, finish, repository, strd};

/// Whatever stands in quotes as the first argument of `error` or `warning`, or as a constant in `codes.rs`.
fn codes_in(path: &Path, codes: &mut BTreeSet<String>) {
    if path.is_dir() {
        return fs::read_dir(path).unwrap().for_each(|entry| codes_in(&entry.unwrap().path(), codes));
    }
    let source = fs::read_to_string(path).unwrap();
    let source = source.split("#[cfg(test)]").next().unwrap();
    let openings = if path.ends_with("codes.rs") { &["&str ="][..] } else { &["error(", "warning("] };
    let calls = openings.iter().flat_map(|opening| source.split(opening).skip(1));
    let quoted = calls.filter_map(|arguments| arguments.trim_start().strip_prefix('"')?.split('"').next());
    codes.extend(quoted.filter(|code| code.chars().all(|c| c.is_ascii_lowercase() || c == '-')).map(String::from));
}

/// All that is said of one of a lesson's examples.
fn drawn(lesson: &Lesson, example: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    let root = folder.path().canonicalize().unwrap();
    let score = if lesson.files.iter().any(|(name, _)| *name == "song.strd") { "mine.strd" } else { "song.strd" };
    for (name, text) in lesson.files.iter().map(|(name, text)| (*name, &**text)).chain([(score, example)]) {
        fs::create_dir_all(root.join(name).parent().unwrap()).unwrap();
        fs::write(root.join(name), text).unwrap();
    }
    let score = root.join(score);
    if lesson.setting == Setting::Import {
        let song = strd_lang::import("song.js", example, Language::Strudel, strd_stdlib::library(), &mut NoFiles);
        return song.diagnostics.iter().map(|each| each.draw(Colour::Off)).collect();
    }
    if lesson.setting == Setting::Prompt {
        return finish(Command::new(BINARY).arg("--no-audio").current_dir(&root).stdin(fs::File::open(score).unwrap()))
            .stderr;
    }
    let mut loaded = ScoreInput { file: Some(score), code: None }.load().unwrap();
    loaded.rehearse(Purpose::Play);
    let here = format!("{}/", root.display());
    loaded.diagnostics.iter_mut().for_each(|each| each.message = each.message.replace(&here, ""));
    loaded.diagnostics.iter().map(|each| each.draw(Colour::Off).replace(&here, "")).collect()
}

#[test]
fn every_code_has_a_lesson() {
    let mut codes = BTreeSet::new();
    codes_in(&repository("lang/src"), &mut codes);
    assert!(codes.contains("unknown-name"), "the search for codes finds nothing");
    codes.retain(|code| Lesson::find(code).is_none());
    assert!(codes.is_empty(), "these have no lesson: {codes:?}");
}

#[test]
fn the_wrong_example_draws_the_code_and_the_right_one_nothing() {
    let mut faults = String::new();
    for lesson in Lesson::all() {
        let (wrong, right) = (drawn(lesson, &lesson.wrong), drawn(lesson, &lesson.right));
        if !wrong.contains(&format!("[{}] ", lesson.code)) {
            faults += &format!("The wrong example of {} draws:\n{wrong}\n", lesson.code);
        }
        if !right.is_empty() {
            faults += &format!("The right example of {} draws:\n{right}\n", lesson.code);
        }
    }
    assert!(faults.is_empty(), "{faults}");
}

#[test]
fn each_code_is_worded_as_in_its_snapshot() {
    insta::with_settings!({ prepend_module_to_snapshot => false, omit_expression => true }, {
        for lesson in Lesson::all() {
            insta::assert_snapshot!(lesson.code, drawn(lesson, &lesson.wrong));
        }
    });
}

#[test]
fn explain_gives_a_lesson_a_list_or_a_near_code() {
    let lesson = strd(&["explain", "empty-file"]).stdout;
    assert!(lesson.contains("nothing to play") && lesson.ends_with("Right:\n    s [bd sd]\n"), "{lesson}");
    assert_eq!(strd(&["explain", "warning[Empty_File]:"]).stdout, lesson);
    let list = strd(&["explain"]).stdout;
    assert!(Lesson::all().iter().all(|lesson| list.lines().any(|line| line.starts_with(lesson.code))));
    let near = strd(&["explain", "emtpy-file"]);
    assert!(near.status == Some(1) && near.stderr.contains("mean `empty-file`"), "{near:?}");
}

#[test]
fn the_prompt_explains_and_takes_the_options() {
    let lines = tempfile::NamedTempFile::new().unwrap();
    fs::write(&lines, "s bd # fsat 2\nstrd explain empty-file\n").unwrap();
    let outcome = finish(Command::new(BINARY).args(["--short", "--no-audio"]).stdin(lines.reopen().unwrap()));
    assert!(outcome.stderr.contains(":1:8: error[unknown-name]"), "{outcome:?}");
    assert_eq!(outcome.stdout, strd(&["explain", "empty-file"]).stdout);
}
