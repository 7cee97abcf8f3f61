//! What people call things before they have learnt strd's names. Both the help's search and repairs read this table.

/// Everyday words and guessed names, in lower case, and the names that they stand for, best first.
pub const EVERYDAY: &[(&str, &str)] = &[
    ("reverb hall verb ambience space", "room size"),
    ("volume vol loud loudness quiet soft level amplitude amplify", "gain velocity postgain"),
    ("backward backwards reverse reversed flip", "rev revv palindrome"),
    ("mirror pingpong", "palindrome rev"),
    ("tempo bpm settempo", "setbpm setcpm setcps cps"),
    ("stop", "hush mute"),
    ("rest", "silence gap"),
    ("pause nothing", "silence"),
    ("echo", "delay echo stut"),
    ("feedback", "delayfeedback"),
    ("order reorder", "shuffle scramble"),
    ("randomise randomize jumble", "shuffle scramble"),
    ("random rnd", "rand irand choose"),
    ("randint randomint dice", "irand"),
    ("choice oneof", "choose"),
    ("chance probability", "sometimesBy degradeBy"),
    ("maybe occasionally randomly", "sometimes degrade"),
    ("seldom", "rarely"),
    ("usually", "often"),
    ("key", "scale transpose"),
    ("pitch", "note transpose speed"),
    ("notes melody tune tone", "note n"),
    ("chords harmony", "chord"),
    ("frequency hz hertz", "freq"),
    ("instrument inst synth sample sounds drum drums wave waveform", "s"),
    ("kit", "bank"),
    ("faster quick quicker speedup", "fast hurry"),
    ("slower slowdown", "slow"),
    ("rate playbackrate", "speed fast"),
    ("repeat times", "fast ply"),
    ("roll ratchet retrigger", "ply stut"),
    ("rotate", "rot iter"),
    ("shift later", "late early"),
    ("earlier", "early"),
    ("rhythm structure", "struct euclid"),
    ("euclidean euclidian", "euclid"),
    ("groove", "swing"),
    ("together parallel", "stack"),
    ("concat alternate", "cat seq"),
    ("plus", "add"),
    ("minus subtract", "sub"),
    ("multiply mult", "mul"),
    ("divide", "div"),
    ("modulo remainder", "mod"),
    ("between", "range"),
    ("quantize", "quantise"),
    ("lfo", "sine tri saw range"),
    ("sin sinewave", "sine"),
    ("cos", "cosine"),
    ("triangle", "tri"),
    ("sawtooth ramp", "saw"),
    ("sqr", "square"),
    ("arpeggio arpeggiator", "arp arpeggiate"),
    ("stereo left right panning balance", "pan jux"),
    ("bitcrush bitcrusher bits lofi", "crush coarse"),
    ("downsample", "coarse"),
    ("overdrive fuzz distortion saturation saturate", "distort shape"),
    ("filter", "lpf hpf bpf"),
    ("lowpass lopass lowpassfilter highcut muffle", "lpf"),
    ("highpass hipass highpassfilter lowcut", "hpf"),
    ("bandpass", "bpf"),
    ("res reso", "lpq"),
    ("envelope env", "adsr"),
    ("fadein", "attack"),
    ("fadeout", "release"),
    ("len staccato", "clip"),
    ("start", "begin"),
    ("glide portamento", "slide penv"),
    ("crossfade", "xfade"),
    ("variable define", "let"),
    ("import include", "use"),
    // German, French, Spanish, Italian, Dutch and Portuguese.
    ("schnell schneller rapide vite rapido rápido veloce snel sneller", "fast"),
    ("langsam langsamer lent lento langzaam", "slow"),
    ("lautstärke lautstaerke laut volumen", "gain"),
    ("rückwärts rueckwaerts envers revés contrario achteruit", "rev"),
    ("noten nota notas noot melodie melodia melodía", "note"),
    ("klang ton son sonido suono geluid som", "s"),
    ("akkord akkorde accord accords acorde acordes accordo akkoord", "chord"),
    ("tonleiter skala gamme escala scala toonladder", "scale"),
    ("raum galm", "room"),
    ("eco écho", "delay"),
    ("filtre filtro", "lpf"),
];

/// What beginners look for in the help, and would not write in place of a name. The help's search reads this first.
pub const SOUGHT: &[(&str, &str)] = &[
    ("higher high lower low deeper deep up down octaves", "transpose note speed"),
    ("longer long length hold duration", "@ slow clip release"),
    ("shorter short", "clip fast"),
    ("louder quieter softer", "gain velocity"),
    ("brighter bright darker dark duller muffled", "lpf hpf"),
    ("verse chorus section sections song intro bridge parts", "arrange sections pickRestart let"),
    ("rest", "~ silence"),
    ("together", ", stack"),
    ("repeat again", "* ! ply"),
    ("then", "#"),
    ("turns", "< cat"),
    ("track tracks layer", ": , stack"),
    ("open load file keep", "save use"),
    ("record recording wav mp3 download", "export"),
    ("link send", "share"),
    ("exit leave", "quit"),
    ("beat bar measure", "[ setbpm"),
    ("sad happy minor major", "scale chord"),
    ("wobble wah sweep", "sine lpf"),
    ("fade", "attack release crossfade"),
    ("piano guitar", "s"),
];

/// The same for the names of sounds.
pub const EVERYDAY_SOUNDS: &[(&str, &str)] = &[
    ("kick kik kickdrum bassdrum drum drums boom", "bd"),
    ("snare snaredrum", "sd"),
    ("hihat hi-hat hi_hat hihats highhat hat hats closedhat ch", "hh"),
    ("openhat openhihat ohh", "oh"),
    ("clap claps handclap", "cp"),
    ("rimshot stick sidestick rs", "rim"),
    ("tom toms midtom", "mt"),
    ("lowtom floortom", "lt"),
    ("hightom hitom", "ht"),
    ("crash cymbal cymbals", "cr"),
    ("ride", "rd"),
    ("cowbell bell", "cb"),
    ("shaker maracas", "sh"),
    ("tambourine", "tb"),
    ("keys keyboard", "piano"),
    ("synth lead", "sawtooth"),
    ("beep sinewave", "sine"),
    ("noise whitenoise", "white"),
    ("guitar", "gm_acoustic_guitar_nylon"),
    ("electricpiano rhodes", "epiano"),
    // German, French, Spanish, Italian, Dutch and Portuguese.
    ("klavier flügel pianoforte clavier teclado", "piano"),
    ("gitarre guitare guitarra chitarra gitaar violão", "gm_acoustic_guitar_nylon"),
    ("geige violine violon violín violino viool", "gm_violin"),
    ("streicher cordes cuerdas archi strijkers", "strings"),
    ("flöte floete flûte flauta flauto fluit", "flute"),
    ("orgel orgue órgano organo órgão", "organ"),
    ("trompete trompette trompeta tromba trompet", "gm_trumpet"),
    ("basse bajo basso bas baixo", "bass"),
    ("glocke cloche campana klok sino", "bell"),
    ("chor choeur chœur coro koor", "choir"),
    ("trommel schlagzeug batterie tambour bateria batería tambor bombo bumbo cassa grossecaisse", "bd"),
    ("caisseclaire caja rullante caixa", "sd"),
    ("klatschen palmas klap", "cp"),
    ("becken cymbale platillo piatto bekken prato", "cr"),
    ("charleston charley", "hh"),
];

/// Wishes that need an amount as well as a name, and a whole call that grants each.
const WISHES: &[(&str, &str)] = &[
    ("louder loud", "gain 1.2"),
    ("quieter softer quiet soft", "gain 0.5"),
    ("faster quicker quick speedup fast", "fast 2"),
    ("slower slowdown slow", "slow 2"),
    ("higher", "transpose 12"),
    ("lower deeper", "transpose -12"),
    ("darker duller muffle muffled", "lpf 500"),
    ("thinner", "hpf 1000"),
    ("left", "pan 0"),
    ("right", "pan 1"),
    ("reverb", "room 0.5"),
];

/// A control or function, words that people give it in place of a number, and the number that they stand for.
const AMOUNTS: &[(&str, &str, &str)] = &[
    ("pan", "left", "0"),
    ("pan", "centre center middle", "0.5"),
    ("pan", "right", "1"),
    ("gain", "loud louder high up", "1.2"),
    ("gain", "quiet quieter soft softer low down", "0.5"),
    ("cutoff lpf", "low dark", "400"),
    ("cutoff lpf", "high bright", "4000"),
    ("room delay", "big large huge lots", "0.8"),
    ("room delay", "small little", "0.2"),
    ("every", "other second", "2"),
    ("every", "third", "3"),
    ("every", "fourth", "4"),
    ("fast ply speed", "double twice", "2"),
    ("fast gain speed", "half", "0.5"),
];

/// The kinds of chord as people say them, and what follows the root in a chord's name.
pub(crate) const CHORD_QUALITIES: &[(&str, &str)] =
    &[("major maj", ""), ("minor min", "m"), ("diminished dim", "o"), ("augmented aug", "aug")];

fn is_said(words: &str, word: &str) -> bool {
    words.split(' ').any(|said| said.eq_ignore_ascii_case(word))
}

/// The whole call that `word` asks for when nothing follows it.
pub(crate) fn wish(word: &str) -> Option<&'static str> {
    WISHES.iter().find(|(said, _)| is_said(said, word)).map(|(_, call)| *call)
}

/// The number that `word` stands for after a function with these names.
pub(crate) fn amount(names: &[&str], word: &str) -> Option<&'static str> {
    let is_for = |owners: &str| names.iter().any(|name| is_said(owners, name));
    AMOUNTS.iter().find(|(owners, said, _)| is_for(owners) && is_said(said, word)).map(|(.., number)| *number)
}

/// The names that `word` stands for in one of the tables, whatever its capitals.
pub(crate) fn meant_by(table: &'static [(&str, &str)], word: &str) -> impl Iterator<Item = &'static str> {
    let rows = table.iter().filter(move |(said, _)| is_said(said, word));
    rows.flat_map(|(_, names)| names.split(' '))
}
