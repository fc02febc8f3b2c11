#include "classic_space.h"

#include "function.h"

#include <math.h>

static double bard(const double *x)
{
    static const double y[] = {0.14, 0.18, 0.22, 0.25, 0.29, 0.32, 0.35, 0.39,
                               0.37, 0.58, 0.73, 0.96, 1.34, 2.10, 4.39};
    double sum = 0;
    for (int i = 0; i < 15; i++) {
        const double u = i + 1;
        const double v = 15 - i;
        sum += square(y[i] - x[0] - u / (v * x[1] + fmin(u, v) * x[2]));
    }
    return sum;
}

static double box_betts(const double *x)
{
    double sum = 0;
    for (int i = 1; i < 11; i++)
        sum +=
            square(exp(-0.1 * i * x[0]) - exp(-0.1 * i * x[1]) - x[2] * (exp(-0.1 * i) - exp(-i)));
    return sum;
}

static double gulf(const double *x)
{
    double sum = 0;
    for (int i = 1; i < 100; i++) {
        const double u = 25 + pow(-50 * log(0.01 * i), 2.0 / 3);
        sum += square(exp(-pow(fabs(u - x[1]), x[2]) / x[0]) - 0.01 * i);
    }
    return sum;
}

static double hartmann3(const double *x)
{
    static const double depth[] = {1, 1.2, 3, 3.2};
    static const double width[][3] = {{3, 10, 30}, {0.1, 10, 35}, {3, 10, 30}, {0.1, 10, 35}};
    static const double centre[][3] = {{0.3689, 0.117, 0.2673},
                                       {0.4699, 0.4387, 0.747},
                                       {0.1091, 0.8732, 0.5547},
                                       {0.0381, 0.5743, 0.8828}};
    double sum = 0;
    for (int i = 0; i < 4; i++) {
        double r2 = 0;
        for (int j = 0; j < 3; j++)
            r2 += width[i][j] * square(x[j] - centre[i][j]);
        sum -= depth[i] * exp(-r2);
    }
    return sum;
}

static double helical_valley(const double *x)
{
    const double turns = atan2(x[1], x[0]) / (2 * M_PI);
    const double theta = turns < -0.25 ? turns + 1 : turns;
    return 100 * (square(x[2] - 10 * theta) + square(hypot(x[0], x[1]) - 1)) + square(x[2]);
}

static double perm(const double *x)
{
    double sum = 0;
    for (int i = 1; i < 4; i++) {
        double inner = 0;
        for (int j = 1; j <= 3; j++)
            inner += (pow(j, i) + 0.5) * (pow(x[j - 1] / j, i) - 1);
        sum += square(inner);
    }
    return sum;
}

static double weierstrass(const double *x)
{
    double sum = 0;
    for (int i = 0; i < 3; i++) {
        double frequency = 2 * M_PI;
        for (int k = 0; k <= 20; k++) {
            sum += ldexp(1 - cos(frequency * x[i]), -k);
            frequency *= 3;
        }
    }
    return sum;
}

static double biggs(const double *x)
{
    double sum = 0;
    for (int i = 1; i < 11; i++)
        sum += square(x[2] * exp(-0.1 * i * x[0]) - x[3] * exp(-0.1 * i * x[1]) - exp(-0.1 * i) +
                      5 * exp(-i));
    return sum;
}

static double colville(const double *x)
{
    return 100 * square(x[1] - square(x[0])) + square(1 - x[0]) + 90 * square(x[3] - square(x[2])) +
           square(1 - x[2]) + 10.1 * (square(x[1] - 1) + square(x[3] - 1)) +
           19.8 * (x[1] - 1) * (x[3] - 1);
}

static double corana(const double *x)
{
    static const double weight[] = {1, 1000, 10, 100};
    double sum = 0;
    for (int i = 0; i < 4; i++) {
        const double z = 0.2 * floor(fabs(x[i]) / 0.2 + 0.49999);
        const bool flat = fabs(fabs(x[i]) - z) < 0.05;
        sum += weight[i] * (flat ? 0.15 * square(fmax(z - 0.05, 0)) : square(x[i]));
    }
    return sum;
}

static double kowalik(const double *x)
{
    static const double t[] = {0.25, 0.5, 1, 2, 4, 6, 8, 10, 12, 14, 16};
    static const double y[] = {0.1957, 0.1947, 0.1735, 0.16,   0.0844, 0.0627,
                               0.0456, 0.0342, 0.0323, 0.0235, 0.0246};
    double sum = 0;
    for (int i = 0; i < 11; i++) {
        const double b = 1 / t[i];
        sum += square(y[i] - x[0] * b * (b + x[1]) / (b * (b + x[2]) + x[3]));
    }
    return sum;
}

static double miele_cantrell(const double *x)
{
    return pow(exp(x[0]) - x[1], 4) + 100 * pow(x[1] - x[2], 6) + pow(tan(x[2] - x[3]), 4) +
           pow(x[0], 8);
}

static double powell(const double *x)
{
    return square(x[0] + 10 * x[1]) + 5 * square(x[2] - x[3]) + pow(x[1] - 2 * x[2], 4) +
           10 * pow(x[0] - x[3], 4);
}

static double power_sum(const double *x)
{
    static const double wanted[] = {8, 18, 44, 114};
    double sum = 0;
    for (int i = 1; i < 5; i++)
        sum += square(pow(x[0], i) + pow(x[1], i) + pow(x[2], i) + pow(x[3], i) - wanted[i - 1]);
    return sum;
}

static double shekel5(const double *x)
{
    static const double wells[][3] = {
        {4, 4, 0.1}, {1, 1, 0.2}, {8, 8, 0.2}, {6, 6, 0.4}, {3, 7, 0.4}};
    double sum = 0;
    for (int i = 0; i < 5; i++) {
        const double *w = wells[i];
        sum -= 1 / (square(x[0] - w[0]) + square(x[1] - w[1]) + square(x[2] - w[0]) +
                    square(x[3] - w[1]) + w[2]);
    }
    return sum;
}

static double alpine(const double *x)
{
    double sum = 0;
    for (int i = 0; i < 5; i++)
        sum += fabs(x[i] * sin(x[i]) + 0.1 * x[i]);
    return sum;
}

static double dixon_price(const double *x)
{
    double sum = 0;
    for (int i = 1; i < 5; i++)
        sum += (i + 1) * square(2 * square(x[i]) - x[i - 1]);
    return sum + square(x[0] - 1);
}

static double schwefel2_21(const double *x)
{
    double largest = 0;
    for (int i = 0; i < 5; i++)
        largest = fmax(largest, fabs(x[i]));
    return largest;
}

static double styblinski_tang(const double *x)
{
    double sum = 0;
    for (int i = 0; i < 5; i++)
        sum += (pow(x[i], 4) - 16 * square(x[i]) + 5 * x[i]) / 2;
    return sum;
}

static double stairs(const double *x)
{
    double sum = 0;
    for (int i = 0; i < 5; i++)
        sum += floor(x[i]);
    return sum;
}

static double trid(const double *x)
{
    double sum = 0;
    for (int i = 0; i < 6; i++)
        sum += square(x[i] - 1) - (i ? x[i] * x[i - 1] : 0);
    return sum;
}

static double cosine_mixture(const double *x)
{
    double sum = 0;
    for (int i = 0; i < 6; i++)
        sum += square(x[i]) - 0.1 * cos(5 * M_PI * x[i]);
    return sum;
}

static double levy_montalvo(const double *x)
{
    double sum = 0;
    for (int i = 0; i < 7; i++)
        sum += square((x[i] + 1) / 4) * (1 + 10 * square(sin(M_PI * (x[i + 1] + 1) / 4)));
    return M_PI / 8 * (sum + 10 * square(sin(M_PI * (x[0] + 1) / 4)) + square((x[7] + 1) / 4));
}

static double zakharov(const double *x)
{
    double moment = 0;
    double sum = 0;
    for (int i = 0; i < 8; i++) {
        sum += square(x[i]);
        moment += (i + 1) * x[i] / 2;
    }
    return sum + square(moment) + pow(moment, 4);
}

static double exponential(const double *x)
{
    double sum = 0;
    for (int i = 0; i < 10; i++)
        sum += square(x[i]);
    return -exp(-sum / 2);
}

static double paviani(const double *x)
{
    double product = 1;
    double sum = 0;
    for (int i = 0; i < 10; i++) {
        sum += square(log(x[i] - 2)) + square(log(10 - x[i]));
        product *= x[i];
    }
    return sum - pow(product, 0.2);
}

const classic_function classic_space[] = {
    {"bard",
     3,
     {{-0.25, 0.25}, {0.01, 2.5}, {0.01, 2.5}},
     0.0082148773066,
     {0.0824106, 1.1330361, 2.3436952},
     .space = bard},
    {"box_betts", 3, {{0.9, 1.2}, {9, 11.2}, {0.9, 1.2}}, 0, {1, 10, 1}, .space = box_betts},
    {"gulf", 3, {{0.1, 100}, {0, 25.6}, {0, 5}}, 0, {50, 25, 1.5}, .space = gulf},
    {"hartmann3", 3, {{0, 1}}, -3.8627797873, {0.1145889, 0.5556489, 0.852547}, .space = hartmann3},
    {"helical_valley", 3, {{-10, 10}}, 0, {1, 0, 0}, .space = helical_valley},
    {"perm", 3, {{-3, 3}}, 0, {1, 2, 3}, .space = perm},
    {"weierstrass", 3, {{-0.5, 0.5}}, 0, {0, 0, 0}, .space = weierstrass},
    {"biggs", 4, {{0, 20}}, 0, {1, 10, 1, 5}, .space = biggs},
    {"colville", 4, {{-10, 10}}, 0, {1, 1, 1, 1}, .space = colville},
    {"corana", 4, {{-100, 100}}, 0, {0, 0, 0, 0}, .space = corana},
    {"kowalik",
     4,
     {{-5, 5}},
     0.00030748598781,
     {0.1928335, 0.1908362, 0.1231173, 0.135766},
     .space = kowalik},
    {"miele_cantrell", 4, {{-1, 1}}, 0, {0, 1, 1, 1}, .space = miele_cantrell},
    {"powell", 4, {{-4, 5}}, 0, {0, 0, 0, 0}, .space = powell},
    {"power_sum", 4, {{0, 4}}, 0, {1, 2, 2, 3}, .space = power_sum},
    {"shekel5",
     4,
     {{0, 10}},
     -10.153199679,
     {4.0000372, 4.0001333, 4.0000372, 4.0001333},
     .space = shekel5},
    {"alpine", 5, {{-10, 10}}, 0, {0, 0, 0, 0, 0}, .space = alpine},
    {"dixon_price",
     5,
     {{-10, 10}},
     0,
     {1, 0.7071067812, 0.5946035575, 0.5452538663, 0.5221368912},
     .space = dixon_price},
    {"schwefel2_21", 5, {{-100, 100}}, 0, {0, 0, 0, 0, 0}, .space = schwefel2_21},
    {"styblinski_tang",
     5,
     {{-5, 5}},
     -195.83082852,
     {-2.903534, -2.903534, -2.903534, -2.903534, -2.903534},
     .space = styblinski_tang},
    {"stairs", 5, {{-5.12, 5.12}}, -30, {-5.06, -5.06, -5.06, -5.06, -5.06}, .space = stairs},
    {"trid", 6, {{-36, 36}}, -50, {6, 10, 12, 12, 10, 6}, .space = trid},
    {"cosine_mixture", 6, {{-1, 1}}, -0.6, {0, 0, 0, 0, 0, 0}, .space = cosine_mixture},
    {"levy_montalvo", 8, {{-10, 10}}, 0, {-1, -1, -1, -1, -1, -1, -1, -1}, .space = levy_montalvo},
    {"zakharov", 8, {{-5, 10}}, 0, {0, 0, 0, 0, 0, 0, 0, 0}, .space = zakharov},
    {"exponential", 10, {{-1, 1}}, -1, {0, 0, 0, 0, 0, 0, 0, 0, 0, 0}, .space = exponential},
    {"paviani",
     10,
     {{2.001, 9.999}},
     -45.778469707,
     {9.3502658, 9.3502658, 9.3502658, 9.3502659, 9.3502659, 9.3502658, 9.3502659, 9.3502659,
      9.3502659, 9.3502659},
     .space = paviani},
    {0},
};
