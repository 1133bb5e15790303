//! The parser generated from qg.qg, against the reader that `qg` itself uses.

mod common {
    pub mod damage;
    pub mod program;
}
#[rustfmt::skip]
#[path = "../generated/qg.rs"]
mod parser;

use std::fs;

use common::damage::damage;
use common::program::qg;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

fn examples() -> Vec<String> {
    let entries = fs::read_dir(format!("{ROOT}/qg-examples")).unwrap();
    let mut texts: Vec<_> = entries
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.extension().is_some_and(|it| it == "qg") || path.ends_with("qg.txt"))
        .map(|path| fs::read_to_string(path).unwrap())
        .collect();
    texts.sort();
    assert!(texts.len() >= 7);
    texts
}

/// The reader's syntax errors. It looks at names only if there is none, so it is given a rule
/// with an unknown name: the message about that shows that the syntax passed.
fn read(text: &str) -> Result<(), String> {
    let outcome =
        qg(format!("{ROOT}/qg-examples"), "check -", format!("probe -> unknown_name;\n{text}"));
    assert_eq!(outcome.status, Some(2), "{outcome:?}");
    match outcome.stderr.contains("`unknown_name`") {
        true => Ok(()),
        false => Err(outcome.stderr),
    }
}

/// The words of the reader's checks that qg.qg leaves out.
const BEYOND_SYNTAX: [&str; 8] = [
    "a token takes one",
    "`%nested` stands between",
    "nothing can nest",
    "cannot include",
    "only a rule that is defined with parameters takes arguments",
    "a term takes one `%prec`",
    "two parameters are named",
    "this is not an escape",
];

/// Whether `text` is well formed, on which both must agree. `None` if the reader does not say.
fn compare(text: &str) -> Option<bool> {
    let (real, generated) = (read(text), parser::parse_str(text, drop));
    if let Err(errors) = &real
        && BEYOND_SYNTAX.iter().any(|words| errors.contains(words))
    {
        return None;
    }
    let verdicts = format!("{generated:?}\n{}", real.clone().err().unwrap_or_default());
    assert_eq!(generated.is_ok(), real.is_ok(), "{text}\n{verdicts}");
    Some(real.is_ok())
}

#[test]
fn reads_every_example() {
    for text in examples() {
        assert_eq!(compare(&text), Some(true));
        let mut actions = Vec::new();
        parser::parse_str(&text, |action| actions.push(action.to_string())).unwrap();
        let run = qg(ROOT, "run qg-examples/qg.qg", &text).success();
        assert_eq!(run.trim_end(), actions.join(" "));
    }
}

#[test]
fn agrees_on_damaged_examples() {
    let spares = "-> = | + * ? ( ) , : ; $ 0 1 ε on @a 'a' /a/ %prec %token %left %shift %start \
        %until %before %except %pattern %name %indent %skip %bytes";
    let spares: Vec<_> = spares.split(' ').map(|word| format!(" {word} ")).collect();
    let spares: Vec<_> = spares.iter().map(String::as_str).collect();
    let mut random = fastrand::Rng::with_seed(5);
    let (mut valid, mut invalid) = (0, 0);
    for text in examples() {
        let text = text.replace('\n', " \n");
        let words = text.split_inclusive(' ').filter(|&word| word != " ");
        let words: Vec<_> = words.collect();
        for _ in 0..40 {
            match compare(&damage(&words, &spares, &mut random)) {
                Some(true) => valid += 1,
                Some(false) => invalid += 1,
                None => {}
            }
        }
    }
    assert!(valid > 80 && invalid > 80, "{valid} and {invalid}");
}

#[test]
fn agrees_on_corners() {
    #[rustfmt::skip]
    let valid = [
        "", "a ->", "a -> b c -> d.", "a = 1 + 0* b; %ignorecase", "on -> shift %shift on on on $",
        "a → ε | x : y+ /* c */", "f(x, y) = x y a -> f(b | c, ε)", "%token a b 'b' c /[/]/",
        "%token a /a/ %until 'b' %not_before /c/ | 'd' b | /e/", "%skip '/*' %nested '*/' /a/",
        "%skip ε", "%pattern a /a/ b 'b'", "%indent a b c %except '(' ')' d e", "%contextual",
        "%tight a %silent 'a' %external b %bytes %eager", "%name a 'an a' '+' 'plus'", "a -> b $ | x:$?",
        "%fork a on $ %default fork %prefer a @b %resume fork", "%left $ a -> %prec $",
    ];
    #[rustfmt::skip]
    let invalid = [
        "a", "a =", "a = b | c", "a -> 1", "a -> b;;", "a -> x:", "a -> (b", "%left", "a -> ''",
        "%shift a on", "f (x) -> x", "f(x) -> x a -> f()", "f(x, y) -> x a -> f(b,)", "f(x y) -> x",
        "f(x,) -> x", "f(1) -> x", "%token a %until 'b'", "%token a /a/ |", "%skip 'a' %before",
        "%skip", "%pattern a", "%indent a b", "%indent a b c %except 'a'", "%tight", "%name a",
        "%default reduce", "%include a", "%bytes a", "%prefer", "%except 'a' 'b'",
    ];
    for (texts, verdict) in [(&valid[..], true), (&invalid[..], false)] {
        for text in texts {
            assert_eq!(compare(text), Some(verdict), "{text}");
        }
    }
}
