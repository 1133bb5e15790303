//! No action runs later than in Bison's parser, counted in calls of the lexer.

use crate::common::tools::has_program;
use crate::generated::Parsers;
use crate::{Case, report, seeds, with_actions_in_place};

/// The actions of a line, each with the number of lexemes read before it.
fn moments(line: &str) -> Vec<(&str, usize)> {
    let actions = line.split_whitespace().filter_map(|word| word.split_once('@'));
    actions.map(|(action, reads)| (action, reads.parse().unwrap())).collect()
}

#[test]
fn no_action_runs_later_than_bisons() {
    if !["bison", "cc", "rustc"].into_iter().all(has_program) {
        return;
    }
    let with_grammar = |case: Case| {
        let grammar = case.import();
        // An action in mid-term may wait for a choice, where Bison's would make it.
        let may_inline = !case.bison.has_conflicts && !crate::has_precedence(&case.yacc);
        let grammar = if may_inline { with_actions_in_place(&grammar) } else { grammar };
        (case, grammar)
    };
    let cases: Vec<_> = seeds(12).map(Case::new).map(with_grammar).collect();
    let parsers = Parsers::new(cases.iter().map(|(case, grammar)| (case, grammar.as_str())));

    let (mut failures, mut compared) = (Vec::new(), 0);
    for (case, grammar) in &cases {
        case.generate_c(&case.useful);
        let (ours, theirs) = (parsers.run(case, true).success(), case.run_c(true).success());
        let mut lines = case.inputs.iter().zip(ours.lines().zip(theirs.lines()));
        failures.extend(lines.find_map(|(input, (ours, theirs))| {
            let (found, bound) = (moments(ours), moments(theirs));
            compared += found.len();
            let is_timely = found.len() == bound.len()
                && found.iter().zip(&bound).all(|(a, b)| a.0 == b.0 && a.1 <= b.1);
            let seed = case.seed;
            (!is_timely).then(|| format!("QG_SEED={seed}: `{input}`\n{ours}\n{theirs}\n{grammar}"))
        }));
    }
    report(failures);
    assert!(compared > 20 * cases.len(), "only {compared} actions were compared");
}
