/* Writing the SVG of text, frames, axes, lines and colour bars. */
#include "worker/plot/svg.h"

#include <math.h>
#include <string.h>

#include "worker/job/process.h"

#define INK "#222"

static const double TICK = 5;
static const double LETTER = 7.2; /* a generous mean width */

void fano_xml_text(FILE *stream, const char *text)
{
    char plain[1024];
    for (const char *c = fano_plain_text(plain, sizeof plain, text); *c; c++) {
        if (strchr("<>&\"'", *c))
            fprintf(stream, "&#%d;", *c);
        else
            fputc(*c, stream);
    }
}

void fano_svg_text(FILE *stream, double x, double y, const char *attributes, const char *text)
{
    fprintf(stream, "<text x=\"%.1f\" y=\"%.1f\" %s>", x, y, attributes);
    fano_xml_text(stream, text);
    fputs("</text>\n", stream);
}

void fano_svg_begin(FILE *stream, double width, double height, const char *title,
                    const char *subtitle)
{
    fprintf(stream,
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%.0f\" height=\"%.0f\" "
            "viewBox=\"0 0 %.0f %.0f\" role=\"img\" font-size=\"13\" fill=\"" INK "\" "
            "font-family=\"Helvetica, Arial, 'DejaVu Sans', sans-serif\">\n<title>",
            width, height, width, height);
    fano_xml_text(stream, title);
    fputs("</title>\n<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n", stream);
    fano_svg_text(stream, 24, 32, "font-size=\"19\" font-weight=\"bold\"", title);
    fano_svg_text(stream, 24, 53, "fill=\"#555\"", subtitle);
}

void fano_svg_end(FILE *stream)
{
    fputs("</svg>\n", stream);
}

/* Renderers fail on huge numbers. */
static double bounded(double pixels)
{
    return fmin(fmax(pixels, -1e6), 1e6);
}

double fano_frame_x(const fano_frame *frame, double x)
{
    return bounded(frame->left + frame->width * (x - frame->x[0]) / (frame->x[1] - frame->x[0]));
}

double fano_frame_y(const fano_frame *frame, double y)
{
    return bounded(frame->top + frame->height * (frame->y[1] - y) / (frame->y[1] - frame->y[0]));
}

static void put_box(const fano_frame *frame, const char *attributes)
{
    fprintf(frame->stream, "<rect x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"%.1f\" %s/>\n",
            frame->left, frame->top, frame->width, frame->height, attributes);
}

void fano_frame_open(const fano_frame *frame)
{
    fprintf(frame->stream, "<clipPath id=\"frame-%.0f-%.0f\">", frame->left, frame->top);
    put_box(frame, "");
    fprintf(frame->stream, "</clipPath>\n<g clip-path=\"url(#frame-%.0f-%.0f)\">\n", frame->left,
            frame->top);
}

static void put_upright(FILE *stream, double x, double y, const char *text)
{
    char attributes[128];
    snprintf(attributes, sizeof attributes,
             "font-size=\"15\" text-anchor=\"middle\" transform=\"rotate(-90 %.1f %.1f)\"", x, y);
    fano_svg_text(stream, x, y, attributes, text);
}

/* Returns the width of the label. */
static double put_tick(const fano_frame *frame, fano_side side, double at, const char *label)
{
    FILE *stream = frame->stream;
    double out = side == FANO_BOTTOM || side == FANO_RIGHT ? TICK : -TICK;
    if (side == FANO_BOTTOM || side == FANO_TOP) {
        double y = frame->top + (out > 0 ? frame->height : 0);
        fprintf(stream, "<path d=\"M%.1f %.1fv%.0f\" stroke=\"" INK "\"/>", at, y, out);
        fano_svg_text(stream, at, y + (out > 0 ? 20 : -9), "text-anchor=\"middle\"", label);
    } else {
        double x = frame->left + (out > 0 ? frame->width : 0);
        fprintf(stream, "<path d=\"M%.1f %.1fh%.0f\" stroke=\"" INK "\"/>", x, at, out);
        fano_svg_text(stream, x + 1.7 * out, at + 4.5, out > 0 ? "" : "text-anchor=\"end\"", label);
    }
    return LETTER * (double)(strlen(label) - (label[0] == '\xe2' ? 2 : 0));
}

static void put_label(const fano_frame *frame, fano_side side, double widest)
{
    const char *label = frame->axes[side].label;
    const char *centred = "font-size=\"15\" text-anchor=\"middle\"";
    double x = frame->left + frame->width / 2;
    double y = frame->top + frame->height / 2;
    if (side == FANO_BOTTOM)
        fano_svg_text(frame->stream, x, frame->top + frame->height + 42, centred, label);
    else if (side == FANO_TOP)
        fano_svg_text(frame->stream, x, frame->top - 29, centred, label);
    else if (side == FANO_LEFT)
        put_upright(frame->stream, fmax(14, frame->left - widest - 20), y, label);
    else
        put_upright(frame->stream, frame->left + frame->width + widest + 30, y, label);
}

static void put_axis(const fano_frame *frame, fano_side side)
{
    const fano_axis *axis = &frame->axes[side];
    bool level = side == FANO_BOTTOM || side == FANO_TOP;
    const double *range = level ? frame->x : frame->y;
    double length = level ? frame->width : frame->height;
    fano_ticks ticks;
    /* The inverse runs away near 0, so it is marked only to a fifth of the other end. */
    if (axis->inverse && range[1] > 0)
        fano_ticks_between(&ticks, axis->factor / fmax(range[0], range[1] / 5),
                           axis->factor / range[1],
                           length / (range[1] > 1.6 * range[0] ? 36
                                     : level                   ? 64
                                                               : 44));
    else if (side == FANO_LEFT && frame->y_step > 0)
        fano_ticks_every(&ticks, range[0], range[1], frame->y_step);
    else
        fano_ticks_between(&ticks, axis->factor * range[0], axis->factor * range[1], length / 52);
    double widest = 0;
    double last = INFINITY;
    for (size_t i = 0; i < ticks.count; i++) {
        double value =
            axis->inverse ? axis->factor / ticks.values[i] : ticks.values[i] / axis->factor;
        double at = level ? fano_frame_x(frame, value) : fano_frame_y(frame, value);
        if (fabs(at - last) < (level ? widest + 10 : 18))
            continue;
        widest = fmax(widest, put_tick(frame, side, at, ticks.labels[i]));
        last = at;
    }
    put_label(frame, side, widest);
}

void fano_frame_close(const fano_frame *frame)
{
    fputs("</g>\n", frame->stream);
    put_box(frame, "fill=\"none\" stroke=\"" INK "\"");
    for (fano_side side = FANO_BOTTOM; side <= FANO_RIGHT; side++) {
        if (frame->axes[side].factor > 0)
            put_axis(frame, side);
    }
    if (frame->caption[0])
        fano_svg_text(frame->stream, frame->left + frame->width / 2, frame->top - 10,
                      "font-size=\"14\" text-anchor=\"middle\"", frame->caption);
}

void fano_frame_path(const fano_frame *frame, const double (*points)[2], size_t count,
                     const char *attributes)
{
    bool begun = false;
    bool drawing = false;
    for (size_t i = 0; i < count; i++) {
        bool known = !isnan(points[i][0]) && !isnan(points[i][1]);
        if (known)
            fprintf(frame->stream, "%s%c%.1f %.1f", begun ? "" : "<path d=\"", drawing ? 'L' : 'M',
                    fano_frame_x(frame, points[i][0]), fano_frame_y(frame, points[i][1]));
        drawing = known;
        begun = begun || known;
    }
    if (begun)
        fprintf(frame->stream, "\" %s/>\n", attributes);
}

/* Ticks at 1, 2 and 5 times the powers of ten, or at fewer where the range is wide. */
static void put_logarithmic_ticks(const fano_frame *bar)
{
    static const double steps[] = {1, 2, 5};
    double span = bar->y[1] - bar->y[0];
    int stride = (int)ceil(span / 10);
    for (int power = (int)floor(bar->y[0]); power <= bar->y[1]; power += stride) {
        for (size_t i = 0; i < (span <= 3.5 ? 3 : 1); i++) {
            double level = power + log10(steps[i]);
            char label[32];
            if (power >= 5)
                snprintf(label, sizeof label, "%.0fe%d", steps[i], power);
            else
                snprintf(label, sizeof label, "%g", steps[i] * pow(10, power));
            if (level >= bar->y[0] - 1e-9 && level <= bar->y[1] + 1e-9)
                put_tick(bar, FANO_RIGHT, fano_frame_y(bar, level), label);
        }
    }
}

void fano_svg_colour_bar(FILE *stream, double left, double top, double height, fano_palette palette,
                         const double range[2], bool logarithmic, const char *label)
{
    fano_frame bar = {stream, left, top, 16, height, {0, 1}, {range[0], range[1]}, .caption = ""};
    fputs("<linearGradient id=\"scale\" x1=\"0\" y1=\"1\" x2=\"0\" y2=\"0\">", stream);
    for (int stop = 0; stop <= 10; stop++)
        fprintf(stream, "<stop offset=\"%d%%\" stop-color=\"#%06x\"/>", 10 * stop,
                fano_colour(palette, stop / 10.0));
    fputs("</linearGradient>\n", stream);
    put_box(&bar, "fill=\"url(#scale)\" stroke=\"" INK "\"");
    bar.axes[FANO_RIGHT].factor = 1;
    if (logarithmic)
        put_logarithmic_ticks(&bar);
    else
        put_axis(&bar, FANO_RIGHT);
    fano_svg_text(stream, left + 8, top - 10, "font-size=\"15\" text-anchor=\"middle\"", label);
}

void fano_svg_symbol(FILE *stream, double x, double y, const char *symbol)
{
    fprintf(stream, "<g transform=\"translate(%.1f %.1f)\">%s</g>\n", x, y, symbol);
}
