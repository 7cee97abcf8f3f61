//! A player with no sound device, and real sockets on loopback.

use std::net::UdpSocket;
use std::sync::Arc;
use std::time::Duration;

use rosc::{OscMessage, OscPacket, OscType};
use strd_runtime::{Audio, Incoming, Player, Ports, Settings, Sources};
use strd_scheduler::Action;
use strd_vm::{Destination, Medium, Unreachable};

fn loopback() -> (UdpSocket, u16) {
    let socket = UdpSocket::bind("127.0.0.1:0").unwrap();
    socket.set_read_timeout(Some(Duration::from_secs(20))).unwrap();
    let port = socket.local_addr().unwrap().port();
    (socket, port)
}

/// The `pan` of the next event that arrives.
fn next_pan(socket: &UdpSocket) -> OscType {
    let mut bytes = [0; 2048];
    let count = socket.recv(&mut bytes).unwrap();
    let (_, OscPacket::Bundle(bundle)) = rosc::decoder::decode_udp(&bytes[..count]).unwrap() else { panic!() };
    let [OscPacket::Message(message)] = &bundle.content[..] else { panic!() };
    message.args.chunks(2).find(|pair| pair[0] == "pan".into()).unwrap()[1].clone()
}

#[test]
fn an_input_changes_the_music_while_the_caller_is_away_and_is_reported_in_order() {
    let (receiver, out) = loopback();
    let (_, listen) = loopback();
    let mut settings = Settings::default();
    settings.osc.listen = Some(listen.to_string());
    let ports = Arc::new(Ports::new(settings, Vec::new()));
    let (mut player, _notices) = Player::start(Audio::Off, Sources::default().library(), ports.clone()).unwrap();
    player.listen(Incoming::open(ports).unwrap());
    let code = format!("s hh*32 # pan (input tilt) # osc {out}");
    let score = strd_lang::Frontend::new(strd_stdlib::library()).evaluate("test", &code).score;
    let began = player.perform(Action::Score(score));
    assert_eq!(next_pan(&receiver), OscType::Float(0.5));

    let turn = OscPacket::Message(OscMessage { addr: "/ctrl".into(), args: vec!["tilt".into(), 0.25_f32.into()] });
    receiver.send_to(&rosc::encoder::encode(&turn).unwrap(), ("127.0.0.1", listen)).unwrap();
    assert!((0..200).any(|_| next_pan(&receiver) == OscType::Float(0.25)));

    let (inputs, hushed) = player.perform_after_inputs(Action::Hush);
    let [(turned, Action::Turn(_))] = inputs[..] else { panic!("{inputs:?}") };
    assert!(began.seconds < turned.seconds && turned.seconds <= hushed.seconds);
    assert!(player.take_inputs().is_empty());
}

#[test]
fn checking_destinations_uses_up_none_of_the_ports() {
    let ports = Ports::new(Settings::default(), Vec::new());
    let check = |medium, target: &str| ports.check(&Destination { medium, target: target.to_owned() });
    let sockets = [(); 100].map(|()| loopback());
    for (_, port) in &sockets {
        assert_eq!(check(Medium::Osc, &port.to_string()), Ok(()));
    }
    assert_eq!(check(Medium::Osc, "localhost:0"), Err(Unreachable::BadAddress));
    assert_eq!(check(Medium::Csound, "organ"), Err(Unreachable::CsoundNotStarted));
    assert!(matches!(check(Medium::Serial, "no-such-board"), Err(Unreachable::NoSuchPort(_))));
}
