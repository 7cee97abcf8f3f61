//! Finds the controls of an event that no part of the engine reads.

use strd_vm::Key;

use super::Params;
use crate::notice::{Notice, Notices};

/// In order. The build script makes it from the declarations of the controls.
const PLAYED: &[&str] = include!(concat!(env!("OUT_DIR"), "/played.rs"));

/// A control that exists once for each FM operator is declared without its digit.
fn is_played(key: Key) -> bool {
    PLAYED.binary_search(&key.name().trim_end_matches(|sign: char| sign.is_ascii_digit())).is_ok()
}

pub fn report(params: &Params, notices: &mut Notices) {
    for (key, origin) in params.keys() {
        if notices.is_new_control(key) && !is_played(key) {
            notices.always(Notice::Unplayed { key, origin });
        }
    }
}
