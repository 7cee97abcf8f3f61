//! Reads the text of an SFZ file, with those that it includes, into headers and opcodes.

use std::io::Read;
use std::path::Path;

use super::paths::Paths;
use crate::files::{self, worded};

/// For the text with all that it includes, once its definitions are filled in.
const MOST_BYTES: usize = 16 << 20;
const MOST_INCLUDES: usize = 4096;
const DEEPEST_INCLUDE: usize = 16;
const MOST_DEFINITIONS: usize = 1024;
const LONGEST_NAME: usize = 64;

pub enum Item {
    /// `<region>`, without its brackets.
    Header(String),
    Opcode(String, String),
}

pub fn read(path: &Path, paths: &mut Paths) -> Result<Vec<Item>, String> {
    let mut reader = Reader { paths, definitions: Default::default(), items: Vec::new(), bytes: 0, includes: 0 };
    reader.read_file(path, 0)?;
    Ok(reader.items)
}

struct Reader<'a, 'b> {
    paths: &'a mut Paths<'b>,
    /// By name, without the `$`.
    definitions: std::collections::HashMap<String, String>,
    items: Vec<Item>,
    bytes: usize,
    includes: usize,
}

impl Reader<'_, '_> {
    fn read_file(&mut self, path: &Path, depth: usize) -> Result<(), String> {
        let mut bytes = Vec::new();
        let file = files::open_within(self.paths.host, path, self.paths.fence.as_deref())?;
        file.take(MOST_BYTES as u64 + 1).read_to_end(&mut bytes).map_err(worded)?;
        self.spend(bytes.len())?;
        // What is not UTF-8 was most likely written on Windows, in Latin-1.
        let text =
            String::from_utf8(bytes).unwrap_or_else(|it| it.as_bytes().iter().copied().map(char::from).collect());
        for line in without_comments(text.trim_start_matches('\u{feff}')).split(['\n', '\r']) {
            self.read_line(line, depth)?;
        }
        Ok(())
    }

    fn spend(&mut self, bytes: usize) -> Result<(), String> {
        self.bytes += bytes;
        if self.bytes > MOST_BYTES { Err(format!("it is larger than {} MB", MOST_BYTES >> 20)) } else { Ok(()) }
    }

    fn read_line(&mut self, line: &str, depth: usize) -> Result<(), String> {
        // A header needs no space on either side.
        let spaced = line.replace('<', " <").replace('>', "> ");
        let mut words = spaced.split_inclusive([' ', '\t']).peekable();
        let is_value = |word: &&str| !word.contains(['=', '<']) && !["#define", "#include"].contains(&word.trim());
        while let Some(word) = words.next() {
            // A value, such as the name of a file, may have spaces. It runs up to whatever comes next.
            let rest: String = std::iter::from_fn(|| words.next_if(is_value)).collect();
            match (word.trim(), word.split_once('=')) {
                ("#define", _) => self.define(rest.trim())?,
                ("#include", _) => self.include(rest.trim().trim_matches('"'), depth)?,
                (_, Some((name, value))) => {
                    let name = self.filled_in(name)?.to_lowercase();
                    let value = self.filled_in(format!("{value}{rest}").trim())?;
                    self.items.push(Item::Opcode(name, value));
                }
                (word, None) if word.starts_with('<') => {
                    self.items.push(Item::Header(word.trim_matches(['<', '>']).to_lowercase()));
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn define(&mut self, text: &str) -> Result<(), String> {
        let Some((name, value)) = text.trim_start_matches('$').split_once([' ', '\t']) else { return Ok(()) };
        let value = self.filled_in(value.trim())?;
        self.definitions.insert(name.to_owned(), value);
        match self.definitions.len() {
            ..=MOST_DEFINITIONS => Ok(()),
            _ => Err(format!("it has more than {MOST_DEFINITIONS} definitions")),
        }
    }

    fn include(&mut self, written: &str, depth: usize) -> Result<(), String> {
        self.includes += 1;
        if depth >= DEEPEST_INCLUDE || self.includes > MOST_INCLUDES {
            return Err("it includes itself, or too many files".to_owned());
        }
        let written = self.filled_in(written)?;
        let path = self.paths.locate(&written);
        // Only the outermost is named, so that the message stays short.
        let within = |reason| if depth == 0 { format!("it includes `{written}`, but {reason}") } else { reason };
        self.read_file(&path, depth + 1).map_err(within)
    }

    /// `text` with the value of each `$name` in its place. The longest name that fits counts.
    fn filled_in(&mut self, text: &str) -> Result<String, String> {
        let mut parts = text.split('$');
        let mut filled = parts.next().unwrap_or_default().to_owned();
        for part in parts {
            let mut lengths = (1..=part.len().min(LONGEST_NAME)).rev();
            let found = lengths.find_map(|length| Some((self.definitions.get(part.get(..length)?)?, &part[length..])));
            let (value, rest) = found.map_or(("$", part), |(value, rest)| (value.as_str(), rest));
            filled.extend([value, rest]);
            self.spend(value.len())?;
        }
        Ok(filled)
    }
}

fn without_comments(mut text: &str) -> String {
    let mut kept = String::new();
    while let Some((before, after)) = text.split_once('/') {
        kept += before;
        text = match after.as_bytes().first() {
            Some(b'/') => after.find(['\n', '\r']).map_or("", |end| &after[end..]),
            Some(b'*') => after[1..].split_once("*/").map_or("", |(_, rest)| rest),
            _ => {
                kept.push('/');
                after
            }
        };
    }
    kept + text
}
