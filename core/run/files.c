#include "run/files.h"

#include "base/c_locale.h"
#include "run/json.h"
#include "run/picture.h"

#include <math.h>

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
        write_cell(row->best, out);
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

static bool save(const outcome *o, const folder *f, const char *name,
                 bool (*writer)(const outcome *, FILE *), bool durable, error *err)
{
    draft d;
    if (!draft_begin(f, name, &d, err))
        return false;
    const locale_t before = c_locale_enter();
    const bool whole = writer(o, d.file);
    c_locale_leave(before);
    if (whole)
        return draft_commit(f, &d, durable, err);
    fclose(d.file);
    return fail(err, "cannot write %s/%s: out of memory", f->path, name);
}

static bool save_for_report(const outcome *o, const folder *f, error *err)
{
    bool saved = save(o, f, TRACE_FILE, write_trace, false, err);
    if (o->result.ring_count > 0)
        saved &= save(o, f, RING_FILE, write_ring, false, err);
    if (outcome_has_pictures(o))
        saved &= save(o, f, PICTURES_FILE, outcome_write_pictures, false, err);
    return saved;
}

bool outcome_save(outcome *o, const folder *f, error *err)
{
    /* Only the result waits for the disk: resuming the checkpoint writes the others again. */
    bool saved = save_for_report(o, f, err);
    if (o->result.member_count > 0)
        saved &= save(o, f, MEMBERS_FILE, write_members, false, err);
    saved &= outcome_ask_plugin(o, f, err);
    saved &= save(o, f, RESULT_FILE, outcome_write_json, true, err);
    return saved;
}

bool outcome_save_snapshot(const outcome *o, const folder *f, error *err)
{
    return save_for_report(o, f, err) && save(o, f, RESULT_FILE, outcome_write_json, false, err);
}

bool outcome_save_bare(const outcome *o, const folder *f, error *err)
{
    return save(o, f, RESULT_FILE, outcome_write_json, false, err) &&
           save(o, f, TRACE_FILE, write_trace, false, err);
}
