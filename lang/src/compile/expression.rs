//! Code: calls, chains, lists and functions.

use strd_grammar::ast::{self, Alignment, Expr, ExprKind, Group, Link, Operator};
use strd_vm::{Builtin, Kind, Op, Operation, with_stack};

use super::{Compiler, MistakeKind, integer};

/// What the place where an expression stands asks of it. This alone decides how a bare name or a chain is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Want {
    Value,
    /// One side of spaced arithmetic.
    Operand,
    /// A lone name is a word.
    Word,
    /// What is called, or follows `#`. A word is of no use here, so an undefined name is a mistake even with a capital.
    Callee,
    /// Controls mean "set them", and a chain that starts with one lacks its leading `#`.
    Function,
    /// A list of those.
    Functions,
    /// A list of patterns, for the function of this name.
    Patterns(&'static str),
}

impl Want {
    pub fn is_callable(self) -> bool {
        matches!(self, Self::Callee | Self::Function | Self::Functions)
    }

    pub fn is_function(self) -> bool {
        matches!(self, Self::Function | Self::Functions)
    }

    /// What is still wanted inside parentheses, which always hold code.
    fn enclosed(self) -> Self {
        if self.is_callable() { self } else { Self::Value }
    }
}

/// What the text alone tells about a value.
#[derive(Clone, Copy, Debug)]
pub(super) enum Known {
    Nothing,
    Word,
    /// A standard function with `given` of its arguments.
    Builtin {
        builtin: &'static Builtin,
        given: usize,
    },
    /// It has a mistake, which has been reported.
    Failed,
}

impl Known {
    /// What the next argument must be.
    pub fn wants(self) -> Want {
        match self {
            Self::Builtin { builtin, given } => match builtin.parameters.get(given).map(|parameter| parameter.kind) {
                Some(Kind::Word) => Want::Word,
                Some(Kind::Function) => Want::Function,
                Some(Kind::Functions) => Want::Functions,
                Some(Kind::Patterns) => Want::Patterns(builtin.name()),
                _ => Want::Value,
            },
            // The function that was meant may take words, so its arguments are not blamed as well.
            Self::Failed => Want::Word,
            Self::Nothing | Self::Word => Want::Value,
        }
    }

    pub fn after_argument(self) -> Self {
        match self {
            Self::Builtin { builtin, given } => Self::Builtin { builtin, given: given + 1 },
            Self::Failed => Self::Failed,
            Self::Nothing | Self::Word => Self::Nothing,
        }
    }

    /// Whether it is surely a function that takes another argument.
    pub fn is_waiting(self) -> bool {
        matches!(self, Self::Builtin { builtin, given } if given < arity(builtin))
    }

    /// What a `let` passes on: another name for a standard function reads its arguments as that function does.
    pub fn through_a_name(self) -> Self {
        if self.is_waiting() { self } else { Self::Nothing }
    }

    /// Whether it is a control with its value.
    fn is_control(self) -> bool {
        matches!(self, Self::Builtin { builtin, given }
            if (builtin.control.is_some() || makes_a_control(builtin)) && given == arity(builtin))
    }
}

fn makes_a_control(builtin: &Builtin) -> bool {
    builtin.name() == "param"
}

/// How many arguments make a finished value. The control that `param` makes takes one after the name.
fn arity(builtin: &Builtin) -> usize {
    if makes_a_control(builtin) { 2 } else { builtin.parameters.len() }
}

impl<'a> Compiler<'a> {
    /// Emits the code that pushes the expression's value.
    pub(super) fn expression(&mut self, expr: &'a Expr, want: Want) -> Known {
        with_stack(|| {
            if !expr.starts_with_hole() {
                return self.complete(expr, want);
            }
            self.closure(1, expr.span, |this| {
                this.complete(expr, Want::Value);
            });
            Known::Nothing
        })
    }

    /// As [`Self::expression`], but a hole at the start is the parameter of a section that is already open.
    fn complete(&mut self, expr: &'a Expr, want: Want) -> Known {
        let span = expr.span;
        match &expr.kind {
            ExprKind::Name(name) => return self.name(name, span, want),
            ExprKind::Paren(inner) => return self.expression(inner, want.enclosed()),
            ExprKind::Touching { base, suffixes } => return self.touching(base, suffixes, want),
            ExprKind::Chain { first, links } => return self.chain(first, links, want),
            ExprKind::Call { function, arguments } => {
                let mut known = self.expression(function, Want::Callee);
                for argument in arguments {
                    self.expression(argument, known.wants());
                    known = known.after_argument();
                }
                self.emit(Op::Call(arguments.len() as u32), span);
                return known;
            }
            ExprKind::Dollar { function, argument } => {
                let known = self.expression(function, Want::Callee);
                let want = known.wants();
                self.expression(argument, if want == Want::Word { Want::Value } else { want });
                self.emit(Op::Feed, function.span);
                return known.after_argument();
            }
            ExprKind::Number(number) => self.number(number),
            ExprKind::Word(text) => self.word(text, span),
            ExprKind::Pattern(group) => self.pattern(group, want),
            ExprKind::List(items) => {
                for item in items {
                    self.expression(item, item_of(want));
                }
                self.emit(Op::List(items.len() as u32), span);
            }
            ExprKind::Record(fields) => {
                for field in fields {
                    self.expression(&field.key, Want::Value);
                    self.expression(&field.value, item_of(want));
                }
                self.emit(Op::Record(fields.len() as u32), span);
            }
            ExprKind::Negate(operand) => {
                self.constant(integer(0), span);
                self.expression(operand, Want::Operand);
                self.emit(Op::Arithmetic(Operation::Sub), span);
            }
            ExprKind::Compose(functions) => {
                for (index, function) in functions.iter().enumerate() {
                    self.expression(function, Want::Function);
                    if index > 0 {
                        self.emit(Op::Compose, span);
                    }
                }
            }
            ExprKind::Lambda { parameters, body } => self.lambda(parameters, body, span),
            ExprKind::If { condition, then, otherwise } => {
                self.expression(condition, Want::Value);
                let open = self.emit(Op::If(0), condition.span);
                self.expression(then, want.enclosed());
                let middle = self.emit(Op::Else(0), span);
                self.expression(otherwise, want.enclosed());
                let end = self.emit(Op::EndIf, span);
                self.patch(open, Op::If(middle as u32 + 1));
                self.patch(middle, Op::Else(end as u32 + 1));
            }
            ExprKind::Hole => {
                self.emit(Op::Local(0), span);
            }
            ExprKind::Error => self.failed = true,
        }
        Known::Nothing
    }

    fn pattern(&mut self, group: &'a Group, want: Want) {
        if let Want::Patterns(function) = want {
            let items = group.layers.iter().map(|layer| layer.span).collect();
            return self.error(MistakeKind::BracketForList { function, items }, group.span);
        }
        self.outermost_bracket(group, want.is_function());
    }

    fn chain(&mut self, first: &'a Expr, links: &'a [Link], want: Want) -> Known {
        let is_arithmetic = links.iter().all(|link| matches!(link.operator, Operator::Arithmetic(_)));
        let first_want = match first.kind {
            _ if is_arithmetic => Want::Operand,
            ExprKind::Pattern(_) | ExprKind::Touching { .. } if want.is_function() && starts_with_bracket(first) => {
                want
            }
            _ => Want::Value,
        };
        let known = with_stack(|| self.complete(first, first_want));
        if want.is_function() && !is_arithmetic && known.is_control() {
            // From here on each `#` joins functions, just as if the chain had started with one.
            self.emit(Op::AsFunction, first.span);
        }
        for Link { operator, operator_span, operand } in links {
            match *operator {
                Operator::Then => {
                    let change = self.expression(operand, Want::Callee);
                    self.check_bare_control(change, operand.span);
                    self.emit(Op::Then, operand.span);
                }
                Operator::Arithmetic(operation) => {
                    self.expression(operand, Want::Operand);
                    self.emit(Op::Arithmetic(arithmetic(operation)), first.span.to(operand.span));
                }
                Operator::Bar(operation, alignment) => {
                    let span = operator_span.to(operand.span);
                    self.standard(&aligned_name(operation, alignment), *operator_span);
                    self.expression(operand, Want::Value);
                    self.emit(Op::Call(1), span);
                    self.emit(Op::Then, span);
                }
            }
        }
        if is_arithmetic && known.is_control() { known } else { Known::Nothing }
    }
}

fn starts_with_bracket(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Touching { base, .. } => matches!(base.kind, ExprKind::Pattern(_)),
        kind => matches!(kind, ExprKind::Pattern(_)),
    }
}

fn item_of(list: Want) -> Want {
    if list == Want::Functions { Want::Function } else { Want::Value }
}

fn arithmetic(operation: ast::Operation) -> Operation {
    match operation {
        ast::Operation::Add => Operation::Add,
        ast::Operation::Subtract => Operation::Sub,
        ast::Operation::Multiply => Operation::Mul,
        ast::Operation::Divide => Operation::Div,
        ast::Operation::Remainder => Operation::Mod,
        ast::Operation::Set => Operation::Set,
        ast::Operation::Keep => Operation::Keep,
    }
}

/// The standard function that a bar operator stands for.
fn aligned_name(operation: ast::Operation, alignment: Alignment) -> String {
    let alignment = match alignment {
        Alignment::In => "in",
        Alignment::Out => "out",
        Alignment::Mix => "mix",
        Alignment::Squeeze => "squeeze",
        Alignment::SqueezeOut => "squeezeout",
    };
    let operation = match operation {
        ast::Operation::Add => "add",
        ast::Operation::Subtract => "sub",
        ast::Operation::Multiply => "mul",
        ast::Operation::Divide => "div",
        ast::Operation::Remainder => "mod",
        ast::Operation::Set => "set",
        ast::Operation::Keep => "keep",
    };
    format!("{operation}.{alignment}")
}
