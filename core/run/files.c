#include "run/files.h"

#include "base/c_locale.h"
#include "run/json.h"
#include "run/parameters.h"
#include "run/picture.h"
#include "run/settings_file.h"
#include "run/warm_start.h"

#include <errno.h>
#include <math.h>
#include <string.h>

static void write_cell(double number, FILE *out)
{
    if (isfinite(number))
        fprintf(out, ",%.17g", number);
    else
        fputc(',', out);
}

#define RING_COLUMNS "lowest,mean,highest,spread,gamma,eta"

static void end_with_ring(const ring_view *ring, FILE *out)
{
    const double cells[] = {ring->lowest, ring->mean,  ring->highest,
                            ring->spread, ring->gamma, ring->eta};
    for (size_t cell = 0; cell < sizeof cells / sizeof *cells; cell++)
        write_cell(cells[cell], out);
    fputc('\n', out);
}

static bool write_trace(const outcome *o, FILE *out)
{
    fputs("nfev,seconds,best,found_by," RING_COLUMNS "\n", out);
    for (size_t i = 0; i < o->result.trace_count; i++) {
        const trace_row *row = &o->result.trace[i];
        fprintf(out, "%.0f,%.6f", row->nfev, row->seconds);
        write_cell(problem_signed(&o->task->problem, row->best), out);
        fprintf(out, ",%s", isfinite(row->best) ? strategy_name((strategy_id)row->found_by) : "");
        end_with_ring(&row->ring, out);
    }
    return true;
}

static bool write_ring(const outcome *o, FILE *out)
{
    fputs("stage,interval," RING_COLUMNS "\n", out);
    for (size_t i = 0; i < o->result.ring_count; i++) {
        fprintf(out, "%.0f,%.0f", o->result.ring[i].stage, o->result.ring[i].interval);
        end_with_ring(&o->result.ring[i].ring, out);
    }
    return true;
}

static bool write_members(const outcome *o, FILE *out)
{
    const result *r = &o->result;
    points_write(r->members, r->member_count, r->dimension, out);
    return true;
}

static bool write_settings(const outcome *o, FILE *out)
{
    settings_write(o->task, out);
    return true;
}

static bool has_ring(const outcome *o) { return o->result.ring_count > 0; }
static bool has_members(const outcome *o) { return o->result.member_count > 0; }

typedef struct file_kind {
    const char *name;
    bool (*write)(const outcome *o, FILE *out); /* false if out of memory */
    bool (*exists)(const outcome *o);           /* NULL for always */
} file_kind;

static const file_kind kinds[] = {
    {RESULT_FILE, outcome_write_json, NULL},
    {SETTINGS_FILE, write_settings, NULL},
    {TRACE_FILE, write_trace, NULL},
    {RING_FILE, write_ring, has_ring},
    {MEMBERS_FILE, write_members, has_members},
    {PARAMETERS_FILE, parameters_write, parameters_exist},
    {PICTURES_FILE, outcome_write_pictures, outcome_has_pictures},
};

/* NULL if the outcome has no such file. */
static const file_kind *kind_of(const outcome *o, const char *name)
{
    for (const file_kind *k = kinds; k < kinds + sizeof kinds / sizeof *kinds; k++)
        if (strcmp(k->name, name) == 0 && (!k->exists || k->exists(o)))
            return k;
    return NULL;
}

static bool write_plainly(const outcome *o, const file_kind *kind, FILE *out)
{
    const locale_t before = c_locale_enter();
    const bool whole = kind->write(o, out);
    c_locale_leave(before);
    return whole;
}

bool outcome_write_file(const outcome *o, const char *name, FILE *out, error *err)
{
    const file_kind *kind = kind_of(o, name);
    if (!kind)
        return fail(err, "the run has no file \"%s\"", name);
    return (write_plainly(o, kind, out) && fflush(out) == 0 && !ferror(out)) ||
           fail(err, "cannot write %s: %s", name, strerror(errno));
}

/* Unless the outcome has no such file. */
static bool save(const outcome *o, const folder *f, const char *name, bool durable, error *err)
{
    const file_kind *kind = kind_of(o, name);
    if (!kind)
        return true;
    draft d;
    if (!warm_start_spare(o->task, f, name, err) || !draft_begin(f, name, &d, err))
        return false;
    if (write_plainly(o, kind, d.file))
        return draft_commit(f, &d, durable, err);
    fclose(d.file);
    return fail(err, "cannot write %s/%s: out of memory", f->path, name);
}

static bool save_for_report(const outcome *o, const folder *f, error *err)
{
    bool saved = save(o, f, TRACE_FILE, false, err);
    saved &= save(o, f, RING_FILE, false, err);
    saved &= save(o, f, PICTURES_FILE, false, err);
    return saved;
}

bool outcome_save(outcome *o, const folder *f, error *err)
{
    /* Only the result waits for the disk: resuming the checkpoint writes the others again. */
    bool saved = save_for_report(o, f, err);
    saved &= save(o, f, MEMBERS_FILE, false, err);
    saved &= save(o, f, PARAMETERS_FILE, false, err);
    saved &= outcome_ask_plugin(o, f, err);
    saved &= save(o, f, RESULT_FILE, true, err);
    return saved;
}

bool outcome_save_snapshot(const outcome *o, const folder *f, error *err)
{
    return save_for_report(o, f, err) && save(o, f, RESULT_FILE, false, err);
}

bool outcome_save_bare(const outcome *o, const folder *f, error *err)
{
    return save(o, f, RESULT_FILE, false, err) && save(o, f, TRACE_FILE, false, err);
}
