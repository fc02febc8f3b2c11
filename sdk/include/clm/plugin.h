/* The clmhost plugin interface, ABI 1. SPDX-License-Identifier: MIT
 *
 * A plugin is a shared object with one table, made by CLM_PLUGIN. It links against nothing of the
 * host's: whatever the host offers arrives as a function pointer. The table never changes; anything
 * beyond it is an extension, which the host asks for by name (see ext/).
 *
 * Threads: each worker has its own instance, and no instance is used by two threads at once.
 * Pointers: arguments belong to the host and last until the hook returns, unless stated.
 */
#ifndef CLM_PLUGIN_H
#define CLM_PLUGIN_H

#include <stddef.h>
#include <stdint.h>

#define CLM_ABI_VERSION 1

#ifdef __cplusplus
extern "C" {
#endif

/* A random stream. Draw from nothing else, and a run repeats exactly from its seed. */
typedef struct clm_rng clm_rng;
struct clm_rng {
    uint64_t (*bits)(clm_rng *rng);
    double (*uniform)(clm_rng *rng);
    double (*normal)(clm_rng *rng);
};

/* 64 random bits. */
static inline uint64_t clm_bits(clm_rng *rng) { return rng->bits(rng); }

/* Uniform on (0, 1): never 0, never 1. */
static inline double clm_uniform(clm_rng *rng) { return rng->uniform(rng); }

/* Standard normal. */
static inline double clm_normal(clm_rng *rng) { return rng->normal(rng); }

typedef enum clm_option_type {
    CLM_INTEGER = 1,
    CLM_REAL,
    CLM_REALS, /* one number or a comma-separated list */
    CLM_BOOLEAN,
    CLM_TEXT,
    CLM_CHOICE, /* one of `choices`, in any letter case */
    CLM_FILE,   /* a file that exists; the plugin gets its absolute path */
    CLM_FOLDER  /* the same for a folder; if unset, where paths start for the key in `choices` */
} clm_option_type;

/* One key of the plugin's INI section. The host parses, checks and documents it.
 * A name such as "search.members" instead makes `fallback` the default of that key of the host. */
typedef struct clm_option {
    const char *name; /* lower case; NULL ends the table */
    clm_option_type type;
    const char *fallback; /* the default, as it would be typed; NULL if the key may stay unset */
    double min, max;      /* inclusive range of a number; both 0 for any */
    const char *help;
    /* For CLM_CHOICE: "fast|exact". For CLM_FILE, optionally: words that it takes in place of a
     * file. The value's `number` is then the word's index, or -1 for a file. */
    const char *choices;
} clm_option;

/* An option's checked value. An unset option has no text and a count of 0. */
typedef struct clm_value {
    const char *text;      /* UTF-8; a choice is spelled as in `choices` */
    double number;         /* the first number; 0 or 1 for a boolean; the index of a choice */
    const double *numbers; /* every number */
    size_t count;
} clm_value;

/* The widest vector instructions that the plugin may use. */
typedef enum clm_cpu { CLM_CPU_PORTABLE, CLM_CPU_AVX2, CLM_CPU_AVX512 } clm_cpu;

/* What `create` is given. It, and all that it hands out, lasts until `destroy` has returned. */
typedef struct clm_setup clm_setup;
struct clm_setup {
    /* The first instance made with these options, or NULL when this is it. The first is destroyed
     * last, so it can own large read-only data that the others only point to. */
    void *first;
    clm_cpu cpu;
    /* The value of a declared option. Never NULL. */
    const clm_value *(*option)(const clm_setup *setup, const char *name);
    /* Says why `create` fails, as printf would. `option` is the key at fault or NULL; the host adds
     * its file and line. Returns NULL, for `return setup->fail(...)`. */
    void *(*fail)(const clm_setup *setup, const char *option, const char *format, ...);
    /* A stream that depends on `seed` alone, for problems that make up their own data. */
    clm_rng *(*random)(const clm_setup *setup, uint64_t seed);
    /* A service of the host by name (see ext/), or NULL if this host lacks it. */
    const void *(*service)(const clm_setup *setup, const char *name);
};

static inline double clm_real(const clm_setup *setup, const char *name)
{
    return setup->option(setup, name)->number;
}

/* Also reads a boolean, or the index of a choice. */
static inline int64_t clm_integer(const clm_setup *setup, const char *name)
{
    return (int64_t)clm_real(setup, name);
}

/* NULL if the option is unset. */
static inline const char *clm_text(const clm_setup *setup, const char *name)
{
    return setup->option(setup, name)->text;
}

/* The plugin has global state: the host calls it from one thread only. */
#define CLM_SERIAL 1u

typedef struct clm_plugin {
    uint32_t abi_version;
    const char *name;

    /* The number of variables, n. It never changes. */
    size_t (*dimension)(void *self);
    /* The energy at x, which is finite and inside the bounds. The same x must give the same energy.
     * Return NaN or infinity where there is none. */
    double (*energy)(void *self, const double *x);
    /* Fills all n entries of g and returns the energy. Without it the host searches from
     * energies alone, which takes more calls. */
    double (*gradient)(void *self, const double *x, double *g);
    /* Fills x with one draw from the initial distribution. Its spread sets the search's scale. */
    void (*initial)(void *self, clm_rng *rng, double *x);

    /* All that follows is optional. */
    const char *description; /* one line */
    const clm_option *options;
    /* Makes `self`, or returns NULL on failure. Instances are made one after another, on one
     * thread. Without this hook `self` is NULL. */
    void *(*create)(const clm_setup *setup);
    void (*destroy)(void *self);
    /* The table of the named extension, or NULL. Asked of the first instance; the table serves
     * every instance and lasts as long as the first. */
    const void *(*extension)(void *self, const char *name);
    uint32_t flags;
} clm_plugin;

/* An initial distribution that serves any problem: `kind = NAME.so` in [prior]. */
typedef struct clm_prior {
    uint32_t abi_version;
    const char *name;
    /* Fills the n entries of x with one draw. */
    void (*draw)(void *self, clm_rng *rng, size_t n, double *x);

    /* Optional, and as in clm_plugin. The options are keys of [prior]. */
    const char *description;
    const clm_option *options;
    void *(*create)(const clm_setup *setup, size_t n);
    void (*destroy)(void *self);
    const void *(*extension)(void *self, const char *name);
    uint32_t flags;
} clm_prior;

#if defined(__GNUC__)
#define CLM_EXPORT __attribute__((visibility("default")))
#else
#define CLM_EXPORT
#endif

/* The symbols that the host looks for. C++ before C++20 has no designated initializers: there,
 * define one of them directly, with the fields in order. */
extern CLM_EXPORT const clm_plugin clm_plugin_entry;
extern CLM_EXPORT const clm_prior clm_prior_entry;

#define CLM_PLUGIN(...)                                                                            \
    const clm_plugin clm_plugin_entry = {.abi_version = CLM_ABI_VERSION, __VA_ARGS__}
#define CLM_PRIOR(...)                                                                             \
    const clm_prior clm_prior_entry = {.abi_version = CLM_ABI_VERSION, __VA_ARGS__}

#include "ext/bounds.h"
#include "ext/cells.h"
#include "ext/constraints.h"
#include "ext/gradient.h"
#include "ext/identity.h"
#include "ext/integers.h"
#include "ext/lanes.h"
#include "ext/moves.h"
#include "ext/output.h"
#include "ext/picture.h"
#include "ext/programs.h"
#include "ext/residuals.h"
#include "ext/resume.h"
#include "ext/sense.h"
#include "ext/smoothing.h"
#include "ext/summary.h"
#include "ext/table.h"
#include "ext/texts.h"
#include "ext/trouble.h"
#include "ext/variables.h"
#include "ext/walk.h"

#ifdef __cplusplus
}
#endif

#endif
