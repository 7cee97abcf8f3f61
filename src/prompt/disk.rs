//! `:load`, `:follow` and `:save`.
//!
//! A score's paths start from its own folder, so they are rewritten on the way in and out. A file that is followed stays
//! as it is written, and the session moves to its folder.

use std::path::{Component, Path, PathBuf};

use anyhow::{Result, bail, ensure};
use strd_runtime::SAMPLES_FOLDER;
use strd_session::{Command, Document, Update, is_address, within_home};

use super::Prompt;
use crate::live::Live;
use crate::{console, files, messages};

/// A file's name as it is typed or completed: perhaps in quotes, with `\ ` for a space, or after `~/`.
pub fn path(typed: &str) -> PathBuf {
    let name = typed.trim_matches(['\'', '"']).replace("\\ ", " ");
    let in_home = name.strip_prefix("~/").zip(std::env::home_dir());
    in_home.map_or_else(|| PathBuf::from(&name), |(rest, home)| home.join(rest))
}

/// The file in `--follow FILE` or `FILE --follow`.
pub fn followed_in(typed: &str) -> Option<&str> {
    let after = typed.strip_prefix("--follow").filter(|rest| rest.is_empty() || rest.starts_with(' '));
    after.or_else(|| typed.strip_suffix(" --follow")).map(str::trim)
}

pub fn stop_following(live: &mut Live) -> Result<String> {
    let Some(path) = live.followed() else { bail!("No file is being followed. `:follow song.strd` begins") };
    let remark = format!("No longer following `{}`. The music plays on.", path.display());
    live.stop_following();
    Ok(remark)
}

impl Prompt {
    pub(super) fn load(&mut self, typed: &str, live: &mut Live) -> Result<String> {
        ensure!(!typed.is_empty(), "Which file? Type its name after `:load`, as in `:load song.strd`");
        let path = path(typed);
        let (text, _) = files::read_file(&path)?;
        let moved = moved(&text, files::around(Some(&path)).folder(), live.session().files().folder());
        self.show_loading(&path, &live.apply(Command::Load { name: path.display().to_string(), text: moved }))?;
        live.stop_following();
        self.file = Some((path.clone(), text));
        Ok(format!("Playing `{}`. `:undo` brings back what was here.", path.display()))
    }

    pub(super) fn follow(&mut self, typed: &str, live: &mut Live) -> Result<String> {
        ensure!(!typed.is_empty(), "Which file? Type its name too, as in `:follow song.strd`");
        let path = path(typed);
        let (text, _) = files::read_file(&path)?;
        ensure!(path.is_file(), "`{}` is not an ordinary file, so I can't follow it", path.display());
        let document = Document { name: path.display().to_string(), text: text.clone(), path: Some(path.clone()) };
        self.show_loading(&path, &live.open(document, |_| Ok(()))?)?;
        self.file = Some((path.clone(), text));
        Ok(format!("Playing `{}`, and again whenever it is saved. `:follow` alone ends that.", path.display()))
    }

    pub(super) fn save(&mut self, typed: &str, may_overwrite: bool, live: &Live) -> Result<String> {
        // The files that may be written over, each with what it held when the session last had it.
        let last = self.file.as_ref().map(|(path, text)| (path.as_path(), text.as_str()));
        let own = Vec::from_iter(last.into_iter().chain(live.followed().zip(live.followed_text())));
        let path = match own.first() {
            Some((path, _)) if typed.is_empty() => path.to_path_buf(),
            None if typed.is_empty() => bail!("To which file? Type a name after `:save`, as in `:save song.strd`"),
            _ => path(typed),
        };
        let is_unchanged = |(own, text): &(&Path, &str)| {
            own.canonicalize().ok() == path.canonicalize().ok()
                && files::read_file(own).is_ok_and(|(now, _)| now == *text)
        };
        if path.is_file() && !may_overwrite && !own.iter().any(is_unchanged) {
            bail!(
                "`{0}` holds something else. Choose another name, or type `:save! {0}` to write over it",
                path.display()
            );
        }
        let session = live.session();
        let text = moved(session.text(), session.files().folder(), path.parent().unwrap_or(Path::new("")));
        // A new file is saved as the one that the score came from was.
        let models = [path.as_path()].into_iter().chain(own.iter().map(|(own, _)| *own));
        let model = models.filter(|model| model.is_file()).find_map(|model| files::read_file(model).ok());
        let (model_text, saved) = model.unwrap_or_default();
        let text = text.replace("\r\n", "\n").replace(['\r', '\n'], strd_lang::line_end(&model_text));
        files::write_whole(&path, &saved.encode(&text))?;
        self.file = Some((path.clone(), text));
        Ok(format!("Saved `{}`.", path.display()))
    }

    fn show_loading(&self, path: &Path, updates: &[Update]) -> Result<()> {
        messages::write(&console::text_of(self.report, updates));
        let is_refused = updates.iter().any(|update| matches!(update, Update::Refused { .. }));
        ensure!(!is_refused, "`{}` was not loaded, since it has an error. Nothing has changed", path.display());
        Ok(())
    }
}

/// A score whose paths start from one folder, made to find the same files and samples from another.
fn moved(text: &str, from: &Path, to: &Path) -> String {
    let [from, to] = [from, to].map(|folder| Path::new(".").join(folder).canonicalize().unwrap_or_default());
    if from == to {
        return text.to_owned();
    }
    let rewrite = |path: &str| match is_address(path) || within_home(path).is_some() || Path::new(path).is_absolute() {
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
