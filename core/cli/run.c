/* The default command: one search. */
#include "cli/command.h"

#include "ranks/ranks.h"

static bool parse(char **arguments, task_request *request, drive_options *options, error *err)
{
    bool resume = false, overwrite = false;
    const argument known[] = {
        {"--out", .text = &options->run.folder}, {"--resume", .flag = &resume},
        {"--overwrite", .flag = &overwrite},     {"--json", .flag = &options->json},
        {"--quiet", .flag = &options->quiet},    {0}};
    if (!arguments_parse(arguments, known, request, err))
        return false;
    if (resume && overwrite)
        return fail(err, "--resume and --overwrite exclude each other");
    if ((resume || overwrite) && !options->run.folder)
        return fail(err, "%s needs --out DIR", resume ? "--resume" : "--overwrite");
    options->run.earlier = resume ? EARLIER_RESUME : overwrite ? EARLIER_OVERWRITE : EARLIER_REFUSE;
    return true;
}

static int run_main(char **arguments)
{
    task_request request = {0};
    drive_options options = {0};
    error err;
    launch l;
    if (!launch_join(&l, &err))
        return command_refuse(&err);
    if (!parse(arguments, &request, &options, &err))
        return l.size > 1 ? ranks_refuse(&l, &err) : command_refuse(&err);
    pool memory = {0};
    if (options.run.earlier == EARLIER_RESUME)
        archive_complete_request(&request, options.run.folder, &memory);
    const int status = l.size > 1 ? ranks_drive(&l, &request, &options) : drive(&request, &options);
    pool_free(&memory);
    return status;
}

const command run_command = {
    "run",
    "[--plugin P] [--conf F] [--set SECTION.KEY=VALUE]... [--seed N] [--threads N]\n"
    "               [--out DIR] [--resume | --overwrite] [--json] [--quiet]",
    "Find the global minimum of a plugin's energy",
    "  --plugin P    the plugin, a .so or a .py file, unless the INI file names one\n"
    "  --conf F      an INI file; every key has a default\n"
    "  --set S.K=V   override one key, as in --set problem.atoms=55\n"
    "  --seed N      fix every random draw; without it a seed is drawn and reported\n"
    "  --threads N   worker threads for this start; all cores by default; never changes the "
    "result\n"
    "  --out DIR     save the result, the settings, a trace and checkpoints there\n"
    "  --resume      continue the run in DIR, or start it if there is none\n"
    "  --overwrite   replace the run in DIR\n"
    "  --json        print the whole result as JSON\n"
    "  --quiet       no progress line and no warnings on standard error\n"
    "  --help, --version\n"
    "\n"
    "A bare name is looked for in the current folder, in CLM_PLUGIN_PATH or CLM_CONF_PATH, and\n"
    "among the installed files:\n"
    "  clmhost --plugin ljcluster.so --conf lj38.ini\n"
    "\n"
    "Under mpirun, all ranks share one search.\n",
    run_main};
