//! Every program among the project's cases is read without an error.

use std::{fs, path::Path};

#[test]
fn every_case_parses() {
    let mut count = 0;
    for file in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/cases")).unwrap() {
        let path = file.unwrap().path();
        if path.extension().is_none_or(|extension| extension != "jsonl") {
            continue;
        }
        for line in fs::read_to_string(path).unwrap().lines() {
            let case: serde_json::Value = serde_json::from_str(line).unwrap();
            // A case with a place at fault is a mistake, and only its repair has to be valid.
            let field = if case.get("at").is_some() { "fixed" } else { "code" };
            if let Some(code) = case[field].as_str() {
                assert_eq!(strd_grammar::parse(code).errors, [], "{code}");
                count += 1;
            }
        }
    }
    assert!(count > 500, "only {count} cases were found");
}
