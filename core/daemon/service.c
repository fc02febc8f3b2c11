#include "daemon/service.h"

#include <sys/epoll.h>
#include <unistd.h>

void service_watch(const service *s, int descriptor)
{
    epoll_ctl(s->wake, EPOLL_CTL_ADD, descriptor, &(struct epoll_event){.events = EPOLLIN});
}

void service_watch_arrivals(const service *s, int descriptor)
{
    epoll_ctl(s->wake, EPOLL_CTL_ADD, descriptor,
              &(struct epoll_event){.events = EPOLLIN | EPOLLET});
}

void service_forget(const service *s, int *descriptor)
{
    if (*descriptor < 0)
        return;
    epoll_ctl(s->wake, EPOLL_CTL_DEL, *descriptor, NULL);
    close(*descriptor);
    *descriptor = -1;
}
