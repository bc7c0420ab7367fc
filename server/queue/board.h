/* What is happening right now, for requests to read and to wait on: the progress of each run, and
 * news that a job has changed. Nothing here is stored. The one mutex is never held across a call
 * out, and news wakes only those who watch that job. */
#ifndef FANO_QUEUE_BOARD_H
#define FANO_QUEUE_BOARD_H

#include <pthread.h>

#include "queue/executor.h"

/* A run's place on the board, owned by the scheduler. */
typedef struct posting {
    const char *id;
    progress progress;
    struct posting *next;
} posting;

/* A request that waits for news of one job. It lives in that request's memory. */
typedef struct watcher {
    char id[JOB_ID_SIZE];
    char user[USER_SIZE]; /* "" for a short wait that counts against no limit */
    bool wants_progress;  /* else only changes of state and the run's end wake it */
    bool news;
    _Atomic int rank; /* among those who were told the last news, from 0 */
    pthread_cond_t wake;
    struct watcher *next;
} watcher;

typedef struct board {
    pthread_mutex_t mutex;
    posting *postings;
    watcher *watchers;
    bool closed;
} board;

#define BOARD_INITIALIZER ((board){.mutex = PTHREAD_MUTEX_INITIALIZER})

void board_post(board *news, posting *place);
void board_update(board *news, posting *place, const progress *now);
void board_unpost(board *news, posting *place);

/* Whether the job has a run, and if so its progress. */
bool board_progress(board *news, const char *id, progress *now);

/* Tell a job's watchers, after the change is committed. */
void board_announce(board *news, const char *id, bool only_progress);

typedef enum watch_refusal { WATCH_GRANTED, WATCH_USER_LIMIT, WATCH_TOTAL_LIMIT } watch_refusal;

/* Begin to collect news for a watcher whose first three members are set. Read the job after this,
 * and no change can be missed. */
watch_refusal board_watch(board *news, watcher *waiting, const config *settings);
void board_unwatch(board *news, watcher *waiting);

typedef enum wait_end { WAIT_NEWS, WAIT_TIME_OUT, WAIT_CLOSED } wait_end;

/* Wait until there is news since the last wait, or clock_now() reaches `deadline`. */
wait_end board_wait(board *news, watcher *waiting, double deadline);

int64_t board_watcher_count(board *news);

/* End all waits, now and from now on. */
void board_close(board *news);

#endif
