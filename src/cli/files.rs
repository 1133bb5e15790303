//! The files that subcommands read and write.

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use super::{Failure, Outcome, Output, fail, tell};
use crate::compile::{self, Compiled};
use crate::front;
use crate::grammar::Grammar;
use crate::support::diagnostic::{Diagnostic, SourceFile, Sources};
use crate::support::files::{self, ReadError};

/// A file, or standard input for `-`.
#[derive(Clone)]
pub(super) struct Input {
    path: PathBuf,
    /// The files that it includes, once it is read. No result may overwrite them.
    included: OnceLock<Vec<PathBuf>>,
}

impl From<std::ffi::OsString> for Input {
    fn from(path: std::ffi::OsString) -> Self {
        Self { path: path.into(), included: OnceLock::new() }
    }
}

impl Input {
    pub(super) fn is_standard(&self) -> bool {
        self.path == Path::new("-")
    }

    pub(super) fn name(&self) -> String {
        match self.is_standard() {
            true => "<stdin>".to_owned(),
            false => self.path.display().to_string(),
        }
    }

    pub(super) fn open(&self) -> Outcome<Box<dyn Read>> {
        if self.is_standard() {
            return Ok(Box::new(io::stdin().lock()));
        }
        Ok(Box::new(File::open(&self.path).map_err(|error| self.unreadable(error.into()))?))
    }

    pub(super) fn unreadable(&self, error: ReadError) -> Failure {
        fail(error.diagnostic(&self.name()))
    }

    /// `None` for standard input.
    pub(super) fn path(&self) -> Option<&Path> {
        (!self.is_standard()).then_some(&self.path)
    }

    /// The file's own text.
    pub(super) fn text(&self) -> Outcome<String> {
        files::read_all(self.open()?).map_err(|error| self.unreadable(error))
    }

    /// A grammar, with the files that it includes.
    pub(super) fn read(&self) -> Outcome<Source> {
        let (sources, errors) =
            front::gather(&self.name(), self.path(), &self.text()?, &front::Disk);
        let included = sources.files()[1..].iter().filter_map(|file| file.path.clone());
        self.included.get_or_init(|| included.collect());
        let source = Source { name: self.name(), text: sources.text().to_owned(), sources };
        source.accept((Some(()), errors))?;
        Ok(source)
    }

    /// Writes what was made from this input to `target`, or to `output` if that is `-` or absent.
    pub(super) fn write_result(
        &self,
        text: &str,
        target: Option<&Path>,
        output: &mut Output,
    ) -> Outcome {
        let Some(target) = target.filter(|&target| target != Path::new("-")) else {
            return Ok(output.write_all(text.as_bytes())?);
        };
        let own = if self.is_standard() { Path::new("/dev/stdin") } else { &self.path };
        let included = self.included.get().into_iter().flatten().map(PathBuf::as_path);
        let inputs: Vec<_> = included.chain([own]).collect();
        files::write_atomically(target, text, &inputs).map_err(|error| match error.kind() {
            io::ErrorKind::BrokenPipe => Failure::Output(error),
            _ => fail(Diagnostic::error(format!("cannot write {}: {error}", target.display()))),
        })
    }
}

/// The text of a grammar.
pub(super) struct Source {
    pub(super) name: String,
    /// With the included files pasted in. Spans index this.
    pub(super) text: String,
    pub(super) sources: Sources,
}

impl Source {
    /// A text that includes nothing.
    pub(super) fn new(name: String, text: String) -> Self {
        let file = SourceFile { name: name.clone(), path: None, text: text.clone() };
        Self { name, text, sources: Sources::single(file) }
    }

    pub(super) fn report(&self, diagnostics: &[Diagnostic]) {
        tell(&self.sources.render(diagnostics));
    }

    pub(super) fn fail(&self, diagnostic: Diagnostic) -> Failure {
        self.report(&[diagnostic]);
        Failure::Reported
    }

    /// Reports a step's diagnostics, and gives its result unless one of them is an error.
    pub(super) fn accept<T>(
        &self,
        (result, diagnostics): (Option<T>, Vec<Diagnostic>),
    ) -> Outcome<T> {
        self.report(&diagnostics);
        result.filter(|_| !diagnostics.iter().any(Diagnostic::is_error)).ok_or(Failure::Reported)
    }

    /// The grammar and its diagnostics, which are not yet reported.
    pub(super) fn read(&self) -> (Option<Grammar>, Vec<Diagnostic>) {
        front::read_sources(&self.sources)
    }

    pub(super) fn grammar(&self) -> Outcome<Grammar> {
        self.accept(self.read())
    }

    pub(super) fn compile(&self, grammar: Grammar) -> Outcome<Compiled> {
        self.accept(compile::from_grammar(grammar))
    }
}
