#include "plain_functions.h"

#include <math.h>
#include <string.h>

double rosenbrock(size_t n, const double *x, double *g)
{
    double sum = 0;
    g[0] = 0;
    for (size_t i = 0; i + 1 < n; i++) {
        const double bend = x[i + 1] - x[i] * x[i], miss = 1 - x[i];
        sum += 100 * bend * bend + miss * miss;
        g[i] -= 400 * bend * x[i] + 2 * miss;
        g[i + 1] = 200 * bend;
    }
    return sum;
}

double sphere(size_t n, const double *x, double *g)
{
    double sum = 0;
    for (size_t i = 0; i < n; i++) {
        sum += x[i] * x[i];
        g[i] = 2 * x[i];
    }
    return sum;
}

double rastrigin(size_t n, const double *x, double *g)
{
    double sum = 10 * (double)n;
    for (size_t i = 0; i < n; i++) {
        const double at = x[i];
        sum += at * at - 10 * cos(2 * M_PI * at);
        g[i] = 2 * at + 20 * M_PI * sin(2 * M_PI * at);
    }
    return sum;
}

double ackley(size_t n, const double *x, double *g)
{
    double squares = 0, waves = 0;
    for (size_t i = 0; i < n; i++) {
        const double at = x[i];
        squares += at * at / (double)n;
        waves += cos(2 * M_PI * at) / (double)n;
        g[i] = sin(2 * M_PI * at);
    }
    const double radius = sqrt(squares), funnel = exp(-0.2 * radius), ripple = exp(waves);
    const double pull = 4 * funnel / radius / (double)n, push = 2 * M_PI * ripple / (double)n;
    for (size_t i = 0; i < n; i++)
        g[i] = pull * x[i] + push * g[i];
    return 20 + M_E - 20 * funnel - ripple;
}

double lennard_jones(size_t n, const double *x, double *g)
{
    double sum = 0;
    memset(g, 0, n * sizeof *g);
    for (size_t i = 0; i < n; i += 3)
        for (size_t j = i + 3; j < n; j += 3) {
            const double d[3] = {x[i] - x[j], x[i + 1] - x[j + 1], x[i + 2] - x[j + 2]};
            const double inverse = 1 / (d[0] * d[0] + d[1] * d[1] + d[2] * d[2]);
            const double q = inverse * inverse * inverse, force = (24 - 48 * q) * q * inverse;
            sum += 4 * (q * q - q);
            for (size_t k = 0; k < 3; k++) {
                g[i + k] += force * d[k];
                g[j + k] -= force * d[k];
            }
        }
    return sum;
}
