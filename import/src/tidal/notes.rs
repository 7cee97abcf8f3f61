//! Rewrites the inside of Tidal's strings: its notes, its scales, and the way that Euclid's rhythms turn.

use strd_grammar::Span;
use strd_grammar::ast::{Atom, AtomKind, Group, ModifierKind};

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
    edits: Vec<(Span, String)>,
}

/// The notation for the same pattern in strd.
pub(super) fn rewritten(notation: &str, sense: Sense, span: Span) -> Result<String> {
    // A chord with no root is on C.
    let rooted = Vec::from_iter(
        notation
            .split_inclusive([' ', '[', '<', '{', ','])
            .map(|part| if part.starts_with('\'') { format!("c{part}") } else { part.replace('\\', " ") }),
    );
    let mut text = notation::quoted(&rooted.concat());
    let group = notation::group(&text).ok_or(Obstacle::Notation.at(span))?;
    let mut rewriter = Rewriter { text: &text, edits: Vec::new() };
    rewriter.group(&group, &|atom, written| value(atom, written, sense)).map_err(|obstacle| obstacle.at(span))?;
    let mut edits = rewriter.edits;
    edits.sort_by_key(|(span, _)| *span);
    let (mut result, mut from) = (String::new(), 1);
    text.pop();
    for (span, new) in edits {
        result.extend([&text[from..span.start], &new]);
        from = span.end;
    }
    Ok(result + &text[from..])
}

type Change<'a> = &'a dyn Fn(&AtomKind, &str) -> std::result::Result<String, Obstacle>;

fn value(atom: &AtomKind, written: &str, sense: Sense) -> std::result::Result<String, Obstacle> {
    let (root, chord) = written.split_at(written.find('\'').unwrap_or(written.len()));
    let root = match sense {
        Sense::Plain => Some(root.to_owned()),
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

fn turned(_: &AtomKind, number: &str) -> std::result::Result<String, Obstacle> {
    number.parse::<i32>().map(|steps| steps.saturating_neg().to_string()).map_err(|_| Obstacle::Notation)
}

impl Rewriter<'_> {
    fn group(&mut self, group: &Group, change: Change) -> std::result::Result<(), Obstacle> {
        for step in group.steps() {
            self.atom(&step.atom, change)?;
            for modifier in &step.modifiers {
                match &modifier.kind {
                    ModifierKind::Range(last) => self.atom(last, change)?,
                    ModifierKind::Euclid(euclid) => {
                        euclid.rotation.iter().try_for_each(|rotation| self.atom(&rotation.atom, &turned))?;
                    }
                    _ => {}
                }
            }
        }
        Ok(())
    }

    fn atom(&mut self, atom: &Atom, change: Change) -> std::result::Result<(), Obstacle> {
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
