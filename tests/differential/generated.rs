//! Generated parsers for many grammars, in one program.

use std::fs;
use std::process::Command;

use tempfile::TempDir;

use crate::Case;
use crate::common::program::{Outcome, feed};

/// Prints for each line what `qg run --tokens --lines` would, with the parser that is named. With a
/// second argument it adds how many lexemes were read before each action, or the kind of error.
const DRIVER: &str = r#"
macro_rules! run {
    ($($parser:ident)*) => {$(
        if std::env::args().nth(1).unwrap() == stringify!($parser) {
            let detail = |text: String| if std::env::args().len() > 2 { text } else { String::new() };
            for line in std::io::stdin().lines() {
                let (line, mut trace, reads) = (line.unwrap(), Vec::new(), std::cell::Cell::new(0));
                let mut words = line.split_whitespace();
                let tokens = std::iter::from_fn(|| {
                    reads.set(reads.get() + 1);
                    words.next().map(|word| word.parse().ok().expect(word))
                });
                let emit = |action| trace.push(format!("{action}{}", detail(format!("@{}", reads.get()))));
                let result = match std::env::args().len() {
                    2 => $parser::parse(tokens.collect::<Vec<_>>(), emit),
                    _ => $parser::parse(tokens, emit),
                };
                match result {
                    Ok(()) => println!("{}", trace.join(" ")),
                    Err(it) => println!("error {}{}", it.index(), detail(format!(" {:?}", it.kind()))),
                }
            }
        }
    )*};
}
"#;

pub struct Parsers(TempDir);

impl Parsers {
    pub fn new<'a>(grammars: impl Iterator<Item = (&'a Case, &'a str)>) -> Self {
        let folder = TempDir::new().unwrap();
        let (mut main, mut names) = (DRIVER.to_owned(), String::new());
        for (case @ Case { seed, .. }, grammar) in grammars {
            let built = case.qg(grammar, "build --no-lexer --with actions");
            assert_eq!(built.status, Some(0), "QG_SEED={seed}: {}\n{grammar}", built.stderr);
            fs::write(folder.path().join(format!("parser_{seed}.rs")), built.stdout).unwrap();
            main += &format!("mod parser_{seed};\n");
            names += &format!(" parser_{seed}");
        }

        main += &format!("fn main() {{ run!({names}); }}");
        fs::write(folder.path().join("main.rs"), main).unwrap();
        let arguments = ["--edition=2024", "main.rs", "-o", "parsers"];
        feed(Command::new("rustc").args(arguments).current_dir(&folder), b"").success();
        Self(folder)
    }

    pub fn run(&self, case: &Case, has_details: bool) -> Outcome {
        let mut command = Command::new(self.0.path().join("parsers"));
        command.arg(format!("parser_{}", case.seed)).args(has_details.then_some("details"));
        feed(&mut command, case.text().as_bytes())
    }
}
