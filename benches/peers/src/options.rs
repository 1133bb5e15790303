//! The command line.

use clap::builder::PossibleValuesParser;
use shared::common::sentences::Shape;
use shared::common::workload::Workload;
use shared::{Entry, Mode, Peer};
use std::path::PathBuf;

const SECTIONS: [&str; 5] = ["speed", "scale", "memory", "recovery", "builds"];

/// The workload of the file that `--yacc` names.
pub const YACC: &str = "yacc";

/// Measures qg's parsers beside other generators'. A whole run rewrites docs/benchmarks.md.
#[derive(clap::Parser)]
pub struct Options {
    /// Take a few samples on smaller inputs, without criterion, and leave the docs alone
    #[arg(long)]
    pub quick: bool,
    /// A yacc file to measure as one more workload
    #[arg(long, env = "QG_BENCH_YACC", value_name = "FILE")]
    pub yacc: Option<PathBuf>,
    /// Run only these sections, workloads, modes, shapes or peers, and leave the docs alone
    #[arg(value_parser = PossibleValuesParser::new(kinds().concat()))]
    pub only: Vec<String>,
}

fn kinds() -> [Vec<&'static str>; 5] {
    [
        SECTIONS.to_vec(),
        [&Workload::ALL.map(Workload::name)[..], &[YACC]].concat(),
        Mode::ALL.map(Mode::name).to_vec(),
        Shape::ALL.map(Shape::name).to_vec(),
        Peer::ALL.map(Peer::name).to_vec(),
    ]
}

impl Options {
    pub fn is_whole_run(&self) -> bool {
        !self.quick && self.only.is_empty()
    }

    /// Whether the name is given, or none of its kind is.
    pub fn wants(&self, name: &str) -> bool {
        let given = |name: &&str| self.only.iter().any(|word| word == name);
        let kind = kinds().into_iter().find(|kind| kind.contains(&name));
        given(&name) || !kind.iter().flatten().any(given)
    }

    /// A partial run that names no section is about speed.
    pub fn wants_section(&self, name: &str) -> bool {
        let given = self.only.iter().any(|word| word == name);
        self.is_whole_run() || given || (name == "speed" && self.wants(name))
    }

    /// qg is in every comparison.
    pub fn wants_entry(&self, entry: &Entry) -> bool {
        self.wants(entry.workload.name())
            && self.wants(entry.mode.name())
            && (entry.peer == Peer::Qg || self.wants(entry.peer.name()))
    }

    /// The size of a shape's inputs. Either is too much for a branch predictor to learn.
    pub fn tokens(&self) -> usize {
        if self.quick { 250_000 } else { 1_000_000 }
    }
}
