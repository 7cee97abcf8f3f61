//! Spaces, comments, indents, and whether a line break ends a statement.

use super::Scanner;
use crate::SyntaxErrorKind;
use crate::lexer::Code;
use crate::text::{BYTE_ORDER_MARK, TAB_WIDTH, is_invisible, is_line_end, is_name_char, is_space, run};

impl Scanner<'_> {
    pub(super) fn skip_file_header(&mut self) {
        self.advance(run(self.rest(), |c| c == BYTE_ORDER_MARK));
        if self.rest().starts_with("#!") {
            self.skip_line_comment();
        }
        self.skip_spaces(true);
    }

    /// Moves over spaces and comments. Calling it again changes nothing, unless a bracket has
    /// closed in between and other comments are allowed.
    pub(super) fn skip_gap(&mut self) {
        loop {
            self.skip_spaces(false);
            let rest = self.rest();
            if self.nest.in_quotes() {
                return;
            } else if rest.starts_with("//") || self.at_dash_comment() {
                self.skip_line_comment();
            } else if rest.starts_with("/*") {
                self.skip_block_comment();
            } else {
                return;
            }
        }
    }

    fn skip_spaces(&mut self, mut in_margin: bool) {
        for c in self.rest().chars().take_while(|&c| is_space(c)) {
            let cursor = &mut self.cursor;
            cursor.at += c.len_utf8();
            if is_line_end(c) {
                (cursor.new_line, cursor.indent, in_margin) = (true, 0, true);
            } else if in_margin && c == '\t' {
                cursor.indent += TAB_WIDTH - cursor.indent % TAB_WIDTH;
            } else if in_margin && !is_invisible(c) {
                cursor.indent += 1;
            }
        }
    }

    fn at_dash_comment(&self) -> bool {
        self.rest().starts_with("--")
            && !self.nest.in_steps()
            && (self.gap_before().is_some() || self.previous() == crate::TokenKind::End)
            && self.gap_after(2).is_some()
    }

    fn skip_line_comment(&mut self) {
        self.skip_comment(run(self.rest(), |c| !is_line_end(c)));
    }

    fn skip_block_comment(&mut self) {
        let length = match self.after(2).find("*/") {
            Some(inner) => inner + 4,
            None => {
                self.report(SyntaxErrorKind::UnclosedComment, self.ahead(2));
                self.rest().len()
            }
        };
        self.cursor.new_line |= self.rest()[..length].contains(is_line_end);
        self.skip_comment(length);
    }

    fn skip_comment(&mut self, length: usize) {
        self.out.comments.push(self.ahead(length));
        self.cursor.at += length;
    }

    /// Whether the next text is `let x`, `name: `, `$:` or `d1 $`, which only a statement starts with.
    pub(super) fn at_statement_head(&self) -> bool {
        let rest = self.rest();
        let (name, after) = rest.split_at(run(rest, is_name_char));
        match name {
            "" | "_" => after.starts_with("$:"),
            _ if self.at_label_colon(name.len()) => true,
            "synth" => {
                let name = after.trim_start_matches([' ', '\t']);
                let length = run(name, is_name_char);
                length > 0 && name[length..].trim_start_matches([' ', '\t']).starts_with('=')
            }
            "let" => after.starts_with(is_space),
            _ => self.numbered_track_dollar(name.len()).is_some(),
        }
    }

    /// Whether a `:` and a space follow the next `length` bytes.
    pub(super) fn at_label_colon(&self, length: usize) -> bool {
        self.after(length).starts_with(':') && self.gap_after(length + 1).is_some()
    }

    /// If the next `length` bytes are `d1` to `d16` and a `$` follows, the spaces between them.
    pub(super) fn numbered_track_dollar(&self, length: usize) -> Option<usize> {
        let name = &self.rest()[..length];
        let number = name.strip_prefix('_').unwrap_or(name).strip_prefix('d')?;
        if number.starts_with('0') || !matches!(number.parse(), Ok(1..=16_u8)) {
            return None;
        }
        let spaces = run(self.after(length), |c| is_space(c) && !is_line_end(c));
        self.after(length + spaces).starts_with('$').then_some(spaces)
    }

    /// Whether the line that starts with `lexeme` goes on with the code above it.
    pub(super) fn line_continues(&self, lexeme: Code, length: usize, indent_above: usize) -> bool {
        if self.cursor.indent > indent_above {
            return true;
        }
        // A line left hanging on an operator must not take the next track down with it.
        if self.at_statement_head() {
            return false;
        }
        self.previous().continues_line()
            || match lexeme {
                Code::Hash | Code::Bar(_) | Code::Plus | Code::Scale(_) | Code::Dot | Code::Dollar => true,
                Code::Minus => self.gap_after(length).is_some(),
                Code::Other => {
                    let rest = self.rest();
                    matches!(&rest[..run(rest, is_name_char)], "then" | "else")
                }
                _ => false,
            }
    }
}
