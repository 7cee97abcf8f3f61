//! Leads a learner through a course. The prompt is the real one: the tutor only watches what it plays.

use std::io::{self, Write};

use anyhow::{Result, bail, ensure};
use strd_vm::{Score, Track};

use super::check;
use super::course::{Course, Lesson, Part};
use super::judge::{Miss, in_words, judge};
use super::progress::{Mark, Progress};
use crate::prompt::Stage;
use crate::report;
use strd_session::picture;
use strd_session::picture::screen::{Ink, Screen};

const WIDEST: usize = 88;
const WELCOME: &str = "Each lesson plays an example and sets a task. Type your answer and press Enter. You cannot break \
    anything. If you are stuck, type `hint`. Ctrl-C stops the sound, and `quit` leaves.";
const FAREWELL: &str = "That was the last lesson. The music is yours now: play on, and `:save song.strd` keeps it. \
    `:help` shows what else the prompt can do.";

const COMMANDS: [(&str, &str); 7] = [
    ("hint", "give a hint; ask again for more"),
    ("answer", "show an answer"),
    ("again", "show this lesson again, and play its example"),
    ("skip", "go on to the next lesson"),
    ("back", "go to the lesson before"),
    ("lesson N", "go to that lesson"),
    ("lessons", "list the lessons"),
];

pub struct Tutor {
    course: Course,
    progress: Progress,
    /// The present lesson. Past the last, the prompt is on its own.
    index: usize,
    example: Score,
    /// What was playing before the line that is being judged.
    heard: Score,
    answers: Vec<Score>,
    hints_given: usize,
    is_passed: bool,
    has_failed_to_save: bool,
}

fn screen() -> Screen {
    let whole = crate::terminal::screen();
    Screen { width: whole.width.min(WIDEST), ..whole }
}

fn print(text: &str) {
    io::stdout().write_all(text.as_bytes()).ok();
}

fn say(text: &str) {
    print(&screen().wrap("", &strd_lang::harmless(text)));
}

fn show_code(code: &str) {
    print(&textwrap::indent(&(screen().paint_code(code, None) + "\n"), "    "));
}

/// Scores one above the other, from a cycle on.
fn show_events(scores: &[(&'static str, &Score)], cycle: i64) {
    let lines = (!report::is_plain())
        .then(|| picture::comparison(scores, cycle, Screen { width: screen().width - 4, ..screen() }));
    match lines.flatten() {
        Some(lines) => lines.iter().for_each(|line| print(&format!("    {line}\n"))),
        None => {
            scores.iter().for_each(|(name, score)| say(&format!("Cycle {cycle}, {name}: {}.", in_words(score, cycle))))
        }
    }
}

fn has(score: &Score, track: &Track) -> bool {
    score.tracks().iter().any(|other| (other.name, other.identity) == (track.name, track.identity))
}

/// Some of a score's tracks, at its tempo.
fn only(score: &Score, is_wanted: impl Fn(&Track) -> bool) -> Score {
    let mut part = Score::new(score.tracks().iter().filter(|track| is_wanted(track)).cloned().collect());
    part.tempo.clone_from(&score.tempo);
    part
}

impl Tutor {
    /// Lessons are counted from 1.
    pub fn new(course: Course, lesson: Option<usize>, restart: bool) -> Result<Self> {
        let mut progress = Progress::of(&course);
        if restart {
            progress.forget()?;
        }
        let first_with = |mark| course.lessons.iter().position(|lesson| progress.mark(&lesson.file) == mark);
        let index = first_with(None).or_else(|| first_with(Some(Mark::Skipped))).unwrap_or(0);
        let (example, heard, answers, hints_given, is_passed, has_failed_to_save) = Default::default();
        let mut tutor =
            Self { course, progress, index, example, heard, answers, hints_given, is_passed, has_failed_to_save };
        tutor.index = lesson.map_or(Ok(index), |number| tutor.index_of(&number.to_string()))?;
        Ok(tutor)
    }

    fn index_of(&self, number: &str) -> Result<usize> {
        let count = self.course.lessons.len();
        let number = number.parse().unwrap_or(0);
        ensure!((1..=count).contains(&number), "the lessons go from 1 to {count}");
        Ok(number - 1)
    }

    /// Where the lessons' paths start from.
    pub fn folder(&self) -> Option<&std::path::Path> {
        self.course.folder.as_deref()
    }

    fn lesson(&self) -> Option<&Lesson> {
        self.course.lessons.get(self.index)
    }

    pub fn list(&self) -> String {
        let row = |(index, lesson): (usize, &Lesson)| {
            let mark = self.progress.mark(&lesson.file).map(|mark| format!(" ({})", mark.word())).unwrap_or_default();
            format!("{:>2}. {}{mark}\n", index + 1, lesson.title)
        };
        strd_lang::harmless(&String::from_iter(self.course.lessons.iter().enumerate().map(row)))
    }

    pub fn begin(&mut self, stage: &mut Stage) {
        say(WELCOME);
        self.go_to(self.index, stage);
    }

    fn go_to(&mut self, index: usize, stage: &mut Stage) {
        (self.index, self.hints_given, self.is_passed) = (index, 0, false);
        print("\n");
        let Some(lesson) = self.course.lessons.get(index) else { return say(FAREWELL) };
        let title = format!("Lesson {} of {}: {}", index + 1, self.course.lessons.len(), lesson.title);
        print(&format!("{}\n", screen().paint(Ink::Bold, &strd_lang::harmless(&title))));
        let answers = lesson.answers.iter().map(|code| check::score(&self.course, lesson, code, false));
        self.answers = answers.filter_map(|answer| answer.map_err(|drawn| report::write(&drawn)).ok()).collect();
        for (place, part) in lesson.parts.iter().enumerate() {
            print("\n");
            match part {
                Part::Paragraph(text) if place == lesson.task => {
                    print(&screen().wrap(
                        "",
                        &format!("{} {}", screen().paint(Ink::Bold, "Your turn:"), strd_lang::harmless(text)),
                    ));
                }
                Part::Paragraph(text) => say(text),
                Part::Code(code) => show_code(code),
            }
        }
        print("\n");
        stage.replace(&lesson.file, &lesson.example.text);
        (self.example, self.heard) = (stage.score().clone(), stage.score().clone());
        if self.answers.is_empty() {
            say("This lesson's answer has a mistake, so it cannot be passed. Type `skip`.");
        }
    }

    /// Whether the line was for the tutor. `help` is for the prompt as well.
    pub fn obey(&mut self, line: &str, stage: &mut Stage) -> bool {
        let line = line.strip_prefix(':').unwrap_or(line).to_lowercase();
        let (name, rest) = line.split_once(' ').map_or((&*line, ""), |(name, rest)| (name, rest.trim()));
        match self.carry_out(name, rest, stage) {
            Ok(is_done) => is_done,
            Err(error) => {
                say(&format!("Sorry, {error}."));
                true
            }
        }
    }

    fn carry_out(&mut self, name: &str, rest: &str, stage: &mut Stage) -> Result<bool> {
        match (name, rest, self.lesson()) {
            ("lessons", "", _) => print(&self.list()),
            ("lesson", _, _) => self.go_to(self.index_of(rest)?, stage),
            ("back", "", _) if self.index == 0 => bail!("this is the first lesson"),
            ("back", "", _) => self.go_to(self.index - 1, stage),
            (_, _, None) => return Ok(false),
            ("help" | "?", "", _) => {
                COMMANDS.iter().for_each(|(form, effect)| print(&format!("{form:12}{effect}\n")));
                say(
                    "`quit` leaves, `:describe` says what is playing, and `:help all` lists the prompt's own commands.",
                );
            }
            ("help", "all", _) => print(&crate::prompt::help()),
            ("", _, _) if self.is_passed => self.go_to(self.index + 1, stage),
            ("skip" | "next", "", _) => {
                self.note(Mark::Skipped);
                self.go_to(self.index + 1, stage);
            }
            ("again", "", _) => self.go_to(self.index, stage),
            ("hint", "", Some(lesson)) => {
                say(lesson
                    .hints
                    .get(self.hints_given)
                    .map_or("That was the last hint. `answer` shows an answer.", String::as_str));
                self.hints_given += 1;
            }
            ("answer", "", Some(lesson)) => {
                say("Here is one answer. Type it to hear it:");
                show_code(&lesson.answers[0].text);
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn note(&mut self, mark: Mark) {
        if let Err(error) = self.progress.note(&self.course.lessons[self.index].file, mark)
            && !std::mem::replace(&mut self.has_failed_to_save, true)
        {
            report::line(&format!("I can't keep your progress for next time: {error}."));
        }
    }

    /// Whether it will answer the next line that plays, so that the prompt need not.
    pub fn is_judging(&self) -> bool {
        self.lesson().is_some() && !self.is_passed && !self.answers.is_empty()
    }

    /// Judges what plays after a line has changed it. Without a person there to press Enter, it goes straight on.
    pub fn listen(&mut self, stage: &mut Stage, is_terminal: bool) {
        let whole = stage.score();
        if !self.is_judging() || whole.tracks().is_empty() {
            return;
        }
        // The example, and earlier tries under other names, play on beside this try. They are not held against it.
        let before = std::mem::replace(&mut self.heard, whole.clone());
        let latest = only(whole, |track| !has(&before, track));
        let own = only(whole, |track| !has(&self.example, track));
        let tidied = only(whole, |track| has(&latest, track) || has(&self.example, track));
        let is_right = |attempt: &&Score| self.answers.iter().any(|answer| judge(attempt, answer).is_none());
        if [whole, &own, &latest, &tidied].iter().any(is_right) {
            let shown = if own.tracks().is_empty() { whole.clone() } else { own };
            return self.pass(&shown, stage, is_terminal);
        }
        let answer = &self.answers[0];
        let attempt =
            [&latest, &tidied].into_iter().find(|it| it.tracks().len() == answer.tracks().len()).unwrap_or(whole);
        let Some(Miss { cycle, what }) = judge(attempt, answer) else { return };
        // Tracks that are right already would crowd the picture.
        let (task, yours) = (only(answer, |track| !has(attempt, track)), only(attempt, |track| !has(answer, track)));
        let is_either_empty = task.tracks().is_empty() || yours.tracks().is_empty();
        let (task, yours) = if is_either_empty { (answer, attempt) } else { (&task, &yours) };
        show_events(&[("task", task), ("yours", yours)], cycle);
        say(&format!("Not yet. {what}"));
    }

    fn pass(&mut self, attempt: &Score, stage: &mut Stage, is_terminal: bool) {
        self.is_passed = true;
        self.note(Mark::Done);
        if !report::is_plain() {
            show_events(&[("yours", attempt)], 0);
        }
        if is_terminal {
            say(&format!("That's it! Play with it for as long as you like. Enter on an empty line {}.", self.onward()));
        } else {
            say("That's it!");
            self.go_to(self.index + 1, stage);
        }
    }

    fn onward(&self) -> &'static str {
        if self.index + 1 < self.course.lessons.len() { "starts the next lesson" } else { "ends the course" }
    }
}
