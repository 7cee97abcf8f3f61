//! The example pieces. A host holds their files, and the table in their README says which there are.

use serde::Serialize;

/// One example piece.
#[derive(Serialize)]
pub struct Piece<'a> {
    /// That of its file, without `.strd`.
    pub name: &'a str,
    /// Such as `bossa nova`.
    pub style: &'a str,
    /// What can be learnt from it.
    pub shows: &'a str,
    /// Its score.
    pub text: &'a str,
}

/// All of them, easiest first. `file` gives the text of a file in their folder.
pub fn pieces<'a>(file: impl Fn(&str) -> Option<&'a str>) -> Vec<Piece<'a>> {
    let piece = |row: &'a str| {
        let ["", name, style, shows, ""] = Vec::from_iter(row.split('|').map(str::trim))[..] else { return None };
        let name = name.trim_matches('`');
        Some(Piece { name, style, shows, text: file(&format!("{name}.strd"))? })
    };
    file("README.md").unwrap_or_default().lines().filter_map(piece).collect()
}
