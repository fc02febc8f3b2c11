/* The files that tell of a run in its folder. */
#include "output/outcome.h"

#include <math.h>

static void write_cell(double number, FILE *out)
{
    if (isfinite(number))
        fprintf(out, ",%.17g", number);
    else
        fputc(',', out);
}

static bool write_trace(const outcome *o, FILE *out)
{
    fputs("nfev,seconds,best,found_by,lowest,mean,highest,spread,gamma,eta\n", out);
    for (size_t i = 0; i < o->result.trace_count; i++) {
        const trace_row *row = &o->result.trace[i];
        fprintf(out, "%.0f,%.6f", row->nfev, row->seconds);
        write_cell(row->best, out);
        fprintf(out, ",%s", isfinite(row->best) ? strategy_name((strategy_id)row->found_by) : "");
        const ring_view *ring = &row->ring;
        const double cells[] = {ring->lowest, ring->mean,  ring->highest,
                                ring->spread, ring->gamma, ring->eta};
        for (size_t cell = 0; cell < sizeof cells / sizeof *cells; cell++)
            write_cell(cells[cell], out);
        fputc('\n', out);
    }
    return true;
}

static bool write_members(const outcome *o, FILE *out)
{
    const result *r = &o->result;
    for (size_t i = 0; i < r->member_count * r->dimension; i++)
        fprintf(out, "%.17g%c", r->members[i], (i + 1) % r->dimension ? ',' : '\n');
    return true;
}

static bool save(const outcome *o, const folder *f, const char *name,
                 bool (*writer)(const outcome *, FILE *), bool durable, error *err)
{
    draft d;
    if (!draft_begin(f, name, &d, err))
        return false;
    if (writer(o, d.file))
        return draft_commit(f, &d, durable, err);
    fclose(d.file);
    return fail(err, "cannot write %s/%s: out of memory", f->path, name);
}

bool outcome_save(outcome *o, const folder *f, error *err)
{
    /* Only the result waits for the disk: resuming the checkpoint writes the others again. */
    bool saved = save(o, f, TRACE_FILE, write_trace, false, err);
    if (o->result.member_count > 0)
        saved &= save(o, f, MEMBERS_FILE, write_members, false, err);
    saved &= outcome_ask_plugin(o, f, err);
    saved &= save(o, f, RESULT_FILE, outcome_write_json, true, err);
    return saved;
}

bool outcome_save_snapshot(const outcome *o, const folder *f, error *err)
{
    return save(o, f, TRACE_FILE, write_trace, false, err) &&
           save(o, f, RESULT_FILE, outcome_write_json, false, err);
}
