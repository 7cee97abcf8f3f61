//! Asks what would be wrong with a text, within a fixed budget of work.

use strd_vm::{Context, Library, Score};

use crate::{Diagnostic, Frontend, Loader, Location, Unreadable, merge};

/// What starting a trial costs, in the units of the budget. One unit is about one step of the VM.
const COST_OF_A_TRIAL: u64 = 400;
const COST_OF_A_BYTE: u64 = 8;
/// Diagnostics are compared in pairs, to merge them and to tell which are new.
const COST_OF_A_PAIR_OF_DIAGNOSTICS: u64 = 4;

/// Checks texts that are never played. The work is counted, not timed, so every machine gives the same answers.
pub(crate) struct Trials<'a> {
    library: &'static Library,
    loader: &'a mut dyn Loader,
    work_left: u64,
    work_done: u64,
}

/// Counts the bytes of the used files, which every trial compiles again.
struct Metered<'a> {
    loader: &'a mut dyn Loader,
    bytes: u64,
}

impl Loader for Metered<'_> {
    fn locate_folder(&mut self, path: &str, from: Option<&Location>) -> Result<std::path::PathBuf, crate::NoFolder> {
        self.loader.locate_folder(path, from)
    }

    fn score(&self) -> Option<Location> {
        self.loader.score()
    }

    fn locate(&mut self, path: &str, from: Option<&Location>) -> Result<Location, Unreadable> {
        self.loader.locate(path, from)
    }

    fn read(&mut self, file: &Location) -> Result<String, Unreadable> {
        self.bytes += file.bytes;
        self.loader.read(file)
    }
}

/// A text that was compiled and evaluated. No pass that tries edits has seen it.
pub(crate) struct Tried {
    pub frontend: Frontend,
    pub score: Score,
    pub diagnostics: Vec<Diagnostic>,
}

impl<'a> Trials<'a> {
    /// Enough for a few thousand trials of a line.
    pub const USUAL_WORK: u64 = 8_000_000;

    pub fn new(library: &'static Library, loader: &'a mut dyn Loader, work: u64) -> Self {
        Self { library, loader, work_left: work, work_done: 0 }
    }

    /// Gives `None` once the budget is spent.
    pub fn run(&mut self, text: &str) -> Option<Tried> {
        let cost = COST_OF_A_TRIAL + COST_OF_A_BYTE * text.len() as u64;
        self.work_left.checked_sub(cost)?;
        let mut loader = Metered { loader: self.loader, bytes: 0 };
        let mut frontend = Frontend::new(self.library);
        let compiled = frontend.compile_with("trial", text, &mut loader);
        let cost = cost + COST_OF_A_BYTE * loader.bytes;
        let (mut context, mut diagnostics) = (Context::default(), compiled.diagnostics);
        let score = compiled.program.evaluate(&mut context);
        merge(&mut diagnostics, context.take_faults().iter().filter_map(|fault| frontend.explain(fault)).collect());
        self.spend(cost + context.spent() + COST_OF_A_PAIR_OF_DIAGNOSTICS * diagnostics.len().pow(2) as u64);
        Some(Tried { frontend, score, diagnostics })
    }

    pub fn spend(&mut self, work: u64) {
        self.work_left = self.work_left.saturating_sub(work);
        self.work_done += work;
    }

    pub fn work_left(&self) -> u64 {
        self.work_left
    }

    /// It can pass the budget, by what the last trial cost.
    pub fn work_done(&self) -> u64 {
        self.work_done
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::NoFiles;

    #[test]
    fn a_short_text_full_of_mistakes_uses_up_the_budget_soon() {
        let (mut loader, text) = (NoFiles, "{".repeat(90));
        let mut trials = Trials::new(strd_stdlib::library(), &mut loader, Trials::USUAL_WORK);
        let tried = std::iter::from_fn(|| trials.run(&text)).count();
        assert!((100..300).contains(&tried), "{tried}");
    }
}
