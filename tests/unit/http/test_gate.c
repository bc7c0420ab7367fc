/* The gate in front of costly work takes users in turn, and the ledger gives each a share. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>
#include <unistd.h>

#include <cmocka.h>

#include "http/limits.h"

typedef struct visitor {
    gate *door;
    const char *user;
    char *order; /* guarded by the gate's one place */
    pthread_t thread;
} visitor;

static void *visit(void *context)
{
    visitor *self = context;
    gate_pass pass;
    if (gate_enter(self->door, &pass, self->user, 600) == GATE_ENTERED) {
        self->order[strlen(self->order)] = self->user[0];
        gate_leave(self->door, &pass);
    }
    return NULL;
}

static size_t count_passes(gate *door)
{
    size_t count = 0;
    pthread_mutex_lock(&door->mutex);
    for (const gate_pass *pass = door->passes; pass; pass = pass->next)
        count++;
    pthread_mutex_unlock(&door->mutex);
    return count;
}

static void a_long_queue_holds_up_only_its_user(void **state)
{
    (void)state;
    static const char *const users[] = {"ada", "ada", "ada", "bob", "bob", "eve"};
    enum { COUNT = sizeof users / sizeof *users };
    visitor visitors[COUNT];
    char order[COUNT + 1] = "";
    gate door;
    gate_pass first, other;
    gate_init(&door, 1, 3);
    assert_int_equal(gate_enter(&door, &first, "ada", 0), GATE_ENTERED);
    for (size_t i = 0; i < COUNT; i++) {
        visitors[i] = (visitor){.door = &door, .user = users[i], .order = order};
        assert_int_equal(pthread_create(&visitors[i].thread, NULL, visit, &visitors[i]), 0);
        while (count_passes(&door) < i + 2)
            usleep(1000);
    }
    assert_int_equal(gate_enter(&door, &other, "ada", 600), GATE_USER_LIMIT);
    assert_int_equal(gate_enter(&door, &other, "bob", 0.01), GATE_TIME_OUT);
    gate_leave(&door, &first);
    for (size_t i = 0; i < COUNT; i++)
        pthread_join(visitors[i].thread, NULL);
    assert_string_equal(order, "beabaa");
    assert_int_equal(door.places, 1);
    assert_int_equal(count_passes(&door), 0);
}

static void the_ledger_has_a_share_for_each_user_and_a_total(void **state)
{
    (void)state;
    static const char *const users[LEDGER_SHARES + 1] = {"ada", "bob", "cy", "di", "eve"};
    enum { SHARE = 1 << 20 };
    ledger book;
    holding lines[LEDGER_SHARES + 1];
    holding second;
    holding third = {0};
    ledger_init(&book, 2, SHARE, 100);
    for (size_t i = 0; i <= LEDGER_SHARES; i++) {
        assert_true(ledger_enter(&book, &lines[i], users[i]));
        assert_int_equal(ledger_hold(&book, &lines[i], SHARE + 1),
                         i < LEDGER_SHARES ? LEDGER_GRANTED : LEDGER_TOTAL_LIMIT);
    }
    assert_true(ledger_enter(&book, &second, "ada"));
    assert_false(ledger_enter(&book, &third, "ada"));
    ledger_leave(&book, &third);
    assert_int_equal(ledger_hold(&book, &second, LEDGER_FREE_BYTES + 1), LEDGER_USER_LIMIT);
    assert_int_equal(ledger_hold(&book, &second, LEDGER_FREE_BYTES), LEDGER_GRANTED);
    assert_int_equal(ledger_hold(&book, &lines[0], 0), LEDGER_GRANTED);
    assert_int_equal(ledger_hold(&book, &second, SHARE), LEDGER_GRANTED);
    ledger_leave(&book, &second);
    assert_int_equal(ledger_hold(&book, &lines[LEDGER_SHARES], SHARE), LEDGER_GRANTED);
}

static void a_few_users_cannot_take_every_connection(void **state)
{
    (void)state;
    static const char *const users[] = {"ada", "bob", "cy", "di", "eve"};
    enum { PLACES = 1000 };
    static holding lines[PLACES + 1];
    ledger book;
    size_t taken = 0;
    ledger_init(&book, 600, 1, PLACES);
    for (size_t i = 0; i < sizeof users / sizeof *users; i++) {
        size_t before = taken;
        while (taken < PLACES && ledger_enter(&book, &lines[taken], users[i]))
            taken++;
        assert_in_range(taken - before, 4, PLACES / 2);
    }
    assert_in_range(taken, PLACES * 3 / 4, PLACES * 4 / 5);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_long_queue_holds_up_only_its_user),
        cmocka_unit_test(the_ledger_has_a_share_for_each_user_and_a_total),
        cmocka_unit_test(a_few_users_cannot_take_every_connection)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
