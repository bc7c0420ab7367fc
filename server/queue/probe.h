/* Trying the machine itself, to tell its faults from a job's and to see when they are over. Only
 * the scheduler's thread does this. */
#ifndef FANO_QUEUE_PROBE_H
#define FANO_QUEUE_PROBE_H

#include "queue/outage.h"
#include "service/config.h"

/* After a run has failed: start the worker with no job, and write to the data folder. False if
 * either fails, which is reported as an outage. */
bool probe_machine(const config *settings, outages *known);

/* At every turn of the scheduler: look for the faults that cost nothing to see, and try again what
 * has failed if that is due. False while the worker, the disk or the data folder is out. */
bool probe_routinely(const config *settings, outages *known);

#endif
