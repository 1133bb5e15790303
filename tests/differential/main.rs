//! `qg` against Bison's canonical LR(1) parsers on random grammars: the same actions for every
//! sentence, and the same error index for everything else.
//!
//! `QG_GRAMMARS` sets how many grammars are tried, and `QG_SEED` the first one's seed.

#[path = "../common"]
mod common {
    pub mod bison;
    pub mod program;
    pub mod random_grammar;
    pub mod tools;
}

mod compiled;
mod generated;
mod glr;
mod timing;

use std::collections::{BTreeSet, HashSet};
use std::fs;
use std::ops::Range;
use std::path::Path;

use common::bison::{Bison, line};
use common::program::{Outcome, qg};
use common::random_grammar::random_grammar;
use common::tools::has_program;
use fastrand::Rng;
use generated::Parsers;
use tempfile::TempDir;

/// The seeds of one in `share` of the grammars.
fn seeds(share: u64) -> Range<u64> {
    let setting = |name, default| std::env::var(name).map_or(default, |text| text.parse().unwrap());
    let first = setting("QG_SEED", 0);
    first..first + setting("QG_GRAMMARS", 400).div_ceil(share)
}

/// A grammar in a folder of its own, as `grammar.y`, with what Bison makes of it.
struct Case {
    seed: u64,
    folder: TempDir,
    yacc: String,
    /// The same, without its useless rules.
    useful: String,
    bison: Bison,
    inputs: Vec<String>,
}

impl Case {
    fn new(seed: u64) -> Self {
        let mut random = Rng::with_seed(seed);
        let folder = TempDir::new().unwrap();
        loop {
            let yacc = random_grammar(&mut random);
            fs::write(folder.path().join("grammar.y"), &yacc).unwrap();
            match Bison::new(folder.path(), Path::new("grammar.y")) {
                Ok(bison) if has_cycle_or_hidden_left_recursion(&bison) => {}
                Ok(bison) => {
                    let (bison, useful) = without_useless_rules(bison, &yacc, folder.path());
                    let inputs = bison.inputs(&mut random, 120);
                    return Self { seed, folder, yacc, useful, bison, inputs };
                }
                Err(message) => assert!(message.contains("does not derive"), "{message}\n{yacc}"),
            }
        }
    }

    fn import(&self) -> String {
        qg(&self.folder, "import grammar.y", "").success()
    }

    /// Runs a subcommand on `grammar`, with the inputs on its standard input.
    fn qg(&self, grammar: &str, subcommand: &str) -> Outcome {
        fs::write(self.folder.path().join("grammar.qg"), grammar).unwrap();
        qg(&self.folder, &format!("{subcommand} grammar.qg"), self.text())
    }

    fn text(&self) -> String {
        self.inputs.join("\n") + "\n"
    }

    /// Compares the lines of a parser for `grammar`, which lacks the actions in `silent`.
    fn compare(
        &self,
        grammar: &str,
        outcome: Outcome,
        silent: &HashSet<usize>,
    ) -> Result<(), String> {
        let failure = |what: String| Err(format!("QG_SEED={}: {what}\n{grammar}", self.seed));
        if outcome.status != Some(0) || outcome.stdout.lines().count() != self.inputs.len() {
            return failure(format!("status {:?}\n{}", outcome.status, outcome.stderr));
        }
        let mut pairs: Vec<_> = self.inputs.iter().zip(outcome.stdout.lines()).collect();
        pairs.sort_by_key(|(input, _)| input.len());
        for (input, found) in pairs {
            let heard =
                |trace: Vec<_>| trace.into_iter().filter(|rule| !silent.contains(rule)).collect();
            let expected = line(self.bison.parse(input).map(heard));
            if found != expected {
                return failure(format!("`{input}` gives `{found}`, and in Bison `{expected}`"));
            }
        }
        Ok(())
    }

    fn run(&self, grammar: &str, silent: &HashSet<usize>) -> Result<(), String> {
        self.compare(grammar, self.qg(grammar, "run --tokens --lines"), silent)
    }

    /// The grammar without about half of its actions, as terms without actions take other paths
    /// through the compiler.
    fn silenced(&self, grammar: &str) -> (String, HashSet<usize>) {
        let mut random = Rng::with_seed(self.seed);
        let silent: HashSet<_> = (1..self.bison.rules.len()).filter(|_| random.bool()).collect();
        let remove = |text: String, rule: &usize| {
            text.replace(&format!(" @r{rule}\n"), "\n").replace(&format!(" @r{rule} "), " ")
        };
        (silent.iter().fold(grammar.to_owned(), remove), silent)
    }

    fn check_interpreter(&self) -> Result<(), String> {
        let mut grammar = self.import();
        self.run(&grammar, &HashSet::new())?;
        if !self.bison.has_conflicts {
            grammar = grammar.replace("%default shift\n", "");
        }
        let (silenced, silent) = self.silenced(&grammar);
        self.run(&silenced, &silent)?;
        if !self.bison.has_conflicts && !has_precedence(&self.yacc) && grammar.contains("_action") {
            self.run(&with_actions_in_place(&grammar), &HashSet::new())?;
        }
        Ok(())
    }
}

/// Given useless rules, Bison 3.8.2 can lose lookaheads in canonical LR(1): with
/// `S: ; B: 'c'; S: 'c' B; A: 'b'; S: 'b' S;` it rejects `b`. It numbers such rules last, so the
/// others keep their numbers without them.
fn without_useless_rules(bison: Bison, yacc: &str, folder: &Path) -> (Bison, String) {
    let is_useful = |line: &&str| {
        let Some((head, body)) = line.split_once(": ") else {
            return true;
        };
        let body = body.split("%prec").next().unwrap();
        let is_symbol = |word: &&str| !["{", "MIDDLE", "LAST", "}", "};"].contains(word);
        let written: Vec<_> = body.split_whitespace().filter(is_symbol).collect();
        bison
            .rules
            .iter()
            .filter(|rule| rule.head == head)
            .any(|rule| rule.body.iter().filter(|symbol| !symbol.contains('@')).eq(&written))
    };
    let useful: Vec<_> = yacc.lines().filter(is_useful).collect();
    if useful.len() == yacc.lines().count() {
        return (bison, yacc.to_owned());
    }
    fs::write(folder.join("useful.y"), useful.join("\n")).unwrap();
    let reduced = Bison::new(folder, Path::new("useful.y")).unwrap();
    assert_eq!(reduced.rules.len(), bison.rules.len(), "{yacc}");
    (reduced, useful.join("\n"))
}

fn has_precedence(yacc: &str) -> bool {
    ["%left", "%right", "%nonassoc", "%precedence"].iter().any(|keyword| yacc.contains(keyword))
}

/// Puts each mid-rule action in the middle of its term, in place of the rule that holds it.
fn with_actions_in_place(grammar: &str) -> String {
    let mut text = grammar.to_owned();
    for line in grammar.lines() {
        if let Some((name, action)) =
            line.split_once(" -> ").filter(|(name, _)| name.contains("_action"))
        {
            text = text
                .replace(&format!("\n{line}\n"), "\n")
                .replace(&format!(" {} ", name.trim_end()), &format!(" {action} "));
        }
    }
    text
}

/// Whether some A derives A alone, or derives `α A …` with α not empty and able to vanish.
fn has_cycle_or_hidden_left_recursion(bison: &Bison) -> bool {
    let mut nullable = HashSet::new();
    for _ in &bison.rules {
        for rule in &bison.rules {
            if rule.body.iter().all(|symbol| nullable.contains(symbol)) {
                nullable.insert(&rule.head);
            }
        }
    }
    let vanishes = |symbols: &[String]| symbols.iter().all(|symbol| nullable.contains(symbol));
    // (from, to, whether symbols stand before it, whether it can stand alone)
    let mut steps = Vec::new();
    for rule in &bison.rules {
        for (at, symbol) in rule.body.iter().enumerate() {
            if vanishes(&rule.body[..at]) {
                steps.push((&rule.head, symbol, at > 0, vanishes(&rule.body[at + 1..])));
            }
        }
    }
    let (mut paths, mut pending) = (BTreeSet::new(), steps.clone());
    while let Some(path @ (from, to, hidden, alone)) = pending.pop() {
        if paths.insert(path) {
            let onward = steps.iter().filter(|step| step.0 == to);
            pending.extend(onward.map(|step| (from, step.1, hidden || step.2, alone && step.3)));
        }
    }
    paths.iter().any(|&(from, to, hidden, alone)| from == to && (hidden || alone))
}

/// Fails with the smallest of the grammars that differ.
fn report(mut failures: Vec<String>) {
    failures.sort_by_key(String::len);
    let smallest = failures[..failures.len().min(3)].join("\n\n");
    assert!(failures.is_empty(), "{} grammars differ\n\n{smallest}", failures.len());
}

#[test]
fn the_interpreter_agrees_with_bison() {
    if !has_program("bison") {
        return;
    }
    let threads = std::thread::available_parallelism().map_or(1, usize::from);
    let check = |seed| {
        let case = Case::new(seed);
        let sentences = case.inputs.iter().filter(|input| case.bison.parse(input).is_ok()).count();
        (case.check_interpreter(), case.bison.has_conflicts, sentences, case.inputs.len())
    };
    let results: Vec<_> = std::thread::scope(|scope| {
        let share = |thread| seeds(1).skip(thread).step_by(threads).map(check).collect::<Vec<_>>();
        let workers: Vec<_> =
            (0..threads).map(|thread| scope.spawn(move || share(thread))).collect();
        workers.into_iter().flat_map(|worker| worker.join().unwrap()).collect()
    });
    let (mut failures, mut with_conflicts, mut sentences, mut inputs) = (Vec::new(), 0, 0, 0);
    let grammars = results.len();
    for (result, has_conflicts, accepted, tried) in results {
        failures.extend(result.err());
        with_conflicts += usize::from(has_conflicts);
        sentences += accepted;
        inputs += tried;
    }
    println!(
        "{grammars} grammars, {with_conflicts} with conflicts; {inputs} inputs, {sentences} accepted"
    );
    report(failures);
    if grammars >= 200 {
        assert!(
            (15..85).contains(&(100 * with_conflicts / grammars)),
            "too few of one kind of grammar"
        );
        assert!((15..85).contains(&(100 * sentences / inputs)), "too few of one kind of input");
    }
}

#[test]
fn generated_parsers_agree_with_bison() {
    if !has_program("bison") || !has_program("rustc") {
        return;
    }
    let mut failures = Vec::new();
    for batch in seeds(10).collect::<Vec<_>>().chunks(50) {
        let with_grammar = |&seed: &u64| {
            let case = Case::new(seed);
            let (grammar, silent) = match seed % 2 {
                0 => (case.import(), HashSet::new()),
                _ => case.silenced(&case.import()),
            };
            (case, grammar, silent)
        };
        let cases: Vec<_> = batch.iter().map(with_grammar).collect();
        let parsers = Parsers::new(cases.iter().map(|(case, grammar, _)| (case, grammar.as_str())));
        for (case, grammar, silent) in &cases {
            failures.extend(case.compare(grammar, parsers.run(case, false), silent).err());
        }
    }
    report(failures);
}

/// The other tests run Bison's tables themselves. This one holds that to the real parsers.
#[test]
fn bisons_report_agrees_with_its_c_parsers() {
    if !has_program("bison") || !has_program("cc") {
        return;
    }
    let check = |seed| {
        let case = Case::new(seed);
        case.compare(&case.yacc, case.run_c(false), &HashSet::new()).err()
    };
    report(seeds(10).filter_map(check).collect());
}
