//! What the help and the manual say of a control, beyond its own sentences. It all comes from the control's row.

use strd_controls::{Fallback, Range, Row, Takes};

use crate::words::listed;

/// What to write after the control's name.
pub fn value(row: &Row) -> String {
    let usually = row.usual.map(|usual| format!(", usually from {} to {}", usual.least, usual.most));
    match (row.takes, row.unit.name()) {
        (Takes::Number, "") => format!("a number{}", usually.unwrap_or_default()),
        (Takes::Number, unit) => format!("a number of {unit}{}", usually.unwrap_or_default()),
        (Takes::Choice, _) => format!("one of {}", words(row)),
        (Takes::Note | Takes::Colour | Takes::Text, _) => "a word or number".to_owned(),
    }
}

/// Its default, its limits and the outputs that play it, as a paragraph.
pub fn facts(row: &Row) -> Option<String> {
    let default = default(row).map(|default| format!("The default is {default}."));
    let limits = limits(row).map(|limits| format!("It is kept within its limits: {limits}."));
    let outputs = row.outputs.map(|outputs| match Vec::from_iter(outputs.iter().map(ToString::to_string)) {
        names if names.is_empty() => "None of strd's outputs plays it.".to_owned(),
        names => format!("It is played by {}.", listed(&names)),
    });
    let sentences = Vec::from_iter([default, limits, outputs].into_iter().flatten());
    (!sentences.is_empty()).then(|| sentences.join(" "))
}

pub fn words(row: &Row) -> String {
    Vec::from_iter(row.words.iter().map(|word| format!("`{}`", word.name()))).join(", ")
}

pub fn default(row: &Row) -> Option<String> {
    match row.default {
        Fallback::Unset => None,
        Fallback::Number(number) => Some(number.to_string()),
        Fallback::Word(word) => Some(format!("`{word}`")),
    }
}

pub fn limits(row: &Row) -> Option<String> {
    let Range { least, most } = row.limits;
    let range = match (least.is_finite(), most.is_finite()) {
        (true, true) => format!("{least} to {most} {}", row.unit.name()),
        (true, false) => format!("at least {least} {}", row.unit.name()),
        (false, true) => format!("at most {most} {}", row.unit.name()),
        (false, false) => return None,
    };
    Some(range.trim_end().to_owned())
}
