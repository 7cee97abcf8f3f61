//! `:load` and `:save`. A score's paths start from its own folder, so they are rewritten on the way in and out.

use std::path::{Component, Path, PathBuf};

use anyhow::{Result, bail, ensure};
use strd_runtime::SAMPLES_FOLDER;

use super::stage::Stage;
use crate::{files, load, sounds};

/// A file's name as it is typed or completed: perhaps in quotes, with `\ ` for a space, or after `~/`.
pub fn path(typed: &str) -> PathBuf {
    let name = typed.trim_matches(['\'', '"']).replace("\\ ", " ");
    let in_home = name.strip_prefix("~/").zip(std::env::home_dir());
    in_home.map_or_else(|| PathBuf::from(&name), |(rest, home)| home.join(rest))
}

pub fn load(typed: &str, stage: &mut Stage) -> Result<String> {
    ensure!(!typed.is_empty(), "Which file? Type its name after `:load`, as in `:load song.strd`");
    let path = path(typed);
    let (text, _) = load::read_file(&path)?;
    let moved = moved(&text, files::Files::around(&path).folder(), stage.folder());
    if !stage.replace(&path.display().to_string(), &moved) {
        bail!("`{}` was not loaded, since it has an error. Nothing has changed", path.display());
    }
    stage.file = Some((path.clone(), text));
    Ok(format!("Playing `{}`. `:undo` brings back what was here.", path.display()))
}

pub fn save(typed: &str, may_overwrite: bool, stage: &mut Stage) -> Result<String> {
    let path = match (path(typed), &stage.file) {
        (_, Some((last, _))) if typed.is_empty() => last.clone(),
        _ if typed.is_empty() => bail!("To which file? Type a name after `:save`, as in `:save song.strd`"),
        (path, _) => path,
    };
    let is_own = |(own, text): &(PathBuf, String)| {
        own.canonicalize().ok() == path.canonicalize().ok() && load::read_file(own).is_ok_and(|(now, _)| now == *text)
    };
    if path.is_file() && !may_overwrite && !stage.file.as_ref().is_some_and(is_own) {
        bail!("`{0}` holds something else. Choose another name, or type `:save! {0}` to write over it", path.display());
    }
    let text = moved(&stage.text(), stage.folder(), path.parent().unwrap_or(Path::new("")));
    files::write_whole(&path, text.as_bytes())?;
    stage.file = Some((path.clone(), text));
    Ok(format!("Saved `{}`.", path.display()))
}

/// A score whose paths start from one folder, made to find the same files and samples from another.
fn moved(text: &str, from: &Path, to: &Path) -> String {
    let [from, to] = [from, to].map(|folder| Path::new(".").join(folder).canonicalize().unwrap_or_default());
    if from == to {
        return text.to_owned();
    }
    let rewrite = |path: &str| match sounds::is_address(path) || Path::new(path).is_absolute() {
        true => path.to_owned(),
        false => relative(&from.join(path), &to).to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/"),
    };
    let (text, samples) = (strd_lang::with_paths(text, rewrite), format!("samples '{}'\n", rewrite(SAMPLES_FOLDER)));
    // Beside the score, that folder needed no mention.
    let is_lost = from.join(SAMPLES_FOLDER).is_dir() && !text.contains(&samples) && !text.starts_with("#!");
    if is_lost { samples + &text } else { text }
}

fn relative(path: &Path, folder: &Path) -> PathBuf {
    let path = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let shared = path.components().zip(folder.components()).take_while(|(a, b)| a == b).count();
    let up = folder.components().skip(shared).map(|_| Component::ParentDir);
    let way: PathBuf = up.chain(path.components().skip(shared)).collect();
    if shared == 0 {
        path
    } else if way.as_os_str().is_empty() {
        ".".into()
    } else {
        way
    }
}
