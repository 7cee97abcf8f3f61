//! The short lesson that goes with each diagnostic code, read from `lessons/*.md`.
//!
//! A lesson is a `## code` heading, a few sentences, and fenced blocks whose first line says what they are:
//!
//! | block | holds |
//! |---|---|
//! | `wrong` | a score that draws the code, when checked as for playing |
//! | `wrong prompt` | the same, for a mistake that can only be typed at the prompt, one line after another |
//! | `wrong import` | the same, for a song in Strudel that draws the code when it is imported |
//! | `right` | that score mended, which draws nothing |
//! | `file NAME` | a file that lies beside both. A name such as `drums/kit.strd` also makes its folder |

use std::sync::LazyLock;

const PAGES: [&str; 6] = [
    include_str!("../lessons/syntax.md"),
    include_str!("../lessons/mistakes.md"),
    include_str!("../lessons/warnings.md"),
    include_str!("../lessons/files.md"),
    include_str!("../lessons/beginners.md"),
    include_str!("../lessons/waves.md"),
];

const FENCE: &str = "```";

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Lesson {
    pub code: &'static str,
    /// One paragraph, with no line ends in it.
    pub text: String,
    pub wrong: String,
    pub right: String,
    pub setting: Setting,
    /// The name and text of each file that the examples need.
    pub files: Vec<(&'static str, String)>,
}

/// What is done with a lesson's examples.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Setting {
    #[default]
    Score,
    Prompt,
    Import,
}

impl Lesson {
    /// Every lesson, in order of code.
    pub fn all() -> &'static [Self] {
        static ALL: LazyLock<Vec<Lesson>> = LazyLock::new(|| {
            let mut lessons: Vec<_> = PAGES.into_iter().flat_map(read).collect();
            lessons.sort_by_key(|lesson| lesson.code);
            lessons
        });
        &ALL
    }

    pub fn find(code: &str) -> Option<&'static Self> {
        Self::all().iter().find(|lesson| lesson.code == code)
    }

    /// The first sentence, without its full stop.
    pub fn summary(&self) -> &str {
        let is_outside_code = |at: &usize| self.text[..*at].matches('`').count().is_multiple_of(2);
        let end = self.text.match_indices(". ").map(|(at, _)| at).find(is_outside_code);
        end.map_or(self.text.trim_end_matches('.'), |end| &self.text[..end])
    }
}

fn read(page: &'static str) -> Vec<Lesson> {
    let (mut lessons, mut lines) = (Vec::new(), page.lines());
    while let Some(line) = lines.next() {
        if let Some(code) = line.strip_prefix("## ") {
            lessons.push(Lesson { code: code.trim(), ..Lesson::default() });
            continue;
        }
        let Some(lesson) = lessons.last_mut() else { continue };
        if let Some(kind) = line.strip_prefix(FENCE).map(str::trim) {
            let block = lines.by_ref().take_while(|line| line.trim_end() != FENCE).collect::<Vec<_>>().join("\n");
            match (kind, kind.strip_prefix("file ")) {
                (_, Some(name)) => lesson.files.push((name, block)),
                ("right" | "right prompt", _) => lesson.right = block,
                ("wrong prompt", _) => (lesson.wrong, lesson.setting) = (block, Setting::Prompt),
                ("wrong import", _) => (lesson.wrong, lesson.setting) = (block, Setting::Import),
                _ => lesson.wrong = block,
            }
        } else if !line.trim().is_empty() {
            if !lesson.text.is_empty() {
                lesson.text.push(' ');
            }
            lesson.text += line.trim();
        }
    }
    lessons
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_page_is_read_into_lessons() {
        let lessons = read(
            "# Title\n\n## one\nA `a. b` is odd.\nMend it.\n```file kit\nlet a = 1\n```\n```wrong\ns bd\n## two\n```\n\
             ```right\ns sd\n```\n\n## two\nShort.\n```wrong prompt\n# rev\n```\n",
        );
        let one = Lesson {
            code: "one",
            text: "A `a. b` is odd. Mend it.".into(),
            wrong: "s bd\n## two".into(),
            right: "s sd".into(),
            setting: Setting::Score,
            files: vec![("kit", "let a = 1".into())],
        };
        assert_eq!((lessons.len(), &lessons[0]), (2, &one));
        assert_eq!((one.summary(), lessons[1].summary()), ("A `a. b` is odd", "Short"));
        assert_eq!(lessons[1].setting, Setting::Prompt);
    }

    #[test]
    fn each_code_has_one_whole_lesson() {
        for pair in Lesson::all().windows(2) {
            assert_ne!(pair[0].code, pair[1].code);
        }
        for lesson in Lesson::all() {
            assert!(!lesson.text.is_empty() && !lesson.right.is_empty(), "{} is not whole", lesson.code);
        }
    }
}
