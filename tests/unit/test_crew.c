/* Loops over threads, and the quota that bounds their number. */
#include "unit.h"

#include "base/parallel.h"
#include "base/quota.h"

#include <ftw.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

enum { MOST_ITEMS = 200, MOST_WORKERS = 80 };

typedef struct tally {
    int visits[MOST_ITEMS];
    atomic_int inside[MOST_WORKERS], clashes;
} tally;

static void visit(void *shared, size_t item, size_t worker)
{
    tally *t = shared;
    t->clashes += t->inside[worker]++;
    t->visits[item]++;
    t->inside[worker]--;
}

/* How many items were not visited once by each kind of loop, or met a second thread's number. */
static int faults_in_loops(crew *threads)
{
    int faults = 0;
    for (size_t items = 0; items < MOST_ITEMS; items++) {
        tally t = {0};
        parallel_even(threads, items, visit, &t);
        parallel_balanced(threads, items, visit, &t);
        for (size_t item = 0; item < MOST_ITEMS; item++)
            faults += t.visits[item] != (item < items ? 2 : 0);
        faults += t.clashes;
    }
    return faults;
}

static void *loop_in_own_crew(void *size_then_faults)
{
    int *number = size_then_faults;
    store *s = store_create();
    *number = faults_in_loops(crew_create(s, (size_t)*number));
    store_destroy(s);
    return NULL;
}

TEST(crews_side_by_side_each_visit_every_item_once)
{
    int numbers[] = {1, 2, 3, MOST_WORKERS};
    pthread_t owners[4];
    for (size_t i = 0; i < 4; i++)
        assert_int_equal(pthread_create(&owners[i], NULL, loop_in_own_crew, &numbers[i]), 0);
    for (size_t i = 0; i < 4; i++) {
        pthread_join(owners[i], NULL);
        assert_int_equal(numbers[i], 0);
    }
}

static void meet(void *barrier, size_t item, size_t worker)
{
    (void)item;
    (void)worker;
    pthread_barrier_wait(barrier);
}

TEST(a_crew_grows_as_far_as_it_is_allowed_and_wakes_all_who_are_needed)
{
    store *s = store_create();
    crew *threads = crew_create(s, 9);
    for (unsigned allowed = 1; allowed <= 10; allowed++) {
        crew_allow(threads, allowed);
        const unsigned workers = allowed < 9 ? allowed : 9;
        assert_int_equal(crew_start(threads, 100), workers);
        usleep(1000);
        pthread_barrier_t barrier;
        pthread_barrier_init(&barrier, NULL, workers);
        parallel_even(threads, workers, meet, &barrier);
        pthread_barrier_destroy(&barrier);
    }
    store_destroy(s);
}

TEST(the_child_of_a_fork_goes_on_without_the_threads)
{
    store *s = store_create();
    crew *threads = crew_create(s, 3);
    assert_int_equal(faults_in_loops(threads), 0);
    const pid_t child = fork();
    const int faults = faults_in_loops(threads);
    store_destroy(s);
    if (child == 0)
        _exit(faults > 0);
    int status = -1;
    waitpid(child, &status, 0);
    assert_int_equal(status, 0);
}

static int remove_entry(const char *path, const struct stat *info, int kind, struct FTW *place)
{
    (void)info;
    (void)kind;
    (void)place;
    return remove(path);
}

/* The quota in a folder that holds these files: a path, its text, and so on up to NULL. */
static double quota_among(const char *const *files)
{
    char folder[] = "/tmp/clm-quota-XXXXXX";
    assert_true(mkdtemp(folder) && chdir(folder) == 0);
    for (; *files; files += 2) {
        char path[256];
        for (const char *slash = files[0]; (slash = strchr(slash + 1, '/'));) {
            snprintf(path, sizeof path, "%.*s", (int)(slash - files[0]), files[0]);
            mkdir(path, 0700);
        }
        FILE *file = fopen(files[0], "w");
        assert_true(file && fputs(files[1], file) >= 0 && fclose(file) == 0);
    }
    const double quota = quota_of_cores(".");
    assert_true(chdir("/") == 0 && nftw(folder, remove_entry, 8, FTW_DEPTH | FTW_PHYS) == 0);
    return quota;
}

#define QUOTA(...) quota_among((const char *const[]){__VA_ARGS__, NULL})

TEST(the_least_quota_on_the_way_up_holds_in_cgroup_v2)
{
    const char *mounts = "21 27 0:20 / /proc rw - proc proc rw\n"
                         "31 22 0:28 / my\\040groups rw shared:9 - cgroup2 cgroup2 rw,nsdelegate\n";
    assert_near(QUOTA("cgroup", "0::/a/b/c\n", "mountinfo", mounts, "my groups/a/cpu.max",
                      "800000 100000\n", "my groups/a/b/cpu.max", "125000 50000\n",
                      "my groups/a/b/c/cpu.max", "max 100000\n", "my groups/other/cpu.max",
                      "100000 100000\n"),
                2.5, 0);
    assert_near(
        QUOTA("cgroup", "0::/\n", "mountinfo", mounts, "my groups/cpu.max", "300000 100000\n"), 3,
        0);
}

TEST(a_container_sees_its_cgroup_v1_from_its_own_root)
{
    const char *mounts = "30 22 0:27 / set rw - cgroup cgroup rw,cpuset\n"
                         "31 22 0:28 /docker/abc cpu rw - cgroup cgroup rw,cpu,cpuacct\n"
                         "32 22 0:29 / unified rw - cgroup2 cgroup2 rw\n";
    assert_near(QUOTA("cgroup", "5:cpuset:/x\n4:cpu,cpuacct:/docker/abc/job\n0::/\n", "mountinfo",
                      mounts, "set/cpu.cfs_quota_us", "100000\n", "set/cpu.cfs_period_us",
                      "100000\n", "cpu/cpu.cfs_quota_us", "600000\n", "cpu/cpu.cfs_period_us",
                      "100000\n", "cpu/job/cpu.cfs_quota_us", "200000\n",
                      "cpu/job/cpu.cfs_period_us", "50000\n"),
                4, 0);
}

TEST(files_that_are_missing_or_make_no_sense_set_no_quota)
{
    assert_true(isinf(QUOTA("other", "")));
    assert_true(isinf(QUOTA("cgroup", "nonsense\n\n1:cpu\n", "mountinfo", "")));
    assert_true(isinf(QUOTA("cgroup", "0::/a\n", "mountinfo",
                            " - cgroup2 \n1 2 0:3 / g rw - cgroup2 cgroup2 rw\n", "g/a/cpu.max",
                            "5 0\n", "g/cpu.max", "")));
    assert_true(
        isinf(QUOTA("cgroup", "1:cpu:/\n", "mountinfo", "1 2 0:3 / g rw - cgroup cgroup rw,cpu\n",
                    "g/cpu.cfs_quota_us", "-1\n", "g/cpu.cfs_period_us", "100000\n")));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(crews_side_by_side_each_visit_every_item_once),
        cmocka_unit_test(a_crew_grows_as_far_as_it_is_allowed_and_wakes_all_who_are_needed),
        cmocka_unit_test(the_child_of_a_fork_goes_on_without_the_threads),
        cmocka_unit_test(the_least_quota_on_the_way_up_holds_in_cgroup_v2),
        cmocka_unit_test(a_container_sees_its_cgroup_v1_from_its_own_root),
        cmocka_unit_test(files_that_are_missing_or_make_no_sense_set_no_quota),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
