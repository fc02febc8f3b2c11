#include "classic_plane.h"

#include "function.h"

#include <math.h>

static double forrester(double x) { return square(6 * x - 2) * sin(12 * x - 4); }

static double gramacy_lee(double x) { return sin(10 * M_PI * x) / (2 * x) + pow(x - 1, 4); }

static double two_sines(double x) { return sin(x) + sin(10 * x / 3); }

static double shubert_line(double x)
{
    double sum = 0;
    for (int i = 1; i < 6; i++)
        sum += i * sin((i + 1) * x + i);
    return -sum;
}

static double growing_sine(double x) { return (3 * x - 1.4) * sin(18 * x); }

static double damped_sine(double x) { return -(x + sin(x)) * exp(-x * x); }

static double ackley(double x, double y)
{
    return 20 + M_E - 20 * exp(-0.2 * sqrt((x * x + y * y) / 2)) -
           exp((cos(2 * M_PI * x) + cos(2 * M_PI * y)) / 2);
}

static double adjiman(double x, double y) { return cos(x) * sin(y) - x / (y * y + 1); }

static double aluffi_pentini(double x, double y)
{
    return pow(x, 4) / 4 - x * x / 2 + x / 10 + y * y / 2;
}

static double bartels_conn(double x, double y)
{
    return fabs(x * x + y * y + x * y) + fabs(sin(x)) + fabs(cos(y));
}

static double beale(double x, double y)
{
    return square(1.5 - x + x * y) + square(2.25 - x + x * y * y) +
           square(2.625 - x + x * y * y * y);
}

static double becker_lago(double x, double y) { return square(fabs(x) - 5) + square(fabs(y) - 5); }

static double bird(double x, double y)
{
    return sin(x) * exp(square(1 - cos(y))) + cos(y) * exp(square(1 - sin(x))) + square(x - y);
}

static double bohachevsky(double x, double y)
{
    return x * x + 2 * y * y - 0.3 * cos(3 * M_PI * x) - 0.4 * cos(4 * M_PI * y) + 0.7;
}

static double booth(double x, double y) { return square(x + 2 * y - 7) + square(2 * x + y - 5); }

static double branin(double x, double y)
{
    return square(y - 5.1 * square(x / (2 * M_PI)) + 5 * x / M_PI - 6) +
           10 * (1 - 1 / (8 * M_PI)) * cos(x) + 10;
}

static double bukin4(double x, double y) { return 100 * y * y + 0.01 * fabs(x + 10); }

static double bukin6(double x, double y)
{
    return 100 * sqrt(fabs(y - x * x / 100)) + 0.01 * fabs(x + 10);
}

static double camel3(double x, double y)
{
    return 2 * x * x - 1.05 * pow(x, 4) + pow(x, 6) / 6 + x * y + y * y;
}

static double camel6(double x, double y)
{
    return (4 - 2.1 * x * x + pow(x, 4) / 3) * x * x + x * y + (4 * y * y - 4) * y * y;
}

static double cross_in_tray(double x, double y)
{
    return -1e-4 * pow(fabs(sin(x) * sin(y)) * exp(fabs(100 - hypot(x, y) / M_PI)) + 1, 0.1);
}

static double cube(double x, double y) { return 100 * square(y - x * x * x) + square(1 - x); }

static double damavandi(double x, double y)
{
    const double u = M_PI * (x - 2);
    const double v = M_PI * (y - 2);
    const double needle = (u != 0 ? sin(u) / u : 1) * (v != 0 ? sin(v) / v : 1);
    return (1 - pow(fabs(needle), 5)) * (2 + square(x - 7) + 2 * square(y - 7));
}

static double dekkers_aarts(double x, double y)
{
    const double r2 = x * x + y * y;
    return 1e5 * x * x + y * y - square(r2) + 1e-5 * pow(r2, 4);
}

static double drop_wave(double x, double y)
{
    return -(1 + cos(12 * hypot(x, y))) / ((x * x + y * y) / 2 + 2);
}

static double easom(double x, double y)
{
    return -cos(x) * cos(y) * exp(-square(x - M_PI) - square(y - M_PI));
}

static double egg_crate(double x, double y)
{
    return x * x + y * y + 25 * (square(sin(x)) + square(sin(y)));
}

static double eggholder(double x, double y)
{
    return -(y + 47) * sin(sqrt(fabs(y + x / 2 + 47))) - x * sin(sqrt(fabs(x - y - 47)));
}

static double foxholes(double x, double y)
{
    double sum = 0.002;
    for (int row = 0; row < 5; row++)
        for (int column = 0; column < 5; column++)
            sum += 1 / (5 * row + column + 1 + pow(x + 32 - 16 * column, 6) +
                        pow(y + 32 - 16 * row, 6));
    return 1 / sum;
}

static double freudenstein_roth(double x, double y)
{
    return square(x - 13 + ((5 - y) * y - 2) * y) + square(x - 29 + ((y + 1) * y - 14) * y);
}

static double goldstein_price(double x, double y)
{
    return (1 + square(x + y + 1) * (19 - 14 * x + 3 * x * x - 14 * y + 6 * x * y + 3 * y * y)) *
           (30 +
            square(2 * x - 3 * y) * (18 - 32 * x + 12 * x * x + 48 * y - 36 * x * y + 27 * y * y));
}

static double griewank(double x, double y)
{
    return 1 + (x * x + y * y) / 4000 - cos(x) * cos(y / M_SQRT2);
}

static double himmelblau(double x, double y)
{
    return square(x * x + y - 11) + square(x + y * y - 7);
}

static double holder_table(double x, double y)
{
    return -fabs(sin(x) * cos(y) * exp(fabs(1 - hypot(x, y) / M_PI)));
}

static double hosaki(double x, double y)
{
    return (1 - 8 * x + 7 * x * x - 7 * x * x * x / 3 + pow(x, 4) / 4) * y * y * exp(-y);
}

static double jennrich_sampson(double x, double y)
{
    double sum = 0;
    for (int i = 1; i < 11; i++)
        sum += square(2 + 2 * i - exp(i * x) - exp(i * y));
    return sum;
}

static double langermann(double x, double y)
{
    static const double wells[][3] = {{3, 5, 1}, {5, 2, 2}, {2, 1, 5}, {1, 4, 2}, {7, 9, 3}};
    double sum = 0;
    for (int i = 0; i < 5; i++) {
        const double r2 = square(x - wells[i][0]) + square(y - wells[i][1]);
        sum += wells[i][2] * exp(-r2 / M_PI) * cos(M_PI * r2);
    }
    return sum;
}

static double levy13(double x, double y)
{
    return square(sin(3 * M_PI * x)) + square(x - 1) * (1 + square(sin(3 * M_PI * y))) +
           square(y - 1) * (1 + square(sin(2 * M_PI * y)));
}

static double matyas(double x, double y) { return 0.26 * (x * x + y * y) - 0.48 * x * y; }

static double mccormick(double x, double y)
{
    return sin(x + y) + square(x - y) - 1.5 * x + 2.5 * y + 1;
}

static double michalewicz(double x, double y)
{
    return -sin(x) * pow(sin(x * x / M_PI), 20) - sin(y) * pow(sin(2 * y * y / M_PI), 20);
}

static double periodic(double x, double y)
{
    return 1 + square(sin(x)) + square(sin(y)) - 0.1 * exp(-x * x - y * y);
}

static double rastrigin(double x, double y)
{
    return 20 + x * x + y * y - 10 * (cos(2 * M_PI * x) + cos(2 * M_PI * y));
}

static double rosenbrock(double x, double y) { return 100 * square(y - x * x) + square(1 - x); }

static double salomon(double x, double y)
{
    return 1 - cos(2 * M_PI * hypot(x, y)) + 0.1 * hypot(x, y);
}

static double schaffer2(double x, double y)
{
    return 0.5 + (square(sin(x * x - y * y)) - 0.5) / square(1 + 0.001 * (x * x + y * y));
}

static double schwefel(double x, double y)
{
    return -x * sin(sqrt(fabs(x))) - y * sin(sqrt(fabs(y)));
}

static double schwefel2_6(double x, double y)
{
    return fmax(fabs(x + 2 * y - 7), fabs(2 * x + y - 5));
}

static double shubert(double x, double y)
{
    double across = 0;
    double along = 0;
    for (int i = 1; i <= 5; i++) {
        across += i * cos((i + 1) * x + i);
        along += i * cos((i + 1) * y + i);
    }
    return across * along;
}

static double step(double x, double y) { return square(floor(x + 0.5)) + square(floor(y + 0.5)); }

static double trefethen(double x, double y)
{
    return exp(sin(50 * x)) + sin(60 * exp(y)) + sin(70 * sin(x)) + sin(sin(80 * y)) -
           sin(10 * (x + y)) + (x * x + y * y) / 4;
}

static double tripod(double x, double y)
{
    return y < 0 ? fabs(x) + fabs(y + 50)
                 : (x < 0 ? 1 + fabs(x + 50) : 2 + fabs(x - 50)) + fabs(y - 50);
}

static double ursem1(double x, double y) { return -sin(2 * x - M_PI / 2) - 3 * cos(y) - x / 2; }

static double wavy(double x, double y)
{
    return 1 - (cos(10 * x) * exp(-x * x / 2) + cos(10 * y) * exp(-y * y / 2)) / 2;
}

static double yang2(double x, double y)
{
    return (fabs(x) + fabs(y)) * exp(-sin(x * x) - sin(y * y));
}

static double zettl(double x, double y) { return square(x * x + y * y - 2 * x) + x / 4; }

const classic_function classic_plane[] = {
    {"forrester", 1, {{0, 1}}, -6.0207400558, {0.7572488}, .line = forrester},
    {"gramacy_lee", 1, {{0.5, 2.5}}, -0.86901113499, {0.5485634}, .line = gramacy_lee},
    {"two_sines", 1, {{2.7, 7.5}}, -1.8995993492, {5.1457353}, .line = two_sines},
    {"shubert_line", 1, {{-10, 10}}, -12.031249442, {5.7917945}, .line = shubert_line},
    {"growing_sine", 1, {{0, 1.2}}, -1.4890725387, {0.9660858}, .line = growing_sine},
    {"damped_sine", 1, {{-10, 10}}, -0.82423939848, {0.6795787}, .line = damped_sine},
    {"ackley", 2, {{-32.768, 32.768}}, 0, {0, 0}, .plane = ackley},
    {"adjiman", 2, {{-1, 2}, {-1, 1}}, -2.0218067834, {2, 0.1057835}, .plane = adjiman},
    {"aluffi_pentini", 2, {{-10, 10}}, -0.3523860738, {-1.0466805, 0}, .plane = aluffi_pentini},
    {"bartels_conn", 2, {{-500, 500}}, 1, {0, 0}, .plane = bartels_conn},
    {"beale", 2, {{-4.5, 4.5}}, 0, {3, 0.5}, .plane = beale},
    {"becker_lago", 2, {{-10, 10}}, 0, {5, 5}, .plane = becker_lago},
    {"bird", 2, {{-6.283, 6.283}}, -106.76453675, {4.7010431, 3.1529385}, .plane = bird},
    {"bohachevsky", 2, {{-100, 100}}, 0, {0, 0}, .plane = bohachevsky},
    {"booth", 2, {{-10, 10}}, 0, {1, 3}, .plane = booth},
    {"branin", 2, {{-5, 10}, {0, 15}}, 0.39788735773, {3.1415927, 2.275}, .plane = branin},
    {"bukin4", 2, {{-15, -5}, {-3, 3}}, 0, {-10, 0}, .plane = bukin4},
    {"bukin6", 2, {{-15, -5}, {-3, 3}}, 0, {-10, 1}, .plane = bukin6},
    {"camel3", 2, {{-5, 5}}, 0, {0, 0}, .plane = camel3},
    {"camel6", 2, {{-5, 5}}, -1.0316284535, {0.089842, -0.7126564}, .plane = camel6},
    {"cross_in_tray",
     2,
     {{-10, 10}},
     -2.0626118708,
     {-1.3494066, 1.3494066},
     .plane = cross_in_tray},
    {"cube", 2, {{-10, 10}}, 0, {1, 1}, .plane = cube},
    {"damavandi", 2, {{0, 14}}, 0, {2, 2}, .plane = damavandi},
    {"dekkers_aarts", 2, {{-20, 20}}, -24776.518342, {0, 14.9451121}, .plane = dekkers_aarts},
    {"drop_wave", 2, {{-5.12, 5.12}}, -1, {0, 0}, .plane = drop_wave},
    {"easom", 2, {{-100, 100}}, -1, {3.141592654, 3.141592654}, .plane = easom},
    {"egg_crate", 2, {{-5, 5}}, 0, {0, 0}, .plane = egg_crate},
    {"eggholder", 2, {{-512, 512}}, -959.64066272, {512, 404.2318048}, .plane = eggholder},
    {"foxholes",
     2,
     {{-65.536, 65.536}},
     0.99800383779,
     {-31.9783374, -31.9783386},
     .plane = foxholes},
    {"freudenstein_roth", 2, {{-10, 10}}, 0, {5, 4}, .plane = freudenstein_roth},
    {"goldstein_price", 2, {{-2, 2}}, 3, {0, -1}, .plane = goldstein_price},
    {"griewank", 2, {{-100, 100}}, 0, {0, 0}, .plane = griewank},
    {"himmelblau", 2, {{-5, 5}}, 0, {3, 2}, .plane = himmelblau},
    {"holder_table", 2, {{-10, 10}}, -19.208502568, {-8.0550235, -9.66459}, .plane = holder_table},
    {"hosaki", 2, {{0, 5}, {0, 6}}, -2.3458115761, {4, 2}, .plane = hosaki},
    {"jennrich_sampson",
     2,
     {{-1, 1}},
     124.36218236,
     {0.2578252, 0.2578252},
     .plane = jennrich_sampson},
    {"langermann", 2, {{0, 10}}, -4.1558092918, {2.7934022, 1.5972325}, .plane = langermann},
    {"levy13", 2, {{-10, 10}}, 0, {1, 1}, .plane = levy13},
    {"matyas", 2, {{-10, 10}}, 0, {0, 0}, .plane = matyas},
    {"mccormick",
     2,
     {{-1.5, 4}, {-3, 3}},
     -1.913222955,
     {-0.5471976, -1.5471976},
     .plane = mccormick},
    {"michalewicz", 2, {{0, 3.1416}}, -1.8013034101, {2.2029055, 1.5707963}, .plane = michalewicz},
    {"periodic", 2, {{-10, 10}}, 0.9, {0, 0}, .plane = periodic},
    {"rastrigin", 2, {{-5.12, 5.12}}, 0, {0, 0}, .plane = rastrigin},
    {"rosenbrock", 2, {{-5, 10}}, 0, {1, 1}, .plane = rosenbrock},
    {"salomon", 2, {{-100, 100}}, 0, {0, 0}, .plane = salomon},
    {"schaffer2", 2, {{-100, 100}}, 0, {0, 0}, .plane = schaffer2},
    {"schwefel", 2, {{-500, 500}}, -837.96577454, {420.9687465, 420.9687467}, .plane = schwefel},
    {"schwefel2_6", 2, {{-100, 100}}, 0, {1, 3}, .plane = schwefel2_6},
    {"shubert", 2, {{-10, 10}}, -186.73090883, {5.4828642, -7.7083137}, .plane = shubert},
    {"step", 2, {{-100, 100}}, 0, {0, 0}, .plane = step},
    {"trefethen", 2, {{-1, 1}}, -3.3068686475, {-0.0244031, 0.2106124}, .plane = trefethen},
    {"tripod", 2, {{-100, 100}}, 0, {0, -50}, .plane = tripod},
    {"ursem1", 2, {{-2.5, 3}, {-2, 2}}, -4.8168140637, {1.6971364, 0}, .plane = ursem1},
    {"wavy", 2, {{-3.1416, 3.1416}}, 0, {0, 0}, .plane = wavy},
    {"yang2", 2, {{-6.283, 6.283}}, 0, {0, 0}, .plane = yang2},
    {"zettl", 2, {{-5, 10}}, -0.0037912372205, {-0.029896, 0}, .plane = zettl},
    {0},
};
