//! What notes and scales are called in other traditions and languages.

/// Solfège, whose `do` is always C where it names notes.
const SYLLABLES: [(&str, char); 17] = [
    ("sol", 'g'),
    ("do", 'c'),
    ("ut", 'c'),
    ("re", 'd'),
    ("mi", 'e'),
    ("fa", 'f'),
    ("so", 'g'),
    ("la", 'a'),
    ("si", 'b'),
    ("ti", 'b'),
    ("соль", 'g'),
    ("до", 'c'),
    ("ре", 'd'),
    ("ми", 'e'),
    ("фа", 'f'),
    ("ля", 'a'),
    ("си", 'b'),
];

const SHARPS: &str = "# ♯ is sharp diese diesis sostenido sustenido kruis диез";
const FLATS: &str = "b ♭ es flat bemol bemolle mol бемоль";

/// Without accents, and then strd's name.
const SCALES: [(&str, &str); 12] = [
    ("moll mineur menor minore mol sad m min", "minor"),
    ("dur majeur mayor maggiore maior happy maj", "major"),
    ("dorisch dorien dorico dorica", "dorian"),
    ("phrygisch phrygien frigio frigia", "phrygian"),
    ("lydisch lydien lidio lidia", "lydian"),
    ("mixolydisch mixolydien mixolidio misolidio", "mixolydian"),
    ("aolisch eolien eolico", "aeolian"),
    ("lokrisch locrien locrio", "locrian"),
    ("pentatonik pentatonisch pentatonique pentatonica pentatonico", "pentatonic"),
    ("chromatisch chromatique cromatica cromatico", "chromatic"),
    ("harmonisch harmonique armonica harmonica", "harmonic"),
    ("melodisch melodique melodica", "melodic"),
];

fn is_among(words: &str, word: &str) -> bool {
    words.split(' ').any(|each| each == word)
}

/// In small letters, with no accents.
pub(super) fn plain(word: &str) -> String {
    let bare = |letter| match letter {
        'á' | 'à' | 'â' | 'ä' => 'a',
        'é' | 'è' | 'ê' => 'e',
        'í' | 'ì' => 'i',
        'ó' | 'ò' | 'ô' | 'ö' => 'o',
        other => other,
    };
    word.to_lowercase().chars().filter(|each| !('\u{300}'..='\u{36f}').contains(each)).map(bare).collect()
}

/// `#` or `b`, for a word that means one.
pub(super) fn accidental(word: &str) -> Option<&'static str> {
    let word = plain(word);
    [(SHARPS, "#"), (FLATS, "b")].into_iter().find(|(words, _)| is_among(words, &word)).map(|(_, sign)| sign)
}

/// The letter that a plain word starts with if it starts with a syllable of solfège, and the rest of the word.
pub(super) fn syllable(word: &str) -> Option<(char, &str)> {
    SYLLABLES.iter().find_map(|(name, letter)| Some((*letter, word.strip_prefix(name)?)))
}

/// strd's name for a note in solfège, in German or Dutch, or with its accidental spelt out.
pub(super) fn note(word: &str) -> Option<String> {
    let word = plain(word);
    let name = word.trim_end_matches(|each: char| each.is_ascii_digit());
    let octave = Some(&word[name.len()..]).filter(|octave| octave.len() <= 1)?;
    let by_letter = || match name {
        "es" | "as" => Some((name.chars().next()?, "b")),
        _ => Some((name.chars().next()?, name.get(1..)?)).filter(|(letter, _)| ('a'..='h').contains(letter)),
    };
    let spelt = |(letter, rest): (char, &str)| {
        let sign = if rest.is_empty() { "" } else { accidental(rest.trim_start_matches(['-', '_']))? };
        Some(format!("{}{sign}{octave}", if letter == 'h' { 'b' } else { letter }))
    };
    syllable(name).and_then(spelt).or_else(|| by_letter().and_then(spelt))
}

pub(super) fn scale(word: &str) -> Option<&'static str> {
    let word = plain(word);
    SCALES.iter().find(|(words, own)| *own == word || is_among(words, &word)).map(|(_, own)| *own)
}
