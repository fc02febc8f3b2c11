#include "daemon/service.h"

#include <stdarg.h>
#include <sys/epoll.h>
#include <unistd.h>

void service_watch(const service *s, int descriptor)
{
    epoll_ctl(s->wake, EPOLL_CTL_ADD, descriptor, &(struct epoll_event){.events = EPOLLIN});
}

void service_forget(const service *s, int *descriptor)
{
    if (*descriptor < 0)
        return;
    epoll_ctl(s->wake, EPOLL_CTL_DEL, *descriptor, NULL);
    close(*descriptor);
    *descriptor = -1;
}

void service_say(const char *format, ...)
{
    char line[4096];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    fprintf(stderr, "clmhost: %s\n", line);
}
