/* A rippled bowl around the number in a file, for the daemon's tests. It misbehaves on request, and
 * keeps a journal of the processes that search it. */
#include <clm/plugin.h>

#include <fcntl.h>
#include <math.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

enum {
    VARIABLES = 3,
    HOG_BYTES = 400 << 20,
    FLOOD_LINES = 20 << 10,
    DAWDLE_MICROSECONDS = 1500000
};
enum { NONE, CRASH, KILL, QUIT, HANG, HOG, FLOOD, SPAWN, NOT_A_NUMBER };

static const clm_option options[] = {
    {"data", CLM_FILE, NULL, 0, 0, "Holds the centre; 0 without it", NULL},
    {"journal", CLM_TEXT, NULL, 0, 0, "A file that gets a line from each process", NULL},
    {"gate", CLM_TEXT, NULL, 0, 0, "Each call is slow until this file exists", NULL},
    {"mishap", CLM_CHOICE, "none", 0, 0, "What goes wrong",
     "none|crash|kill|quit|hang|hog|flood|spawn|nan"},
    {"early", CLM_BOOLEAN, "no", 0, 0, "In create, and not at the first call", NULL},
    {0}};

/* The plugin is serial, so one of these serves. */
static struct {
    double centre;
    const char *journal, *gate;
    int mishap, book;
    long calls;
} the;

static void suffer(void)
{
    static char *volatile hoard;
    if (the.mishap == CRASH || the.mishap == KILL)
        raise(the.mishap == CRASH ? SIGSEGV : SIGKILL);
    if (the.mishap == QUIT)
        _exit(0);
    if (the.mishap == HOG && (hoard = malloc(HOG_BYTES)))
        memset(hoard, 1, HOG_BYTES);
    for (int i = 0; the.mishap == FLOOD && i < FLOOD_LINES; i++)
        printf("%1023s\n", "");
    if (the.mishap == SPAWN && fork() == 0) {
        dprintf(the.book, "spawned %d\n", (int)getpid());
        execlp("sleep", "sleep", "600", NULL);
        _exit(1);
    }
    while (the.mishap == HANG || the.mishap == HOG)
        pause();
}

/* Before any option is known, only the environment can ask for a mishap. */
__attribute__((constructor)) static void on_load(void)
{
    if (getenv("UNRULY_ABORT_ON_LOAD"))
        abort();
}

static void dawdle_if(const char *variable)
{
    if (getenv(variable))
        usleep(DAWDLE_MICROSECONDS);
}

static void *create(const clm_setup *setup)
{
    dawdle_if("UNRULY_SLOW_CREATE");
    char line[64] = "0", *end;
    FILE *file = clm_text(setup, "data") ? fopen(clm_text(setup, "data"), "r") : NULL;
    if (file && !fgets(line, sizeof line, file))
        *line = '\0';
    if (file)
        fclose(file);
    the.centre = strtod(line, &end);
    if (end == line)
        return setup->fail(setup, "data", "%s holds no number", clm_text(setup, "data"));
    the.journal = clm_text(setup, "journal");
    the.gate = clm_text(setup, "gate");
    the.mishap = (int)clm_integer(setup, "mishap");
    if (clm_integer(setup, "early"))
        suffer();
    return &the;
}

static void destroy(void *self)
{
    (void)self;
    if (the.book > 0)
        dprintf(the.book, "calls %ld\n", the.calls);
}

static double gradient(void *self, const double *x, double *g)
{
    (void)self;
    if (the.calls == 0 && the.journal) {
        the.book = open(the.journal, O_WRONLY | O_APPEND | O_CREAT | O_CLOEXEC, 0600);
        const int shared = flock(the.book, LOCK_EX | LOCK_NB);
        dprintf(the.book, "%s %d\n", shared ? "overlap" : "start", (int)getpid());
    }
    if (the.calls++ == 0)
        suffer();
    if (the.gate && access(the.gate, F_OK) != 0)
        usleep(2000);
    double sum = the.mishap == NOT_A_NUMBER ? NAN : 0;
    for (int j = 0; j < VARIABLES; j++) {
        const double offset = x[j] - the.centre;
        sum += offset * offset + 1 - cos(5 * offset);
        g[j] = 2 * offset + 5 * sin(5 * offset);
    }
    return sum;
}

static double energy(void *self, const double *x)
{
    return gradient(self, x, (double[VARIABLES]){0});
}

static size_t dimension(void *self)
{
    (void)self;
    return VARIABLES;
}

static void initial(void *self, clm_rng *rng, double *x)
{
    (void)self;
    for (int j = 0; j < VARIABLES; j++)
        x[j] = 4 * clm_normal(rng);
}

static void write_output(void *self, const clm_outcome *outcome, clm_sink *sink)
{
    (void)self, (void)outcome, (void)sink;
    dawdle_if("UNRULY_SLOW_OUTPUT");
}

static const void *extension(void *self, const char *name)
{
    (void)self;
    static const clm_output output = {write_output};
    return strcmp(name, CLM_EXT_OUTPUT) == 0 ? &output : NULL;
}

CLM_PLUGIN(.name = "unruly", .flags = CLM_SERIAL, .dimension = dimension, .energy = energy,
           .gradient = gradient, .initial = initial, .options = options, .create = create,
           .destroy = destroy, .extension = extension);
