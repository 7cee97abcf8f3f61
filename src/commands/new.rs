//! `strd new`: makes a folder with a score to start from.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Result, ensure};
use strd_runtime::SAMPLES_FOLDER;

use crate::{files, messages};

const SCORE: &str = "song.strd";
const STARTER: &str = include_str!("starter.strd");
const ABOUT_SAMPLES: &str = "\
Put your own sound files here: WAV, FLAC, MP3, M4A or Ogg.

bark.wav is played with         s bark
A folder called dog, with       s [dog:0 dog:1]    for its first and second files
";

#[derive(clap::Args)]
pub struct Arguments {
    /// The folder to make
    #[arg(value_name = "NAME")]
    folder: PathBuf,
    /// Start from a piece that `strd examples` lists
    #[arg(long, value_name = "PIECE")]
    from: Option<String>,
}

pub fn run(Arguments { folder, from }: Arguments) -> Result<ExitCode> {
    let text = from.as_deref().map_or(Ok(STARTER), super::examples::named)?;
    let was_empty = fs::read_dir(&folder).is_ok_and(|mut entries| entries.next().is_none());
    ensure!(
        was_empty || folder.symlink_metadata().is_err(),
        "`{}` is there already. Choose another name",
        folder.display()
    );
    if !was_empty {
        fs::create_dir(&folder).map_err(|error| files::unwritable(&folder, &error))?;
    }
    fill(&folder, text).inspect_err(|_| {
        fs::remove_dir_all(folder.join(SAMPLES_FOLDER)).ok();
        (!was_empty).then(|| fs::remove_dir(&folder));
    })?;
    let score = folder.join(SCORE).display().to_string();
    let typed = if score.contains(' ') { format!("\"{score}\"") } else { score.clone() };
    messages::line(&format!("Made `{score}`, and a folder for samples beside it."));
    messages::line(&format!("Play it with `strd {typed}`, and edit it as it plays: you hear each save."));
    Ok(ExitCode::SUCCESS)
}

fn fill(folder: &Path, score: &str) -> Result<()> {
    let samples = folder.join(SAMPLES_FOLDER);
    fs::create_dir(&samples).map_err(|error| files::unwritable(&samples, &error))?;
    files::write_whole(&samples.join("README.txt"), ABOUT_SAMPLES.as_bytes())?;
    files::write_whole(&folder.join(SCORE), score.as_bytes())
}
