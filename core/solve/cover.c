#include "solve/cover.h"

#include <math.h>

#include "adapt/refinement.h"
#include "base/check.h"
#include "base/memory.h"
#include "solve/point.h"
#include "solve/thresholds.h"

/* One slice, for some of the kappas. */
typedef struct piece {
    fano_window window;
    size_t first, count;
    double weight;
} piece;

typedef struct queue {
    const fano_cover *cover;
    piece *pieces;
    size_t count;
    size_t overflows;
} queue;

static fano_status push(queue *q, piece p)
{
    if (!FANO_APPEND(q->pieces, q->count))
        return FANO_NO_MEMORY;
    q->pieces[q->count - 1] = p;
    return FANO_OK;
}

/* Cover a window with a row of disks, so that a long one does not reach far beyond itself. */
static fano_status leave(fano_account *account, const fano_window *window, fano_reason reason)
{
    fano_status status = FANO_OK;
    const fano_box *box = &window->area.box;
    double width = box->re[1] - box->re[0], height = box->im[1] - box->im[0];
    int count = (int)fmin(ceil(fmax(width / height, height / width) / 2), MOST_GAP_DISKS);
    for (int i = 0; i < count && status == FANO_OK; i++) {
        fano_box part = *box;
        double *span = width > height ? part.re : part.im, step = (span[1] - span[0]) / count;
        span[0] += i * step;
        span[1] = span[0] + step;
        status = fano_remarks_add(&account->gaps, fano_box_disk(part), reason);
    }
    return status;
}

static fano_status give_up(const fano_cover *c, const piece *p, fano_reason reason)
{
    fano_status status = FANO_OK;
    for (size_t i = 0; i < p->count && status == FANO_OK; i++)
        status = leave(&c->accounts[p->first + i], &p->window, reason);
    return status;
}

/* When the time runs out, the kappas that were finished are kept. */
static fano_status refine(const fano_cover *c, const piece *p, fano_output *output)
{
    fano_status status = FANO_OK;
    fano_account *accounts;
    FANO_HAVE(FANO_NEW(accounts, p->count));
    fano_run run = *c->run;
    run.schedule = fano_schedule_in(run.grating, fano_window_frequencies(&p->window));
    status = fano_refine(&run, &p->window, c->blochs + p->first, accounts, p->count, output);
    FANO_TRY(status == FANO_CANCELLED && c->portion->expired ? FANO_OK : status);
    for (size_t i = 0; i < p->count; i++) {
        fano_account *whole = &c->accounts[p->first + i];
        FANO_TRY(accounts[i].finished ? fano_account_join(whole, &accounts[i])
                                      : leave(whole, &p->window, FANO_TIME_LIMIT));
    }
done:
    for (size_t i = 0; accounts && i < p->count; i++)
        fano_account_clear(&accounts[i]);
    free(accounts);
    return status;
}

static fano_status push_halves(queue *q, const piece *p, bool of_kappas)
{
    fano_status status = FANO_OK;
    const fano_area *area = &p->window.area;
    fano_box boxes[2];
    fano_box_halve(area->box, boxes);
    for (size_t i = 0; i < 2 && status == FANO_OK; i++) {
        piece half = *p;
        half.weight /= 2;
        if (of_kappas) {
            half.first += i * (p->count / 2);
            half.count = i ? p->count - p->count / 2 : p->count / 2;
        } else {
            half.window.area.box = boxes[i];
        }
        if (fano_area_meets(&(fano_area){area->region, half.window.area.box, .margin = 0},
                            half.window.area.box))
            status = push(q, half);
    }
    return status;
}

static fano_status search(queue *q, piece p)
{
    const fano_cover *c = q->cover;
    if (!fano_portion_begin(c->portion, p.weight, "searching"))
        return give_up(c, &p, FANO_TIME_LIMIT);
    if (q->overflows >= MAX_OVERFLOWS + 2 * c->count)
        return give_up(c, &p, FANO_WORK_LIMIT);

    fano_output output = c->output;
    fano_status status = refine(c, &p, &output);
    if (status != FANO_LIMIT || !output.overflow)
        return status;

    q->overflows++;
    p.weight -= c->portion->shown;
    bool of_kappas = p.count > 1 && !output.overflow_alone;
    fano_disk disk = fano_box_disk(p.window.area.box);
    if (!of_kappas && disk.radius < SMALLEST_WINDOW * cabs(disk.center))
        return give_up(c, &p, FANO_WORK_LIMIT);
    return push_halves(q, &p, of_kappas);
}

fano_status fano_cover_slices(const fano_cover *cover, const fano_slice *slices, size_t slice_count,
                              double weight)
{
    fano_status status = FANO_OK;
    queue q = {.cover = cover};
    double work = 0;
    for (size_t i = 0; i < slice_count; i++)
        work += slices[i].work;
    for (size_t i = 0; i < slice_count; i++) {
        piece p = {slices[i].window, 0, cover->count, weight * slices[i].work / fmax(work, 1)};
        FANO_TRY(slices[i].work > 0 ? push(&q, p) : give_up(cover, &p, slices[i].reason));
    }
    for (size_t i = 0; i < q.count; i++)
        FANO_TRY(search(&q, q.pieces[i]));
done:
    free(q.pieces);
    return status;
}
