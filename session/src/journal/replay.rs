//! Turns a journal back into the actions that were performed.

use std::io::BufRead;
use std::path::PathBuf;

use strd_lang::{Evaluated, Frontend};
use strd_scheduler::Action;
use strd_vm::Score;

use super::read::{Reader, Step};
use crate::environment::add_sample_folders;

/// Each action with its second, for a [`strd_scheduler::Piece::Performance`]. A score is compiled when it is reached.
///
/// The time before the first sound is left out. `nearer` are folders of samples to search before the journal's own,
/// and `tell` hears of any statement that no longer compiles.
pub fn replay<R: BufRead>(
    mut reader: Reader<R>,
    nearer: Vec<PathBuf>,
    mut tell: impl FnMut(String),
) -> impl Iterator<Item = (f64, Action)> {
    let mut frontend = Frontend::new(strd_stdlib::library());
    let mut has_begun = false;
    let mut early = Vec::new();
    let next_actions = move || {
        let action = match reader.next()? {
            Step::Score { once, is_slid } => {
                let compiled = frontend.compile_with("journal", &reader.text, &mut reader.files);
                let Evaluated { mut score, diagnostics } = frontend.run(&compiled);
                if let Some(error) = diagnostics.iter().find(|each| each.is_error()) {
                    tell(format!("Part of the score at cycle {} is left out: {}", reader.moment.cycle, error.message));
                }
                add_sample_folders(&mut score, &[&nearer[..], &reader.sample_folders].concat());
                Action::Score(as_played(score, &once, is_slid))
            }
            Step::Action(action) => *action,
            Step::Wait => return Some(Vec::new()),
        };
        has_begun |= matches!(&action, Action::Score(score) if !score.tracks().is_empty() || !score.once.is_empty());
        if !has_begun {
            early.extend(Some(action).filter(|action| !matches!(action, Action::Score(_))));
            return Some(Vec::new());
        }
        Some(early.drain(..).chain([action]).map(|action| (reader.moment.seconds, action)).collect())
    };
    std::iter::from_fn(next_actions).flatten()
}

/// Leaves a score with those of its `once` statements whose places are in `kept`, and marks a move of a slider.
pub(crate) fn as_played(mut score: Score, kept: &[usize], is_slid: bool) -> Score {
    score.is_slid = is_slid;
    let once = std::mem::take(&mut score.once).into_iter().enumerate();
    score.once = once.filter(|(index, _)| kept.contains(index)).map(|(_, once)| once).collect();
    score
}
