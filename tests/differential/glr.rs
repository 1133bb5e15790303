//! Forks against Bison's `%glr-parser` and against `qg run --all`.

use std::fs;

use fastrand::Rng;

use crate::common::tools::has_program;
use crate::generated::Parsers;
use crate::{Case, has_precedence, report, seeds};

/// A grammar with conflicts as a `%glr-parser`, and its import. Odd seeds get `%dprec`.
fn forking(seed: u64) -> Option<(Case, String)> {
    let mut case = Case::new(seed);
    if !case.bison.has_conflicts || case.useful.contains("error") {
        return None;
    }
    let mut ranks: Vec<_> = (1..=case.useful.lines().count()).collect();
    Rng::with_seed(seed).shuffle(&mut ranks);
    let ranked = |(line, rank): (&str, usize)| match seed % 2 {
        0 => format!("{line}\n"),
        _ => line.replace("{ LAST }", &format!("%dprec {rank} {{ LAST }}")) + "\n",
    };
    case.yacc = "%glr-parser\n".to_owned();
    case.yacc.extend(case.useful.lines().zip(ranks).map(ranked));
    fs::write(case.folder.path().join("grammar.y"), &case.yacc).unwrap();

    // Bison follows every path by itself, so its time is exponential.
    case.inputs.retain(|input| input.split_whitespace().count() <= 10);
    let grammar = case.import();
    Some((case, grammar))
}

/// A line of a driver without the moments of its actions, and with no kind of error but `Ambiguous`.
fn plain(line: &str) -> String {
    let words = line.split_whitespace().map(|word| word.split('@').next().unwrap());
    match line.starts_with("error") {
        true if line.ends_with("Ambiguous") => "ambiguous".to_owned(),
        true => words.take(2).collect::<Vec<_>>().join(" "),
        false => words.collect::<Vec<_>>().join(" "),
    }
}

/// `found` and `bisons` are plain. `all` is the line of `qg run --all`, where that applies.
fn is_right(found: &str, bisons: &str, all: Option<&str>, has_ranks: bool) -> bool {
    let is_wrong = found.starts_with("error");
    // Bison gives up at a tie, even if its path dies later or a third reading beats both.
    let agrees_with_bison = found == bisons || (bisons == "ambiguous" && (is_wrong || has_ranks));

    agrees_with_bison
        && all.is_none_or(|all| match all.contains(" | ") {
            true => found == "ambiguous" || (has_ranks && !is_wrong),
            false => found == all,
        })
}

#[test]
fn forks_agree_with_bison_and_with_all_parses() {
    if !["bison", "cc", "rustc"].into_iter().all(has_program) {
        return;
    }
    let cases: Vec<_> = seeds(8).filter_map(forking).collect();
    let parsers = Parsers::new(cases.iter().map(|(case, grammar)| (case, grammar.as_str())));

    let (mut failures, mut verdicts) = (Vec::new(), [0; 3]);
    for (case, grammar) in &cases {
        let generated = parsers.run(case, true).success();
        let interpreted = case.qg(grammar, "run --tokens --lines").success();
        assert_eq!(interpreted, parsers.run(case, false).success(), "QG_SEED={}", case.seed);

        case.generate_c(&case.yacc);
        let bisons = case.run_c(true).success();
        let all = case.qg(grammar, "run --tokens --lines --all --limit 2").success();
        let lines = generated.lines().zip(bisons.lines()).zip(all.lines());
        assert_eq!(lines.clone().count(), case.inputs.len());

        failures.extend(case.inputs.iter().zip(lines).find_map(|(input, ((found, bisons), all))| {
            let (found, bisons, seed) = (plain(found), plain(bisons), case.seed);
            verdicts[usize::from(found == "ambiguous") + 2 * usize::from(found.starts_with("error"))] += 1;
            let all = Some(all).filter(|_| !has_precedence(&case.yacc));
            (!is_right(&found, &bisons, all, seed % 2 == 1)).then(|| {
                format!("QG_SEED={seed}: `{input}` gives `{found}`; Bison `{bisons}`; {all:?}\n{grammar}")
            })
        }));
    }
    report(failures);
    println!("{} grammars; accepted, ambiguous and wrong inputs: {verdicts:?}", cases.len());
    assert!(verdicts.iter().all(|&count| count > cases.len()), "too few of one kind: {verdicts:?}");
}
