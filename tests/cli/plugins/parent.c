/* Has a shell script compute its energy, as a user's first attempt might: `sh child.sh X`, which
 * echoes X. It knows nothing of signals. */
#include <clm/plugin.h>

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const clm_option options[] = {
    {"through", CLM_CHOICE, "popen", .choices = "popen|system"},
    {"missing", CLM_REAL, NULL, .help = "The energy if the child gives none, instead of NaN"},
    {"gradient", CLM_BOOLEAN, "false", .help = "Whether it has one"},
    {0},
};

static void *create(const clm_setup *setup) { return (void *)setup; }

static size_t dimension(void *self)
{
    (void)self;
    return 1;
}

static double energy(void *self, const double *x)
{
    const clm_setup *setup = self;
    char command[128], name[64], line[64] = "";
    snprintf(name, sizeof name, "answer-%p", self);
    snprintf(command, sizeof command, "sh child.sh %.17g >%s", x[0], name);
    if (clm_integer(setup, "through") == 0)
        pclose(popen(command, "r"));
    else if (system(command) < 0)
        return NAN;
    FILE *file = fopen(name, "r");
    const int answered = file && fgets(line, sizeof line, file);
    if (file)
        fclose(file);
    if (!answered)
        return clm_text(setup, "missing") ? clm_real(setup, "missing") : NAN;
    return 1 + pow(strtod(line, NULL) - 2, 2) + sin(5 * x[0]);
}

static double gradient(void *self, const double *x, double *g)
{
    g[0] = 2 * (x[0] - 2) + 5 * cos(5 * x[0]);
    return energy(self, x);
}

static const void *extension(void *self, const char *name)
{
    static const clm_gradient optional = {.gradient = gradient};
    return clm_integer(self, "gradient") && strcmp(name, CLM_EXT_GRADIENT) == 0 ? &optional : NULL;
}

CLM_PLUGIN(.name = "parent", .options = options, .create = create, .dimension = dimension,
           .energy = energy, .extension = extension);
