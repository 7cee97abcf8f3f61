//! `strd learn`: a course at the prompt.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::Result;
use strd_session::Environment;
use strd_session::course::{self, Course, Problem, Tutor};
use strd_session::words::counted;

use crate::app::App;
use crate::console::{Console, Next};
use crate::learn::{self, Lessons, StoredProgress};
use crate::prompt::{self, Prompt};
use crate::settings::SpeakerOptions;
use crate::{console, messages, perform};

#[derive(clap::Args)]
pub struct Arguments {
    /// A folder or a Markdown file of lessons, in place of the built-in course
    #[arg(value_name = "LESSONS")]
    folder: Option<PathBuf>,
    /// Start at this lesson [default: the first that is not done]
    #[arg(long, value_name = "N", conflicts_with_all = ["list", "check"])]
    lesson: Option<usize>,
    /// List the lessons, and which are done
    #[arg(long, conflicts_with = "check")]
    list: bool,
    /// Test the lessons, as a teacher would before a class
    #[arg(long)]
    check: bool,
    /// Forget which lessons are done, for the next learner
    #[arg(long, conflicts_with = "check")]
    restart: bool,
    #[command(flatten)]
    audio: SpeakerOptions,
}

pub fn run(Arguments { folder, lesson, list, check, restart, audio }: Arguments, app: &App) -> Result<ExitCode> {
    // `strd learn 3` is what a learner tries.
    let number = folder.as_ref().filter(|path| !path.exists()).and_then(|path| path.to_str()?.parse().ok());
    let folder = folder.filter(|_| number.is_none());
    let course = folder.as_deref().map_or_else(learn::built_in_course, learn::read_course)?;
    let folder = folder.as_deref().map(Path::canonicalize).transpose()?;
    let environment = app.environment(folder.as_deref().map_or(Path::new(""), learn::folder_of));
    if check {
        return Ok(check_course(&course, &environment, app));
    }
    let progress = StoredProgress::of(folder.as_deref());
    if restart {
        progress.forget()?;
    }
    let mut tutor = Tutor::new(course, progress.marks(), lesson.or(number), environment.clone())?;
    if list {
        io::stdout().write_all(tutor.list().as_bytes())?;
        return Ok(ExitCode::SUCCESS);
    }
    let (console, mut live) = Console::start(app, &environment.folder, audio.devices()?)?;
    let mut prompt = Prompt::open(app.report)?;
    live.player().warm_up();
    messages::write(&console::text_of(app.report, &live.tick()));
    tutor.waits_after_a_pass = prompt.is_terminal();
    let mut lessons = Lessons { tutor, progress, report: app.report, prompt_help: prompt::help(), offer: None };
    lessons.begin(&mut live);
    prompt.lessons = Some(lessons);
    perform::run(console, live, Some(prompt), Next::Prompt(String::new()), Vec::new())
}

fn check_course(course: &Course, environment: &Environment, app: &App) -> ExitCode {
    let problems = course::check(course, environment);
    for problem in &problems {
        match problem {
            Problem::Mistakes(all) => messages::write(&app.report.drawn_in_full(&messages::diagnostics_of(all))),
            Problem::Answer(line) => messages::line(&format!("error: {line}")),
        }
    }
    let lessons = counted(course.lessons.len(), "lesson");
    messages::line(&format!("Checked {lessons}, and found {}.", counted(problems.len(), "problem")));
    messages::status(!problems.is_empty())
}
