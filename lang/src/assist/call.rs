//! Which argument of which function is being written. It reads tokens, since half a line has no tree.

use strd_grammar::{LINE_ENDS, TokenKind, tokens};
use strd_vm::{Builtin, Kind, Library, Parameter};

#[derive(Clone, Copy, Debug)]
pub struct Call {
    pub function: &'static Builtin,
    /// Counted from 0. It may be past the last parameter.
    pub argument: usize,
    /// It follows a `#`, which gives it its pattern.
    pub is_chained: bool,
    /// The argument is in brackets that are still open.
    pub is_in_steps: bool,
}

impl Call {
    /// The parameters that are to be written.
    pub fn parameters(&self) -> &'static [Parameter] {
        let all = &self.function.parameters;
        &all[..all.len().saturating_sub((self.is_chained && self.function.control.is_none()).into())]
    }

    pub fn parameter(&self) -> Option<&'static Parameter> {
        self.parameters().get(self.argument)
    }
}

/// What has been read since the last bracket or operator.
#[derive(Default)]
struct Frame {
    function: Option<&'static Builtin>,
    /// The function counts as one.
    values: usize,
    is_chained: bool,
    is_steps: bool,
}

pub(super) struct Calls {
    library: &'static Library,
    outer: Vec<Frame>,
    frame: Frame,
    /// The next value belongs to the last, as the `2` of `x*2` does.
    is_touching: bool,
}

impl Calls {
    pub fn new(library: &'static Library) -> Self {
        Self { library, outer: Vec::new(), frame: Frame::default(), is_touching: false }
    }

    pub fn read(&mut self, kind: TokenKind, written: &str) {
        use TokenKind::*;
        let is_new_value = matches!(kind, Name | Word | Quoted | Number | Open(_) | OpenParen) && !self.is_touching;
        self.is_touching = kind.takes_operand();
        if (is_new_value || kind == OpenArguments && self.frame.values == 1) && !self.frame.is_steps {
            if self.frame.values == 0 {
                self.frame.function = self.library.get(written);
            }
            self.frame.values += 1;
        }
        match kind {
            _ if kind.opens() => {
                let inner = Frame { is_steps: matches!(kind, Open(_) | OpenEuclid), ..Frame::default() };
                self.outer.push(std::mem::replace(&mut self.frame, inner));
            }
            _ if kind.closes() => self.frame = self.outer.pop().unwrap_or_default(),
            _ if self.frame.is_steps || self.is_touching => {}
            Name | Word | Quoted | Number | Amount | Degrade | Negate => {}
            _ => self.frame = Frame { is_chained: matches!(written, "#" | "|>"), ..Frame::default() },
        }
    }

    pub fn is_touching(&self) -> bool {
        self.is_touching
    }

    pub fn is_in_steps(&self) -> bool {
        self.frame.is_steps
    }

    /// The call that the last value is an argument of, or with `is_next`, that a further one would be.
    pub fn call(&self, is_next: bool) -> Option<Call> {
        let frame = [&self.frame].into_iter().chain(self.outer.iter().rev()).find(|frame| !frame.is_steps)?;
        let is_new = is_next && !self.frame.is_steps && !self.is_touching;
        let argument = (frame.values + usize::from(is_new)).checked_sub(2)?;
        Some(Call {
            function: frame.function?,
            argument,
            is_chained: frame.is_chained,
            is_in_steps: self.frame.is_steps,
        })
    }

    /// Whether the last name stands where a lone name is a word.
    pub fn is_bare_word(&self) -> bool {
        self.call(false).and_then(|call| call.parameter()).is_some_and(|parameter| parameter.kind == Kind::Word)
    }

    /// As they stand at the end of `text`.
    pub fn after(text: &str, library: &'static Library) -> Self {
        let mut calls = Self::new(library);
        for token in tokens(text) {
            let written = &text[token.span.range()];
            // The reader closes what is open, and ends the last line, but the writer has done neither yet.
            let is_line_end =
                token.kind == TokenKind::End && text[token.span.start..].contains(LINE_ENDS) && calls.outer.is_empty();
            if !written.is_empty() || is_line_end {
                calls.read(token.kind, written);
            }
        }
        calls
    }
}

/// The call that the cursor at the end of `text` is writing an argument of.
pub fn call_at(text: &str, library: &'static Library) -> Option<Call> {
    Calls::after(text, library).call(text.ends_with([' ', '\t', '\n']))
}
