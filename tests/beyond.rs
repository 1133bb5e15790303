//! Grammars beyond yacc, against a brute-force parser: actions that wait, more lookahead, and
//! groups that have to be inlined.

mod common {
    pub mod ebnf;
    pub mod program;
}

use common::ebnf::{Collect, Ebnf, TOKENS};
use common::program::qg;
use tempfile::TempDir;

/// Every input up to this length is tried.
const LONGEST: usize = 6;

fn run(grammar: &str, arguments: &str, input: &str) -> String {
    let folder = TempDir::new().unwrap();
    std::fs::write(folder.path().join("g.qg"), grammar).unwrap();
    let outcome = qg(&folder, arguments, input);
    assert_eq!(outcome.status, Some(0), "{grammar}{}", outcome.stderr);
    outcome.success()
}

fn spaced(letters: &str) -> String {
    letters.chars().map(String::from).collect::<Vec<_>>().join(" ")
}

/// The first input on which `qg run` differs from the brute force.
fn difference(grammar: &Ebnf, directives: &str, longest: usize) -> Option<String> {
    let text = grammar.text() + directives;
    let mut inputs = vec![String::new()];
    let mut next = 0;
    while inputs[next].len() < longest {
        let longer = TOKENS.map(|token| format!("{}{token}", inputs[next]));
        inputs.extend(longer);
        next += 1;
    }
    let lines: String = inputs.iter().map(|input| spaced(input) + "\n").collect();
    let output = run(&text, "run g.qg --lines", &lines);
    assert_eq!(output.lines().count(), inputs.len(), "{text}");
    let sentences = grammar.parses(Collect::Sentences(longest));
    let beginnings = grammar.parses(Collect::Beginnings(longest));
    let is_viable = |prefix: &str| {
        let mut from = beginnings.range((prefix.to_owned(), String::new())..);
        from.next().is_some_and(|it| it.0.starts_with(prefix))
    };
    inputs.iter().zip(output.lines()).find_map(|(input, found)| {
        let from = sentences.range((input.clone(), String::new())..);
        let parses = from.take_while(|it| it.0 == *input);
        let mut wanted: Vec<_> = parses.map(|it| spaced(&it.1)).collect();
        if wanted.is_empty() {
            let viable = (1..=input.len()).take_while(|&length| is_viable(&input[..length]));
            wanted.push(format!("error {}", viable.count()));
        }
        (wanted != [found]).then(|| format!("{text}`{input}` gives `{found}`, not {wanted:?}\n"))
    })
}

#[track_caller]
fn agree(grammars: &[&str], directives: &str) {
    let differ = |rules: &&str| difference(&Ebnf::read(rules), directives, LONGEST);
    let differences: String = grammars.iter().filter_map(differ).collect();
    assert!(differences.is_empty(), "{differences}");
}

fn table(rules: &str) -> String {
    run(&Ebnf::read(rules).text(), "explain g.qg --stage precedence", "")
}

const WAITING: [&str; 10] = [
    // Past tokens.
    "S = a p b c | a q b a",
    "S = a p b b b b c | a q b b r b b a | a b b b b b s",
    // Past a rule that outputs nothing.
    "S = a p A c | a q A a ; A = b | A b",
    // Into rules that output actions of their own.
    "S = a p A c | a q A a ; A = b r | b A s",
    "S = p A c | q A a ; A = b b b B r ; B = b s",
    // At the left edge.
    "S = p a a a b | q a a a c",
    "S = A b | B c ; A = p a a a a ; B = q a a a a",
    // Within a repetition.
    "S = (a p b b b c | a q b b b a r)*",
    "S = p a* b | q a* c",
    // The `(a r)+` that `p` waits in is not the one that `(a r)*` unfolds to.
    "S = p (a r)+ b | q a c | c s b (a r)* c | c b s a b",
];

#[test]
fn actions_wait_until_the_paths_part() {
    agree(&WAITING, "");
}

#[test]
fn the_default_does_not_drop_a_term_whose_action_can_wait() {
    agree(&WAITING, "%default shift\n");
}

#[test]
fn two_or_three_tokens_settle_a_choice() {
    let cases = [
        ("S = A b b | B b c ; A = a p ; B = a q", 2),
        ("S = A b b b | B b b c ; A = a p ; B = a q", 3),
        ("S = A b | B b c ; A = a p ; B = a q", 2),
        // The actions wait inside `B`, which has to end before the paths part.
        ("S = p A c | q A a ; A = B B r ; B = b s", 2),
        // Rules without terminators.
        ("S = R* ; R = a b (a q)* p", 2),
        // LR(2), but not LALR(2).
        ("S = a A b a | a B b c | b A b c | b B b a ; A = c p ; B = c q", 2),
    ];
    for (rules, tokens) in cases {
        agree(&[rules], "");
        let table = table(rules);
        assert!(table.contains(&format!("by {tokens} tokens of lookahead")), "{rules}\n{table}");
    }
}

#[test]
fn four_tokens_are_too_many() {
    let grammar = Ebnf::read("S = A b b b b | B b b b c ; A = a p ; B = a q");
    let error = quantum_grammar::compile(&grammar.text()).unwrap_err().to_string();
    assert!(error.contains("3 tokens of lookahead do not settle it"), "{error}");
}

#[test]
fn options_and_repetitions_force_no_early_choice() {
    let grammars = [
        "S = a? b b b c p | b b b a q",
        "S = a* b b b c p | c? b b b a q",
        "S = (a | b) c c c a p | a c c c b q",
        "S = (A c)* A? p ; A = a q | b A b r",
        "S = a* a b p",
    ];
    agree(&grammars, "");
}

#[test]
fn random_grammars_agree_with_the_brute_force() {
    let count = std::env::var("QG_GRAMMARS").map_or(6_000, |count| count.parse().unwrap());
    let (mut compiled, mut differences) = (0, Vec::new());
    for seed in 0..count {
        let grammar = Ebnf::random(seed, 35);
        // A useless rule may hide a cycle, on which the brute force would not end.
        let parser = quantum_grammar::compile(&grammar.text());
        if parser.is_ok_and(|parser| !parser.warnings().contains("rule")) {
            compiled += 1;
            differences.extend(difference(&grammar, "", 5));
        }
    }
    differences.sort_by_key(String::len);
    assert!(differences.is_empty(), "{}", differences.join("\n"));
    assert!(compiled * 100 > count, "only {compiled} grammars compiled");
}
