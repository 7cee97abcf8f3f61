//! What touches a value in code: `x*2`, `x?`, `x:y`, `f(a)` and `x(3,8)`.

use strd_grammar::Span;
use strd_grammar::ast::{Expr, ExprKind, Suffix, SuffixKind};
use strd_vm::{Kind, Op};

use super::{Compiler, Known, Want, even_chance};
use crate::source::Site;

impl<'a> Compiler<'a> {
    pub(super) fn touching(&mut self, base: &'a Expr, suffixes: &'a [Suffix], want: Want) -> Known {
        let mut known = self.expression(base, self.want_of_base(base, suffixes, want));
        let mut may_be_a_number = !matches!(known, Known::Word);
        for suffix in suffixes {
            let whole = base.span.to(suffix.span);
            let mut result = Known::Nothing;
            match &suffix.kind {
                SuffixKind::Fast(amount) | SuffixKind::Slow(amount) => {
                    if may_be_a_number {
                        let origin = self.sites.add(Site { span: whole, operator: Some(suffix.span.start) });
                        self.emit_from(Op::Rhythmic { in_arithmetic: want == Want::Operand }, origin);
                    }
                    let is_fast = matches!(suffix.kind, SuffixKind::Fast(_));
                    self.standard(if is_fast { "fast" } else { "slow" }, suffix.span);
                    self.expression(amount, Want::Value);
                    self.emit(Op::Modify(1), whole);
                }
                SuffixKind::Degrade(chance) => {
                    self.standard("degradeBy", suffix.span);
                    match chance {
                        Some(chance) => self.number(chance),
                        None => self.constant(even_chance(), suffix.span),
                    }
                    self.emit(Op::Modify(1), whole);
                }
                SuffixKind::Tail(part) => {
                    self.expression(part, Want::Value);
                    self.emit(Op::Tail, whole);
                }
                SuffixKind::Arguments(arguments) => result = self.call_or_euclid(known, arguments, whole),
            }
            known = result;
            may_be_a_number = matches!(suffix.kind, SuffixKind::Arguments(_));
        }
        known
    }

    /// A name stays a bare word under rhythm, as in `s bd(3,8)`, but not when it is called, as in `s choose(a, b)`.
    fn want_of_base(&self, base: &Expr, suffixes: &[Suffix], want: Want) -> Want {
        let takes_a_list = || match &base.kind {
            ExprKind::Name(name) => self.unshadowed(name).and_then(|it| it.parameters.first()).is_some_and(|first| {
                matches!(first.kind, Kind::Patterns | Kind::Functions | Kind::Tuples | Kind::Table | Kind::List)
            }),
            _ => false,
        };
        match suffixes.first().map(|suffix| &suffix.kind) {
            Some(SuffixKind::Arguments(arguments)) if euclid_numbers(arguments).is_none() || takes_a_list() => {
                Want::Callee
            }
            _ if want == Want::Word => want,
            _ if want.is_function() && matches!(base.kind, ExprKind::Pattern(_)) => want,
            _ => Want::Value,
        }
    }

    fn call_or_euclid(&mut self, touched: Known, arguments: &'a Expr, whole: Span) -> Known {
        match euclid_numbers(arguments) {
            Some(numbers) if !touched.is_waiting() && !matches!(touched, Known::Failed) => {
                self.standard(if numbers.len() == 2 { "euclid" } else { "euclidRot" }, arguments.span);
                for number in numbers {
                    self.expression(number, Want::Value);
                }
                self.emit(Op::CallOrModify(numbers.len() as u32), whole);
                Known::Nothing
            }
            _ => {
                // Touching parentheses only mark the call, so a lone name in them can be a bare word.
                let argument = if let ExprKind::Paren(inner) = &arguments.kind { inner } else { arguments };
                self.expression(argument, touched.wants());
                self.emit(Op::Call(1), whole);
                touched.after_argument()
            }
        }
    }
}

/// The items of parentheses that could hold a Euclid rhythm.
fn euclid_numbers(arguments: &Expr) -> Option<&[Expr]> {
    match &arguments.kind {
        ExprKind::List(items) if matches!(items.len(), 2 | 3) => Some(items),
        _ => None,
    }
}
