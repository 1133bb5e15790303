//! What `qg` says about conflicts, and that what it says is true.

mod common {
    pub mod ebnf;
    pub mod program;
}

use std::sync::LazyLock;

use common::ebnf::{Collect, Ebnf};
use common::program::qg;
use quantum_grammar::compile;
use tempfile::TempDir;

const HOPKINS: &str = include_str!("../qg-examples/hopkins.qg");
const OFFERS: &str = "= to settle ";
const LOSS: &str = "loses sentences, such as: ";
const INPUT: &str = "a shortest input that reaches it: ";
const SENTENCE: &str = "a sentence with two parses: ";

fn bare_hopkins() -> &'static str {
    &HOPKINS[..HOPKINS.find("%shift").unwrap()]
}

fn run(grammar: &str, arguments: &str, input: &str) -> String {
    let folder = TempDir::new().unwrap();
    std::fs::write(folder.path().join("g.qg"), grammar).unwrap();
    qg(&folder, arguments, input).success()
}

#[track_caller]
fn report(grammar: &str) -> String {
    compile(grammar).unwrap_err().to_string()
}

/// The rest of each line that holds `start`.
fn after<'a>(report: &'a str, start: &str) -> Vec<&'a str> {
    report.lines().filter_map(|line| Some(line.split_once(start)?.1)).collect()
}

/// What each message offers. The lines for a table of operators are one offer.
fn offers(report: &str) -> Vec<Vec<String>> {
    let offer = |rest: &str| {
        let lines = rest.lines().skip(1).map(str::trim).take_while(|line| line.starts_with('%'));
        let lines: Vec<_> = lines.map(str::to_owned).collect();
        if rest.starts_with("them") { vec![lines.join("\n")] } else { lines }
    };
    report.split(OFFERS).skip(1).map(offer).collect()
}

/// Pastes the first line of each message until the grammar compiles, and gives what was pasted.
fn settle(grammar: &str) -> Result<String, String> {
    let mut pasted = String::new();
    loop {
        let Err(error) = compile(&format!("{grammar}\n{pasted}")) else {
            return Ok(pasted);
        };
        let report = error.to_string();
        let lines: Vec<_> = offers(&report).into_iter().map(|mut lines| lines.remove(0)).collect();
        if lines.is_empty() || lines.iter().any(|line| pasted.contains(line)) {
            let headline = report.lines().find(|line| line.starts_with("error"));
            return Err(format!("{grammar}{pasted}{}\n", headline.unwrap()));
        }
        pasted += &(lines.join("\n") + "\n");
    }
}

/// The random grammars that have a conflict and no other fault, each with its report.
fn conflicted() -> &'static [(Ebnf, String)] {
    static GRAMMARS: LazyLock<Vec<(Ebnf, String)>> = LazyLock::new(find_conflicted);
    &GRAMMARS
}

fn find_conflicted() -> Vec<(Ebnf, String)> {
    let count = std::env::var("QG_GRAMMARS").map_or(1_000, |count| count.parse().unwrap());
    let with_report = |seed| {
        let grammar = Ebnf::random(seed, [0, 15, 40][seed as usize % 3]);
        let report = compile(&grammar.text()).err()?.to_string();
        report.contains(OFFERS).then_some((grammar, report))
    };
    let grammars: Vec<_> = (0..count).filter_map(with_report).collect();
    assert!(grammars.len() as u64 * 20 > count, "only {} have conflicts", grammars.len());
    grammars
}

#[test]
fn the_reference_grammar_has_five_conflicts() {
    let report = report(bare_hopkins());
    let cells = ["y1 on e`", "y6 on b`", "y6 on p`", "y7 on b`", "y7 on p`"];
    assert_eq!(after(&report, "conflict: nothing settles `"), cells);
    insta::assert_snapshot!(report);
    let settled = bare_hopkins().to_owned() + &settle(bare_hopkins()).unwrap();
    let actions = run(&settled, "run g.qg", "w x b x b x d o x q u x z x q x z c");
    assert_eq!(actions, "y9 y9 y6 y9 y6 y4 y9 y7 y3 y5 y9 y3 y5 y0\n");
}

#[test]
fn the_table_holds_the_cells_that_occur() {
    let table = run(HOPKINS, "explain g.qg --stage precedence", "");
    assert_eq!(table.matches(" on ").count(), 5);
    insta::assert_snapshot!(table);
}

#[test]
fn two_terms_that_end_together() {
    insta::assert_snapshot!(report("%tokens x\nS -> A | B\nA -> x @a\nB -> x"));
}

#[test]
fn a_choice_that_needs_endless_lookahead() {
    insta::assert_snapshot!(report("%tokens x n a b\nS -> A n* a | B n* b\nA -> x @p\nB -> x @q"));
}

#[test]
fn every_offered_line_settles_its_conflict() {
    let grammars = [
        "%tokens i e x\nS -> i S | i S e S | x",
        "%tokens i e x\nS -> i S (e S)? @if | x",
        "%tokens i e x\nS -> i S (e S)? | x",
        "E -> E \"+\" E | \"x\"",
        "%tokens x\nS -> x | x",
        "%tokens x\nS -> x @p | x @q",
        "%tokens a b\nS -> a @p b | a @q b",
        "%tokens a b\nS -> (b a*)+ a?",
        "S -> pair(\"-\")\npair(op) -> pair(op) op pair(op) | \"x\"",
        "%tokens a b\nS -> (a | b S)* b?",
        "%tokens a\nS -> error | error",
    ];
    for grammar in grammars {
        let report = report(grammar);
        let cells = after(&report, "conflict: nothing settles ");
        assert!(!cells.is_empty(), "{report}");
        for (cell, lines) in cells.iter().zip(offers(&report)) {
            for line in lines {
                let pasted = format!("{grammar}\n{line}\n");
                let left = compile(&pasted).err().map(|it| it.to_string()).unwrap_or_default();
                assert!(!left.contains(cell), "{pasted}{left}");
                settle(&pasted).unwrap_or_else(|failure| panic!("{failure}"));
            }
        }
    }
}

#[test]
fn pasting_the_first_lines_settles_random_grammars() {
    let grammars = conflicted();
    let mut failures: Vec<_> =
        grammars.iter().filter_map(|it| settle(&it.0.text()).err()).collect();
    failures.sort_by_key(String::len);
    assert!(
        failures.is_empty(),
        "{} of {}:\n{}",
        failures.len(),
        grammars.len(),
        failures.join("\n")
    );
}

#[test]
fn an_ambiguous_sentence_has_two_parses() {
    let mut checked = 0;
    for (grammar, report) in conflicted() {
        let sentences = after(report, SENTENCE);
        let lines: String = sentences.iter().map(|it| it.replace('ε', "") + "\n").collect();
        let counts = run(&grammar.text(), "run g.qg --count --lines", &lines);
        assert_eq!(counts.lines().count(), sentences.len());
        for count in counts.lines() {
            let is_ambiguous = count.parse::<u128>().is_ok_and(|count| count >= 2);
            assert!(is_ambiguous, "{}{lines}{counts}", grammar.text());
            checked += 1;
        }
    }
    assert!(checked > 100, "{checked}");
}

/// The line that `qg run --lines` prints for `input` once the cell rejects it.
fn rejected(grammar: &str, cell: &str, input: &str) -> Option<String> {
    let grammar = format!("{grammar}%reject {}\n", cell.trim_matches('`'));
    let input = input.replace(['•', '$'], "") + "\n";
    compile(&grammar).ok().map(|_| run(&grammar, "run g.qg --lines", &input))
}

fn tokens_before(input: &str) -> usize {
    input.split(' ').position(|word| word == "•").unwrap()
}

#[test]
fn the_reference_inputs_reach_their_cells() {
    let report = report(bare_hopkins());
    let (offers, inputs) = (offers(&report), after(&report, INPUT));
    assert_eq!(inputs.len(), 5);
    for (cell, input) in after(&report, "nothing settles ").into_iter().zip(inputs) {
        let others = offers.iter().filter(|it| !it[0].contains(cell.trim_matches('`')));
        let grammar = others.fold(bare_hopkins().to_owned(), |text, it| text + &it[0] + "\n");
        let wanted = format!("error {}\n", tokens_before(input));
        assert_eq!(rejected(&grammar, cell, input), Some(wanted), "{cell}");
    }
}

#[test]
fn random_inputs_reach_their_cells() {
    let mut checked = 0;
    for (grammar, report) in conflicted() {
        let (cells, inputs) = (after(report, "nothing settles "), after(report, INPUT));
        let ([cell], [input], false) = (&cells[..], &inputs[..], report.contains("the rule"))
        else {
            continue;
        };
        let letters: String = input.chars().filter(char::is_ascii_lowercase).collect();
        let beginnings = grammar.parses(Collect::Beginnings(letters.len() + 1));
        let fits =
            |start: &str| start == letters || !input.ends_with('$') && start.starts_with(&letters);
        assert!(beginnings.iter().any(|it| fits(&it.0)), "{report}");
        // The cell may also occur earlier, where more lookahead used to settle it.
        if let Some(line) = rejected(&grammar.text(), cell, input) {
            let index = line.trim().strip_prefix("error ").map(|it| it.parse().unwrap());
            assert!(index.is_some_and(|it: usize| it <= tokens_before(input)), "{report}\n{line}");
            checked += 1;
        }
    }
    assert!(checked > 20, "{checked}");
}

#[test]
fn a_settled_grammar_gives_one_of_the_parses() {
    let grammar = Ebnf::read("S = a S (b S q)? p | c r");
    let settled = grammar.text() + &settle(&grammar.text()).unwrap();
    let parses = grammar.parses(Collect::Sentences(7));
    assert!(parses.len() > 10);
    for (sentence, _) in &parses {
        let trace = run(&settled, "run g.qg", sentence).replace([' ', '\n'], "");
        assert!(parses.contains(&(sentence.clone(), trace)), "{sentence}");
    }
}

#[test]
fn the_first_reduce_cell_wins() {
    let rules = "%tokens x\nS -> A | B\nA -> x @a\nB -> x @b\n";
    for [first, second] in [["a", "b"], ["b", "a"]] {
        let grammar = format!("{rules}%reduce {first} on $\n%reduce {second} on $");
        assert_eq!(run(&grammar, "run g.qg", "x").trim(), first);
    }
}

/// What is said of the grammars with one conflict, against all their short sentences.
#[test]
fn a_line_shows_a_shortest_sentence_that_it_loses() {
    const LONGEST: usize = 5;
    let (mut lossy, mut safe, mut failures) = (0, 0, Vec::new());
    for (grammar, report) in conflicted() {
        let [lines] = &offers(report)[..] else { continue };
        let beginnings = grammar.parses(Collect::Beginnings(LONGEST + 1)).into_iter();
        let sentences: Vec<_> =
            beginnings.map(|it| it.0).filter(|it| it.len() <= LONGEST).collect();
        for line in lines.iter().filter(|line| !line.starts_with("%fork")) {
            let pasted = format!("{}{line}\n", grammar.text());
            if compile(&pasted).is_err() {
                continue;
            }
            let input: String = sentences.iter().map(|it| format!("{it}\n")).collect();
            let results = run(&pasted, "run g.qg --lines", &input);
            let lost = sentences.iter().zip(results.lines()).filter(|it| it.1.starts_with("error"));
            let lost: Vec<_> = lost.map(|it| it.0).collect();
            let shortest = lost.iter().map(|it| it.len()).min();
            let said = after(line, LOSS).pop().map(|it| it.replace([' ', 'ε'], ""));
            // A cell can keep an action from waiting, and then a shorter sentence may be lost too.
            let is_shortest = |length: usize| shortest == Some(length) || pasted.contains('@');
            let is_true = match said {
                Some(said) if said.len() <= LONGEST => {
                    lost.contains(&&said) && is_shortest(said.len())
                }
                Some(said) => {
                    run(&pasted, "run g.qg --lines", &said).starts_with("error")
                        && shortest.is_none_or(|_| is_shortest(said.len()))
                }
                None => lost.is_empty() || line.ends_with("may lose sentences"),
            };
            failures
                .extend((!is_true).then(|| format!("{pasted}{:?}", &lost[..lost.len().min(4)])));
            *(if lost.is_empty() { &mut safe } else { &mut lossy }) += 1;
        }
    }
    assert!(
        failures.is_empty(),
        "{} of {}:\n{}",
        failures.len(),
        safe + lossy,
        failures.join("\n\n")
    );
    assert!(safe > 20 && lossy > 20, "{safe} and {lossy}");
}

#[test]
fn a_fork_comes_first_where_every_other_line_loses_sentences() {
    let grammar = r#"%token ID /[a-z]+/ %left "-"
e -> "(" t ")" e %prec "-" @cast | "(" e ")" | "-" e @neg | e "-" e @sub | ID @var
t -> ID @type"#;
    let report = report(grammar);
    insta::assert_snapshot!(report);
    let settled = format!("{grammar}\n{}\n%prefer sub", offers(&report)[0][0]);
    let results = run(&settled, "run g.qg --lines", "(a)\n(a) b\n(a) - b\n");
    assert_eq!(results, "var\ntype var cast\nvar var sub\n");
}

#[test]
fn a_table_of_operators_is_one_message() {
    let grammar = "e -> e '*' e @mul | e '+' e @add | e '-' e @sub | e '^' e @pow
   | '-' e @neg | '!' e @not | e '[' e ']' @at | 'x' @x";
    let report = report(grammar);
    assert_eq!(report.matches("error: ").count(), 1);
    insta::assert_snapshot!(report);
    let settled = format!("{grammar}\n{}", offers(&report)[0][0]);
    assert_eq!(compile(&settled).unwrap().warnings(), "");
    assert_eq!(run(&settled, "run g.qg", "x - x + x * !x[x]"), "x x sub x x x at not mul add\n");

    // Unknown signs keep the order of their terms, and a new operator joins the levels there are.
    let terms: String = (0..40).map(|it| format!(" | e 'o{it}' e")).collect();
    for levels in ["", "%left 'o0' 'o1'"] {
        let grammar = format!("{levels} e -> 'x'{terms}");
        let offers = offers(&self::report(&grammar));
        assert!(
            offers.len() == 1 && offers[0][0].ends_with("%left \"o39\"  // infix"),
            "{offers:?}"
        );
        compile(&format!("{grammar}\n{}", offers[0][0])).unwrap();
    }
}

#[test]
fn an_operator_in_a_rule_of_its_own_gets_advice_that_works() {
    let grammar = |term| format!("%left '+' '-'\ne -> {term} | 'x'\naddop -> '+' | '-'");
    let report = report(&grammar("e addop e"));
    assert!(report.contains("write `(\"+\" | \"-\")` in its place"), "{report}");
    assert!(report.contains("write `%prec \"+\"` in the term"), "{report}");
    compile(&grammar("e ('+' | '-') e")).unwrap();
    compile(&grammar("e addop e %prec '+'")).unwrap();
}

#[test]
fn prec_that_the_first_token_overrules_gets_a_warning() {
    let warnings = |levels, operator| {
        let rules = format!("e -> e '>' e @gt | e {operator} e %prec SHR @shr | '(' shr ')' | 'x'");
        compile(&format!("{levels}\n{rules}\nshr -> '>' '>'")).unwrap().warnings().to_owned()
    };
    insta::assert_snapshot!(warnings("%left '>' %left SHR", "'>' '>'"));
    assert!(warnings("%left '>' %left SHR", "shr").contains("its first token, `\">\"`, decides"));
    assert_eq!(warnings("%left '>' SHR", "'>' '>'"), "");
}

#[test]
fn the_table_shows_forks() {
    let rules = "%tokens x n a b\nS -> A n* a | B n* b\nA -> x @p\nB -> x @q\n";
    for (line, ground) in [("%fork p on n", "by its cell"), ("%default fork", "by %default fork")] {
        let table = run(&format!("{rules}{line}"), "explain g.qg --stage precedence", "");
        assert!(table.contains(&format!("p on n  fork  A -> x  {ground}")), "{table}");
    }
}

#[test]
fn idle_precedence_gets_a_warning() {
    assert_eq!(compile(HOPKINS).unwrap().warnings(), "");
    let grammar = "%tokens b c x\n%left b\n%left c\n%default shift\n\
                   E -> E b E @y | x c @z\n%shift z on b";
    insta::assert_snapshot!(compile(grammar).unwrap().warnings());
}

#[test]
fn a_flood_of_conflicts_is_cut_short() {
    let terms: String = (0..150).map(|it| format!(" | 'o{it}' @a{it} | 'o{it}' @b{it}")).collect();
    let report = report(&format!("E -> 'x'{terms}"));
    assert_eq!(offers(&report).len(), 30);
    assert!(report.contains("120 more conflicts"), "{report}");
}

#[test]
fn an_exponentially_long_input_is_left_out() {
    for leaf in ["\"x\"", ""] {
        let rules: String = (0..100).map(|it| format!("R{it} -> R{0} R{0}\n", it + 1)).collect();
        let report = report(&format!("S -> R0 E\nE -> E \"+\" E | \"y\"\n{rules}R100 -> {leaf}"));
        assert!(report.contains("R0 (E \"+\" E) • \"+\""), "{report}");
        assert!(!report.contains(INPUT), "{report}");
    }
}

/// Each rule is under way until its own token is seen, so a set stands for any subset of them.
#[test]
fn an_exponential_machine_is_refused() {
    let count = 24;
    let starts: Vec<_> = (0..count).map(|it| format!("A{it}")).collect();
    let mut grammar = format!("S -> {}\n", starts.join(" | "));
    for own in 0..count {
        let others = (0..count).filter(|&it| it != own);
        let terms: String = others.map(|it| format!(" | \"a{it}\" A{own}")).collect();
        grammar += &format!("A{own} -> \"b{own}\"{terms}\n");
    }
    let report = report(&grammar);
    assert!(report.contains("too large, mostly because of `A"), "{report}");
}
