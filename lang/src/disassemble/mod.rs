//! Bytecode as text.

mod patch;

use strd_controls::Control;
use strd_controls::patch::Patch;
use strd_vm::{Chunk, Coverage, Layout, Op, Program, Ratio, Statement, Switch, TempoUnit, with_stack};
use strd_vm::{Context, Hap, Key, Score, Span, Value};

use crate::wording::quoted;
use crate::{Frontend, harmless};

impl Frontend {
    /// Lists each statement's instructions beside the text that they come from, and then its lambdas. The programs
    /// of its synths and effects come last.
    pub fn disassemble(&self, program: &Program) -> String {
        let mut listing = Listing { frontend: self, text: String::new(), lambdas: 0 };
        for statement in &program.statements {
            let (heading, chunk) = match statement {
                Statement::Define { slot, value, .. } => (format!("let slot {slot}"), value),
                Statement::Track { name, muted, pattern } => {
                    let name = name.as_ref().map(|name| format!(" {}", name.as_str())).unwrap_or_default();
                    (format!("{}track{name}", if *muted { "muted " } else { "" }), pattern)
                }
                Statement::Synth { name, wave, .. } => (format!("synth {}", name.as_str()), wave),
                Statement::Tempo { unit, value } => (tempo_keyword(*unit).to_owned(), value),
                Statement::Master(change) => ("master".to_owned(), change),
                Statement::Snap(cycles) => ("snap".to_owned(), cycles),
                Statement::Crossfade(cycles) => ("crossfade".to_owned(), cycles),
                Statement::Once(pattern) => ("once".to_owned(), pattern),
                Statement::Transform { coverage: Coverage::Each, change, .. } => ("each".to_owned(), change),
                Statement::Transform { coverage: Coverage::All, change, .. } => ("all".to_owned(), change),
                Statement::Switch { switch, track } => {
                    listing.text += &format!("{} {}\n", switch_keyword(*switch), track.as_str());
                    continue;
                }
                Statement::Unsolo => {
                    listing.text += "unsolo\n";
                    continue;
                }
                Statement::Hush => {
                    listing.text += "hush\n";
                    continue;
                }
            };
            let place = chunk.code.first().and_then(|(_, origin)| self.place(*origin));
            if !place.is_some_and(|place| place.source.name.ends_with(crate::shelf::IN_NAMES)) {
                listing.chunk(&heading, chunk);
            }
        }
        for (heading, patch) in patches(&program.evaluate(&mut Context::new())) {
            listing.text += &format!("{heading}:\n{}", patch::listing(&patch));
        }
        harmless(&listing.text)
    }
}

/// Those of its synths, and of the effects that its first cycle uses.
fn patches(score: &Score) -> Vec<(String, Patch)> {
    let of_synth = |patch: &Patch| (format!("program of synth {}", patch.name), patch.clone());
    let (mut patches, mut haps) = (Vec::from_iter(score.synths.iter().map(of_synth)), Vec::new());
    for score in [score].into_iter().chain(score.master.as_deref()) {
        score.query(&Span::cycle(Ratio::ZERO), &mut Context::for_score(score), &mut haps);
    }
    let stages = |hap| [Control::STAGES, Control::INSERTS].map(|list| Hap::controls(hap).map(|it| it.stages(list)));
    for stage in haps.iter().flat_map(stages).flatten().flatten() {
        if let Some(Value::Patch(patch)) = stage.get(Key::of(Control::PATCH))
            && patches.iter().all(|(_, known)| *known != **patch)
        {
            patches.push(("program of an effect".to_owned(), Patch::clone(patch)));
        }
    }
    patches
}

struct Listing<'a> {
    frontend: &'a Frontend,
    text: String,
    /// How many lambdas have a number so far.
    lambdas: usize,
}

impl Listing<'_> {
    fn chunk(&mut self, heading: &str, chunk: &Chunk) {
        let first_lambda = self.lambdas;
        self.lambdas += chunk.lambdas.len();
        self.text += &format!("{heading}:\n");
        for (index, (op, origin)) in chunk.code.iter().enumerate() {
            let (name, operand) = instruction(*op, chunk, first_lambda);
            let source = self.frontend.place(*origin).map(|place| quoted(place.text())).unwrap_or_default();
            self.text += &format!("{index:>5}  {name:<17} {operand:<22} {source}\n");
        }
        for (lambda, number) in chunk.lambdas.iter().zip(first_lambda..) {
            let heading = format!("lambda {number} (parameters {}, captures {})", lambda.arity, lambda.captures);
            with_stack(|| self.chunk(&heading, lambda));
        }
    }
}

fn switch_keyword(switch: Switch) -> &'static str {
    match switch {
        Switch::Mute => "mute",
        Switch::Unmute => "unmute",
        Switch::Solo => "solo",
        Switch::Unsolo => "unsolo",
    }
}

fn tempo_keyword(unit: TempoUnit) -> &'static str {
    match unit {
        TempoUnit::CyclesPerSecond => "setcps",
        TempoUnit::CyclesPerMinute => "setcpm",
        TempoUnit::BeatsPerMinute => "setbpm",
    }
}

fn instruction(op: Op, chunk: &Chunk, first_lambda: usize) -> (&'static str, String) {
    let constant = |index: u32| chunk.constants[index as usize].to_string();
    match op {
        Op::Constant(index) => ("constant", constant(index)),
        Op::Local(index) => ("local", index.to_string()),
        Op::Captured(index) => ("captured", index.to_string()),
        Op::Global(slot) => ("global", format!("slot {slot}")),
        Op::Builtin(index) => ("builtin", chunk.builtins[index as usize].name().to_owned()),
        Op::Closure(index) => ("closure", format!("lambda {}", first_lambda + index as usize)),
        Op::Call(count) => ("call", count.to_string()),
        Op::Modify(count) => ("modify", count.to_string()),
        Op::CallOrModify(count) => ("call-or-modify", count.to_string()),
        Op::Then => ("then", String::new()),
        Op::Feed => ("feed", String::new()),
        Op::Compose => ("compose", String::new()),
        Op::Arithmetic(operation) => ("arithmetic", format!("{operation:?}").to_lowercase()),
        Op::List(count) => ("list", count.to_string()),
        Op::Record(count) => ("record", count.to_string()),
        Op::WordUnlessPlain(index) => ("word-unless-plain", constant(index)),
        Op::AsFunction => ("as-function", String::new()),
        Op::Rhythmic { in_arithmetic } => ("rhythmic", if in_arithmetic { "in arithmetic" } else { "" }.to_owned()),
        Op::Bracket(index) => ("bracket", layout(&chunk.layouts[index as usize])),
        Op::Replicate => ("replicate", String::new()),
        Op::Degrade(draw) => ("degrade", format!("draw {draw}")),
        Op::Tail => ("tail", String::new()),
        Op::Range => ("range", String::new()),
        Op::If(target) => ("if", format!("else to {target}")),
        Op::Else(target) => ("else", format!("to {target}")),
        Op::EndIf => ("end-if", String::new()),
    }
}

fn layout(layout: &Layout) -> String {
    let spaced = |numbers: &[Ratio]| numbers.iter().map(|number| format!(" {number}")).collect::<String>();
    match layout {
        Layout::Sequence { weights, .. } => format!("sequence{}", spaced(weights)),
        Layout::Stack { count, .. } => format!("stack of {count}"),
        Layout::Choice { count, draw, .. } => format!("choice of {count}, draw {draw}"),
        Layout::Feet { count } => format!("{count} feet"),
        Layout::Alternation { lengths, .. } => format!("alternation{}", spaced(lengths)),
        Layout::Polymeter { lengths, has_rate } => {
            format!("polymeter{}{}", spaced(lengths), if *has_rate { " at a rate" } else { "" })
        }
    }
}
