#include "words.h"

#include <stdlib.h>
#include <string.h>

static const char BLANKS[] = " \t";

bool words_add(words *w, const char *word)
{
    char **grown = realloc(w->list, (w->count + 2) * sizeof *grown);
    if (!grown)
        return false;
    w->list = grown;
    if (!(grown[w->count] = strdup(word)))
        return false;
    grown[++w->count] = NULL;
    return true;
}

/* Whoever writes one of these expects a shell, and the program would take it for a variable. */
static bool is_operator(const char *start, size_t length)
{
    static const char *const operators[] = {"|", "||", "&",  "&&",   ";",
                                            "<", ">",  ">>", "2>&1", "2>"};
    for (size_t i = 0; i < sizeof operators / sizeof *operators; i++)
        if (strlen(operators[i]) == length && memcmp(operators[i], start, length) == 0)
            return true;
    return false;
}

/* Returns the text after the word, or NULL if a quote stays open. */
static const char *take_word(const char *text, char *word)
{
    char quote = 0;
    for (; *text && (quote || !strchr(BLANKS, *text)); text++) {
        const bool escapes = *text == '\\' && text[1] && quote != '\'' &&
                             strchr(quote ? "\"\\" : " \t'\"\\", text[1]);
        if (escapes)
            *word++ = *++text;
        else if (*text == quote)
            quote = 0;
        else if (!quote && (*text == '"' || *text == '\''))
            quote = *text;
        else
            *word++ = *text;
    }
    *word = '\0';
    return quote ? NULL : text;
}

const char *words_split(words *w, const char *text)
{
    char *word = malloc(strlen(text) + 1);
    const char *fault = word ? NULL : "out of memory";
    while (!fault && *(text += strspn(text, BLANKS))) {
        const char *start = text;
        if (!(text = take_word(text, word)))
            fault = "a quote is not closed";
        else if (is_operator(start, (size_t)(text - start)))
            fault = "no shell reads it, so |, >, < and && do not work; put them in a script";
        else if (!words_add(w, word))
            fault = "out of memory";
    }
    free(word);
    return fault;
}

void words_free(words *w)
{
    for (size_t i = 0; i < w->count; i++)
        free(w->list[i]);
    free(w->list);
    *w = (words){0};
}
