//! Infers the kinds of values, to find mistakes before anything runs.
//!
//! # Invariants
//! - Inference never changes meaning. The compiler alone decides what a name is, and hands that in as a [`Reading`].
//! - When unsure it says nothing. A reported mistake leaves [`Shape::Unknown`], so no other can follow from it.
//! - Each piece of a statement is visited a fixed number of times. A function's body is read once, where it is written.

mod call;
mod joins;
mod remains;
mod shape;
mod slip;
#[cfg(test)]
mod tests;
mod waves;
mod words;

use std::collections::HashSet;

use foldhash::HashMap;
use strd_grammar::Span;
use strd_grammar::ast::{Expr, ExprKind, Link, Name, Operator, StatementKind, Suffix, SuffixKind};
use strd_vm::{Builtin, Confusion, Library, with_stack};

use self::call::Item;
use self::shape::{Definition, Function, Mix, Signature};
pub(crate) use self::shape::{Need, Shape};
pub(crate) use self::slip::{Slip, Vacancy};

/// What the compiler took a name to be.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Reading {
    Global(u32),
    Parameter,
    /// Where a bare word may stand: the `let` in this slot, unless it holds controls or a function.
    GlobalOrWord(u32),
    Standard(&'static Builtin),
    Word,
    /// `is_misspelt` if a defined name is much like it.
    Undefined {
        is_misspelt: bool,
    },
}

/// What carries over from one statement to the next.
#[derive(Default)]
pub(crate) struct Knowledge {
    globals: HashMap<u32, Shape>,
    signatures: Vec<Signature>,
    /// Each with the number of the file that it lies in.
    doubts: Vec<(Slip, Span, usize)>,
}

impl Knowledge {
    pub fn define(&mut self, slot: u32, shape: Shape) {
        self.globals.insert(slot, shape);
    }

    fn global(&self, slot: u32) -> Shape {
        self.globals.get(&slot).copied().unwrap_or(Shape::Unknown)
    }
}

/// One statement, with all that the compiler knows of it.
pub(crate) struct Surroundings<'a> {
    pub text: &'a str,
    /// The number of its file.
    pub file: usize,
    pub library: &'static Library,
    /// By where each name starts.
    pub readings: HashMap<usize, Reading>,
    /// The slot of the `let` that a name means here.
    pub slot_of: &'a dyn Fn(&str) -> Option<u32>,
    /// Whether the statement above ends in a pattern that this one could carry on.
    pub follows_a_pattern: bool,
}

#[derive(Default)]
pub(crate) struct Findings {
    pub slips: Vec<(Slip, Span)>,
    /// Where undefined names start that one of the slips accounts for.
    pub excused: HashSet<usize>,
    /// By where each undefined name starts.
    pub vacancies: HashMap<usize, Vacancy>,
}

/// Gives the shape of the statement's value, and what is wrong with it.
pub(crate) fn check<'a>(
    statement: &'a StatementKind,
    around: Surroundings<'a>,
    knowledge: &'a mut Knowledge,
) -> (Shape, Findings) {
    let mut checker = Checker {
        around,
        knowledge,
        findings: Findings::default(),
        parameters: HashMap::default(),
        needs: Vec::new(),
        open_choices: 0,
        has_sound: false,
        is_in_synth: matches!(statement, StatementKind::Synth { .. }),
    };
    let shape = match statement {
        StatementKind::Let { parameters, value, .. } if parameters.is_empty() => checker.infer(value, Role::Free),
        StatementKind::Let { parameters, value, .. } => checker.lambda(parameters, value),
        StatementKind::Synth { wave, .. } => checker.synth(wave),
        StatementKind::Expr(body) if body.starts_with_hole() => checker.infer(body, Role::Free),
        StatementKind::Expr(body) => checker.track(body),
        StatementKind::Track { body, .. } | StatementKind::Once(body) => {
            checker.around.follows_a_pattern = false;
            checker.track(body)
        }
        StatementKind::Master(stages) if matches!(stages.kind, ExprKind::List(_)) => Shape::Unknown,
        StatementKind::All(change) | StatementKind::Each(change) | StatementKind::Master(change) => {
            let change = checker.item(change, Role::Change);
            if change.shape.is_finished() { Shape::Unknown } else { checker.then(Shape::Pattern, change, Role::Track) }
        }
        StatementKind::Tempo { value, .. } | StatementKind::Transition { cycles: value, .. } => {
            checker.infer(value, Role::Free)
        }
        _ => Shape::Unknown,
    };
    (shape, checker.findings)
}

/// What the place where an expression stands will do with it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Free,
    /// It will be handed a pattern: it follows `#`, or stands where a function is wanted.
    Change,
    /// It will be played.
    Track,
}

struct Checker<'a> {
    around: Surroundings<'a>,
    knowledge: &'a mut Knowledge,
    findings: Findings,
    /// The places in `needs` of the parameters of the open lambdas, innermost last.
    parameters: HashMap<&'a str, Vec<usize>>,
    needs: Vec<Option<Need>>,
    /// How many `if`s are open. What one branch needs of a parameter, the other may not.
    open_choices: usize,
    /// Whether the statement has chosen a sound so far.
    has_sound: bool,
    is_in_synth: bool,
}

impl<'a> Checker<'a> {
    fn report(&mut self, slip: Slip, span: Span) -> Shape {
        self.findings.slips.push((slip, span));
        Shape::Unknown
    }

    fn track(&mut self, body: &'a Expr) -> Shape {
        let shape = self.infer(body, Role::Track);
        self.played(shape, body)
    }

    /// Checks what a track is, or starts with.
    fn played(&mut self, shape: Shape, expr: &Expr) -> Shape {
        let owner = head(expr).span;
        match shape {
            Shape::Function(function) if function.builtin().is_some_and(|it| it.group == crate::suggest::WAVES) => {
                self.report(Slip::Confused(Confusion::PartOnPattern), expr.span)
            }
            Shape::Function(function) if function.builtin().is_some() && function.missing_after_hash() > 0 => {
                self.report(Slip::MissingArgument { owner, need: self.need(function, 0) }, expr.span)
            }
            Shape::Function(function) if !self.takes_a_pattern_next(function) => {
                self.report(Slip::MissingArgument { owner, need: self.need(function, 0) }, expr.span)
            }
            Shape::Function(_) if self.around.follows_a_pattern && !expr.starts_with_hole() => {
                self.report(Slip::MissingHash { starts_line: true, is_indented: false }, expr.span)
            }
            Shape::Function(_) => self.report(Slip::NoPattern, expr.span),
            Shape::Wave => self.report(Slip::Confused(Confusion::WaveForPattern), expr.span),
            Shape::Doubtful(doubt) => self.confirm(doubt, expr.span),
            _ => shape,
        }
    }

    /// Reports a chain that is short of an argument, now that it is used as a pattern at `used`.
    fn confirm(&mut self, doubt: usize, used: Span) -> Shape {
        match self.knowledge.doubts[doubt].clone() {
            (slip, span, file) if file == self.around.file => self.report(slip, span),
            _ => self.report(Slip::NoPattern, used),
        }
    }

    fn infer(&mut self, expr: &'a Expr, role: Role) -> Shape {
        with_stack(|| {
            if !expr.starts_with_hole() {
                return self.complete(expr, role);
            }
            let result = self.complete(expr, Role::Free);
            self.function(Signature { needs: vec![None], result, is_section: true })
        })
    }

    /// As [`Self::infer`], but a hole at the start stands for a pattern.
    fn complete(&mut self, expr: &'a Expr, role: Role) -> Shape {
        match &expr.kind {
            ExprKind::Number(_) => Shape::Number,
            ExprKind::Word(_) => Shape::Word,
            ExprKind::Name(_) => self.name(expr),
            ExprKind::Pattern(group) => self.bracket(group),
            ExprKind::Paren(inner) => self.infer(inner, role),
            ExprKind::List(items) => {
                for item in items {
                    self.infer(item, Role::Free);
                }
                Shape::List
            }
            ExprKind::Record(fields) => {
                for field in fields {
                    self.infer(&field.value, Role::Free);
                }
                Shape::Record
            }
            ExprKind::Touching { base, suffixes } => self.touching(base, suffixes, role),
            ExprKind::Negate(operand) => arithmetic(Shape::Number, self.infer(operand, Role::Free)),
            ExprKind::Call { .. } if self.signal_as_oscillator(expr) => Shape::Unknown,
            ExprKind::Call { function, arguments } => {
                let callee = self.item(function, Role::Free);
                self.call(callee, arguments, role)
            }
            ExprKind::Dollar { function, argument } => {
                let callee = self.item(function, Role::Change);
                match callee.shape {
                    Shape::Function(_) => self.feed(callee, argument),
                    shape => {
                        self.infer(argument, Role::Free);
                        if matches!(shape, Shape::Doubtful(_)) { shape } else { Shape::Unknown }
                    }
                }
            }
            ExprKind::Compose(functions) => {
                for function in functions {
                    self.infer(function, Role::Change);
                }
                Shape::Unknown
            }
            ExprKind::Chain { first, links } => self.chain(first, links, role),
            ExprKind::Lambda { parameters, body } => self.lambda(parameters, body),
            ExprKind::If { condition, then, otherwise } => {
                self.infer(condition, Role::Free);
                self.open_choices += 1;
                let branches = [then, otherwise].map(|branch| self.infer(branch, Role::Free).mix());
                self.open_choices -= 1;
                branches[0].or(branches[1]).shape()
            }
            ExprKind::Hole => Shape::Pattern,
            ExprKind::Error => Shape::Unknown,
        }
    }

    fn item(&mut self, expr: &'a Expr, role: Role) -> Item<'a> {
        Item { expr, span: expr.span, shape: self.infer(expr, role) }
    }

    fn reading(&self, expr: &Expr) -> Option<Reading> {
        self.around.readings.get(&expr.span.start).copied().filter(|_| matches!(expr.kind, ExprKind::Name(_)))
    }

    fn name(&self, expr: &Expr) -> Shape {
        match self.reading(expr) {
            Some(Reading::Global(slot)) => self.knowledge.global(slot),
            Some(Reading::GlobalOrWord(slot)) => match self.knowledge.global(slot) {
                Shape::Controls | Shape::Function(_) | Shape::Doubtful(_) => Shape::Plain,
                Shape::Pattern => Shape::Unknown,
                shape => shape,
            },
            Some(Reading::Standard(builtin)) => Shape::of(builtin),
            Some(Reading::Word) => Shape::Word,
            Some(Reading::Parameter | Reading::Undefined { .. }) | None => Shape::Unknown,
        }
    }

    fn lambda(&mut self, parameters: &'a [Name], body: &'a Expr) -> Shape {
        let first = self.needs.len();
        for parameter in parameters {
            self.parameters.entry(&parameter.text).or_default().push(self.needs.len());
            self.needs.push(None);
        }
        let result = self.infer(body, Role::Free);
        for parameter in parameters {
            self.parameters.get_mut(parameter.text.as_str()).and_then(Vec::pop);
        }
        let needs = self.needs.split_off(first);
        self.function(Signature { needs, result, is_section: false })
    }

    fn function(&mut self, signature: Signature) -> Shape {
        let definition = Definition::Own { index: self.knowledge.signatures.len(), arity: signature.needs.len() };
        self.knowledge.signatures.push(signature);
        Shape::Function(Function { definition, given: 0, mixes: None })
    }

    fn touching(&mut self, base: &'a Expr, suffixes: &'a [Suffix], role: Role) -> Shape {
        let mut touched = self.item(base, Role::Free);
        for (index, suffix) in suffixes.iter().enumerate() {
            let shape = match (&suffix.kind, touched.shape) {
                (SuffixKind::Arguments(arguments), Shape::Function(_)) => {
                    let role = if index + 1 == suffixes.len() { role } else { Role::Free };
                    self.call(touched, std::slice::from_ref(arguments), role)
                }
                (SuffixKind::Arguments(amount) | SuffixKind::Fast(amount) | SuffixKind::Slow(amount), shape) => {
                    self.infer(amount, Role::Free);
                    // A touching sign on a number is a mistake of its own, which shows when it is run.
                    let is_rhythm =
                        !matches!(shape, Shape::Number | Shape::Wave) && !matches!(amount.kind, ExprKind::Paren(_));
                    if is_rhythm { shape.mix().shape() } else { Shape::Unknown }
                }
                (SuffixKind::Tail(part), shape) => {
                    self.infer(part, Role::Free);
                    shape.mix().shape()
                }
                (SuffixKind::Degrade(_), shape) => shape.mix().shape(),
            };
            touched = Item { span: base.span.to(suffix.span), shape, ..touched };
        }
        touched.shape
    }

    fn chain(&mut self, first: &'a Expr, links: &'a [Link], role: Role) -> Shape {
        let mut subject = with_stack(|| self.complete(first, Role::Free));
        let is_arithmetic = links.iter().all(|link| matches!(link.operator, Operator::Arithmetic(_)));
        if role == Role::Track && !is_arithmetic {
            subject = self.played(subject, first);
        }
        let mut before = first;
        for Link { operator, operand, .. } in links {
            subject = match operator {
                Operator::Then if self.part_on_pattern(subject, operand) => subject,
                Operator::Then => {
                    let change = self.item(operand, Role::Change);
                    self.then(subject, change, role)
                }
                Operator::Arithmetic(_) if self.dashed_word(before, operand) => Shape::Unknown,
                Operator::Arithmetic(_) if self.added_sounds(before, operand) => Shape::Unknown,
                Operator::Arithmetic(_) => arithmetic(subject, self.infer(operand, Role::Free)),
                Operator::Bar(..) => subject.mix().or(self.infer(operand, Role::Free).mix()).or(Mix::Either).shape(),
            };
            before = operand;
        }
        // There a chain that starts with a control may be a function.
        if role == Role::Change && matches!(subject, Shape::Controls | Shape::Pattern) {
            Shape::Unknown
        } else {
            subject
        }
    }

    /// `subject # change`
    fn then(&mut self, subject: Shape, change: Item<'a>, role: Role) -> Shape {
        if let Some(Reading::Undefined { .. }) = self.reading(head(change.expr)) {
            self.findings.vacancies.insert(change.span.start, Vacancy::Change);
        }
        if self.names_in_brackets(change.expr) {
            return Shape::Unknown;
        }
        match (subject, change.shape) {
            (_, found @ (Shape::Number | Shape::Word | Shape::Plain | Shape::List | Shape::Record)) => {
                self.report(Slip::PlainAfterThen { found }, change.span)
            }
            (Shape::Wave, Shape::Controls) => self.report(Slip::Confused(Confusion::ControlOnWave), change.span),
            (Shape::Function(_), _) => Shape::Unknown,
            (Shape::Controls, Shape::Function(function)) if matches!(self.given(function, subject), Shape::Wave) => {
                self.report(Slip::Confused(Confusion::PartOnPattern), change.span)
            }
            (Shape::Wave | Shape::Unknown, Shape::Function(function))
                if matches!(self.given(function, Shape::Wave), Shape::Wave) =>
            {
                Shape::Wave
            }
            (_, Shape::Function(function)) if !self.takes_a_pattern_next(function) => {
                let need = self.need(function, 0);
                let is_refused = need.is_some_and(|need| need.refuses(subject));
                let slip = Slip::MissingArgument { owner: head(change.expr).span, need };
                let result = self.given(function, subject);
                let stays_a_function = matches!(result, Shape::Function(_));
                if is_refused || (role == Role::Track && stays_a_function) {
                    self.report(slip, change.span)
                } else if stays_a_function && subject.is_finished() {
                    self.knowledge.doubts.push((slip, change.span, self.around.file));
                    Shape::Doubtful(self.knowledge.doubts.len() - 1)
                } else if matches!(subject, Shape::Doubtful(_)) {
                    subject
                } else {
                    Shape::Unknown
                }
            }
            (Shape::Doubtful(_), _) => subject,
            (Shape::Unknown, _) => Shape::Unknown,
            (_, Shape::Function(function)) => self.given(function, subject),
            (_, Shape::Controls) => Shape::Controls,
            _ => Shape::Unknown,
        }
    }

    /// Whether one more argument may finish it, and that may be a pattern of sounds.
    fn takes_a_pattern_next(&self, function: Function) -> bool {
        let is_refused = self.need(function, 0).is_some_and(|need| need.refuses(Shape::Controls));
        !is_refused && !matches!(self.given(function, Shape::Controls), Shape::Function(_))
    }
}

fn arithmetic(left: Shape, right: Shape) -> Shape {
    match (left, right) {
        (Shape::Number, Shape::Number) => Shape::Number,
        (Shape::Wave, _) | (_, Shape::Wave) => Shape::Wave,
        _ => left.mix().or(right.mix()).shape(),
    }
}

/// The function that an expression calls, or else the expression.
fn head(expr: &Expr) -> &Expr {
    match &expr.kind {
        ExprKind::Call { function: inner, .. } | ExprKind::Touching { base: inner, .. } => inner,
        ExprKind::Dollar { function, .. } => head(function),
        _ => expr,
    }
}
