use crate::support::diagnostic::{Diagnostic, render};
use crate::tools::yacc::{self, tests::damage, tests::rounds};

const GRAMMAR: &str = "%token A B C\n%%\ns: %empty | s A | s B | s C | s '+' | s '\\n'";

/// The grammar, and the lexer's diagnostics as text.
fn import(flex: &str) -> (Option<String>, String) {
    let import = yacc::read(GRAMMAR).0.unwrap();
    let (lexicon, diagnostics) = super::import(flex, &import.vocabulary());
    (lexicon.map(|lexicon| import.write(Some(&lexicon))), render(&diagnostics, "g.l", flex))
}

#[track_caller]
fn assert_gives(flex: &str, lines: &[&str]) {
    let (text, shown) = import(&format!("%option nodefault\n{flex}\n"));
    let text = text.unwrap_or_else(|| panic!("{shown}"));
    assert!(text.contains(&format!("\n{}\n", lines.join("\n"))), "{text}");
}

#[test]
fn patterns_are_written_in_the_other_dialect() {
    for (flex, pattern) in [
        (r#""a.*"+\/"#, r"(a\.\*)+\/"),
        (r"[]a-c-][^]]", r"[\-\]a-c][^\]]"),
        (r"[[:digit:]_]{2,}[[:^alpha:]]", r"[0-9_]{2,}[^A-Za-z]"),
        (r"[a-z]{-}[b-y]{+}[0]", "[0az]"),
        (r"\x41\101\d.(?s:.)", "AAd.(?s:.)"),
        ("(?i:ab[c])(?x: a /* b */ c )(?#d)+", "(?i:ab)[Cc](ac)+"),
        (r"a$b^[\200-\377]", r"a\$b\^[[:^ascii:]]"),
        ("é|e", "é|e"),
        ("a*b?", "a+b?|b"),
    ] {
        assert_gives(&format!("%%\n{flex} return A;"), &[&format!("%token A /{pattern}/")]);
    }
    assert_gives("%%\n[\\xc3][\\x80-\\xbf] return A;", &["%bytes"]);
    assert_gives("HEX-D [0-9a-f]\n%%\n{HEX-D}+ return A;", &["%pattern HEX_D /[0-9a-f]/"]);
}

#[test]
fn a_fixed_text_is_a_literal_unless_an_earlier_rule_beats_it() {
    assert_gives("%%\nif return A;\n[a-z]+ return B;", &["%token A \"if\""]);
    assert_gives("%%\n[a-z]+ return B;\nif return A;", &["%token B /[a-z]+/", "%token A /if/"]);
    assert_gives("%%\nif |\nwhen return A;", &["%token A /if/", "%token A | /when/"]);
    assert_gives("%option caseless\n%%\nif return A;", &["%ignorecase A"]);
}

#[test]
fn actions_are_understood_through_casts_macros_and_functions() {
    let code = "%{\n#define GIVE(t) do { step(); \\\n return t; } while (0)\n%}\n%%\n";
    for action in [
        "return (int) (A);",
        "GIVE(A);",
        "{ /* return B; */ return yy::parser::make_A(yytext, loc); }",
        "%{ return token::A; %}",
    ] {
        let (text, shown) = import(&format!("{code}x+ {action}\n"));
        assert!(text.unwrap().contains("%token A /x+/") && !shown.contains("needs C"), "{action}");
    }
    assert_gives("%%\nx+ return f();\n%%\nint f() { return B; }", &["%token B /x+/"]);
    assert_gives("%%\n<<EOF>> return A;", &["   | s $ @r2"]);
}

#[test]
fn what_needs_c_is_listed_with_its_line() {
    for (rule, words) in [
        ("x return lookup(yytext);", "computes the token"),
        ("x { if (f()) return A; return B; }", "chooses what to return"),
        ("x { yyless(0); return A; }", "`yyless`"),
        ("x REJECT;", "`REJECT`"),
        ("x BEGIN(S);", "start condition `S`"),
        ("<S>x return A;", "start condition `S`"),
        ("^x return A;", "`^`"),
        ("x yyterminate();", "ends the input"),
        (". yyerror(\"?\");", "reports an error"),
        ("<<EOF>> { yypop_buffer_state(); }", "more than end the input"),
        ("[a-z]+/[a-z]; return A;", "reads on through"),
    ] {
        let (text, shown) = import(&format!("%x S\n%%\ny return C;\n{rule}\n"));
        assert!(text.is_some() && shown.contains(words) && shown.contains("g.l:4:"), "{shown}");
    }
    let shown = import("%{\nint lines;\n%}\n%%\nx return A;\n\\n lines++;\n").1;
    assert!(shown.contains("rules, at line 1\n") && shown.contains("actions, at line 6\n"));
}

#[test]
fn what_flex_refuses_is_an_error_with_a_place() {
    let doubling = (0..40).map(|index| format!("D{} {{D{index}}}{{D{index}}}\n", index + 1));
    let doubling = format!("D0 a\n{}%%\n{{D40}} ;", String::from_iter(doubling));
    for (flex, words) in [
        ("x return A;", "`%%`"),
        ("%%\n{D} ;", "not defined"),
        ("D a{D}\n%%\n{D} ;", "uses itself"),
        ("%%\n[b-a] ;", "backwards"),
        ("%%\na/b/c ;", "one trailing context"),
        ("%%\n(a ;", "`)`"),
        ("%%\na { f(;", "never closed"),
        ("%%\n[0-9]+ \"INT\"", "lrlex"),
        (&doubling, "too large"),
        (&format!("%%\n{}a ;", "(".repeat(100_000)), "too deep"),
        (&format!("%%\na{} ;", "+".repeat(100_000)), "too large"),
    ] {
        let (text, shown) = import(flex);
        assert!(text.is_none() && shown.contains(words) && shown.contains("g.l:"), "{shown}");
    }
}

const SAMPLE: &str = r#"%option noyywrap case-insensitive
%top { #include <stdio.h>
}
%{
#define GIVE(t) { count(); return t; }
%}
%x COMMENT STRING
D [0-9]
NAME [[:alpha:]_]({D}|[a-z]{-}[q])*
%%
    int local;
"/*" BEGIN(COMMENT);
<COMMENT>{
  "*/" { BEGIN 0; }
  .|\n ;
}
\" BEGIN STRING;
<STRING>\" { BEGIN(INITIAL); GIVE(C) }
<STRING>\\. |
<STRING>[^\\"]+ keep(yytext);
{D}+/".." return A;
{D}+"."{D}* return B;
{NAME}$ return (A);
(?x: a{1,2} | é )* { return name(); }
[+\n-] return *yytext;
^# ;
<*>[ \t]+
<<EOF>> yyterminate();
%%
int name() { return B; }
"#;

#[test]
fn a_damaged_file_gives_an_error_or_a_grammar_that_reads() {
    let (mut random, mut imported) = (fastrand::Rng::with_seed(5), 0);
    for _ in 0..rounds() / 4 {
        let damaged = damage(SAMPLE, &mut random);
        let (text, shown) = import(&damaged);
        let Some(text) = text else {
            assert!(shown.contains("error: ") && shown.contains("--> g.l:"), "{damaged}");
            continue;
        };
        let diagnostics = crate::front::read(&text).1;
        let shown = render(&diagnostics, "g.qg", &text);
        assert!(!diagnostics.iter().any(Diagnostic::is_error), "{damaged}\n{text}\n{shown}");
        imported += 1;
    }
    assert!(imported > rounds() / 20, "only {imported} of the damaged files were imported");
}
