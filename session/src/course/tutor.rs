//! Leads a learner through a course. The session is a real one: the tutor only asks it to play, and listens.

use anyhow::{Result, bail, ensure};
use serde::{Deserialize, Serialize};
use strd_lang::TypedScore;
use strd_vm::{Context, Key, Score};

use super::Course;
use super::exercise::{Exercise, Verdict, has, only};
use super::judge::in_words;
use super::lesson::{Lesson, Part};
use super::progress::{Mark, Marks};
use crate::describe::sound::sounds;
use crate::environment::Environment;
use crate::live::Command;
use crate::loaded::LoadedScore;
use crate::mistake::Mistake;
use crate::picture::{self, screen::Screen};

const WELCOME: &str = "Each lesson plays an example and sets a task. Type your answer and press Enter. You cannot break \
    anything. If you are stuck, type `hint`. Ctrl-C stops the sound, and `quit` leaves.";
const FAREWELL: &str = "That was the last lesson. The music is yours now: play on, and `:save song.strd` keeps it. \
    Afterwards, `strd share song.strd` makes a web page of it to send to anyone. `:help` shows what else the prompt can do.";
const MORE_HELP: &str =
    "`quit` leaves, `:describe` says what is playing, and `:help all` lists the prompt's own commands.";

const COMMANDS: [(&str, &str); 8] = [
    ("hint", "give a hint; ask again for more"),
    ("answer", "show an answer"),
    ("again", "show this lesson again, and play its example"),
    ("listen", "play the task, to hear how it should sound"),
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
    /// Something that the tutor says.
    Paragraph(String),
    /// A part of the lesson, or an answer.
    Part(Part),
    /// The task starts here.
    Task,
    /// The next line should start out as this, for the learner to mend.
    Offer(String),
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
        /// As [`Lesson::key`].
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
    exercise: Option<Exercise>,
    /// What was playing before the line that is being judged.
    heard: Score,
    hints_given: usize,
    is_passed: bool,
    /// What the call in progress will give.
    replies: Vec<Reply>,
}

impl Tutor {
    /// It will begin at `lesson`, counted from 1, or else at the first that is not done.
    pub fn new(course: Course, marks: Marks, lesson: Option<usize>, environment: Environment) -> Result<Self> {
        let marks = course.marks(&marks);
        let index = lesson.map_or(Ok(course.next_to_take(&marks)), |number| index_of(&course, number))?;
        Ok(Self {
            screen: None,
            waits_after_a_pass: true,
            course,
            marks,
            environment,
            index,
            exercise: None,
            heard: Score::default(),
            hints_given: 0,
            is_passed: false,
            replies: Vec::new(),
        })
    }

    /// A line for each lesson, with its mark.
    pub fn list(&self) -> String {
        let row = |(index, lesson): (usize, &Lesson)| {
            let mark = self.marks.get(&lesson.key).map(|mark| format!(" ({})", mark.word())).unwrap_or_default();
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

    /// Whether a line is one of its commands, whatever else has been left unfinished.
    pub fn is_command(line: &str) -> bool {
        let is_named = |(form, _): &(&str, &str)| match form.strip_suffix('N') {
            Some(name) => line.strip_prefix(name).is_some_and(|number| number.parse::<usize>().is_ok()),
            None => line.eq_ignore_ascii_case(form),
        };
        COMMANDS.iter().any(is_named)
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
        !self.is_passed && self.exercise.as_ref().is_some_and(Exercise::is_possible)
    }

    /// Judges the score that plays after the learner has entered `line`. `text` is that of the whole score.
    pub fn listen(&mut self, playing: &Score, text: &str, line: &str) -> Vec<Reply> {
        if self.is_judging() {
            self.judge(playing, text, line);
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
        self.exercise = None;
        let Some(lesson) = self.course.lessons.get(index) else { return self.say(FAREWELL) };
        let title = format!("Lesson {} of {}: {}", index + 1, self.course.lessons.len(), lesson.title);
        self.replies.push(Reply::Title(title));
        let exercise = Exercise::new(lesson, &self.environment);
        self.replies.push(Reply::Mistakes(exercise.mistakes.clone()));
        let is_item =
            |part: &Part| matches!(part, Part::Prose(prose) if matches!(prose.role, super::Role::Item { .. }));
        for (place, part) in lesson.parts.iter().enumerate() {
            if place == 0 || !is_item(part) || !is_item(&lesson.parts[place - 1]) {
                self.replies.push(Reply::Gap);
            }
            self.replies.extend((place == lesson.task).then_some(Reply::Task));
            self.replies.push(Reply::Part(part.clone()));
        }
        self.replies.push(Reply::Gap);
        if !lesson.goal.is_empty() {
            let conditions = Vec::from_iter(lesson.goal.iter().map(|condition| condition.text.as_str()));
            self.replies
                .push(Reply::Paragraph(format!("Anything passes that has all of this: {}.", conditions.join("; "))));
        }
        let first = if lesson.is_by_ear { &lesson.answers[0] } else { &lesson.example };
        self.replies.push(Reply::Command(Command::Load { name: lesson.file.clone(), text: first.text.clone() }));
        self.replies.extend(lesson.broken.clone().map(Reply::Offer));
        if lesson.is_by_ear {
            self.say("It is playing now. `listen` brings it back whenever you like.");
        }
        self.heard = exercise.example.clone();
        if !exercise.is_possible() {
            self.say("This lesson's answer has a mistake, so it cannot be passed. Type `skip`.");
        }
        self.exercise = Some(exercise);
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
            ("listen", "", Some(lesson)) => {
                let text = lesson.answers[0].text.clone();
                self.say(if lesson.goal.is_empty() {
                    "This is how it should sound."
                } else {
                    "This is one way that it could sound."
                });
                self.load(text);
            }
            ("hint", "", Some(lesson)) => {
                let hint = lesson.hints.get(self.hints_given).cloned();
                self.say(hint.as_deref().unwrap_or("That was the last hint. `answer` shows an answer."));
                self.hints_given += 1;
            }
            ("answer", "", Some(lesson)) => {
                let answer = lesson.answers.first().map(|code| Reply::Part(Part::Code(code.text.clone())));
                self.say("Here is one answer. Type it to hear it:");
                self.replies.extend(answer);
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// A lesson that is done stays done.
    fn mark(&mut self, mark: Mark) {
        let lesson = self.course.lessons[self.index].key.clone();
        if self.marks.get(&lesson) != Some(&Mark::Done) {
            self.marks.insert(lesson.clone(), mark);
            self.replies.push(Reply::Marked { lesson, mark });
        }
    }

    fn load(&mut self, text: String) {
        self.heard = self.score_of(&text).unwrap_or_default();
        self.replies.push(Reply::Command(Command::Load { name: "lesson".to_owned(), text }));
    }

    fn score_of(&self, text: &str) -> Option<Score> {
        let loaded = LoadedScore::open("lesson", text, self.environment.files(None), &self.environment);
        (!loaded.has_errors()).then_some(loaded.score)
    }

    /// The example as it would be after a line, had the learner typed nothing else.
    fn on_the_example(&self, line: &str) -> Option<(Score, String)> {
        let example = TypedScore::of_score(&self.lesson()?.example.text).ok()?;
        let text = example.after(line).ok()?.text();
        Some((self.score_of(&text)?, text))
    }

    /// Whatever else has been tried, and still plays or has been stopped, is not held against a line.
    fn judge(&mut self, whole: &Score, text: &str, line: &str) {
        let before = std::mem::replace(&mut self.heard, whole.clone());
        let alone = self.score_of(line).filter(|score| !score.tracks().is_empty());
        let is_a_try =
            alone.is_some() || whole.tempo != before.tempo || whole.tracks().iter().any(|track| !has(&before, track));
        let (Some(exercise), Some(lesson), true) = (&self.exercise, self.lesson(), is_a_try) else { return };
        // What is played for the ear is no attempt of the learner's.
        let is_the_task = |track: &_| lesson.is_by_ear && has(&exercise.answers[0], track) && has(&before, track);
        let own = if whole.is_transformed() { whole.clone() } else { only(whole, |track| !is_the_task(track)) };
        let verdict = exercise.judge(&own, if lesson.goal.is_empty() && alone.is_some() { line } else { text });
        if verdict.fault.is_none() {
            return self.pass(&verdict.yours);
        }
        let fresh = self.on_the_example(line).map(|(score, text)| (exercise.judge(&score, &text), text));
        match fresh {
            Some((Verdict { fault: None, yours, .. }, text)) => {
                self.load(text);
                self.pass(&yours);
            }
            _ if alone.as_ref().is_some_and(is_only_an_effect) && !before.tracks().is_empty() => {
                self.heard = before;
                self.replies.push(Reply::Command(Command::Undo));
                self.say(format!("Not yet. By itself, that took the place of the music, so I have put the music back. To add to it, start with `#`: `# {}`.", line.trim()));
            }
            // One line's worth is the nearest miss, unless the task is to build on earlier lines.
            Some((fresh, _)) if lesson.goal.is_empty() && alone.is_some() => self.explain(fresh),
            _ => self.explain(verdict),
        }
    }

    fn explain(&mut self, Verdict { fault, cycle, yours, task, .. }: Verdict) {
        match &task {
            Some(task) => self.show(&[("task", task), ("yours", &yours)], cycle),
            None => self.show(&[("yours", &yours)], cycle),
        }
        self.say(format!("Not yet. {}", fault.unwrap_or_default()));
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

/// Whether it sets controls, and none that says what to play.
fn is_only_an_effect(score: &Score) -> bool {
    let all = sounds(score, 0, &mut Context::for_score(score));
    let voices = [Key::S, Key::NOTE, Key::N, Key::FREQ, Key::CHORD, Key::VALUE];
    !all.is_empty() && all.iter().all(|sound| voices.iter().all(|key| sound.get(key).is_none()))
}

fn index_of(course: &Course, number: usize) -> Result<usize> {
    let count = course.lessons.len();
    ensure!((1..=count).contains(&number), "the lessons go from 1 to {count}");
    Ok(number - 1)
}
