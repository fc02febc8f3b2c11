#include "report/report.h"

#include "report/sentence.h"

#include <string.h>

/* page/page.html with its styles and scripts, from embed.py. */
extern const unsigned char report_page[];

/* Writes the page as far as the mark, and returns what follows that. */
static const char *write_until(const char *page, const char *mark, FILE *out)
{
    const char *found = strstr(page, mark);
    fwrite(page, 1, (size_t)(found - page), out);
    return found + strlen(mark);
}

static void write_as_text(const char *text, FILE *out)
{
    for (; *text; text++)
        if (strchr("&<>", *text))
            fprintf(out, "&#%d;", *text);
        else
            fputc(*text, out);
}

/* With no "<" in it, no text in the JSON can end the element that holds it. */
static int write_as_script(const char *json, size_t size, void *out)
{
    for (size_t i = 0; i < size; i++)
        if (json[i] == '<')
            fputs("\\u003c", out);
        else
            fputc(json[i], out);
    return 0;
}

bool report_write(const folder *f, const json_t *facts, error *err)
{
    draft d;
    if (!draft_begin(f, REPORT_FILE, &d, err))
        return false;
    pool memory = {0};
    const char *rest = write_until((const char *)report_page, "@@sentence@@", d.file);
    write_as_text(facts_sentence(facts, &memory), d.file);
    pool_free(&memory);
    rest = write_until(rest, "@@facts@@", d.file);
    json_dump_callback(facts, write_as_script, d.file, JSON_COMPACT);
    fputs(rest, d.file);
    return draft_commit(f, &d, false, err);
}
