//! A real editor's client. `scripts/test-editors` tries the other set-ups.

use crate::support::studio::Studio;
use crate::support::{BINARY, finish, repository};

#[test]
fn neovim_gets_a_diagnostic_fixes_it_completes_a_name_and_plays() {
    let studio = Studio::new();
    let mut neovim = studio.command("nvim", "--headless -n -i NONE -u NORC");
    neovim.args(["--cmd", &format!("lua vim.g.strd_command = {{[[{BINARY}]], 'lsp', '--no-audio'}}")]);
    neovim.args(["--cmd", &format!("lua vim.opt.runtimepath:append([[{}]])", repository("editors/neovim").display())]);
    for folder in ["XDG_CONFIG_HOME", "XDG_CACHE_HOME", "XDG_STATE_HOME"] {
        neovim.env(folder, studio.path("neovim"));
    }
    let outcome = finish(neovim.arg("-S").arg(repository("tests/editors/neovim.lua")));
    assert_eq!((outcome.status, outcome.stdout.trim()), (Some(0), "passed"), "{}", outcome.stderr);
}
