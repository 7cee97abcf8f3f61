//! Writes code with the fewest parentheses. Lines break where the original's did, and the formatter indents them.

use std::fmt;

use crate::code::{Binding, Code, Item, Lead};

/// A list that is longer than this gets a line for each item.
const WIDEST_LIST: usize = 80;

impl Code {
    /// Its text, for a place that takes nothing looser than `loosest`.
    pub fn within(&self, loosest: Binding) -> String {
        let mut writer = Writer::default();
        writer.code(self, loosest);
        writer.text
    }
}

impl fmt::Display for Code {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&Writer::of(self).text)
    }
}

#[derive(Default)]
struct Writer {
    text: String,
    /// What comes next must start a line.
    is_line_over: bool,
}

impl Writer {
    fn of(code: &Code) -> Self {
        let mut writer = Self::default();
        writer.code(code, Binding::Open);
        writer
    }

    fn put(&mut self, text: &str) {
        if std::mem::take(&mut self.is_line_over) {
            self.text += "\n  ";
        }
        self.text += text;
    }

    fn lead(&mut self, lead: &Lead) {
        for comment in &lead.comments {
            self.is_line_over |= comment.starts_line;
            let text = if comment.text.starts_with("//") { &comment.text.replace('\n', "\n  ") } else { &comment.text };
            self.put(&format!(" {text}"));
            self.is_line_over = comment.ends_line();
        }
    }

    fn code(&mut self, code: &Code, loosest: Binding) {
        if code.binding() > loosest {
            self.put("(");
            self.code(code, Binding::Open);
            return self.put(")");
        }
        match code {
            Code::Number(text) | Code::Name(text) | Code::Steps(text) | Code::Written(text, _) => self.put(text),
            Code::Word(word) => self.put(&format!("'{word}'")),
            Code::Call(function, arguments) => {
                self.code(function, Binding::Atom);
                for argument in arguments {
                    self.put(" ");
                    self.code(argument, Binding::Atom);
                }
            }
            Code::Arithmetic(left, sign, right) => {
                self.code(left, code.binding());
                self.put(&format!(" {sign} "));
                self.code(right, if code.binding() == Binding::Sum { Binding::Product } else { Binding::Call });
            }
            Code::Chain(start, links) => {
                start.iter().for_each(|start| self.code(start, Binding::Sum));
                let mut is_first = start.is_none();
                for link in links {
                    self.lead(&link.lead);
                    let Some(step) = &link.code else { continue };
                    self.is_line_over |= link.lead.starts_line;
                    self.put(&format!("{}{} ", if std::mem::take(&mut is_first) { "" } else { " " }, link.operator));
                    self.code(step, Binding::Call);
                }
            }
            Code::List(items) => self.list(items),
            Code::Lambda(parameters, body) => {
                self.put(&format!("\\{} -> ", parameters.join(" ")));
                self.code(body, Binding::Open);
            }
            Code::If(parts) => {
                for (word, part) in ["if ", " then ", " else "].into_iter().zip(&**parts) {
                    self.put(word);
                    self.code(part, if word == " else " { Binding::Open } else { Binding::Chain });
                }
            }
        }
    }

    fn list(&mut self, items: &[Item]) {
        let written = Vec::from_iter(items.iter().map(|item| item.code.as_ref().map(Self::of)));
        let count = written.iter().flatten().count();
        let is_wide = written.iter().flatten().map(|each| each.text.len()).sum::<usize>() > WIDEST_LIST
            && items.iter().flat_map(|item| &item.code).any(|code| code.binding() > Binding::Atom);
        let is_tall = (is_wide && count > 1)
            || items.iter().any(|item| item.lead.starts_line || item.lead.comments.iter().any(|each| each.ends_line()));
        self.put("(");
        let mut done = 0;
        for (item, written) in items.iter().zip(written) {
            self.lead(&item.lead);
            let Some(written) = written else { continue };
            self.is_line_over |= is_tall && (done == 0 || is_wide || item.lead.starts_line);
            self.put(if done == 0 { "" } else { " " });
            item.key.iter().for_each(|key| self.put(&format!("{key}: ")));
            self.put(&written.text);
            (self.is_line_over, done) = (written.is_line_over, done + 1);
            if done < count || (count == 1 && item.key.is_none()) {
                self.put(",");
            }
        }
        self.is_line_over |= is_tall;
        self.put(")");
    }
}
