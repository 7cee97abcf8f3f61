//! Runs a program's statements in order.

use std::collections::HashMap;

use strd_controls::patch::Patch;

use super::scope::Scope;
use super::switches::Switches;
use super::transform::{Transform, Transformer};
use super::{Forms, Identity, Score, Synths, Track};
use crate::machine::Frame;
use crate::{Chunk, Context, Coverage, Fault, Limit, Operand, Origin, Problem, Program, Ratio, Result, Statement};
use crate::{Purpose, TempoUnit, Value, Wave, Word, cost};

/// The most cycles for a `snap` or a `crossfade`.
pub const LONGEST_TRANSITION: i64 = 1_024;
pub const BEATS_A_CYCLE: i64 = 4;
/// The slowest tempo is one cycle in this many seconds, and the fastest this many cycles in one.
const TEMPO_RANGE: i64 = 100_000;

#[derive(Default)]
struct Evaluation {
    globals: Vec<Option<Value>>,
    /// The name and identity of each global.
    identities: Vec<Option<(Word, Identity)>>,
    /// A replaced track leaves a hole, so that the others keep their places.
    tracks: Vec<Option<Track>>,
    places: HashMap<Word, usize>,
    switches: Switches,
    each: Vec<Transform>,
    all: Vec<Transform>,
    tempo: Option<Ratio>,
    snap: Ratio,
    crossfade: Ratio,
    once: Vec<Score>,
    master: Option<Box<Score>>,
    synths: Synths,
    /// Fuel for work beyond what a statement's length pays for. All the statements share it.
    spare_fuel: i64,
}

impl Program {
    /// Builds the score, and sets the context's tempo to the score's if it has one. A statement that fails is left out,
    /// with its fault in the context.
    pub fn evaluate(&self, cx: &mut Context) -> Score {
        let evaluation = Evaluation::of(&self.statements, cx);
        let mut forms = Forms::take(cx);
        let lets = evaluation.identities.iter().zip(&evaluation.globals);
        forms.name_parts(lets.filter_map(|(identity, value)| Some((&identity.as_ref()?.0, value.as_ref()?))));
        if let Some(tempo) = &evaluation.tempo {
            cx.tempo = tempo.clone();
        }
        let Evaluation {
            tracks, switches, each, all, tempo, snap, crossfade, once, master, synths, spare_fuel, ..
        } = evaluation;
        let switched = |track: Track| Track { muted: switches.silences(&track), ..track };
        let mut tracks: Vec<_> = tracks.into_iter().flatten().map(switched).collect();
        let mut transformer = Transformer::new(cx, spare_fuel, tracks.len());
        transformer.each(&each, &mut tracks);
        let mut score = Score { tempo, snap, crossfade, once, master, ..Score::new(tracks) };
        transformer.all(&all, &mut score);
        score.enclose(&Scope::take(cx));
        score.forms = forms.into();
        if std::mem::take(&mut cx.has_sends) {
            super::sends::check(&score, cx);
        }
        score.samples = self.samples.clone();
        score.synths = synths.into();
        score.keyboards = std::mem::take(&mut cx.keyboards);
        for once in &mut score.once {
            once.samples = self.samples.clone();
            once.synths = score.synths.clone();
        }
        score
    }

    /// The value of the last statement, if that is a `let` that does not fail.
    pub fn last_value(&self, cx: &mut Context) -> Option<Value> {
        let Statement::Define { slot, .. } = self.statements.last()? else { return None };
        let lets = self.statements.iter().filter(|statement| matches!(statement, Statement::Define { .. }));
        let mut globals = Evaluation::of(lets, cx).globals;
        let scope = Scope::take(cx);
        let mut value = globals.get_mut(*slot as usize)?.take()?;
        if let Value::Pattern(pattern) = &mut value {
            scope.enclose(pattern);
        }
        Some(value)
    }
}

impl Evaluation {
    fn of<'a>(statements: impl IntoIterator<Item = &'a Statement>, cx: &mut Context) -> Self {
        let mut evaluation = Self { spare_fuel: Limit::Work.most() as i64, ..Self::default() };
        // Whatever ran before, in this context or on this thread, is no part of this score.
        cx.custom_keys = Default::default();
        cx.forms = Forms::default();
        crate::time::take_unpaid_work();
        for statement in statements {
            if let Err(fault) = evaluation.perform(cx, statement) {
                // The statement that made too many names must leave room for those below it.
                if matches!(fault.problem, Problem::Limit(Limit::ControlNames)) {
                    cx.custom_keys.forget_recent();
                }
                cx.report(fault);
            }
            cx.custom_keys.settle();
        }
        evaluation
    }

    fn perform(&mut self, cx: &mut Context, statement: &Statement) -> Result<()> {
        match statement {
            Statement::Define { slot, name, value } => {
                let identity = Identity::of(value, &self.identities);
                let (slot, value) = (*slot as usize, self.value(cx, value)?.value);
                self.globals.resize(self.globals.len().max(slot + 1), None);
                self.identities.resize(self.globals.len(), None);
                self.identities[slot] = Some((name.clone(), identity));
                self.globals[slot] = Some(value);
            }
            Statement::Synth { name, wave, is_shelved } => {
                let written = self.value(cx, wave)?;
                let patch = Wave::of(&written)?.compile(cx, Purpose::Synth, written.origin);
                self.spare_fuel = self.spare_fuel.min(cx.fuel.max(0));
                self.synths.add(Patch { name: name.to_string(), is_shelved: *is_shelved, ..patch? }, written.origin);
            }
            Statement::Track { name, muted, pattern } => {
                let mut track = Track { name: name.clone(), muted: *muted, ..self.track(cx, pattern)? };
                // The `_` is part of its text, so taking it off starts a `fresh` pattern.
                track.identity.code ^= u64::from(*muted);
                let replaced = name.clone().and_then(|name| self.places.insert(name, self.tracks.len()));
                if let (Some(name), Some(old)) = (name, replaced.and_then(|place| self.tracks[place].take()))
                    && !old.muted
                    && !muted
                {
                    cx.report(Fault::new(Problem::TrackReplaced { name: name.clone() }).at(track.origin));
                }
                if let Some(name) = name {
                    self.switches.note_track(name, *muted);
                }
                self.tracks.push(Some(track));
            }
            Statement::Tempo { unit, value } => {
                let written = self.value(cx, value)?;
                self.tempo = Some(unit.cycles_a_second(&written.value).map_err(|fault| fault.at(written.origin))?);
            }
            Statement::Snap(cycles) => self.snap = self.cycles(cx, cycles)?,
            Statement::Crossfade(cycles) => self.crossfade = self.cycles(cx, cycles)?,
            Statement::Hush => (self.tracks, self.places, self.switches, self.once) = Default::default(),
            Statement::Switch { switch, track } => self.switches.flip(*switch, track),
            Statement::Unsolo => self.switches.unsolo(),
            Statement::Transform { coverage, change, origins } => {
                let identity = Identity::of(change, &self.identities);
                let transform = Transform { change: self.value(cx, change)?, origins: origins.clone(), identity };
                match coverage {
                    Coverage::Each => self.each.push(transform),
                    Coverage::All => self.all.push(transform),
                }
            }
            Statement::Master(change) => {
                let change = self.value(cx, change)?;
                self.master = Some(Box::new(super::master::build(cx, &change)?));
            }
            Statement::Once(pattern) => {
                let track = self.track(cx, pattern)?;
                self.once.push(Score::new(vec![track]));
            }
        }
        Ok(())
    }

    fn value(&mut self, cx: &mut Context, chunk: &Chunk) -> Result<Operand> {
        let fuel = self.spare_fuel + (chunk.code.len() * 4 * cost::BUILD) as i64;
        (cx.fuel, cx.room) = (fuel, Limit::Events.most());
        let value = cx.run(chunk, &Frame { locals: &[], captured: &[], globals: &self.globals });
        cx.spent += fuel.abs_diff(cx.fuel.max(0));
        self.spare_fuel = self.spare_fuel.min(cx.fuel.max(0));
        Ok(Operand::new(value?, chunk.code.last().map_or(Origin::NONE, |(_, origin)| *origin)))
    }

    fn track(&mut self, cx: &mut Context, chunk: &Chunk) -> Result<Track> {
        let operand = self.value(cx, chunk)?;
        let track = Track::nameless(super::finished(&operand)?, operand.origin);
        Ok(Track { identity: Identity::of(chunk, &self.identities), ..track })
    }

    /// The length that a `snap` or a `crossfade` gives.
    fn cycles(&mut self, cx: &mut Context, chunk: &Chunk) -> Result<Ratio> {
        let written = self.value(cx, chunk)?;
        let cycles = Some(single(&written.value)).filter(Value::is_number).and_then(|number| number.to_ratio().ok());
        let usable = cycles.filter(|cycles| (Ratio::ZERO..=Ratio::whole(LONGEST_TRANSITION)).contains(cycles));
        usable.ok_or_else(|| Fault::new(Problem::NoTransition { found: written.value }).at(written.origin))
    }
}

impl TempoUnit {
    fn cycles_a_second(self, written: &Value) -> Result<Ratio> {
        let divisor = match self {
            Self::CyclesPerSecond => 1,
            Self::CyclesPerMinute => 60,
            Self::BeatsPerMinute => 60 * BEATS_A_CYCLE,
        };
        let written = &single(written);
        let tempo = (written.to_ratio()? / Ratio::whole(divisor)).reduced();
        match (Ratio::new(1, TEMPO_RANGE)..=Ratio::whole(TEMPO_RANGE)).contains(&tempo) {
            true => Ok(tempo),
            false => Err(Problem::TempoOutOfRange { found: written.clone() }.into()),
        }
    }
}

/// The value of a pattern that has only one, or else the value itself.
fn single(written: &Value) -> Value {
    let constant = if let Value::Pattern(pattern) = written { pattern.as_constant() } else { None };
    constant.map_or_else(|| written.clone(), |constant| constant.value)
}
