//! The reference in `docs/reference/`, as Markdown.

use super::groups::{self, Group};
use super::topic::{self, ALIGNMENT, Topic};
use crate::picture::screen::Screen;

const NOTICE: &str =
    "<!-- Generated from the library's definitions by `UPDATE_REFERENCE=1 cargo test --test e2e reference`. -->\n";
const PAGE: Screen = Screen { width: 96, has_colour: false };

/// The name and text of every page.
pub fn reference() -> Vec<(String, String)> {
    let groups = groups::all();
    let pages = groups.iter().map(|group| (format!("{}.md", group.name), page(group)));
    pages.chain([("README.md".to_owned(), index(&groups))]).collect()
}

fn index(groups: &[Group]) -> String {
    let mut text = format!(
        "{NOTICE}\n# Reference\n\nEvery statement, function and control. `strd doc NAME` shows the same in the terminal, and \
         [Pictures and help](../pictures.md#doc) says how to read the timelines. Wherever a number or a word is wanted, a \
         pattern of them will do.\n"
    );
    for (title, of_controls) in [("Patterns", false), ("Controls", true)] {
        text += &format!("\n## {title}\n\n| Group | For | Names |\n|---|---|---|\n");
        for group @ Group { name, purpose, .. } in groups.iter().filter(|group| group.is_of_controls() == of_controls) {
            let link = |topic: &Topic| match topic.name() {
                // A heading of signs has no anchor.
                sign if is_sign(sign) => format!("`{}`", sign.replace('|', "\\|")),
                word => format!("[{word}]({name}.md#{})", word.to_lowercase()),
            };
            let names: Vec<_> = match *name {
                ALIGNMENT => topic::alignments().map(|(topic, _)| ending(topic.names[0])).collect(),
                _ => unfolded(group).map(link).collect(),
            };
            text += &format!("| [{name}]({name}.md) | {purpose} | {} |\n", names.join(" "));
        }
    }
    text
}

fn page(group: &Group) -> String {
    let body = if group.name == ALIGNMENT { alignments() } else { unfolded(group).map(entry).collect() };
    // The title differs from the group's name so as not to take the anchor of a member that has that name.
    format!("{NOTICE}\n# {}\n\nThe group `{}` of the [reference](README.md).\n{body}", group.purpose, group.name)
}

fn unfolded(group: &Group) -> impl Iterator<Item = &'static Topic> {
    group.members.iter().copied().filter(|topic| topic.base().is_none())
}

fn is_sign(name: &str) -> bool {
    !name.starts_with(char::is_alphabetic)
}

fn entry(topic: &Topic) -> String {
    let name = topic.name();
    let forms: Vec<_> = topic.forms(name).iter().map(|form| format!("`{form}`")).collect();
    let mut text = if is_sign(name) { format!("\n## `{name}`\n") } else { format!("\n## {name}\n") };
    if !forms.is_empty() {
        text += &format!("\n{}\n", forms.join(" or "));
    }
    text.extend(topic.paragraphs().iter().chain(&topic.aliases(name)).map(|paragraph| format!("\n{paragraph}\n")));
    let parameters: String = topic.parameters().iter().map(|(name, about)| format!("- `{name}`: {about}\n")).collect();
    if !parameters.is_empty() {
        text += &format!("\n{parameters}");
    }
    text + &examples(topic)
        + &topic.source.map(|code| format!("\nIts code:\n\n```strd\n{code}\n```\n")).unwrap_or_default()
}

fn examples(topic: &Topic) -> String {
    let mut text = String::new();
    for (example, lines) in topic.drawn_examples(PAGE) {
        let same = example.same_as.map(|same| format!("// same as: {same}\n")).unwrap_or_default();
        text += &format!("\n```strd\n{}\n{same}```\n\n```text\n{}\n```\n", example.code, lines.join("\n"));
    }
    text
}

fn alignments() -> String {
    let mut text = "\nEvery operation in [arithmetic](arithmetic.md) takes each of these endings, as in `mul.squeeze`. The \
         bars go round `-`, `*`, `/`, `%`, `>` (`set`) and `<` (`keep`) as they do round `+`, except that `|>` is `#`.\n\n\
         | Ending | With `+` | Rhythm |\n|---|---|---|\n"
        .to_owned();
    for (topic, rhythm) in topic::alignments() {
        let endings: Vec<_> = topic.names.iter().map(|name| ending(name)).collect();
        let operator = topic.operator().map(|operator| format!("`{}`", operator.replace('|', "\\|")));
        text += &format!("| {} | {} | {rhythm} |\n", endings.join(" "), operator.unwrap_or_default());
    }
    text + &topic::alignments().map(|(topic, _)| examples(topic)).collect::<String>()
}

fn ending(name: &str) -> String {
    format!("`.{}`", name.rsplit('.').next().unwrap_or(name))
}
