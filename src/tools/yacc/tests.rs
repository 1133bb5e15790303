use crate::support::diagnostic::{Diagnostic, render};

fn import(text: &str) -> (Option<String>, Vec<Diagnostic>) {
    let (import, diagnostics) = super::read(text);
    (import.map(|import| import.write(None)), diagnostics)
}

/// Uses most of what a yacc file can hold.
const SAMPLE: &str = r#"
%{ char *closer = "%}"; /* %} */ %}
%union value { int number; struct { int x; } pair; }
%code requires { #define OPEN '{' }
%define api.value.type {std::variant<int>}
%name-prefix="calc"
%left "+" '-'
%token <std::vector<int>> NUMBER 300 _("number"), a END 0 "end of file"
%token PLUS "+" dotted.name r1
%right POWER
%precedence NEGATE
%type <number> sum-of
%nterm nothing
%destructor { free($$); } <*> <>
%start lines
%%
unused: a nothing
lines[all]: %empty | lines sum-of[value] '\n' { printf("}\n"); // }
    } ; | lines error '\n'
sum-of: sum-of "+" <number>{ $$ = '}'; }[middle] sum-of { <% %> }
    | sum-of '+' 'a' a | sum-of POWER "-" { /* } */ } { }
    | '-' sum-of { } %prec NEGATE | "number" dotted.name r1 '\033' %dprec 1
%%
int main() { ' "#;

#[test]
fn the_sample_keeps_its_symbols_apart_and_its_rules_in_order() {
    let (text, diagnostics) = import(SAMPLE);
    let expected = r#"
%tokens PLUS POWER STRING
%token NUMBER "number"
%token a
%token dotted_name "dotted.name"
%token r1_2 "r1"
%skip /[ \t\r]+/

%left PLUS "-"
%right POWER
%precedence NEGATE

%start lines
%default shift

unused -> a nothing @r11

lines -> @r1
       | lines sum_of "\n" @r2
       | lines error "\n" @r3

sum_of_action -> @r4
sum_of -> sum_of PLUS sum_of_action sum_of @r5
        | sum_of "+" "a" a @r6
sum_of_action_2 -> @r7
sum_of -> sum_of POWER STRING sum_of_action_2 @r8
        | "-" sum_of @r9 %prec NEGATE
        | NUMBER dotted_name r1_2 "\u{1b}" @r10

nothing = 0
"#;
    let text = text.unwrap();
    assert!(text.ends_with(expected), "{text}");
    let dropped = &diagnostics.last().unwrap().notes;
    for note in ["`%union`", "`%define api.value.type`", "the code of actions (6 times)"] {
        assert!(dropped.iter().any(|dropped| dropped == note), "{dropped:?}");
    }
}

#[test]
fn what_bison_refuses_is_an_error_with_a_place() {
    let cases = [
        ("%token a\ns: a", "`%%` before the rules", "s"),
        ("%%\n", "at least one rule", ""),
        ("%%\ns: b", "not declared", "b"),
        ("%token a\n%%\ns: a; a: s", "is a token", "a"),
        ("%left a\n%right a\n%%\ns: a", "already has a precedence", "a"),
        ("%%\ns: s 'a'", "derives no sentence", "s"),
        ("%start t\n%%\ns: ", "is no rule", "t"),
        ("%%\ns: { \"}\" ", "never closed", "{"),
        ("%%\ns: 'ab'", "one character", "'"),
        ("%%\ns: %empty 'a'", "not empty", "%empty"),
    ];
    for (source, message, place) in cases {
        let (text, diagnostics) = import(source);
        let error = &diagnostics[0];
        assert!(text.is_none() && error.message.contains(message), "{source}: {error:?}");
        let span = error.labels[0].0;
        assert_eq!(&source[span.start..span.end], place);
    }
}

#[test]
fn a_damaged_file_gives_an_error_or_a_grammar_that_reads() {
    let pieces: Vec<_> = SAMPLE.split_inclusive([' ', '\n']).collect();
    let strays: Vec<_> = "{}%'\"\\/*<>[]:|;_(.-0?é\r\0".chars().map(String::from).collect();
    let mut random = fastrand::Rng::with_seed(3);
    let rounds = std::env::var("QG_ROUNDS").map_or(5000, |rounds| rounds.parse().unwrap());
    let mut imported = 0;
    for _ in 0..rounds {
        let mut damaged = pieces.clone();
        for _ in 0..random.usize(1..4) {
            let at = random.usize(..damaged.len());
            match random.u8(..5) {
                0 => _ = damaged.remove(at),
                1 => damaged.insert(at, &strays[random.usize(..strays.len())]),
                2 => damaged[at] = damaged[at].get(..random.usize(..6)).unwrap_or(""),
                3 if random.u8(..10) == 0 => damaged.truncate(at.max(3)),
                _ => damaged.insert(at, pieces[random.usize(..pieces.len())]),
            }
        }
        let damaged = damaged.concat();
        let (text, diagnostics) = import(&damaged);
        let shown = render(&diagnostics, "g.y", &damaged);
        let Some(text) = text else {
            assert!(shown.contains("error: ") && shown.contains("--> g.y:"), "{damaged}");
            continue;
        };
        let (_, diagnostics) = crate::front::read(&text);
        assert!(
            !diagnostics.iter().any(Diagnostic::is_error),
            "{damaged}\n{text}\n{}",
            render(&diagnostics, "g.qg", &text)
        );
        imported += 1;
    }
    assert!(imported > rounds / 20, "only {imported} of the damaged files were imported");
}
