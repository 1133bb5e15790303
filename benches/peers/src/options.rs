//! The command line.

use clap::builder::PossibleValuesParser;
use shared::common::sentences::Shape;
use shared::common::workload::Workload;
use shared::{Entry, Mode, Peer};
use std::path::PathBuf;

const SECTIONS: [&str; 5] = ["files", "memory", "generated", "recovery", "builds"];

/// The workload of the file that `--yacc` names.
pub const YACC: &str = "yacc";

/// Measures qg's parsers beside others. A whole run rewrites docs/benchmarks.md.
#[derive(clap::Parser)]
pub struct Options {
    /// The folder that fetch.sh filled, or any with the folders json, lua, toml and python
    #[arg(long, env = "QG_BENCH_FILES", value_name = "FOLDER")]
    pub files: Option<PathBuf>,
    /// A yacc file to measure as one more grammar
    #[arg(long, env = "QG_BENCH_YACC", value_name = "FILE")]
    pub yacc: Option<PathBuf>,
    /// Run only these sections, grammars, modes, shapes or peers, and leave the docs alone
    #[arg(value_parser = PossibleValuesParser::new(kinds().concat()))]
    pub only: Vec<String>,
}

fn kinds() -> [Vec<&'static str>; 5] {
    [
        SECTIONS.to_vec(),
        [&Workload::ALL.map(Workload::name)[..], &["toml", "python", YACC]].concat(),
        Mode::ALL.map(Mode::name).to_vec(),
        Shape::ALL.map(Shape::name).to_vec(),
        Peer::ALL.map(Peer::name).to_vec(),
    ]
}

impl Options {
    pub fn is_whole_run(&self) -> bool {
        self.only.is_empty()
    }

    pub fn is_given(&self, name: &str) -> bool {
        self.only.iter().any(|word| word == name)
    }

    /// Whether the name is given, or none of its kind is.
    pub fn wants(&self, name: &str) -> bool {
        let kind = kinds().into_iter().find(|kind| kind.contains(&name));
        self.is_given(name) || !kind.iter().flatten().any(|other| self.is_given(other))
    }

    /// A partial run that names no section is about real files.
    pub fn wants_section(&self, name: &str) -> bool {
        self.is_whole_run() || self.is_given(name) || (name == "files" && self.wants(name))
    }

    /// Real files say more than generated text does, so that is timed only on request.
    pub fn wants_mode(&self, mode: Mode) -> bool {
        self.is_given(mode.name()) || (mode == Mode::Tokens && self.wants(mode.name()))
    }

    /// qg is in every comparison.
    pub fn wants_entry(&self, entry: &Entry) -> bool {
        entry.peer == Peer::Qg || self.wants(entry.peer.name())
    }
}
