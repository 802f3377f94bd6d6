/* Two grammars in one program.
 *
 *     fufcc std:tiny --emit=staticlib
 *     fufcc ../weather.fuf --emit=staticlib
 *     cc -I. realize.c libtiny.a libweather.a -lm -o realize
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "tiny.h"
#include "weather.h"

static FufRealizer *open_realizer(FufEntry *entry) {
    FufGrammar *grammar;
    FufRealizer *realizer = NULL;
    FufccStatus status = entry(FUFCC_ABI_VERSION, &grammar);
    if (status == FUFCC_OK) {
        status = fuf_new(grammar, &realizer);
        fuf_grammar_free(grammar);
    }
    if (status != FUFCC_OK) {
        fprintf(stderr, "%s\n", fufcc_status_text(status));
        exit(1);
    }
    return realizer;
}

static void say(FufRealizer *realizer, const char *input) {
    const char *text;
    if (fuf_realize(realizer, input, FUFCC_TERMINATED, &text, NULL) == FUFCC_OK) {
        puts(text);
    } else {
        const FufccError *error = fuf_error(realizer);
        printf("%zu:%zu: %s\n", error->line, error->column, error->message);
    }
}

static FufccStatus look_outside(void *sky, const char *path, const char *fd, FufReply *reply) {
    (void)path;
    return fuf_reply(reply, strstr(fd, "Bergen") ? "((lex \"wet\"))" : sky, FUFCC_TERMINATED);
}

int main(void) {
    FufRealizer *tiny = open_realizer(tiny_grammar);
    FufRealizer *weather = open_realizer(weather_grammar);
    const char *text;

    fuf_add_word(tiny, "wug", "plural", "wuggen");
    say(tiny, "((cat clause) (subject ((lex \"wug\") (number plural))) (verb === sleep))");
    say(tiny, "{\"cat\": \"clause\", \"subject\": {\"lex\": \"cat\"}, \"verb\": {\"lex\": \"purr\"}}");
    say(tiny, "{\"cat\": clause}");

    fuf_register(weather, "look-outside", look_outside, "((lex \"sunny\"))");
    fuf_build_begin(weather);
    fuf_build_text(weather, "cat", "report", FUFCC_TERMINATED);
    fuf_build_fd(weather, "place");
    fuf_build_text(weather, "lex", "Bergen", FUFCC_TERMINATED);
    fuf_build_close(weather);
    if (fuf_build_end(weather) == FUFCC_OK) {
        while (fuf_next(weather) == FUFCC_OK && fuf_sentence(weather, &text, NULL) == FUFCC_OK)
            puts(text);
    }

    fuf_free(tiny);
    fuf_free(weather);
    return 0;
}
