#include "daemon/client.h"

#include "daemon/address.h"
#include "daemon/wire.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

static void send_all(int line, const char *text)
{
    size_t left = strlen(text);
    for (ssize_t sent; left > 0 && (sent = send(line, text, left, MSG_NOSIGNAL)) > 0;) {
        text += sent;
        left -= (size_t)sent;
    }
}

/* A request that could not be sent whole may still have been answered, so faults show later. */
static void send_request(int line, const char *method, const char *path, const json_t *body)
{
    pool memory = {0};
    char *text = body ? json_dumps(body, JSON_COMPACT) : NULL;
    send_all(line, pool_print(&memory,
                              "%s %s HTTP/1.0\r\nContent-Type: application/json\r\n"
                              "Content-Length: %zu\r\n\r\n%s",
                              method, path, text ? strlen(text) : 0, text ? text : ""));
    free(text);
    pool_free(&memory);
}

static bool receive(int line, reply *r)
{
    size_t size = 0;
    FILE *all = open_memstream(&r->received, &size);
    char block[1 << 16];
    for (ssize_t got; all && (got = recv(line, block, sizeof block, 0)) > 0;)
        fwrite(block, 1, (size_t)got, all);
    char *gap = all && fclose(all) == 0 ? strstr(r->received, "\r\n\r\n") : NULL;
    if (!gap || strncmp(r->received, "HTTP/1.", 7) != 0)
        return false;
    *gap = '\0';
    r->body = gap + 4;
    r->size = size - (size_t)(r->body - r->received);
    const char *length = strcasestr(r->received, "\nContent-Length:");
    if (length && strtoull(strchr(length, ':') + 1, NULL, 10) != r->size)
        return false;
    /* As reals, since a seed may be too large for Jansson's integers. */
    if (strcasestr(r->received, "application/json") &&
        !(r->json = json_loadb(r->body, r->size, JSON_DECODE_INT_AS_REAL, NULL)))
        return false;
    wire_restore(r->json);
    r->status = (unsigned)strtoul(r->received + strcspn(r->received, " "), NULL, 10);
    return true;
}

bool client_ask(const char *socket, const char *method, const char *path, const json_t *body,
                reply *r, error *err)
{
    *r = (reply){0};
    struct sockaddr_un address;
    if (!address_of_socket(socket, &address, err))
        return false;
    const int line = address_connect(&address);
    if (line < 0)
        return fail(err, "no daemon answers at %s: %s%s", address.sun_path, strerror(errno),
                    errno == ENOENT || errno == ECONNREFUSED ? "; `clmhost serve` starts one" : "");
    r->reached = true;
    send_request(line, method, path, body);
    const bool whole = receive(line, r);
    close(line);
    if (!whole)
        return fail(err, "the daemon at %s went away before it had answered%s", address.sun_path,
                    strcmp(method, "POST") == 0 ? "; `clmhost jobs` shows whether it acted" : "");
    const char *cause = wire_get_text(r->json, "error");
    return r->status / 100 == 2 ||
           (cause ? fail(err, "%s", cause) : fail(err, "the daemon answered %u", r->status));
}

void reply_free(reply *r)
{
    json_decref(r->json);
    free(r->received);
    *r = (reply){0};
}
