//! Literals, names and operators.

use tree_sitter::Node;

use super::constant::Constant;
use super::{Reader, children, field, span, unsupported, unwrapped};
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
const OPERATORS: &str = "< lt  > gt  <= lte  >= gte  == eq  === eq  != ne  !== ne  && and  || or  ** pow  & band  | bor  ^ bxor  \
    << blshift  >> brshift";

impl Reader<'_> {
    pub(super) fn expression(&mut self, node: Node) -> Result<Code> {
        self.scope.enter(span(node))?;
        let code = self.any_expression(unwrapped(node));
        self.scope.leave();
        code
    }

    fn any_expression(&mut self, node: Node) -> Result<Code> {
        match node.kind() {
            "string" if self.text(node).starts_with('"') => self.notation(node),
            "template_string" => self.template(node),
            "identifier" | "shorthand_property_identifier" | "this" => self.name(node),
            "array"
                if let [only] = children(node)[..]
                    && only.kind() == "spread_element" =>
            {
                self.expression(only.named_child(0).ok_or(unsupported(only))?)
            }
            "array" => self.items(node, &children(node), false).and_then(|items| list(items, node)),
            "object" => self.record(node),
            "arrow_function" | "function_expression" => Ok(self.function(node, false)?.0),
            "unary_expression" => match (self.text(field(node, "operator")?), field(node, "argument")?) {
                ("-", value) => Ok(self.expression(value)?.negated()),
                ("+", value) => self.expression(value),
                ("!", value) => Ok(Code::If(Box::new([self.expression(value)?, Code::number(0), Code::number(1)]))),
                _ => Err(unsupported(node)),
            },
            "binary_expression" => self.binary(node),
            "ternary_expression" => {
                let [condition, then, otherwise] = ["condition", "consequence", "alternative"]
                    .map(|name| field(node, name).and_then(|part| self.expression(part)));
                Ok(Code::If(Box::new([condition?, then?, otherwise?])))
            }
            "subscript_expression" => {
                let [table, key] = ["object", "index"].map(|name| self.expression(field(node, name)?));
                let (table, key) = (table?, key?);
                let is_list = matches!(self.scope.shape(&table), Shape::List(_)) || matches!(key, Code::Number(_));
                Ok(if is_list { Code::call("nth", [key, table]) } else { Code::call("pick", [table, key]) })
            }
            _ if let Some(value) = self.constant(node) => value.code(span(node)),
            "member_expression" => self.member(node),
            "call_expression" => self.chain(node),
            _ => Err(unsupported(node)),
        }
    }

    /// Our name for one of Strudel's functions.
    pub(super) fn standard(&self, name: &str) -> Option<&'static str> {
        let name = partner(ALIASES, name).unwrap_or(name);
        self.scope.library.get(name)?.names.iter().copied().find(|each| *each == name)
    }

    fn name(&mut self, node: Node) -> Result<Code> {
        let text = self.text(node);
        let name = self.scope.name_of(text).or_else(|| self.standard(text));
        name.map(Code::name).ok_or_else(|| Obstacle::UnknownName(text.to_owned()).at(span(node)))
    }

    /// A string of any kind, as mini-notation.
    pub(super) fn notation(&mut self, node: Node) -> Result<Code> {
        let text = match self.constant(node) {
            Some(Constant::Text(text)) => text,
            _ if node.kind() == "string" => self.contents(node).ok_or(Obstacle::Notation.at(span(node)))?,
            _ => return self.expression(node),
        };
        notation::steps(&text, self.scope.counts_steps, span(node))
    }

    fn template(&mut self, node: Node) -> Result<Code> {
        let (text, mut written, mut from, mut is_computed) =
            (self.draft.text, String::new(), node.start_byte() + 1, false);
        for hole in children(node).into_iter().filter(|child| child.kind() == "template_substitution") {
            let [inner] = children(hole)[..] else { return Err(unsupported(hole)) };
            written += &text[from..hole.start_byte()];
            written += &match self.constant(inner) {
                Some(value) => value.to_string(),
                None => {
                    is_computed = true;
                    format!("({})", self.expression(inner)?)
                }
            };
            from = hole.end_byte();
            self.draft.differs(span(node), Difference::Interpolation);
        }
        written += text.get(from..node.end_byte() - 1).unwrap_or_default();
        match is_computed {
            true => notation::computed(&written, span(node)),
            false => notation::steps(&written, self.scope.counts_steps, span(node)),
        }
    }

    fn binary(&mut self, node: Node) -> Result<Code> {
        let sign = self.text(field(node, "operator")?);
        // Sums stay as the user wrote them, and so stay exact.
        let is_ours = |value: &Constant| matches!((value, sign), (Constant::Number(_), "+" | "-" | "*" | "/"));
        if let Some(value) = self.constant(node).filter(|value| !is_ours(value)) {
            return value.code(span(node));
        }
        let (left, right) = (self.expression(field(node, "left")?)?, self.expression(field(node, "right")?)?);
        let is_text = |code: &Code| matches!(code, Code::Word(_) | Code::Steps(_));
        match (sign.chars().next(), partner(OPERATORS, sign)) {
            (_, Some(name)) => Ok(Code::call(name, [right, left])),
            (Some(sign @ ('+' | '-' | '*' | '/' | '%')), _) if !is_text(&left) && !is_text(&right) => {
                Ok(left.arithmetic(sign, right))
            }
            _ => Err(unsupported(node)),
        }
    }

    fn member(&mut self, node: Node) -> Result<Code> {
        let (object, name) = (field(node, "object")?, self.text(field(node, "property")?));
        if let Some(aligned) = self.standard(self.text(node)) {
            return Ok(Code::name(aligned));
        }
        let object = self.expression(object)?;
        let is_record = object.callee().is_some_and(|name| self.defaults.get(name).is_some_and(Vec::is_empty));
        match (name, self.scope.library.get(name)) {
            ("length", _) => Ok(Code::call("length", [object])),
            _ if is_record => Ok(Code::call("pick", [object, Code::Word(name.to_owned())])),
            (_, Some(builtin)) if builtin.control.is_some() && matches!(object, Code::Name(_)) => {
                Ok(Code::call("get", [self.scope.fit(Code::Word(name.to_owned()), strd_vm::Kind::Word), object]))
            }
            _ => Err(unsupported(node)),
        }
    }

    fn record(&mut self, node: Node) -> Result<Code> {
        let (mut items, mut end) = (Vec::new(), node.start_byte());
        for entry in children(node) {
            let (key, value) = match entry.kind() {
                "pair" => (field(entry, "key")?, field(entry, "value")?),
                "shorthand_property_identifier" => (entry, entry),
                _ => return Err(unsupported(entry)),
            };
            let text = match key.kind() {
                "computed_property_name" => return Err(unsupported(key)),
                _ => self.contents(key).unwrap_or_else(|| self.text(key).to_owned()),
            };
            let key =
                if is_name(&text) || is_number(&text) { text } else { notation::word(&text, span(key))?.to_string() };
            let lead = self.draft.lead(end, entry.start_byte());
            items.push(Item { lead, key: Some(key), code: Some(self.expression(value)?) });
            end = entry.end_byte();
        }
        items.push(Item { lead: self.draft.lead(end, node.end_byte()), ..Item::default() });
        list(items, node)
    }

    /// Some of the items of an array or a call. If they are `layers`, the others play on without one that fails.
    pub(super) fn items(&mut self, around: Node, nodes: &[Node], layers: bool) -> Result<Vec<Item>> {
        let before = nodes.first().and_then(Node::prev_sibling).filter(|before| before.kind() == ",");
        let (mut items, mut end) = (Vec::new(), before.unwrap_or(around).start_byte());
        let subject = self.subject;
        for node in nodes {
            let mut lead = self.draft.lead(end, node.start_byte());
            self.subject = subject;
            let codes = match (node.kind(), &children(*node)[..]) {
                ("spread_element", [inner]) => self.spread(*inner, layers),
                _ => self.expression(*node).map(|code| vec![code]),
            };
            let codes = match codes {
                Err(failure) if layers => self.draft.leave_out(&mut lead, span(*node), failure).map(|()| Vec::new())?,
                other => other?,
            };
            let mut codes = codes.into_iter();
            items.push(Item { lead, key: None, code: codes.next() });
            items.extend(codes.map(Item::from));
            end = node.end_byte();
        }
        items.push(Item { lead: self.draft.lead(end, around.end_byte()), ..Item::default() });
        Ok(items)
    }

    fn spread(&mut self, node: Node, layers: bool) -> Result<Vec<Code>> {
        let list = self.expression(node)?;
        match (self.scope.shape(&list), list) {
            (_, Code::List(items)) => Ok(items.into_iter().filter_map(|item| item.code).collect()),
            (_, list) if layers => Ok(vec![Code::call("stack", [list])]),
            (Shape::List(Some(length)), list @ Code::Name(_)) => {
                self.scope.spend(length.saturating_mul(64), span(node))?;
                Ok((0..length).map(|index| Code::call("nth", [Code::number(index), list.clone()])).collect())
            }
            _ => Err(unsupported(node)),
        }
    }
}

/// strd has no empty list.
pub(super) fn list(items: Vec<Item>, node: Node) -> Result<Code> {
    if items.iter().any(|item| item.code.is_some()) { Ok(Code::List(items)) } else { Err(unsupported(node)) }
}
