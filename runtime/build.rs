//! Lists the controls that the engine plays, from their declarations in `src/`.
//!
//! A control can only be read through a declared `Control`, and one that is never read is dead code. So the
//! declarations are the list, and there is no other to keep in step with them.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=src");
    let mut names = BTreeSet::new();
    gather(Path::new("src"), &mut names)?;
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets it"));
    fs::write(out.join("played.rs"), format!("&{:?}", Vec::from_iter(names)))
}

fn gather(path: &Path, names: &mut BTreeSet<String>) -> io::Result<()> {
    // What the other outputs read is not played by the engine.
    if path.ends_with("outboard") {
        return Ok(());
    }
    if path.is_dir() {
        return fs::read_dir(path)?.try_for_each(|entry| gather(&entry?.path(), names));
    }
    if path.extension().is_some_and(|extension| extension == "rs") {
        for call in fs::read_to_string(path)?.split("Control::").skip(1) {
            names.extend(arguments(call).split('"').skip(1).step_by(2).map(String::from));
        }
    }
    Ok(())
}

/// What stands in the parentheses of the call that `code` starts with.
fn arguments(code: &str) -> &str {
    let code = code.trim_start_matches(|letter: char| letter.is_alphanumeric() || letter == '_');
    let mut depth = 0;
    let is_outside = |sign: char| {
        depth += i32::from(sign == '(') - i32::from(sign == ')');
        depth <= 0
    };
    &code[..code.find(is_outside).unwrap_or(0)]
}
