//! The groups that topics fall into.

use super::topic::{self, Topic};

/// In the order that a newcomer would want them.
const PURPOSES: &[(&str, &str)] = &[
    (topic::SIGNS_GROUP, "Brackets, rests and the other signs"),
    ("statements", "Names, tempo, and starting and stopping tracks"),
    ("build", "Making patterns, and putting them in a row or on top of each other"),
    ("time", "Speeding up, shifting, reversing and cutting time"),
    ("rhythm", "Giving a pattern a rhythm, or gaps"),
    ("condition", "Changing only some cycles, or part of one"),
    ("layer", "Playing changed copies on top of a pattern"),
    ("random", "Chance and shuffling"),
    ("signal", "Smooth waves, for sweeps and wobbles"),
    ("inputs", "Knobs, faders and messages from other programs"),
    ("moving", "Moving a sound while it plays, and mixing with stages and sends"),
    ("tonal", "Scales, chords and arpeggios"),
    ("tuning", "Pitches between the keys of a piano"),
    ("pick", "Choosing between patterns, as for the sections of a song"),
    ("steps", "Working in steps rather than cycles"),
    ("generate", "Sequences that grow from rules"),
    ("samples", "Cutting up and fitting samples"),
    ("arithmetic", "Sums and comparisons between patterns"),
    (topic::ALIGNMENT, "Whose rhythm wins when two patterns are combined"),
    ("values", "Changing and filtering values"),
    ("lists", "Lists, for writing functions of your own"),
    ("controls", "Setting several controls at once"),
    ("waves", "The parts of your own synths and effects"),
    (topic::SHELF_GROUP, "Instruments and effects written in strd, to play, read and change"),
    ("tidal", "Functions that come from TidalCycles"),
    (topic::TASKS_GROUP, "Saving, recording and sharing"),
    ("sound", "Which instrument plays, and its raw tone"),
    ("pitch", "Notes, vibrato and bends"),
    ("level", "Volume, stereo position and compression"),
    ("envelope", "How notes fade in and out"),
    ("filter", "Making a sound darker, thinner or more vocal"),
    ("space", "Reverb and echo"),
    ("distortion", "Grit and lo-fi"),
    ("sampling", "How a sample is played"),
    ("modulation", "FM, tremolo and phaser"),
    ("harmony", "Chords, and how they are voiced"),
    ("wavetable", "Wavetable synths"),
    ("midi", "Messages for MIDI instruments"),
    ("superdirt", "Effects and synths of SuperDirt"),
    ("other", "Tempo, colour and routing"),
];

pub struct Group {
    pub name: &'static str,
    pub purpose: &'static str,
    pub members: Vec<&'static Topic>,
}

impl Group {
    pub fn is_of_controls(&self) -> bool {
        self.members.iter().all(|topic| topic.control().is_some())
    }
}

/// Every group that has members. One that has no purpose written above comes last, and fails a test.
pub fn all() -> Vec<Group> {
    let mut groups: Vec<_> = PURPOSES.iter().map(|(name, purpose)| Group { name, purpose, members: vec![] }).collect();
    for topic in topic::all() {
        match groups.iter_mut().find(|group| group.name == topic.group) {
            Some(group) => group.members.push(topic),
            None => groups.push(Group { name: topic.group, purpose: "", members: vec![topic] }),
        }
    }
    groups.retain(|group| !group.members.is_empty());
    groups
}
