//! Every block of strd in the manual has neither error nor warning.

use std::fs;

use strd::load::Loaded;
use strd_lang::{Colour, Purpose};

use crate::repository;

#[test]
fn every_block_in_the_manual_checks_clean() {
    let pages = fs::read_dir(repository("docs")).unwrap().map(|entry| entry.unwrap().path());
    let pages = pages.filter(|path| path.extension().is_some_and(|extension| extension == "md"));
    let (mut blocks, mut complaints) = (0, String::new());
    for page in pages.chain([repository("README.md")]) {
        let text = fs::read_to_string(&page).unwrap();
        for rest in text.split("```strd\n").skip(1) {
            let (block, _) = rest.split_once("```").expect("the block is closed");
            let mut loaded = Loaded::new(&page.display().to_string(), block);
            loaded.rehearse(Purpose::Inspect);
            complaints.extend(loaded.diagnostics.iter().map(|each| each.draw(Colour::Off)));
            blocks += 1;
        }
    }
    assert!(blocks > 0);
    assert!(complaints.is_empty(), "{complaints}");
}
