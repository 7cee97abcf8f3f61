//! The language server, and an editor that uses it.

mod lsp;
mod neovim;
