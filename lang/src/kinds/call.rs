//! Calls: whether each argument fits, and what was meant where one does not.

use strd_grammar::Span;
use strd_grammar::ast::{Expr, ExprKind};
use strd_vm::{Confusion, Key, Kind};

use super::{Checker, Definition, Function, Need, Reading, Role, Shape, Slip, head};

/// A function or an argument.
#[derive(Clone, Copy)]
pub(super) struct Item<'a> {
    pub expr: &'a Expr,
    pub span: Span,
    pub shape: Shape,
}

/// How reading a call ends.
enum Outcome {
    Read(Shape),
    /// A mistake shows that a new call starts at this argument.
    StartsAgain(usize),
}

/// The controls that a track usually starts with, apart from its sound.
pub(super) const TUNES: [&str; 4] = ["note", "n", "chord", "freq"];

impl<'a> Checker<'a> {
    /// What the function needs of the argument that comes `ahead` places after the next.
    pub(super) fn need(&self, function: Function, ahead: usize) -> Option<Need> {
        let place = function.given + ahead;
        match function.definition {
            Definition::Standard(builtin) => builtin.parameters.get(place).map(|parameter| Need { builtin, parameter }),
            Definition::Own { index, .. } => *self.knowledge.signatures[index].needs.get(place)?,
        }
    }

    /// The function with one more argument.
    pub(super) fn given(&self, function: Function, argument: Shape) -> Shape {
        match function.definition {
            Definition::Standard(builtin) => function.given_more(builtin, argument),
            _ if function.missing() > 1 => Shape::Function(Function { given: function.given + 1, ..function }),
            Definition::Own { index, .. } => match &self.knowledge.signatures[index] {
                signature if signature.is_section && !argument.is_finished() => Shape::Unknown,
                signature => signature.result,
            },
        }
    }

    /// `function $ argument`
    pub(super) fn feed(&mut self, callee: Item<'a>, argument: &'a Expr) -> Shape {
        let Shape::Function(function) = callee.shape else { return Shape::Unknown };
        let need = self.need(function, 0);
        let argument = self.item(argument, role_for(need));
        let owner = head(callee.expr).span;
        match need {
            Some(need) if need.refuses(argument.shape) && matches!(argument.shape, Shape::Controls) => {
                self.report(Slip::MissingArgument { owner, need: Some(need) }, callee.span)
            }
            Some(need) if !self.fits(owner, need, argument) => Shape::Unknown,
            _ => self.given(function, argument.shape),
        }
    }

    pub(super) fn call(&mut self, mut callee: Item<'a>, arguments: &'a [Expr], mut role: Role) -> Shape {
        if self.loose_patterns(callee, arguments) {
            return Shape::Unknown;
        }
        let mut items = Vec::with_capacity(arguments.len());
        for (place, argument) in arguments.iter().enumerate() {
            let need = if let Shape::Function(function) = callee.shape { self.need(function, place) } else { None };
            let is_steps = need.is_some_and(|need| {
                self.steps_in_parentheses(need, argument)
                    || self.list_of_steps(need, argument)
                    || self.euclid_without_comma(need, argument)
            });
            items.push(match is_steps {
                true => Item { expr: argument, span: argument.span, shape: Shape::Unknown },
                false => self.item(argument, role_for(need)),
            });
        }
        let mut rest = &items[..];
        loop {
            match self.read_call(callee, rest, role) {
                Outcome::Read(shape) => return if rest.len() == items.len() { shape } else { Shape::Unknown },
                Outcome::StartsAgain(at) => (callee, rest, role) = (rest[at], &rest[at + 1..], Role::Change),
            }
        }
    }

    fn read_call(&mut self, callee: Item<'a>, arguments: &[Item<'a>], role: Role) -> Outcome {
        let owner = head(callee.expr).span;
        let (mut shape, mut is_sound, mut at) = (callee.shape, true, 0);
        while let Some(mut argument) = arguments.get(at).copied() {
            let function = match shape {
                Shape::Function(function) => function,
                _ if shape.is_finished() => return self.spare(callee, arguments, at, role),
                _ => return Outcome::Read(Shape::Unknown),
            };
            let keys = function.builtin().and_then(|builtin| builtin.control.as_ref()).map(|control| &control.keys);
            self.has_sound |= keys.is_some_and(|keys| keys[0] == Key::S);
            let (rest, mut taken, mut fits) = (&arguments[at..], 1, true);
            if let Some(need) = self.need(function, 0) {
                if need.kind() == Kind::Word && matches!(self.reading(argument.expr), Some(Reading::Standard(_))) {
                    // Only a slip before it kept the compiler from reading this as a bare word.
                    argument.shape = Shape::Word;
                }
                let is_subject = function.changes_a_pattern() && function.missing() == 1;
                let is_surplus = match argument.shape {
                    Shape::Function(_) => self.loose_call(function, need, rest, role).is_none(),
                    Shape::Unknown => rest.len() > 1 || self.continues_a_scale(callee, argument),
                    shape => shape.is_plain() && self.is_plain_result(function, shape),
                };
                if is_subject && is_surplus && (role == Role::Change || rest.len() > 1 && !argument.shape.is_plain()) {
                    if role == Role::Change || !matches!(argument.shape, Shape::Unknown) || self.is_undefined(argument)
                    {
                        return self.spare(callee, arguments, at, role);
                    }
                } else if let Some(count) = self.loose_call(function, need, rest, role) {
                    self.excuse_words(&rest[1..=count]);
                    self.report(Slip::MissingParentheses { owner }, argument.span.to(rest[count].span));
                    (taken, fits) = (count + 1, false);
                } else if need.refuses(argument.shape) && self.out_of_place(callee, function, need, rest) {
                    return Outcome::Read(Shape::Unknown);
                } else {
                    fits = self.fits(owner, need, argument);
                    if !fits && matches!(argument.shape, Shape::Function(_)) {
                        // Whatever follows may be that function's own arguments.
                        return Outcome::Read(Shape::Unknown);
                    }
                }
            }
            is_sound &= fits;
            shape = self.given(function, if fits { argument.shape } else { Shape::Unknown });
            at += taken;
        }
        Outcome::Read(if is_sound { shape } else { Shape::Unknown })
    }

    /// Whether a plain value in the pattern's place is an argument too many, rather than a pattern for a function such
    /// as `scale` to make controls of.
    fn is_plain_result(&self, function: Function, argument: Shape) -> bool {
        matches!(argument, Shape::Number | Shape::Word) || self.given(function, argument).is_plain()
    }

    fn is_undefined(&self, item: Item<'a>) -> bool {
        matches!(self.reading(item.expr), Some(Reading::Undefined { .. }))
    }

    /// If `rest` starts with a function that lacks its parentheses, how many arguments go in them.
    fn loose_call(&self, outer: Function, need: Need, rest: &[Item<'a>], role: Role) -> Option<usize> {
        let ExprKind::Name(name) = &rest[0].expr.kind else { return None };
        let expected = if role == Role::Change { outer.missing_after_hash() } else { outer.missing() };
        let surplus = rest.len().checked_sub(expected).filter(|_| expected > 0)?;
        let inner = match rest[0].shape {
            Shape::Function(inner) if need.kind() != Kind::Word => inner,
            Shape::Word | Shape::Function(_) => match Shape::of(self.around.library.get(name)?) {
                Shape::Function(inner) if !inner.is_control() && !inner.changes_a_pattern() => inner,
                _ => return None,
            },
            _ => return None,
        };
        let count = match inner.builtin() {
            _ if !need.is_function() => inner.missing(),
            Some(_) => inner.missing_after_hash(),
            None if self.takes_a_pattern_next(inner) => 0,
            None => inner.missing().min(surplus),
        };
        let is_enough = count <= surplus || (need.is_function() && role == Role::Track && count < rest.len());
        let is_wanted = need.is_function() || need.kind() == Kind::Word || need.refuses(rest[0].shape);
        let makes_controls_for_a_number = inner.is_control() && need.is_numeric();
        let fit = |place: usize| !self.need(inner, place).is_some_and(|need| need.refuses(rest[place + 1].shape));
        let takes_values = outer.builtin().is_some_and(|builtin| matches!(builtin.group, "values" | "lists"));
        let is_call = count > 0 && is_enough && is_wanted && !makes_controls_for_a_number && (0..count).all(fit);
        (is_call && (count <= surplus || !takes_values)).then_some(count)
    }

    /// Reports a refused argument that belongs to a later parameter, and tells whether it was one.
    fn out_of_place(&mut self, callee: Item<'a>, function: Function, need: Need, rest: &[Item<'a>]) -> bool {
        let found = rest[0];
        let takes = |need: Need, shape: Shape| !need.refuses(shape) && !matches!(shape, Shape::Unknown);
        // No standard function has more parameters, and this keeps the search short for the score's own.
        const FARTHEST: usize = 6;
        let places = 1..function.missing().min(FARTHEST);
        let homes: Vec<_> =
            places.filter(|place| self.need(function, *place).is_some_and(|it| takes(it, found.shape))).collect();
        let is_subject = |place: usize| function.changes_a_pattern() && place + 1 == function.missing();
        let other = homes.iter().filter(|place| !is_subject(**place) || matches!(found.shape, Shape::Controls));
        if let Some(other) = other.filter_map(|place| rest.get(*place)).find(|other| takes(need, other.shape)) {
            let slip = Slip::Swapped { call: callee.span.to(other.span), first: found.span, second: other.span };
            self.report(slip, found.span.to(other.span));
        } else if homes.first() == Some(&1) && rest.len() < function.missing_after_hash() && !is_subject(1) {
            let slip = Slip::MissingArgument { owner: head(callee.expr).span, need: Some(need) };
            self.report(slip, callee.span.to(found.span));
        } else {
            return false;
        }
        true
    }

    /// Checks one argument, reports it if it is wrong, and tells whether it is right.
    fn fits(&mut self, owner: Span, need: Need, argument: Item<'a>) -> bool {
        let before = self.findings.slips.len();
        if let (Some(Reading::Parameter), ExprKind::Name(name)) = (self.reading(argument.expr), &argument.expr.kind)
            && let Some(&place) = self.parameters.get(name.as_str()).and_then(|places| places.last())
            && self.open_choices == 0
            && (need.is_numeric() || need.kind() == Kind::Function)
        {
            self.needs[place].get_or_insert(need);
        }
        self.check_words(owner, need, argument);
        match argument.shape {
            _ if self.findings.slips.len() > before => {}
            Shape::Doubtful(doubt) if need.refuses(argument.shape) => {
                self.confirm(doubt, argument.span);
            }
            Shape::Function(inner) if self.is_short(need, inner) => {
                let inside = if let ExprKind::Paren(inside) = &argument.expr.kind { inside } else { argument.expr };
                self.report(Slip::MissingArgument { owner: head(inside).span, need: self.need(inner, 0) }, inside.span);
            }
            Shape::Wave if need.builtin.control.is_some() => {
                self.report(Slip::Confused(Confusion::WaveForPattern), argument.span);
            }
            Shape::Controls if need.kind() == Kind::Wave => {
                self.report(Slip::Confused(Confusion::PatternForWave), argument.span);
            }
            found if need.refuses(found) => {
                self.report(Slip::WrongKind { owner, need, found }, argument.span);
            }
            _ => {}
        }
        self.findings.slips.len() == before
    }

    /// Whether a function that is given as an argument lacks an argument of its own.
    fn is_short(&self, need: Need, inner: Function) -> bool {
        if need.is_function() {
            let is_given_values = matches!(need.builtin.group, "values" | "lists") || need.builtin.name() == "apply";
            let is_standard = inner.changes_a_pattern() && inner.missing_after_hash() > 0;
            is_standard && !is_given_values && self.need(inner, 0).is_some_and(|it| it.kind() != Kind::Pattern)
        } else {
            let makes_values = inner.builtin().is_some() && !inner.changes_a_pattern();
            makes_values && need.refuses(Shape::Function(inner)) && (!inner.is_control() || !need.is_numeric())
        }
    }

    /// Explains the arguments from `at` on, for which the call has no use.
    fn spare(&mut self, callee: Item<'a>, arguments: &[Item<'a>], at: usize, role: Role) -> Outcome {
        if at == 1 && self.spoken_join(callee, arguments, role) {
            return Outcome::Read(Shape::Unknown);
        }
        let (first, rest) = (arguments[at], &arguments[at..]);
        let last_taken = at.checked_sub(1).map_or(callee, |before| arguments[before]);
        let (call, whole) = (callee.span.to(last_taken.span), first.span.to(rest[rest.len() - 1].span));
        let starts_line = self.around.text[call.end..first.span.start].contains(['\n', '\r']);
        let standard = match callee.shape {
            Shape::Function(function) if function.builtin().is_some() => Some(function),
            _ => None,
        };
        let is_control = standard.is_some_and(Function::is_control);
        let is_like_a_call = |function: Function| function.missing_after_hash() < rest.len() || !is_control;
        let is_step = |item: &Item<'a>| match item.shape {
            Shape::Function(function) => !is_like_a_call(function),
            _ => self.is_step(item.expr),
        };
        let takes_steps = standard.and_then(|function| self.need(function, at.checked_sub(1)?)).is_some_and(|need| {
            let are_numbers = rest.iter().all(|item| matches!(item.shape, Shape::Number));
            let is_row = need.kind() == Kind::Condition || (is_control && need.is_numeric() && are_numbers);
            is_row
                || (is_control && need.kind() == Kind::Word && !matches!(rest[rest.len() - 1].shape, Shape::Number))
                || (is_control && are_numbers && matches!(last_taken.shape, Shape::Number))
        });
        if at == 1 && rest.iter().all(|item| self.continues_a_scale(callee, *item)) && self.is_step(last_taken.expr) {
            self.excuse_words(rest);
            let parts = arguments.iter().map(|item| item.span).collect();
            self.report(Slip::SplitScale { parts }, last_taken.span.to(whole));
        } else if takes_steps && !starts_line && self.is_step(last_taken.expr) && rest.iter().all(is_step) {
            self.excuse_words(&arguments[at - 1..]);
            let steps = last_taken.span.to(whole);
            self.findings.slips.pop_if(|(_, span)| *span == last_taken.span);
            self.report(Slip::MissingBrackets { steps }, steps);
        } else if self.is_undefined(first) {
            // Until that name is mended, there is no telling what it was meant to do.
            self.excuse_words(&rest[1..]);
        } else if at == 0 && role == Role::Change && callee.shape.is_plain() && self.wants_first(first, callee, rest) {
            let slip = Slip::Swapped { call: callee.span.to(first.span), first: callee.span, second: first.span };
            self.report(slip, callee.span.to(first.span));
        } else if let Some(end) = self.scales_a_signal(last_taken, rest).filter(|_| at > 0) {
            self.report(Slip::MissingInnerHash { chain: last_taken.span.to(end) }, first.span);
        } else if starts_line && self.starts_a_track(first) {
            self.report(Slip::StrayIndent, whole);
            return Outcome::StartsAgain(at);
        } else if matches!(first.shape, Shape::Function(_) | Shape::Controls) {
            self.report(Slip::MissingHash { starts_line, is_indented: starts_line }, first.span);
            return Outcome::StartsAgain(at);
        } else {
            let again = rest.iter().position(|item| matches!(item.shape, Shape::Function(_)));
            let extra = first.span.to(rest[again.unwrap_or(rest.len()) - 1].span);
            let takes = matches!(callee.shape, Shape::Function(function) if function.given == 0).then_some(at);
            self.report(Slip::TooMany { call, owner: head(callee.expr).span, takes }, extra);
            self.excuse_words(rest);
        }
        Outcome::Read(Shape::Unknown)
    }

    /// If `rest` is the `range 200 400` of `lpf sine range 200 400`, its last argument.
    fn scales_a_signal(&self, signal: Item<'a>, rest: &[Item<'a>]) -> Option<Span> {
        let (Shape::Plain, Shape::Function(function)) = (signal.shape, rest[0].shape) else { return None };
        function.builtin().filter(|builtin| builtin.name().starts_with("range"))?;
        Some(rest.get(function.missing_after_hash())?.span)
    }

    /// Whether `function` is the last of `rest`, and lacks just the `value` that stands before it.
    fn wants_first(&self, function: Item<'a>, value: Item<'a>, rest: &[Item<'a>]) -> bool {
        matches!(function.shape, Shape::Function(function) if rest.len() == 1
            && function.missing_after_hash() == 1
            && self.need(function, 0).is_some_and(|need| !need.refuses(value.shape)))
    }

    /// Whether a line that starts with this is likelier a track of its own than the next link of a chain.
    fn starts_a_track(&self, first: Item<'a>) -> bool {
        match first.shape {
            Shape::Function(function) => function.builtin().is_some_and(|builtin| match &builtin.control {
                Some(control) if control.keys[0] == Key::S => self.has_sound,
                Some(_) => TUNES.contains(&builtin.name()),
                None => !function.changes_a_pattern(),
            }),
            Shape::Number | Shape::Word | Shape::List | Shape::Record => false,
            _ => true,
        }
    }
}

fn role_for(need: Option<Need>) -> Role {
    if need.is_some_and(Need::is_function) { Role::Change } else { Role::Free }
}
