//! `strd fix`: makes the repairs that are sure, and shows what changed.

use std::io::{self, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::Result;
use strd_lang::{Diagnostic, Fix, Purpose};

use crate::app::App;
use crate::{files, messages};
use strd_session::words::counted;

/// Each round checks the whole score again, so a long score gets fewer rounds.
const MOST_ROUNDS: usize = 200;
const MOST_BYTES_CHECKED: usize = 32 << 20;

/// With no more sure fixes than this, the score is checked after each, since one may mend several errors.
const MADE_ONE_BY_ONE: usize = 8;

#[derive(clap::Args)]
pub struct Arguments {
    /// The file that holds the score
    file: PathBuf,
    /// Show the repairs, but leave the file as it is
    #[arg(long)]
    dry_run: bool,
}

pub fn run(Arguments { file, dry_run }: Arguments, app: &App) -> Result<ExitCode> {
    let name = file.display();
    let (original, saved) = files::read_file(&file)?;
    let (text, made, left) = mend(&file, original.clone(), app);
    if made > 0 {
        if !dry_run {
            files::rewrite(&file, &original, &saved.encode(&text))?;
        }
        // The verdict stands, however little of the difference was read.
        io::stdout().write_all(app.report.difference(&name.to_string(), &original, &text).as_bytes()).ok();
    }
    app.report.diagnostics(&left);
    let errors = left.iter().filter(|each| each.is_error()).count();
    let repairs = counted(made, "repair");
    let done = match made {
        0 if left.is_empty() => "No mistakes found.".to_owned(),
        0 => format!("I am not sure of any repair, so `{name}` is as it was."),
        _ if dry_run => format!("I would make {repairs} in `{name}`. Leave out `--dry-run` to save the result."),
        _ => format!("I made {repairs} in `{name}`."),
    };
    let remains = match errors {
        0 => String::new(),
        1 => " 1 error is left for you to mend.".to_owned(),
        _ if left.len() >= strd_lang::MAX_DIAGNOSTICS => format!(" At least {errors} errors are left."),
        _ => format!(" {errors} errors are left for you to mend."),
    };
    messages::line(&(done + &remains));
    Ok(messages::status(errors > 0))
}

/// The text after all the sure fixes, how many they were, and what is still wrong.
fn mend(file: &Path, mut text: String, app: &App) -> (String, usize, Vec<Diagnostic>) {
    let (mut made, mut rounds_left) = (0, MOST_ROUNDS.min(MOST_BYTES_CHECKED / text.len().max(1)));
    let line_end = strd_lang::line_end(&text);
    loop {
        let mut loaded = app.load_as(file, &text);
        loaded.rehearse(Purpose::Inspect);
        let sure = independent_fixes(&loaded.diagnostics, &text);
        if sure.is_empty() || rounds_left == 0 {
            return (text, made, loaded.diagnostics);
        }
        let sure = if sure.len() <= MADE_ONE_BY_ONE { &sure[..1] } else { &sure[..] };
        let mut together = Fix { edits: sure.iter().flat_map(|fix| fix.edits.clone()).collect(), ..sure[0].clone() };
        for edit in together.edits.iter_mut().filter(|edit| !edit.text.contains('\r')) {
            edit.text = edit.text.replace('\n', line_end);
        }
        (text, made, rounds_left) = (together.apply(&text), made + sure.len(), rounds_left - 1);
    }
}

/// The sure fixes, of which no two change one line.
fn independent_fixes<'a>(diagnostics: &'a [Diagnostic], text: &str) -> Vec<&'a Fix> {
    let (mut fixes, mut taken) = (Vec::new(), Vec::<Range<usize>>::new());
    for fix in diagnostics.iter().filter_map(|each| each.fixes.first()).filter(|fix| fix.is_sure) {
        let start = fix.edits.iter().map(|edit| edit.span.start).min().unwrap_or(0);
        let end = fix.edits.iter().map(|edit| edit.span.end).max().unwrap_or(0);
        let end = text[end..].find(['\n', '\r', ';']).map_or(text.len(), |at| end + at);
        if taken.iter().all(|other| other.end < start || end < other.start) {
            taken.push(start..end);
            fixes.push(fix);
        }
    }
    fixes
}
