//! The forms of a song: which named section plays when.
//!
//! The functions that arrange a song note them here as they are called. A form is read in its own cycles, so whatever
//! slows or shifts a track afterwards is not counted.

use super::{Score, Track};
use crate::{Context, Operand, Origin, Pattern, Ratio, Span, Value, Word};

/// The most forms that a score keeps, and the most parts of an `arrange` that can have names.
const MOST_KEPT: usize = 256;
/// How far into a form its sections are looked for.
const LONGEST_FORM: i64 = 4_096;
/// The steps of work after which one form is read no further.
const MOST_WORK: u64 = 100_000;

/// A pattern of names, and the names in one record that it picks from.
#[derive(Clone, Debug)]
pub struct Form {
    pub order: Pattern,
    pub entries: Vec<(Value, Origin)>,
    /// Whether a name that has no entry is a rest. Otherwise it is a mistake.
    pub rests: bool,
}

/// The first time that a form comes to a name.
#[derive(Clone, Debug)]
pub struct Section {
    pub name: Word,
    pub start: Ratio,
    pub origin: Origin,
}

/// All that tells where the sections of a score lie.
#[derive(Clone, Debug, Default)]
pub struct Forms {
    picked: Vec<Form>,
    /// The parts of each `arrange`, with their starts.
    arranged: Vec<(Ratio, Pattern)>,
    /// Those of the parts that a `let` names.
    named: Vec<Section>,
}

impl Context {
    /// Notes that `order` picks from `record`.
    pub fn note_form(&mut self, order: &Pattern, record: &[Value], origins: &[Origin], rests: bool) {
        if !self.is_querying() && self.forms.picked.len() < MOST_KEPT {
            let entries = record.iter().cloned().zip(origins.iter().copied()).collect();
            self.forms.picked.push(Form { order: order.clone(), entries, rests });
        }
    }

    /// Notes that an arrangement plays `part` from the cycle `start`.
    pub fn note_part(&mut self, start: &Ratio, part: &Operand) {
        if let Value::Pattern(pattern) = &part.value
            && !self.is_querying()
            && self.forms.arranged.len() < MOST_KEPT
        {
            self.forms.arranged.push((start.clone(), pattern.clone()));
        }
    }
}

impl Forms {
    /// Gives each arranged part the names of the `let`s that stand for it.
    pub(super) fn name_parts<'a>(&mut self, lets: impl Iterator<Item = (&'a Word, &'a Value)>) {
        for (name, value) in lets {
            let Value::Pattern(pattern) = value else { continue };
            if let Some((start, _)) = self.arranged.iter().find(|(_, part)| part.is(pattern)) {
                self.named.push(Section { name: name.clone(), start: start.clone(), origin: Origin::NONE });
            }
        }
        self.arranged.clear();
    }

    /// Leaves out the repeats of a form's order, which several tracks may share.
    fn distinct(&self, rests: bool) -> impl Iterator<Item = &Form> {
        let is_repeat = move |place: usize, form: &Form| {
            self.picked[..place].iter().any(|other| other.rests == rests && other.order.is(&form.order))
        };
        let wanted =
            self.picked.iter().enumerate().filter(move |(place, form)| form.rests == rests && !is_repeat(*place, form));
        wanted.map(|(_, form)| form)
    }

    pub(super) fn take(cx: &mut Context) -> Self {
        std::mem::take(&mut cx.forms)
    }

    /// Each use of a record, in the order of the text.
    pub fn picked(&self) -> &[Form] {
        &self.picked
    }

    /// The sections of every form. Those of `sections` come first, then those of `arrange`, and then those of `pick`
    /// and `pickRestart`, so a name may come more than once.
    pub fn sections(&self) -> Vec<Section> {
        let mut all = Vec::from_iter(self.distinct(true).flat_map(Form::sections));
        all.extend(self.named.iter().cloned());
        all.extend(self.distinct(false).flat_map(Form::sections));
        all
    }
}

impl Form {
    /// The names in its order, each once.
    pub fn sections(&self) -> Vec<Section> {
        let score = Score::new(vec![Track::nameless(self.order.clone(), Origin::NONE)]);
        let mut cx = Context::new();
        let mut found = Vec::<Section>::new();
        let mut haps = Vec::new();
        for from in (0..LONGEST_FORM).step_by(Score::LONGEST_QUERY) {
            let span = Span::new(Ratio::whole(from), Ratio::whole(from + Score::LONGEST_QUERY as i64));
            score.query(&span, &mut cx, &mut haps);
            for hap in haps.drain(..) {
                let Value::Word(name) = hap.value else { continue };
                match found.iter().position(|section| section.name == name) {
                    Some(place) if hap.part.begin < found[place].start => found[place].start = hap.part.begin,
                    None if found.len() < MOST_KEPT => {
                        found.push(Section { name, start: hap.part.begin, origin: hap.origin })
                    }
                    _ => {}
                }
            }
            if cx.spent() > MOST_WORK {
                break;
            }
        }
        found
    }

    /// Whether its record has an entry for `name`. A pitch finds its key however it is spelt.
    pub fn has(&self, name: &Word) -> bool {
        let name = Value::Word(name.clone());
        self.entries.iter().any(|(key, _)| {
            key.to_string() == name.to_string() || key.as_f64().is_some_and(|key| Some(key) == name.as_f64())
        })
    }
}
