//! Moving a `slider`.

use strd_session::{Command, Update};

use crate::Host;

const SCORE: &str = "setcps 1\na: s bd # fast (slider 1 1 8)\n";

fn slide(host: &mut Host, to: f64, outlasts_edits: bool) -> Vec<Update> {
    let slider = host.session.sliders()[0].id.clone();
    host.apply(Command::Slide { slider, to, outlasts_edits })
}

#[test]
fn it_rewrites_its_number_within_its_ends_and_is_no_step_for_undo() {
    let mut host = Host::new();
    host.play("setcps 1\ns cp");
    host.play(SCORE);
    slide(&mut host, 3.2, false);
    host.wait(2.1);
    assert_eq!(host.sounds_in(1), "bd bd bd");
    slide(&mut host, 1e9, false);
    assert!(host.session.text().contains("slider 8 1 8"));
    host.apply(Command::Undo);
    assert!(host.session.text().contains("s cp"));
    let updates = host.apply(Command::Slide { slider: "none".into(), to: 1.0, outlasts_edits: false });
    assert!(matches!(updates[..], [Update::Declined { .. }]), "{updates:?}");
}

#[test]
fn it_can_outlast_a_save_until_its_own_number_is_changed() {
    let mut host = Host::new();
    host.play(SCORE);
    slide(&mut host, 4.0, true);
    host.play(&SCORE.replace("bd", "sd"));
    assert!(host.session.text().contains("s sd # fast (slider 4 1 8)"));
    host.play(&SCORE.replace("slider 1", "slider 2"));
    assert!(host.session.text().contains("slider 2 1 8"));
}
