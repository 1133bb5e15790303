/* The tokens of benches/grammars/lua.qg, for flex. The build script fills in the two words with `$`. */
%option noyywrap nounput noinput never-interactive batch prefix="flex_lua_"

%{
$NUMBERS
%}

DECIMAL   ([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][+-]?[0-9]+)?
HEX       0[xX]([[:xdigit:]]+(\.[[:xdigit:]]*)?|\.[[:xdigit:]]+)([pP][+-]?[0-9]+)?
ESCAPE    \\([abfnrtv\\"'0-9]|\r\n?|\n\r?|z[[:space:]]*|x[[:xdigit:]]{2}|u\{[[:xdigit:]]+\})
LEVEL0    \[\[([^\]]|\][^\]])*\]\]
LEVEL1    \[=\[([^\]]|\]((==+)?\])*=*[^=\]])*\]((==+)?\])*=\]
LEVEL2    \[==\[([^\]]|\]((=|===+)?\])*=*[^=\]])*\]((=|===+)?\])*==\]

%%
[[:space:]]+                                    ;
--(\[=*|([^\[\r\n]|\[=*[^\[=\r\n])[^\r\n]*)?    ;
--({LEVEL0}|{LEVEL1}|{LEVEL2})                  ;
$LITERALS
[A-Za-z_][A-Za-z0-9_]*                          return NAME;
{DECIMAL}|{HEX}                                 return NUMBER;
\"([^"\\\r\n]|{ESCAPE})*\"                      return STRING;
'([^'\\\r\n]|{ESCAPE})*'                        return STRING;
{LEVEL0}|{LEVEL1}|{LEVEL2}                      return LONG_STRING;
.                                               return 2;
%%

/* The last two of the bytes are zeros. */
void flex_lua_begin(char *bytes, size_t length) {
    yy_scan_buffer(bytes, length);
}

int flex_lua_next(void *unused) {
    return yylex();
}
