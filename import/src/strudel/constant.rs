//! Values that can be worked out by reading, for the parts of JavaScript that strd lacks: strings, `Math` and the like.

use std::fmt;

use strd_grammar::Span;

use super::Reader;
use super::tree::{Expr, Form};
use crate::code::Code;
use crate::notation;
use crate::remark::{Obstacle, Result};

#[derive(Clone, Debug)]
pub(super) enum Constant {
    Number(f64),
    Text(String),
    /// Of numbers and texts.
    List(Vec<Constant>),
}

/// As JavaScript would put it in a string.
impl fmt::Display for Constant {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Number(number) => write!(formatter, "{}", number + 0.0),
            Self::Text(text) => formatter.write_str(text),
            Self::List(items) => formatter.write_str(&Vec::from_iter(items.iter().map(Self::to_string)).join(",")),
        }
    }
}

impl Constant {
    pub fn code(&self, span: Span) -> Result<Code> {
        match self {
            Self::Number(number) if number.is_finite() => Ok(Code::number(self)),
            Self::Text(text) => notation::word(text, span),
            Self::List(items) if !items.is_empty() => {
                Ok(Code::list(items.iter().map(|item| item.code(span)).collect::<Result<Vec<_>>>()?))
            }
            _ => Err(Obstacle::Construct.at(span)),
        }
    }

    pub fn number(&self) -> Option<f64> {
        if let Self::Number(number) = self { Some(*number) } else { None }
    }

    fn size(&self) -> usize {
        match self {
            Self::Number(_) => 8,
            Self::Text(text) => 8 + text.len(),
            Self::List(items) => items.iter().map(Self::size).sum(),
        }
    }
}

impl Reader<'_> {
    /// What stands between a string's quotes, whichever they are.
    pub(super) fn contents(&self, expr: Expr) -> Option<String> {
        let text = Some(self.text(expr)).filter(|_| matches!(expr.form, Form::String | Form::Template(_)))?;
        let (mut letters, mut contents) = (text.get(1..text.len() - 1)?.chars(), String::new());
        while let Some(letter) = letters.next() {
            contents.push(match (letter == '\\').then(|| letters.next()).flatten() {
                Some('n' | 'r' | 't' | '\n' | '\r') => ' ',
                Some('u' | 'x' | '0') => return None,
                escaped => escaped.unwrap_or(letter),
            });
        }
        Some(contents)
    }

    pub(super) fn constant(&mut self, expr: Expr) -> Option<Constant> {
        self.scope.enter(expr.span).ok()?;
        let value = self.work_out(expr.unwrapped());
        self.scope.leave();
        value.filter(|value| self.scope.spend(value.size(), expr.span).is_ok())
    }

    fn constants(&mut self, exprs: &[Expr]) -> Option<Vec<Constant>> {
        exprs.iter().map(|expr| self.constant(*expr).filter(|value| !matches!(value, Constant::List(_)))).collect()
    }

    fn work_out(&mut self, expr: Expr) -> Option<Constant> {
        use Constant::{List, Number, Text};
        let text = self.text(expr);
        Some(match expr.form {
            Form::Number => Number(number(&text.replace('_', "").to_lowercase())?),
            Form::Boolean(is_true) => Number(f64::from(is_true)),
            // Strudel makes a pattern of every other string.
            Form::String if text.starts_with('\'') => Text(self.contents(expr)?),
            Form::Name => self.constants.get(self.scope.name_of(text)?)?.clone(),
            Form::Array(items) => List(self.constants(items)?),
            Form::Unary("-", value) => Number(-self.constant(*value)?.number()?),
            Form::Unary("+", value) => Number(self.constant(*value)?.number()?),
            Form::Binary(left, sign, right) => {
                let (left, right) = (self.constant(*left)?, self.constant(*right)?);
                match (left.number(), sign, right.number()) {
                    (Some(left), sign, Some(right)) => Number(operate(left, sign, right)?),
                    (_, "+", _) => Text(format!("{left}{right}")),
                    _ => return None,
                }
            }
            Form::Index(list, index) => match (self.constant(*list)?, self.constant(*index)?) {
                (List(items), Number(index)) if index >= 0.0 => items.get(index as usize)?.clone(),
                _ => return None,
            },
            Form::Member(_) if text == "Math.PI" => Number(std::f64::consts::PI),
            Form::Member(_) if text == "Math.E" => Number(std::f64::consts::E),
            Form::Call(Expr { form: Form::Member(method), .. }, given) => {
                self.work_out_call(method.object, self.text_at(method.name), given.values)?
            }
            _ => return None,
        })
    }

    fn work_out_call(&mut self, object: Expr, name: &str, arguments: &[Expr]) -> Option<Constant> {
        use Constant::{List, Number, Text};
        if self.text(object) == "Math" {
            let numbers: Option<Vec<_>> = self.constants(arguments)?.iter().map(Constant::number).collect();
            return math(name, &numbers?).map(Number);
        }
        if !matches!(name, "join" | "repeat" | "split" | "concat" | "toReversed") {
            return None;
        }
        let (value, given) = (self.constant(object)?, arguments.first().map(|first| self.constant(*first)));
        Some(match (value, name, given, arguments.len()) {
            (List(items), "join", Some(Some(Text(between))), 1) => {
                self.scope.spend(between.len().saturating_mul(items.len()), object.span).ok()?;
                Text(Vec::from_iter(items.iter().map(Constant::to_string)).join(&between))
            }
            (Text(text), "repeat", Some(Some(Number(count))), 1) => {
                self.scope.spend(text.len().max(1).saturating_mul(count as usize), object.span).ok()?;
                Text(text.repeat(count as usize))
            }
            (Text(text), "split", Some(Some(Text(between))), 1) if !between.is_empty() => {
                List(text.split(&between).map(|part| Text(part.to_owned())).collect())
            }
            (List(items), "concat", Some(Some(List(more))), 1) => List([items, more].concat()),
            (List(items), "toReversed", None, _) => List(items.into_iter().rev().collect()),
            _ => return None,
        })
    }
}

fn number(text: &str) -> Option<f64> {
    let radix = [("0x", 16), ("0b", 2), ("0o", 8)].into_iter().find(|(mark, _)| text.starts_with(mark));
    match radix {
        Some((_, radix)) => u64::from_str_radix(&text[2..], radix).ok().map(|whole| whole as f64),
        None => text.parse().ok(),
    }
}

fn operate(left: f64, sign: &str, right: f64) -> Option<f64> {
    let bits = |number: f64| number as i64 as i32;
    Some(match sign {
        "+" => left + right,
        "-" => left - right,
        "*" => left * right,
        "/" => left / right,
        "%" => left % right,
        "**" => left.powf(right),
        "<<" => bits(left).wrapping_shl(bits(right) as u32).into(),
        ">>" => bits(left).wrapping_shr(bits(right) as u32).into(),
        _ => return None,
    })
}

fn math(name: &str, numbers: &[f64]) -> Option<f64> {
    Some(match (name, numbers) {
        ("min", _) => numbers.iter().copied().reduce(f64::min)?,
        ("max", _) => numbers.iter().copied().reduce(f64::max)?,
        ("pow", [base, power]) => base.powf(*power),
        ("round", [number]) => (number + 0.5).floor(),
        ("floor", [number]) => number.floor(),
        ("ceil", [number]) => number.ceil(),
        ("trunc", [number]) => number.trunc(),
        ("abs", [number]) => number.abs(),
        ("sqrt", [number]) => number.sqrt(),
        ("exp", [number]) => number.exp(),
        ("log", [number]) => number.ln(),
        ("log2", [number]) => number.log2(),
        ("log10", [number]) => number.log10(),
        ("sin", [number]) => number.sin(),
        ("cos", [number]) => number.cos(),
        _ => return None,
    })
}
