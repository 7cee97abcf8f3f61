//! `strd share`: writes a score, a performance or a course as one web page.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result, ensure};
use strd_session::course::Course;
use strd_session::share::Bundle;

use crate::app::App;
use crate::input::ScoreInput;
use crate::web::Page;
use crate::{files, journal, learn, messages};

#[derive(clap::Args)]
#[command(mut_group("ScoreInput", |group| group.arg("journal")))]
pub struct Arguments {
    #[command(flatten)]
    input: ScoreInput,
    /// Share a whole performance from its journal, edits and all [default: the latest]
    #[arg(long, value_name = "FILE")]
    journal: Option<Option<PathBuf>>,
    /// The page to write [default: the score's name, ending in .html]
    #[arg(short, long, value_name = "FILE.html")]
    output: Option<PathBuf>,
}

pub fn run(Arguments { input, journal, output }: Arguments, app: &App) -> Result<ExitCode> {
    let journal = match journal {
        Some(named) => Some(named.map_or_else(journal::latest, Ok)?),
        None => input.file.clone().filter(|file| file.is_file() && journal::is_one(file)),
    };
    let source = journal.as_ref().or(input.file.as_ref());
    let output = match (output, source.filter(|_| journal.is_none())) {
        (Some(output), _) => output,
        (None, score) => {
            let usual = score.map_or("performance.html".into(), |score| score.with_extension("html"));
            ensure!(!usual.exists(), "`{}` is there already. To write over it, name it with `-o`", usual.display());
            usual
        }
    };
    // Refusing other endings keeps a slip of the hand from writing over a score.
    let is_page =
        output.extension().is_some_and(|ending| ["html", "htm"].iter().any(|html| ending.eq_ignore_ascii_case(html)));
    ensure!(
        is_page,
        "I write a web page, so its name should end in .html. Try `{}`",
        output.with_extension("html").display()
    );
    ensure!(
        !source.is_some_and(|source| files::is_same_file(source, &output)),
        "`{}` is the score itself",
        output.display()
    );

    let template = Page::find()?.share_template()?;
    let name = output.file_stem().unwrap_or_default().to_string_lossy();
    let bundle = match &journal {
        Some(path) => of_journal(&name, path, app)?,
        None if let Some(path) = input.file.as_ref().filter(|path| is_course(path)) => {
            Bundle::of_course(&name, learn::read_files(path)?, &app.environment(learn::folder_of(path)))?
        }
        None => {
            let Some(loaded) = input.open_to_play(app, None)? else { return Ok(ExitCode::FAILURE) };
            Bundle::of_score(&name, &loaded)
        }
    };
    bundle.left_out.iter().for_each(|line| messages::line(line));
    let page = bundle.page(&template)?;
    files::write_whole(&output, page.as_bytes())?;
    let megabytes = page.len() as f64 / 1e6;
    messages::line(&format!("Wrote `{}`: {megabytes:.1} MB, with {}.", output.display(), bundle.contents()));
    Ok(ExitCode::SUCCESS)
}

fn is_course(path: &Path) -> bool {
    path.is_dir() || path.file_name().is_some_and(|name| Course::is_lesson(&name.to_string_lossy()))
}

fn of_journal(name: &str, path: &Path, app: &App) -> Result<Bundle> {
    let reader = journal::read(path)?;
    let environment = app.with_soundfont(reader.header.soundfont.as_deref()).environment(reader.files.folder());
    Bundle::of_journal(name, reader, &environment).with_context(|| format!("I can't share `{}`", path.display()))
}
