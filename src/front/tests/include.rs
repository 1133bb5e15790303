use std::path::{Path, PathBuf};

use super::*;

/// Files by their paths. The first is the main one.
struct Folder<'a>(&'a [(&'a str, &'a str)]);

impl Loader for Folder<'_> {
    fn text(&self, path: &Path) -> Result<String, String> {
        let file = self.0.iter().find(|(name, _)| Path::new(name) == path);
        file.map(|(_, text)| (*text).to_owned()).ok_or("no such file".to_owned())
    }

    fn identity(&self, path: &Path) -> PathBuf {
        path.to_owned()
    }
}

fn load(files: &[(&str, &str)]) -> (Option<Grammar>, String) {
    let (name, text) = files[0];
    let (sources, errors) = gather(name, Some(Path::new(name)), text, &Folder(files));
    let (grammar, told) = if errors.is_empty() { read_sources(&sources) } else { (None, errors) };
    (grammar, sources.render(&told))
}

#[test]
fn a_file_stands_where_it_is_first_included() {
    let (grammar, told) = load(&[
        (
            "g.qg",
            "%left '+' %include 'lib/a.qg'; %include 'lib/b.qg' %left '^' s -> f(a, b) '+' '^'",
        ),
        ("lib/a.qg", "%include 'c.qg' a -> N // no line end"),
        ("lib/b.qg", "%include 'c.qg' b -> '*'"),
        ("lib/c.qg", "%token N /1/ %left '*' f(x, y) -> x y"),
    ]);
    let grammar = grammar.expect(&told);
    let tokens: Vec<_> = grammar.tokens.ids().map(|token| grammar.token_text(token)).collect();
    assert_eq!(tokens, ["\"+\"", "N", "\"*\"", "\"^\""]);
    assert_eq!(grammar.rules[grammar.starts[0]].name, "s");
}

#[test]
fn each_label_points_into_its_own_file() {
    let (_, told) = load(&[
        ("g.qg", "%include 'a.qg'\n\n%token N /2/\ns -> N"),
        ("a.qg", "// tokens\n  %token N /1/"),
    ]);
    let places: Vec<_> = told.lines().filter_map(|line| line.trim().strip_prefix("--> ")).collect();
    assert_eq!(places, ["g.qg:3:8", "a.qg:2:10"], "{told}");
}

#[test]
fn what_cannot_be_included_is_an_error_with_its_place() {
    let main = ("g.qg", "s -> 'x'\n%include 'a.qg'");
    for (other, parts) in [
        (("a.qg", "\n%include 'g.qg'"), ["g.qg includes a.qg includes g.qg", "a.qg:2:10"]),
        (("b.qg", ""), ["cannot include a.qg: no such file", "g.qg:2:10"]),
        (("a.qg", "| 'y'"), ["expected a rule or a directive", "a.qg:1:1"]),
        (("a.qg", "t -> ("), ["the end of the file", "a.qg:1:7"]),
        (("a.qg", "%include a"), ["a file's name in quotes", "a.qg:1:10"]),
    ] {
        let (grammar, told) = load(&[main, other]);
        assert!(grammar.is_none() && parts.iter().all(|part| told.contains(part)), "{told}");
    }
    refuses("%include 'a.qg' s -> 'x'", &["read from a file"]);
}
