/* Calls each function of a matcher, rightly and wrongly. */
#include <assert.h>
#include <stdio.h>
#include <string.h>

#include "german.h"

#define GIVES(call, expected) assert((call) == FUFCC_OK && strcmp(text, expected) == 0)

int main(void) {
    PattiGrammar *grammar;
    PattiMatcher *matcher;
    const PattiMatch *matches;
    const char *text;
    size_t count;
    uint32_t first, second;

    assert(german_grammar(FUFCC_ABI_VERSION + 1, &grammar) == FUFCC_BAD_VERSION);
    assert(german_grammar(FUFCC_ABI_VERSION, &grammar) == FUFCC_OK);
    assert(patti_new(grammar, &matcher) == FUFCC_OK && patti_grammar_free(grammar) == FUFCC_OK);

    text = "Haus/NOUN\nin/ADP der/DET+Nom+Masc|DET+Gen+Dat+Fem Stadt/NOUN+Sing+Fem";
    assert(patti_read(matcher, PATTI_DETECT, text, FUFCC_TERMINATED) == FUFCC_OK);
    assert(patti_output(matcher, 0, &text, NULL) == FUFCC_BAD_ORDER);
    assert(patti_match(matcher, &matches, NULL) == FUFCC_NULL);
    assert(patti_match(matcher, &matches, &count) == FUFCC_OK && count == 2);
    assert(matches[1].start == 3 && matches[1].end == 5);
    GIVES(patti_pattern_name(matcher, matches[1].pattern, &text, NULL), "NP");
    GIVES(patti_output(matcher, 1, &text, NULL), "NP[Case=Dat|Gen, Number=Sing, Gender=Fem]");
    assert(patti_capture(matcher, 1, "head", &first, &second) == FUFCC_OK);
    assert(first == 4 && second == 5);
    assert(patti_capture(matcher, 0, "determiner", &first, &second) == FUFCC_NO_RESULT);
    assert(patti_capture(matcher, 0, "tail", &first, &second) == FUFCC_BAD_ARGUMENT);
    assert(patti_capture(matcher, 2, "head", &first, &second) == FUFCC_BAD_ARGUMENT);
    GIVES(patti_capture_name(matcher, matches[1].pattern, 0, &text, NULL), "determiner");
    assert(patti_capture_name(matcher, matches[1].pattern, 9, &text, NULL) == FUFCC_END);
    assert(patti_locate(matcher, 4, &first, &second) == FUFCC_OK && first == 1 && second == 2);
    assert(patti_locate(matcher, 1, &first, &second) == FUFCC_BAD_ARGUMENT);
    GIVES(patti_form(matcher, 4, &text, NULL), "Stadt");
    GIVES(patti_reading(matcher, 3, 0, &text, NULL), "DET[Case=Nom, Gender=Masc]");
    assert(patti_reading(matcher, 3, 2, &text, NULL) == FUFCC_END);

    assert(patti_read(matcher, 5, "", 0) == FUFCC_BAD_ARGUMENT);
    assert(patti_read(matcher, PATTI_TAGGED, "a/NOUN\r\nb", FUFCC_TERMINATED) == FUFCC_BAD_INPUT);
    assert(patti_error(matcher)->line == 2 && patti_error(matcher)->offset == 8);
    assert(patti_match(matcher, &matches, &count) == FUFCC_OK && count == 0);
    assert(patti_free(matcher) == FUFCC_OK);
    puts("done");
    return 0;
}
