//! A yacc file as a workload. Both its parsers are built during the run, as programs of their own.

use crate::cost::{Cost, rustc};
use crate::inputs::qg;
use crate::paths::{scratch, write};
use shared::Peer;
use shared::common::contestant::Contestant;
use shared::common::description::Description;
use shared::common::{bison, child, output_of};
use std::path::{Path, PathBuf};
use std::process::Command;

pub struct Yacc {
    pub name: String,
    pub path: PathBuf,
    /// The text of `yacc.qg`.
    pub imported: String,
    description: Description,
    /// Of compiling qg's parser.
    pub cost: Cost,
}

impl Yacc {
    pub fn import(path: &Path) -> Self {
        let imported = output_of(Command::new(qg()).arg("import").arg(path));
        write(&scratch("yacc.qg"), &imported);
        let parser =
            output_of(Command::new(qg()).args(["build", "--no-lexer"]).arg(scratch("yacc.qg")));
        write(&scratch("yacc_parser.rs"), &parser);
        write(&scratch("contestant.rs"), include_str!("../../common/contestant.rs"));
        write(&scratch("yacc_main.rs"), include_str!("yacc_main.rs"));
        let description = Description::read(&imported);
        bison::build(&description, &scratch("yacc_bison"));
        Self {
            name: path.file_name().unwrap_or_default().display().to_string(),
            path: path.to_owned(),
            imported,
            description,
            cost: Cost::of(rustc(&scratch("yacc_main.rs"), &scratch("yacc_release"))),
        }
    }

    pub fn field(&self, sentences: &[String]) -> Vec<(Peer, Box<dyn Contestant>)> {
        let mut ours = Command::new(scratch("yacc_release"));
        ours.args(self.description.tokens.iter().map(|token| &token.written));
        let programs = [(Peer::Qg, ours), (Peer::Bison, Command::new(scratch("yacc_bison")))];
        let spawn =
            |(peer, mut command)| (peer, child::spawn(&mut command, &self.description, sentences));
        programs.map(spawn).into()
    }
}
