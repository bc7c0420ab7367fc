/* The progress of running jobs, and waking the requests that wait for it. */
#include "queue/board.h"

#include <string.h>

#include "service/clock.h"
#include "service/share.h"

void board_post(board *news, posting *place)
{
    pthread_mutex_lock(&news->mutex);
    place->next = news->postings;
    news->postings = place;
    pthread_mutex_unlock(&news->mutex);
}

void board_update(board *news, posting *place, const progress *now)
{
    /* Only the caller's thread writes a posting, so it may read it with no lock. */
    if (place->progress.fraction == now->fraction && strcmp(place->progress.phase, now->phase) == 0)
        return;
    pthread_mutex_lock(&news->mutex);
    place->progress = *now;
    pthread_mutex_unlock(&news->mutex);
    board_announce(news, place->id, true);
}

void board_unpost(board *news, posting *place)
{
    pthread_mutex_lock(&news->mutex);
    posting **link = &news->postings;
    while (*link != place)
        link = &(*link)->next;
    *link = place->next;
    pthread_mutex_unlock(&news->mutex);
    board_announce(news, place->id, false);
}

bool board_progress(board *news, const char *id, progress *now)
{
    pthread_mutex_lock(&news->mutex);
    const posting *place = news->postings;
    while (place && strcmp(place->id, id) != 0)
        place = place->next;
    if (place)
        *now = place->progress;
    pthread_mutex_unlock(&news->mutex);
    return place != NULL;
}

void board_announce(board *news, const char *id, bool only_progress)
{
    int rank = 0;
    pthread_mutex_lock(&news->mutex);
    for (watcher *waiting = news->watchers; waiting; waiting = waiting->next)
        if ((waiting->wants_progress || !only_progress) && strcmp(waiting->id, id) == 0) {
            waiting->news = true;
            waiting->rank = rank++;
            pthread_cond_signal(&waiting->wake);
        }
    pthread_mutex_unlock(&news->mutex);
}

/* Those of one user, or of all if `user` is NULL. */
static int64_t count_watchers(const board *news, const char *user)
{
    int64_t count = 0;
    for (const watcher *waiting = news->watchers; waiting; waiting = waiting->next)
        count += user ? strcmp(waiting->user, user) == 0 : waiting->user[0] != '\0';
    return count;
}

watch_refusal board_watch(board *news, watcher *waiting, const config *settings)
{
    watch_refusal refusal = WATCH_GRANTED;
    pthread_mutex_lock(&news->mutex);
    int64_t own = count_watchers(news, waiting->user);
    if (waiting->user[0] && own >= settings->max_waiting_per_user) {
        refusal = WATCH_USER_LIMIT;
    } else if (waiting->user[0] &&
               !share_allows(own, count_watchers(news, NULL), settings->max_waiting)) {
        refusal = WATCH_TOTAL_LIMIT;
    } else {
        clock_condition_init(&waiting->wake);
        waiting->news = false;
        waiting->next = news->watchers;
        news->watchers = waiting;
    }
    pthread_mutex_unlock(&news->mutex);
    return refusal;
}

void board_unwatch(board *news, watcher *waiting)
{
    pthread_mutex_lock(&news->mutex);
    watcher **link = &news->watchers;
    while (*link != waiting)
        link = &(*link)->next;
    *link = waiting->next;
    pthread_mutex_unlock(&news->mutex);
    pthread_cond_destroy(&waiting->wake);
}

wait_end board_wait(board *news, watcher *waiting, double deadline)
{
    pthread_mutex_lock(&news->mutex);
    while (!waiting->news && !news->closed && clock_now() < deadline)
        clock_wait(&waiting->wake, &news->mutex, deadline);
    wait_end end = news->closed ? WAIT_CLOSED : WAIT_TIME_OUT;
    if (waiting->news)
        end = WAIT_NEWS;
    waiting->news = false;
    pthread_mutex_unlock(&news->mutex);
    return end;
}

int64_t board_watcher_count(board *news)
{
    pthread_mutex_lock(&news->mutex);
    int64_t count = count_watchers(news, NULL);
    pthread_mutex_unlock(&news->mutex);
    return count;
}

void board_close(board *news)
{
    pthread_mutex_lock(&news->mutex);
    news->closed = true;
    for (watcher *waiting = news->watchers; waiting; waiting = waiting->next)
        pthread_cond_signal(&waiting->wake);
    pthread_mutex_unlock(&news->mutex);
}
