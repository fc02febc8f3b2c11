#include "elements.h"

#include <strings.h>

static const element table[] = {
    {"H", 0xFFFFFF, 0.31F},  {"He", 0xD9FFFF, 0.28F}, {"Li", 0xCC80FF, 1.28F},
    {"Be", 0xC2FF00, 0.96F}, {"B", 0xFFB5B5, 0.84F},  {"C", 0x909090, 0.76F},
    {"N", 0x3050F8, 0.71F},  {"O", 0xFF0D0D, 0.66F},  {"F", 0x90E050, 0.57F},
    {"Ne", 0xB3E3F5, 0.58F}, {"Na", 0xAB5CF2, 1.66F}, {"Mg", 0x8AFF00, 1.41F},
    {"Al", 0xBFA6A6, 1.21F}, {"Si", 0xF0C8A0, 1.11F}, {"P", 0xFF8000, 1.07F},
    {"S", 0xFFFF30, 1.05F},  {"Cl", 0x1FF01F, 1.02F}, {"Ar", 0x80D1E3, 1.06F},
    {"K", 0x8F40D4, 2.03F},  {"Ca", 0x3DFF00, 1.76F}, {"Sc", 0xE6E6E6, 1.70F},
    {"Ti", 0xBFC2C7, 1.60F}, {"V", 0xA6A6AB, 1.53F},  {"Cr", 0x8A99C7, 1.39F},
    {"Mn", 0x9C7AC7, 1.39F}, {"Fe", 0xE06633, 1.32F}, {"Co", 0xF090A0, 1.26F},
    {"Ni", 0x50D050, 1.24F}, {"Cu", 0xC88033, 1.32F}, {"Zn", 0x7D80B0, 1.22F},
    {"Ga", 0xC28F8F, 1.22F}, {"Ge", 0x668F8F, 1.20F}, {"As", 0xBD80E3, 1.19F},
    {"Se", 0xFFA100, 1.20F}, {"Br", 0xA62929, 1.20F}, {"Kr", 0x5CB8D1, 1.16F},
    {"Rb", 0x702EB0, 2.20F}, {"Sr", 0x00FF00, 1.95F}, {"Y", 0x94FFFF, 1.90F},
    {"Zr", 0x94E0E0, 1.75F}, {"Nb", 0x73C2C9, 1.64F}, {"Mo", 0x54B5B5, 1.54F},
    {"Tc", 0x3B9E9E, 1.47F}, {"Ru", 0x248F8F, 1.46F}, {"Rh", 0x0A7D8C, 1.42F},
    {"Pd", 0x006985, 1.39F}, {"Ag", 0xC0C0C0, 1.45F}, {"Cd", 0xFFD98F, 1.44F},
    {"In", 0xA67573, 1.42F}, {"Sn", 0x668080, 1.39F}, {"Sb", 0x9E63B5, 1.39F},
    {"Te", 0xD47A00, 1.38F}, {"I", 0x940094, 1.39F},  {"Xe", 0x429EB0, 1.40F},
    {"Cs", 0x57178F, 2.44F}, {"Ba", 0x00C900, 2.15F}, {"La", 0x70D4FF, 2.07F},
    {"Ce", 0xFFFFC7, 2.04F}, {"Pr", 0xD9FFC7, 2.03F}, {"Nd", 0xC7FFC7, 2.01F},
    {"Pm", 0xA3FFC7, 1.99F}, {"Sm", 0x8FFFC7, 1.98F}, {"Eu", 0x61FFC7, 1.98F},
    {"Gd", 0x45FFC7, 1.96F}, {"Tb", 0x30FFC7, 1.94F}, {"Dy", 0x1FFFC7, 1.92F},
    {"Ho", 0x00FF9C, 1.92F}, {"Er", 0x00E675, 1.89F}, {"Tm", 0x00D452, 1.90F},
    {"Yb", 0x00BF38, 1.87F}, {"Lu", 0x00AB24, 1.87F}, {"Hf", 0x4DC2FF, 1.75F},
    {"Ta", 0x4DA6FF, 1.70F}, {"W", 0x2194D6, 1.62F},  {"Re", 0x267DAB, 1.51F},
    {"Os", 0x266696, 1.44F}, {"Ir", 0x175487, 1.41F}, {"Pt", 0xD0D0E0, 1.36F},
    {"Au", 0xFFD123, 1.36F}, {"Hg", 0xB8B8D0, 1.32F}, {"Tl", 0xA6544D, 1.45F},
    {"Pb", 0x575961, 1.46F}, {"Bi", 0x9E4FB5, 1.48F}, {"Po", 0xAB5C00, 1.40F},
    {"At", 0x754F45, 1.50F}, {"Rn", 0x428296, 1.50F}, {"Fr", 0x420066, 2.60F},
    {"Ra", 0x007D00, 2.21F}, {"Ac", 0x70ABFA, 2.15F}, {"Th", 0x00BAFF, 2.06F},
    {"Pa", 0x00A1FF, 2.00F}, {"U", 0x008FFF, 1.96F},  {"Np", 0x0080FF, 1.90F},
    {"Pu", 0x006BFF, 1.87F}, {"Am", 0x545CF2, 1.80F}, {"Cm", 0x785CE3, 1.69F}};
enum { ELEMENTS = sizeof table / sizeof *table };

const element *element_named(const char *symbol)
{
    for (size_t k = 0; k < ELEMENTS; k++)
        if (strcasecmp(table[k].symbol, symbol) == 0)
            return &table[k];
    return NULL;
}

const element *element_numbered(size_t number)
{
    return number >= 1 && number <= ELEMENTS ? &table[number - 1] : NULL;
}
