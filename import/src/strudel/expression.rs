//! Literals, names and operators.

use strd_grammar::Span;

use super::constant::Constant;
use super::tree::{Arguments, Expr, Form, Hole, Member};
use super::{Reader, unsupported};
use crate::code::{Code, Item};
use crate::notation::{self, is_name, is_number};
use crate::remark::{Difference, Obstacle, Result};
use crate::scope::Shape;
use crate::table::partner;

/// Strudel's other names for functions, in pairs with ours.
const ALIASES: &str = "nothing silence  s_cat stepcat  s_alt stepalt  s_polymeter polymeter  s_taper shrink  \
    s_add take  s_sub drop  s_expand expand  s_extend extend  s_contract contract  s_tour tour  s_zip zip  \
    steps pace  createParam param  eqt eq  net ne";

/// JavaScript's operators, in pairs with the functions that do the same.
const OPERATORS: &str = "< lt  > gt  <= lte  >= gte  == eq  === eq  != ne  !== ne  && and  || or  ?? or  ** pow  & band  | bor  ^ bxor  \
    << blshift  >> brshift";

impl Reader<'_> {
    pub(super) fn expression(&mut self, expr: Expr) -> Result<Code> {
        self.scope.enter(expr.span)?;
        let code = self.any_expression(expr.unwrapped());
        self.scope.leave();
        code
    }

    fn any_expression(&mut self, expr: Expr) -> Result<Code> {
        match expr.form {
            Form::String if self.text(expr).starts_with('"') => self.notation(expr),
            Form::Template(holes) => self.template(expr.span, holes),
            Form::Name => self.name(expr),
            Form::Array([Expr { form: Form::Spread(inner), .. }]) => self.expression(**inner),
            Form::Array(items) => list(self.items(Arguments::new(expr.span, items), false)?, expr.span),
            Form::Object(entries) => self.record(expr.span, entries),
            Form::Function(_) => self.function(expr, false).map(|(code, _)| code),
            Form::Unary("-", value) => self.expression(*value).map(Code::negated),
            Form::Unary("+", value) => self.expression(*value),
            Form::Unary("!", value) => self.expression(*value).map(opposite),
            Form::Binary(left, sign, right) => self.binary(expr, *left, sign, *right),
            Form::Conditional(parts) => self.conditional(parts),
            Form::Index(table, key) => self.index(*table, *key),
            Form::Mixed(parts) => self.mixed(parts),
            Form::Strd | Form::Sign => Ok(self.as_written(expr)),
            _ if let Some(value) = self.constant(expr) => value.code(expr.span),
            Form::Member(member) => self.member(expr, member),
            Form::Call(..) => self.chain(expr),
            _ => Err(unsupported(expr)),
        }
    }

    fn conditional(&mut self, parts: &[Expr; 3]) -> Result<Code> {
        let [condition, then, otherwise] = parts.map(|part| self.expression(part));
        Ok(Code::If(Box::new([condition?, then?, otherwise?])))
    }

    fn index(&mut self, table: Expr, key: Expr) -> Result<Code> {
        let (table, key) = (self.expression(table)?, self.expression(key)?);
        let is_list = matches!(self.scope.shape(&table), Shape::List(_)) || matches!(key, Code::Number(_));
        Ok(if is_list { Code::call("nth", [key, table]) } else { Code::call("pick", [table, key]) })
    }

    /// Our name for one of Strudel's functions.
    pub(super) fn standard(&self, name: &str) -> Option<&'static str> {
        let name = partner(ALIASES, name).unwrap_or(name);
        self.scope.library.get(name)?.names.iter().copied().find(|each| *each == name)
    }

    fn name(&mut self, expr: Expr) -> Result<Code> {
        let text = self.text(expr);
        match self.scope.name_of(text).or_else(|| self.standard(text)) {
            Some(name) => Ok(Code::name(name)),
            None if self.is_mixed => Ok(self.as_written(expr)),
            None => Err(Obstacle::UnknownName(text.to_owned()).at(expr.span)),
        }
    }

    /// A string of any kind, as mini-notation.
    pub(super) fn notation(&mut self, expr: Expr) -> Result<Code> {
        let text = match self.constant(expr) {
            Some(Constant::Text(text)) => text,
            _ if matches!(expr.form, Form::String) => self.contents(expr).ok_or(Obstacle::Notation.at(expr.span))?,
            _ => return self.expression(expr),
        };
        notation::steps(&text, self.scope.counts_steps, expr.span)
    }

    fn template(&mut self, span: Span, holes: &[Hole]) -> Result<Code> {
        let mut written = String::new();
        let mut from = span.start + 1;
        let mut is_computed = false;
        for hole in holes {
            written += self.text_at(Span::new(from, hole.span.start));
            written += &match self.constant(hole.value) {
                Some(value) => value.to_string(),
                None => {
                    is_computed = true;
                    format!("({})", self.expression(hole.value)?)
                }
            };
            from = hole.span.end;
            self.draft.differs(span, Difference::Interpolation);
        }
        written += self.text_at(Span::new(from, span.end - 1));
        match is_computed {
            true => notation::computed(&written, span),
            false => notation::steps(&written, self.scope.counts_steps, span),
        }
    }

    fn binary(&mut self, expr: Expr, left: Expr, sign: &str, right: Expr) -> Result<Code> {
        // Sums stay as the user wrote them, and so stay exact.
        let is_ours = |value: &Constant| matches!((value, sign), (Constant::Number(_), "+" | "-" | "*" | "/"));
        if let Some(value) = self.constant(expr).filter(|value| !is_ours(value)) {
            return value.code(expr.span);
        }
        let (left, right) = (self.expression(left)?, self.expression(right)?);
        let is_text = |code: &Code| matches!(code, Code::Word(_) | Code::Steps(_));
        match (sign.chars().next(), partner(OPERATORS, sign)) {
            (_, Some(name)) => Ok(Code::call(name, [right, left])),
            (Some(sign @ ('+' | '-' | '*' | '/' | '%')), _) if !is_text(&left) && !is_text(&right) => {
                Ok(left.arithmetic(sign, right))
            }
            _ => Err(unsupported(expr)),
        }
    }

    fn member(&mut self, expr: Expr, member: &Member) -> Result<Code> {
        let name = self.text_at(member.name);
        if let Some(aligned) = self.standard(self.text(expr)) {
            return Ok(Code::name(aligned));
        }
        let object = self.expression(member.object)?;
        let is_record = object.callee().is_some_and(|name| self.defaults.get(name).is_some_and(Vec::is_empty));
        match (name, self.scope.library.get(name)) {
            ("length", _) => Ok(Code::call("length", [object])),
            _ if is_record => Ok(Code::call("pick", [object, Code::Word(name.to_owned())])),
            (_, Some(builtin)) if builtin.control.is_some() && matches!(object, Code::Name(_)) => {
                Ok(Code::call("get", [self.scope.fit(Code::Word(name.to_owned()), strd_vm::Kind::Word), object]))
            }
            _ => Err(unsupported(expr)),
        }
    }

    fn record(&mut self, span: Span, entries: &[Expr]) -> Result<Code> {
        let (mut items, mut end) = (Vec::new(), span.start);
        for entry in entries {
            let Form::Entry { key: &key, value: &value } = entry.form else { return Err(unsupported(*entry)) };
            let text = self.contents(key).unwrap_or_else(|| self.text(key).to_owned());
            let key =
                if is_name(&text) || is_number(&text) { text } else { notation::word(&text, key.span)?.to_string() };
            let lead = self.draft.lead(end, entry.span.start);
            items.push(Item { lead, key: Some(key), code: Some(self.expression(value)?) });
            end = entry.span.end;
        }
        items.push(Item { lead: self.draft.lead(end, span.end), ..Item::default() });
        list(items, span)
    }

    /// Some of the items of an array or a call. If they are `layers`, the others play on without one that fails.
    pub(super) fn items(&mut self, given: Arguments, layers: bool) -> Result<Vec<Item>> {
        let (mut items, mut end) = (Vec::new(), given.start);
        let subject = self.subject;
        for expr in given.values {
            let mut lead = self.draft.lead(end, expr.span.start);
            self.subject = subject;
            let codes = match expr.form {
                Form::Spread(inner) => self.spread(*inner, layers),
                _ => self.expression(*expr).map(|code| vec![code]),
            };
            let codes = match codes {
                Err(failure) if layers => self.draft.leave_out(&mut lead, expr.span, failure).map(|()| Vec::new())?,
                other => other?,
            };
            let mut codes = codes.into_iter();
            items.push(Item { lead, key: None, code: codes.next() });
            items.extend(codes.map(Item::from));
            end = expr.span.end;
        }
        items.push(Item { lead: self.draft.lead(end, given.span.end), ..Item::default() });
        Ok(items)
    }

    fn spread(&mut self, expr: Expr, layers: bool) -> Result<Vec<Code>> {
        let list = self.expression(expr)?;
        match (self.scope.shape(&list), list) {
            (_, Code::List(items)) => Ok(items.into_iter().filter_map(|item| item.code).collect()),
            (_, list) if layers => Ok(vec![Code::call("stack", [list])]),
            (Shape::List(Some(length)), list @ Code::Name(_)) => {
                self.scope.spend(length.saturating_mul(64), expr.span)?;
                Ok((0..length).map(|index| Code::call("nth", [Code::number(index), list.clone()])).collect())
            }
            _ => Err(unsupported(expr)),
        }
    }
}

/// strd has no empty list.
pub(super) fn list(items: Vec<Item>, span: Span) -> Result<Code> {
    if items.iter().any(|item| item.code.is_some()) { Ok(Code::List(items)) } else { Err(Obstacle::Construct.at(span)) }
}

fn opposite(condition: Code) -> Code {
    Code::If(Box::new([condition, Code::number(0), Code::number(1)]))
}
