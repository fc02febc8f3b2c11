#include "base/crew.h"

#include "base/clock.h"
#include "base/cpu.h"

#include <ctype.h>
#include <limits.h>
#include <linux/futex.h>
#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <unistd.h>

/* A thread that waits keeps its core this long, which is a few times what sleep and waking cost. */
static const double SPIN_SECONDS = 200e-6;

enum {
    MEGABYTE = 1 << 20,
    LEAST_STACK = 8 * MEGABYTE,
    UNLIMITED_STACK = 64 * MEGABYTE,
    /* For a handler that reports the overflow of a stack. */
    RESCUE_STACK = 1 << 16,
    /* Under a limit on memory, stacks must leave this much for the result and the checkpoints. */
    SPARE_MEMORY = 64 * MEGABYTE,
};

/* `inside` counts the workers in a job, and has these flags. */
enum { OPEN = 1 << 30, AWAITED = 1 << 29 };

typedef struct member {
    crew *crew;
    pthread_t thread;
    char *rescue_stack;
} member;

struct crew {
    size_t size, allowed, started; /* with worker 0 */
    member *members;
    cpu_set_t cores;
    pid_t process;

    _Alignas(64) atomic_uint jobs; /* so far; idle workers wait for it to change */
    atomic_uint inside, sleeping;
    atomic_bool spins, dismissed;
    crew_job *job;
    void *shared;
};

static void sleep_while(atomic_uint *word, unsigned value)
{
    syscall(SYS_futex, word, FUTEX_WAIT_PRIVATE, value, NULL, NULL, 0);
}

static void wake(atomic_uint *word, size_t sleepers)
{
    syscall(SYS_futex, word, FUTEX_WAKE_PRIVATE, (int)sleepers, NULL, NULL, 0);
}

/* True if the word changed soon enough. */
static bool spin_while(const crew *c, const atomic_uint *word, unsigned value)
{
    for (double until = 0; c->spins;) {
        for (int look = 0; look < 64; look++) {
            if (*word != value)
                return true;
#if defined(__x86_64__)
            __builtin_ia32_pause();
#endif
        }
        const double now = clock_now();
        if (until == 0)
            until = now + SPIN_SECONDS;
        if (now >= until)
            break;
    }
    return false;
}

static void join_job(crew *c, size_t worker)
{
    unsigned inside = c->inside;
    do
        if (!(inside & OPEN))
            return;
    while (!atomic_compare_exchange_weak(&c->inside, &inside, inside + 1));
    c->job(c->shared, worker);
    if (--c->inside == AWAITED)
        wake(&c->inside, 1);
}

static void *serve(void *self)
{
    const member *m = self;
    crew *c = m->crew;
    sched_setaffinity(0, sizeof c->cores, &c->cores);
    stack_t rescue;
    if (sigaltstack(NULL, &rescue) == 0 && (rescue.ss_flags & SS_DISABLE))
        sigaltstack(&(stack_t){.ss_sp = m->rescue_stack, .ss_size = RESCUE_STACK}, NULL);

    for (unsigned seen = c->jobs; !c->dismissed; seen = c->jobs) {
        join_job(c, (size_t)(m - c->members));
        if (spin_while(c, &c->jobs, seen))
            continue;
        c->sleeping++;
        sleep_while(&c->jobs, seen);
        c->sleeping--;
    }
    return NULL;
}

/* OMP_STACKSIZE is what users of Fortran know: kilobytes, or a number with B, K, M or G. */
static size_t asked_stack(void)
{
    const char *text = getenv("OMP_STACKSIZE"), *units = "BKMG";
    char *end = NULL;
    const long number = text ? strtol(text, &end, 10) : 0;
    if (number <= 0 || number > INT_MAX)
        return 0;
    end += strspn(end, " ");
    const char *unit = strchr(units, *end ? toupper((unsigned char)*end) : 'K');
    return unit ? (size_t)number << 10 * (unit - units) : 0;
}

/* What a plugin can do on the first thread, it should be able to do on any. */
static size_t stack_bytes(void)
{
    struct rlimit limit = {0};
    getrlimit(RLIMIT_STACK, &limit);
    const size_t first = limit.rlim_cur == RLIM_INFINITY ? UNLIMITED_STACK : limit.rlim_cur;
    const size_t asked = asked_stack(), larger = asked > first ? asked : first;
    return larger > LEAST_STACK ? larger : LEAST_STACK;
}

/* The kernel may queue a new thread behind its busy parent for a time slice, though other cores
 * are idle. So it begins on one of those, and then frees itself. */
static void begin_elsewhere(const crew *c, pthread_attr_t *attributes)
{
    cpu_set_t others = c->cores;
    const int own = sched_getcpu();
    if (own >= 0)
        CPU_CLR(own, &others);
    if (CPU_COUNT(&others) > 0)
        pthread_attr_setaffinity_np(attributes, sizeof others, &others);
}

static bool start_member(crew *c)
{
    member *m = &c->members[c->started];
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, stack_bytes());
    if (c->spins)
        begin_elsewhere(c, &attributes);
    const bool started = pthread_create(&m->thread, &attributes, serve, m) == 0;
    pthread_attr_destroy(&attributes);
    c->started += started;
    return started;
}

size_t crew_start(crew *c, size_t workers)
{
    if (!c)
        return 1;
    workers = workers < crew_size(c) ? workers : crew_size(c);
    if (c->started >= workers)
        return workers;
    if (c->started == 1) {
        c->process = getpid();
        cpu_mask(&c->cores);
    }
    /* With more threads than cores, one that spins keeps another from its work. */
    c->spins = workers <= (size_t)CPU_COUNT(&c->cores);
    void *spare = mmap(NULL, SPARE_MEMORY, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    while (c->started < workers)
        if (spare == MAP_FAILED || !start_member(c))
            workers = c->size = c->started;
    if (spare != MAP_FAILED)
        munmap(spare, SPARE_MEMORY);
    return workers;
}

void crew_run(crew *c, size_t workers, crew_job *job, void *shared)
{
    workers = crew_start(c, workers);
    if (workers < 2) {
        job(shared, 0);
        return;
    }
    c->job = job;
    c->shared = shared;
    c->inside = OPEN;
    c->jobs++;
    if (c->sleeping > 0)
        wake(&c->jobs, workers - 1);
    job(shared, 0);

    unsigned inside = atomic_fetch_sub(&c->inside, OPEN) - OPEN;
    while (inside > 0 && spin_while(c, &c->inside, inside))
        inside = c->inside;
    if (inside == 0)
        return;
    c->inside |= AWAITED;
    while ((inside = c->inside) != AWAITED)
        sleep_while(&c->inside, inside);
}

static void dismiss(void *self)
{
    crew *c = self;
    /* The child of a fork has none of the threads. */
    if (c->started == 1 || c->process != getpid())
        return;
    c->dismissed = true;
    c->jobs++;
    wake(&c->jobs, c->started);
    for (size_t worker = 1; worker < c->started; worker++)
        pthread_join(c->members[worker].thread, NULL);
}

crew *crew_create(store *s, size_t size)
{
    if (size < 2)
        return NULL;
    crew *c = store_scratch(s, 1, sizeof *c);
    member *members = store_scratch(s, size, sizeof *members);
    char *rescue_stacks = store_scratch(s, size, RESCUE_STACK);
    if (store_failed(s))
        return NULL;
    *c = (crew){.size = size, .allowed = size, .started = 1, .members = members};
    for (size_t worker = 1; worker < size; worker++)
        members[worker] = (member){c, .rescue_stack = rescue_stacks + worker * RESCUE_STACK};
    store_on_destroy(s, dismiss, c);
    return store_failed(s) ? NULL : c;
}

void crew_allow(crew *c, size_t workers)
{
    c->allowed = workers > c->started ? workers : c->started;
}

size_t crew_size(const crew *c) { return !c ? 1 : c->allowed < c->size ? c->allowed : c->size; }
