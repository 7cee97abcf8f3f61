//! The fixed sets of words that some controls take. Each set is an enum, so whatever plays it must match every word.

/// One meaning, and the ways to write it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Word {
    /// The usual one comes first.
    pub spellings: &'static [&'static str],
}

impl Word {
    /// Its usual spelling.
    pub fn name(self) -> &'static str {
        self.spellings[0]
    }

    /// Whether `text` is this word, in any case.
    pub fn is_spelt(self, text: &str) -> bool {
        self.spellings.iter().any(|spelling| spelling.eq_ignore_ascii_case(text))
    }
}

/// A fixed set of words.
pub trait Choice: Copy + 'static {
    /// The words, in the order in which numbers pick them.
    const WORDS: &'static [Word];
    /// What each of them stands for.
    const ALL: &'static [Self];

    /// What `text` stands for.
    fn named(text: &str) -> Option<Self> {
        Self::WORDS.iter().position(|word| word.is_spelt(text)).map(|place| Self::ALL[place])
    }

    /// What a number picks. It counts from 0, and wraps round.
    fn numbered(number: f64) -> Self {
        Self::ALL[(number.floor() as i64).rem_euclid(Self::ALL.len() as i64) as usize]
    }
}

macro_rules! choices {
    ($($(#[doc = $doc:literal])* $set:ident { $($variant:ident = $($spelling:literal)|+,)* })*) => {$(
        $(#[doc = $doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum $set {
            $($(#[doc = concat!("`", $spelling, "`")])+ $variant,)*
        }

        impl Choice for $set {
            const WORDS: &'static [Word] = &[$(Word { spellings: &[$($spelling),+] }),*];
            const ALL: &'static [Self] = &[$(Self::$variant),*];
        }
    )*};
}

choices! {
    /// The wave of a tremolo, or of a filter's wobble.
    LfoShape {
        Triangle = "tri" | "triangle",
        Sine = "sine",
        Ramp = "ramp",
        Saw = "saw" | "sawtooth",
        Square = "square",
    }

    /// The circuit of `lpf`, `hpf` and `bpf`.
    FilterType {
        TwoPole = "12db",
        Ladder = "ladder",
        FourPole = "24db",
    }

    /// The curve of `distort`.
    Distortion {
        SCurve = "scurve",
        Soft = "soft",
        Hard = "hard",
        Cubic = "cubic",
        Diode = "diode",
        Asymmetric = "asym",
        Fold = "fold",
        SineFold = "sinefold",
        Chebyshev = "chebyshev",
    }

    /// What `vowel` sings.
    Vowel {
        A = "a",
        E = "e",
        I = "i",
        O = "o",
        U = "u",
        Ae = "ae" | "æ",
        Aa = "aa" | "å" | "ɑ",
        Oe = "oe" | "ø" | "ö",
        Ue = "ue" | "ü",
        Y = "y" | "ı",
        Uh = "uh",
        Un = "un",
        En = "en",
        An = "an",
        On = "on",
    }

    /// How an FM envelope gets from one level to the next.
    FmCurve {
        Exponential = "exp" | "exponential",
        Linear = "lin" | "linear",
    }

    /// The wave of an FM operator.
    FmWave {
        Sine = "sine" | "sin",
        Triangle = "triangle" | "tri",
        Square = "square" | "sqr",
        Sawtooth = "sawtooth" | "saw",
        White = "white",
        Pink = "pink",
        Brown = "brown",
        Crackle = "crackle",
    }

    /// What `speed` measures.
    SpeedUnit {
        Rate = "r",
        Cycles = "c",
        Seconds = "s",
    }

    /// How `warp` bends a wavetable's wave.
    WarpMode {
        None = "none",
        Asym = "asym",
        Mirror = "mirror",
        BendPlus = "bendp",
        BendMinus = "bendm",
        BendBoth = "bendmp",
        Sync = "sync",
        Quant = "quant",
        Fold = "fold",
        Pwm = "pwm",
        Orbit = "orbit",
        Spin = "spin",
        Chaos = "chaos",
        Primes = "primes",
        Binary = "binary",
        Brownian = "brownian",
        Reciprocal = "reciprocal",
        Wormhole = "wormhole",
        Logistic = "logistic",
        Sigmoid = "sigmoid",
        Fractal = "fractal",
        Flip = "flip",
    }

    /// The messages that `midicmd` sends to a MIDI port. SuperDirt knows others.
    MidiCommand {
        Clock = "clock" | "midiClock",
        Start = "start",
        Stop = "stop",
        Continue = "continue",
    }
}
