use crate::support::diagnostic::{Diagnostic, render};

/// How many damaged files a test tries.
pub(crate) fn rounds() -> usize {
    std::env::var("QG_ROUNDS").map_or(1600, |rounds| rounds.parse().unwrap())
}

/// Removes, cuts, repeats or inserts a few words and signs.
pub(crate) fn damage(text: &str, random: &mut fastrand::Rng) -> String {
    let pieces: Vec<_> = text.split_inclusive([' ', '\n', '(', '[', '{']).collect();
    let strays: Vec<_> = "{}%'\"\\/*+^$<>[]():|;_.-0?é\r\n\0".split_inclusive(|_| true).collect();
    let mut damaged = pieces.clone();
    for _ in 0..random.usize(1..4) {
        let at = random.usize(..damaged.len());
        match random.u8(..5) {
            0 if damaged.len() > 1 => _ = damaged.remove(at),
            1 => damaged.insert(at, strays[random.usize(..strays.len())]),
            2 => damaged[at] = damaged[at].get(..random.usize(..6)).unwrap_or(""),
            3 if random.u8(..10) == 0 => damaged.truncate(at.max(3)),
            _ => damaged.insert(at, pieces[random.usize(..pieces.len())]),
        }
    }
    damaged.concat()
}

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
        ("%%\ns: ''", "one character", "'"),
        ("%%\ns: '\\x100'", "malformed escape", "'"),
        ("%%\n%ifdef X\ns: 'a';\n%else\ns: 'b';\n%endif", "`%ifdef`", "%ifdef"),
        ("%if X\n%left 'a'\n%endif\n%%\ns: 'a'", "`%if`", "%if"),
        ("%%\ns: 'a' %unless 'b'", "unknown directive", "%unless"),
        ("s -> a", "needs no import", "-"),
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

/// The grammar from the line after its header, without empty lines.
fn body(yacc: &str) -> String {
    let text = import(yacc).0.unwrap();
    let lines = text.lines().filter(|line| !line.is_empty() && !line.starts_with("//"));
    Vec::from_iter(lines.map(str::trim)).join("\n")
}

#[test]
fn default_shift_is_added_only_where_it_settles_something() {
    for (yacc, is_added) in [
        ("%%\ns: 'a' | s 'a'", false),
        ("%left '+'\n%%\ne: e '+' e | 'x'", false),
        ("%expect 0\n%%\ns: 'a'", false),
        ("%expect 3\n%%\ns: 'a'", false),
        ("%%\ne: e '+' e | 'x'", true),
        // More lookahead would settle this one, but not as Bison does.
        ("%%\ns: a 'x' 'y' | b 'x' 'z'; a: 'w'; b: 'w'", true),
    ] {
        assert_eq!(body(yacc).contains("%default shift"), is_added, "{yacc}");
    }
}

#[test]
fn a_glr_grammar_forks_and_prefers_the_higher_dprec() {
    let yacc = "%glr-parser\n%%\ns: a %dprec 1 | b %dprec 2 | c %merge <f>; a: 'x'; b: 'x'; c: 'y'";
    assert!(body(yacc).starts_with("%start s\n%default fork\n%prefer r2 r1\n"));
    assert!(import(yacc).1[0].message.contains("`%merge`"));
}

#[test]
fn the_token_0_is_the_end_and_yyerrok_resumes() {
    let yacc = "%token END 0 \"eof\"\n%%\n\
        s: 'a' END | 'b' \"eof\" { /* yyerrok */ } | error { yyerrok; } YYEOF { yyerrok; }";
    let expected = "%start s\n%resume r3 r4\ns -> \"a\" $ @r1\n| \"b\" $ @r2\n\
        s_action -> @r3\ns -> error s_action $ @r4";
    assert_eq!(body(yacc), expected);
}

#[test]
fn literals_are_bytes_and_strings_differ_by_how_they_are_written() {
    let yacc = r#"%token E "\303\251"
        %%
        s: E '\x041' '\351' "B" "\102" "B""#;
    let expected = "%tokens E STRING\n%start s\ns -> E \"A\" \"é\" \"B\" STRING \"B\" @r1";
    assert_eq!(body(yacc), expected);
    assert!(body(r#"%token E "\303\251" %% s: E"#).starts_with("%token E \"é\""));
}

#[test]
fn a_backslash_joins_lines_anywhere_in_an_action() {
    for code in ["/\\\n* } */", "/* } *\\ \r\n/", "/\\\n/ }\n", "<\\\n% }", "\"\\\\\n\"}\""] {
        assert!(body(&format!("%%\ns: 'a' {{ {code} }} | 'b'")).ends_with("| \"b\" @r2"), "{code}");
    }
}

const GRMTOOLS: &str = r##"
%grmtools { yacckind: Grmtools }
%start Sum
%avoid_insert "INT"
%expect-unused Stray 'STRAY'
%epp INT "a \"number\""
%parse-param table: &'a mut Table<'a>
%token INT
%left '+'
%%
Sum -> Result<std::vec::Vec<&'input str>, ()>:
      Sum "+" Sum { fn f<'a>(x: &'a u8) { let _ = ('}', r#"}"#, "
      }"); } /* /* */ } */ }
    | 'INT' INT "INT" '\' { Ok(vec![]) } ;
Stray -> (): "STRAY" 'Sum' { } ;
%%
use std::vec::Vec;"##;

#[test]
fn grmtools_has_types_rust_and_one_kind_of_quote() {
    let expected = r#"%tokens INT STRAY
%name INT "a \"number\""
%left "+"
%start Sum
Sum -> Sum "+" Sum @r1
| INT INT INT "\\" @r2
Stray -> STRAY "Sum" @r3"#;
    assert_eq!(body(GRMTOOLS), expected);
    assert_eq!(body("%%\ns -> u8: \"INT\" {1};"), "%tokens INT\n%start s\ns -> INT @r1");
    assert_eq!(body("%%\ns: 'INT' '+' \"+\";"), "%tokens INT\n%start s\ns -> INT \"+\" \"+\" @r1");
}

#[test]
fn a_damaged_file_gives_an_error_or_a_grammar_that_reads() {
    let (mut random, mut imported, rounds) = (fastrand::Rng::with_seed(3), 0, rounds());
    for sample in [SAMPLE, GRMTOOLS].into_iter().cycle().take(rounds) {
        let damaged = damage(sample, &mut random);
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
