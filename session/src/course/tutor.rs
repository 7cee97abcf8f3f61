//! Leads a learner through a course. The session is a real one: the tutor only asks it to play, and listens.

use anyhow::{Result, bail, ensure};
use serde::{Deserialize, Serialize};
use strd_vm::{Score, Track};

use super::judge::{Miss, in_words, judge};
use super::lesson::{Lesson, Part};
use super::progress::{Mark, Marks};
use super::{Course, check};
use crate::environment::Environment;
use crate::live::Command;
use crate::mistake::Mistake;
use crate::picture::{self, screen::Screen};

const WELCOME: &str = "Each lesson plays an example and sets a task. Type your answer and press Enter. You cannot break \
    anything. If you are stuck, type `hint`. Ctrl-C stops the sound, and `quit` leaves.";
const FAREWELL: &str = "That was the last lesson. The music is yours now: play on, and `:save song.strd` keeps it. \
    `:help` shows what else the prompt can do.";
const MORE_HELP: &str =
    "`quit` leaves, `:describe` says what is playing, and `:help all` lists the prompt's own commands.";

const COMMANDS: [(&str, &str); 7] = [
    ("hint", "give a hint; ask again for more"),
    ("answer", "show an answer"),
    ("again", "show this lesson again, and play its example"),
    ("skip", "go on to the next lesson"),
    ("back", "go to the lesson before"),
    ("lesson N", "go to that lesson"),
    ("lessons", "list the lessons"),
];

/// One thing that the tutor wants shown or done.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Reply {
    /// The heading of a lesson.
    Title(String),
    /// Prose.
    Paragraph(String),
    /// The paragraph that sets the task.
    Task(String),
    /// A score to show.
    Code(String),
    /// An empty line.
    Gap,
    /// Lines that are already laid out.
    Table(String),
    /// The lines of a timeline.
    Picture(Vec<String>),
    /// What is wrong with one of the lesson's own answers.
    Mistakes(Vec<Mistake>),
    /// The host should show its own help.
    HostHelp,
    /// The host should apply this to the session.
    Command(Command),
    /// The host should store this mark.
    Marked {
        /// The name of its file.
        lesson: String,
        /// What became of it.
        mark: Mark,
    },
}

/// A learner's place in a course.
pub struct Tutor {
    /// Where timelines are drawn. With none, they are told in words.
    pub screen: Option<Screen>,
    /// Whether a lesson that is passed stays until an empty line is entered. If not, the next starts at once.
    pub waits_after_a_pass: bool,
    course: Course,
    marks: Marks,
    environment: Environment,
    /// The present lesson. Past the last, the session is on its own.
    index: usize,
    example: Score,
    /// What was playing before the line that is being judged.
    heard: Score,
    answers: Vec<Score>,
    hints_given: usize,
    is_passed: bool,
    /// What the call in progress will give.
    replies: Vec<Reply>,
}

fn has(score: &Score, track: &Track) -> bool {
    score.tracks().iter().any(|other| other.name == track.name && other.identity == track.identity)
}

/// Some of a score's tracks, at its tempo.
fn only(score: &Score, is_wanted: impl Fn(&Track) -> bool) -> Score {
    let mut part = Score::new(score.tracks().iter().filter(|track| is_wanted(track)).cloned().collect());
    part.tempo.clone_from(&score.tempo);
    part
}

impl Tutor {
    /// It will begin at `lesson`, counted from 1, or else at the first that is not done.
    pub fn new(course: Course, marks: Marks, lesson: Option<usize>, environment: Environment) -> Result<Self> {
        let first_with = |mark| course.lessons.iter().position(|lesson| marks.get(&lesson.file) == mark);
        let index = match lesson {
            Some(number) => index_of(&course, number)?,
            None => first_with(None).or_else(|| first_with(Some(&Mark::Skipped))).unwrap_or(0),
        };
        Ok(Self {
            screen: None,
            waits_after_a_pass: true,
            course,
            marks,
            environment,
            index,
            example: Score::default(),
            heard: Score::default(),
            answers: Vec::new(),
            hints_given: 0,
            is_passed: false,
            replies: Vec::new(),
        })
    }

    /// A line for each lesson, with its mark.
    pub fn list(&self) -> String {
        let row = |(index, lesson): (usize, &Lesson)| {
            let mark = self.marks.get(&lesson.file).map(|mark| format!(" ({})", mark.word())).unwrap_or_default();
            format!("{:>2}. {}{mark}\n", index + 1, lesson.title)
        };
        strd_lang::harmless(&String::from_iter(self.course.lessons.iter().enumerate().map(row)))
    }

    /// Greets the learner, and starts the first lesson.
    pub fn begin(&mut self) -> Vec<Reply> {
        self.say(WELCOME);
        self.go_to(self.index);
        std::mem::take(&mut self.replies)
    }

    /// Answers a line that the learner has typed. It is `None` if the line is not for the tutor.
    pub fn obey(&mut self, line: &str) -> Option<Vec<Reply>> {
        let line = line.strip_prefix(':').unwrap_or(line).to_lowercase();
        let (name, rest) = line.split_once(' ').unwrap_or((&line, ""));
        match self.carry_out(name, rest.trim()) {
            Ok(false) => return None,
            Ok(true) => {}
            Err(error) => self.say(format!("Sorry, {error}.")),
        }
        Some(std::mem::take(&mut self.replies))
    }

    /// Whether it will answer the next line that plays, so that the host need not.
    pub fn is_judging(&self) -> bool {
        self.lesson().is_some() && !self.is_passed && !self.answers.is_empty()
    }

    /// Judges the score that plays after the learner has changed it.
    pub fn listen(&mut self, playing: &Score) -> Vec<Reply> {
        if self.is_judging() && !playing.tracks().is_empty() {
            self.judge(playing);
        }
        std::mem::take(&mut self.replies)
    }

    fn lesson(&self) -> Option<&Lesson> {
        self.course.lessons.get(self.index)
    }

    fn say(&mut self, text: impl Into<String>) {
        self.replies.push(Reply::Paragraph(text.into()));
    }

    fn go_to(&mut self, index: usize) {
        self.index = index;
        self.hints_given = 0;
        self.is_passed = false;
        self.replies.push(Reply::Gap);
        let Some(lesson) = self.course.lessons.get(index) else { return self.say(FAREWELL) };
        let title = format!("Lesson {} of {}: {}", index + 1, self.course.lessons.len(), lesson.title);
        self.replies.push(Reply::Title(title));
        self.answers.clear();
        for code in &lesson.answers {
            let answer = check::load(lesson, code, &self.environment);
            if answer.has_errors() {
                self.replies.push(Reply::Mistakes(Mistake::all(&answer.diagnostics)));
            } else {
                self.answers.push(answer.score);
            }
        }
        for (place, part) in lesson.parts.iter().enumerate() {
            self.replies.push(Reply::Gap);
            self.replies.push(match part.clone() {
                Part::Paragraph(text) if place == lesson.task => Reply::Task(text),
                Part::Paragraph(text) => Reply::Paragraph(text),
                Part::Code(code) => Reply::Code(code),
            });
        }
        self.replies.push(Reply::Gap);
        let load = Command::Load { name: lesson.file.clone(), text: lesson.example.text.clone() };
        self.replies.push(Reply::Command(load));
        self.example = check::load(lesson, &lesson.example, &self.environment).score;
        self.heard = self.example.clone();
        if self.answers.is_empty() {
            self.say("This lesson's answer has a mistake, so it cannot be passed. Type `skip`.");
        }
    }

    /// Tells whether the line was for the tutor.
    fn carry_out(&mut self, name: &str, rest: &str) -> Result<bool> {
        match (name, rest, self.lesson()) {
            ("lessons", "", _) => self.replies.push(Reply::Table(self.list())),
            ("lesson", _, _) => self.go_to(index_of(&self.course, rest.parse().unwrap_or(0))?),
            ("back", "", _) if self.index == 0 => bail!("this is the first lesson"),
            ("back", "", _) => self.go_to(self.index - 1),
            (_, _, None) => return Ok(false),
            ("help" | "?", "", _) => {
                let rows = COMMANDS.iter().map(|(form, effect)| format!("{form:12}{effect}\n"));
                self.replies.push(Reply::Table(rows.collect()));
                self.say(MORE_HELP);
            }
            ("help", "all", _) => self.replies.push(Reply::HostHelp),
            ("", _, _) if self.is_passed => self.go_to(self.index + 1),
            ("skip" | "next", "", _) => {
                self.mark(Mark::Skipped);
                self.go_to(self.index + 1);
            }
            ("again", "", _) => self.go_to(self.index),
            ("hint", "", Some(lesson)) => {
                let hint = lesson.hints.get(self.hints_given).cloned();
                self.say(hint.as_deref().unwrap_or("That was the last hint. `answer` shows an answer."));
                self.hints_given += 1;
            }
            ("answer", "", Some(lesson)) => {
                let answer = lesson.answers.first().map(|code| Reply::Code(code.text.clone()));
                self.say("Here is one answer. Type it to hear it:");
                self.replies.extend(answer);
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// A lesson that is done stays done.
    fn mark(&mut self, mark: Mark) {
        let lesson = self.course.lessons[self.index].file.clone();
        if self.marks.get(&lesson) != Some(&Mark::Done) {
            self.marks.insert(lesson.clone(), mark);
            self.replies.push(Reply::Marked { lesson, mark });
        }
    }

    fn judge(&mut self, whole: &Score) {
        // The example, and earlier tries under other names, play on beside this try. They are not held against it.
        let before = std::mem::replace(&mut self.heard, whole.clone());
        let latest = only(whole, |track| !has(&before, track));
        let own = only(whole, |track| !has(&self.example, track));
        let tidied = only(whole, |track| has(&latest, track) || has(&self.example, track));
        let is_right = |attempt: &&Score| self.answers.iter().any(|answer| judge(attempt, answer).is_none());
        if [whole, &own, &latest, &tidied].iter().any(is_right) {
            return self.pass(if own.tracks().is_empty() { whole } else { &own });
        }
        let answer = self.answers[0].clone();
        let attempt =
            [&latest, &tidied].into_iter().find(|it| it.tracks().len() == answer.tracks().len()).unwrap_or(whole);
        let Some(Miss { cycle, what }) = judge(attempt, &answer) else { return };
        // Tracks that are right already would crowd the picture.
        let task = only(&answer, |track| !has(attempt, track));
        let yours = only(attempt, |track| !has(&answer, track));
        if task.tracks().is_empty() || yours.tracks().is_empty() {
            self.show(&[("task", &answer), ("yours", attempt)], cycle);
        } else {
            self.show(&[("task", &task), ("yours", &yours)], cycle);
        }
        self.say(format!("Not yet. {what}"));
    }

    fn pass(&mut self, attempt: &Score) {
        self.is_passed = true;
        self.mark(Mark::Done);
        if self.screen.is_some() {
            self.show(&[("yours", attempt)], 0);
        }
        if self.waits_after_a_pass {
            let is_last = self.index + 1 == self.course.lessons.len();
            let onward = if is_last { "ends the course" } else { "starts the next lesson" };
            self.say(format!("That's it! Play with it for as long as you like. Enter on an empty line {onward}."));
        } else {
            self.say("That's it!");
            self.go_to(self.index + 1);
        }
    }

    /// Scores one above the other, from a cycle on.
    fn show(&mut self, scores: &[(&'static str, &Score)], cycle: i64) {
        if let Some(lines) = self.screen.and_then(|screen| picture::comparison(scores, cycle, screen)) {
            return self.replies.push(Reply::Picture(lines));
        }
        for (name, score) in scores {
            self.say(format!("Cycle {cycle}, {name}: {}.", in_words(score, cycle)));
        }
    }
}

fn index_of(course: &Course, number: usize) -> Result<usize> {
    let count = course.lessons.len();
    ensure!((1..=count).contains(&number), "the lessons go from 1 to {count}");
    Ok(number - 1)
}
