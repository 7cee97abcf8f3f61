//! The course and the example pieces, for the page.

use std::collections::BTreeMap;

use include_dir::{Dir, include_dir};
use serde::Deserialize;
use serde_json::{Value as Json, json};
use strd_lang::Purpose;
use strd_session::course::{self, Course, Exercise, Lesson, Marks, Problem};
use strd_session::{Document, pieces};

use crate::request::{Reply, to_json};
use crate::workspace::Workspace;

static COURSE: Dir = include_dir!("$CARGO_MANIFEST_DIR/../course");
static EXAMPLES: Dir = include_dir!("$CARGO_MANIFEST_DIR/../examples");

/// A course's files by their names, or none for the built-in one.
type Files = Option<BTreeMap<String, String>>;

#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Request {
    Pieces,
    /// Its lessons, with the marks that were stored for them.
    Read {
        files: Files,
        marks: Marks,
    },
    /// What a teacher should mend in it.
    Check {
        files: Files,
    },
    /// The verdict on a score, for the lesson at an index.
    Judge {
        files: Files,
        lesson: usize,
        document: Document,
    },
}

pub fn answer(request: Request, workspace: &Workspace) -> Reply {
    match request {
        Request::Pieces => to_json(pieces::pieces(|name| EXAMPLES.get_file(name)?.contents_utf8())),
        Request::Read { files, marks } => {
            let course = read(&files)?;
            let marks = course.marks(&marks);
            let lessons = Json::from_iter(course.lessons.iter().map(shown));
            Ok(json!({"lessons": lessons, "next": course.next_to_take(&marks), "marks": marks}))
        }
        Request::Check { files } => {
            Ok(course::check(&read(&files)?, &workspace.environment).iter().flat_map(lines).collect())
        }
        Request::Judge { files, lesson, document } => {
            let course = read(&files)?;
            let exercise =
                Exercise::new(course.lessons.get(lesson).ok_or("there is no such lesson")?, &workspace.environment);
            let mut loaded = workspace.load(&document);
            loaded.rehearse(Purpose::Play);
            let verdict = exercise.judge(&loaded.score, &document.text);
            let timelines = verdict.timelines();
            Ok(
                json!({"has_errors": loaded.has_errors(), "fault": verdict.fault, "conditions": verdict.conditions, "timelines": timelines}),
            )
        }
    }
}

fn read(files: &Files) -> Result<Course, String> {
    let course = match files {
        Some(files) => Course::read(files.iter().map(|(name, text)| (name.as_str(), text.as_str()))),
        None => Course::read(COURSE.files().filter_map(|file| Some((file.path().to_str()?, file.contents_utf8()?)))),
    };
    course.map_err(|error| error.to_string())
}

fn shown(lesson: &Lesson) -> Json {
    json!({
        "key": lesson.key, "title": lesson.title, "parts": lesson.parts, "task": lesson.task, "hints": lesson.hints,
        "starter": lesson.starter(), "answer": lesson.answers[0].text, "is_by_ear": lesson.is_by_ear, "is_open": !lesson.goal.is_empty(),
    })
}

fn lines(problem: &Problem) -> Vec<String> {
    match problem {
        Problem::Mistakes(all) => all.iter().map(ToString::to_string).collect(),
        Problem::Answer(line) => vec![line.clone()],
    }
}
