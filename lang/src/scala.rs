//! Reads a tuning in the Scala format: <https://www.huygens-fokker.org/scala/scl_format.html>.

use strd_controls::SCALA_WORD;

pub const ENDING: &str = ".scl";
const MOST_STEPS: usize = 4096;

/// What is wrong with a file. Nothing of its text is kept, since a stranger's score may name any file.
pub enum Flaw {
    NoCount,
    /// On this line, counted from 1.
    NoPitch(usize),
    TooFew {
        promised: usize,
        found: usize,
    },
}

/// The word by which `xen` knows the tuning.
pub fn as_word(text: &str) -> Result<String, Flaw> {
    let text = text.replace("\r\n", "\n");
    let lines = (1..).zip(text.split(['\n', '\r'])).filter(|(_, line)| !line.trim_start().starts_with('!'));
    // The first line describes it, and may be empty.
    let mut lines = lines.skip(1).filter(|(_, line)| !line.trim().is_empty());
    let count = lines.next().and_then(|(_, line)| leading(line, "").parse().ok());
    let promised = count.filter(|count| (1..=MOST_STEPS).contains(count)).ok_or(Flaw::NoCount)?;
    let read = |(number, line)| cents(line).map(|cents| cents.to_string()).ok_or(Flaw::NoPitch(number));
    let steps: Vec<_> = lines.take(promised).map(read).collect::<Result<_, _>>()?;
    match steps.len() {
        found if found < promised => Err(Flaw::TooFew { promised, found }),
        _ => Ok(format!("{SCALA_WORD}{}", steps.join(" "))),
    }
}

/// The digits and `signs` that start a line. Whatever follows a value is a remark.
fn leading<'a>(line: &'a str, signs: &str) -> &'a str {
    let line = line.trim_start();
    &line[..line.find(|each: char| !each.is_ascii_digit() && !signs.contains(each)).unwrap_or(line.len())]
}

/// A value with a point is in cents, and any other is a ratio.
fn cents(line: &str) -> Option<f64> {
    let value = leading(line, "+-./");
    if value.contains('.') {
        return value.parse().ok().filter(|cents: &f64| cents.is_finite());
    }
    let (above, below) = value.split_once('/').unwrap_or((value, "1"));
    let cents = 1200.0 * (above.parse::<f64>().ok()? / below.parse::<f64>().ok()?).log2();
    cents.is_finite().then_some(cents)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_reads_cents_ratios_remarks_and_any_line_ending() {
        for ending in ["\n", "\r\n", "\r"] {
            let text =
                ["! a.scl", "!", "", " 3 notes", "!", " -5.5 cents", "\t700.", "4 ! two octaves", "junk"].join(ending);
            assert_eq!(as_word(&text).ok().as_deref(), Some("scala: -5.5 700 2400"));
        }
    }

    #[test]
    fn a_flaw_is_named() {
        assert!(matches!(as_word("name\nmany\n2/1"), Err(Flaw::NoCount)));
        assert!(matches!(as_word("name\n2\n3/0\n2/1"), Err(Flaw::NoPitch(3))));
        assert!(matches!(as_word("name\n2\n-3/2\n2/1"), Err(Flaw::NoPitch(3))));
        assert!(matches!(as_word("name\n2\n3/2"), Err(Flaw::TooFew { promised: 2, found: 1 })));
    }
}
