#include "config/keys.h"

#include "config/settings.h"

#include <math.h>
#include <string.h>

#define MEMBER_OF(type, member) .offset = offsetof(type, member), .size = sizeof((type){0}.member)
#define SETTING(member) MEMBER_OF(settings, member)
#define PHASE(member) MEMBER_OF(phase_settings, member)
#define FROM(low, high) .min = (low), .max = (high)
#define AT_LEAST(low) FROM(low, INFINITY)
#define POSITIVE AT_LEAST(0), .above_min = true
#define SCALED .unset = "scaled to the problem"

const key all_keys[] = {
    {"problem", "plugin", KEY_LIBRARY, NULL, "The plugin that defines the energy",
     .unset = "given by --plugin"},

    {"prior", "kind", KEY_LIBRARY, "plugin", "Where starting points come from",
     .choices = "plugin|gaussian|uniform|loguniform|ball|file"},
    {"prior", "mean", KEY_REALS, "0", "The centre", .kinds = "gaussian|ball"},
    {"prior", "sigma", KEY_REALS, NULL, "The standard deviation, or that of the noise on each row",
     .unset = "1; 0 for file", AT_LEAST(0), .kinds = "gaussian|file"},
    {"prior", "lower", KEY_REALS, NULL, "The low end of the range", .unset = "the lower bound",
     .kinds = "uniform|loguniform"},
    {"prior", "upper", KEY_REALS, NULL, "The high end of the range", .unset = "the upper bound",
     .kinds = "uniform|loguniform"},
    {"prior", "radius", KEY_REAL, "1", "The radius of the ball, which spans all variables",
     AT_LEAST(0), .kinds = "ball"},
    {"prior", "file", KEY_PATH, NULL, "Starting points, or an earlier run's result or folder",
     .kinds = "file"},

    {"bounds", "lower", KEY_BOUNDS, NULL, "No variable goes below this", .unset = "-inf"},
    {"bounds", "upper", KEY_BOUNDS, NULL, "No variable goes above this", .unset = "inf"},
    {"bounds", "integer", KEY_TEXT, NULL,
     "The variables that take whole numbers only: all, or a list such as 1, 3, 5-8", .unset = NULL},

    {"search", "method", KEY_CHOICE, "auto", "How to search",
     .choices = "auto|clm|hopping|multistart|cmaes", SETTING(method)},
    {"search", "start", KEY_REALS, NULL,
     "A first guess, which is evaluated first and from which one descent begins", .unset = NULL},
    {"search", "members", KEY_COUNT, NULL, "Points in each ensemble, the paper's q",
     .unset = "chosen by the method", FROM(1, MAX_MEMBERS), SETTING(members)},
    {"search", "teams", KEY_COUNT, NULL, "Ensembles that search side by side",
     .unset = "chosen by the method", FROM(1, MAX_TEAMS), SETTING(teams)},
    {"search", "seed", KEY_COUNT, NULL, "Fixes every random draw", .unset = "drawn and reported",
     SETTING(seed)},
    {"search", "threads", KEY_COUNT, NULL, "Worker threads, which never change the result",
     .unset = "the cores available", FROM(1, MAX_THREADS), .resumable = true, SETTING(threads)},
    {"search", "polish", KEY_BOOLEAN, "true",
     "End each round of method = clm with L-BFGS on every member", .unset = NULL},
    {"search", "tolerance", KEY_REAL, "0",
     "L-BFGS ends when steps gain less than this share of the energy; 0 for full precision",
     FROM(0, 0.01), SETTING(tolerance)},
    {"search", "constraint_tolerance", KEY_REAL, "1e-8",
     "By how much a feasible point may violate a constraint, in the constraint's own units",
     AT_LEAST(0), SETTING(constraint_tolerance)},
    {"search", "noisy", KEY_BOOLEAN, "false",
     "Two calls at one point give different energies; the search also finds that out by itself",
     SETTING(noisy)},
    {"search", "minima", KEY_COUNT, "10", "How many distinct minima to keep", FROM(1, MAX_MINIMA),
     SETTING(minima)},
    {"search", "without", KEY_CHOICES, NULL, "Parts to switch off, to measure what they give",
     .choices = "clm|multipliers|lp|shuffle|moves|smoothing|coarse|hopping|multistart|cmaes|axes",
     SETTING(without)},

    {"clm", "alpha", KEY_REAL, NULL, "The rate at which the mean energy should decay", SCALED,
     POSITIVE, PHASE(alpha)},
    {"clm", "gamma_min", KEY_REAL, NULL, "The weakest coupling between neighbours", SCALED,
     AT_LEAST(0), PHASE(gamma_min)},
    {"clm", "gamma_max", KEY_REAL, NULL, "The strongest coupling", SCALED, AT_LEAST(0),
     PHASE(gamma_max)},
    {"clm", "eta_min", KEY_REAL, NULL, "The smallest step size", SCALED, AT_LEAST(0),
     PHASE(eta_min)},
    {"clm", "eta_max", KEY_REAL, NULL, "The largest step size", SCALED, POSITIVE, PHASE(eta_max)},
    {"clm", "interval", KEY_REAL, NULL, "The time between choices of gamma and eta, Delta T",
     SCALED, POSITIVE, PHASE(interval)},
    {"clm", "intervals", KEY_COUNT, NULL, "Intervals in one round", SCALED, AT_LEAST(1),
     PHASE(intervals)},
    {"clm", "energy_floor", KEY_REAL, NULL, "The level U* towards which the mean energy decays",
     SCALED, PHASE(energy_floor)},
    {"clm", "shuffle_every", KEY_COUNT, "5", "Intervals between shuffles of the ring; 0 for never",
     PHASE(shuffle_every)},
    {"clm", "shuffle_fraction", KEY_REAL, "0.2", "The share of members that a shuffle renumbers",
     FROM(0, 1), PHASE(shuffle_fraction)},
    {"clm", "rtol", KEY_REAL, "0.01", "The integrator's relative tolerance", POSITIVE, PHASE(rtol)},
    {"clm", "atol", KEY_REAL, "0.01", "The integrator's absolute tolerance", POSITIVE, PHASE(atol)},

    {"stop", "rounds", KEY_COUNT, NULL, "Stop after this many rounds", AT_LEAST(1),
     .resumable = true, SETTING(stop.rounds)},
    {"stop", "max_evaluations", KEY_COUNT, NULL, "Never evaluate more points than this",
     AT_LEAST(1), .resumable = true, SETTING(stop.max_evaluations)},
    {"stop", "max_seconds", KEY_REAL, NULL, "Stop after this wall time, summed over resumes",
     POSITIVE, .resumable = true, SETTING(stop.max_seconds)},
    {"stop", "target", KEY_REAL, NULL,
     "Stop at this energy or below; when maximizing, at this value or above", .resumable = true,
     SETTING(stop.target)},
    {"stop", "target_tolerance", KEY_REAL, "1e-6",
     "How far above the target still counts, in units of the energy", AT_LEAST(0),
     .resumable = true, SETTING(stop.target_tolerance)},
    {"stop", "patience", KEY_REAL, "1",
     "With no limit or target, how long to search without gain, as a multiple of the usual",
     POSITIVE, .resumable = true, SETTING(stop.patience)},

    {"table", "header", KEY_BOOLEAN, NULL,
     "Whether a table's first row names the columns, where it could be data or a title too",
     .unset = "judged from the file"},
    {"table", "decimal", KEY_CHOICE, NULL,
     "A table's decimal mark, where 1.234 or 1,234 could be read either way",
     .unset = "judged from the file", .choices = "point|comma"},

    {"output", "checkpoint_seconds", KEY_REAL, NULL, "The time between checkpoints, with --out",
     .unset = "growing from 0.5 to 10, or more if saving is slow", POSITIVE, .resumable = true},
    {0}};

key key_from_option(const char *section, const clm_option *option)
{
    return (key){section,
                 option->name,
                 (key_type)option->type,
                 option->fallback,
                 option->help ? option->help : "",
                 FROM(option->min, option->max),
                 .choices = option->choices,
                 .resumable = option->type == CLM_FOLDER};
}

int choice_index(const char *choices, const char *word, size_t length)
{
    for (int index = 0; choices && *choices; index++) {
        const size_t width = strcspn(choices, "|");
        if (width == length && strncasecmp(choices, word, length) == 0)
            return index;
        choices += width + (choices[width] == '|');
    }
    return -1;
}
