//! Turns a journal back into the actions that were performed.

use std::path::Path;

use anyhow::{Result, ensure};
use strd_lang::{Diagnostic, Frontend};
use strd_runtime::{Action, Library, Piece};

use super::{Deed, Reader};
use crate::live::keep_once;
use crate::{report, sounds};

/// The performance, whose scores are compiled as it is rendered, and the sounds that it had.
pub fn performance(path: &Path) -> Result<(Piece<'static>, Library)> {
    let (mut whole, mut reader) = (Reader::open(path)?, Reader::open(path)?);
    let scores = whole.by_ref().filter(|deed| matches!(deed, Deed::Score { .. })).count();
    ensure!(scores > 0, "nothing was played in `{}`", path.display());
    whole.complaint().iter().for_each(|line| report::line(line));
    let (mut frontend, mut has_begun, mut early) = (Frontend::new(strd_stdlib::library()), false, Vec::new());
    let next = move || {
        let action = match reader.next()? {
            Deed::Score { once } => {
                let compiled = frontend.compile_with("journal", &reader.text, &mut reader.files);
                let evaluated = frontend.run(&compiled);
                if let Some(Diagnostic { message, .. }) = evaluated.diagnostics.iter().find(|each| each.is_error()) {
                    report::line(&format!("Part of the score at cycle {} is left out: {message}", reader.moment.cycle));
                }
                Action::Score(keep_once(evaluated.score, &once))
            }
            Deed::Act(action) => *action,
            Deed::Wait => return Some(Vec::new()),
        };
        // The time before the first sound is left out.
        has_begun |= matches!(&action, Action::Score(score) if !score.tracks().is_empty() || !score.once.is_empty());
        if !has_begun {
            early.extend(Some(action).filter(|action| !matches!(action, Action::Score(_))));
            return Some(Vec::new());
        }
        Some(early.drain(..).chain([action]).map(|action| (reader.moment.seconds, action)).collect())
    };
    let actions = Box::new(std::iter::from_fn(next).flatten());
    Ok((
        Piece::Performance { actions, end: whole.moment.seconds },
        sounds::library_after(whole.files.folder(), &whole.sources),
    ))
}
