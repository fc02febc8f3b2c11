/* The code works on four lanes, and is run twice for a block. A value that is short-lived gets a
 * vector register, and any other its place in the frame, so nothing is ever spilled. The encodings
 * are those of volume 2 of Intel's Software Developer's Manual. */
#include "native.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum {
    HALF = CLM_LANES / 2,
    BYTES_PER_REGISTER = CLM_LANES * sizeof(double),
    MOST_BYTES = 80,           /* of code for one instruction */
    SHORT_LIFE = 48,           /* in instructions */
    INSTRUCTIONS_PER_CALL = 12 /* with more calls, their time is all that counts */
};

/* General registers: the arguments of a call, and those that hold ours. */
enum { RCX = 1, RDX = 2, RSI = 6, FRAME = 3, POINT = 5, VALUES = 13, SLOPES = 14 };
/* Vector registers: three for scratch, and the rest for values. */
enum { FIRST, SECOND, RESULT, KEPT_FROM, VECTOR_REGISTERS = 16 };

/* The second byte is the opcode's map, and the third its W bit. */
enum {
    LOAD = 0x110,
    STORE = 0x111,
    SQRT = 0x151,
    AND = 0x154,
    AND_NOT = 0x155,
    OR = 0x156,
    XOR = 0x157,
    ADD = 0x158,
    MULTIPLY = 0x159,
    SUBTRACT = 0x15C,
    DIVIDE = 0x15E,
    SHIFT = 0x173,
    SAME_BITS = 0x176,
    COMPARE = 0x1C2,
    ADD_PRODUCT = 0x102B8,
    PRODUCT_LESS = 0x102BA,
    SUBTRACT_PRODUCT = 0x102BC
};
enum { EQUAL = 0, LESS = 1, AT_MOST = 2, UNEQUAL = 4 };
enum { RIGHT = 2, LEFT = 6 };

/* A vector register, or memory at an offset from a general one. */
typedef struct place {
    bool in_memory;
    unsigned index;
    uint32_t offset;
} place;

typedef struct writer {
    unsigned char *at;
    place *places;                         /* of each register of the frame */
    uint32_t busy_until[VECTOR_REGISTERS]; /* the last instruction that reads it */
} writer;

static place vector(unsigned index) { return (place){false, index, 0}; }
static place memory(unsigned base, uint32_t row)
{
    return (place){true, base, row * BYTES_PER_REGISTER};
}

static void put(writer *w, const void *bytes, size_t count)
{
    w->at = mempcpy(w->at, bytes, count);
}
#define PUT(w, ...)                                                                                \
    put(w, (const unsigned char[]){__VA_ARGS__}, sizeof((const unsigned char[]){__VA_ARGS__}))

static void put_operands(writer *w, unsigned first, place second)
{
    PUT(w, (second.in_memory ? 0x80 : 0xC0) | (first & 7) << 3 | (second.index & 7));
    put(w, &second.offset, second.in_memory ? sizeof second.offset : 0);
}

/* to = a OP b, on 256 bits of doubles, with a three-byte VEX prefix. */
static void vex(writer *w, unsigned op, unsigned to, unsigned a, place b)
{
    PUT(w, 0xC4, (~to & 8) << 4 | 0x40 | (~b.index & 8) << 2 | (op >> 8 & 3),
        (op >> 16) << 7 | (~a & 15) << 3 | 5, op & 0xFF);
    put_operands(w, to, b);
}

static void compare(writer *w, unsigned how, unsigned to, unsigned a, place b)
{
    vex(w, COMPARE, to, a, b);
    PUT(w, how);
}

static void shift(writer *w, unsigned way, unsigned which, unsigned bits)
{
    vex(w, SHIFT, way, which, vector(which));
    PUT(w, bits);
}

static unsigned in_register(writer *w, place p, unsigned spare)
{
    if (p.in_memory)
        vex(w, LOAD, spare, 0, p);
    return p.in_memory ? spare : p.index;
}

static bool is_call(uint32_t code)
{
    return code == OP_MIN || code == OP_MAX || code == CODE_SINE_AND_COSINE ||
           (code >= OP_POW && code < CODE_MULTIPLY_ADD);
}

static bool is_put(uint32_t code) { return code == CODE_PUT_VALUE || code == CODE_PUT_SLOPE; }
static bool is_fused(uint32_t code)
{
    return code >= CODE_MULTIPLY_ADD && code <= CODE_SUBTRACT_PRODUCT;
}

static size_t operands_of(uint32_t code)
{
    return code < CODE_MULTIPLY_ADD ? operations[code].arity : is_fused(code) ? 3 : 1;
}

/* Into the register `to`, which holds neither a nor b. */
static void write_arithmetic(writer *w, uint32_t code, unsigned to, place a, place b, place c)
{
    static const unsigned plain[] = {
        [OP_ADD] = ADD, [OP_SUBTRACT] = SUBTRACT, [OP_MULTIPLY] = MULTIPLY, [OP_DIVIDE] = DIVIDE};
    static const unsigned fused[] = {ADD_PRODUCT, PRODUCT_LESS, SUBTRACT_PRODUCT};
    const unsigned left = in_register(w, a, FIRST);
    if (is_fused(code)) {
        if (c.in_memory || c.index != to)
            vex(w, LOAD, to, 0, c);
        vex(w, fused[code - CODE_MULTIPLY_ADD], to, left, b);
    } else if (code <= OP_DIVIDE) {
        vex(w, plain[code], to, left, b);
    } else if (code == OP_SQRT) {
        vex(w, SQRT, to, 0, vector(left));
    } else if (code == OP_NEGATE || code == OP_ABS) {
        vex(w, SAME_BITS, SECOND, SECOND, vector(SECOND));
        shift(w, LEFT, SECOND, 63);
        vex(w, code == OP_ABS ? AND_NOT : XOR, to, SECOND, vector(left));
    } else if (code == OP_CHAIN) {
        vex(w, MULTIPLY, to, left, b);
        vex(w, XOR, SECOND, SECOND, vector(SECOND));
        compare(w, UNEQUAL, FIRST, left, vector(SECOND));
        compare(w, UNEQUAL, SECOND, SECOND, b);
        vex(w, AND, FIRST, FIRST, vector(SECOND));
        vex(w, AND, to, to, vector(FIRST));
    } else if (code == OP_SELECT) {
        vex(w, XOR, SECOND, SECOND, vector(SECOND));
        compare(w, UNEQUAL, FIRST, left, vector(SECOND));
        vex(w, AND, to, FIRST, b);
        vex(w, AND_NOT, FIRST, FIRST, c);
        vex(w, OR, to, to, vector(FIRST));
    } else {
        /* The two shifts make 1.0 of a mask. */
        compare(w, code == OP_LESS ? LESS : code == OP_AT_MOST ? AT_MOST : EQUAL, to, left, b);
        shift(w, RIGHT, to, 54);
        shift(w, LEFT, to, 52);
    }
}

static void load_address(writer *w, unsigned to, place p)
{
    PUT(w, 0x48, 0x8D);
    put_operands(w, to, p);
}

static void write_call(writer *w, const instruction *i, function_kernel *function)
{
    const place a = w->places[i->a];
    if (i->code == CODE_SINE_AND_COSINE)
        w->places[i->b] = memory(FRAME, i->b);
    load_address(w, RCX,
                 i->code == CODE_SINE_AND_COSINE || operands_of(i->code) > 1 ? w->places[i->b] : a);
    load_address(w, RDX, a);
    load_address(w, RSI, w->places[i->to] = memory(FRAME, i->to));
    PUT(w, 0xBF, i->code, 0, 0, 0);    /* mov edi, code */
    PUT(w, 0x41, 0xB8, HALF, 0, 0, 0); /* mov r8d, HALF */
    PUT(w, 0x48, 0xB8);                /* mov rax, function */
    put(w, &function, sizeof function);
    PUT(w, 0xFF, 0xD0); /* call rax */
}

/* RESULT if the value of instruction `now` is to live in memory. */
static unsigned choose_register(writer *w, const instruction *i, uint32_t now, uint32_t last_use)
{
    unsigned chosen = RESULT;
    for (unsigned k = KEPT_FROM; last_use && k < VECTOR_REGISTERS; k++)
        chosen = w->busy_until[k] < now ? k : chosen;
    const place sum = w->places[i->c];
    if (last_use && is_fused(i->code) && !sum.in_memory && w->busy_until[sum.index] == now)
        chosen = sum.index;
    w->busy_until[chosen] = last_use;
    return chosen;
}

static void write_instruction(writer *w, const instruction *i, uint32_t now, uint32_t last_use)
{
    if (is_put(i->code)) {
        vex(w, STORE, in_register(w, w->places[i->a], FIRST), 0,
            memory(i->code == CODE_PUT_VALUE ? VALUES : SLOPES, i->to));
        return;
    }
    const unsigned to = choose_register(w, i, now, last_use);
    const place home = i->code == OP_VARIABLE ? memory(POINT, i->a) : memory(FRAME, i->to);
    if (i->code != OP_VARIABLE)
        write_arithmetic(w, i->code, to, w->places[i->a], w->places[i->b], w->places[i->c]);
    if (i->code == OP_VARIABLE ? to != RESULT : to == RESULT)
        vex(w, i->code == OP_VARIABLE ? LOAD : STORE, to, 0, home);
    w->places[i->to] = to == RESULT ? home : vector(to);
}

/* Of each instruction's value; 0 if that is far off or a call comes first, which spoils the vector
 * registers. `last_read` has a 0 for each register of the frame. */
static void find_last_uses(const program *p, uint32_t *last_uses, uint32_t *last_read)
{
    uint32_t next_call = UINT32_MAX;
    for (uint32_t now = (uint32_t)p->length; now-- > 0;) {
        const instruction *i = &p->code[now];
        if (!is_put(i->code)) {
            const uint32_t last = last_read[i->to];
            last_uses[now] = last < next_call && last <= now + SHORT_LIFE ? last : 0;
            last_read[i->to] = 0;
        }
        if (i->code == CODE_SINE_AND_COSINE)
            last_read[i->b] = 0;
        const uint32_t reads[] = {i->a, i->b, i->c};
        for (size_t k = 0; k < operands_of(i->code); k++)
            last_read[reads[k]] = last_read[reads[k]] ? last_read[reads[k]] : now;
        next_call = is_call(i->code) ? now : next_call;
    }
}

static void write_function(writer *w, const program *p, const uint32_t *last_uses,
                           function_kernel *function)
{
    for (uint32_t k = 0; k < p->registers; k++)
        w->places[k] = memory(FRAME, k);
    PUT(w, 0xF3, 0x0F, 0x1E, 0xFA);                   /* endbr64 */
    PUT(w, 0x53, 0x55, 0x41, 0x55, 0x41, 0x56, 0x50); /* push rbx, rbp, r13, r14, rax */
    PUT(w, 0x48, 0x89, 0xFB, 0x48, 0x89, 0xF5);       /* rbx = rdi, rbp = rsi */
    PUT(w, 0x49, 0x89, 0xD5, 0x49, 0x89, 0xCE);       /* r13 = rdx, r14 = rcx */
    for (uint32_t now = 0; now < p->length; now++)
        if (is_call(p->code[now].code))
            write_call(w, &p->code[now], function);
        else
            write_instruction(w, &p->code[now], now, last_uses[now]);
    PUT(w, 0x58, 0x41, 0x5E, 0x41, 0x5D, 0x5D, 0x5B); /* pop them */
    PUT(w, 0xC5, 0xF8, 0x77, 0xC3);                   /* vzeroupper, ret */
}

static bool pays(const program *p)
{
    size_t calls = 0;
    for (size_t k = 0; k < p->length; k++)
        calls += is_call(p->code[k].code);
    return calls * INSTRUCTIONS_PER_CALL <= p->length;
}

native native_compile(const program *p, clm_cpu cpu)
{
#ifdef __x86_64__
    function_kernel *function = cpu >= CLM_CPU_AVX2 ? run_function_avx2 : NULL;
#else
    function_kernel *function = ((void)cpu, NULL);
#endif
    if (!function || !pays(p))
        return (native){0};
    native made = {.size = (p->length + 1) * MOST_BYTES};
    made.code = mmap(NULL, made.size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (made.code == MAP_FAILED)
        return (native){0};
    writer w = {made.code, .places = malloc(p->registers * sizeof(place))};
    uint32_t *uses = calloc(p->length + p->registers, sizeof *uses);
    if (w.places && uses) {
        find_last_uses(p, uses, uses + p->length);
        write_function(&w, p, uses, function);
    }
    if (!w.places || !uses || mprotect(made.code, made.size, PROT_READ | PROT_EXEC) != 0)
        native_free(&made);
    free(w.places);
    free(uses);
    return made;
}

void native_free(native *n)
{
    if (n->code)
        munmap(n->code, n->size);
    *n = (native){0};
}

void native_run(const native *n, double *frame, const double *x, double *values, double *slopes)
{
    void (*run)(double *, const double *, double *, double *);
    memcpy(&run, &n->code, sizeof run);
    for (size_t lane = 0; lane < CLM_LANES; lane += HALF)
        run(frame, x + lane, values + lane, slopes + lane);
}
