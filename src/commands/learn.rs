//! `strd learn`: a course at the prompt.

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;

use crate::learn::{self, Course, Tutor};
use crate::prompt::{self, Start};
use crate::report;
use crate::settings::SpeakerOptions;
use strd_session::words::counted;

#[derive(clap::Args)]
pub struct Arguments {
    /// A folder of lessons, in place of the built-in course
    #[arg(value_name = "DIR")]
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

pub fn run(Arguments { folder, lesson, list, check, restart, audio }: Arguments) -> Result<ExitCode> {
    // `strd learn 3` is what a learner tries.
    let number = folder.as_ref().filter(|path| !path.exists()).and_then(|path| path.to_str()?.parse().ok());
    let course = folder.filter(|_| number.is_none()).map_or_else(Course::built_in, |folder| Course::read(&folder))?;
    if check {
        let faults = learn::check(&course);
        report::write(&faults.concat());
        report::line(&format!(
            "Checked {}, and found {}.",
            counted(course.lessons.len(), "lesson"),
            counted(faults.len(), "problem")
        ));
        return Ok(report::status(!faults.is_empty()));
    }
    let tutor = Tutor::new(course, lesson.or(number), restart)?;
    if list {
        io::stdout().write_all(tutor.list().as_bytes())?;
        return Ok(ExitCode::SUCCESS);
    }
    prompt::run(audio.gear()?, Start::Course(Box::new(tutor)))
}
