#pragma once

/* NaN gives `lower`. */
static inline double clamp(double value, double lower, double upper)
{
    return value > lower ? (value < upper ? value : upper) : lower;
}
