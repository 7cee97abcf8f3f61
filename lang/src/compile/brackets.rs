//! Steps in brackets and quotes. Weights, repeats and the numbering of random draws are Strudel's.

use strd_grammar::Span;
use strd_grammar::ast::{
    Atom, AtomKind, Brackets, Choice, Euclid, Group, Layer, Modifier, ModifierKind, Name, Number, Sequence, Step,
};
use strd_vm::{Layout, Op, Operation, Ratio, Value, with_stack};

use super::{Compiler, MistakeKind, Want, append, even_chance, integer};

/// Hands out the numbers of the random draws in one outermost bracket.
#[derive(Default)]
struct Draws(u32);

impl Draws {
    fn take(&mut self) -> u32 {
        self.0 += 1;
        self.0 - 1
    }
}

/// What the enclosing bracket needs to know of one of its parts.
struct Part {
    /// Its weight, or the sum of its steps' weights.
    length: Ratio,
    /// Whether it is marked with `^` or holds a mark.
    marked: bool,
}

impl Part {
    fn single(marked: bool) -> Self {
        Self { length: Ratio::ONE, marked }
    }
}

fn counted(parts: &[Part]) -> Vec<u32> {
    parts.iter().zip(0..).filter(|(part, _)| part.marked).map(|(_, index)| index).collect()
}

fn lengths(parts: &[Part]) -> Vec<Ratio> {
    parts.iter().map(|part| part.length.clone()).collect()
}

impl<'a> Compiler<'a> {
    /// With `functions`, the bracket stands where a function is wanted, and so does each of its steps.
    pub(super) fn outermost_bracket(&mut self, group: &'a Group, functions: bool) {
        let part = [self.group(group, functions, &mut Draws::default())];
        if matches!(group.brackets, Brackets::Angle | Brackets::Curly) {
            // `<a b>` is `[<a b>]`, which has one step.
            self.join(Layout::Sequence { weights: lengths(&part), counted: counted(&part) }, &part, group.span);
        }
    }

    fn group(&mut self, group: &'a Group, functions: bool, draws: &mut Draws) -> Part {
        let mut layers: Vec<_> = group.layers.iter().map(|layer| self.layer(layer, functions, draws)).collect();
        let layout = match group.brackets {
            _ if layers.is_empty() => Layout::Sequence { weights: Vec::new(), counted: Vec::new() },
            Brackets::Angle => Layout::Alternation { lengths: lengths(&layers), counted: counted(&layers) },
            Brackets::Curly => {
                if let Some(rate) = &group.steps_per_cycle {
                    self.atom(rate, false, draws);
                }
                Layout::Polymeter { lengths: lengths(&layers), has_rate: group.steps_per_cycle.is_some() }
            }
            Brackets::Square | Brackets::Quotes if layers.len() == 1 => {
                // The layer's own instruction makes the bracket's value, so it takes the bracket's place.
                if let Some((op, _)) = self.current().code.pop() {
                    self.emit(op, group.span);
                }
                return layers.remove(0);
            }
            Brackets::Square | Brackets::Quotes => {
                Layout::Stack { count: layers.len() as u32, counted: counted(&layers) }
            }
        };
        self.join(layout, &layers, group.span)
    }

    fn layer(&mut self, layer: &'a Layer, functions: bool, draws: &mut Draws) -> Part {
        let mut choices: Vec<_> = layer.choices.iter().map(|choice| self.choice(choice, functions, draws)).collect();
        if choices.len() == 1 {
            return choices.remove(0);
        }
        let layout = Layout::Choice { count: choices.len() as u32, counted: counted(&choices), draw: draws.take() };
        self.join(layout, &choices, layer.span)
    }

    fn choice(&mut self, choice: &'a Choice, functions: bool, draws: &mut Draws) -> Part {
        let mut feet: Vec<_> = choice.feet.iter().map(|foot| self.sequence(foot, functions, draws)).collect();
        if feet.len() == 1 {
            return feet.remove(0);
        }
        // Feet are not random, but Strudel spends a number on them, and later draws must match its own.
        draws.take();
        self.join(Layout::Feet { count: feet.len() as u32 }, &feet, choice.span)
    }

    fn sequence(&mut self, sequence: &'a Sequence, functions: bool, draws: &mut Draws) -> Part {
        let steps: Vec<_> = sequence.steps.iter().map(|step| self.step(step, functions, draws)).collect();
        let layout = Layout::Sequence { weights: lengths(&steps), counted: counted(&steps) };
        let marked = self.join(layout, &steps, sequence.span).marked || sequence.marked;
        let total = steps.iter().try_fold(Ratio::ZERO, |total, step| add(&total, &step.length));
        Part { length: self.exact(total, sequence.span), marked }
    }

    fn join(&mut self, layout: Layout, parts: &[Part], span: Span) -> Part {
        let index = append(&mut self.current().layouts, layout);
        self.emit(Op::Bracket(index), span);
        Part::single(parts.iter().any(|part| part.marked))
    }

    fn step(&mut self, step: &'a Step, functions: bool, draws: &mut Draws) -> Part {
        let marked = self.atom(&step.atom, functions, draws);
        let changes_time = |modifier: &Modifier| !matches!(modifier.kind, ModifierKind::Weight(_));
        if matches!(step.atom.kind, AtomKind::Code(_)) && step.modifiers.iter().any(changes_time) {
            // A function has no rhythm to modify until it is a step of a pattern.
            self.join(Layout::Sequence { weights: vec![Ratio::ONE], counted: Vec::new() }, &[], step.atom.span);
        }
        let is_repeat = |modifier: &Modifier| matches!(modifier.kind, ModifierKind::Replicate(_));
        let last_repeat = step.modifiers.iter().rposition(is_repeat);
        let (mut weight, mut repeats) = (Ratio::ONE, Ratio::ONE);
        let mut degrades = Vec::new();
        for (index, modifier) in step.modifiers.iter().enumerate() {
            let (span, whole) = (modifier.span, step.atom.span.to(modifier.span));
            match &modifier.kind {
                ModifierKind::Weight(amount) => weight = self.lengthen(&weight, amount.as_ref(), span),
                ModifierKind::Replicate(amount) => {
                    // All of a step's `!` add up, and act where the last one stands.
                    repeats = self.lengthen(&repeats, amount.as_ref(), span);
                    weight = repeats.clone();
                    if Some(index) == last_repeat {
                        self.constant(Value::from(repeats.clone()), span);
                        self.emit(Op::Replicate, whole);
                    }
                }
                ModifierKind::Fast(amount) => self.stretch("fast", amount, span, whole, draws),
                ModifierKind::Slow(amount) => self.stretch("slow", amount, span, whole, draws),
                ModifierKind::Degrade(chance) => {
                    match chance {
                        Some(chance) => self.number(chance),
                        None => self.constant(even_chance(), span),
                    }
                    degrades.push(self.emit(Op::Degrade(0), whole));
                }
                ModifierKind::Tail(part) => {
                    self.atom(part, false, draws);
                    self.emit(Op::Tail, whole);
                }
                ModifierKind::Range(end) => {
                    self.atom(end, false, draws);
                    self.emit(Op::Range, whole);
                }
                ModifierKind::Euclid(euclid) => self.euclid(euclid, span, whole, draws),
            }
        }
        // A step's own `?` draws after everything in its modifiers.
        for index in degrades {
            self.patch(index, Op::Degrade(draws.take()));
        }
        if weight <= Ratio::ZERO {
            // A senseless number of repeats gets its warning when it is run.
            if repeats.is_positive() {
                self.warn(MistakeKind::NoLength, step.span);
            }
            weight = Ratio::ONE;
        }
        Part { length: weight, marked }
    }

    /// Pushes the atom, and tells whether it holds a `^`.
    fn atom(&mut self, atom: &'a Atom, functions: bool, draws: &mut Draws) -> bool {
        match &atom.kind {
            AtomKind::Group(group) => return with_stack(|| self.group(group, functions, draws)).marked,
            AtomKind::Rest => self.standard("silence", atom.span),
            AtomKind::Word(text) => self.word(text, atom.span),
            AtomKind::Number(number) => self.number(number),
            AtomKind::Code(code) if functions => {
                self.expression(code, Want::Function);
                self.emit(Op::AsFunction, code.span);
            }
            AtomKind::Code(code) => {
                self.expression(code, Want::Value);
            }
            AtomKind::Chord { root, modifiers } => self.chord(root, modifiers, atom.span),
            AtomKind::Error => self.failed = true,
        }
        false
    }

    /// `c'maj'ii` is `chordNotes c maj:ii`.
    fn chord(&mut self, root: &Name, modifiers: &[Name], span: Span) {
        self.standard("chordNotes", span);
        self.word(&root.text, root.span);
        let parts: Vec<_> = modifiers.iter().map(|part| part.text.as_str()).collect();
        self.word(&parts.join(":"), modifiers.iter().map(|part| part.span).reduce(Span::to).unwrap_or(span));
        self.emit(Op::Call(2), span);
    }

    fn stretch(&mut self, function: &str, amount: &'a Atom, span: Span, whole: Span, draws: &mut Draws) {
        self.standard(function, span);
        self.atom(amount, false, draws);
        self.emit(Op::Modify(1), whole);
    }

    fn euclid(&mut self, euclid: &'a Euclid, span: Span, whole: Span, draws: &mut Draws) {
        self.standard(if euclid.rotation.is_some() { "euclidRot" } else { "euclid" }, span);
        let numbers: Vec<_> = [&euclid.pulses, &euclid.steps].into_iter().chain(&euclid.rotation).collect();
        for number in &numbers {
            self.atom(&number.atom, false, draws);
            if !number.modifiers.is_empty() {
                // Strudel reads these and drops them, yet their `?` still takes its number.
                self.warn(MistakeKind::ModifiedEuclidNumber, number.span);
                let is_draw = |modifier: &&Modifier| matches!(modifier.kind, ModifierKind::Degrade(_));
                draws.0 += number.modifiers.iter().filter(is_draw).count() as u32;
            }
        }
        self.emit(Op::Modify(numbers.len() as u32), whole);
    }

    /// `length` after one more `@` or `!`: each adds its amount less one, and a bare sign adds one.
    fn lengthen(&mut self, length: &Ratio, amount: Option<&Number>, span: Span) -> Ratio {
        let amount = amount.and_then(|amount| self.value_of(amount)).unwrap_or_else(|| integer(2));
        let extra = Operation::Sub.apply(&amount, &integer(1)).and_then(|extra| extra.to_ratio());
        self.exact(extra.and_then(|extra| add(length, &extra)), span)
    }

    fn exact(&mut self, length: strd_vm::Result<Ratio>, span: Span) -> Ratio {
        length.unwrap_or_else(|fault| {
            self.error(MistakeKind::Number(fault), span);
            Ratio::ONE
        })
    }
}

/// A sum that keeps to the limit on the size of fractions.
fn add(a: &Ratio, b: &Ratio) -> strd_vm::Result<Ratio> {
    (a + b).reduced().checked()
}
