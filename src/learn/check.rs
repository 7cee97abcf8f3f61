//! Tests a course, as its teacher would before a class.

use strd_lang::Purpose;
use strd_vm::{Context, Score};

use super::course::{Code, Course, Lesson};
use super::judge::{JUDGED_CYCLES, judge};
use crate::describe::sound::sounds;
use crate::files::Files;
use crate::load::Loaded;
use crate::report;

/// The score of a block, or its mistakes as they are drawn, at their lines in the lesson's file.
pub(super) fn score(course: &Course, lesson: &Lesson, code: &Code, with_warnings: bool) -> Result<Score, String> {
    let files = course.folder.as_deref().map(Files::in_folder).unwrap_or_default();
    let mut loaded = Loaded::among(files, &lesson.file, &("\n".repeat(code.line) + &code.text));
    loaded.rehearse(Purpose::Play);
    let is_faulty = loaded.has_errors() || (with_warnings && !loaded.diagnostics.is_empty());
    if is_faulty { Err(report::drawn_in_full(&loaded.diagnostics)) } else { Ok(loaded.score) }
}

/// One text for each problem.
pub fn check(course: &Course) -> Vec<String> {
    let mut faults = Vec::new();
    for lesson in &course.lessons {
        let example = score(course, lesson, &lesson.example, true).map_err(|drawn| faults.push(drawn));
        for code in &lesson.answers {
            let fault = |what: &str| strd_lang::harmless(&format!("error: {}:{}: {what}\n", lesson.file, code.line));
            let is_silent = |answer: &Score| {
                (0..JUDGED_CYCLES).all(|cycle| sounds(answer, cycle, &mut Context::for_score(answer)).is_empty())
            };
            faults.extend(match score(course, lesson, code, true) {
                Err(drawn) => Some(drawn),
                Ok(answer) if is_silent(&answer) => Some(fault("this answer makes no sound")),
                Ok(answer) if example.as_ref().is_ok_and(|example| judge(example, &answer).is_none()) => {
                    Some(fault("this answer sounds just like the example, so there is nothing to do"))
                }
                Ok(_) => None,
            });
        }
    }
    faults
}
