use super::classify::Answer;
use super::{Engine, Failure, Method, classify, explain, sets};
use crate::compile::compile;
use crate::grammar::Grammar;
use crate::tools::forest::testing::{inputs, machine_trace, names, random_grammars, read, tokens};
use crate::tools::forest::{self, Parser};

const METHODS: [Method; 3] = [Method::Ll1, Method::Slr, Method::Lr1];
const LAYERED: &str = r#"%tokens number
expr -> expr "+" term @r2 | term @r3
term -> term "*" factor @r4 | factor @r5
factor -> number @r6"#;
const DANGLING: &str = "%tokens i t e x\nS -> i x t S @if | i x t S e S @else | x @x\n";

fn engine(grammar: &Grammar, method: Method) -> Result<Engine, String> {
    Engine::new(grammar, grammar.starts[0], method).map_err(|errors| errors[0].message.clone())
}

fn run(text: &str, method: Method, words: &str) -> String {
    let grammar = read(text);
    match engine(&grammar, method).map(|engine| engine.run(&tokens(&grammar, words))) {
        Ok(Ok(trace)) => names(&grammar, &trace),
        Ok(Err(Failure::Syntax(index))) => format!("error {index}"),
        Ok(Err(Failure::Refused(error))) => error.message,
        Err(message) => message,
    }
}

fn classes(text: &str) -> [String; 3] {
    let grammar = read(text);
    classify(&grammar, grammar.starts[0]).map(|class| class.to_string())
}

#[test]
fn the_layered_grammar_has_its_known_values() {
    let grammar = read(LAYERED);
    let text = sets(&grammar);
    assert!(text.contains(r#"FOLLOW(expr) = {"+", $}"#), "{text}");
    assert!(text.contains(r#"FOLLOW(term) = {"+", "*", $}"#));
    assert!(text.contains(r#"FOLLOW(factor) = {"+", "*", $}"#));
    assert_eq!(classes(LAYERED)[1], "SLR(1): yes, 9 states");
    for method in METHODS {
        let trace = run(LAYERED, method, "number + number * number");
        assert_eq!(trace, "r6 r5 r3 r6 r5 r6 r4 r2");
        assert_eq!(run(LAYERED, method, "number + *"), "error 2");
        let input = [tokens(&grammar, "number")[0], grammar.end()];
        assert_eq!(engine(&grammar, method).unwrap().run(&input), Err(Failure::Syntax(1)));
        let arithmetic = include_str!("../../../qg-examples/arithmetic.qg");
        let trace = run(arithmetic, method, "NAME - NUMBER * NAME");
        assert_eq!(trace, "variable number variable mul sub");
    }
}

#[test]
fn stages_and_steps_read_well() {
    let grammar = read(&format!("{DANGLING}%default shift"));
    for (name, method) in ["ll1", "slr", "lr1"].into_iter().zip(METHODS) {
        let mut text = explain(&grammar, grammar.starts[0], method).unwrap() + "\n";
        assert!(text.contains("conflict in"));
        let show = |step: super::Step| {
            let cells = [step.state, step.input, step.stack, step.operation, step.actions];
            text += &format!("{}\n", cells.join(" | ").trim_end());
        };
        let input = tokens(&grammar, "i x t x");
        engine(&grammar, method).unwrap().steps(&input, show).unwrap();
        insta::assert_snapshot!(name, text);
    }
}

#[test]
fn the_dangling_else_is_a_conflict_until_it_is_settled() {
    let input = "i x t i x t x e x";
    for method in METHODS {
        assert!(run(DANGLING, method, input).contains("conflict on `e`"));
        for line in ["%default shift", "%shift if on e", "%precedence t\n%precedence e"] {
            assert_eq!(run(&format!("{DANGLING}{line}"), method, input), "x x else if");
        }
    }
    let reduces = format!("{DANGLING}%reduce if on e");
    assert!(run(&reduces, Method::Ll1, input).contains("cannot follow"));
    assert_eq!(run(&reduces, Method::Lr1, input), "x if x else");
}

#[test]
fn lr_engines_obey_cells_before_levels() {
    let hopkins = include_str!("../../../qg-examples/hopkins.qg");
    let rules = "%tokens b x\nE -> E b E @y | x @z\n";
    for method in [Method::Slr, Method::Lr1] {
        let trace = run(hopkins, method, "w x b x b x d o x q u x z x q x z c");
        assert_eq!(trace, "y9 y9 y6 y9 y6 y4 y9 y7 y3 y5 y9 y3 y5 y0");
        for (lines, expected) in [
            ("%left b", "z z y z y"),
            ("%right b", "z z z y y"),
            ("%nonassoc b", "error 3"),
            ("%left b\n%shift y on b", "z z z y y"),
            ("%right b\n%reject (E -> E b E) on b", "error 3"),
        ] {
            assert_eq!(run(&format!("{rules}{lines}"), method, "x b x b x"), expected);
        }
    }
}

#[test]
fn ll1_rewriting_keeps_the_order_of_actions() {
    for (rules, input, expected) in [
        ("A -> B a @p | c @q\nB -> A b @r | d @s", "d a b a", "s p r p"),
        ("S -> a @p b c | a @q b d", "a b d", "q"),
        ("S -> a A b @s | a c d @t\nA -> c @u a @v", "a c a b", "u v s"),
        ("S -> A b | B c\nA -> a A | d\nB -> a B | d @e", "a a d c", "e"),
    ] {
        assert_eq!(run(&format!("%tokens a b c d\n{rules}"), Method::Ll1, input), expected);
    }
}

#[test]
fn classes_are_told_apart() {
    let assignment = r#"S -> L "=" R | R ; L -> "*" R | "id" ; R -> L"#;
    let [_, slr, lr1] = classes(assignment);
    assert_eq!(slr, "SLR(1): no, 1 conflict, 10 states");
    assert_eq!(lr1, "LR(1): yes, 14 states");
    let [ll1, slr, _] = classes(r#"S -> A "a" A "b" | B "b" B "a" ; A -> ; B -> ;"#);
    assert_eq!(ll1, "LL(1): yes, 3 rows");
    assert!(slr.starts_with("SLR(1): no"));
    assert_eq!(classes(LAYERED)[0], "LL(1): no as written, yes after rewriting, 5 rows");
    assert!(classes(r#"S -> S | "a""#).iter().all(|class| class.contains(": no")));
}

#[test]
fn an_exponential_automaton_is_refused() {
    // Ukkonen's family: the states are the subsets of the rules that are still possible.
    let mut text = String::new();
    for rule in 0..18 {
        text += &format!("S -> A{rule} ;\nA{rule} -> \"b{rule}\" ;\n");
        for token in (0..18).filter(|&token| token != rule) {
            text += &format!("A{rule} -> \"a{token}\" A{rule} ;\n");
        }
    }
    assert!(engine(&read(&text), Method::Lr1).err().unwrap().contains("too large"));
}

/// Without conflicts an engine has the forest's one parse or its error index. With them it has a
/// member of the forest, and LL(1) has what LR(1) has.
#[test]
fn engines_agree_with_the_forest_and_each_other() {
    let (mut exact, mut settled) = ([0; 3], [0; 3]);
    for (text, grammar) in random_grammars(3).take(1500) {
        let parser = Parser::new(&grammar, grammar.starts[0]);
        let classes = classify(&grammar, grammar.starts[0]);
        let lr1 = engine(&grammar, Method::Lr1);
        for (index, method) in METHODS.into_iter().enumerate() {
            let is_exact = matches!(classes[index].answer, Answer::Yes | Answer::AfterRewriting);
            let Ok(engine) = engine(&grammar, method) else {
                assert!(
                    !is_exact || method == Method::Ll1 && classes[2].answer != Answer::Yes,
                    "{text}"
                );
                continue;
            };
            *if is_exact { &mut exact[index] } else { &mut settled[index] } += 1;
            for input in inputs(&grammar, 4) {
                let (result, forest) = (engine.run(&input), parser.parse(&input));
                match (&result, forest) {
                    (Err(Failure::Refused(_)), _) => continue,
                    (Ok(trace), Ok(forest)) => {
                        assert!(forest.contains(trace), "{method} {text}{input:?}");
                        assert!(!is_exact || forest.traces().count() == 1);
                    }
                    (Err(Failure::Syntax(at)), Err(forest::Failure::Syntax(expected))) => {
                        assert!(
                            *at == expected || !is_exact && *at < expected,
                            "{method} {text}{input:?}"
                        );
                    }
                    _ => assert!(result.is_err() && !is_exact, "{method} {text}{input:?}"),
                }
                if let (Method::Ll1, Ok(lr1)) = (method, &lr1) {
                    assert_eq!(result, lr1.run(&input), "{text}{input:?}");
                }
            }
        }
    }
    assert!(exact.iter().all(|&count| count > 300), "{exact:?}");
    assert!(settled.iter().all(|&count| count > 5), "{settled:?}");
}

#[test]
fn lr1_agrees_with_the_compiled_machine() {
    let mut compared = 0;
    for (text, grammar) in random_grammars(6).take(2000) {
        let Ok(engine) = engine(&grammar, Method::Lr1) else {
            continue;
        };
        // The machine lets an action in mid-term wait, where a marker's conflict is settled.
        if text.contains("@m") && classify(&grammar, grammar.starts[0])[2].answer != Answer::Yes {
            continue;
        }
        let compiled = compile(&text).0.unwrap_or_else(|| panic!("{text}"));
        compared += 1;
        for input in inputs(&grammar, 5) {
            let expected = machine_trace(&compiled, &input).map_err(Failure::Syntax);
            assert_eq!(engine.run(&input), expected, "{text}{input:?}");
        }
    }
    assert!(compared > 500, "{compared}");
}
