//! Words for a `use` or a `samples` that cannot be followed.

use super::quoted;
use crate::uses::UseLimit;
use crate::{Diagnostic, Location, MAX_SCORE_BYTES, NoFolder, Place, Unreadable, codes};

/// `is_in_a_file` tells where a relative path starts.
pub(crate) fn unreadable(why: &Unreadable, path: &str, is_in_a_file: bool, place: &Place) -> Diagnostic {
    let path = quoted(path);
    let error = |message: String| Diagnostic::error("unreadable-file", place, message).label("I can't use this");
    match why {
        Unreadable::Missing => {
            let start = start_of_paths(is_in_a_file);
            Diagnostic::error(codes::MISSING_FILE, place, format!("There is no file called {path}"))
                .label("I can't find this")
                .help(format!("The path starts from {start}, and includes the ending, such as `.strd`."))
        }
        Unreadable::Folder => error(format!("{path} is a folder")).help("Name a score inside it."),
        Unreadable::NotAFile => error(format!("{path} is not an ordinary file"))
            .help("Name a score that is saved as a file, as in `use 'drums.strd'`."),
        Unreadable::Forbidden => error(format!("You don't have permission to read {path}"))
            .help("Ask its owner to share it, or use a copy of your own."),
        Unreadable::TooLong => Diagnostic::error(
            codes::LIMIT,
            place,
            format!("{path} is too long: the limit is {} MB", MAX_SCORE_BYTES >> 20),
        )
        .help("Use a shorter file, with only the `let`s that you need."),
        Unreadable::NotText(contents) => super::files::not_text(*contents, &path, place),
        Unreadable::Misspelt(near) => super::files::misspelt_path(&path, near, place),
        Unreadable::Other(reason) => error(format!("I can't read {path}: {reason}")),
    }
}

fn start_of_paths(is_in_a_file: bool) -> &'static str {
    if is_in_a_file { "the folder of the file that it is written in" } else { "the folder where you started strd" }
}

pub(crate) fn no_folder(why: NoFolder, written: &str, is_in_a_file: bool, place: &Place) -> Diagnostic {
    let path = quoted(written);
    let error = |message: String| Diagnostic::error("missing-folder", place, message);
    match why {
        NoFolder::Missing => error(format!("There is no folder called {path}"))
            .label("I can't find this")
            .help(format!("The path starts from {}.", start_of_paths(is_in_a_file))),
        NoFolder::File => error(format!("{path} is a file, not a folder"))
            .label("`samples` takes a folder")
            .help("Name the folder that it is in. Each sound file there then plays by its name, as `s clap` plays `clap.wav`."),
        NoFolder::Forbidden => error(format!("You don't have permission to look in {path}"))
            .help("Ask its owner to share it, or use a copy of your own."),
        NoFolder::NotFetched => {
            // The line is likely to be pasted into a shell, so a stranger's address must not bring commands with it.
            let is_plain = written.len() < 200 && written.chars().all(|it| it.is_ascii_alphanumeric() || ":/._-%+@".contains(it));
            let address = if is_plain { written } else { "ADDRESS" };
            Diagnostic::warning(codes::MISSING_PACK, place, "This pack is not on your computer, and a score never downloads anything")
                .label("its sounds are missing")
                .help(format!("Fetch it once with `strd sounds add {address}`. This line then finds it."))
        }
    }
}

/// `circle` runs from the file that is used again to the one that uses it.
pub(crate) fn circular_use(circle: &[Location], place: &Place) -> Diagnostic {
    let mut names = circle.iter().map(|file| file.name.rsplit(std::path::is_separator).next().unwrap_or_default());
    let first = quoted(names.next().unwrap_or_default());
    let through = if circle.len() > 1 { format!(", through {}", super::listed(names)) } else { String::new() };
    Diagnostic::error("circular-use", place, format!("{first} uses itself{through}"))
        .label("this goes round in a circle")
        .help("Take this `use` out. Names that two files share can go in a third, which both use.")
}

pub(crate) fn use_limit(limit: UseLimit, place: &Place) -> Diagnostic {
    let most = limit.most();
    let message = match limit {
        UseLimit::Depth => format!("Too many files use each other: the limit is {most} deep"),
        UseLimit::Statements => format!("There are too many `use`s: the limit is {most} in all the files together"),
        UseLimit::Folders => format!("There are too many `samples` statements: the limit is {most}"),
        UseLimit::Bytes => format!("The used files are too long: the limit is {} MB together", most >> 20),
        UseLimit::Names => format!("The used files bring in too many names: the limit is {most}"),
    };
    Diagnostic::error(codes::LIMIT, place, message).help("Use fewer or shorter files.")
}

pub(crate) fn not_a_score(path: &str, has_names: bool, place: &Place) -> Diagnostic {
    Diagnostic::error("not-a-score", place, format!("{} doesn't look like a score", quoted(path)))
        .label(if has_names { "I can't read this as strd" } else { "I can't read this, and it has no `let`" })
        .help("`use` takes the `let`s of another strd file. If this is one, `strd check` shows its mistakes.")
}

pub(crate) fn nothing_to_use(path: &str, place: &Place) -> Diagnostic {
    Diagnostic::warning("nothing-to-use", place, format!("{} has no `let`, so there is nothing to use", quoted(path)))
        .label("this brings in no names")
        .help("`use` leaves out a file's tracks and tempo. Name what you want from it, as in `let beat = s [bd sd]`.")
}
