use std::cell::Cell;

use super::{Judge, MachineJudge, Sampler, Speller, spelt};
use crate::compile::compile;
use crate::grammar::{Grammar, TokenId};
use crate::support::id::{HashSet, Id};
use crate::tools::forest::Parser;
use crate::tools::forest::testing::{random_grammars, read, tokens};
use crate::tools::textbook::{Engine, Method};

const HOPKINS: &str = include_str!("../../../qg-examples/hopkins.qg");
const EXAMPLES: [&str; 5] = [
    HOPKINS,
    include_str!("../../../qg-examples/arithmetic.qg"),
    include_str!("../../../qg-examples/calculator.qg"),
    include_str!("../../../qg-examples/json.qg"),
    include_str!("../../../qg-examples/lua.qg"),
];

fn sampler(grammar: &Grammar, seed: u64) -> Sampler {
    Sampler::new(grammar, grammar.starts[0], seed).unwrap()
}

fn engine(grammar: &Grammar) -> Engine {
    Engine::new(grammar, grammar.starts[0], Method::Lr1).unwrap()
}

fn with_machine<T>(text: &str, test: impl FnOnce(MachineJudge, Speller) -> T) -> T {
    let (compiled, grammar) = (compile(text).0.unwrap(), read(text));
    let speller = Speller::new(&grammar, compiled.lexicon.view(), 7);
    compiled.encoded.with(|tables| test(MachineJudge::new(&grammar, tables, 0), speller))
}

/// Takes any list of the tokens that pass a test.
pub(crate) struct Only<F>(F);

pub(crate) const ANYTHING: Only<fn(TokenId) -> bool> = Only(|_| true);

impl<F: Fn(TokenId) -> bool> Judge for Only<F> {
    type State = ();

    fn start(&self) {}

    fn read(&self, (): &mut (), token: TokenId) -> bool {
        self.0(token)
    }

    fn can_end(&self, (): &()) -> bool {
        true
    }
}

/// Counts the steps of another judge.
struct Counting<J>(J, Cell<usize>);

impl<J: Judge> Judge for Counting<J> {
    type State = J::State;

    fn start(&self) -> J::State {
        self.0.start()
    }

    fn read(&self, state: &mut J::State, token: TokenId) -> bool {
        self.1.set(self.1.get() + 1);
        self.0.read(state, token)
    }

    fn can_end(&self, state: &J::State) -> bool {
        self.1.set(self.1.get() + self.depth(state));
        self.0.can_end(state)
    }

    fn depth(&self, state: &J::State) -> usize {
        self.0.depth(state)
    }
}

#[test]
fn sentences_have_the_size_asked_and_every_action() {
    for text in EXAMPLES {
        let grammar = read(text);
        let engine = engine(&grammar);
        for size in [1, 20, 1000, 100_000] {
            let sentence =
                with_machine(text, |judge, _| sampler(&grammar, 1).sentence(size, &judge)).unwrap();
            let length = sentence.len();
            assert!(length.abs_diff(size) <= 2 + size / 20, "{length} for {size}\n{text}");
            let actions: HashSet<_> = engine.run(&sentence).unwrap().into_iter().collect();
            assert!(size < 100_000 || actions.len() == grammar.actions.len(), "{text}");
        }
    }
}

#[test]
fn a_seed_fixes_the_sentence() {
    let grammar = read(HOPKINS);
    let sentence = |seed| sampler(&grammar, seed).sentence(500, &ANYTHING).unwrap();
    assert_eq!(sentence(7), sentence(7));
    assert_ne!(sentence(7), sentence(8));
}

#[test]
fn nesting_stays_shallow() {
    for rules in [
        r#"V -> "x" | "(" V* ")""#,
        r#"V -> "x" | "(" V V ")""#,
        r#"L -> V ("," L)? ; V -> "x" | "(" L ")""#,
        r#"E -> E "+" E | "(" E ")" | "x""#,
    ] {
        let grammar = read(rules);
        let sentence = sampler(&grammar, 2).sentence(100_000, &ANYTHING).unwrap();
        let marks = tokens(&grammar, "( )");
        let depths = sentence.iter().scan(0, |depth, token| {
            *depth += i32::from(*token == marks[0]) - i32::from(*token == marks[1]);
            Some(*depth)
        });
        let deepest = depths.max().unwrap();
        assert!(sentence.len() >= 95_000, "{rules}: {}", sentence.len());
        assert!((3..60).contains(&deepest), "{rules}: {deepest}");
    }
}

#[test]
fn rejections_cost_a_bounded_number_of_readings() {
    let levels = "%nonassoc \"<\"\n%left \"+\"\n";
    let expression = r#"E -> E "<" E | E "+" E | "(" E ")" | "x""#;
    for (rules, comparisons) in [
        (format!("{levels}L -> (E \";\")*\n{expression}"), 5000),
        (format!("{levels}L -> | E \";\" L\n{expression}"), 5000),
        (format!("{levels}{expression}"), 2),
        (format!("{levels}S -> \"<\" S \"+\" | \"x\""), 40_000),
    ] {
        let grammar = read(&rules);
        let (sentence, read) = with_machine(&rules, |judge, _| {
            let judge = Counting(judge, Cell::new(0));
            (sampler(&grammar, 3).sentence(100_000, &judge).unwrap(), judge.1.get())
        });
        assert!(engine(&grammar).run(&sentence).is_ok());
        assert!(sentence.len().abs_diff(100_000) <= 5000, "{rules}: {}", sentence.len());
        assert!(read < 40 * sentence.len(), "{rules}: {read}");
        let less = tokens(&grammar, "<")[0];
        let count = sentence.iter().filter(|&&token| token == less).count();
        assert!(count >= comparisons, "{rules}: {count}");
    }
}

#[test]
fn any_grammar_gives_sentences_of_its_own() {
    for (text, grammar) in random_grammars(4).take(300) {
        let parser = Parser::new(&grammar, grammar.starts[0]);
        let mut sampler = sampler(&grammar, 4);
        let cover = sampler.cover(&ANYTHING);
        assert!(cover.missed.is_empty(), "{text}");
        let sentence = sampler.sentence(20, &ANYTHING).unwrap();
        for sentence in cover.sentences.iter().chain([&sentence]) {
            assert!(parser.parse(sentence).is_ok(), "{text}{sentence:?}");
        }
        // The table parser and the machine may settle an action in mid-term differently.
        let engine = Engine::new(&grammar, grammar.starts[0], Method::Lr1);
        if let Some(engine) = engine.ok().filter(|_| !text.contains("@m")) {
            match with_machine(&text, |judge, _| sampler.sentence(200, &judge)) {
                Ok(sentence) => assert!(engine.run(&sentence).is_ok(), "{text}"),
                Err(_) => assert!(cover.sentences.iter().all(|s| engine.run(s).is_err()), "{text}"),
            }
        }
    }
}

#[test]
fn the_cover_runs_every_action() {
    for text in EXAMPLES {
        let grammar = read(text);
        let engine = engine(&grammar);
        let cover = with_machine(text, |judge, _| sampler(&grammar, 5).cover(&judge));
        let traces = cover.sentences.iter().map(|s| engine.run(s).unwrap());
        assert_eq!(traces.flatten().collect::<HashSet<_>>().len(), grammar.actions.len(), "{text}");
        assert!(cover.missed.is_empty() && cover.sentences.len() <= grammar.terms.len() / 2);
    }
}

#[test]
fn error_terms_are_left_out_and_rejected_terms_are_named() {
    let grammar = read(r#"L -> | L "a" | L "b" | L error ";""#);
    let allowed = tokens(&grammar, "a b");
    let without_b = &Only(|token| token != allowed[1]);
    assert_eq!(sampler(&grammar, 6).sentence(50, without_b).unwrap(), [allowed[0]; 50]);
    let missed = sampler(&grammar, 6).cover(without_b).missed;
    assert_eq!(missed.iter().map(|term| term.index()).collect::<Vec<_>>(), [2]);
    assert!(sampler(&read(r#"S -> "a""#), 6).sentence(50, &Only(|_| false)).is_err());
    let grammar = read("S -> error");
    assert!(Sampler::new(&grammar, grammar.starts[0], 6).is_err());
}

/// A random sentence as text, or the message of the error.
fn spell(text: &str, size: usize) -> Result<Vec<u8>, String> {
    let mut sampler = sampler(&read(text), 7);
    let texts = with_machine(text, |mut judge, mut speller| {
        spelt(&mut speller, &mut judge, |judge| Ok(vec![sampler.sentence(size, judge)?]))
    });
    texts.map(|texts| texts.concat()).map_err(|error| error.message)
}

#[test]
fn spelled_json_is_json() {
    let text = String::from_utf8(spell(EXAMPLES[3], 2000).unwrap()).unwrap();
    // RFC 8259 allows half a surrogate pair, which serde_json refuses.
    let text = text.replace("\\ud", "\\u0").replace("\\uD", "\\u0");
    serde_json::from_str::<serde_json::Value>(&text).unwrap();
    assert!(EXAMPLES.iter().all(|text| spell(text, 2000).unwrap().is_ascii()));
}

#[test]
fn spelling_honours_each_form_of_token() {
    let cases: [(&str, &[u8]); 9] = [
        (r#"%token N /[ab]/ %skip /_/ S -> "a" N N"#, b"a_b_b"),
        (r#"%token N /a/ %contextual "a" S -> "a" N"#, b"a a"),
        (r#"%tight T S -> "a" T ; T -> "b" "c""#, b"a bc"),
        (r#"%token A /a/ %before "\n" S -> A "b" A"#, b"a\nb a\n"),
        (r#"%token A /a/ %not_before " " S -> A A"#, b"a\ta"),
        (r#"%indent N I D S -> "a" N I "b" "c" N D "d" N"#, b"a\n    b c\nd\n"),
        (r#"%bytes %token B /\xfe/ %skip ε S -> "\xff" B"#, b"\xff\xfe"),
        (r#"S -> "a" $ $"#, b"a"),
        (r#"%token N /a+/ %skip ε S -> N N | "b" "c" "d""#, b"bcd"),
    ];
    for (text, expected) in cases {
        assert_eq!(spell(text, 2).as_deref(), Ok(expected), "{text}");
    }
    let raw = spell(r#"%token R /r(#+)"/ %until /"\1/ S -> R"#, 1).unwrap();
    let parts: Vec<_> = raw[1..].split(|&byte| byte == b'"').collect();
    assert!(parts[0].starts_with(b"#") && parts[0] == parts[2]);
    for text in ["%token OUTSIDE S -> OUTSIDE", "%external OUTSIDE S -> OUTSIDE"] {
        assert_eq!(spell(text, 1).unwrap_err(), "cannot spell `OUTSIDE`");
    }
}

#[test]
fn a_grammar_with_forks_gives_no_ambiguous_sentence() {
    let text = String::from_utf8(spell(r#"%default fork E -> E "+" E | "x""#, 30).unwrap());
    assert_eq!(text.unwrap(), "x + x");
}
