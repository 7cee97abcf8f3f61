//! Checks and repairs programs, as `strd check` and a user who takes each fix would.

use strd::load::Loaded;
use strd_lang::{Diagnostic, Purpose};

const MOST_FIXES: usize = 8;

pub fn check(code: &str) -> Vec<Diagnostic> {
    let mut loaded = Loaded::new("case", code);
    loaded.rehearse(Purpose::Inspect);
    loaded.diagnostics
}

/// `code` after the first fix of the first diagnostic that counts, again and again.
pub fn repaired(code: &str, counts: impl Fn(&Diagnostic) -> bool) -> String {
    let mut code = code.to_owned();
    for _ in 0..MOST_FIXES {
        let found = check(&code);
        let Some(fix) = found.iter().filter(|each| counts(each)).find_map(|each| each.fixes.first()) else { break };
        code = fix.apply(&code);
    }
    code
}
