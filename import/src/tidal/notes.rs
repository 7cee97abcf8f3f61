//! Rewrites the inside of Tidal's strings: its notes, its scales, and the way that Euclid's rhythms turn.

use strd_grammar::Span;
use strd_grammar::ast::{Atom, AtomKind, Euclid, Group, Modifier, ModifierKind, Step};

use crate::notation;
use crate::remark::{Obstacle, Result};
use crate::table::{lists, partner};

/// Tidal's note 0, which it calls `c5`, is this MIDI note, which strd calls `c4`.
pub(super) const MIDDLE_C: i32 = 60;

const SAME_SCALES: &str = "ritusen egyptian hirajoshi iwato chinese indian pelog scriabin augmented major ionian \
    dorian phrygian lydian mixolydian aeolian minor locrian hindu enigmatic spanish chromatic";

/// Tidal's other scales, in pairs with ours that have the same notes.
const RENAMED_SCALES: &str = "minPent minor:pentatonic  majPent major:pentatonic  kumai kumoi  gong major:pentatonic  \
    shang egyptian  jiao malkos:raga  zhi ritusen  yu minor:pentatonic  whole whole:tone  wholetone whole:tone  \
    augmented2 six:tone:symmetric  hexSus piongio  harmonicMinor harmonic:minor  harmonicMajor harmonic:major  \
    melodicMinor melodic:minor  melodicMinorDesc minor  melodicMajor hindu  bartok hindu  todi todi:raga  \
    purvi double:harmonic:lydian  bhairav double:harmonic:major  ahirbhairav mixolydian:b2  superLocrian altered  \
    romanianMinor romanian:minor  hungarianMinor hungarian:minor  neapolitanMinor neapolitan:minor  \
    leadingWhole leading:whole:tone  lydianMinor lydian:minor  neapolitanMajor neapolitan:major  \
    locrianMajor locrian:major  diminished dominant:diminished  octatonic dominant:diminished  diminished2 diminished  \
    octatonic2 diminished  messiaen1 whole:tone  messiaen2 dominant:diminished";

/// Those that strd has no name for, with their semitones.
const OTHER_SCALES: &str = "prometheus 0,2,4,6,11  hexMajor7 0,2,4,7,9,11  hexDorian 0,2,3,5,7,10  hexPhrygian 0,1,3,5,8,10  \
    hexMajor6 0,2,4,5,7,9  hexAeolian 0,3,5,7,8,10  marva 0,1,4,6,7,9,11  messiaen3 0,2,3,4,6,7,8,10,11  \
    messiaen4 0,1,2,5,6,7,8,11  messiaen5 0,1,5,6,7,11  messiaen6 0,2,4,5,6,8,10,11  messiaen7 0,1,2,3,5,6,7,8,9,11  \
    bayati 0,1.5,3,5,7,8,10  hijaz 0,1,4,5,7,8.5,10  sikah 0,1.5,3.5,5.5,7,8.5,10.5  rast 0,2,3.5,5,7,9,10.5  \
    iraq 0,1.5,3.5,5,6.5,8.5,10.5  saba 0,1.5,3,4,6,8,10";

/// The letters that stand for lengths where a number is wanted.
const DURATIONS: &str = "w 1  h 0.5  q 0.25  e 0.125  s 0.0625  t 1%3  f 0.2  x 1%6";

/// What the values of a pattern are taken for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Sense {
    Plain,
    Number,
    /// Semitones that are added to something, so `e` is 4.
    Interval,
    /// Notes that are played, so 4 is `e4`.
    Pitch,
    Scale,
    /// What a track plays, where Tidal takes a word for a sound and a whole number for `n`.
    Controls,
    /// Yes and no, of which only yes matters.
    Hits,
    /// Yes and no, where no is not the same as a rest.
    Truth,
}

impl Sense {
    /// The sense of the values in a function that changes such a pattern.
    pub fn in_function(self) -> Self {
        if self == Self::Pitch { Self::Interval } else { self }
    }
}

/// The semitones of a scale that strd has no name for, with commas between them.
pub(super) fn semitones(scale: &str) -> Option<&'static str> {
    partner(OTHER_SCALES, scale)
}

/// A note's name as semitones from middle C, and as strd spells it.
fn note(word: &str) -> Option<(i32, String)> {
    let letter = word.chars().next().filter(char::is_ascii_lowercase)?;
    let semitone = "c d ef g a b".find(letter)? as i32;
    let octave = word[1..].trim_start_matches(['s', 'f', 'n']);
    let signs = word[1..word.len() - octave.len()].replace('s', "#").replace('f', "b").replace('n', "");
    let octave = if octave.is_empty() { 5 } else { i32::from(octave.parse::<u8>().ok()?) };
    let sharps = signs.matches('#').count() as i32 - signs.matches('b').count() as i32;
    Some((semitone + sharps + 12 * (octave - 5), format!("{letter}{signs}{}", octave - 1)))
}

/// Whether a string names a note or a chord.
pub(super) fn has_notes(text: &str) -> bool {
    text.contains('\'') || text.split(|c: char| !c.is_alphanumeric()).any(|word| note(word).is_some())
}

pub(super) fn shifted(number: &str, by: i32) -> Option<String> {
    let decimals = number.split_once('.').map_or(0, |(_, decimals)| decimals.len().min(12));
    Some(format!("{:.decimals$}", number.parse::<f64>().ok().filter(|value| value.is_finite())? + f64::from(by)))
}

struct Rewriter<'a> {
    text: &'a str,
    sense: Sense,
    edits: Vec<(Span, String)>,
}

/// The notation for the same pattern in strd.
pub(super) fn rewritten(notation: &str, sense: Sense, span: Span) -> Result<String> {
    let notation = super::spacing::regular(notation).ok_or(Obstacle::Notation.at(span))?;
    // A chord with no root is on C.
    let rooted = Vec::from_iter(
        notation
            .split_inclusive([' ', '[', '<', '{', ','])
            .map(|part| if part.starts_with('\'') { format!("c{part}") } else { part.replace('\\', " ") }),
    );
    let text = notation::quoted(&rooted.concat());
    let group = notation::group(&text).ok_or(Obstacle::Notation.at(span))?;
    let mut rewriter = Rewriter { text: &text, sense, edits: Vec::new() };
    rewriter.group(&group, &|atom, written| value(atom, written, sense)).map_err(|obstacle| obstacle.at(span))?;
    Ok(rewriter.finish(Span::new(1, text.len() - 1)))
}

type Outcome<T> = std::result::Result<T, Obstacle>;
type Change<'a> = &'a dyn Fn(&AtomKind, &str) -> Outcome<String>;

fn value(atom: &AtomKind, written: &str, sense: Sense) -> Outcome<String> {
    let (root, chord) = written.split_at(written.find('\'').unwrap_or(written.len()));
    let root = match sense {
        Sense::Plain | Sense::Controls | Sense::Hits | Sense::Truth => Some(root.to_owned()),
        Sense::Number => Some(partner(DURATIONS, root).unwrap_or(root).to_owned()),
        Sense::Scale => {
            let name = if lists(SAME_SCALES, root) { Some(root) } else { partner(RENAMED_SCALES, root) };
            Some(format!("C4:{}", name.ok_or_else(|| Obstacle::UnknownScale(root.to_owned()))?))
        }
        Sense::Interval if matches!(atom, AtomKind::Number(_)) => Some(root.to_owned()),
        Sense::Interval => note(root).map(|(semitones, _)| semitones.to_string()).or_else(|| shifted(root, 0)),
        Sense::Pitch => note(root).map(|(_, name)| name).or_else(|| shifted(root, MIDDLE_C)),
    };
    Ok(root.ok_or(Obstacle::Notation)? + chord)
}

fn turned(_: &AtomKind, number: &str) -> Outcome<String> {
    number.parse::<i32>().map(|steps| steps.saturating_neg().to_string()).map_err(|_| Obstacle::Notation)
}

impl Rewriter<'_> {
    /// That part of the text, with the edits made.
    fn finish(mut self, part: Span) -> String {
        self.edits.sort_by_key(|(span, _)| *span);
        let (mut result, mut from) = (String::new(), part.start);
        for (span, new) in self.edits {
            result.extend([&self.text[from..span.start], &new]);
            from = span.end;
        }
        result + &self.text[from..part.end]
    }

    /// A copy of one of a Euclid rhythm's numbers, changed.
    fn copy(&self, number: &Step, change: Change) -> Outcome<String> {
        let mut copy = Rewriter { text: self.text, sense: Sense::Number, edits: Vec::new() };
        copy.atom(&number.atom, change)?;
        Ok(copy.finish(number.span))
    }

    fn group(&mut self, group: &Group, change: Change) -> Outcome<()> {
        for step in group.steps() {
            if let Some(edit) = self.with_gaps(step)? {
                self.edits.push(edit);
                continue;
            }
            self.atom(&step.atom, change)?;
            for modifier in &step.modifiers {
                match &modifier.kind {
                    ModifierKind::Range(last) => self.atom(last, change)?,
                    ModifierKind::Euclid(euclid) => self.euclid(euclid)?,
                    _ => {}
                }
            }
        }
        Ok(())
    }

    fn euclid(&mut self, euclid: &Euclid) -> Outcome<()> {
        // With more hits than steps, Tidal makes as many steps as hits.
        let hits = crate::words(&self.text[euclid.pulses.span.range()]).filter_map(|word| word.parse::<u32>().ok());
        if let Ok(steps) = self.text[euclid.steps.span.range()].parse::<u32>()
            && hits.max().is_some_and(|most| most > steps)
        {
            let enough = |_: &AtomKind, hits: &str| Ok(hits.parse().unwrap_or(0).max(steps).to_string());
            self.edits.push((euclid.steps.span, self.copy(&euclid.pulses, &enough)?));
        }
        let steps = self.text[euclid.steps.span.range()].parse::<i32>().ok().filter(|steps| *steps > 0);
        // In strd a turn by more than the steps is none.
        let within_round = |atom: &AtomKind, turn: &str| match turn.parse::<i32>().ok().zip(steps) {
            Some((turn, steps)) => turned(atom, &(turn % steps).to_string()),
            None => turned(atom, turn),
        };
        euclid.rotation.iter().try_for_each(|rotation| self.atom(&rotation.atom, &within_round))
    }

    /// The gaps of a Euclid rhythm of yes or no are the opposite, and not rests.
    fn with_gaps(&self, step: &Step) -> Outcome<Option<(Span, String)>> {
        let Some(Modifier { kind: ModifierKind::Euclid(euclid), span }) = step.modifiers.first() else {
            return Ok(None);
        };
        let is_yes = match (self.sense, &self.text[step.atom.span.range()]) {
            (Sense::Truth, "t" | "1") => true,
            (Sense::Truth | Sense::Hits, "f" | "0") => false,
            _ => return Ok(None),
        };
        let turn = euclid.rotation.iter().map(|turn| Ok(format!(",{}", self.copy(turn, &turned)?)));
        let rest = self.text[euclid.steps.span.range()].to_owned() + &turn.collect::<Outcome<String>>()?;
        let hits = format!("{}({},{rest})", if is_yes { "t" } else { "f" }, &self.text[euclid.pulses.span.range()]);
        let gaps = format!("{}({},{rest})", if is_yes { "f" } else { "t" }, self.copy(&euclid.pulses, &turned)?);
        let both = if self.sense == Sense::Hits { gaps } else { format!("[{hits}, {gaps}]") };
        Ok(Some((step.atom.span.to(*span), both)))
    }

    fn atom(&mut self, atom: &Atom, change: Change) -> Outcome<()> {
        match &atom.kind {
            AtomKind::Group(group) => self.group(group, change)?,
            AtomKind::Word(_) | AtomKind::Number(_) | AtomKind::Chord { .. } => {
                self.edits.push((atom.span, change(&atom.kind, &self.text[atom.span.range()])?));
            }
            _ => {}
        }
        Ok(())
    }
}
