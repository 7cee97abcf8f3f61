//! `strd learn`, as a learner and a teacher use it.

use std::fs;

use crate::support::studio::Studio;
use crate::support::terminal::Terminal;
use crate::support::{BINARY, Outcome, cases, finish, repository};

const LESSON: &str = "# Claps\n\n```example\ns cp\n```\n\n## Task\n\nPlay two.\n\n```answer\ns cp*2\n```\n";

/// The studio has no JACK server, and so no sound device.
fn learn(studio: &Studio, options: &str, lines: &str) -> Outcome {
    fs::write(studio.path("typed"), lines).unwrap();
    let typed = fs::File::open(studio.path("typed")).unwrap();
    finish(studio.command(BINARY, &format!("learn {options}")).env("COLUMNS", "400").stdin(typed))
}

/// Its words, wherever the lines were wrapped.
fn words(text: &str) -> String {
    Vec::from_iter(text.split_whitespace()).join(" ")
}

#[test]
fn the_whole_course_can_be_taken_with_wrong_turns_in_plain_text_with_no_sound_device() {
    let (studio, turns) = (Studio::new(), cases("learners/wrong-turns.jsonl"));
    let read =
        |turn: &serde_json::Value| fs::read_to_string(repository("course").join(turn["lesson"].as_str().unwrap()));
    let lessons = Vec::from_iter(turns.iter().map(|turn| read(turn).unwrap()));
    assert_eq!(lessons.len(), fs::read_dir(repository("course")).unwrap().count());
    assert!(lessons.iter().all(|lesson| lesson.contains("```hint")));
    // Each ends with its answer, whose last line is what the learner adds.
    let lines = lessons.iter().zip(&turns).map(|(lesson, turn)| {
        format!("{}\nhint\n{}\n", turn["tried"].as_str().unwrap(), lesson.lines().nth_back(1).unwrap())
    });
    let taken = learn(&studio, "--plain", &String::from_iter(lines));
    for (told, turn) in words(&taken.stdout).split("That's it!").zip(&turns) {
        let verdict = told.split_once("Not yet.").map_or("", |(_, verdict)| verdict);
        assert!(verdict.contains(turn["said"].as_str().unwrap()), "{turn}: {told}");
    }
    assert_eq!((taken.status, taken.stdout.matches("That's it!").count()), (Some(0), lessons.len()), "{taken:?}");
    assert!(taken.stdout.is_ascii() && !taken.stdout.contains('\x1b') && taken.stdout.contains("the last lesson"));
    assert_eq!(learn(&studio, "--list", "").stdout.matches("(done)").count(), lessons.len());
    assert!(!learn(&studio, "--list --restart", "").stdout.contains("(done)"));
    assert_eq!(learn(&studio, &format!("--check {}", repository("course").display()), "").status, Some(0));
}

#[test]
fn a_near_miss_shows_both_timelines_and_any_right_spelling_passes() {
    let home = tempfile::tempdir().unwrap();
    let mut terminal = Terminal::run(home.path(), &["learn", "--lesson", "2", "--no-audio"], "1");
    terminal.press("", "strd>");
    terminal.enter("s [bd hh cp hh]");
    let screen = terminal.text();
    let row = |name: &str| screen.lines().find(|line| line.trim_start().starts_with(name)).expect(name);
    assert_eq!(row("task").find("sd"), row("yours").find("cp"), "{screen}");
    assert!(screen.contains("At 1/2 of the cycle, you have `cp` where the task has `sd`."), "{screen}");
    terminal.expect("hint\r", "The bass drum is");
    terminal.expect("hint\r", "Start with");
    terminal.expect("mine: s [bd hh sd hh] # lpf 900\r", "has `lpf 900`, which the task");
    terminal.expect("mine: sound \"[<bd sd> hh]*2\"\r", "That's it!");
    terminal.expect("\r", "Lesson 3 of");
    terminal.expect("skip\r", "Lesson 4 of");
    terminal.leave("quit\r");
    let kept = fs::read_to_string(home.path().join("progress.json")).unwrap();
    assert!(kept.contains(r#""02-steps.md": "done""#) && kept.contains(r#""03-rests.md": "skipped""#), "{kept}");
}

#[test]
fn a_plain_miss_is_told_in_words_and_a_mistake_is_explained() {
    let tried = learn(&Studio::new(), "--plain --no-audio", "s cp # fsat 2\ns [cp sd]\n");
    assert!(tried.stderr.contains("Did you mean `fast`?") && !tried.stdout.contains("That's it"), "{tried:?}");
    assert!(words(&tried.stdout).contains("task: cp at the start. Cycle 0, yours: cp at the start and sd at 1/2."));
}

#[test]
fn an_earlier_try_that_still_plays_is_not_held_against_a_right_one() {
    let tried = learn(&Studio::new(), "19 --no-audio", "note <c2 g1 a1 f1>\nlow: note <c2 g1 a1 f1> # s bass\n").stdout;
    assert!(tried.contains("needs `s bass`") && tried.contains("task:") && tried.contains("That's it"), "{tried}");
}

#[test]
fn exploring_never_spoils_an_answer() {
    for (lesson, lines) in [
        (13, "room 0.5\n# lpf 900\n# room 0.5\n"),
        (19, "mute keys\nlow: note <c2 g1 a1 f1> # s bass\n"),
        (2, "s [bd hh\nhint\ns [bd hh sd hh]\n"),
        (9, "s cp\nlisten\ns [bd sd bd*2 ~]\n"),
    ] {
        let tried = learn(&Studio::new(), &format!("{lesson} --no-audio"), lines);
        assert!(tried.stdout.contains("That's it"), "{lines}: {tried:?}");
    }
}

#[test]
fn a_lesson_keeps_its_mark_when_it_gets_another_number() {
    let studio = Studio::new();
    studio.write("progress.json", r#"{"format": 1, "courses": {"built-in": {"07-notes.md": "done"}}}"#);
    assert!(learn(&studio, "--list", "").stdout.lines().nth(3).unwrap().ends_with("(done)"));
}

#[test]
fn one_file_holds_a_course_with_open_tasks_and_travels_as_one_page() {
    let studio = Studio::new().with_page();
    let open = "# Tunes\n\n- one **bold** item\n\n```example\nnote c\n```\n\n## Task\n\nAny.\n\n\
        ```goal\nat least 4 notes\nin the scale C:major\n```\n\n```answer\nnote [c d e f]\n```\n";
    studio.write("class.md", format!("{LESSON}\n{open}"));
    let taken = words(
        &learn(&studio, "class.md --lesson 2 --no-audio", "note [c d]\nnote [c d e f#]\nnote [g a g b]\n").stdout,
    );
    let verdicts = ["You have 2 notes in a cycle.", "isn't in it.", "That's it!"].map(|said| taken.find(said));
    assert!(verdicts[0].is_some() && verdicts.is_sorted() && !taken.contains("**"), "{taken}");
    assert_eq!(finish(&mut studio.command(BINARY, "share class.md")).status, Some(0));
    assert!(studio.read("class.html").contains("in the scale C:major"));
}

#[test]
fn progress_in_format_1_is_taken_up_and_a_later_format_is_left_alone() {
    let studio = Studio::new();
    fs::copy(repository("tests/progress/format-1.json"), studio.path("progress.json")).unwrap();
    let list = learn(&studio, "--list", "").stdout;
    assert!(list.starts_with(" 1. Your first drum (done)\n 2. Steps (skipped)\n 3. Rests\n"), "{list}");
    assert!(learn(&studio, "--no-audio", "").stdout.contains("Lesson 3 of"));

    fs::write(studio.path("progress.json"), r#"{"format": 2}"#).unwrap();
    let taken = learn(&studio, "--no-audio", "s cp\n");
    assert!(taken.stdout.contains("That's it") && taken.stderr.contains("can't keep your progress"), "{taken:?}");
    assert_eq!(studio.read("progress.json"), r#"{"format": 2}"#);
}

#[test]
fn a_teachers_folder_is_taken_in_order_however_its_files_were_saved() {
    let studio = Studio::new();
    fs::create_dir(studio.path("class")).unwrap();
    let windows = format!("\u{feff}{}", LESSON.replace("Claps", "Später").replace('\n', "\r\n"));
    fs::write(studio.path("class/10 last.md.txt"), Vec::from_iter(windows.encode_utf16().flat_map(u16::to_le_bytes)))
        .unwrap();
    fs::write(studio.path("class/2.md"), LESSON.replace("Play two", "Play \x1b[2J two")).unwrap();
    fs::write(studio.path("class/README.md"), "For class 5").unwrap();
    assert!(learn(&studio, "--check class", "").stderr.contains("Checked 2 lessons, and found no problems"));
    let taken = learn(&studio, "class --no-audio", "s [cp cp]\n").stdout;
    assert!(taken.contains("Lesson 2 of 2: Später") && !taken.contains('\x1b'), "{taken}");
    assert_eq!(learn(&studio, "class --list", "").stdout, " 1. Claps (done)\n 2. Später\n");
    assert!(!learn(&studio, "--list", "").stdout.contains("done"));
}

#[test]
fn a_faulty_lesson_is_reported_at_its_line() {
    let studio = Studio::new();
    for (old, new, wanted) in [
        ("s cp*2", "s cp # fsat 2", "a.md:12:8"),
        ("s cp*2", "s [cp]", "a.md:11: this answer sounds just like the example"),
        ("s cp*2", "silence", "a.md:1"),
        ("```answer", "```anwser", "a.md:11: a block is"),
        ("s cp\n```", "s cp", "a.md:3: this block is never closed"),
        ("## Task", "", "needs a line `## Task`"),
    ] {
        fs::write(studio.path("a.md"), LESSON.replace(old, new)).unwrap();
        let checked = learn(&studio, "--check .", "");
        assert!(checked.status == Some(1) && checked.stderr.contains(wanted), "{new}: {checked:?}");
    }
}
