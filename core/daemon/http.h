/* HTTP on a listening socket, through libmicrohttpd. It knows no route. */
#pragma once

#include "daemon/exchange.h"
#include "daemon/listener.h"

enum { MAX_CONNECTIONS = 2048 };

typedef struct http http;

/* Called once with each whole request. It answers now or later, and the client waits. */
typedef void http_handler(void *owner, exchange *e);

/* The listener must outlive it. */
http *http_start(const listener *l, http_handler *handler, void *owner, error *err);

/* Does what can be done without waiting. */
void http_tend(http *h);

/* The seconds after which http_tend is due even with no input, or INFINITY. */
double http_patience(http *h);

/* Every exchange must have been answered. A request that comes now is refused. */
void http_stop(http *h);
