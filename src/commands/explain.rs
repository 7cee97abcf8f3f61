//! `strd explain`: gives the lesson for a diagnostic's code.

use std::io::{self, Write};
use std::process::ExitCode;

use anyhow::{Result, bail};
use strd_lang::{Lesson, wrapped};

use crate::messages;

#[derive(clap::Args)]
pub struct Arguments {
    /// The code in square brackets at the start of a message, such as `unknown-name`. With none, all are listed
    #[arg(value_name = "CODE")]
    words: Vec<String>,
}

pub fn run(arguments: Arguments) -> Result<ExitCode> {
    io::stdout().write_all(answer(&arguments.words.join(" "))?.as_bytes())?;
    Ok(ExitCode::SUCCESS)
}

/// What a line at the prompt asks to have explained. Messages say `strd explain`, so that is understood too.
pub fn question(line: &str) -> Option<&str> {
    let rest = line.strip_prefix("strd ").unwrap_or(line).strip_prefix("explain")?;
    let is_a_code = rest.chars().all(|character| character.is_ascii_alphabetic() || " -[]".contains(character));
    (rest.is_empty() || (rest.starts_with(' ') && is_a_code)).then_some(rest)
}

/// The lesson for a code, however it was copied, or the list of codes if there is none.
pub fn answer(asked: &str) -> Result<String> {
    let inside = asked.split_once('[').map_or(asked, |(_, rest)| rest.split(']').next().unwrap_or(rest));
    let words = inside.split(|character: char| !character.is_alphanumeric()).filter(|word| !word.is_empty());
    let code = words.collect::<Vec<_>>().join("-").to_lowercase();
    if code.is_empty() {
        return Ok(list());
    }
    if let Some(lesson) = Lesson::find(&code) {
        return Ok(page(lesson));
    }
    let code: String = code.chars().take(60).collect();
    match &near(&code)[..] {
        [] => bail!(
            "No message has the code `{code}`. `strd explain` lists the codes, and `strd doc {code}` looks for a function"
        ),
        near => bail!("No message has the code `{code}`. Did you mean `{}`?", near.join("` or `")),
    }
}

/// The code that is a slip or two away, or else a few that hold these letters.
fn near(code: &str) -> Vec<&'static str> {
    let codes = || Lesson::all().iter().map(|lesson| lesson.code);
    let nearest = codes().map(|each| (strsim::osa_distance(code, each), each)).min();
    match nearest.filter(|(slips, _)| *slips <= code.len().div_ceil(5)) {
        Some((_, nearest)) => vec![nearest],
        None => codes().filter(|each| code.len() > 2 && each.contains(code)).take(5).collect(),
    }
}

fn page(lesson: &Lesson) -> String {
    let mut page = format!("{}\n\n{}\n", lesson.code, wrapped(&lesson.text, messages::width(), "").join("\n"));
    let files = lesson.files.iter().map(|(name, text)| (format!("With this in `{name}`"), text));
    let wrong = match lesson.setting {
        strd_lang::Setting::Score => "Wrong",
        strd_lang::Setting::Prompt => "Wrong, at the prompt",
        strd_lang::Setting::Import => "Wrong, in a song to import",
    };
    for (title, text) in files.chain([(wrong.to_owned(), &lesson.wrong), ("Right".to_owned(), &lesson.right)]) {
        let text = if text.is_empty() { "(nothing at all)" } else { text };
        page += &format!("\n{title}:\n{}\n", textwrap::indent(text, "    "));
    }
    page
}

fn list() -> String {
    let column = Lesson::all().iter().map(|lesson| lesson.code.len() + 2).max().unwrap_or(0);
    let entry = |lesson: &Lesson| {
        wrapped(&format!("{:column$}{}.", lesson.code, lesson.summary()), messages::width(), &" ".repeat(column))
    };
    let lines: Vec<_> = Lesson::all().iter().flat_map(entry).collect();
    lines.join("\n") + "\n\n`strd explain CODE` gives the lesson for one of these.\n"
}
