//! Sessions with clocks of their own play a room's music.

use strd_session::Command;
use strd_session::room::{RoomMusic, accept};

use crate::Host;

/// A host, and the second of the room's clock at which its own began.
fn tell((host, began): &mut (Host, f64), music: &RoomMusic) {
    let now = f64::from(host.ticks) / 100.0;
    host.apply(Command::Room(RoomMusic { readings: vec![[now - 0.1, now - 0.05 + *began, now]], ..music.clone() }));
}

#[test]
fn all_hear_the_same_events_through_edits_a_change_of_tempo_a_mistake_and_a_late_start() {
    let (mut music, mut hosts) = (RoomMusic::new(), vec![(Host::new(), 0.0)]);
    let plays = [
        (1, "s [bd <sd cp>]"),
        (2, "s hh*8 # degrade"),
        (1, "setcps 1; s [bd*2 rim]"),
        (3, "s oh # fast <1 [x]>"),
        (2, ""),
    ];
    let mut seconds = 0.0;
    for (pane, text) in plays {
        let accepted = accept(text, pane, "", "").unwrap_or_else(|_| accept("", pane, "", "").unwrap());
        music.play(pane, accepted.code, accepted.cps, seconds);
        hosts.iter_mut().for_each(|host| tell(host, &music));
        hosts.iter_mut().for_each(|(host, _)| drop(host.wait(3.3)));
        seconds += 3.3;
        if hosts.len() == 1 {
            hosts.push((Host::new(), seconds));
        }
    }
    let [(first, _), (late, _)] = &hosts[..] else { unreachable!() };
    assert_eq!((first.sounds_in(0), first.sounds_in(1)), (String::new(), "bd cp".to_owned()));
    for cycle in 2..12 {
        assert_eq!(first.sounds_in(cycle), late.sounds_in(cycle), "cycle {cycle}");
    }
    assert!(
        first.sounds_in(3).contains("hh") && first.sounds_in(3).contains("cp") && first.sounds_in(4).contains("rim")
    );
    assert!(first.sounds_in(11).contains("rim") && !first.sounds_in(11).contains("hh"));
    for (host, _) in &hosts {
        let cycle = strd_session::Player::now(host.session.player()).cycle;
        assert!((cycle - music.cycle_at(seconds)).abs() < 0.002, "{cycle}");
    }
}

#[test]
fn in_a_room_a_sessions_own_score_is_checked_but_not_heard() {
    let mut host = Host::new();
    host.apply(Command::Room(RoomMusic::default()));
    assert!(host.play("s bd").iter().any(|update| matches!(update, strd_session::Update::Played { .. })));
    host.wait(3.0);
    assert_eq!(host.sounds_in(0), "");
}
