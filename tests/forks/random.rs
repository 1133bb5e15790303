//! Random grammars against the reference, on every short input.

use fastrand::Rng;

use crate::reference::{Grammar, Verdict};
use crate::run;

/// All the strings of at most `longest` of these letters, without idle spaces.
fn inputs(letters: &str, longest: usize) -> Vec<String> {
    let mut inputs = vec![String::new()];
    let mut next = 0;
    while inputs[next].len() < longest {
        let longer: Vec<_> = letters.chars().map(|it| format!("{}{it}", inputs[next])).collect();
        inputs.extend(longer);
        next += 1;
    }
    inputs.retain(|input| !input.contains("  ") && !input.ends_with(' '));
    inputs
}

/// Tries the first grammars that compile without a warning. `dress` adds their directives.
fn agree(tokens: &[&'static str], inputs: &[String], dress: impl Fn(&mut Grammar, &mut Rng)) {
    let count = std::env::var("QG_GRAMMARS").map_or(40, |count| count.parse().unwrap());
    let lines: String = inputs.iter().map(|input| format!("{input}\n")).collect();
    let (mut tried, mut accepted, mut ambiguous, mut differences) = (0, 0, 0, Vec::new());
    for seed in 0.. {
        let mut random = Rng::with_seed(seed);
        let mut grammar = Grammar::random(&mut random, tokens);
        dress(&mut grammar, &mut random);
        let text = grammar.text();
        let is_harmless = |line: &str| !line.starts_with("warning") || line.contains("prefer");
        let is_plain = |parser: quantum_grammar::Parser| parser.warnings().lines().all(is_harmless);
        if !quantum_grammar::compile(&text).is_ok_and(is_plain) {
            continue;
        }
        let forks = || run(&text, "explain g.qg --stage precedence", "").success().contains("fork");
        if seed % 8 > 0 && !forks() {
            continue;
        }

        let output = run(&text, "run g.qg --lines", &lines).success();
        assert_eq!(output.lines().count(), inputs.len(), "{text}");
        differences.extend(inputs.iter().zip(output.lines()).find_map(|(input, found)| {
            let wanted = grammar.parse(input);
            accepted += usize::from(matches!(wanted, Verdict::Actions(_)));
            ambiguous += usize::from(wanted == Verdict::Ambiguous);
            let is_right = match &wanted {
                Verdict::Actions(actions) => found == actions,
                Verdict::Ambiguous | Verdict::Wrong => found.starts_with("error"),
            };
            (!is_right).then(|| format!("{text}`{input}` gives `{found}`, not {wanted:?}\n"))
        }));
        tried += 1;
        if tried == count {
            break;
        }
    }

    differences.sort_by_key(String::len);
    let smallest = differences[..differences.len().min(3)].join("\n");
    assert!(differences.is_empty(), "{} grammars differ\n{smallest}", differences.len());
    assert!(
        accepted > count && ambiguous > count / 4,
        "{accepted} accepted, {ambiguous} ambiguous"
    );
}

fn prefer_some(grammar: &mut Grammar, random: &mut Rng) {
    grammar.preferred = (0..grammar.terms()).filter(|_| random.u8(..4) > 0).collect();
    random.shuffle(&mut grammar.preferred);
}

#[test]
fn the_one_parse_survives() {
    agree(&["a", "b"], &inputs("ab", 6), |_, _| {});
}

#[test]
fn the_preferred_parse_survives() {
    agree(&["a", "b"], &inputs("ab", 6), prefer_some);
}

#[test]
fn each_path_scans_for_itself() {
    agree(&["a", "aa", "ab", "b"], &inputs("ab", 6), |grammar, _| grammar.is_contextual = true);
}

#[test]
fn a_space_ends_the_paths_that_are_tight_there() {
    agree(&["a", "b"], &inputs("ab ", 5), |grammar, random| {
        grammar.tight = (0..grammar.rules()).filter(|_| random.bool()).collect();
    });
}
