/* libclm through its public header, as a program of someone else's would use it. */
#include "unit.h"

#include <clm/clm.h>
#include <ftw.h>
#include <pthread.h>
#include <stdbool.h>
#include <stdlib.h>

enum { N = 3, OPEN_FOLDERS = 8 };

static const double CENTRE[N] = {1.25, -2.5, 0.75};
static const double LJ7_MINIMUM = -16.505384; /* Hoare and Pal, 1971 */

static char scratch[] = "/tmp/clmhost-test-XXXXXX";

/* Rastrigin's function about CENTRE, with no value in a part of the box. */
typedef struct model {
    uint64_t calls;
    uint64_t failing_call; /* if not 0: stops the run there, and gives NaN */
    double offset;
    clm_run *run;
} model;

static size_t dimension(void *self)
{
    (void)self;
    return N;
}

static double gradient(void *self, const double *x, double *g)
{
    model *m = self;
    if (++m->calls == m->failing_call) {
        clm_stop(m->run);
        return NAN;
    }
    double sum = m->offset;
    for (size_t j = 0; j < N; j++) {
        const double d = x[j] - CENTRE[j];
        sum += d * d + 10 * (1 - cos(2 * M_PI * d));
        g[j] = 2 * d + 20 * M_PI * sin(2 * M_PI * d);
    }
    return x[0] < -3 ? NAN : sum;
}

static double energy(void *self, const double *x) { return gradient(self, x, (double[N]){0}); }

static const clm_plugin tables[] = {
    {CLM_ABI_VERSION, "bumps", dimension, energy, .flags = CLM_SERIAL},
    {CLM_ABI_VERSION, "bumps", dimension, energy, gradient, .flags = CLM_SERIAL}};

static size_t evaluate_all(const clm_batch *b, void *self)
{
    for (size_t i = 0; i < b->count; i++)
        b->energies[i] = b->gradients ? gradient(self, b->x + i * N, b->gradients + i * N)
                                      : energy(self, b->x + i * N);
    return b->count;
}

static size_t evaluate_three(const clm_batch *b, void *self)
{
    clm_batch part = *b;
    part.count = b->count < 3 ? b->count : 3;
    return evaluate_all(&part, self);
}

static clm_run *boxed(clm_run *run, double budget)
{
    clm_set(run, "bounds.lower", "-5");
    clm_set(run, "bounds.upper", "5");
    clm_set(run, "search.seed", "7");
    if (budget > 0)
        clm_set_numbers(run, "stop.max_evaluations", &budget, 1);
    return run;
}

typedef struct answer {
    double fun, x[N];
    uint64_t nfev, iterations, minima;
} answer;

/* Finishes and frees the run. */
static answer answer_of(clm_run *run)
{
    const clm_result *r = clm_finish(run);
    if (!r) {
        fail_msg("%s", clm_error(run));
        abort();
    }
    answer a = {r->fun, .nfev = r->nfev, r->iterations, r->minimum_count};
    if (r->success)
        memcpy(a.x, r->x, sizeof a.x);
    clm_free(run);
    return a;
}

static answer minimized(clm_run *run)
{
    clm_minimize(run);
    return answer_of(run);
}

static void assert_same(answer a, answer b)
{
    assert_int_equal(a.nfev, b.nfev);
    assert_memory_equal(&a, &b, sizeof a);
}

static const char *folder_named(const char *name)
{
    static char path[256];
    snprintf(path, sizeof path, "%s/%s", scratch, name);
    return path;
}

TEST(a_table_in_memory_is_minimized_and_every_call_counted)
{
    model m = {0};
    clm_run *run = boxed(clm_from_table(&tables[1], &m), 0);
    const clm_result *r = clm_minimize(run);
    assert_true(r->success && r->converged && r->confirmed);
    assert_string_equal(r->status, "converged");
    assert_int_equal(r->nfev, m.calls);
    for (size_t j = 0; j < N; j++)
        assert_near(r->x[j], CENTRE[j], 1e-6);
    assert_true(r->minima[0]->fun == r->fun && r->minima[1]->fun > 0.99);
    assert_null(clm_error(run));
    clm_free(run);
}

TEST(every_way_to_drive_a_run_gives_the_same_answer)
{
    static const double budgets[] = {1, 2, 5, 16, 99, 100, 101, 777, 4001};
    static const char *const methods[] = {"auto", "clm", "hopping", "multistart"};
    for (size_t trial = 0; trial < 2 * 4 * sizeof budgets / sizeof *budgets; trial++) {
        const int with_gradient = trial % 2;
        model m[5] = {0};
        clm_run *runs[] = {
            clm_from_table(&tables[with_gradient], &m[0]),
            clm_from_table(&tables[with_gradient], &m[1]), clm_from_dimension(N, with_gradient),
            clm_from_dimension(N, with_gradient), clm_from_dimension(N, with_gradient)};
        for (size_t i = 0; i < 5; i++)
            clm_set(boxed(runs[i], budgets[trial / 8]), "search.method", methods[trial / 2 % 4]);
        while (clm_advance(runs[1], 0))
            clm_look(runs[1]);
        clm_set_evaluator(runs[2], evaluate_all, &m[2]);
        clm_set_evaluator(runs[3], evaluate_three, &m[3]);
        for (const clm_batch *b; (b = clm_ask(runs[4])); clm_tell(runs[4])) {
            assert_string_equal(clm_look(runs[4])->status, "running");
            evaluate_all(b, &m[4]);
        }
        const answer whole = minimized(runs[0]);
        for (size_t i = 1; i < 5; i++) {
            assert_same(minimized(runs[i]), whole);
            assert_int_equal(m[i].calls, whole.nfev);
        }
    }
}

/* The lowest x + y with x^2 + y^2 <= limit is -sqrt(2 limit). */
TEST(constraints_can_be_asked_and_told)
{
    clm_run *run = boxed(clm_from_dimension(2, false), 1000);
    clm_set_constraints(run, &(clm_constraint){"disc", .lower = -INFINITY, .upper = 2}, 1);
    for (const clm_batch *b; (b = clm_ask(run)); clm_tell(run))
        for (size_t i = 0; i < b->count; i++) {
            const double x = b->x[2 * i], y = b->x[2 * i + 1];
            b->energies[i] = x + y;
            b->constraints[i] = x * x + y * y;
        }
    const clm_result *r = clm_finish(run);
    assert_true(r && r->success && r->maxcv <= 1e-8 && r->constraint_count == 1);
    assert_near(r->fun, -2, 1e-6);
    assert_near(r->constraints[0], 2, 1e-6);
    assert_near(r->multipliers[0], -0.5, 1e-3);
    clm_free(run);
}

TEST(differences_come_in_one_batch)
{
    model m = {0};
    size_t widest = 0;
    clm_run *run = boxed(clm_from_dimension(N, 0), 200);
    for (const clm_batch *b; (b = clm_ask(run)); clm_tell(run))
        widest = evaluate_all(b, &m) > widest ? b->count : widest;
    assert_true(widest >= 2 * N);
    clm_free(run);
}

TEST(a_run_that_a_hook_stops_resumes_as_if_undisturbed)
{
    enum { BUDGET = 400 };
    static const uint64_t failing_calls[] = {1, 2, 57, 58, 200, BUDGET - 1, BUDGET};
    for (size_t trial = 0; trial < 2 * sizeof failing_calls / sizeof *failing_calls; trial++) {
        const clm_plugin *table = &tables[trial % 2];
        model m = {.failing_call = failing_calls[trial / 2]};
        m.run = boxed(clm_from_table(table, &m), BUDGET);
        clm_set_folder(m.run, folder_named("stopped"), CLM_OVERWRITE);
        const clm_result *r = clm_minimize(m.run);
        assert_string_equal(r->status, "interrupted");
        assert_int_equal(r->nfev, m.failing_call - 1);
        clm_free(m.run);

        clm_run *again = boxed(clm_from_table(table, &(model){0}), BUDGET);
        clm_set_folder(again, folder_named("stopped"), CLM_RESUME);
        assert_same(minimized(again), minimized(boxed(clm_from_table(table, &(model){0}), BUDGET)));
    }
}

TEST(points_that_were_asked_and_not_told_come_again_after_a_resume)
{
    model m = {0};
    clm_run *run = NULL;
    for (bool going = true; going;) {
        clm_free(run);
        run = boxed(clm_from_dimension(N, 0), 300);
        clm_set_folder(run, folder_named("asked"), CLM_RESUME);
        for (int told = 0; told < 5 && clm_ask(run); told++, clm_tell(run))
            evaluate_all(clm_ask(run), &m);
        going = clm_ask(run) && clm_checkpoint(run);
    }
    assert_int_equal(m.calls, 300);
    assert_same(answer_of(run), minimized(boxed(clm_from_table(&tables[0], &m), 300)));
}

TEST(a_changed_function_is_not_resumed)
{
    model m = {0};
    for (int changed = 0; changed < 2; changed++) {
        m.offset = changed;
        clm_run *run = boxed(clm_from_table(&tables[1], &m), 100);
        clm_set_folder(run, folder_named("changed"), CLM_RESUME);
        assert_int_equal(!clm_minimize(run), changed);
        assert_true(!changed || strstr(clm_error(run), "bumps has changed"));
        clm_free(run);
    }
}

static int stop_at_third(const clm_result *so_far, void *calls)
{
    ++*(int *)calls;
    return so_far->iterations == 3;
}

TEST(the_progress_callback_can_stop_the_run)
{
    int calls = 0;
    clm_run *run = boxed(clm_from_table(&tables[1], &(model){0}), 0);
    clm_set_progress(run, stop_at_third, &calls);
    const clm_result *r = clm_minimize(run);
    assert_string_equal(r->status, "interrupted");
    assert_true(r->success && !r->confirmed && r->iterations == 3 && calls >= 3);
    clm_free(run);
}

TEST(the_first_guess_is_the_first_call)
{
    clm_run *run = boxed(clm_from_table(&tables[0], &(model){0}), 1);
    clm_set_numbers(run, "search.start", CENTRE, N);
    const answer a = minimized(run);
    assert_true(a.fun == 0 && a.nfev == 1);
    assert_memory_equal(a.x, CENTRE, sizeof CENTRE);
}

static void *create(const clm_setup *setup)
{
    model *m = (model *)setup->service(setup, CLM_SERVICE_DATA);
    m->offset = clm_real(setup, "offset");
    return m;
}

TEST(a_create_hook_gets_options_and_the_callers_data)
{
    clm_plugin table = tables[1];
    table.create = create;
    table.options = (const clm_option[]){{"offset", CLM_REAL, .fallback = "0"}, {0}};
    clm_run *run = boxed(clm_from_table(&table, &(model){0}), 0);
    clm_set(run, "problem.offset", "4.5");
    assert_near(minimized(run).fun, 4.5, 1e-9);
}

static void *search_cluster(void *energy)
{
    clm_run *run = clm_from_plugin("ljcluster.so");
    clm_set(run, "problem.atoms", "7");
    clm_set(run, "search.seed", "3");
    clm_set(run, "stop.max_evaluations", "3000");
    const clm_result *r = clm_minimize(run);
    *(double *)energy = r ? r->fun : NAN;
    clm_free(run);
    return NULL;
}

TEST(runs_on_several_threads_find_a_shipped_plugin_and_agree)
{
    enum { THREADS = 4 };
    pthread_t threads[THREADS];
    double energies[THREADS];
    for (size_t i = 0; i < THREADS; i++)
        assert_int_equal(pthread_create(&threads[i], NULL, search_cluster, &energies[i]), 0);
    for (size_t i = 0; i < THREADS; i++)
        pthread_join(threads[i], NULL);
    for (size_t i = 0; i < THREADS; i++)
        assert_true(energies[i] == energies[0] && fabs(energies[i] - LJ7_MINIMUM) < 1e-6);
}

static void assert_refused(clm_run *run, const char *words)
{
    assert_null(clm_minimize(run));
    assert_contains(clm_error(run), words);
    assert_null(strstr(clm_error(run), "--"));
    clm_free(run);
}

static clm_run *with_key(const char *key, const char *value)
{
    clm_run *run = clm_from_table(&tables[0], NULL);
    clm_set(run, key, value);
    return boxed(run, 0);
}

TEST(mistakes_are_named_without_options_of_the_command_line)
{
    assert_refused(with_key("stop.max_evaluation", "5"), "did you mean \"max_evaluations\"");
    assert_refused(with_key("seed", "5"), "SECTION.KEY");
    assert_refused(with_key("stop.target", NULL), "NULL");
    assert_refused(with_key("search.start", "1, 2"), "search.start");
    assert_refused(clm_from_plugin("absent.so"), "cannot find \"absent.so\"");
    assert_refused(clm_from_plugin(NULL), "no plugin is named");
    assert_refused(clm_from_table(NULL, NULL), "no table");
    assert_refused(clm_from_table(&(clm_plugin){.name = "bare"}, NULL), "ABI version 0");
    assert_refused(clm_from_table(&(clm_plugin){1, "bare", .dimension = dimension}, NULL),
                   "lacks the \"energy\" hook");
    assert_refused(clm_from_dimension(0, 0), "dimension 0");
    assert_refused(clm_from_dimension(N, 0), "clm_ask");
    assert_refused(NULL, "out of memory");
}

TEST(a_call_out_of_order_fails_and_leaves_the_run_whole)
{
    clm_run *run = boxed(clm_from_dimension(N, 1), 50);
    assert_false(clm_tell(run));
    assert_false(clm_set(run, "search.seed", "1"));
    assert_false(clm_checkpoint(run));
    assert_false(clm_write(run, "best.xyz", stdout));
    for (const clm_batch *b; (b = clm_ask(run));) {
        evaluate_all(b, &(model){0});
        assert_true(clm_tell(run));
        assert_false(clm_tell(run));
    }
    assert_same(answer_of(run), minimized(boxed(clm_from_table(&tables[1], &(model){0}), 50)));
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *where)
{
    (void)status, (void)kind, (void)where;
    return remove(path);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_table_in_memory_is_minimized_and_every_call_counted),
        cmocka_unit_test(every_way_to_drive_a_run_gives_the_same_answer),
        cmocka_unit_test(constraints_can_be_asked_and_told),
        cmocka_unit_test(differences_come_in_one_batch),
        cmocka_unit_test(a_run_that_a_hook_stops_resumes_as_if_undisturbed),
        cmocka_unit_test(points_that_were_asked_and_not_told_come_again_after_a_resume),
        cmocka_unit_test(a_changed_function_is_not_resumed),
        cmocka_unit_test(the_progress_callback_can_stop_the_run),
        cmocka_unit_test(the_first_guess_is_the_first_call),
        cmocka_unit_test(a_create_hook_gets_options_and_the_callers_data),
        cmocka_unit_test(runs_on_several_threads_find_a_shipped_plugin_and_agree),
        cmocka_unit_test(mistakes_are_named_without_options_of_the_command_line),
        cmocka_unit_test(a_call_out_of_order_fails_and_leaves_the_run_whole),
    };
    if (!mkdtemp(scratch))
        return EXIT_FAILURE;
    const int failures = cmocka_run_group_tests(tests, NULL, NULL);
    nftw(scratch, remove_entry, OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS);
    return failures;
}
