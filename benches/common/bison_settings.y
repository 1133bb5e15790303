/* Bison at its fastest: no token translation, no locations, the smallest value, and the input
   cursor in locals of yyparse. IELR's tables are LALR's, but where those would refuse a sentence. */
%define lr.type ielr
%define api.pure full
%define api.token.raw
%define api.value.type {char}
%parse-param {INPUT next} {LIMIT limit} {struct sink *restrict sink}

%code requires {
#include <stdio.h>
#include <stdlib.h>

struct sink { action *actions; size_t length, capacity; };

#ifdef FROM_TEXT
/* The caller's lexer, and its function for the next token. */
typedef void *INPUT;
typedef int (*LIMIT)(void *);
#else
typedef const token *INPUT;
typedef const token *LIMIT;
#endif
}

%code {
#define YYMAXDEPTH 100000000
#define yyerror(...) ((void)0)

#ifdef FROM_TEXT
#define yylex(value) limit(next)
#define GROW() YYABORT
#else
#define yylex(value) (next < limit ? *next++ : YYEOF)
#define GROW() grow(sink)
static __attribute__((noinline)) void grow(struct sink *sink) {
    sink->capacity = 2 * sink->capacity + 64;
    sink->actions = realloc(sink->actions, sink->capacity * sizeof(action));
    if (!sink->actions) abort();
}

/* Bison doubles its stack, and holds the old one while it copies. */
static size_t allocations, peak, previous;
#define YYMALLOC counted_malloc
static void *counted_malloc(size_t size) {
    size_t held = size + (previous < size ? previous : 0);
    allocations++;
    previous = size;
    if (held > peak) peak = held;
    return malloc(size);
}
#endif

#define EMIT(number) do { \
    if (__builtin_expect(sink->length == sink->capacity, 0)) GROW(); \
    sink->actions[sink->length++] = (number); \
} while (0)
}
