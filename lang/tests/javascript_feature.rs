//! What the `javascript` feature changes. Run it with `--no-default-features` too.

use strd_import::READS_JAVASCRIPT;
use strd_lang::{Frontend, Language, NoFiles, import};
use strd_stdlib::library;

#[test]
fn a_song_from_strudel_is_imported_or_told_why_not() {
    let song = import("song", "s(\"bd\").fast(2)", Language::Strudel, library(), &mut NoFiles);
    let messages = Vec::from_iter(song.diagnostics.iter().map(|each| each.message.as_str()));
    if READS_JAVASCRIPT {
        assert_eq!((song.score.as_str(), messages), ("s bd # fast 2\n", vec![]));
    } else {
        assert_eq!(song.score, "// s(\"bd\").fast(2)\n");
        assert_eq!(messages, ["This build of strd can't read songs from Strudel"]);
    }
}

#[test]
fn a_line_is_rewritten_alike_either_way() {
    for (line, meant) in [
        ("$: s(\"bd sd\").every(2, x => x.fast(3/2)).bank('tr909')", "$: s [bd sd] # every 2 (fast 3/2) # bank tr909"),
        ("const both = stack(s(\"bd\"), note(\"<c e>\"))", "let both = stack (s bd, note <c e>)"),
        ("0.25 <~ note \"c e\"", "note [c4 e4] # early 0.25"),
    ] {
        let diagnostics = Frontend::new(library()).evaluate("line", line).diagnostics;
        assert_eq!(diagnostics[0].fixes[0].apply(line), meant);
    }
}
