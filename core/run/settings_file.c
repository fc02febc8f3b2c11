#include "run/settings_file.h"

void settings_write(const task *t, FILE *out)
{
    fputs("; The settings in force.", out);
    fputs(t->plugin.handle ? " To repeat the run: clmhost --conf " SETTINGS_FILE "\n\n" : "\n\n",
          out);
    config_write(&t->config, out);
}

bool settings_save(const task *t, const folder *f, bool durable, error *err)
{
    draft d;
    if (!draft_begin(f, SETTINGS_FILE, &d, err))
        return false;
    settings_write(t, d.file);
    return draft_commit(f, &d, durable, err);
}
