//! Rewrites a line that mixes Strudel's JavaScript with strd, which no parser of either can read. The strd in it stands.

use strd_vm::{Kind, Library};

use super::code::{Binding, Code, words};
use super::trees::{Shape, Tree, items};
use super::{Habit, Names, Rewrite};

/// Calls that stand for their first argument.
const WRAPPERS: [&str; 3] = ["slider", "mini", "reify"];

const COMPARISONS: [(&str, &str); 8] =
    [("<", "lt"), (">", "gt"), ("<=", "lte"), (">=", "gte"), ("==", "eq"), ("===", "eq"), ("!=", "ne"), ("!==", "ne")];

pub(super) fn rewrite(trees: &[Tree], library: &Library, names: &Names) -> Option<Rewrite> {
    let mut writer = Writer { library, names, habits: Vec::new() };
    let text = writer.statement(trees)?;
    Some(Rewrite { habit: writer.habits.into_iter().min()?, text: Some(text) })
}

struct Writer<'a> {
    library: &'a Library,
    names: &'a Names,
    habits: Vec<Habit>,
}

/// Where a piece of code stands.
#[derive(Clone, Copy)]
struct Spot<'a> {
    /// Inside a JavaScript call, where `[ ]` is an array and `*` is arithmetic.
    is_script: bool,
    kind: Kind,
    callee: &'a str,
}

const IN_STRD: Spot = Spot { is_script: false, kind: Kind::Anything, callee: "" };
const IN_SCRIPT: Spot = Spot { is_script: true, ..IN_STRD };

impl Writer<'_> {
    fn statement(&mut self, trees: &[Tree]) -> Option<String> {
        let head = trees.first()?;
        match (head.text, &trees[1..]) {
            ("await", rest) => {
                self.habits.push(Habit::Await);
                self.statement(rest)
            }
            ("samples", [arguments]) if arguments.shape == Shape::Group('(') => match &arguments.children[..] {
                [path] if path.is_quoted() && !path.text.contains(':') => {
                    self.habits.push(Habit::Await);
                    Some(format!("samples '{}'", path.inside()))
                }
                _ => {
                    self.habits = vec![Habit::WebSamples];
                    Some(format!("// samples{}", arguments.text.replace('\n', "\n// ")))
                }
            },
            ("const" | "var" | "let", [names, equals, maker, _])
                if equals.is("=") && names.shape == Shape::Group('{') && maker.is("createParams") =>
            {
                self.habits.push(Habit::Const);
                let lets: Vec<_> = words(names.text).map(|name| format!("let {name} = param '{name}'")).collect();
                Some(lets.join("\n"))
            }
            ("const" | "var" | "let", [name, equals, value @ ..]) if equals.is("=") => {
                self.habits.extend((!head.is("let")).then_some(Habit::Const));
                let spot = if head.is("let") { IN_STRD } else { IN_SCRIPT };
                Some(format!("let {} = {}", name.text, self.sequence(value, spot)?.text))
            }
            (_, [equals, value @ ..]) if equals.is("=") && head.shape == Shape::Name => {
                Some(format!("let {} = {}", head.text, self.sequence(value, IN_STRD)?.text))
            }
            ("function", [name, parameters, body]) => {
                self.habits.push(Habit::Arrow);
                let parameters: String = words(parameters.text).map(|each| format!(" {each}")).collect();
                Some(format!("let {}{parameters} = {}", name.text, self.sequence(returned(body)?, IN_SCRIPT)?.text))
            }
            ("setcps" | "setcpm" | "setCps" | "setCpm", [value]) if value.shape == Shape::Group('(') => {
                self.habits.push(Habit::Tempo);
                let value = self.sequence(&value.children, IN_SCRIPT)?.within(Binding::Atom);
                Some(format!("{} {value}", head.text.to_lowercase()))
            }
            ("all" | "each", [change]) if change.shape == Shape::Group('(') => {
                Some(format!("{} ({})", head.text, self.sequence(&change.children, IN_SCRIPT)?.text))
            }
            ("hush", [empty]) if empty.is("()") => {
                self.habits.push(Habit::EmptyCall);
                Some("hush".to_owned())
            }
            ("_", [dollar, ..]) if dollar.is("$") => Some(format!("_{}", self.statement(&trees[1..])?)),
            (_, [colon, body @ ..]) if colon.is(":") => {
                Some(format!("{}: {}", head.text, self.sequence(body, IN_STRD)?.text))
            }
            _ => Some(self.sequence(trees, IN_STRD)?.text),
        }
    }

    /// Values and the signs between them.
    fn sequence(&mut self, trees: &[Tree], spot: Spot) -> Option<Code> {
        let mut parts: Vec<(&Tree, Code)> = Vec::new();
        let mut rest = trees;
        while let Some(first) = rest.first() {
            let previous = parts.last().map(|(tree, _)| *tree).filter(|tree| tree.is_value());
            let code = if rest.get(1).is_some_and(|next| next.is("=>")) {
                self.arrow(first, &std::mem::take(&mut rest)[2..])?
            } else if first.is_value() {
                let takes_word = previous.is_some_and(|callee| self.kinds(callee.text).first() == Some(&Kind::Word));
                let spot = if trees.len() == 1 { spot } else { Spot { is_script: spot.is_script, ..IN_STRD } };
                self.value(&mut rest, spot, takes_word)?
            } else {
                rest = &rest[1..];
                Code::atom(first.text)
            };
            parts.push((first, code));
        }
        if parts.len() <= 1 {
            return parts.pop().map(|(_, code)| code);
        }
        if let [(_, left), (sign, _), (_, right)] = &parts[..]
            && let Some((_, name)) = COMPARISONS.iter().find(|(written, _)| spot.is_script && sign.is(written))
        {
            return Some(Code::call(name, [right.clone(), left.clone()]));
        }
        Some(self.join(&parts, spot.is_script))
    }

    fn join(&self, parts: &[(&Tree, Code)], is_script: bool) -> Code {
        let is_value = |index: usize| parts.get(index).is_some_and(|(tree, _)| tree.is_value());
        let is_number = parts.iter().enumerate().all(|(index, (tree, code))| {
            (tree.shape == Shape::Number && tree.is(&code.text)) || tree.is("/") || (index == 0 && tree.is("-"))
        });
        if is_number && is_script {
            return Code::atom(parts.iter().map(|(tree, _)| tree.text).collect::<String>());
        }
        let is_sum = is_script
            && (0..parts.len()).all(|index| match parts[index].0.shape {
                Shape::Sign => matches!(parts[index].0.text, "+" | "-" | "*" | "/" | "%"),
                shape => !is_value(index + 1) && !matches!(shape, Shape::Group('[' | '<')),
            });
        let mut text = String::new();
        for (index, (tree, code)) in parts.iter().enumerate() {
            let follows_value = index > 0 && is_value(index - 1);
            let is_negated = index > 0 && parts[index - 1].0.is("-") && (index == 1 || !is_value(index - 2));
            text += match () {
                _ if index == 0 || (is_sum && is_negated) => "",
                _ if tree.starts_line() => "\n  ",
                _ if is_sum || !tree.touches() => " ",
                _ => "",
            };
            let next = parts.get(index + 1).map(|(next, _)| next);
            let ends_step = next.is_none_or(|next| next.is("#"));
            let starts_step = index == 0 || matches!(parts[index - 1].0.text, "#" | "$" | "=" | "->");
            // In `s [bd sd].gain(0.5)` the method is meant for the line, but in `gain sine.slow(2)` for the signal.
            let is_literal = tree.shape != Shape::Group('(') && !self.is_known(tree.text);
            let loosest = match code.binding {
                Binding::Chain if !is_sum && ends_step && (starts_step || is_literal) => Binding::Chain,
                Binding::Chain if index == 0 && is_value(1) => Binding::Chain,
                _ if follows_value || next.is_some_and(|next| next.touches() && !is_sum) => Binding::Atom,
                _ => Binding::Call,
            };
            text += &code.clone().within(loosest);
        }
        let is_open = !is_value(0) || parts.iter().any(|(tree, _)| matches!(tree.text, "$" | "\\" | "if"));
        Code::new(text, if is_open { Binding::Open } else { Binding::Chain })
    }

    fn arrow(&mut self, parameters: &Tree, body: &[Tree]) -> Option<Code> {
        self.habits.push(Habit::Arrow);
        let body = if let [block] = body { returned(block).unwrap_or(body) } else { body };
        let (parameters, body) = (words(parameters.text).collect::<Vec<_>>(), self.sequence(body, IN_SCRIPT)?);
        if let [only] = parameters[..]
            && let Some(steps) = body.text.strip_prefix(only).and_then(|rest| rest.trim_start().strip_prefix("# "))
            && words(steps).all(|word| word != only)
        {
            let first = words(steps).next().and_then(|name| self.library.get(name));
            return Some(match first {
                Some(first) if first.control.is_none() && !steps.contains(' ') => Code::atom(steps),
                Some(first) if first.control.is_none() => Code::new(steps, Binding::Chain),
                _ => Code::new(format!("# {steps}"), Binding::Open),
            });
        }
        Some(match parameters[..] {
            [] => body,
            _ => Code::new(format!("\\{} -> {}", parameters.join(" "), body.text), Binding::Open),
        })
    }

    /// Takes one value from `rest`, with all the calls and methods that follow it.
    fn value(&mut self, rest: &mut &[Tree], spot: Spot, is_word: bool) -> Option<Code> {
        let first = &rest[0];
        let mut code = if first.shape == Shape::Name {
            let name = self.name(rest);
            let is_function = self.library.get(&name).is_some() || self.names.functions.contains(&name);
            let takes_several = self.kinds(&name).len() > 2 && !is_word;
            let spaced = rest
                .first()
                .filter(|next| takes_several && next.shape == Shape::Group('(') && items(&next.children).len() > 1);
            let spaced = spaced.filter(|_| !matches!(self.kinds(&name)[0], Kind::Patterns | Kind::List));
            match if spaced.is_some() { rest.split_off_first() } else { arguments(rest) } {
                Some(given)
                    if ((is_function || holds_script(given)) && !is_word)
                        || spot.is_script
                        || WRAPPERS.contains(&&*name) =>
                {
                    self.call(&name, given)?
                }
                Some(given) => Code::atom(format!("{name}{}", given.text)),
                // Without parentheses, `note sine` would be the word.
                None if spot.kind == Kind::Word && self.is_signal(&name) && spot.callee != "s" => {
                    Code::new(name, Binding::Call)
                }
                None if spot.is_script && matches!(&*name, "true" | "false") => {
                    Code::atom(u8::from(name == "true").to_string())
                }
                None => Code::atom(name),
            }
        } else {
            *rest = &rest[1..];
            self.literal(
                first,
                Spot { is_script: spot.is_script || (first.is_quoted() && self.has_method(rest)), ..spot },
            )?
        };
        loop {
            if self.has_method(rest) {
                let is_on_new_line = rest[0].starts_line();
                *rest = &rest[1..];
                let name = self.name(rest);
                code = self.method(code, &name, arguments(rest), is_on_new_line)?;
            } else if code.binding == Binding::Call
                && let Some(more) = arguments(rest)
            {
                code = Code::call(&code.text, self.arguments("", &[], Some(more))?);
            } else {
                return Some(code);
            }
        }
    }

    fn has_method(&self, rest: &[Tree]) -> bool {
        let [dot, name, after @ ..] = rest else { return false };
        let is_called = after.first().is_some_and(|next| next.touches() && next.shape == Shape::Group('('));
        dot.is(".") && name.shape == Shape::Name && name.touches() && (is_called || self.is_known(name.text))
    }

    /// Takes a name, with its alignment if it has one.
    fn name(&self, rest: &mut &[Tree]) -> String {
        if let [name, dot, alignment, after @ ..] = *rest
            && dot.is(".")
            && let aligned = format!("{}.{}", name.text, alignment.text)
            && self.library.get(&aligned).is_some()
        {
            *rest = after;
            return aligned;
        }
        let name = rest[0].text.to_owned();
        *rest = &rest[1..];
        name
    }

    fn literal(&mut self, tree: &Tree, spot: Spot) -> Option<Code> {
        let parts = items(&tree.children);
        let is_field = |part: &&[Tree]| part.len() > 2 && part[1].is(":") && (spot.is_script || !part[2].touches());
        Some(match tree.shape {
            Shape::Quoted('`') if tree.text.contains("${") => return None,
            Shape::Quoted('`') if !spot.is_script => {
                self.habits.push(Habit::Backticks);
                Code::steps(tree.inside())
            }
            Shape::Quoted(quote) if spot.is_script => {
                let is_one_name = matches!(spot.callee, "param" | "createParam" | "midi" | "osc" | "serial")
                    || (spot.callee == "scale" && quote == '\'' && !tree.text.contains([':', '<', '[']));
                if is_one_name { Code::atom(format!("'{}'", tree.inside())) } else { Code::steps(tree.inside()) }
            }
            Shape::Group('(') if parts.len() == 1 && !tree.children.iter().any(|child| child.is(",")) => {
                Code::atom(format!("({})", self.sequence(parts[0], spot)?.text))
            }
            Shape::Group('(') if !parts.is_empty() => Code::list(self.each(&parts, spot)?, is_tall(tree)),
            Shape::Group('[') if spot.is_script && is_array(tree) => {
                self.habits.extend(holds_script(tree).then_some(Habit::Array));
                let list = Code::list(self.each(&parts, Spot { kind: Kind::Pattern, ..spot })?, is_tall(tree));
                // Where Strudel wants a pattern, it plays an array's items in turn.
                let wants_list =
                    matches!(spot.kind, Kind::Anything | Kind::Table | Kind::List | Kind::Functions | Kind::Tuples);
                if wants_list { list } else { Code::call("seq", [list]) }
            }
            Shape::Group('{') if !parts.is_empty() && parts.iter().all(is_field) => {
                self.habits.push(Habit::Array);
                let mut field = |part: &&[Tree]| {
                    let key = if part[0].is_quoted() { format!("'{}'", part[0].inside()) } else { part[0].text.into() };
                    Some(format!("{key}: {}", self.sequence(&part[2..], IN_SCRIPT)?.text))
                };
                Code::atom(format!("({})", parts.iter().map(&mut field).collect::<Option<Vec<_>>>()?.join(", ")))
            }
            _ => Code::atom(tree.text),
        })
    }

    fn each(&mut self, parts: &[&[Tree]], spot: Spot) -> Option<Vec<Code>> {
        parts.iter().map(|part| self.sequence(part, spot)).collect()
    }

    fn call(&mut self, name: &str, given: &Tree) -> Option<Code> {
        let name = if name == "createParam" { "param" } else { name };
        let arguments = self.arguments(name, &self.kinds(name), Some(given))?;
        if WRAPPERS.contains(&name) && !self.is_known(name) {
            self.habits.push(Habit::Widget);
            return arguments.into_iter().next();
        }
        match arguments.len() {
            0 => self.habits.push(Habit::EmptyCall),
            1 => {}
            _ => self.habits.push(Habit::Commas),
        }
        Some(Code::call(name, arguments))
    }

    fn method(&mut self, receiver: Code, name: &str, given: Option<&Tree>, is_on_new_line: bool) -> Option<Code> {
        if strd_import::is_drawing(name) && !self.is_known(name) {
            self.habits.push(Habit::Picture);
            return Some(receiver);
        }
        self.habits.push(Habit::MethodChain);
        let kinds = self.kinds(name);
        let is_control = self.library.get(name).is_some_and(|builtin| builtin.control.is_some());
        let step = match (name, &kinds[..]) {
            ("hush", _) => Code::call("mask", [Code::atom("0")]),
            ("choose", _) => {
                return Some(Code::call(
                    "chooseWith",
                    [receiver].into_iter().chain(self.arguments(name, &kinds, given)?),
                ));
            }
            (_, [Kind::Patterns]) => {
                let others = self.each(&items(&given?.children), Spot { kind: Kind::Pattern, ..IN_SCRIPT })?;
                return Some(Code::call(name, [Code::list([receiver].into_iter().chain(others), is_tall(given?))]));
            }
            (_, [before @ .., _]) if !is_control => Code::call(name, self.arguments(name, before, given)?),
            _ => Code::call(name, self.arguments(name, &kinds, given)?),
        };
        Some(receiver.then(step, is_on_new_line))
    }

    /// Fits JavaScript's arguments to parameters of these kinds.
    fn arguments(&mut self, callee: &str, kinds: &[Kind], given: Option<&Tree>) -> Option<Vec<Code>> {
        let Some(given) = given.filter(|given| !given.children.is_empty()) else { return Some(Vec::new()) };
        let (parts, spot) = (items(&given.children), |kind| Spot { is_script: true, kind, callee });
        let mut arguments = Vec::new();
        for (index, part) in parts.iter().enumerate() {
            let kind = kinds.get(index).copied().unwrap_or(Kind::Anything);
            let is_lone_list =
                matches!(part, [only] if only.shape == Shape::Group('[') || self.names.all.contains(only.text));
            let item_kind = match kind {
                Kind::Functions if is_lone_list => None,
                Kind::Patterns if is_lone_list && parts.len() == index + 1 => {
                    arguments.push(
                        self.sequence(part, spot(if part[0].shape == Shape::Name { kind } else { Kind::Pattern }))?,
                    );
                    break;
                }
                Kind::Patterns | Kind::Functions => Some(Kind::Pattern),
                Kind::Tuples => Some(Kind::List),
                _ if kinds.len() == 1 && parts.len() > 1 && !matches!(kind, Kind::Table | Kind::List) => {
                    // `gain(0,5)` is more likely a decimal comma.
                    self.habits.extend(given.children.iter().any(Tree::is_quoted).then_some(Habit::Commas));
                    return Some(vec![Code::call("seq", [Code::list(self.each(&parts, spot(kind))?, false)])]);
                }
                _ => None,
            };
            if let Some(item_kind) = item_kind {
                arguments.push(Code::list(self.each(&parts[index..], spot(item_kind))?, is_tall(given)));
                break;
            }
            arguments.push(self.sequence(part, spot(kind))?);
        }
        Some(arguments)
    }

    fn kinds(&self, name: &str) -> Vec<Kind> {
        self.library.get(name).iter().flat_map(|builtin| &builtin.parameters).map(|each| each.kind).collect()
    }

    fn is_known(&self, name: &str) -> bool {
        self.library.get(name).is_some() || self.names.all.contains(name)
    }

    fn is_signal(&self, name: &str) -> bool {
        self.library.get(name).is_some_and(|builtin| builtin.parameters.is_empty())
    }
}

/// Takes the parentheses of a call, if they come next.
fn arguments<'t, 'a>(rest: &mut &'t [Tree<'a>]) -> Option<&'t Tree<'a>> {
    let first = rest.first().filter(|first| first.touches() && first.shape == Shape::Group('('))?;
    *rest = &rest[1..];
    Some(first)
}

/// The value in `{ return value; }`.
fn returned<'t, 'a>(block: &'t Tree<'a>) -> Option<&'t [Tree<'a>]> {
    let (first, value) = block.children.split_first()?;
    first.is("return").then(|| value.split(|tree| tree.is(";")).next())?
}

/// Whether a group has a string, a method or an arrow in it, as Euclid's numbers never do.
fn holds_script(group: &Tree) -> bool {
    group.children.iter().any(|child| child.is_quoted() || child.is(".") || child.is("=>") || holds_script(child))
}

fn is_tall(group: &Tree) -> bool {
    items(&group.children).iter().any(|item| item[0].starts_line())
}

/// Whether square brackets hold code and not steps.
fn is_array(group: &Tree) -> bool {
    let has_steps =
        group.children.windows(2).any(|pair| pair[0].is_value() && pair[1].is_value() && !pair[1].touches());
    !has_steps && group.children.iter().any(|child| child.is(",") || child.is_quoted())
}
