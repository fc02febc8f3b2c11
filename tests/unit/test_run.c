/* A whole run through run/run.h, in a process that belongs to someone else. */
#include "unit.h"

#include "base/text.h"
#include "run/run.h"

#include <ftw.h>
#include <locale.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

enum { ATOMS = 7, VARIABLES = 3 * ATOMS, OPEN_FOLDERS = 8 };

static const double LJ7_MINIMUM = -16.505384; /* Hoare and Pal, 1971 */
static const halt NEVER = {INFINITY, NULL};

static char scratch[] = "/tmp/clmhost-test-XXXXXX";

/* If above 0: which call of calloc from now is to fail. */
static long calls_to_failure;

// NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): the linker's names
void *__real_calloc(size_t count, size_t size);
void *__wrap_calloc(size_t count, size_t size);

void *__wrap_calloc(size_t count, size_t size)
{
    return calls_to_failure > 0 && --calls_to_failure == 0 ? NULL : __real_calloc(count, size);
}
// NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)

static task *load(const char *more, error *err)
{
    const task_request request = {.plugin = BUILD_DIR "/plugins/ljcluster.so",
                                  .conf_text = more,
                                  .conf_size = strlen(more),
                                  .seed = "3",
                                  .threads = "2",
                                  .overrides = {"problem.atoms=7", "stop.max_evaluations=3000"},
                                  .override_count = 2};
    return task_load(&request, err);
}

static run *open_run(const char *more, const char *path)
{
    error err;
    run *r = calloc(1, sizeof *r);
    task *t = load(more, &err);
    if (!t || !run_open(r, t, &(run_options){path, EARLIER_RESUME, false}, &err))
        fail_msg("%s", err.message);
    return r;
}

static void close_run(run *r)
{
    run_close(r);
    task_destroy(r->task);
    free(r);
}

static const result *finish(run *r)
{
    while (run_advance(r, &NEVER) == RUN_GOING)
        if (run_checkpoint_due(r))
            run_checkpoint(r);
    const result *found = &run_finish(r, NULL)->result;
    assert_false(r->saving_fails);
    return found;
}

/* Leaves nothing but a checkpoint from the middle of the run. Returns the calls that it holds. */
static uint64_t abandon_midway(const char *more, const char *path)
{
    run *r = open_run(more, path);
    while (run_look(r)->result.nfev == 0)
        assert_int_equal(run_advance(r, &NEVER), RUN_GOING);
    run_checkpoint(r);
    const uint64_t calls = run_look(r)->result.nfev;
    run_advance(r, &NEVER);
    close_run(r);
    return calls;
}

TEST(a_run_resumed_from_its_checkpoint_equals_a_whole_one)
{
    const uint64_t calls = abandon_midway("", "resumed");
    run *whole = open_run("", NULL), *resumed = open_run("", "resumed");
    assert_true(resumed->archive.resumed && resumed->nfev_resumed == calls);
    const result *expected = finish(whole), *found = finish(resumed);
    assert_near(found->fun, LJ7_MINIMUM, 1e-6);
    assert_int_equal(found->nfev, expected->nfev);
    assert_memory_equal(found->x, expected->x, VARIABLES * sizeof *found->x);
    assert_int_equal(access("resumed/" RESULT_FILE, R_OK), 0);
    close_run(whole);
    close_run(resumed);
}

TEST(a_run_prints_nothing_and_handles_no_signal)
{
    struct sigaction before[NSIG] = {0}, after[NSIG] = {0};
    for (int number = 1; number < NSIG; number++)
        sigaction(number, NULL, &before[number]);
    fflush(NULL);
    FILE *printed = tmpfile();
    const int out = dup(STDOUT_FILENO), errors = dup(STDERR_FILENO);
    dup2(fileno(printed), STDOUT_FILENO);
    dup2(fileno(printed), STDERR_FILENO);
    run *r = open_run("[search]\nmethod = clm", "silent");
    finish(r);
    for (int number = 1; number < NSIG; number++)
        sigaction(number, NULL, &after[number]);
    close_run(r);
    fflush(NULL);
    dup2(out, STDOUT_FILENO);
    dup2(errors, STDERR_FILENO);
    close(out);
    close(errors);
    assert_int_equal(lseek(fileno(printed), 0, SEEK_END), 0);
    fclose(printed);
    for (int number = 1; number < NSIG; number++)
        assert_true(before[number].sa_handler == after[number].sa_handler);
}

static void write_file(const char *path, const char *text)
{
    FILE *file = fopen(path, "w");
    fputs(text, file);
    fclose(file);
}

/* A machine need not have such a locale, so one is compiled. */
static bool take_decimal_comma(void)
{
    write_file("ascii", "CHARMAP\n<U0000>..<U007F> \\x00\nEND CHARMAP\n");
    write_file(
        "numbers",
        "LC_NUMERIC\ndecimal_point \",\"\nthousands_sep \"\"\ngrouping -1\nEND LC_NUMERIC\n");
    const pid_t child = fork();
    if (child == 0) {
        execlp("localedef", "localedef", "--quiet", "-c", "-f", "./ascii", "-i", "./numbers",
               "./comma", NULL);
        _exit(1);
    }
    waitpid(child, NULL, 0);
    setenv("LOCPATH", scratch, 1);
    return setlocale(LC_NUMERIC, "comma") != NULL;
}

static void assert_file_holds(const char *path, const char *part)
{
    error err;
    char *text = text_read(path, POINTS_MAX_BYTES, NULL, &err);
    assert_contains(text ? text : err.message, part);
    free(text);
}

TEST(a_decimal_comma_reaches_no_file_or_message_and_stays_in_force)
{
    if (!take_decimal_comma())
        skip();
    const char *aimed = "[stop]\ntarget = -16.5";
    abandon_midway(aimed, "german");
    run *r = open_run(aimed, "german");
    assert_contains(finish(r)->message, "-16.5");
    close_run(r);
    assert_file_holds("german/" SETTINGS_FILE, "target = -16.5\n");
    assert_file_holds("german/" RESULT_FILE, "\"fun\": -16.50");
    assert_file_holds("german/" TRACE_FILE, ",-16.50");
    assert_file_holds("german/best.xyz", "-16.50");

    r = open_run("[prior]\nkind = file\nfile = german/best.xyz", "german/again");
    assert_near(finish(r)->fun, LJ7_MINIMUM, 1e-6);
    close_run(r);
    error err;
    assert_null(load("[bounds]\nlower = 1.5\nupper = 0.5", &err));
    assert_contains(err.message, "lower = 1.5 is above upper = 0.5");
    assert_string_equal(localeconv()->decimal_point, ",");
    setlocale(LC_NUMERIC, "C");
}

/* Fails each request in turn, until the run can be opened with fewer. */
static void open_without_memory(const char *more, const char *path)
{
    run *r = malloc(sizeof *r);
    long failing = 0;
    for (bool reached = true; reached;) {
        error err = {""};
        calls_to_failure = ++failing;
        task *t = load(more, &err);
        const bool opened = t && run_open(r, t, &(run_options){path, EARLIER_RESUME, false}, &err);
        reached = calls_to_failure == 0;
        calls_to_failure = 0;
        assert_true(opened || reached);
        if (opened)
            run_close(r);
        else
            assert_contains(err.message, "memory");
        task_destroy(t);
    }
    assert_true(failing > 100);
    free(r);
}

TEST(lack_of_memory_is_an_error_that_spoils_no_checkpoint)
{
    const char *more = "[search]\nmethod = clm\nwithout = lp\n[stage.1]\nalpha = 2\n"
                       "[bounds]\nlower = -9\n[prior]\nkind = uniform\nlower = -2\nupper = 2";
    const uint64_t calls = abandon_midway(more, "starved");
    open_without_memory(more, "starved");
    open_without_memory("[prior]\nkind = " BUILD_DIR "/sdk/examples/cauchy.so", NULL);
    run *r = open_run(more, "starved");
    assert_int_equal(r->nfev_resumed, calls);
    close_run(r);
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    (void)status, (void)kind, (void)place;
    return remove(path);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_run_resumed_from_its_checkpoint_equals_a_whole_one),
        cmocka_unit_test(a_run_prints_nothing_and_handles_no_signal),
        cmocka_unit_test(a_decimal_comma_reaches_no_file_or_message_and_stays_in_force),
        cmocka_unit_test(lack_of_memory_is_an_error_that_spoils_no_checkpoint),
    };
    if (!mkdtemp(scratch) || chdir(scratch) != 0)
        return EXIT_FAILURE;
    const int failures = cmocka_run_group_tests(tests, NULL, NULL);
    nftw(scratch, remove_entry, OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS);
    return failures;
}
