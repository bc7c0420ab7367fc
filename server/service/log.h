/* The daemon's log: one JSON object a line on standard error.
 *
 * A line is built on the stack and written with one call, so logging needs no memory and no lock,
 * and lines never interleave. Text is escaped and cut short: a user's text cannot forge a line. */
#ifndef FANO_SERVICE_LOG_H
#define FANO_SERVICE_LOG_H

typedef struct log_field {
    const char *key;
    enum { LOG_IS_TEXT, LOG_IS_NUMBER } kind;
    const char *text; /* NULL leaves the field out */
    double number;
} log_field;

#define LOG_TEXT(key, text) ((log_field){key, LOG_IS_TEXT, text, 0})
#define LOG_NUMBER(key, number) ((log_field){key, LOG_IS_NUMBER, "", (double)(number)})

#define LOG_INFO(event, ...) log_line("info", event, (const log_field[]){__VA_ARGS__, {0}})
#define LOG_WARNING(event, ...) log_line("warning", event, (const log_field[]){__VA_ARGS__, {0}})
#define LOG_ERROR(event, ...) log_line("error", event, (const log_field[]){__VA_ARGS__, {0}})

/* `fields` ends with a NULL key. */
void log_line(const char *level, const char *event, const log_field *fields);

#endif
