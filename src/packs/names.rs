//! Names that are safe as files on every system.

/// Leaves room for a number and an ending within the 255 bytes that file systems allow.
const LONGEST: usize = 100;

/// `name` as one visible part of a path, which also means the same inside a web address.
pub fn safe(name: &str) -> String {
    let tame = |each: char| if each.is_alphanumeric() || "-_.".contains(each) { each } else { '_' };
    let mut name: String = name.trim().chars().map(tame).collect();
    name.truncate(name.floor_char_boundary(LONGEST));
    let name = name.trim_matches('.');
    if name.is_empty() || is_device(name) { format!("_{name}") } else { name.to_owned() }
}

/// Windows takes these for devices in any folder, and with any ending.
fn is_device(name: &str) -> bool {
    let first = name.split('.').next().unwrap_or_default().to_lowercase();
    let number = first.strip_prefix("com").or_else(|| first.strip_prefix("lpt"));
    ["con", "prn", "aux", "nul"].contains(&first.as_str())
        || number.is_some_and(|number| number.chars().count() == 1 && number.chars().all(char::is_numeric))
}

/// Checks a name that the user gives a pack.
pub fn pack_name(name: &str) -> Result<String, String> {
    match safe(name) {
        safe if safe == name => Ok(safe.to_lowercase()),
        safe => Err(format!("use only letters, digits, `-` and `_`, as in `{safe}`")),
    }
}

/// A name for the sound in a file or folder, which can be typed as one word.
pub fn sound_name(name: &str) -> String {
    name.trim().to_lowercase().chars().map(|each| if each.is_alphanumeric() { each } else { '_' }).collect()
}

/// A file's name without its ending.
pub fn stem(name: &str) -> &str {
    let stem = name.rsplit_once('.').map_or(name, |(stem, _)| stem);
    stem.strip_suffix(".tar").unwrap_or(stem)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_lose_what_any_system_would_trip_over() {
        for (name, expected) in [
            ("Kick 01", "Kick_01"),
            ("..", "_"),
            ("../a", "_a"),
            (r"C:\a", "C__a"),
            ("NUL.wav", "_NUL.wav"),
            ("com1", "_com1"),
            ("comb", "comb"),
            ("end. ", "end"),
            (".hidden", "hidden"),
            ("a\u{1b}[2J", "a__2J"),
            ("бас", "бас"),
        ] {
            assert_eq!(safe(name), expected);
        }
        assert_eq!(safe(&"é".repeat(300)).len(), LONGEST);
    }
}
