//! From a graph to a list, with constants folded and each shared part computed once.

use std::sync::Arc;

use foldhash::HashMap;
use smallvec::SmallVec;
use strd_controls::Control;
use strd_controls::patch::{Calculation, Part, Patch};

use super::{Joint, Label, Node, Wave, analysis, layout};
use crate::{Context, Fault, Key, Limit, Origin, Problem, Result, cost};

/// The engine needs these itself, so a synth that reads one only shares it.
const NEVER_TAKEN: [Control; 10] = [
    Control::S,
    Control::NOTE,
    Control::FREQ,
    Control::GAIN,
    Control::VELOCITY,
    Control::ORBIT,
    Control::CLIP,
    Control::DURATION,
    Control::NUDGE,
    Control::CPS,
];

/// What a wave is compiled as.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Synth,
    /// So many of its settings are patterns that its function was given.
    Effect {
        bound: usize,
    },
}

/// A part with the places of its inputs.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Draft {
    pub part: Part,
    pub inputs: SmallVec<[usize; 4]>,
}

struct Flattener {
    purpose: Purpose,
    is_folding: bool,
    drafts: Vec<Draft>,
    /// The value of each draft, if that is the same in every note.
    constants: Vec<Option<f32>>,
    places: HashMap<Draft, usize>,
    visited: HashMap<*const Joint, usize>,
    settings: Vec<Key>,
    recordings: Vec<(String, u32)>,
    /// How many parts have been told apart by a number.
    numbered: u32,
}

impl Wave {
    /// A wave that is sure to fail gives a warning at `origin`, and a patch that is silent.
    pub fn compile(&self, cx: &mut Context, purpose: Purpose, origin: Origin) -> Result<Patch> {
        if strd_controls::lean::IS_LEAN {
            return Err(Problem::Inherited.into());
        }
        let bound = if let Purpose::Effect { bound } = purpose { bound } else { 0 };
        let mut flat = Flattener {
            purpose,
            is_folding: cx.folding,
            drafts: Vec::new(),
            constants: Vec::new(),
            places: HashMap::default(),
            visited: HashMap::default(),
            settings: (0..bound).map(|place| Control::setting(place).into()).collect(),
            recordings: Vec::new(),
            numbered: 0,
        };
        let outputs = self.0.iter().map(|side| flat.flatten(cx, side)).collect::<Result<Vec<_>>>();
        let outputs = outputs.map_err(|fault| fault.at(origin))?;
        if let Some(failure) = analysis::sure_failure(&flat.drafts, &flat.constants) {
            cx.report(Fault::new(Problem::FaultyWave(failure)).at(origin));
            return Self::number(0.0).compile(cx, purpose, origin);
        }
        let standard = flat.settings.iter().filter_map(Key::control).map(|it| it.row().same_as.unwrap_or(it));
        Ok(Patch {
            taken: standard.filter(|control| purpose == Purpose::Synth && !NEVER_TAKEN.contains(control)).collect(),
            settings: flat.settings.iter().map(|key| key.name().to_owned()).collect(),
            shapes_level: analysis::shapes_level(&flat.drafts, &flat.constants, &outputs),
            recordings: flat.recordings,
            ..layout::lay_out(&flat.drafts, &outputs).map_err(|fault| fault.at(origin))?
        })
    }
}

impl Flattener {
    /// Gives the place of the root. It keeps its own stack, since a graph may be of any depth.
    fn flatten(&mut self, cx: &mut Context, root: &Node) -> Result<usize> {
        let mut open = vec![(root, 0)];
        while let Some((node, inputs_done)) = open.pop() {
            if self.visited.contains_key(&Arc::as_ptr(&node.0)) {
                continue;
            }
            if let Some(input) = node.0.inputs.get(inputs_done) {
                open.extend([(node, inputs_done + 1), (input, 0)]);
                continue;
            }
            cx.spend(cost::BUILD)?;
            let inputs = node.0.inputs.iter().map(|input| self.visited[&Arc::as_ptr(&input.0)]).collect();
            let draft = self.draft(&node.0.label, inputs)?;
            let place = self.add(draft);
            self.visited.insert(Arc::as_ptr(&node.0), place);
        }
        Ok(self.visited[&Arc::as_ptr(&root.0)])
    }

    fn draft(&mut self, label: &Label, inputs: SmallVec<[usize; 4]>) -> Result<Draft> {
        let mut next_number = || {
            self.numbered += 1;
            self.numbered
        };
        let is_effect = self.purpose != Purpose::Synth;
        let part = match label {
            Label::Part(Part::Noise(colour, _)) => Part::Noise(*colour, next_number()),
            Label::Part(Part::Chance(_)) => Part::Chance(next_number()),
            Label::Part(Part::Previous(_)) => Part::Previous(next_number()),
            // A stage has no pitch of its own, so it is told its note's.
            Label::Part(Part::Hz) if is_effect => {
                let usual = strd_controls::hz_of_note(Control::NOTE.default_number()) as f32;
                let usual = self.add(Draft { part: Part::number(usual), inputs });
                return self.draft(&Label::Setting(Key::FREQ), [usual].into_iter().collect());
            }
            Label::Part(part) => *part,
            Label::Setting(key) => Part::Setting(place_in(&mut self.settings, key, Limit::Settings)?),
            Label::Recording(..) if is_effect => {
                return Err(Problem::Unusable { found: "a `recording`".to_owned(), wanted: "to be a `synth`" }.into());
            }
            Label::Recording(name, n) => {
                let sound = (name.as_str().to_owned(), *n);
                Part::Recording(place_in(&mut self.recordings, &sound, Limit::Recordings)?)
            }
        };
        Ok(Draft { part, inputs })
    }

    /// Gives the place of the draft, or of an earlier one that is always the same.
    fn add(&mut self, mut draft: Draft) -> usize {
        let known = |place: usize| self.constants[draft.inputs[place]];
        let constant = match draft.part {
            Part::Number(bits) => Some(f32::from_bits(bits)),
            Part::Calculate(calculation) => known(0).zip(known(1)).map(|(a, b)| calculation.apply(a, b)),
            _ => None,
        };
        if self.is_folding {
            if let Some(number) = constant {
                draft = Draft { part: Part::number(number), inputs: SmallVec::new() };
            }
            if let Some(place) = self.unchanged(&draft).or_else(|| self.places.get(&draft).copied()) {
                return place;
            }
            self.places.insert(draft.clone(), self.drafts.len());
        }
        self.drafts.push(draft);
        self.constants.push(constant);
        self.drafts.len() - 1
    }

    /// The `x` of `x + 0`, `1 * x` and their like.
    fn unchanged(&self, draft: &Draft) -> Option<usize> {
        use Calculation::{Add, Div, Mul, Sub};
        let (Part::Calculate(calculation), &[a, b]) = (draft.part, &draft.inputs[..]) else { return None };
        match (calculation, self.constants[a], self.constants[b]) {
            (Add | Sub, _, Some(0.0)) | (Mul | Div, _, Some(1.0)) => Some(a),
            (Add, Some(0.0), _) | (Mul, Some(1.0), _) => Some(b),
            _ => None,
        }
    }
}

/// The place of an item in a list, to which it is added if it is new.
fn place_in<T: PartialEq + Clone>(list: &mut Vec<T>, item: &T, limit: Limit) -> Result<u8> {
    let place = list.iter().position(|each| each == item).unwrap_or_else(|| {
        list.push(item.clone());
        list.len() - 1
    });
    if place < limit.most() { Ok(place as u8) } else { Err(limit.into()) }
}
