//! Inputs, which `qg generate` makes.

use super::output_of;
use std::path::Path;
use std::process::Command;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Shape {
    /// One random program.
    Random,
    /// A program of about 200 tokens, parsed again and again.
    Repeated,
    /// Many different programs of about 20 tokens.
    Short,
    /// Different programs of about this many tokens, to be damaged.
    Files { size: usize },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    TokenNames,
    Text,
}

impl Shape {
    /// Those that are timed.
    pub const ALL: [Self; 3] = [Self::Random, Self::Repeated, Self::Short];

    pub fn name(self) -> &'static str {
        match self {
            Self::Random => "random",
            Self::Repeated => "repeated",
            Self::Short => "short",
            Self::Files { .. } => "files",
        }
    }

    /// Sentences with about `total` tokens among them.
    pub fn generate(self, qg: &Path, grammar: &Path, form: Form, total: usize) -> Vec<String> {
        let (size, count, copies) = match self {
            Self::Random => (total, 1, 1),
            Self::Repeated => (200, 1, total / 200),
            Self::Short => (20, total / 20, 1),
            Self::Files { size } => (size, total / size, 1),
        };
        let mut command = Command::new(qg);
        command.arg("generate").arg(grammar).arg("--seed=1994");
        command.args([format!("--size={size}"), format!("--count={count}")]);
        command.args((form == Form::TokenNames).then_some("--tokens"));
        let output = output_of(&mut command).repeat(copies);
        let sentences: Vec<_> = output.lines().map(str::to_owned).collect();
        assert_eq!(sentences.len(), count * copies, "one sentence a line");
        sentences
    }
}

pub fn count_names(sentences: &[String]) -> usize {
    sentences.iter().flat_map(|sentence| sentence.split_whitespace()).count()
}
