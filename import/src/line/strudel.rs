//! Finds the JavaScript in a line that may mix it with strd, and builds the tree that Strudel's translator takes.

use bumpalo::Bump;
use strd_grammar::Span;
use strd_vm::{Kind, Library};

use super::Habit;
use super::trees::{MOST_DEPTH, Shape, Tree, items};
use crate::strudel::tree::{Arguments, Binding, Body, Expr, Form, Function, Member, Statement, StatementForm};
use crate::strudel::{WRAPPERS, is_drawing};
use crate::table::lists;
use crate::{Names, span_in};

/// JavaScript's operators, from the loosest to the tightest.
const OPERATORS: [&str; 5] = ["||", "&&", "< > <= >= == === != !==", "+ -", "* / %"];

/// What marks JavaScript in a line that is too hard for this reader.
const SIGNS: [(&str, Habit); 3] = [("=>", Habit::Arrow), (").", Habit::MethodChain), ("const ", Habit::Const)];

/// The statement that `trees`, the parts of `text`, make, and the habit of Strudel's that it shows.
pub(super) fn read<'t>(
    text: &'t str,
    trees: &[Tree<'t>],
    library: &Library,
    names: &Names,
    arena: &'t Bump,
) -> (Option<Statement<'t>>, Option<Habit>) {
    let mut reader = Reader { text, library, names, arena, habits: Vec::new(), arrows: 0 };
    let form = reader.statement(trees);
    let found = reader.habits.into_iter().min().filter(|_| form.is_some());
    let seen = SIGNS.into_iter().find(|(sign, _)| text.contains(sign)).map(|(_, habit)| habit);
    let statement = form.filter(|_| found.is_some()).map(|form| Statement { form, span: Span::new(0, text.len()) });
    (statement, found.or(seen))
}

struct Reader<'t, 'r> {
    text: &'t str,
    library: &'r Library,
    names: &'r Names,
    arena: &'t Bump,
    habits: Vec<Habit>,
    /// How many arrow functions are being read, one inside another.
    arrows: usize,
}

/// Where a piece of code stands.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Spot {
    Strd,
    /// Inside a JavaScript call, where `[ ]` is an array and `*` is arithmetic.
    Script,
}

impl<'t> Reader<'t, '_> {
    fn statement(&mut self, trees: &[Tree<'t>]) -> Option<StatementForm<'t>> {
        let awaits = trees.iter().take_while(|tree| tree.is("await")).count();
        self.habits.extend((awaits > 0).then_some(Habit::Await));
        let trees = &trees[awaits..];
        let (head, rest) = trees.split_first()?;
        Some(match (head.text, rest) {
            ("samples", [given]) if given.shape == Shape::Group('(') => {
                let is_folder = matches!(&given.children[..], [path] if path.is_quoted() && !path.text.contains(':'));
                self.command(if is_folder { Habit::Await } else { Habit::WebSamples }, head, given)?
            }
            ("setcps" | "setcpm" | "setCps" | "setCpm", [given]) if given.shape == Shape::Group('(') => {
                self.command(Habit::Tempo, head, given)?
            }
            ("hush", [empty]) if empty.is("()") => self.command(Habit::EmptyCall, head, empty)?,
            ("all" | "each", [given]) if given.shape == Shape::Group('(') => {
                StatementForm::Expression(self.called(self.leaf(Form::Name, head), given)?)
            }
            ("const" | "var" | "let", [target, equals, value @ ..]) if equals.is("=") => {
                let is_script = !head.is("let") || target.shape != Shape::Name;
                self.habits.extend(is_script.then_some(Habit::Const));
                self.declaration(target, value, if is_script { Spot::Script } else { Spot::Strd })?
            }
            (_, [equals, value @ ..]) if equals.is("=") && head.shape == Shape::Name => {
                self.declaration(head, value, Spot::Strd)?
            }
            ("function", [name, parameters, body]) => {
                let function = self.function(parameters, returned(body)?)?;
                StatementForm::Function { name: self.leaf(Form::Name, name), function }
            }
            ("_", [dollar, colon, body @ ..]) if dollar.is("$") && colon.is(":") => {
                StatementForm::Labelled(self.span(head).to(self.span(dollar)), self.sequence(body, Spot::Strd)?)
            }
            (_, [colon, body @ ..]) if colon.is(":") => {
                StatementForm::Labelled(self.span(head), self.sequence(body, Spot::Strd)?)
            }
            _ => StatementForm::Expression(self.sequence(trees, Spot::Strd)?),
        })
    }

    fn command(&mut self, habit: Habit, name: &Tree, given: &Tree<'t>) -> Option<StatementForm<'t>> {
        self.habits.push(habit);
        self.called(self.leaf(Form::Name, name), given).map(StatementForm::Expression)
    }

    fn declaration(&mut self, target: &Tree, value: &[Tree<'t>], spot: Spot) -> Option<StatementForm<'t>> {
        let form = match target.shape {
            Shape::Name => Form::Name,
            Shape::Group('{') => Form::Object(self.arena.alloc_slice_copy(&self.names_in(target))),
            _ => return None,
        };
        let binding = Binding { target: self.leaf(form, target), value: Some(self.sequence(value, spot)?) };
        Some(StatementForm::Declaration { is_lexical: true, bindings: self.arena.alloc([binding]) })
    }

    /// Values and the signs between them.
    fn sequence(&mut self, trees: &[Tree<'t>], spot: Spot) -> Option<Expr<'t>> {
        let mut parts = Vec::new();
        let mut takes_word = false;
        let mut rest = trees;
        while let Some(first) = rest.first() {
            parts.push(if rest.get(1).is_some_and(|next| next.is("=>")) {
                let body = &std::mem::take(&mut rest)[2..];
                self.function(first, if let [block] = body { returned(block).unwrap_or(body) } else { body })?
            } else if first.is_value() {
                self.value(&mut rest, spot, takes_word)?
            } else {
                rest = &rest[1..];
                self.leaf(Form::Sign, first)
            });
            takes_word = self.takes_word(first.text);
        }
        let span = parts.first()?.span.to(parts.last()?.span);
        Some(match parts[..] {
            [only] => only,
            _ if spot == Spot::Script
                && parts.len() <= MOST_DEPTH
                && let Some(operation) = self.operation(&parts) =>
            {
                operation
            }
            _ => Expr { form: Form::Mixed(self.arena.alloc_slice_copy(&parts)), span },
        })
    }

    /// What the parts are in JavaScript, if they are its values with its operators between them.
    fn operation(&self, parts: &[Expr<'t>]) -> Option<Expr<'t>> {
        let sign = |part: &Expr| matches!(part.form, Form::Sign).then(|| &self.text[part.span.range()]);
        let last_of = |operators: &str| {
            let is_between = |at: usize| sign(&parts[at - 1]).is_none();
            (1..parts.len()).rfind(|at| is_between(*at) && sign(&parts[*at]).is_some_and(|it| lists(operators, it)))
        };
        let operand = |parts| Some(&*self.arena.alloc(self.operation(parts)?));
        let form = match (OPERATORS.into_iter().find_map(last_of), parts) {
            (Some(at), _) => Form::Binary(operand(&parts[..at])?, sign(&parts[at])?, operand(&parts[at + 1..])?),
            (None, [minus, rest @ ..]) if sign(minus) == Some("-") => Form::Unary("-", operand(rest)?),
            (None, [only]) if !matches!(only.form, Form::Sign | Form::Strd) => only.form,
            _ => return None,
        };
        Some(Expr { form, span: parts[0].span.to(parts[parts.len() - 1].span) })
    }

    fn function(&mut self, parameters: &Tree, body: &[Tree<'t>]) -> Option<Expr<'t>> {
        self.habits.push(Habit::Arrow);
        if self.arrows == MOST_DEPTH {
            return None;
        }
        self.arrows += 1;
        let body = self.sequence(body, Spot::Script)?;
        self.arrows -= 1;
        let names = self.names_in(parameters).into_iter().map(|target| Binding { target, value: None });
        let function = Function { parameters: self.arena.alloc_slice_fill_iter(names), body: Body::Value(body) };
        Some(Expr { form: Form::Function(self.arena.alloc(function)), span: self.span(parameters).to(body.span) })
    }

    /// One name, or those in a group.
    fn names_in(&self, tree: &Tree) -> Vec<Expr<'t>> {
        let names = [tree].into_iter().chain(&tree.children).filter(|each| each.shape == Shape::Name);
        names.map(|name| self.leaf(Form::Name, name)).collect()
    }

    /// Takes one value from `rest`, with all the calls and methods that follow it. If it `is_word`, strd's
    /// `bd(3,8)` is likelier than a call.
    fn value(&mut self, rest: &mut &[Tree<'t>], spot: Spot, is_word: bool) -> Option<Expr<'t>> {
        let mut value = if rest[0].shape == Shape::Name {
            self.named(rest, spot, is_word)?
        } else {
            let first = rest.split_off_first()?;
            self.literal(first, if first.is_quoted() && self.has_method(rest) { Spot::Script } else { spot })?
        };
        loop {
            if self.has_method(rest) {
                value = self.method(value, rest)?;
            } else if matches!(value.form, Form::Call(..))
                && let Some(given) = arguments(rest)
            {
                value = self.called(value, given)?;
            } else {
                return Some(value);
            }
        }
    }

    /// Takes a name, and its arguments if it is called.
    fn named(&mut self, rest: &mut &[Tree<'t>], spot: Spot, is_word: bool) -> Option<Expr<'t>> {
        let name_trees = rest.split_off(..self.name_length(rest))?;
        let span = self.span(name_trees.first()?).to(self.span(name_trees.last()?));
        let name = &self.text[span.range()];
        let kinds = self.kinds(name);
        let takes_several = kinds.len() > 2 && !is_word && !matches!(kinds[0], Kind::Patterns | Kind::List);
        let has_several = |next: &Tree| next.shape == Shape::Group('(') && items(&next.children).len() > 1;
        let is_spaced_call = takes_several && rest.first().is_some_and(has_several);
        let Some(given) = (if is_spaced_call { rest.split_off_first() } else { arguments(rest) }) else {
            let form = match name {
                _ if spot == Spot::Strd || is_word => Form::Strd,
                "true" | "false" => Form::Boolean(name == "true"),
                _ => Form::Name,
            };
            return Some(Expr { form, span });
        };
        let is_function = self.library.get(name).is_some() || self.names.is_function(name);
        let is_call = (is_function || holds_script(given)) && !is_word;
        if !is_call && spot == Spot::Strd && !WRAPPERS.contains(&name) {
            return Some(Expr { form: Form::Strd, span: span.to(self.span(given)) });
        }
        let habit = self.habit_of_call(name, &kinds, given);
        self.habits.extend(habit);
        self.called(Expr { form: Form::Name, span }, given)
    }

    fn habit_of_call(&self, name: &str, kinds: &[Kind], given: &Tree) -> Option<Habit> {
        match (items(&given.children).len(), kinds) {
            _ if WRAPPERS.contains(&name) && !self.is_known(name) => Some(Habit::Widget),
            (0, _) => Some(Habit::EmptyCall),
            // strd's own lists look the same.
            (1, _) | (_, [Kind::Patterns | Kind::Functions | Kind::Tuples, ..]) => None,
            // `gain(0,5)` is more likely a decimal comma.
            (_, [kind]) if !matches!(kind, Kind::Table | Kind::List) => {
                given.children.iter().any(Tree::is_quoted).then_some(Habit::Commas)
            }
            _ => Some(Habit::Commas),
        }
    }

    fn has_method(&self, rest: &[Tree]) -> bool {
        let [dot, name, after @ ..] = rest else { return false };
        let is_called = after.first().is_some_and(|next| next.touches() && next.shape == Shape::Group('('));
        dot.is(".") && name.shape == Shape::Name && name.touches() && (is_called || self.is_known(name.text))
    }

    /// Takes a dot, a name and any arguments.
    fn method(&mut self, subject: Expr<'t>, rest: &mut &[Tree<'t>]) -> Option<Expr<'t>> {
        let is_picture = is_drawing(rest[1].text) && !self.is_known(rest[1].text);
        self.habits.push(if is_picture { Habit::Picture } else { Habit::MethodChain });
        let mut function = subject;
        for pair in rest.split_off(..1 + self.name_length(&rest[1..]))?.chunks(2) {
            let member = Member { object: function, dot: self.span(&pair[0]).start, name: self.span(&pair[1]) };
            function = Expr { form: Form::Member(self.arena.alloc(member)), span: subject.span.to(member.name) };
        }
        match arguments(rest) {
            Some(given) => self.called(function, given),
            None => Some(self.call(function, Span::at(function.span.end), &[])),
        }
    }

    /// How many of the trees make a name: three if it has an alignment, as `add.out` does.
    fn name_length(&self, trees: &[Tree]) -> usize {
        let is_aligned = matches!(trees, [name, dot, alignment, ..]
            if dot.is(".") && self.library.get(&format!("{}.{}", name.text, alignment.text)).is_some());
        if is_aligned { 3 } else { 1 }
    }

    fn called(&mut self, function: Expr<'t>, given: &Tree<'t>) -> Option<Expr<'t>> {
        let name = if let Form::Member(member) = function.form { member.name } else { function.span };
        let name = &self.text[name.range()];
        let values = match &given.children[..] {
            // A bare word is strd's way to name a sound or a note. Only a signal is likelier meant as a value.
            [word] if word.shape == Shape::Name && self.takes_word(name) && (name == "s" || !self.is_signal(word)) => {
                vec![self.leaf(Form::Strd, word)]
            }
            _ => self.each(given, Spot::Script)?,
        };
        Some(self.call(function, self.span(given), &values))
    }

    fn call(&self, function: Expr<'t>, parentheses: Span, values: &[Expr<'t>]) -> Expr<'t> {
        let arguments = Arguments::new(parentheses, self.arena.alloc_slice_copy(values));
        Expr { form: Form::Call(self.arena.alloc(function), arguments), span: function.span.to(parentheses) }
    }

    fn literal(&mut self, tree: &Tree<'t>, spot: Spot) -> Option<Expr<'t>> {
        let is_script = spot == Spot::Script;
        let parts = items(&tree.children);
        let is_entry = |part: &&[Tree]| part.len() > 2 && part[1].is(":") && (is_script || !part[2].touches());
        let form = match tree.shape {
            Shape::Number if is_script => Form::Number,
            Shape::Quoted('`') if tree.text.contains("${") => return None,
            Shape::Quoted('`') => {
                self.habits.extend((!is_script).then_some(Habit::Backticks));
                Form::Template(&[])
            }
            Shape::Quoted(_) if is_script => Form::String,
            Shape::Group('(') if parts.len() == 1 && !tree.children.iter().any(|child| child.is(",")) => {
                Form::Wrapped(self.arena.alloc(self.sequence(parts[0], spot)?))
            }
            Shape::Group('(') if !parts.is_empty() => Form::Array(self.arena.alloc_slice_copy(&self.each(tree, spot)?)),
            Shape::Group('[') if is_script && is_array(tree) => {
                self.habits.extend(holds_script(tree).then_some(Habit::Array));
                Form::Array(self.arena.alloc_slice_copy(&self.each(tree, spot)?))
            }
            Shape::Group('{') if !parts.is_empty() && parts.iter().all(is_entry) => {
                self.habits.push(Habit::Array);
                let entries: Option<Vec<_>> = parts.iter().map(|part| self.entry(&part[0], &part[2..])).collect();
                Form::Object(self.arena.alloc_slice_copy(&entries?))
            }
            _ => Form::Strd,
        };
        Some(self.leaf(form, tree))
    }

    fn entry(&mut self, key: &Tree, value: &[Tree<'t>]) -> Option<Expr<'t>> {
        let key = &*self.arena.alloc(self.leaf(if key.is_quoted() { Form::String } else { Form::Name }, key));
        let value = &*self.arena.alloc(self.sequence(value, Spot::Script)?);
        Some(Expr { form: Form::Entry { key, value }, span: key.span.to(value.span) })
    }

    /// What stands between the commas of a group.
    fn each(&mut self, group: &Tree<'t>, spot: Spot) -> Option<Vec<Expr<'t>>> {
        items(&group.children).into_iter().map(|part| self.sequence(part, spot)).collect()
    }

    fn span(&self, tree: &Tree) -> Span {
        span_in(self.text, tree.text)
    }

    fn leaf(&self, form: Form<'t>, tree: &Tree) -> Expr<'t> {
        Expr { form, span: self.span(tree) }
    }

    fn kinds(&self, name: &str) -> Vec<Kind> {
        self.library.get(name).iter().flat_map(|builtin| &builtin.parameters).map(|each| each.kind).collect()
    }

    fn takes_word(&self, name: &str) -> bool {
        self.kinds(name).first() == Some(&Kind::Word)
    }

    fn is_known(&self, name: &str) -> bool {
        self.library.get(name).is_some() || self.names.contains(name)
    }

    fn is_signal(&self, name: &Tree) -> bool {
        self.library.get(name.text).is_some_and(|builtin| builtin.parameters.is_empty())
    }
}

/// Takes the parentheses of a call, if they come next.
fn arguments<'r, 't>(rest: &mut &'r [Tree<'t>]) -> Option<&'r Tree<'t>> {
    let first = rest.first().filter(|first| first.touches() && first.shape == Shape::Group('('))?;
    *rest = &rest[1..];
    Some(first)
}

/// The value in `{ return value; }`.
fn returned<'r, 't>(block: &'r Tree<'t>) -> Option<&'r [Tree<'t>]> {
    let (first, value) = block.children.split_first()?;
    first.is("return").then(|| value.split(|tree| tree.is(";")).next())?
}

/// Whether a group has a string, a method or an arrow in it, as Euclid's numbers never do.
fn holds_script(group: &Tree) -> bool {
    group.children.iter().any(|child| child.is_quoted() || child.is(".") || child.is("=>") || holds_script(child))
}

/// Whether square brackets hold code and not steps.
fn is_array(group: &Tree) -> bool {
    let has_steps =
        group.children.windows(2).any(|pair| pair[0].is_value() && pair[1].is_value() && !pair[1].touches());
    !has_steps && group.children.iter().any(|child| child.is(",") || child.is_quoted())
}
