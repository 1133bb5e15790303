//! The grammar of Hopkins's post, from its equations to its checked-in parser.

mod common {
    pub mod program;
}
#[rustfmt::skip]
#[path = "../generated/hopkins.rs"]
mod hopkins;

use std::fs;

use common::program::qg;
use tempfile::TempDir;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");
const GRAMMAR: &str = include_str!("../qg-examples/hopkins.qg");
const INPUT: &str = "w x b x b x d o x q u x z x q x z c";
const TRACE: &str = "y9 y9 y6 y9 y6 y4 y9 y7 y3 y5 y9 y3 y5 y0";

fn explain(stage: &str) -> String {
    qg(ROOT, &format!("explain qg-examples/hopkins.qg --stage {stage}"), "").success()
}

#[test]
fn every_entry_point_gives_the_posts_trace() {
    let mut from_text = Vec::new();
    hopkins::parse_str(INPUT, |action| from_text.push(action.to_string())).unwrap();
    assert_eq!(from_text.join(" "), TRACE);

    let mut from_tokens = Vec::new();
    let tokens = INPUT.split(' ').map(|word| word.parse().unwrap());
    hopkins::parse(tokens, |action| from_tokens.push(action.to_string())).unwrap();
    assert_eq!(from_tokens, from_text);

    assert_eq!(qg(ROOT, "run qg-examples/hopkins.qg", INPUT).success().trim_end(), TRACE);
}

#[test]
fn levels_make_the_same_machine_as_cells() {
    let rules = &GRAMMAR[..GRAMMAR.find("%shift").unwrap()];
    let levels = "%precedence t\n%precedence e\n%left b\n%precedence p\n%precedence u\n";
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join("levels.qg"), [rules, levels].concat()).unwrap();
    assert_eq!(qg(&folder, "run levels.qg", INPUT).success().trim_end(), TRACE);

    // Levels also tell messages which tokens are operators.
    let is_compared = |line: &&str| !line.contains("likeliest: &[");
    let checked_in = include_str!("../generated/hopkins.rs").lines().filter(is_compared);
    assert!(
        qg(&folder, "build levels.qg", "").success().lines().filter(is_compared).eq(checked_in)
    );
}

#[test]
fn the_quantum_grammar_is_the_posts() {
    let posted = [
        "start = <0| S",
        "S = w <1| E + i <2| E + x q <4| E + o <5| L",
        "SF = |0> + |1> y0 SF + |2> (y1 SF + e <3| S) + |3> y2 SF + |6> y5 LF",
        "L = y4 LF",
        "LF = |5> c SF + <6| S",
        "E = u <8| E + x y9 EF + m <9| E",
        "EF = |1> d <1| S + |2> t <2| S + |4> z y3 SF + |7> y6 EF + |8> y7 EF + |9> n EF + b <7| E + p y8 EF",
    ];
    assert_eq!(explain("quantum").lines().collect::<Vec<_>>(), posted);
}

#[test]
fn the_machine_has_the_states_of_the_posts_program() {
    let machine = explain("machine");
    let mut states: Vec<_> = machine.lines().filter_map(|line| line.strip_suffix(':')).collect();
    states.retain(|name| !["start", "Frames"].contains(name));
    states.sort_unstable();
    assert_eq!(states, ["E", "EF", "LF", "S", "SF"]);
}

#[test]
fn every_stage_matches_its_snapshot() {
    for stage in ["factored", "bracketed", "chopped", "quantum", "precedence", "machine"] {
        insta::assert_snapshot!(stage, explain(stage));
    }
}

#[test]
fn the_function_is_short_and_needs_no_dispatch() {
    let module = include_str!("../generated/hopkins.rs");
    let function = &module[module.find("\nfn machine").unwrap()..];
    let function = &function[..function.find("\n}\n").unwrap() + 2];
    assert!(function.trim().lines().count() <= 150);
    assert!(!function.contains("state ="));
}
