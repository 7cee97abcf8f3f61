//! One lesson's task, ready to judge attempts. The prompt's tutor and the page both ask it.

use serde::Serialize;
use strd_vm::{Context, Score, Track};

use super::cause::cause;
use super::check::load;
use super::goal::{Condition, Heard};
use super::judge::{Miss, judge, unmatched};
use super::lesson::Lesson;
use crate::describe::sound::{Sound, sounds};
use crate::environment::Environment;
use crate::mistake::Mistake;

/// The most cycles, and sounds, that a timeline shows.
const MOST_CYCLES_SHOWN: i64 = 4;
const MOST_SOUNDS_SHOWN: usize = 256;

/// A task with its example and its answers loaded.
pub struct Exercise {
    /// What is wrong with the lesson's own answers. Those are left out.
    pub mistakes: Vec<Mistake>,
    pub(super) example: Score,
    pub(super) answers: Vec<Score>,
    goal: Vec<Condition>,
    is_by_ear: bool,
}

/// What is said of an attempt.
pub struct Verdict {
    /// Why it does not pass. `None` if it does.
    pub fault: Option<String>,
    /// Each condition of an open task, and whether it is met.
    pub conditions: Vec<(String, bool)>,
    /// The first cycle that is wrong.
    pub cycle: i64,
    /// The tracks that were judged.
    pub yours: Score,
    /// Those of the answer that they were compared with, if there is one to show.
    pub task: Option<Score>,
}

/// A sound in a timeline.
#[derive(Serialize)]
pub struct Bar {
    /// In cycles from the first that is shown.
    pub begin: f64,
    /// In cycles.
    pub length: f64,
    /// Its sound or its note.
    pub label: String,
    /// Whether the other timeline lacks it.
    pub differs: bool,
}

/// The task's timeline and the learner's, over the same cycles.
#[derive(Serialize)]
pub struct Timelines {
    /// How many cycles they show.
    pub cycles: i64,
    /// `None` if the task has no one answer, or must be found by ear.
    pub task: Option<Vec<Bar>>,
    /// The learner's.
    pub yours: Vec<Bar>,
}

pub(super) fn has(score: &Score, track: &Track) -> bool {
    score.tracks().iter().any(|other| other.name == track.name && other.identity == track.identity)
}

/// Some of a score's tracks, at its tempo. They are heard even if the learner has muted them, to listen to another.
pub(super) fn only(score: &Score, is_wanted: impl Fn(&Track) -> bool) -> Score {
    let wanted = score.tracks().iter().filter(|track| is_wanted(track));
    let mut part = Score::new(wanted.map(|track| Track { muted: false, ..track.clone() }).collect());
    part.tempo.clone_from(&score.tempo);
    part
}

impl Exercise {
    /// Loads a lesson's blocks.
    pub fn new(lesson: &Lesson, environment: &Environment) -> Self {
        let (faulty, sound): (Vec<_>, _) =
            lesson.answers.iter().map(|code| load(lesson, code, environment)).partition(|it| it.has_errors());
        Self {
            mistakes: faulty.iter().flat_map(|answer| Mistake::all(&answer.diagnostics)).collect(),
            example: load(lesson, &lesson.example, environment).score,
            answers: sound.into_iter().map(|answer| answer.score).collect(),
            goal: lesson.goal.clone(),
            is_by_ear: lesson.is_by_ear,
        }
    }

    /// Whether anything can pass it.
    pub fn is_possible(&self) -> bool {
        !self.answers.is_empty()
    }

    /// Judges a whole score, which `text` made. The example may play on beside the learner's own tracks.
    pub fn judge(&self, whole: &Score, text: &str) -> Verdict {
        if !self.goal.is_empty() {
            return self.judge_open(whole, text);
        }
        let all = only(whole, |_| true);
        let own = only(whole, |track| !has(&self.example, track));
        let passed = [whole, &all, &own].into_iter().find(|attempt| self.is_right(attempt));
        let (None, Some(answer)) = (passed, self.answers.first()) else {
            let fault =
                passed.is_none().then(|| "This lesson's answer has a mistake, so it cannot be passed.".to_owned());
            let yours = passed.unwrap_or(whole).clone();
            return Verdict { fault, conditions: Vec::new(), cycle: 0, task: passed.cloned(), yours };
        };
        let attempt = if own.tracks().len() == answer.tracks().len() && !whole.is_transformed() { &own } else { whole };
        let Miss { cycle, what, when } = judge(attempt, answer).unwrap_or_default();
        let is_right =
            |score: &Score| self.is_right(score) || self.is_right(&only(score, |track| !has(&self.example, track)));
        let cause = cause(text, attempt, answer, cycle, is_right);
        let detail = if self.is_by_ear { format!("{when}, they differ. Listen again.") } else { what };
        // Tracks that are right already would crowd the picture.
        let task = only(answer, |track| !has(attempt, track));
        let yours = only(attempt, |track| !has(answer, track));
        let (task, yours) = if task.tracks().is_empty() || yours.tracks().is_empty() {
            (answer.clone(), attempt.clone())
        } else {
            (task, yours)
        };
        let fault = Some(cause.map_or(detail.clone(), |cause| format!("{cause} {detail}")));
        Verdict { fault, conditions: Vec::new(), cycle, yours, task: (!self.is_by_ear).then_some(task) }
    }

    fn is_right(&self, attempt: &Score) -> bool {
        self.answers.iter().any(|answer| judge(attempt, answer).is_none())
    }

    fn judge_open(&self, whole: &Score, text: &str) -> Verdict {
        let own = only(whole, |track| !has(&self.example, track));
        // An example of one track is there to be replaced, and one of several to be added to.
        let is_replaced = self.example.tracks().len() == 1 && !own.tracks().is_empty() && !whole.is_transformed();
        let yours = if is_replaced {
            own
        } else if whole.is_transformed() {
            whole.clone()
        } else {
            only(whole, |_| true)
        };
        let heard = Heard::new(&yours, text);
        let lacks = Vec::from_iter(self.goal.iter().map(|condition| (condition.text.clone(), condition.lack(&heard))));
        let unmet =
            lacks.iter().find_map(|(condition, lack)| Some(format!("It needs this: {condition}. {}", lack.as_ref()?)));
        let is_example = judge(&yours, &self.example).is_none() && yours.tempo == self.example.tempo;
        let fault = unmet.or_else(|| is_example.then(|| "That is the example. Make it your own.".to_owned()));
        let conditions = lacks.into_iter().map(|(condition, lack)| (condition, lack.is_none())).collect();
        Verdict { fault, conditions, cycle: 0, yours, task: None }
    }
}

impl Verdict {
    /// For a host that draws them itself.
    pub fn timelines(&self) -> Timelines {
        let first = self.cycle - self.cycle % MOST_CYCLES_SHOWN;
        let cycles_of = |score: &Score| {
            let mut context = Context::for_score(score);
            Vec::from_iter((first..first + MOST_CYCLES_SHOWN).map(|cycle| sounds(score, cycle, &mut context)))
        };
        let (yours, task) = (cycles_of(&self.yours), self.task.as_ref().map(cycles_of));
        let repeats_after = |count: usize| {
            let is_same = |a: &Vec<Sound>, b: &Vec<Sound>| a.len() == b.len() && unmatched(a, b).is_empty();
            task.iter().chain([&yours]).all(|all| all.iter().zip(&all[count..]).all(|(a, b)| is_same(a, b)))
        };
        let count =
            (1..MOST_CYCLES_SHOWN as usize).find(|count| repeats_after(*count)).unwrap_or(MOST_CYCLES_SHOWN as usize);
        let bars = |own: &[Vec<Sound>], other: Option<&Vec<Vec<Sound>>>| {
            let of_cycle = |index: usize| {
                let alone = other.map(|other| unmatched(&own[index], &other[index])).unwrap_or_default();
                own[index].iter().map(move |sound| Bar {
                    begin: index as f64 + sound.begin.to_f64(),
                    length: sound.length.to_f64(),
                    label: sound.name().trim_start_matches("note ").to_owned(),
                    differs: alone.iter().any(|it| std::ptr::eq(*it, sound)),
                })
            };
            (0..count).flat_map(of_cycle).take(MOST_SOUNDS_SHOWN).collect()
        };
        Timelines {
            cycles: count as i64,
            task: task.as_ref().map(|task| bars(task, Some(&yours))),
            yours: bars(&yours, task.as_ref()),
        }
    }
}
