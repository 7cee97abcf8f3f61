//! Help as the terminal shows it.

use super::groups::{self, Group};
use super::search::meant_by;
use super::topic::{self, ALIGNMENT, Topic};
use crate::picture::screen::{Ink, Screen, pad};

const MOST_FOUND: usize = 12;

pub fn topic(topic: &Topic, asked: &str, screen: Screen) -> String {
    let name = if topic.names.contains(&asked) { asked } else { topic.name() };
    let kind = match topic.builtin {
        None if topic.group == topic::SIGNS_GROUP => "a sign".to_owned(),
        None if topic.group == topic::TASKS_GROUP => "outside the score".to_owned(),
        None if topic.source.is_some() => "on the shelf".to_owned(),
        None => "a statement".to_owned(),
        Some(_) if topic.control().is_some() => format!("a control in the group {}", topic.group),
        Some(_) => format!("in the group {}", topic.group),
    };
    let mut sections = vec![screen.wrap("", &format!("{}: {kind}", screen.paint(Ink::Bold, name)))];
    sections.extend(topic.paragraphs().iter().chain(&topic.aliases(name)).map(|paragraph| screen.wrap("", paragraph)));
    sections.push(topic.forms(name).iter().map(|form| screen.wrap("  ", form)).collect());
    sections.push(table(topic.parameters(), screen));
    for (example, lines) in topic.drawn_examples(Screen { width: screen.width - 2, ..screen }) {
        let mut section = screen.wrap(&screen.paint(Ink::Bold, "Example: "), &example.code);
        section.extend(example.same_as.map(|same| screen.wrap(&screen.paint(Ink::Faint, "same as: "), &same)));
        section.extend(lines.iter().map(|line| format!("  {line}").trim_end().to_owned() + "\n"));
        sections.push(section);
    }
    // It is not wrapped, so that it can be copied.
    sections.extend(topic.source.map(|code| format!("{}\n{code}\n", screen.paint(Ink::Bold, "Its code:"))));
    let related: Vec<_> = meant_by(name).filter(|other| !topic.names.contains(other)).collect();
    sections.extend((!related.is_empty()).then(|| screen.wrap("See also: ", &related.join(", "))));
    sections.retain(|section| !section.is_empty());
    sections.join("\n")
}

pub fn overview(screen: Screen) -> String {
    let groups = groups::all();
    let list = |title: &str, of_controls: bool| {
        let chosen = groups.iter().filter(|group| group.is_of_controls() == of_controls);
        let rows = chosen.map(|group| (group.name, group.purpose.to_owned())).collect();
        screen.paint(Ink::Bold, title) + "\n" + &table(rows, screen)
    };
    let advice = "`doc fast` explains a name, `doc rhythm` lists a group, and `doc random order` searches.";
    [list("Patterns", false), list("Controls", true), screen.wrap("", advice)].join("\n")
}

pub fn group(group: &Group, screen: Screen) -> String {
    let heading = screen.wrap("", &format!("{}: {}", screen.paint(Ink::Bold, group.name), group.purpose));
    if group.name == ALIGNMENT {
        let rows = topic::alignments().map(|(topic, rhythm)| (topic.names[0], rhythm.to_owned())).collect();
        let advice = "Every operation in the group arithmetic has the same endings.";
        return [heading, table(rows, screen), screen.wrap("", advice)].join("\n");
    }
    [heading, summaries(group.members.iter().filter(|topic| topic.base().is_none()), screen)].join("\n")
}

/// For a name that is a topic's as well as a group's.
pub fn also_a_group(group: &Group, screen: Screen) -> String {
    let names: Vec<_> = group.members.iter().map(|topic| topic.name()).collect();
    screen.wrap("", &format!("`{}` is also a group: {}.", group.name, names.join(", ")))
}

pub fn found(found: &[&Topic], screen: Screen) -> String {
    let more = match found.len().saturating_sub(MOST_FOUND) {
        0 => String::new(),
        more => format!("These are the best; {more} more mention it. "),
    };
    let advice = format!("{more}`doc {}` shows an example.", found[0].name());
    [summaries(found.iter().take(MOST_FOUND), screen), screen.wrap("", &advice)].join("\n")
}

fn summaries<'a>(topics: impl Iterator<Item = &'a &'a Topic>, screen: Screen) -> String {
    table(topics.map(|topic| (topic.name(), topic.summary().to_owned())).collect(), screen)
}

fn table(rows: Vec<(&str, String)>, screen: Screen) -> String {
    let widest = rows.iter().map(|(name, _)| name.len()).max().unwrap_or(0);
    let lead = |name| format!("  {}  ", screen.paint(Ink::Theme(0), &pad(name, widest, " ")));
    rows.iter().map(|(name, about)| screen.wrap(&lead(name), about)).collect()
}
