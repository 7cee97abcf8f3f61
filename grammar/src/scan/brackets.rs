//! The stack of open brackets, and the repair of those that do not balance.
//!
//! Brackets are first read trustingly, so that they may span any lines. If that goes wrong, the
//! outermost one is read again warily, and each bracket closes where its contents seem to end: at a
//! `#`, or at a line no deeper than its own. Rereading has a budget, which keeps scanning linear;
//! once that is spent, every bracket is read warily from the start.

use super::{Cursor, Scanner};
use crate::ast::Brackets;
use crate::lexer::{self, Code};
use crate::text::{is_line_end, plain};
use crate::{Span, SyntaxErrorKind, Token, TokenKind};

/// How many characters of a line are searched for a closer when choosing a repair.
const LOOKAHEAD: usize = 200;
/// After a line has closed this many brackets it closes the rest unexamined, since examining a
/// long line once for each would take quadratic time.
const CLOSED_ONE_BY_ONE: usize = 8;
/// The budget for rereading: this many times the text, and a floor that real scores never reach.
const REREADS: usize = 4;
const REREAD_FLOOR: usize = 1 << 20;

/// Each opener, its closer, and the token that the closer makes.
const PAIRS: [(char, char, TokenKind); 5] = [
    ('(', ')', TokenKind::CloseParen),
    ('[', ']', TokenKind::Close(Brackets::Square)),
    ('<', '>', TokenKind::Close(Brackets::Angle)),
    ('{', '}', TokenKind::Close(Brackets::Curly)),
    ('"', '"', TokenKind::Close(Brackets::Quotes)),
];

fn pair_of(bracket: char) -> usize {
    PAIRS.iter().position(|&(opener, closer, _)| bracket == opener || bracket == closer).unwrap_or(0)
}

#[derive(Clone, Copy)]
struct Frame {
    kind: TokenKind,
    opener: Span,
    /// An index into [`PAIRS`].
    pair: usize,
    /// The indent of the opener's line.
    indent: usize,
}

impl Frame {
    fn holds_steps(self) -> bool {
        matches!(self.kind, TokenKind::Open(_) | TokenKind::OpenEuclid)
    }

    fn closer(self) -> char {
        PAIRS[self.pair].1
    }
}

/// The scanner's state just before the outermost open bracket.
#[derive(Clone, Copy, Default)]
struct Checkpoint {
    cursor: Cursor,
    tokens: usize,
    comments: usize,
    errors: usize,
    has_error: bool,
}

#[derive(Default)]
pub(super) struct Nest {
    frames: Vec<Frame>,
    /// How many frames there are of each of [`PAIRS`].
    open: [usize; PAIRS.len()],
    checkpoint: Checkpoint,
    /// The offset of the last bracket that had to be read again.
    reread: Option<usize>,
    /// Bytes that may still be read again.
    budget: usize,
}

impl Nest {
    pub(super) fn for_text(text: &str) -> Self {
        Self { budget: text.len().saturating_mul(REREADS).max(REREAD_FLOOR), ..Self::default() }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.frames.is_empty()
    }

    pub(super) fn innermost(&self) -> Option<TokenKind> {
        self.frames.last().map(|frame| frame.kind)
    }

    pub(super) fn in_steps(&self) -> bool {
        self.frames.last().is_some_and(|frame| frame.holds_steps())
    }

    /// Quotes hold no code, so any that are open enclose the cursor as steps.
    pub(super) fn in_quotes(&self) -> bool {
        self.open[pair_of('"')] > 0
    }

    pub(super) fn is_wary(&self) -> bool {
        self.budget == 0 || self.reread == Some(self.checkpoint.cursor.at)
    }

    fn pop(&mut self) -> Option<Frame> {
        let frame = self.frames.pop()?;
        self.open[frame.pair] -= 1;
        Some(frame)
    }
}

impl Scanner<'_> {
    pub(super) fn open(&mut self, kind: TokenKind, length: usize) {
        if self.nest.is_empty() {
            self.nest.checkpoint = Checkpoint {
                cursor: self.cursor,
                tokens: self.out.tokens.len(),
                comments: self.out.comments.len(),
                errors: self.out.errors.len(),
                has_error: self.has_error,
            };
        }
        if self.at_shift_earlier() {
            return self.reject(SyntaxErrorKind::TimeShift { earlier: true }, 2);
        }
        let pair = self.rest().chars().next().map_or(0, |opener| pair_of(plain(opener)));
        let (opener, indent) = (self.ahead(length), self.cursor.indent);
        self.nest.frames.push(Frame { kind, opener, pair, indent });
        self.nest.open[pair] += 1;
        self.emit(kind, length);
    }

    /// `<~` also starts `<~ bd>`, so it is Tidal's operator only once it has failed to close.
    fn at_shift_earlier(&self) -> bool {
        self.nest.is_wary()
            && !self.nest.in_steps()
            && self.rest().starts_with("<~")
            && self.spare_closers(pair_of('<'), 1) == 0
    }

    /// Takes the closing bracket or quote that comes next.
    pub(super) fn close(&mut self, found: char, length: usize) {
        let pair = pair_of(found);
        let Some(&frame) = self.nest.frames.last() else {
            return self.skip_stray(length);
        };
        if frame.pair == pair {
            return self.finish(length);
        }
        if self.reread() {
            return;
        }
        let enclosing = self.nest.open[pair];
        if enclosing > self.spare_closers(pair, length) {
            self.close_missing();
        } else if frame.closer() == '"' || self.closes_on_this_line(length) {
            self.skip_stray(length);
        } else {
            let (opener, expected) = (frame.opener, frame.closer());
            self.report(SyntaxErrorKind::WrongCloser { opener, expected }, self.ahead(length));
            self.finish(length);
        }
    }

    fn skip_stray(&mut self, length: usize) {
        self.report(SyntaxErrorKind::StrayCloser, self.ahead(length));
        self.advance(length);
    }

    fn finish(&mut self, length: usize) {
        let Some(frame) = self.nest.pop() else { return };
        let closer = self.ahead(length);
        // Only curly quotes take more than one byte.
        if length > 1 || frame.opener.range().len() > 1 {
            let plain = format!("\"{}\"", &self.text[frame.opener.end..closer.start]);
            self.out.errors.report(SyntaxErrorKind::Lookalike { plain }, frame.opener.to(closer));
        }
        self.emit(PAIRS[frame.pair].2, length);
    }

    /// Meets `length` bytes that cannot stand inside the innermost bracket. Either they are the
    /// mistake, or the bracket should have closed before them.
    pub(super) fn meet_outsider(&mut self, length: usize) {
        if self.closes_on_this_line(length) {
            self.emit(TokenKind::Invalid, length);
        } else {
            self.close_missing();
        }
    }

    /// Closes the innermost bracket after the last token, though the text does not.
    pub(super) fn close_missing(&mut self) {
        if self.reread() {
            return;
        }
        let Some(frame) = self.nest.pop() else { return };
        // In `stack (s [bd sd,` the comma most likely belongs to the list.
        let in_list = !self.nest.is_empty() && !self.nest.in_steps() && frame.holds_steps();
        let comma = self.out.tokens.pop_if(|last| in_list && last.kind == TokenKind::Comma);
        let (closer, close_at) = (frame.closer(), self.previous_end());
        let kind = match closer {
            '"' => SyntaxErrorKind::UnclosedQuote { quote: closer, close_at },
            _ => SyntaxErrorKind::Unclosed { closer, close_at },
        };
        self.report(kind, frame.opener);
        self.push(PAIRS[frame.pair].2, Span::at(close_at));
        self.out.tokens.extend(comma);
    }

    /// Goes back to read the outermost bracket warily, unless that is how it is being read.
    pub(super) fn reread(&mut self) -> bool {
        if self.nest.is_wary() {
            return false;
        }
        let checkpoint = self.nest.checkpoint;
        self.nest.budget = self.nest.budget.saturating_sub(self.cursor.at - checkpoint.cursor.at);
        self.nest.reread = Some(checkpoint.cursor.at);
        while self.nest.pop().is_some() {}
        self.cursor = checkpoint.cursor;
        self.out.tokens.truncate(checkpoint.tokens);
        self.out.comments.truncate(checkpoint.comments);
        self.out.errors.truncate(checkpoint.errors);
        self.has_error = checkpoint.has_error;
        true
    }

    /// Whether a line starts here that seems not to belong in the innermost bracket.
    pub(super) fn line_leaves_bracket(&self) -> bool {
        let Some(&frame) = self.nest.frames.last() else { return false };
        if !self.cursor.new_line || self.cursor.indent > frame.indent {
            return false;
        }
        if !self.nest.is_wary() {
            return frame.holds_steps()
                && self.cursor.indent <= self.statement_indent
                && self.at_statement_head()
                && !self.closes_on_this_line(0);
        }
        let recent = self.out.tokens.iter().rev().take(CLOSED_ONE_BY_ONE + 1);
        let supplied = |token: &&Token| token.kind.closes() && token.span.range().is_empty();
        if recent.filter(supplied).count() >= CLOSED_ONE_BY_ONE {
            return true;
        }
        if self.rest().starts_with([frame.closer(), ',']) || self.closes_on_this_line(0) {
            return false;
        }
        if frame.holds_steps() || self.at_statement_head() {
            return true;
        }
        let in_list = self.previous() == TokenKind::Comma || self.previous().opens();
        !in_list
            && !lexer::first::<Code>(self.rest())
                .is_some_and(|(lexeme, length)| self.line_continues(lexeme, length, frame.indent))
    }

    /// Whether the innermost bracket has its closer on this line, after the next `skip` bytes.
    fn closes_on_this_line(&self, skip: usize) -> bool {
        let frame = self.nest.frames.last();
        frame.is_some_and(|frame| self.spare_closers(frame.pair, skip) > 0)
    }

    /// How many closers of a pair the rest of this line has, beyond those for its own openers.
    fn spare_closers(&self, pair: usize, skip: usize) -> usize {
        let (opener, closer, _) = PAIRS[pair];
        let line = self.after(skip).chars().take(LOOKAHEAD).take_while(|&c| !is_line_end(c));
        let (mut depth, mut spare, mut before) = (0, 0, ' ');
        for c in line.map(plain) {
            let is_operator = c == '>' && matches!(before, '-' | '|');
            if c == closer && depth > 0 && !is_operator {
                depth -= 1;
            } else if c == opener {
                depth += 1;
            } else if c == closer && !is_operator {
                spare += 1;
            }
            before = c;
        }
        // A quote is its own closer, so an odd one out is spare.
        if opener == closer { depth } else { spare }
    }
}
