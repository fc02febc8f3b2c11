#include "problem/misfit.h"

#include "base/text.h"

#include <ar.h>
#include <errno.h>
#include <link.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#define LARGEST_SEARCHED ((size_t)256 << 20)

static bool read_header(const char *path, ElfW(Ehdr) * header, uint64_t *size)
{
    FILE *file = fopen(path, "rbe");
    if (!file)
        return false;
    struct stat status;
    const bool whole =
        fstat(fileno(file), &status) == 0 && fread(header, sizeof *header, 1, file) == 1;
    *size = whole ? (uint64_t)status.st_size : 0;
    fclose(file);
    return true;
}

/* NULL if there is none. The loader would call a file for another processor missing, and would die
 * of SIGBUS on one that was cut short. */
static const char *fault_of(const ElfW(Ehdr) * header, uint64_t size)
{
    if (memcmp(header, ARMAG, SARMAG) == 0)
        return "it is a static library; build a shared object with cc -shared -fPIC";
    if (size == 0 || memcmp(header->e_ident, ELFMAG, SELFMAG) != 0)
        return "it is no shared object (build one with cc -shared -fPIC)";
    if (header->e_type == ET_REL)
        return "it is an object file, as cc -c makes; link it with cc -shared";
    ElfW(Ehdr) own = {0};
    uint64_t own_size = 0;
    if (read_header("/proc/self/exe", &own, &own_size) && own_size > 0 &&
        (header->e_machine != own.e_machine || header->e_ident[EI_CLASS] != own.e_ident[EI_CLASS]))
        return "it was built for another kind of processor; build it again on this machine";
    if (header->e_shoff + (uint64_t)header->e_shnum * header->e_shentsize > size)
        return "the file is cut short";
    return NULL;
}

bool misfit_check_file(const char *path, error *err)
{
    ElfW(Ehdr) header = {0};
    uint64_t size = 0;
    if (!read_header(path, &header, &size))
        return fail(err, "%s: %s", path, strerror(errno));
    const char *fault = fault_of(&header, size);
    return !fault || fail(err, "%s is not a plugin: %s", path, fault);
}

typedef struct contents {
    char *bytes;
    size_t size;
} contents;

/* Whether some name in the file ends so. Names are C strings, and a linker may merge their ends. */
static bool has_ending(contents file, const char *ending)
{
    return memmem(file.bytes, file.size, ending, strlen(ending) + 1) != NULL;
}

static bool has_part(contents file, const char *part)
{
    return memmem(file.bytes, file.size, part, strlen(part)) != NULL;
}

/* Fortran lowers a name's case, and adds an underscore or the name of its module. */
static bool has_fortran_name(contents file, const char *symbol)
{
    error plain, external, in_module;
    fail(&plain, "%s", symbol);
    for (char *at = plain.message; *at; at++)
        if (*at >= 'A' && *at <= 'Z')
            *at += 'a' - 'A';
    fail(&external, "%s_", plain.message);
    fail(&in_module, "_MOD_%s", plain.message);
    return has_ending(file, external.message) || has_ending(file, in_module.message);
}

static void explain(contents file, const char *symbol, error *err)
{
    error mangled;
    fail(&mangled, "_Z%zu%s", strlen(symbol), symbol);
    if (strncmp(symbol, "_gfortran_", strlen("_gfortran_")) == 0)
        fail(err, "%s; link it with gfortran, or add -lgfortran", err->message);
    else if (has_fortran_name(file, symbol))
        fail(err, "%s; Fortran has renamed it, so declare it with bind(c, name=\"%s\")",
             err->message, symbol);
    else if (has_part(file, mangled.message))
        fail(err, "%s; C++ has renamed it, so declare it extern \"C\"", err->message);
}

void misfit_explain_symbol(const char *path, const char *symbol, error *err)
{
    error ignored;
    contents file = {0};
    file.bytes = text_read_bytes(path, LARGEST_SEARCHED, &file.size, &ignored);
    if (file.bytes)
        explain(file, symbol, err);
    free(file.bytes);
}
