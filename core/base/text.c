#include "base/text.h"

#include <errno.h>
#include <fcntl.h>
#include <iconv.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    PIPE_ROOM = 4096,  /* the first buffer for a file of unknown size */
    SNIFF_BYTES = 512, /* enough to see where an unmarked wide encoding has its zeros */
    DOS_END_OF_FILE = 0x1a
};

static const char utf8_mark[] = "\xef\xbb\xbf";

static char *too_large(const char *path, size_t limit, error *err)
{
    const size_t mebibyte = (size_t)1 << 20;
    if (limit % mebibyte == 0)
        fail(err, "%s: larger than the limit of %zu MiB", path, limit / mebibyte);
    else
        fail(err, "%s: larger than the limit of %zu bytes", path, limit);
    return NULL;
}

static char *read_to_end(int file, size_t room, size_t limit, size_t *size)
{
    char *bytes = NULL;
    for (*size = 0;; room *= 2) {
        char *grown = realloc(bytes, room + 1);
        if (!grown)
            break;
        bytes = grown;
        ssize_t got = 1;
        while (*size < room && got != 0 && (got > 0 || errno == EINTR)) {
            got = read(file, bytes + *size, room - *size);
            *size += got > 0 ? (size_t)got : 0;
        }
        if (got < 0)
            break;
        bytes[*size] = '\0';
        if (got == 0 || *size > limit)
            return bytes;
    }
    free(bytes);
    return NULL;
}

char *text_read_bytes(const char *path, size_t limit, size_t *size, error *err)
{
    const int file = open(path, O_RDONLY | O_CLOEXEC);
    struct stat status;
    char *bytes = NULL;
    if (file < 0 || fstat(file, &status) != 0) {
        fail(err, "%s: %s", path, errno == ENOENT ? "no such file" : strerror(errno));
    } else if (S_ISDIR(status.st_mode)) {
        fail(err, "%s: a folder, not a file", path);
    } else if ((uint64_t)status.st_size > limit) {
        too_large(path, limit, err);
    } else if (!(bytes = read_to_end(file, (size_t)status.st_size + PIPE_ROOM, limit, size))) {
        fail(err, "%s: %s", path, strerror(errno));
    } else if (*size > limit) {
        free(bytes);
        bytes = too_large(path, limit, err);
    }
    if (file >= 0)
        close(file);
    return bytes;
}

static const char *marked_encoding(const unsigned char *bytes, size_t size)
{
    static const struct {
        const char *mark, *encoding;
        size_t size;
    } marks[] = {{"\xff\xfe\0\0", "UTF-32LE", 4},
                 {"\0\0\xfe\xff", "UTF-32BE", 4},
                 {"\xff\xfe", "UTF-16LE", 2},
                 {"\xfe\xff", "UTF-16BE", 2}};
    for (size_t i = 0; i < sizeof marks / sizeof *marks; i++)
        if (size >= marks[i].size && memcmp(bytes, marks[i].mark, marks[i].size) == 0)
            return marks[i].encoding;
    return NULL;
}

/* Our files are largely ASCII, which a wide encoding pads with zeros at fixed places. */
static const char *unmarked_encoding(const unsigned char *bytes, size_t size)
{
    const size_t sniffed = size < SNIFF_BYTES ? size : SNIFF_BYTES;
    size_t zeros[4] = {0};
    for (size_t i = 0; i < sniffed; i++)
        zeros[i % 4] += bytes[i] == 0;
    const size_t even = zeros[0] + zeros[2], odd = zeros[1] + zeros[3];
    if (size % 2 != 0 || even + odd == 0)
        return NULL;
    if (size % 4 == 0 && zeros[3] == sniffed / 4 && zeros[2] > sniffed / 8)
        return "UTF-32LE";
    if (size % 4 == 0 && zeros[0] == sniffed / 4 && zeros[1] > sniffed / 8)
        return "UTF-32BE";
    return odd > even ? "UTF-16LE" : "UTF-16BE";
}

/* The bytes in the well-formed character at `at`, or 0 (Unicode 15, table 3-7). */
static size_t utf8_width(const unsigned char *at, size_t left)
{
    const unsigned lead = at[0];
    const size_t width = lead < 0xc2 ? 0 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : lead < 0xf5 ? 4 : 0;
    if (width == 0 || width > left)
        return 0;
    const unsigned low = lead == 0xe0 ? 0xa0 : lead == 0xf0 ? 0x90 : 0x80;
    const unsigned high = lead == 0xed ? 0x9f : lead == 0xf4 ? 0x8f : 0xbf;
    if (at[1] < low || at[1] > high)
        return 0;
    for (size_t i = 2; i < width; i++)
        if ((at[i] & 0xc0) != 0x80)
            return 0;
    return width;
}

static bool is_utf8(const unsigned char *bytes, size_t size)
{
    for (size_t i = 0, width = 1; i < size; i += width)
        if ((width = bytes[i] < 0x80 ? 1 : utf8_width(bytes + i, size - i)) == 0)
            return false;
    return true;
}

/* NULL if the bytes are not in that encoding. */
static char *convert(const char *encoding, const void *bytes, size_t *size)
{
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        return NULL;
    size_t left = *size, room = 3 * *size; /* no byte grows to more than three */
    char *text = malloc(room + 1), *from = (char *)bytes, *to = text;
    if (text && iconv(converter, &from, &left, &to, &room) != (size_t)-1) {
        *size = (size_t)(to - text);
    } else {
        free(text);
        text = NULL;
    }
    iconv_close(converter);
    return text;
}

/* Keeps what is UTF-8, since text pasted together may have both, and reads the rest as
 * Windows-1252. */
static char *convert_legacy(const unsigned char *bytes, size_t *size)
{
    iconv_t converter = iconv_open("UTF-8", "CP1252");
    if ((intptr_t)converter == -1)
        return NULL;
    char *text = malloc(3 * *size + 1), *to = text;
    for (size_t i = 0; text && i < *size;) {
        const size_t width = bytes[i] < 0x80 ? 1 : utf8_width(bytes + i, *size - i);
        char *from = (char *)bytes + i;
        size_t left = 1, room = 3;
        if (width > 0)
            to = mempcpy(to, from, width);
        else if (iconv(converter, &from, &left, &to, &room) == (size_t)-1)
            to = stpcpy(to, "\ufffd");
        i += width > 0 ? width : 1;
    }
    iconv_close(converter);
    *size = (size_t)(to - text);
    return text;
}

/* Copies UTF-8, perhaps onto itself, without marks and with \n line ends. False if it holds a
 * control character that text does not. */
static bool normalise(const char *from, size_t size, char *to, size_t *length)
{
    size_t used = 0;
    size -= size > 0 && from[size - 1] == DOS_END_OF_FILE;
    for (size_t i = 0; i < size; i++) {
        char byte = from[i];
        if (byte == utf8_mark[0] && size - i >= 3 && memcmp(from + i, utf8_mark, 3) == 0) {
            i += 2;
            continue;
        }
        if (byte == '\r') {
            /* A file converted twice has \r\r\n. */
            i += size - i > 2 && from[i + 1] == '\r' && from[i + 2] == '\n';
            i += size - i > 1 && from[i + 1] == '\n';
            byte = '\n';
        }
        if ((unsigned char)byte < ' ' && (byte < '\t' || byte > '\r'))
            return false;
        to[used++] = byte;
    }
    to[used] = '\0';
    if (length)
        *length = used;
    return true;
}

char *text_decode(const char *name, const void *bytes, size_t size, size_t *length, error *err)
{
    const char *marked = marked_encoding(bytes, size);
    const char *wide = marked ? marked : unmarked_encoding(bytes, size);
    const bool plain = !wide && is_utf8(bytes, size);
    char *text = wide    ? convert(wide, bytes, &size)
                 : plain ? malloc(size + 1)
                         : convert_legacy(bytes, &size);
    if (text && normalise(plain ? bytes : text, size, text, length))
        return text;
    if (text || (wide && !marked))
        fail(err, "%s: not a text file", name);
    else if (marked)
        fail(err, "%s: begins as %s text, but is damaged or cut short", name, marked);
    else
        fail(err, "%s: %s", name, strerror(errno));
    free(text);
    return NULL;
}

char *text_read(const char *path, size_t limit, size_t *length, error *err)
{
    size_t size = 0;
    char *bytes = text_read_bytes(path, limit, &size, err);
    char *text = bytes ? text_decode(path, bytes, size, length, err) : NULL;
    free(bytes);
    return text;
}
