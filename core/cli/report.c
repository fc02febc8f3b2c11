/* clmhost report: a run's folder as a page. */
#include "cli/command.h"

#include "report/report.h"

#include <string.h>

static int report_main(char **arguments)
{
    const char *path = NULL;
    const argument known[] = {{"DIR", .text = &path}, {0}};
    error err;
    folder f;
    if (!arguments_parse(arguments, known, NULL, &err) || !folder_visit(&f, path, &err))
        return command_refuse(&err);
    json_t *facts = facts_read(&f, &err);
    const int status = !facts                          ? EXIT_BAD_INPUT
                       : report_write(&f, facts, &err) ? EXIT_OK
                                                       : EXIT_FAILED;
    json_decref(facts);
    folder_close(&f);
    if (status == EXIT_OK)
        printf("%s%s" REPORT_FILE "\n", path, path[strlen(path) - 1] == '/' ? "" : "/");
    else
        fprintf(stderr, "clmhost: %s\n", err.message);
    return status;
}

const command report_command = {
    "report", "DIR", "Write DIR/report.html, a page that shows what the search did",
    "DIR is the --out folder of a finished, stopped or running search. The page works offline.\n",
    report_main};
