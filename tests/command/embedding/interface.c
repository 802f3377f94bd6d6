/* Checks each promise of fuf.h, and prints those that are broken. */
#include <math.h>
#include <pthread.h>
#include <stdio.h>
#include <string.h>

#include "probe.h"

#define Z FUFCC_TERMINATED
#define CHECK(condition) check(condition, __LINE__, #condition)

static FufGrammar *grammar;
static FufRealizer *r;
static int failures;

static void check(int holds, int line, const char *condition) {
    if (!holds) {
        printf("line %d: %s (%s)\n", line, condition, fuf_error(r)->message);
        failures++;
    }
}

static int says(FufRealizer *realizer, const char *input, const char *expected) {
    const char *text;
    size_t length;
    return fuf_realize(realizer, input, Z, &text, &length) == FUFCC_OK &&
           strcmp(text, expected) == 0 && length == strlen(expected);
}

static int fails(const char *input, FufccStatus status, const char *message) {
    const char *text;
    return fuf_realize(r, input, Z, &text, NULL) == status && *text == 0 &&
           fuf_error(r)->status == status && strstr(fuf_error(r)->message, message);
}

static int is_at(size_t offset, size_t line, size_t column) {
    const FufccError *error = fuf_error(r);
    return error->offset == offset && error->line == line && error->column == column;
}

static int unifies_to(const char *expected) {
    const char *text;
    return fuf_next(r) == FUFCC_OK && fuf_unified_fd(r, &text, NULL) == FUFCC_OK &&
           strcmp(text, expected) == 0;
}

static void misuse(void) {
    FufGrammar *other = grammar;
    const char *text;
    CHECK(probe_grammar(FUFCC_ABI_VERSION + 1, &other) == FUFCC_BAD_VERSION && other == NULL);
    CHECK(probe_grammar(FUFCC_ABI_VERSION, NULL) == FUFCC_NULL);
    CHECK(probe_grammar(1, &other) == FUFCC_OK && fuf_grammar_free(other) == FUFCC_OK);
    CHECK(fuf_new(NULL, NULL) == FUFCC_NULL && fuf_new(grammar, NULL) == FUFCC_NULL);
    CHECK(fuf_next(NULL) == FUFCC_NULL && fuf_free(NULL) == FUFCC_NULL);
    CHECK(fuf_error(NULL)->status == FUFCC_NULL && *fufcc_status_text(1000));
    CHECK(fuf_next(r) == FUFCC_BAD_ORDER && fuf_sentence(r, &text, NULL) == FUFCC_BAD_ORDER);
    CHECK(fuf_batch_read(r) == FUFCC_BAD_ORDER && fuf_build_close(r) == FUFCC_BAD_ORDER);
    CHECK(fuf_realize(r, "((cat data))", Z, NULL, NULL) == FUFCC_NULL);
    CHECK(fuf_register(r, "oracle", NULL, NULL) == FUFCC_NULL);
    CHECK(fuf_add_word(r, "ox", NULL, "oxen") == FUFCC_NULL);
    CHECK(fuf_add_word(r, "ox", "plurality", "oxen") == FUFCC_BAD_ARGUMENT);
    CHECK(fuf_set(r, 0, 0) == FUFCC_BAD_ARGUMENT);
    CHECK(fuf_set(r, FUF_MORPHOLOGY, 2) == FUFCC_BAD_ARGUMENT);
    CHECK(fuf_read(r, "((cat data))", Z) == FUFCC_OK && fails(NULL, FUFCC_NULL, "`input`"));
    CHECK(fuf_next(r) == FUFCC_BAD_ORDER);
}

static void inputs(void) {
    const char *text;
    CHECK(fails("((cat\n \"\xc3\xa9\xff\"))", FUFCC_BAD_UTF8, "UTF-8") && is_at(10, 2, 4));
    CHECK(fails("((cat word)\n (lex))", FUFCC_BAD_INPUT, "no value") && is_at(17, 2, 6));
    CHECK(fails(" ; nothing", FUFCC_BAD_INPUT, "no FD"));
    CHECK(fails("[{}]", FUFCC_BAD_INPUT, "batch"));
    CHECK(fails("((cat unknown))", FUFCC_NO_RESULT, "does not unify") && is_at(0, 0, 0));
    CHECK(fuf_read(r, "((cat data))((", 12) == FUFCC_OK && unifies_to("((cat data))"));
    CHECK(fuf_next(r) == FUFCC_NO_RESULT && fuf_next(r) == FUFCC_NO_RESULT);
    CHECK(says(r, "{\"cat\":\"word\",\"lex\":\"cat\"}", "Cat.") && *fuf_error(r)->message == 0);
    CHECK(fuf_unified_fd(r, &text, NULL) == FUFCC_OK && says(r, text, "Cat."));

    CHECK(fuf_batch(r, "[{\"cat\":\"data\"},\n{\"a\":},\n{\"cat\":\"data\",\"n\":1}", Z) == FUFCC_OK);
    CHECK(fuf_batch_read(r) == FUFCC_OK && unifies_to("((cat data))"));
    CHECK(fuf_batch_read(r) == FUFCC_BAD_INPUT && is_at(22, 2, 6));
    CHECK(fuf_batch_read(r) == FUFCC_OK && unifies_to("((cat data) (n 1))"));
    CHECK(fuf_batch_read(r) == FUFCC_BAD_INPUT && strstr(fuf_error(r)->message, "`]`"));
    CHECK(fuf_batch_read(r) == FUFCC_END);
}

static void building(void) {
    fuf_build_begin(r);
    fuf_build_text(r, "cat", "database", 4);
    fuf_build_list(r, "items");
    fuf_build_integer(r, NULL, -5000000000);
    fuf_build_real(r, NULL, 0.25);
    fuf_build_close(r);
    fuf_build_fd(r, "a");
    fuf_build_text(r, "lex", "\"none\"", Z);
    fuf_build_none(r, "gap");
    fuf_build_close(r);
    fuf_build_path(r, "b", "^ a");
    CHECK(fuf_build_end(r) == FUFCC_OK);
    CHECK(unifies_to("((cat data) (items ((car -5000000000) (cdr ((car 0.25) (cdr none)))))"
                     " (a ((lex \"\\\"none\\\"\") (gap none))) (b {a}))"));

    fuf_build_begin(r);
    CHECK(fuf_build_real(r, "x", NAN) == FUFCC_BAD_ARGUMENT);
    fuf_build_none(r, "y");
    CHECK(fuf_build_end(r) == FUFCC_BAD_ARGUMENT);
    fuf_build_begin(r);
    CHECK(fuf_build_none(r, NULL) == FUFCC_NULL);
    fuf_build_begin(r);
    fuf_build_fd(r, "open");
    CHECK(fuf_build_end(r) == FUFCC_BAD_ORDER);
}

static void draw(uint64_t seed, char letters[17]) {
    const char *text;
    fuf_set(r, FUF_SEED, seed);
    for (int index = 0; index < 16; index++) {
        fuf_realize(r, "((cat random))", Z, &text, NULL);
        letters[index] = *text;
    }
}

static void options(void) {
    const char *plural = "((cat word) (lex \"criterion\") (number plural))";
    char first[17] = "", again[17] = "", other[17] = "";
    draw(1, first), draw(2, other), draw(1, again);
    CHECK(strlen(first) == 16 && strcmp(first, again) == 0 && strcmp(first, other) != 0);

    CHECK(says(r, plural, "Criterions."));
    CHECK(fuf_set(r, FUF_MORPHOLOGY, FUF_MORPHOLOGY_MODERN) == FUFCC_OK);
    CHECK(says(r, plural, "Criteria."));
    CHECK(fuf_add_word(r, "criterion", "plural", "tests") == FUFCC_OK && says(r, plural, "Tests."));

    fuf_set(r, FUF_MEMORY_LIMIT, 8 << 20);
    CHECK(fails("((cat endless))", FUFCC_LIMIT, "FUF_MEMORY_LIMIT"));
    fuf_set(r, FUF_STEP_LIMIT, 100);
    CHECK(fails("((cat endless))", FUFCC_LIMIT, "100 steps (FUF_STEP_LIMIT"));
    fuf_set(r, FUF_INPUT_LIMIT, 20);
    CHECK(fails(plural, FUFCC_LIMIT, "FUF_INPUT_LIMIT"));
    fuf_set(r, FUF_INPUT_LIMIT, 1000);
}

struct script {
    FufccStatus status;
    const char *answer;
};

static FufccStatus oracle(void *data, const char *path, const char *fd, FufReply *reply) {
    struct script *script = data;
    CHECK(strcmp(path, "{head}") == 0 && strstr(fd, "(cat ask)"));
    CHECK(fuf_next(r) == FUFCC_BUSY && fuf_free(r) == FUFCC_BUSY);
    if (script->answer) fuf_reply(reply, script->answer, Z);
    return script->status;
}

static FufccStatus mix(void *data, const char *one, const char *other, FufReply *reply) {
    (void)data;
    return strcmp(one, "blue") || strcmp(other, "red") ? FUFCC_NO_RESULT : fuf_reply(reply, "purple", Z);
}

static void flaws(void) {
    const char *sentence, *text;
    CHECK(fuf_realize(r, "((cat word))", Z, &sentence, NULL) == FUFCC_OK);
    CHECK(fuf_warning(r, 0, &text, NULL) == FUFCC_OK && strstr(text, "prints a placeholder"));
    CHECK(fuf_warning(r, 1, &text, NULL) == FUFCC_END && strcmp(sentence, "Nil.") == 0);
    CHECK(fuf_set(r, FUF_STRICT, 1) == FUFCC_OK);
    CHECK(fails("((cat word))", FUFCC_NO_RESULT, "has no word"));
    CHECK(fuf_set(r, FUF_STRICT, 0) == FUFCC_OK);
    CHECK(fails("((cat pronoun) (items ~(((lex \"box\")))))", FUFCC_NO_RESULT, "{items ~1} would vanish"));
    CHECK(says(r, "{\"cat\": \"word\", \"lex\": \"a\\r\\nb\"}", "A\r\nb."));
    CHECK(fuf_warning(r, 0, &text, NULL) == FUFCC_END);
}

static void selecting(void) {
    const char *text;
    CHECK(fuf_read(r, "((cat word) (lex \"x\") (a ((b {c}) (d {a b}))) (c ((e 1))))", Z) == FUFCC_OK);
    CHECK(fuf_select(r, "a", &text, NULL) == FUFCC_BAD_ORDER && fuf_next(r) == FUFCC_OK);
    CHECK(fuf_select(r, "z", &text, NULL) == FUFCC_NO_RESULT && strstr(fuf_error(r)->message, "{z}"));
    CHECK(fuf_select(r, "a ^", &text, NULL) == FUFCC_BAD_ARGUMENT && is_at(2, 1, 3));
    CHECK(fuf_select(r, NULL, &text, NULL) == FUFCC_NULL);
    CHECK(fuf_select(r, "{a}", &text, NULL) == FUFCC_OK && strcmp(text, "((b ((e 1))) (d {b}))") == 0);
}

static void callbacks(void) {
    static struct script script;
    const char *ask = "((cat ask))";
    CHECK(fails(ask, FUFCC_GRAMMAR_ERROR, "cannot call `oracle`"));
    CHECK(fuf_register(r, "Oracle", oracle, &script) == FUFCC_OK);
    CHECK(fails(ask, FUFCC_GRAMMAR_ERROR, "without calling `fuf_reply`"));
    script = (struct script){FUFCC_OK, "((lex \"text\"))"};
    CHECK(says(r, ask, "Text."));
    script = (struct script){FUFCC_OK, "{\"lex\": \"json\"}"};
    CHECK(says(r, ask, "Json."));
    script = (struct script){FUFCC_NO_RESULT, NULL};
    CHECK(says(r, ask, "Fallback."));
    script = (struct script){FUFCC_GRAMMAR_ERROR, "out of incense"};
    CHECK(fails(ask, FUFCC_GRAMMAR_ERROR, "out of incense"));
    script = (struct script){FUFCC_OK, "((lex"};
    CHECK(fails(ask, FUFCC_GRAMMAR_ERROR, "malformed"));
    script = (struct script){FUFCC_OK, "\xff"};
    CHECK(fails(ask, FUFCC_GRAMMAR_ERROR, "UTF-8"));

    CHECK(fails("((cat paint) (colour blue))", FUFCC_GRAMMAR_ERROR, "`mix-colours`"));
    fuf_register(r, "mix-colours", mix, NULL);
    CHECK(fuf_read(r, "{\"cat\":\"paint\",\"colour\":\"blue\"}", Z) == FUFCC_OK);
    CHECK(unifies_to("((cat paint) (colour purple))"));
    CHECK(fails("((cat paint) (colour green))", FUFCC_NO_RESULT, ""));
}

/* Gives back its argument if all went well. The first realizer's lexicon must not reach it. */
static void *work(void *success) {
    FufRealizer *own;
    fuf_new(grammar, &own);
    for (int round = 0; round < 200; round++)
        if (!says(own, "((cat word) (lex \"criterion\") (number plural))", "Criterions."))
            success = NULL;
    fuf_free(own);
    return success;
}

static uint32_t count_down(void *left) { return --*(int *)left == 0; }

static void stopping(void) {
    int left = 3;
    CHECK(fuf_poll(r, count_down, &left) == FUFCC_OK && fuf_set(r, FUF_STEP_LIMIT, 9000) == FUFCC_OK);
    CHECK(fails("((cat endless))", FUFCC_STOPPED, "the host has stopped") && left == 0);
    CHECK(fuf_poll(r, NULL, NULL) == FUFCC_OK);
    CHECK(fails("((cat endless))", FUFCC_LIMIT, "FUF_STEP_LIMIT") && left == 0);
}

static void numbering(void) {
    char letters[12];
    const char *text;
    CHECK(fuf_set(r, FUF_SEED, 1) == FUFCC_OK);
    for (int number = 0; number < 12; number++) {
        CHECK(fuf_realize(r, "((cat random))", Z, &text, NULL) == FUFCC_OK);
        letters[number] = *text;
    }
    for (int number = 11; number >= 0; number--) {
        CHECK(fuf_set(r, FUF_INPUT_NUMBER, number) == FUFCC_OK);
        CHECK(fuf_realize(r, "((cat random))", Z, &text, NULL) == FUFCC_OK);
        CHECK(*text == letters[number]);
    }
}

int main(void) {
    pthread_t threads[3];
    CHECK(probe_grammar(FUFCC_ABI_VERSION, &grammar) == FUFCC_OK);
    CHECK(fuf_new(grammar, &r) == FUFCC_OK);
    misuse();
    inputs();
    building();
    flaws();
    options();
    selecting();
    callbacks();
    stopping();
    numbering();
    for (int index = 0; index < 3; index++) pthread_create(&threads[index], NULL, work, threads);
    for (int index = 0; index < 3; index++) {
        void *success;
        CHECK(pthread_join(threads[index], &success) == 0 && success);
    }
    CHECK(fuf_grammar_free(grammar) == FUFCC_OK && says(r, "((cat word) (lex \"on\"))", "On."));
    fuf_free(r);
    return failures;
}
