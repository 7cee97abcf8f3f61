//! Tables of names, which are easier to read and to add to as plain text.

pub(crate) fn lists(names: &str, name: &str) -> bool {
    names.split_whitespace().any(|each| each == name)
}

/// The word that follows `name`, in a table of pairs.
pub(crate) fn partner(pairs: &'static str, name: &str) -> Option<&'static str> {
    let mut words = pairs.split_whitespace();
    std::iter::from_fn(|| words.next().zip(words.next())).find(|(theirs, _)| *theirs == name).map(|(_, ours)| ours)
}
