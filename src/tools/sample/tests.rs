use super::{Sampler, Speller};
use crate::grammar::{Grammar, TokenId};
use crate::support::id::{HashSet, Id};
use crate::tools::forest::Parser;
use crate::tools::forest::testing::{random_grammars, read, tokens};
use crate::tools::input::{Lexer, Scanner};
use crate::tools::textbook::{Engine, Failure, Method};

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

fn test(engine: &Engine) -> impl Fn(&[TokenId]) -> Result<(), usize> {
    |tokens| match engine.run(tokens) {
        Err(Failure::Syntax(index)) => Err(index),
        _ => Ok(()),
    }
}

#[test]
fn sentences_have_the_size_asked_and_every_action() {
    for text in EXAMPLES {
        let grammar = read(text);
        let engine = engine(&grammar);
        for size in [1, 5, 20, 100, 1000, 100_000] {
            let sentence = sampler(&grammar, 1).sentence(size, test(&engine)).unwrap();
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
    let sentence = |seed| sampler(&grammar, seed).sentence(500, |_| Ok(())).unwrap();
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
        let sentence = sampler(&grammar, 2).sentence(100_000, |_| Ok(())).unwrap();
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
        (format!("{levels}{expression}"), 2),
        (format!("{levels}S -> \"<\" S \"+\" | \"x\""), 40_000),
    ] {
        let grammar = read(&rules);
        let (engine, mut read) = (engine(&grammar), 0);
        let counting = |tokens: &[TokenId]| {
            read += tokens.len();
            test(&engine)(tokens)
        };
        let sentence = sampler(&grammar, 3).sentence(100_000, counting).unwrap();
        assert!(engine.run(&sentence).is_ok());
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
        let cover = sampler.cover(|_| Ok(()));
        assert!(cover.missed.is_empty(), "{text}");
        let sentence = sampler.sentence(20, |_| Ok(())).unwrap();
        for sentence in cover.sentences.iter().chain([&sentence]) {
            assert!(parser.parse(sentence).is_ok(), "{text}{sentence:?}");
        }
        if let Ok(engine) = Engine::new(&grammar, grammar.starts[0], Method::Lr1) {
            match sampler.sentence(200, test(&engine)) {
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
        let cover = sampler(&grammar, 5).cover(test(&engine));
        let traces = cover.sentences.iter().map(|s| engine.run(s).unwrap());
        assert_eq!(traces.flatten().collect::<HashSet<_>>().len(), grammar.actions.len(), "{text}");
        assert!(cover.missed.is_empty() && cover.sentences.len() <= grammar.terms.len() / 2);
    }
}

#[test]
fn error_terms_are_left_out_and_rejected_terms_are_named() {
    let grammar = read(r#"L -> | L "a" | L "b" | L error ";""#);
    let allowed = tokens(&grammar, "a b");
    let without_b =
        |tokens: &[TokenId]| tokens.iter().position(|&t| t == allowed[1]).map_or(Ok(()), Err);
    assert_eq!(sampler(&grammar, 6).sentence(50, without_b).unwrap(), [allowed[0]; 50]);
    let missed = sampler(&grammar, 6).cover(without_b).missed;
    assert_eq!(missed.iter().map(|term| term.index()).collect::<Vec<_>>(), [2]);
    assert!(sampler(&grammar, 6).sentence(50, |_| Err(0)).is_err());
    let grammar = read("S -> error");
    assert!(Sampler::new(&grammar, grammar.starts[0], 6).is_err());
}

fn spell(grammar: &Grammar, sentence: &[TokenId]) -> Result<String, String> {
    let scanner = Scanner::patterns(grammar).unwrap();
    let lex = |text: &str| Lexer::of_text(&scanner, text).map(|l| l.token).collect();
    let text = Speller::new(grammar, 7, lex).spell(sentence);
    text.map_err(|error| error.message)
}

#[test]
fn spelled_json_is_json() {
    let grammar = read(EXAMPLES[3]);
    let sentence = sampler(&grammar, 7).sentence(2000, |_| Ok(())).unwrap();
    let text = spell(&grammar, &sentence).unwrap();
    // RFC 8259 allows half a surrogate pair, which serde_json refuses.
    let text = text.replace("\\ud", "\\u0").replace("\\uD", "\\u0");
    serde_json::from_str::<serde_json::Value>(&text).unwrap();
}

#[test]
fn spelling_avoids_keywords_and_uses_skipped_text() {
    let grammar = read("%token NAME /[ab]/\n%skip /_/\nS -> \"a\" NAME NAME");
    assert_eq!(spell(&grammar, &tokens(&grammar, "a NAME NAME")).unwrap(), "a_b_b");
    let grammar = read("%token OUTSIDE\nS -> OUTSIDE");
    assert_eq!(
        spell(&grammar, &tokens(&grammar, "OUTSIDE")).unwrap_err(),
        "cannot spell `OUTSIDE`"
    );
    for text in EXAMPLES {
        let grammar = read(text);
        let sentence = sampler(&grammar, 8).sentence(3000, |_| Ok(())).unwrap();
        assert!(spell(&grammar, &sentence).unwrap().is_ascii());
    }
}
