//! What qg's parsers and the peers' are measured through.

#[path = "../../../common/mod.rs"]
pub mod common;
pub mod recovery;
pub mod runner;
pub mod value;

use common::contestant::Contestant;
use common::sentences::Form;
use common::workload::Workload;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    /// Parsing alone.
    Tokens,
    /// Lexing and parsing.
    Text,
}

impl Mode {
    pub const ALL: [Self; 2] = [Self::Tokens, Self::Text];

    pub fn name(self) -> &'static str {
        match self {
            Self::Tokens => "tokens",
            Self::Text => "text",
        }
    }

    pub fn form(self) -> Form {
        match self {
            Self::Tokens => Form::TokenNames,
            Self::Text => Form::Text,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Peer {
    Qg,
    Bison,
    LalrpopTable,
    LalrpopAscent,
    Grmtools,
    LrTable,
    LlTable,
    Hand,
}

impl Peer {
    pub const ALL: [Self; 8] = [
        Self::Qg,
        Self::Bison,
        Self::LalrpopTable,
        Self::LalrpopAscent,
        Self::Grmtools,
        Self::LrTable,
        Self::LlTable,
        Self::Hand,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Qg => "qg",
            Self::Bison => "bison",
            Self::LalrpopTable => "lalrpop-table",
            Self::LalrpopAscent => "lalrpop-ascent",
            Self::Grmtools => "grmtools",
            Self::LrTable => "lr-table",
            Self::LlTable => "ll-table",
            Self::Hand => "hand",
        }
    }

    /// Whether a generator other than qg makes it, or could.
    pub fn is_generated(self) -> bool {
        !matches!(self, Self::Qg | Self::Hand)
    }
}

/// One peer's parser for one workload in one mode.
pub struct Entry {
    pub workload: Workload,
    pub mode: Mode,
    pub peer: Peer,
    pub prepare: Prepare,
}

/// Gives a parser its sentences.
pub type Prepare = fn(&[String]) -> Box<dyn Contestant>;

impl Entry {
    pub fn new(workload: Workload, mode: Mode, peer: Peer, prepare: Prepare) -> Self {
        Self { workload, mode, peer, prepare }
    }
}
