//! `strd import`: makes a score of a song from Strudel or Tidal.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Result, anyhow, ensure};
use strd_lang::{BadLink, Language};

use crate::app::App;
use crate::{files, messages};

#[derive(clap::Args)]
pub struct Arguments {
    /// A .js or .tidal file, or a link from Strudel's "share" button
    #[arg(value_name = "FILE")]
    song: PathBuf,
    /// Write the score to this file, which must be new, in place of printing it
    #[arg(short, long, value_name = "FILE.strd")]
    output: Option<PathBuf>,
    /// Write over the output file if it is there
    #[arg(long, requires = "output")]
    force: bool,
    /// The song's language [default: by the file's ending, or else by its look]
    #[arg(long, value_name = "LANGUAGE", value_parser = ["strudel", "tidal"])]
    from: Option<String>,
}

pub fn run(Arguments { song, output, force, from }: Arguments, app: &App) -> Result<ExitCode> {
    let (name, text) = read(&song)?;
    let ending = song.extension().map(|ending| ending.to_string_lossy().to_lowercase());
    let language = match from.or(ending).as_deref() {
        Some("tidal" | "hs") => Language::Tidal,
        Some("strudel" | "js" | "mjs") => Language::Strudel,
        _ => Language::guess(&text),
    };
    if let Some(path) = output.as_ref().filter(|path| path.is_file()) {
        ensure!(
            path.canonicalize().ok() != song.canonicalize().ok(),
            "`{}` is the song itself. Give the score another name",
            path.display()
        );
        ensure!(force, "`{}` is there already. Choose another name, or add `--force` to write over it", path.display());
    }
    let mut files = files::in_folder(output.as_deref().and_then(Path::parent).unwrap_or(Path::new("")));
    let imported = strd_lang::import(&name, &text, language, strd_stdlib::library(), &mut files);
    messages::write(&app.report.drawn_in_full(&imported.diagnostics));
    ensure!(imported.has_code, "I found nothing in `{name}` that I can translate");
    match output {
        Some(path) => {
            files::write_whole(&path, imported.score.as_bytes())?;
            messages::line(&format!("Wrote `{0}`. `strd {0}` plays it.", path.display()));
        }
        None => io::stdout().write_all(messages::for_output(&imported.score).as_bytes())?,
    }
    Ok(ExitCode::SUCCESS)
}

/// The name that messages give the song, and its code. A link may be given itself, or in a file.
fn read(song: &Path) -> Result<(String, String)> {
    let given = song.to_string_lossy();
    let (name, text) = match strd_lang::shared_code(&given) {
        Some(_) => ("link".to_owned(), given.into_owned()),
        None => (given.into_owned(), files::read_file(song)?.0),
    };
    let code = strd_lang::shared_code(&text).unwrap_or(Ok(text)).map_err(|why| match why {
        BadLink::HoldsNoCode => {
            anyhow!("this link holds no code. Open it in a browser, and save the code in a .js file")
        }
        BadLink::Damaged => anyhow!("I can't read the code in this link. Copy all of it again, and put it in quotes"),
    })?;
    Ok((name, code))
}
