//! What can be told of a wave without playing it. `constants` has the value of each draft that never changes.

use strd_controls::patch::{Calculation, Failure, LONGEST_DELAY, Part};

use super::compile::Draft;

/// What would go wrong in every note.
pub(super) fn sure_failure(drafts: &[Draft], constants: &[Option<f32>]) -> Option<Failure> {
    drafts.iter().zip(constants).find_map(|(Draft { part, inputs }, constant)| match part {
        _ if constant.is_some_and(|number| !number.is_finite()) => Some(Failure::BlewUp),
        Part::Calculate(Calculation::Div | Calculation::Mod) if constants[inputs[1]] == Some(0.0) => {
            Some(Failure::BlewUp)
        }
        _ if part.is_delay() && constants[inputs[0]].is_some_and(|seconds| seconds > LONGEST_DELAY) => {
            Some(Failure::LongDelay)
        }
        _ => None,
    })
}

/// Whether the outputs die away once every envelope has ended. One that only sweeps a filter does not do that.
pub(super) fn shapes_level(drafts: &[Draft], constants: &[Option<f32>], outputs: &[usize]) -> bool {
    use Calculation::*;
    let mut ends = Vec::<bool>::with_capacity(drafts.len());
    for (Draft { part, inputs }, constant) in drafts.iter().zip(constants) {
        let input = |place: usize| ends[inputs[place]];
        ends.push(match part {
            _ if let Some(number) = constant => *number == 0.0,
            Part::Previous(_) => true,
            Part::Calculate(Mul | Min | Max) => input(0) || input(1),
            Part::Calculate(Add | Sub) => input(0) && input(1),
            Part::Calculate(Div | Mod | Pow | Floor | Tanh | Fold | First) => input(0),
            _ => part.is_envelope() || (part.changes_a_sound() && input(inputs.len() - 1)),
        });
    }
    outputs.iter().all(|output| ends[*output]) && drafts.iter().any(|draft| draft.part.is_envelope())
}
