/* A program that times its own parser. child.rs describes what it reads and writes. */
#ifndef FROM_TEXT
#include <time.h>

struct sentence { token *tokens; size_t length; };

static size_t read_number(void) {
    size_t number;
    if (scanf("%zu", &number) != 1) exit(2);
    return number;
}

static long long nanoseconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * 1000000000LL + now.tv_nsec;
}

static void parse(struct sentence sentence, struct sink *sink) {
    sink->length = 0;
    if (yyparse(sentence.tokens, sentence.tokens + sentence.length, sink)) {
        fputs("Bison's parser refused a sentence\n", stderr);
        exit(1);
    }
}

int main(void) {
    static const char *const names[] = {ACTION_NAMES};
    struct sink sink = {0};
    size_t count = read_number();
    struct sentence *sentences = malloc(count * sizeof *sentences);
    for (size_t index = 0; index < count; index++) {
        size_t length = read_number();
        token *tokens = malloc(length * sizeof *tokens);
        for (size_t place = 0; place < length; place++) tokens[place] = T0 + read_number();
        sentences[index] = (struct sentence){tokens, length};
    }
    for (char request; scanf(" %c", &request) == 1; puts(""), fflush(stdout)) {
        size_t rounds = read_number();
        allocations = peak = previous = 0;
        long long start = nanoseconds();
        while (rounds--) {
            for (size_t index = 0; index < count; index++) {
                parse(sentences[index], &sink);
                if (request != 'o') continue;
                for (size_t place = 0; place < sink.length; place++)
                    printf("%s ", names[sink.actions[place]]);
            }
        }
        if (request == 't') printf("%lld", nanoseconds() - start);
        if (request == 'h') printf("%zu %zu", allocations, peak);
    }
    return 0;
}
#endif
