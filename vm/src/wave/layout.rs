//! Puts the parts that are heard in the order in which they run, and shares out blocks among them.

use strd_controls::patch::{Part, Patch, Step};

use super::compile::Draft;
use crate::{Limit, Result};

/// Where a part runs. Only those that lie on the way from a loop's end back to its start must go frame by frame.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Turn {
    Before,
    Looped,
    After,
}

/// A patch with its steps and outputs, and nothing else.
pub(super) fn lay_out(drafts: &[Draft], outputs: &[usize]) -> Result<Patch> {
    let is_heard = needed_by(drafts, |place| outputs.contains(&place));
    let mut order = Vec::from_iter((0..drafts.len()).filter(|place| is_heard[*place]));
    if order.iter().filter(|place| !matches!(drafts[**place].part, Part::Number(_))).count() > Limit::WaveParts.most() {
        return Err(Limit::WaveParts.into());
    }
    let turns = turns(drafts, &is_heard);
    order.sort_by_key(|place| turns[*place]);
    let mut new_places = vec![0; drafts.len()];
    (0..).zip(&order).for_each(|(new, old)| new_places[*old] = new);
    let renumbered = |places: &[usize]| Vec::from_iter(places.iter().map(|place| new_places[*place]));
    let step = |old: &usize| Step { part: drafts[*old].part, inputs: renumbered(&drafts[*old].inputs), slot: 0 };
    let start_of = |turn| order.partition_point(|place| turns[*place] < turn);
    let mut patch = Patch {
        steps: order.iter().map(step).collect(),
        looped: start_of(Turn::Looped)..start_of(Turn::After),
        outputs: renumbered(outputs),
        ..Patch::default()
    };
    share_slots(&mut patch);
    Ok(patch)
}

/// Marks the roots, and all that they are made from.
fn needed_by(drafts: &[Draft], is_root: impl Fn(usize) -> bool) -> Vec<bool> {
    let mut is_needed = Vec::from_iter((0..drafts.len()).map(is_root));
    for (place, draft) in drafts.iter().enumerate().rev() {
        if is_needed[place] {
            draft.inputs.iter().for_each(|input| is_needed[*input] = true);
        }
    }
    is_needed
}

fn turns(drafts: &[Draft], is_heard: &[bool]) -> Vec<Turn> {
    let feeds_back = needed_by(drafts, |place| is_heard[place] && drafts[place].part == Part::Loop);
    let mut turns = Vec::with_capacity(drafts.len());
    for (Draft { part, inputs }, feeds_back) in drafts.iter().zip(feeds_back) {
        let is_fed = matches!(part, Part::Previous(_)) || inputs.iter().any(|input| turns[*input] != Turn::Before);
        turns.push(match (is_fed, feeds_back) {
            (false, _) => Turn::Before,
            (true, true) => Turn::Looped,
            (true, false) => Turn::After,
        });
    }
    turns
}

/// A step never has the slot of one of its inputs, so it can write while it reads.
fn share_slots(patch: &mut Patch) {
    let mut last_readers = vec![0; patch.steps.len()];
    for (place, step) in patch.steps.iter().enumerate() {
        step.inputs.iter().for_each(|input| last_readers[usize::from(*input)] = place);
    }
    patch.outputs.iter().for_each(|output| last_readers[usize::from(*output)] = usize::MAX);
    let (mut free, mut taken) = (Vec::new(), Vec::<(usize, u16)>::new());
    for (place, step) in patch.steps.iter_mut().enumerate().filter(|(_, step)| !matches!(step.part, Part::Number(_))) {
        free.extend(taken.extract_if(.., |(last_reader, _)| *last_reader < place).map(|(_, slot)| slot));
        step.slot = free.pop().unwrap_or(patch.slots);
        patch.slots = patch.slots.max(step.slot + 1);
        taken.push((last_readers[place], step.slot));
    }
}
