#include "run/picture.h"
#include "run/json_value.h"

#include <stdlib.h>

enum { PICTURE_FORMAT = 1, MAX_SERIES = 64 };

typedef struct canvas {
    clm_canvas face;
    json_t *pictures;
    size_t numbers_left;
    size_t left_out;
} canvas;

/* Books room for `count` items of `width` numbers. */
static bool spend(size_t *left, size_t count, size_t width)
{
    if (count > *left / width)
        return false;
    *left -= count * width;
    return true;
}

/* Whether a picture that is sound, and leaves so many numbers, can be added. */
static bool admit(canvas *c, bool sound, size_t left)
{
    const bool admitted = sound && json_array_size(c->pictures) < CLM_MAX_PICTURES;
    c->numbers_left = admitted ? left : c->numbers_left;
    c->left_out += !admitted;
    return admitted;
}

static bool series_sound(const clm_series *s, size_t *left)
{
    const bool band = s->mark == CLM_MARK_BAND;
    return s->mark >= CLM_MARK_LINE && s->mark <= CLM_MARK_THREAD &&
           (s->count == 0 || (s->x && s->y && (s->upper || !band))) &&
           spend(left, s->count, band ? 3 : 2);
}

static json_t *series_json(const clm_series *s)
{
    static const char *const marks[] = {[CLM_MARK_LINE] = "line",
                                        [CLM_MARK_POINTS] = "points",
                                        [CLM_MARK_BAND] = "band",
                                        [CLM_MARK_THREAD] = "thread"};
    return json_pack("{so ss so so so}", "name", json_from_text(s->name), "mark", marks[s->mark],
                     "x", json_from_numbers(s->x, s->count), "y", json_from_numbers(s->y, s->count),
                     "upper",
                     json_from_numbers(s->mark == CLM_MARK_BAND ? s->upper : NULL, s->count));
}

static void take_plot(clm_canvas *face, const clm_plot *plot)
{
    canvas *c = (canvas *)face;
    size_t left = c->numbers_left;
    bool sound = plot->series && plot->series_count <= MAX_SERIES;
    for (size_t i = 0; sound && i < plot->series_count; i++)
        sound = series_sound(&plot->series[i], &left);
    if (!admit(c, sound, left))
        return;
    json_t *series = json_array();
    for (size_t i = 0; i < plot->series_count; i++)
        if (plot->series[i].count > 0)
            series = json_appended(series, series_json(&plot->series[i]));
    c->pictures =
        json_appended(c->pictures, json_pack("{ss so so so so so}", "kind", "plot", "title",
                                             json_from_text(plot->title), "caption",
                                             json_from_text(plot->caption), "x_label",
                                             json_from_text(plot->x_label), "y_label",
                                             json_from_text(plot->y_label), "series", series));
}

static bool scene_sound(const clm_scene *scene, size_t *left)
{
    bool sound = scene->ball_count > 0 && scene->centres && scene->radius > 0 &&
                 (scene->sticks || scene->stick_count == 0) &&
                 spend(left, scene->ball_count, scene->values ? 4 : 3) &&
                 spend(left, scene->stick_count, 2);
    for (size_t end = 0; sound && end < 2 * scene->stick_count; end++)
        sound = scene->sticks[end] < scene->ball_count;
    return sound;
}

static bool kinds_sound(const clm_scene *scene, size_t count, const clm_ball_kind *kinds)
{
    bool sound = count == 0 || (count <= CLM_MAX_BALL_KINDS && kinds && scene->values);
    for (size_t ball = 0; sound && count > 0 && ball < scene->ball_count; ball++) {
        const double value = scene->values[ball];
        sound = value >= 0 && value < (double)count && value == (double)(size_t)value;
    }
    for (size_t kind = 0; sound && kind < count; kind++)
        sound = kinds[kind].size > 0 && kinds[kind].size < 1e6;
    return sound;
}

static json_t *kinds_json(size_t count, const clm_ball_kind *kinds)
{
    json_t *list = count ? json_array() : json_null();
    for (const clm_ball_kind *k = kinds; count > 0; k++, count--)
        list =
            json_appended(list, json_pack("{so sI sf}", "name", json_from_text(k->name), "colour",
                                          (json_int_t)(k->colour & 0xffffff), "size", k->size));
    return list;
}

static void take_model(clm_canvas *face, const clm_scene *scene, size_t kind_count,
                       const clm_ball_kind *kinds)
{
    canvas *c = (canvas *)face;
    size_t left = c->numbers_left;
    const bool sound = scene_sound(scene, &left) && kinds_sound(scene, kind_count, kinds);
    if (!admit(c, sound, left))
        return;
    json_t *sticks = json_array();
    for (size_t end = 0; end < 2 * scene->stick_count; end++)
        sticks = json_appended(sticks, json_integer((json_int_t)scene->sticks[end]));
    c->pictures = json_appended(
        c->pictures,
        json_pack("{ss so so so so so so so so}", "kind", "scene", "title",
                  json_from_text(scene->title), "caption", json_from_text(scene->caption),
                  "centres", json_from_numbers(scene->centres, 3 * scene->ball_count), "radius",
                  json_from_number(scene->radius), "values",
                  json_from_numbers(scene->values, scene->ball_count), "value_label",
                  json_from_text(scene->value_label), "sticks", sticks, "kinds",
                  kinds_json(kind_count, kinds)));
}

static void take_scene(clm_canvas *face, const clm_scene *scene)
{
    take_model(face, scene, 0, NULL);
}

bool outcome_has_pictures(const outcome *o)
{
    const clm_picture *picture = problem_picture(&o->task->problem);
    return picture && picture->draw && o->result.success;
}

bool outcome_write_pictures(const outcome *o, FILE *out)
{
    const problem *p = &o->task->problem;
    const clm_picture *picture = problem_picture(p);
    clm_outcome told;
    void *memory = outcome_for_plugin(o, &told);
    if (!memory)
        return false;
    canvas c = {{take_plot, take_scene, take_model}, json_array(), CLM_MAX_PICTURE_NUMBERS, 0};
    picture->draw(p->instances[0][0], &told, &c.face);
    free(memory);
    json_t *all = json_pack("{si sI so}", "format", PICTURE_FORMAT, "left_out",
                            (json_int_t)c.left_out, "pictures", c.pictures);
    const bool whole = all != NULL;
    json_dumpf(all, out, JSON_COMPACT);
    fputc('\n', out);
    json_decref(all);
    return whole;
}
