//! What a build script calls.

use std::path::{Path, PathBuf};

use super::error::Error;
use super::folder::Folder;
use super::modules::Modules;
use super::parser::{Gathered, Parser, gather};
use crate::emit::{self, Options, Part};
use crate::front::{Disk, Loader};
use crate::support::diagnostic::Diagnostic;
use crate::support::id::HashSet;

/// For a build script: compiles one `.qg` file, or every one under a folder, into `OUT_DIR`.
///
/// `src/calc.qg` becomes `calc.rs` for the path `src` or `src/calc.qg`, and `src/a/b.qg` becomes
/// `a/b.rs` for the path `src`. A file that another one in the folder includes gets no module,
/// unless a call names it. Cargo is told to rerun the script when a grammar changes, and shows
/// the warnings.
///
/// ```no_run
/// fn main() -> Result<(), quantum_grammar::Error> {
///     quantum_grammar::build("src")
/// }
/// ```
pub fn build(path: impl AsRef<Path>) -> Result<(), Error> {
    Builder::new().build(path)
}

/// Like [`build`], for modules without a lexer.
pub fn build_without_lexer(path: impl AsRef<Path>) -> Result<(), Error> {
    Builder::new().without_lexer().build(path)
}

/// Chooses what a generated module holds, as the flags of `qg build` do.
///
/// ```no_run
/// use quantum_grammar::{Builder, Error, Part};
///
/// fn main() -> Result<(), Error> {
///     Builder::new().with([Part::Tree, Part::Recovery]).build("src")
/// }
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Builder {
    options: Options,
}

impl Builder {
    /// Every part but [`Part::Ast`] and [`Part::Push`].
    pub fn new() -> Self {
        Self::default()
    }

    /// `--with`: only these parts, those of earlier calls, and what they need.
    pub fn with(mut self, parts: impl IntoIterator<Item = Part>) -> Self {
        self.options.parts.get_or_insert_default().extend(parts);
        self
    }

    /// `--simd`: the scanner may use a crate for vector instructions. The module's head names it.
    pub fn simd(mut self) -> Self {
        self.options.simd = true;
        self
    }

    /// `--no-lexer`: no scanner, and so no entry point that takes text.
    pub fn without_lexer(mut self) -> Self {
        self.options.without_lexer = true;
        self
    }

    /// The text of the module, or why the grammar cannot have what was asked for.
    ///
    /// ```
    /// use quantum_grammar::{Builder, Part, compile};
    ///
    /// let parser = compile(r#"list -> ("item" @item)*"#)?;
    /// let module = Builder::new().with([Part::Actions]).generate(&parser)?;
    /// assert!(module.len() < parser.to_rust().len());
    /// # Ok::<(), quantum_grammar::Error>(())
    /// ```
    pub fn generate(&self, parser: &Parser) -> Result<String, Error> {
        self.check(parser)?;
        Ok(emit::emit(&parser.compiled, &self.options))
    }

    /// Like [`build`], with these choices.
    pub fn build(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let root = path.as_ref();
        let out = std::env::var_os("OUT_DIR").map(PathBuf::from).ok_or_else(|| {
            Error("error: OUT_DIR is not set; call this from a build script\n".to_owned())
        })?;
        let folder = Folder::survey(root).map_err(|error| Error::at(root, error))?;
        let gathered: Vec<_> = folder.grammars.iter().map(|path| gather(path)).collect();
        let included = gathered.iter().flat_map(included_by);
        for path in folder.watched.iter().map(PathBuf::as_path).chain(included) {
            println!("cargo:rerun-if-changed={}", path.display());
        }

        let fragments = fragments(&folder.grammars, &gathered);
        let mut modules = Modules::open(out);
        modules.remove_stale(&fragments)?;
        if folder.grammars.is_empty() {
            return Err(Error::at(root, "there is no .qg file here"));
        }

        let mut errors = String::new();
        for (path, gathered) in folder.grammars.iter().zip(gathered) {
            if !fragments.contains(&Disk.identity(path)) {
                let name = path.strip_prefix(&folder.base).unwrap_or(path).with_extension("rs");
                let text = gathered.and_then(|gathered| self.compile(gathered));
                let written = text.and_then(|text| modules.write(path, &name, &text));
                errors.extend(written.err().map(|Error(text)| text));
            }
        }
        if errors.is_empty() { Ok(()) } else { Err(Error(errors)) }
    }

    /// Gives the warnings about the choices.
    fn check(&self, parser: &Parser) -> Result<String, Error> {
        let diagnostics = emit::check(&parser.compiled, &self.options);
        let messages = parser.sources.render(&diagnostics);
        if diagnostics.iter().any(Diagnostic::is_error) {
            Err(Error(messages))
        } else {
            Ok(messages)
        }
    }

    /// Gives the module's text, and hands the warnings to Cargo.
    fn compile(&self, gathered: Gathered) -> Result<String, Error> {
        let parser = Parser::new(gathered)?;
        let warnings = self.check(&parser)?;
        for line in parser.warnings().lines().chain(warnings.lines()) {
            println!("cargo:warning={line}");
        }
        Ok(emit::emit(&parser.compiled, &self.options))
    }
}

fn included_by(gathered: &Result<Gathered, Error>) -> impl Iterator<Item = &Path> {
    let files = gathered.iter().flat_map(|(sources, _)| &sources.files()[1..]);
    files.filter_map(|file| file.path.as_deref())
}

/// The files that are part of a grammar which is itself part of none. Files that only include
/// each other are not among them, so their cycle is reported.
fn fragments(paths: &[PathBuf], gathered: &[Result<Gathered, Error>]) -> HashSet<PathBuf> {
    let identity = |path| Disk.identity(path);
    let included: HashSet<_> = gathered.iter().flat_map(included_by).map(identity).collect();
    let whole = paths.iter().zip(gathered).filter(|(path, _)| !included.contains(&identity(path)));
    whole.flat_map(|(_, gathered)| included_by(gathered)).map(identity).collect()
}
