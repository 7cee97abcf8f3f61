//! Tests a course, as its teacher would before a class.

use strd_lang::Purpose;
use strd_vm::{Context, Score};

use super::Course;
use super::exercise::Exercise;
use super::judge::{JUDGED_CYCLES, judge};
use super::lesson::Lesson;
use super::markdown::Code;
use crate::describe::sound::sounds;
use crate::environment::Environment;
use crate::loaded::LoadedScore;
use crate::mistake::Mistake;

/// One thing that is wrong with a lesson.
pub enum Problem {
    /// The mistakes of one block, at their lines in the lesson's file.
    Mistakes(Vec<Mistake>),
    /// A line that starts with the file and the line of an answer.
    Answer(String),
}

/// A block, with its lines numbered as they are in the lesson's file.
pub(super) fn load(lesson: &Lesson, code: &Code, environment: &Environment) -> LoadedScore {
    let text = "\n".repeat(code.line) + &code.text;
    let mut loaded = LoadedScore::open(&lesson.file, &text, environment.files(None), environment);
    loaded.rehearse(Purpose::Play);
    loaded
}

/// All that is wrong with the examples and answers of a course.
pub fn check(course: &Course, environment: &Environment) -> Vec<Problem> {
    let mut problems = Vec::new();
    for lesson in &course.lessons {
        let example = load(lesson, &lesson.example, environment);
        if !example.diagnostics.is_empty() {
            problems.push(Problem::Mistakes(Mistake::all(&example.diagnostics)));
        }
        let exercise = Exercise::new(lesson, environment);
        if lesson.broken.is_some() {
            let starter = load(lesson, &Code { text: lesson.starter(), line: 0 }, environment);
            if !starter.has_errors() && exercise.judge(&starter.score, starter.text()).fault.is_none() {
                problems.push(Problem::Answer(format!(
                    "{}: in `{}`, the broken line needs no mending",
                    lesson.file, lesson.title
                )));
            }
        }
        for code in &lesson.answers {
            let answer = load(lesson, code, environment);
            let fault = |what: &str| Problem::Answer(format!("{}:{}: {what}", lesson.file, code.line));
            if !answer.diagnostics.is_empty() {
                problems.push(Problem::Mistakes(Mistake::all(&answer.diagnostics)));
            } else if is_silent(&answer.score) {
                problems.push(fault("this answer makes no sound"));
            } else if let Some(lack) = exercise.judge(&answer.score, &code.text).fault {
                problems.push(fault(&format!("this answer does not meet the goal. {lack}")));
            } else if lesson.goal.is_empty()
                && example.diagnostics.is_empty()
                && judge(&example.score, &answer.score).is_none()
            {
                problems.push(fault("this answer sounds just like the example, so there is nothing to do"));
            }
        }
    }
    problems
}

fn is_silent(score: &Score) -> bool {
    (0..JUDGED_CYCLES).all(|cycle| sounds(score, cycle, &mut Context::for_score(score)).is_empty())
}
