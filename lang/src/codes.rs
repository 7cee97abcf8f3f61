//! The values of [`crate::Diagnostic::code`] that some code tells apart. Any other is written only where it is worded.
//!
//! Each has a [`crate::Lesson`], which says what it means.

pub const ARROW_FUNCTION: &str = "arrow-function";
pub const COMMA_ARGUMENTS: &str = "comma-arguments";
pub const EMPTY_PARENTHESES: &str = "empty-parentheses";
pub const FOREIGN_LET: &str = "foreign-let";
pub const INAUDIBLE: &str = "inaudible";
pub const JAVASCRIPT_VALUE: &str = "javascript-value";
pub const LIMIT: &str = "limit";
pub const LOOKALIKE: &str = "lookalike";
pub const METHOD_CALL: &str = "method-call";
pub const MISSING_ARGUMENT: &str = "missing-argument";
pub const MISSING_FILE: &str = "missing-file";
pub const MISSING_HASH: &str = "missing-hash";
pub const MISSING_LET: &str = "missing-let";
pub const NAME_AS_WORD: &str = "name-as-word";
pub const NO_NUMBER_TO_CHANGE: &str = "no-number-to-change";
pub const ONE_TOO_MANY: &str = "one-too-many";
pub const OUT_OF_RANGE: &str = "out-of-range";
pub const PLAIN_TRACK: &str = "plain-track";
pub const RANGE_AS_RHYTHM: &str = "range-as-rhythm";
pub const SPACED_SPEED: &str = "spaced-speed";
pub const STRAY_BRACKET: &str = "stray-bracket";
pub const STRUDEL_ONLY: &str = "strudel-only";
pub const TIDAL_LIST: &str = "tidal-list";
pub const TIDAL_NAME: &str = "tidal-name";
pub const TIDAL_OPERATOR: &str = "tidal-operator";
pub const TIDAL_STATEMENT: &str = "tidal-statement";
pub const TIME_SHIFT: &str = "time-shift";
pub const TRACK_NAME: &str = "track-name";
pub const UNCLOSED_BRACKET: &str = "unclosed-bracket";
pub const UNFINISHED_FUNCTION: &str = "unfinished-function";
pub const UNKNOWN_NAME: &str = "unknown-name";
pub const UNKNOWN_SOUND: &str = "unknown-sound";
pub const UNKNOWN_TRACK: &str = "unknown-track";
pub const UNKNOWN_WORD: &str = "unknown-word";
pub const UNNAMED_VALUES: &str = "unnamed-values";
pub const WRONG_BRACKET: &str = "wrong-bracket";
pub const MISSING_PACK: &str = "missing-pack";
pub const OUTPUT_NOT_AVAILABLE: &str = "output-not-available";
