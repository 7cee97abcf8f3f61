//! Reading JavaScript: where statements end, what a syntax error costs, and text that is made to be too deep.

use strd_lang::{Imported, Language, NoFiles};

fn import(song: &str) -> Imported {
    strd_lang::import("song", song, Language::Strudel, strd_stdlib::library(), &mut NoFiles)
}

fn code_lines(score: &str) -> Vec<String> {
    let code = score.lines().filter(|line| !line.trim_start().starts_with("//") && !line.is_empty());
    code.map(|line| Vec::from_iter(line.split_whitespace()).join(" ")).collect()
}

#[test]
fn a_syntax_error_costs_only_its_statement() {
    for broken in [
        "b: s(\"sd\").fast(2",
        "b: s(\"sd\").fast(2))",
        "b: s(\"sd).fast(2)",
        "b: s(`sd).fast(2)",
        "b: s(\"sd\").",
        "b: s(\"sd\") fast(2)",
        "b: stack(\n  s(\"sd\")\n  s(\"cp\")\n)",
        "b: stack(\n  s(\"sd\",\n  s(\"cp\")\n)",
        "const f = x => {\n  const y = x.fast(2)\n  return y",
        "const x = [1, 2",
        "b: s(\"sd\") @ 2",
    ] {
        let imported = import(&format!("a: s(\"bd\")\n{broken}\nc: s(\"hh\")\nsetcps(1)"));
        assert_eq!(code_lines(&imported.score), ["a: s bd", "c: s hh", "setcps 1"], "{broken}");
        assert!(!imported.is_all_read && imported.diagnostics.len() == 1, "{broken}");
    }
}

#[test]
fn correct_javascript_is_never_cut_inside_a_statement() {
    for untranslatable in [
        "if (g())\ns(\"sd\")\nelse\ns(\"cp\")",
        "for (\nconst x of [1]\n)\nf(x)",
        "do\nf()\nwhile (0)",
        "try { f() }\ncatch (e) {}\nfinally {}",
        "let r = /[/)\"]\\/`/g.exec('a')",
        "let q = g(1) ?\nh :\n2",
        "class A {\nx = 1\ny() { return `a${`b${1}`}` }\n}",
    ] {
        let imported = import(&format!("{untranslatable}\na: s(\"bd\") // it's 1/2 (or `so"));
        assert!(imported.is_all_read, "{untranslatable}");
        assert_eq!(code_lines(&imported.score), ["a: s bd // it's 1/2 (or `so"], "{untranslatable}");
    }
}

#[test]
fn no_song_overflows_a_stack_of_one_megabyte() {
    let nested = |open: &str, close: &str, depth| format!("{}1{}", open.repeat(depth), close.repeat(depth));
    let shapes = [
        ("(", ")"),
        ("[", "]"),
        ("({a:", "})"),
        ("`${", "}`"),
        ("stack(", ")"),
        ("s('a').fast(", ")"),
        ("stack(", ").stack(1).stack(1).stack(1).stack(1).stack(1).stack(1).stack(1).stack(1)"),
        ("!", ""),
        ("new\n", ""),
        ("x=>", ""),
        ("a=", ""),
        ("2**", ""),
        ("a?b:", ""),
        ("a?(b):c=>", ""),
        ("(a=", ")"),
        ("a:", ""),
        ("if(a)b,c;else ", ""),
        ("do ", ";while(a)"),
        ("class{a=", "}"),
        ("a:a:a:a:a:a:a:a:b,function(){", "}"),
        ("let a:A<B,", ">"),
        // Brackets that only seem to close, or seem to be text.
        ("(/)/+", ""),
        ("({}/'/+(", ""),
        ("(\n-->)\n", ""),
        ("(/*)*/", ""),
        ("", ".a"),
        ("", "()"),
        ("", "[0]"),
    ];
    let run = move || {
        for (open, close) in shapes {
            for depth in [60, 99, 195, 20_000] {
                let song = format!("{}\n;last: s(\"bd\")", nested(open, close, depth));
                let imported = import(&song);
                let is_told = imported.diagnostics.iter().any(|each| each.code == "not-imported");
                assert!(depth < 20_000 || is_told, "{open}");
            }
        }
    };
    std::thread::Builder::new().stack_size(1 << 20).spawn(run).unwrap().join().unwrap();
}

#[test]
fn a_statement_that_is_too_deep_costs_only_itself() {
    let imported = import(&format!("a: s({}1{})\nb: s(\"bd\")", "[".repeat(300), "]".repeat(300)));
    assert_eq!(code_lines(&imported.score), ["b: s bd"]);
    assert!(imported.diagnostics[0].message.contains("200 deep"));
}

#[test]
fn a_chain_of_methods_may_be_long() {
    let imported = import(&format!("s(\"bd\"){}", ".gain(1)".repeat(400)));
    assert_eq!((imported.score.matches("# gain 1").count(), imported.diagnostics.len()), (400, 0));
}
