//! From tokens to trees.
//!
//! A `.tidal` file is not a Haskell module but blocks to be run one by one, and its meaning hangs on the precedence of
//! Tidal's operators. No parser for Haskell knows either, so this one reads the little that such files use.

use strd_grammar::Span;

use super::lex::{Kind, Token};
use super::names::is_channel;
use super::tree::{Expr, Form};
use crate::MAX_DEPTH;
use crate::remark::{Failure, Obstacle, Result};
use crate::table::lists;

const KEYWORDS: &str = "let in where do if then else case of import";

/// The tokens of each block that is run as one.
pub(super) fn blocks<'t, 'a>(tokens: &'t [Token<'a>]) -> impl Iterator<Item = &'t [Token<'a>]> {
    let mut depth = 0;
    tokens.chunk_by(move |last, next| {
        depth += i32::from(last.kind == Kind::Open) - i32::from(last.kind == Kind::Close);
        let is_track = is_channel(next.text);
        let is_name = next.starts_line && next.kind == Kind::Name && !lists("in where then else", next.text);
        let is_over = depth <= 0 && last.kind != Kind::Operator;
        let is_body = last.text == "in";
        let starts = is_name && !is_body && (next.column == 0 || next.follows_empty_line) && (is_over || is_track)
            || (next.starts_line && next.text == ":");
        depth = if starts { 0 } else { depth };
        !starts
    })
}

pub(super) fn parse<'a>(tokens: &[Token<'a>]) -> Result<Expr<'a>> {
    let mut parser = Parser { tokens, at: 0, start: 0, fence: None, depth: 0 };
    let statements = parser.block(Parser::statement, false)?;
    match parser.tokens.get(parser.at) {
        Some(_) => Err(parser.stuck()),
        None => Ok(parser.ending(Form::Block(statements), tokens[0].span)),
    }
}

/// How tightly an operator binds, and whether to the right. Tidal 1.7 declares nothing for its own.
fn fixity(operator: &str) -> (u8, bool) {
    match operator {
        "$" => (0, true),
        "||" => (2, true),
        "&&" => (3, true),
        "<$>" | "<*>" | "==" | "/=" | "<" | ">" | "<=" | ">=" => (4, false),
        "++" | ":" => (5, true),
        "<>" => (6, true),
        "+" | "-" => (6, false),
        "*" | "/" | "%" | "`mod`" | "`div`" => (7, false),
        "**" | "^" => (8, true),
        "." => (9, true),
        _ => (9, false),
    }
}

struct Parser<'t, 'a> {
    tokens: &'t [Token<'a>],
    at: usize,
    /// The first token of the item of a block that is being read, and that block's column.
    start: usize,
    fence: Option<usize>,
    depth: usize,
}

impl<'a> Parser<'_, 'a> {
    /// The next token, unless it begins another item.
    fn peek(&self) -> Option<Token<'a>> {
        let token = *self.tokens.get(self.at)?;
        let is_outside =
            token.starts_line && self.at > self.start && self.fence.is_some_and(|fence| token.column <= fence);
        let hangs = self.at > 0 && self.tokens[self.at - 1].kind == Kind::Operator;
        let carries_on = hangs
            || (token.kind == Kind::Open && token.column == 0 && !token.follows_empty_line)
            || token.kind == Kind::Operator
            || lists("then else", token.text);
        (!is_outside || carries_on).then_some(token)
    }

    fn take(&mut self, text: &str) -> bool {
        let is_next = self.peek().is_some_and(|token| token.text == text);
        self.at += usize::from(is_next);
        is_next
    }

    fn expect(&mut self, text: &str) -> Result<()> {
        if self.take(text) { Ok(()) } else { Err(self.stuck()) }
    }

    fn stuck(&self) -> Failure {
        let token = self.tokens[self.at.min(self.tokens.len() - 1)];
        let is_haskell = lists("case import | <- : _ data type", token.text) || self.tokens[0].text == ":";
        if is_haskell { Obstacle::Construct } else { Obstacle::Syntax }.at(token.span)
    }

    fn ending(&self, form: Form<'a>, start: Span) -> Expr<'a> {
        Expr { form, span: start.to(self.tokens[self.at.saturating_sub(1)].span) }
    }

    fn deeper(&mut self) -> Result<()> {
        self.depth += 1;
        if self.depth > MAX_DEPTH { Err(Obstacle::TooMuch.at(self.stuck().span)) } else { Ok(()) }
    }

    /// Items that start in one column, or that `;` parts.
    fn block(&mut self, item: fn(&mut Self) -> Result<Expr<'a>>, may_have_braces: bool) -> Result<Vec<Expr<'a>>> {
        let (outer, mut items) = ((self.start, self.fence, self.depth), Vec::new());
        self.deeper()?;
        let has_braces = may_have_braces && self.take("{");
        let column = self.tokens.get(self.at).map(|token| token.column);
        while self.tokens.get(self.at).is_some_and(|token| token.kind != Kind::Close) {
            (self.start, self.fence) = (self.at, column);
            items.push(item(self)?);
            let is_parted = self.take(";");
            let is_in_line = |next: &Token| next.starts_line && Some(next.column) == column && next.text != "in";
            if !is_parted && !self.tokens.get(self.at).is_some_and(is_in_line) {
                break;
            }
        }
        self.fence = None;
        if has_braces {
            self.expect("}")?;
        }
        (self.start, self.fence, self.depth) = outer;
        Ok(items)
    }

    fn statement(&mut self) -> Result<Expr<'a>> {
        let mut after_names = self.tokens[self.at..].iter().skip_while(|token| self.is_variable(token));
        let statement = match after_names.next().map(|token| token.text) {
            Some("=" | "::") if self.is_variable(&self.tokens[self.at]) => self.binding()?,
            _ => self.expression()?,
        };
        self.with_where(statement)
    }

    fn with_where(&mut self, body: Expr<'a>) -> Result<Expr<'a>> {
        if self.tokens.get(self.at).is_none_or(|token| token.text != "where") {
            return Ok(body);
        }
        self.at += 1;
        let (span, mut statements) = (body.span, self.block(Self::binding, true)?);
        statements.push(body);
        Ok(self.ending(Form::Block(statements), span))
    }

    fn is_variable(&self, token: &Token) -> bool {
        token.kind == Kind::Name && !lists(KEYWORDS, token.text)
    }

    fn names(&mut self) -> Vec<&'a str> {
        let mut next = || self.peek().filter(|token| self.is_variable(token)).inspect(|_| self.at += 1);
        std::iter::from_fn(&mut next).map(|token| token.text).collect()
    }

    fn binding(&mut self) -> Result<Expr<'a>> {
        let (span, names) = (self.stuck().span, self.names());
        let Some((name, parameters)) = names.split_first() else { return Err(self.stuck()) };
        if self.skip_type() {
            return Ok(self.ending(Form::Block(Vec::new()), span));
        }
        self.expect("=")?;
        let body = self.expression()?;
        let mut value = self.with_where(body)?;
        if !parameters.is_empty() {
            value = self.ending(Form::Lambda(parameters.to_vec(), Box::new(value)), span);
        }
        Ok(self.ending(Form::Let(name, Box::new(value)), span))
    }

    fn skip_type(&mut self) -> bool {
        let (has_type, mut depth) = (self.take("::"), 0);
        while has_type
            && let Some(token) = self.peek()
            && (depth > 0 || !matches!(token.kind, Kind::Close | Kind::Separator))
        {
            depth += i32::from(token.kind == Kind::Open) - i32::from(token.kind == Kind::Close);
            self.at += 1;
        }
        has_type
    }

    fn expression(&mut self) -> Result<Expr<'a>> {
        let expr = self.operators(0)?;
        self.skip_type();
        Ok(expr)
    }

    fn operator(&self) -> Option<&'a str> {
        let token = self.peek().filter(|token| token.kind == Kind::Operator)?;
        (!lists("= -> :: .. | <- \\", token.text)).then_some(token.text)
    }

    fn operators(&mut self, loosest: u8) -> Result<Expr<'a>> {
        let (depth, span) = (self.depth, self.stuck().span);
        self.deeper()?;
        let mut left = match self.take("-") {
            true => {
                let value = self.operators(7)?;
                self.ending(Form::Apply(Box::new(Expr { form: Form::Name("negate"), span }), vec![value]), span)
            }
            false => self.application()?,
        };
        while let Some(operator) = self.operator().filter(|operator| fixity(operator).0 >= loosest) {
            self.deeper()?;
            self.at += 1;
            let (level, is_right) = fixity(operator);
            let is_section = self.peek().is_some_and(|token| token.text == ")");
            let right = if is_section { None } else { Some(Box::new(self.operators(level + u8::from(!is_right))?)) };
            left = self.ending(Form::Infix(Some(Box::new(left)), operator, right), span);
        }
        self.depth = depth;
        Ok(left)
    }

    fn application(&mut self) -> Result<Expr<'a>> {
        let span = self.stuck().span;
        let form = if self.take("\\") {
            let parameters = self.names();
            self.expect("->")?;
            Form::Lambda(parameters, Box::new(self.expression()?))
        } else if self.take("if") {
            let mut parts = vec![self.expression()?];
            for word in ["then", "else"] {
                self.expect(word)?;
                parts.push(self.expression()?);
            }
            Form::If(parts)
        } else if self.take("do") {
            Form::Block(self.block(Self::statement, true)?)
        } else if self.take("let") {
            let mut statements = self.block(Self::binding, true)?;
            if self.tokens.get(self.at).is_some_and(|token| token.text == "in") {
                (self.at, self.start) = (self.at + 1, self.at + 1);
                statements.push(self.expression()?);
            }
            Form::Block(statements)
        } else {
            let (function, mut arguments) = (self.atom()?.ok_or(self.stuck())?, Vec::new());
            while let Some(argument) = self.atom()? {
                arguments.push(argument);
            }
            if arguments.is_empty() {
                return Ok(function);
            }
            Form::Apply(Box::new(function), arguments)
        };
        Ok(self.ending(form, span))
    }

    fn atom(&mut self) -> Result<Option<Expr<'a>>> {
        let Some(token) = self.peek() else { return Ok(None) };
        let form = match (token.kind, token.text) {
            (Kind::Number, text) => Form::Number(text),
            (Kind::Text, text) => Form::Text(&text[1..text.len() - 1]),
            (Kind::Name, text) if self.is_variable(&token) => Form::Name(text),
            (Kind::Open, "(" | "[") => {
                let fence = self.fence.take();
                self.at += 1;
                let form = if token.text == "(" { self.parentheses()? } else { self.list()? };
                self.fence = fence;
                return Ok(Some(self.ending(form, token.span)));
            }
            _ => return Ok(None),
        };
        self.at += 1;
        Ok(Some(Expr { form, span: token.span }))
    }

    fn items(&mut self) -> Result<Vec<Expr<'a>>> {
        let mut items = vec![self.expression()?];
        while self.take(",") {
            items.push(self.expression()?);
        }
        Ok(items)
    }

    fn parentheses(&mut self) -> Result<Form<'a>> {
        let is_alone = self.tokens.get(self.at + 1).is_some_and(|token| token.text == ")");
        let form = match self.operator().filter(|operator| *operator != "-" || is_alone) {
            Some(operator) => {
                self.at += 1;
                Form::Infix(None, operator, if is_alone { None } else { Some(Box::new(self.expression()?)) })
            }
            None => match <[Expr; 1]>::try_from(self.items()?) {
                Ok([only]) => only.form,
                Err(items) => Form::Tuple(items),
            },
        };
        self.expect(")").map(|()| form)
    }

    fn list(&mut self) -> Result<Form<'a>> {
        if self.take("]") {
            return Ok(Form::List(Vec::new()));
        }
        let mut items = self.items()?;
        let is_range = self.take("..");
        if is_range {
            items.push(self.expression()?);
        }
        self.expect("]").map(|()| if is_range { Form::Range(items) } else { Form::List(items) })
    }
}
