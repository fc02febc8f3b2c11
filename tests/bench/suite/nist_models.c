#include "nist_models.h"

#include <math.h>

static double bennett5(const double *b, double x, double *slopes)
{
    const double logarithm = log(b[1] + x);
    const double power = exp(-logarithm / b[2]);
    const double y = b[0] * power;
    if (slopes) {
        slopes[0] = power;
        slopes[1] = -y / (b[2] * (b[1] + x));
        slopes[2] = y * logarithm / (b[2] * b[2]);
    }
    return y;
}

static double box_bod(const double *b, double x, double *slopes)
{
    const double decay = exp(-b[1] * x);
    if (slopes) {
        slopes[0] = 1 - decay;
        slopes[1] = b[0] * x * decay;
    }
    return b[0] * (1 - decay);
}

static double eckerle4(const double *b, double x, double *slopes)
{
    const double deviation = (x - b[2]) / b[1];
    const double bell = exp(-deviation * deviation / 2) / b[1];
    const double y = b[0] * bell;
    if (slopes) {
        slopes[0] = bell;
        slopes[1] = y * (deviation * deviation - 1) / b[1];
        slopes[2] = y * deviation / b[1];
    }
    return y;
}

static double mgh09(const double *b, double x, double *slopes)
{
    const double inverse = 1 / (x * (x + b[2]) + b[3]);
    const double ratio = x * (x + b[1]) * inverse;
    const double y = b[0] * ratio;
    if (slopes) {
        slopes[0] = ratio;
        slopes[1] = b[0] * x * inverse;
        slopes[2] = -y * x * inverse;
        slopes[3] = -y * inverse;
    }
    return y;
}

static double rat42(const double *b, double x, double *slopes)
{
    const double share = 1 / (1 + exp(b[1] - b[2] * x));
    const double y = b[0] * share;
    if (slopes) {
        slopes[0] = share;
        slopes[1] = -y * (1 - share);
        slopes[2] = y * (1 - share) * x;
    }
    return y;
}

static double thurber(const double *b, double x, double *slopes)
{
    const double inverse = 1 / (1 + x * (b[4] + x * (b[5] + x * b[6])));
    const double y = (b[0] + x * (b[1] + x * (b[2] + x * b[3]))) * inverse;
    if (slopes) {
        slopes[0] = inverse;
        for (size_t power = 1; power <= 3; power++) {
            slopes[power] = x * slopes[power - 1];
            slopes[3 + power] = -y * slopes[power];
        }
    }
    return y;
}

const nist_model nist_models[] = {
    {"Bennett5", 3, bennett5},
    {"BoxBOD", 2, box_bod},
    {"Eckerle4", 3, eckerle4},
    {"MGH09", 4, mgh09},
    {"Rat42", 3, rat42},
    {"Thurber", 7, thurber},
    {0},
};
