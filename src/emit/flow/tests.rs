//! Generated functions of every form against the interpreter, on random grammars.

use std::cell::Cell;
use std::fmt::Write;
use std::process::Command;

use fastrand::Rng;

use super::{LIMITS, Limits};
use crate::compile::{Compiled, compile};
use crate::emit::{Options, Part, emit};
use crate::grammar::{Grammar, Symbol, TokenId};
use crate::machine::encode::code;
use crate::runtime::{Codes, Peeking, Settings, Trace, walk};
use crate::support::id::Id;

const GRAMMARS: u64 = 16;
const INPUTS: usize = 60;
const TOKENS: [&str; 10] = ["a", "b", "c", "d", "e", "f", "g", "h", "i", "j"];

thread_local! {
    /// Lets a small grammar take the form of a large one.
    pub(super) static CHOSEN_LIMITS: Cell<Limits> = const { Cell::new(LIMITS) };
}

/// Rules call each other freely, so that the machine has cycles with several ways in.
fn random_grammar(random: &mut Rng) -> String {
    let rules = random.usize(2..=7);
    let mut text = format!("%tokens {}\n%default shift\n", TOKENS.join(" "));
    if random.u8(..4) == 0 {
        text += "%start r0 r1\n";
    }

    for rule in 0..rules {
        // The first term makes the rule productive, and the second makes the next one reachable.
        let mut terms = vec![vec![random.choice(TOKENS).unwrap().to_owned()]];
        for index in 0..random.usize(1..=4) {
            let mut term: Vec<_> =
                (0..random.usize(..4)).map(|_| random_symbol(random, rules)).collect();
            if index == 0 {
                term.insert(random.usize(..=term.len()), format!("r{}", (rule + 1) % rules));
            }
            terms.push(term);
        }
        for (index, term) in terms.iter().enumerate() {
            let action =
                if random.u8(..4) > 0 { format!("@y{rule}_{index}") } else { String::new() };
            writeln!(text, "r{rule} -> {} {action}", term.join(" ")).unwrap();
        }
    }
    text
}

fn random_symbol(random: &mut Rng, rules: usize) -> String {
    match random.u8(..20) {
        0..12 => random.choice(TOKENS).unwrap().to_owned(),
        12 => "@middle".to_owned(),
        _ => format!("r{}", random.usize(..rules)),
    }
}

/// A derivation, which is damaged one time in three.
fn random_input(grammar: &Grammar, start: usize, random: &mut Rng) -> Vec<TokenId> {
    let (mut input, mut pending) = (Vec::new(), vec![Symbol::Rule(grammar.starts[start])]);
    for step in 0..500 {
        match pending.pop() {
            Some(Symbol::Token(token)) => input.push(token),
            Some(Symbol::Rule(rule)) => {
                let terms = &grammar.rules[rule].terms;
                let term = terms[if step < 30 { random.usize(..terms.len()) } else { 0 }];
                pending.extend(grammar.terms[term].inputs().rev());
            }
            _ => break,
        }
    }
    if random.u8(..3) == 0 {
        input.insert(random.usize(..=input.len()), TokenId::new(random.usize(..TOKENS.len())));
    }
    input
}

/// The actions, and after an error its index and the tokens that could have come.
fn interpreted(compiled: &Compiled, start: usize, input: &[TokenId]) -> String {
    let grammar = compiled.grammar();
    let mut trace = Vec::new();
    let result = compiled.encoded.with(|tables| {
        let source = Peeking::new(Codes(input.iter().map(|&token| code(grammar, token))));
        let settings = Settings { start, ..Settings::DEFAULT };
        walk(tables, settings, source, &mut Trace(|action| trace.push(action)))
    });
    match result.map_err(crate::runtime::Error::from) {
        Ok(()) => trace.iter().map(|&it| format!("{} ", grammar.actions[it].name)).collect(),
        Err(error) => format!("error {} {}", error.index(), error.expected().len()),
    }
}

/// Prints for each input what `interpreted` gives.
const DRIVER: &str = r#"
macro_rules! run {
    ($module:ident, $inputs:expr) => {
        for (start, input) in $inputs {
            let tokens = input.split_whitespace().map(|word: &str| word.parse().ok().unwrap());
            let mut trace = String::new();
            match $module::Parser::new().start(start).parse(tokens, |it| trace += &format!("{it} ")) {
                Ok(()) => println!("{trace}"),
                Err(error) => println!("error {} {}", error.index(), error.expected().len()),
            }
        }
    };
}
"#;

/// Returns the modules, once their output has been found equal to the interpreter's.
fn check(limits: Limits, parts: &[Part]) -> Vec<String> {
    CHOSEN_LIMITS.set(limits);
    let options =
        Options { parts: Some(parts.to_vec()), without_lexer: true, ..Options::default() };
    let (mut modules, mut calls, mut expected) = (Vec::new(), String::new(), Vec::new());
    for seed in 0..GRAMMARS {
        let mut random = Rng::with_seed(seed);
        let mut texts = std::iter::repeat_with(|| random_grammar(&mut random));
        let (compiled, text) = texts.find_map(|text| Some((compile(&text).0?, text))).unwrap();
        let grammar = compiled.grammar();
        modules.push(emit(&compiled, &options));

        let mut inputs = String::new();
        for index in 0..INPUTS {
            let start = index % grammar.starts.len();
            let input = random_input(grammar, start, &mut random);
            let words = grammar.symbols_text(input.iter().copied().map(Symbol::Token));
            write!(inputs, "(m{seed}::Start::R{start}, {words:?}),").unwrap();
            expected.push((interpreted(&compiled, start, &input), format!("`{words}` by\n{text}")));
        }
        writeln!(calls, "run!(m{seed}, [{inputs}]);").unwrap();
    }

    let module = |(seed, text)| format!("mod m{seed} {{\n{text}}}\n");
    let all: String = modules.iter().enumerate().map(module).collect();
    let output = build_and_run(&format!("{all}{DRIVER}fn main() {{\n{calls}}}\n"));
    assert_eq!(output.lines().count(), expected.len());
    for (found, (expected, case)) in output.lines().zip(&expected) {
        assert_eq!(found, expected, "{case}");
    }

    let errors = expected.iter().filter(|it| it.0.starts_with("error")).count();
    assert!((20..80).contains(&(100 * errors / expected.len())), "too few of one kind of input");
    modules
}

fn build_and_run(program: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("main.rs"), program).unwrap();
    let run = |command: &mut Command| {
        let output = command.current_dir(&folder).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    };
    run(Command::new("rustc").args(["--edition=2024", "-Dwarnings", "main.rs"]));
    run(&mut Command::new(folder.path().join("main")))
}

fn count(modules: &[String], text: &str) -> usize {
    modules.iter().filter(|module| module.contains(text)).count()
}

#[test]
fn one_function_agrees_with_the_interpreter() {
    for part in [Part::Actions, Part::Tree] {
        let modules = check(LIMITS, &[part]);
        assert!((2..modules.len() - 2).contains(&count(&modules, "'dispatch")));
        assert_eq!(count(&modules, "m.close(Term::") > 0, part == Part::Tree);
    }
}

#[test]
fn a_long_function_agrees_with_the_interpreter() {
    let modules = check(Limits { inlining: 0, ..LIMITS }, &[Part::Tree]);
    assert_eq!(count(&modules, "self.sink.close_apart("), modules.len());
}

#[test]
fn pieces_and_switch_tables_agree_with_the_interpreter() {
    let limits = Limits { function: 0, piece: 80, chain: 200, alternatives: 2, ..LIMITS };
    let modules = check(limits, &[Part::Actions]);
    assert!(count(&modules, "Label::Accept") > modules.len() / 2);
    assert!(count(&modules, "_ARM[m.ahead()]") > modules.len() / 2);
}

#[test]
fn tables_agree_with_the_interpreter() {
    let modules = check(Limits { machine: 0, ..LIMITS }, &[Part::Actions]);
    assert_eq!(count(&modules, "use self::names::*"), 0);
}

/// The program holds the assertions.
#[test]
fn tables_give_the_same_values() {
    CHOSEN_LIMITS.set(Limits { machine: 0, ..LIMITS });
    let compiled = compile(include_str!("../../../tests/modules/values.qg")).0.unwrap();
    let module = emit(&compiled, &Options { without_lexer: true, ..Options::default() });
    assert!(module.contains("runtime::interpret_with(&TABLES"));

    let program = include_str!("../../../tests/modules/values.rs.in");
    build_and_run(&format!("mod parser {{\n{module}}}\n{program}"));
}

#[test]
fn the_only_numbers_in_a_machine_count_pops() {
    let compiled = compile(include_str!("../../../qg-examples/lua.qg")).0.unwrap();
    let module = emit(&compiled, &Options::default());
    let lines = module.lines().skip_while(|line| !line.starts_with("fn machine<"));
    let code: Vec<_> = lines.take_while(|&line| line != "}").collect();
    assert!(code.len() > 500);

    for line in code.iter().filter_map(|line| line.split("//").next()) {
        let words: Vec<_> = line.split(|it: char| !it.is_alphanumeric() && it != '_').collect();
        let is_bare = |pair: &[&str]| pair[1].parse::<u32>().is_ok() && pair[0] != "pop";
        assert!(!words.windows(2).any(is_bare), "{line}");
    }
    let dispatches = code.iter().filter(|line| line.contains("continue 'dispatch")).count();
    assert!(dispatches <= 25, "{dispatches} jumps go through the dispatch");
}
