/* Laying out a plot's page, panels, legend and frequency axes. */
#include "worker/plot/diagram.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

#include "worker/job/entry.h"
#include "worker/job/process.h"

static const double LEFT = 92;
static const double ROW_GAP = 92;
static const double AXIS_ROOM = 84;
static const double BAR_ROOM = 84;
static const double TITLE_LETTER = 12; /* a generous mean width */

fano_page fano_page_begin(const fano_plot *plot, FILE *stream, size_t panels, fano_side second,
                          bool colour_bar, const char *subtitle)
{
    const fano_spec_info *info = plot->work->info;
    size_t columns = panels == 4 ? 2 : panels < 3 ? panels : 3;
    size_t rows = (panels + columns - 1) / columns;
    double side = second == FANO_RIGHT ? AXIS_ROOM : 0;
    fano_page page = {.stream = stream,
                      .columns = columns,
                      .panel = {panels > 1 ? 330 : 700 - side, panels > 1 ? 300 : 440},
                      .gap = LEFT + side,
                      .top = second == FANO_TOP ? 116 : 92};
    page.right = (double)columns * (page.gap + page.panel[0]) + 24;
    page.legend = page.top + (double)rows * (page.panel[1] + ROW_GAP) - 18;

    char title[640];
    char line[720];
    char gaps[80] = "";
    /* The points that are drawn may be a few of many. */
    if (plot->incomplete > 0 && info->point_count > 1)
        snprintf(gaps, sizeof gaps, "; not complete at %zu of %zu points", plot->incomplete,
                 info->point_count);
    fano_short_text(title, sizeof title, (size_t)((page.right - 24) / TITLE_LETTER),
                    *info->name ? info->name : "Fano");
    snprintf(line, sizeof line, "%s; %s polarisation%s%s", subtitle, info->polarization->name, gaps,
             plot->unconverged ? "; tolerance not reached" : "");
    fano_svg_begin(stream, page.right + (colour_bar ? BAR_ROOM : 12), page.legend + 40, title,
                   line);
    return page;
}

fano_frame fano_page_panel(const fano_page *page, size_t panel)
{
    size_t row = panel / page->columns;
    size_t column = panel % page->columns;
    return (fano_frame){.stream = page->stream,
                        .left = LEFT + (double)column * (page->panel[0] + page->gap),
                        .top = page->top + (double)row * (page->panel[1] + ROW_GAP),
                        .width = page->panel[0],
                        .height = page->panel[1]};
}

void fano_page_legend(const fano_page *page, const fano_key *keys, size_t count)
{
    double x = LEFT;
    double y = page->legend;
    for (const fano_key *key = keys; key < keys + count; key++) {
        if (!key->wanted)
            continue;
        double width = 48 + 6.6 * (double)strlen(key->text);
        if (x + width > page->right) {
            x = LEFT;
            y += 22;
        }
        fano_svg_symbol(page->stream, x + 11, y - 4.5, key->symbol);
        fano_svg_text(page->stream, x + 28, y, "", key->text);
        x += width;
    }
}

size_t fano_dimension_picks(const fano_dimension *dimension, size_t most)
{
    return dimension->count < most ? dimension->count : most;
}

size_t fano_dimension_pick(const fano_dimension *dimension, size_t i, size_t most)
{
    if (dimension->count <= most)
        return dimension->order[i];
    return dimension->order[(i * (dimension->count - 1) + (most - 1) / 2) / (most - 1)];
}

void fano_dimension_span(const fano_dimension *dimension, double range[2], fano_axis *axis)
{
    range[0] = dimension->values[dimension->order[0]];
    range[1] = dimension->values[dimension->order[dimension->count - 1]];
    if (range[0] == range[1]) {
        double margin = range[0] != 0 ? 0.05 * fabs(range[0]) : 1;
        range[0] -= margin;
        range[1] += margin;
    }
    *axis = (fano_axis){.factor = 1};
    snprintf(axis->label, sizeof axis->label, *dimension->unit ? "%s (%s)" : "%s%s",
             dimension->name, dimension->unit);
    if (*dimension->unit)
        axis->label[0] = (char)toupper((unsigned char)axis->label[0]);
}

void fano_dimension_describe(const fano_dimension *dimension, size_t index, char *text, size_t size)
{
    size_t used = strlen(text);
    if (dimension->moves && dimension->count > 1)
        snprintf(text + used, size - used, "%s%s no. %zu", used ? ", " : "", dimension->name,
                 index);
    else if (dimension->values && !dimension->moves)
        snprintf(text + used, size - used, "%s%s = %.6g%s%s", used ? ", " : "", dimension->name,
                 dimension->values[index], *dimension->unit ? " " : "", dimension->unit);
}

void fano_dimension_note_rest(const fano_dimension *dimension, char *text, size_t size)
{
    size_t used = strlen(text);
    if (dimension->count > 1)
        snprintf(text + used, size - used, " (the first of %zu values)", dimension->count);
}

void fano_frequency_axes(const fano_plot *plot, double largest_k, double period, fano_axis *main,
                         fano_axis *second)
{
    const fano_spec_info *info = plot->work->info;
    if (info->metres <= 0) {
        *main = (fano_axis){"Re k", 1, false};
        *second = (fano_axis){"d / \u03bb", isnan(period) ? 0 : period / (2 * M_PI), false};
        return;
    }
    if (fano_electronvolts(largest_k, info->metres) > 0.2)
        *main = (fano_axis){"Energy (eV)", fano_electronvolts(1, info->metres), false};
    else
        *main = (fano_axis){"Frequency (THz)", fano_terahertz(1, info->metres), false};
    *second = (fano_axis){.factor = 2 * M_PI, .inverse = true};
    snprintf(second->label, sizeof second->label, "Wavelength (%s)", info->length_unit);
}

uint32_t fano_q_colour(const fano_plot *plot, double q)
{
    if (!(q > 0))
        return 0;
    return fano_colour(FANO_VIRIDIS,
                       (log10(q) - plot->log_q[0]) / (plot->log_q[1] - plot->log_q[0]));
}
