use super::import;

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
    for note in [
        "`%union`",
        "`%define api.value.type`",
        "the code of actions (6 times)",
    ] {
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
        (
            "%left a\n%right a\n%%\ns: a",
            "already has a precedence",
            "a",
        ),
        ("%%\ns: s 'a'", "derives no sentence", "s"),
        ("%start t\n%%\ns: ", "is no rule", "t"),
        ("%%\ns: { \"}\" ", "never closed", "{"),
        ("%%\ns: 'ab'", "one character", "'"),
        ("%%\ns: %empty 'a'", "not empty", "%empty"),
    ];
    for (source, message, place) in cases {
        let (text, diagnostics) = import(source);
        let error = &diagnostics[0];
        assert!(
            text.is_none() && error.message.contains(message),
            "{source}: {error:?}"
        );
        let span = error.labels[0].0;
        assert_eq!(&source[span.start..span.end], place);
    }
}
