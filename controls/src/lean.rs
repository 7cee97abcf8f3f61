//! What the lean build leaves out, so that a page's first download stays small.
//!
//! It still knows every name. A page asks [`is_beyond_lean`] of the words of a score, and waits for the full build if it must.

/// Whether this is the lean build.
pub const IS_LEAN: bool = cfg!(feature = "lean");

/// The groups of functions and controls that it can't play.
const GROUPS: [&str; 9] =
    ["waves", "tuning", "moving", "steps", "tidal", "generate", "wavetable", "superdirt", "equaliser"];
/// Further functions, controls and keywords. A used file may hold any of these.
const NAMES: [&str; 9] = ["midikeys", "use", "synth", "ir", "iresponse", "chorus", "stretch", "transient", "zzfx"];
/// How the names of the sounds that it can't play begin.
const PREFIXES: [&str; 2] = ["wt_", "z_"];

/// The help of a control or a function, which the lean build leaves out.
pub const fn kept_help(text: &'static str) -> &'static str {
    if IS_LEAN { "" } else { text }
}

/// Whether only the full build has the functions of a group.
pub const fn is_group_beyond_lean(group: &str) -> bool {
    let mut place = 0;
    while place < GROUPS.len() {
        if GROUPS[place].eq_ignore_ascii_case(group) {
            return true;
        }
        place += 1;
    }
    false
}

/// Whether a score with this word needs the full build. `group` is that of the function that it names, if any.
pub fn is_beyond_lean(word: &str, group: Option<&str>) -> bool {
    let word = word.to_lowercase();
    NAMES.contains(&&*word)
        || PREFIXES.iter().any(|prefix| word.starts_with(prefix))
        || group.is_some_and(is_group_beyond_lean)
}
