//! The public interface of the library.

use std::fmt;
use std::path::{Path, PathBuf};

use crate::compile::{self, Compiled};
use crate::emit::{Options, emit};
use crate::support::diagnostic::render;
use crate::support::files;

/// A compiled grammar.
pub struct Parser {
    compiled: Compiled,
    warnings: String,
}

/// Why a grammar did not compile, in the words of `qg check`.
///
/// `Debug` prints the same text as `Display`, so `unwrap` and `?` in a build script show it well.
#[derive(Clone, PartialEq, Eq)]
pub struct Error(String);

/// Compiles the text of a `.qg` file.
///
/// ```
/// let parser = quantum_grammar::compile(r#"list -> ("item" @item)*"#)?;
/// assert!(parser.to_rust().contains("pub fn parse_str"));
///
/// let error = quantum_grammar::compile("list -> itme").unwrap_err();
/// assert!(error.to_string().contains("`itme`"));
/// # Ok::<(), quantum_grammar::Error>(())
/// ```
pub fn compile(text: &str) -> Result<Parser, Error> {
    compile_named(text, "<grammar>")
}

/// Reads and compiles a `.qg` file.
pub fn compile_file(path: impl AsRef<Path>) -> Result<Parser, Error> {
    let path = path.as_ref();
    let text = files::read_text(path).map_err(|error| Error::at(path, error))?;
    compile_named(&text, &path.display().to_string())
}

fn compile_named(text: &str, name: &str) -> Result<Parser, Error> {
    let (compiled, diagnostics) = compile::compile(text);
    let messages = render(&diagnostics, name, text);
    match compiled {
        Some(compiled) => Ok(Parser { compiled, warnings: messages }),
        None => Err(Error(messages)),
    }
}

impl Parser {
    /// The generated module, with a lexer that needs the `logos` crate.
    pub fn to_rust(&self) -> String {
        emit(&self.compiled, &Options::default())
    }

    /// The generated module without a lexer. It needs no crate.
    pub fn to_rust_without_lexer(&self) -> String {
        emit(&self.compiled, &Options { without_lexer: true, ..Options::default() })
    }

    /// The warnings, as `qg check` prints them; empty if there are none.
    pub fn warnings(&self) -> &str {
        &self.warnings
    }
}

/// For a build script: compiles one `.qg` file, or every one under a folder, into `OUT_DIR`.
///
/// `src/calc.qg` becomes `calc.rs` for the path `src` or `src/calc.qg`, and `src/a/b.qg` becomes
/// `a/b.rs` for the path `src`. Cargo is told to rerun the script when a grammar changes, and
/// shows the warnings.
///
/// ```no_run
/// quantum_grammar::build("src").unwrap();
/// ```
pub fn build(path: impl AsRef<Path>) -> Result<(), Error> {
    build_with(path.as_ref(), &Options::default())
}

/// Like [`build`], for modules without a lexer.
pub fn build_without_lexer(path: impl AsRef<Path>) -> Result<(), Error> {
    build_with(path.as_ref(), &Options { without_lexer: true, ..Options::default() })
}

fn build_with(root: &Path, options: &Options) -> Result<(), Error> {
    let out = std::env::var_os("OUT_DIR").map(PathBuf::from);
    let out = out.ok_or_else(|| {
        Error("error: OUT_DIR is not set; call this from a build script\n".to_owned())
    })?;
    // For a folder this covers new grammars too.
    println!("cargo:rerun-if-changed={}", root.display());
    let (base, paths) = match root.is_dir() {
        true => (root, grammars_under(root).map_err(|error| Error::at(root, error))?),
        false => (root.parent().unwrap_or(root), vec![root.to_owned()]),
    };
    if paths.is_empty() {
        return Err(Error::at(root, "there is no .qg file here"));
    }
    let build_one = |path: &PathBuf| {
        let parser = compile_file(path)?;
        parser.warnings.lines().for_each(|line| println!("cargo:warning={line}"));
        let target = out.join(path.strip_prefix(base).unwrap_or(path)).with_extension("rs");
        let text = emit(&parser.compiled, options);
        // An untouched file spares the crate a rebuild.
        if std::fs::read(&target).is_ok_and(|old| old == text.as_bytes()) {
            return Ok(());
        }
        let folder = target.parent().map_or(Ok(()), std::fs::create_dir_all);
        folder
            .and_then(|()| files::write_atomically(&target, &text, &[path]))
            .map_err(|error| Error::at(&target, error))
    };
    let errors: String =
        paths.iter().filter_map(|path| build_one(path).err()).map(|Error(text)| text).collect();
    if errors.is_empty() { Ok(()) } else { Err(Error(errors)) }
}

/// Sorted. Links to folders, hidden folders and Cargo's `target` are passed over.
fn grammars_under(root: &Path) -> std::io::Result<Vec<PathBuf>> {
    let (mut folders, mut grammars) = (vec![root.to_owned()], Vec::new());
    while let Some(folder) = folders.pop() {
        for entry in std::fs::read_dir(folder)? {
            let entry = entry?;
            let path = entry.path();
            if entry.file_name().to_string_lossy().starts_with('.') {
                continue;
            }
            if entry.file_type()?.is_dir() {
                folders.extend((!path.join("CACHEDIR.TAG").exists()).then_some(path));
            } else if path.extension().is_some_and(|extension| extension == "qg") {
                grammars.push(path);
            }
        }
    }
    grammars.sort();
    Ok(grammars)
}

impl Error {
    fn at(path: &Path, problem: impl fmt::Display) -> Self {
        Self(format!("error: {}: {problem}\n", path.display()))
    }
}

impl fmt::Debug for Parser {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Parser").finish_non_exhaustive()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.0.trim_end())
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // It follows "Error: " or the like, and a diagnostic needs its own lines.
        write!(f, "\n{self}")
    }
}

impl std::error::Error for Error {}
