//! `strd web`: serves the page.

use std::io::{self, IsTerminal};
use std::net::{Ipv4Addr, TcpListener};
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Arc;

use anyhow::{Result, anyhow};
use qrcode::render::unicode::Dense1x2;

use crate::room::Hub;
use crate::settings::Routing;
use crate::web::{self, Folder, Home, Page};
use crate::{messages, signals};

/// A browser keeps its saved scores by the port, so the port must be the same each time.
const USUAL_PORT: u16 = 7873;

#[derive(clap::Args)]
pub struct Arguments {
    /// The folder whose scores and samples the page can open [default: the working folder]
    #[arg(conflicts_with = "lan")]
    folder: Option<PathBuf>,
    /// Serve every computer on the network, with the page alone: no folder and no OSC
    #[arg(long)]
    lan: bool,
    /// Host a room, in which everyone on the network who has its link plays together. It is kept in the folder
    #[arg(long, conflicts_with_all = ["lan", "allow_osc", "config"])]
    room: bool,
    /// Host a room for a class: pupils see only their own panes, and you see how each is getting on
    #[arg(long, conflicts_with_all = ["lan", "allow_osc", "config"])]
    class: bool,
    /// With --lan, --room or --class: listen on this one address, such as 127.0.0.1 behind a proxy
    #[arg(long, value_name = "ADDRESS")]
    listen: Option<Ipv4Addr>,
    /// The port to listen on, or 0 for any that is free
    #[arg(long, default_value_t = USUAL_PORT)]
    port: u16,
    /// Only print the address, and open no browser
    #[arg(long)]
    no_open: bool,
    /// Let scores send OSC to this other computer
    #[arg(long, value_name = "HOST", conflicts_with = "lan")]
    allow_osc: Vec<String>,
    /// The settings file [default: config.toml in strd's settings folder]
    #[arg(long, value_name = "FILE.toml", conflicts_with = "lan")]
    config: Option<PathBuf>,
}

pub fn run(
    Arguments { folder, lan, room, class, listen, port, no_open, allow_osc, config }: Arguments,
) -> Result<ExitCode> {
    let is_public = lan || room || class;
    anyhow::ensure!(is_public || listen.is_none(), "`--listen` goes with `--lan`, `--room` or `--class`");
    let page = Page::find()?;
    let folder = folder.unwrap_or_else(|| ".".into());
    let opened = Folder::open(&folder)?;
    let home =
        if is_public { None } else { Some(Home::new(opened, [Routing::allowed_hosts(config)?, allow_osc].concat())) };
    let room = (room || class).then(|| Hub::open(&folder, class).map(Arc::new)).transpose()?;
    let listener = TcpListener::bind((
        listen.unwrap_or(if is_public { Ipv4Addr::UNSPECIFIED } else { Ipv4Addr::LOCALHOST }),
        port,
    ));
    let listener = listener.map_err(|error| match error.kind() {
        io::ErrorKind::AddrInUse => {
            anyhow!("port {port} is in use. Is `strd web` running already? `--port` chooses another")
        }
        _ => anyhow!("I can't listen on port {port}: {error}"),
    })?;
    let port = listener.local_addr()?.port();
    let address = |host: Ipv4Addr| format!("http://{host}:{port}/");
    let interrupt = signals::any()?;
    let hosts =
        || listen.filter(|address| !address.is_unspecified()).map_or_else(network_addresses, |address| vec![address]);
    let open = |link: &str| {
        if !no_open && io::stdout().is_terminal() {
            // The address has been printed, which will do where there is no browser.
            open::that_detached(link).ok();
        }
    };
    if let Some(room) = &room {
        let [_, own] =
            room.links(&address(listen.filter(|address| !address.is_unspecified()).unwrap_or(Ipv4Addr::LOCALHOST)));
        messages::line("This link is yours alone, as the host:");
        messages::print(&format!("{own}\n"));
        invite(&Vec::from_iter(hosts().into_iter().map(|host| room.links(&address(host))[0].clone())));
        open(&own);
    } else if lan {
        let hosts = hosts();
        if hosts.is_empty() {
            messages::line("This computer is on no network yet. Connect it, and start again to see its address.");
        } else {
            messages::line("Anyone on this network can open the page here. Ctrl-C stops serving it.");
        }
        hosts.into_iter().for_each(|host| messages::print(&format!("{}\n", address(host))));
    } else {
        messages::line("The page is here, for this computer only. Ctrl-C stops serving it.");
        messages::print(&format!("{}\n", address(Ipv4Addr::LOCALHOST)));
        open(&address(Ipv4Addr::LOCALHOST));
    }
    web::serve(listener, page, home, room, &interrupt)?;
    Ok(ExitCode::SUCCESS)
}

fn invite(links: &[String]) {
    let Some(first) = links.first() else {
        return messages::line(
            "This computer is on no network yet. Connect it, and start again to see the guests' link.",
        );
    };
    messages::line("Give this one to your guests:");
    links.iter().for_each(|link| messages::print(&format!("{link}\n")));
    if let Some(code) = qrcode::QrCode::new(first).ok().filter(|_| io::stdout().is_terminal()) {
        // Black on white, whatever the terminal's own colours are.
        let lines = code.render::<Dense1x2>().build();
        messages::print(&String::from_iter(lines.lines().map(|line| format!("\x1b[30;107m{line}\x1b[0m\n"))));
    }
    messages::line(
        "Plain http can be read by others on the network, so use one that you trust. Ctrl-C closes the room.",
    );
}

fn network_addresses() -> Vec<Ipv4Addr> {
    let interfaces = if_addrs::get_if_addrs().unwrap_or_default().into_iter();
    let addresses = interfaces.filter_map(|interface| match interface.addr {
        if_addrs::IfAddr::V4(address) => Some(address.ip),
        if_addrs::IfAddr::V6(_) => None,
    });
    addresses.filter(|address| !address.is_loopback()).collect()
}
