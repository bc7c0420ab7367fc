/* A field as a VTK XML unstructured grid of straight triangles.
 *
 * Each array is compressed in blocks, after a header of the block count, the size of a block, the
 * size of the last one, and each compressed size. Header and blocks are encoded apart, in base64.
 */
#include "worker/render/vtu.h"

#include <float.h>
#include <sodium.h>
#include <string.h>
#include <zlib.h>

#include "base/error.h"
#include "base/memory.h"
#include "worker/job/entry.h"
#include "worker/plot/svg.h"
#include "worker/render/tiling.h"

enum { BLOCK = 32768, VTK_TRIANGLE = 5, ENCODED_AT_ONCE = 3 * 1024 };

static void put_base64(FILE *stream, const void *data, size_t size)
{
    char text[sodium_base64_ENCODED_LEN(ENCODED_AT_ONCE, sodium_base64_VARIANT_ORIGINAL)];
    for (size_t at = 0; at < size; at += ENCODED_AT_ONCE) {
        size_t length = size - at < ENCODED_AT_ONCE ? size - at : ENCODED_AT_ONCE;
        fputs(sodium_bin2base64(text, sizeof text, (const unsigned char *)data + at, length,
                                sodium_base64_VARIANT_ORIGINAL),
              stream);
    }
}

static bool put_array(FILE *stream, const char *attributes, const void *data, size_t size)
{
    size_t blocks = (size + BLOCK - 1) / BLOCK;
    size_t room = compressBound(BLOCK);
    uint64_t *header = NULL;
    Bytef *packed = NULL;
    bool ok = FANO_NEW(header, 3 + blocks) && FANO_NEW(packed, blocks * room);
    size_t used = 0;
    for (size_t b = 0; ok && b < blocks; b++) {
        uLongf length = room;
        header[2] = b + 1 < blocks ? BLOCK : size - b * BLOCK;
        ok = compress2(packed + used, &length, (const Bytef *)data + b * BLOCK, header[2],
                       Z_BEST_SPEED) == Z_OK;
        header[3 + b] = length;
        used += length;
    }
    if (ok) {
        header[0] = blocks;
        header[1] = BLOCK;
        fprintf(stream, "<DataArray %s format=\"binary\">\n", attributes);
        put_base64(stream, header, (3 + blocks) * sizeof *header);
        put_base64(stream, packed, used);
        fputs("\n</DataArray>\n", stream);
    }
    free(header);
    free(packed);
    return ok;
}

/* Readers cannot draw what is not finite, as at the tip of a cusp. */
static float single(double value)
{
    return fabs(value) <= FLT_MAX ? (float)value : 0;
}

/* NAME_re and NAME_im, of three components each, and the length NAME_abs. */
static bool put_vector(FILE *stream, const fano_tiling *tiling, char name)
{
    static const char *const parts[] = {"re", "im", "abs"};
    float *scratch = NULL;
    bool ok = FANO_NEW(scratch, 3 * tiling->mesh.point_count);
    for (size_t part = 0; ok && part < 3; part++) {
        size_t width = part < 2 ? 3 : 1, count = width * tiling->mesh.point_count;
        for (size_t i = 0; i < count; i++) {
            const fano_field_value *at = &tiling->values[i / width];
            const double complex *v = name == 'E' ? at->e : at->h;
            scratch[i] = single(part == 0   ? creal(v[i % 3])
                                : part == 1 ? cimag(v[i % 3])
                                            : fano_vector_length(v));
        }
        char attributes[80];
        snprintf(attributes, sizeof attributes, "type=\"Float32\" Name=\"%c_%s\"%s", name,
                 parts[part], part < 2 ? " NumberOfComponents=\"3\"" : "");
        ok = put_array(stream, attributes, scratch, count * sizeof *scratch);
    }
    free(scratch);
    return ok;
}

static bool put_values(FILE *stream, const fano_tiling *tiling, double *scratch)
{
    const fano_field_mesh *mesh = &tiling->mesh;
    static const char *const arrays[] = {"type=\"Float64\" Name=\"u_re\"",
                                         "type=\"Float64\" Name=\"u_im\"",
                                         "type=\"Float64\" Name=\"u_abs\""};
    bool ok = true;
    fputs("<PointData Scalars=\"u_abs\">\n", stream);
    for (size_t a = 0; ok && a < 3; a++) {
        for (size_t i = 0; i < mesh->point_count; i++) {
            double complex u = tiling->values[i].u;
            scratch[i] = a == 0 ? creal(u) : a == 1 ? cimag(u) : cabs(u);
        }
        ok = put_array(stream, arrays[a], scratch, mesh->point_count * sizeof *scratch);
    }
    ok = ok && put_vector(stream, tiling, 'E') && put_vector(stream, tiling, 'H');
    fputs("</PointData>\n<CellData Scalars=\"material\">\n", stream);
    _Static_assert(sizeof *mesh->materials == sizeof(int32_t), "written as they are");
    ok = ok && put_array(stream, "type=\"Int32\" Name=\"material\"", mesh->materials,
                         mesh->triangle_count * sizeof *mesh->materials);
    fputs("</CellData>\n", stream);
    return ok;
}

static bool put_points(FILE *stream, const fano_field_mesh *mesh, double *scratch)
{
    for (size_t i = 0; i < 3 * mesh->point_count; i++)
        scratch[i] = i % 3 < 2 ? mesh->points[i / 3][i % 3] : 0;
    fputs("<Points>\n", stream);
    bool ok = put_array(stream, "type=\"Float64\" Name=\"Points\" NumberOfComponents=\"3\"",
                        scratch, 3 * mesh->point_count * sizeof *scratch);
    fputs("</Points>\n", stream);
    return ok;
}

static bool put_cells(FILE *stream, const fano_field_mesh *mesh)
{
    size_t count = mesh->triangle_count;
    int64_t *numbers = NULL;
    if (!FANO_NEW(numbers, 3 * count))
        return false;
    fputs("<Cells>\n", stream);
    for (size_t i = 0; i < 3 * count; i++)
        numbers[i] = (int64_t)mesh->triangles[i / 3][i % 3];
    bool ok = put_array(stream, "type=\"Int64\" Name=\"connectivity\"", numbers,
                        3 * count * sizeof *numbers);
    for (size_t i = 0; i < count; i++)
        numbers[i] = 3 * (int64_t)(i + 1);
    ok = ok &&
         put_array(stream, "type=\"Int64\" Name=\"offsets\"", numbers, count * sizeof *numbers);
    memset(numbers, VTK_TRIANGLE, count);
    ok = ok && put_array(stream, "type=\"UInt8\" Name=\"types\"", numbers, count);
    fputs("</Cells>\n", stream);
    free(numbers);
    return ok;
}

static void put_constant(FILE *stream, const char *prefix, const char *name, double value)
{
    fprintf(stream, "<DataArray type=\"Float64\" Name=\"%s", prefix);
    fano_xml_text(stream, name);
    fprintf(stream, "\" NumberOfTuples=\"1\" format=\"ascii\">%.17g</DataArray>\n", value);
}

static void put_constants(FILE *stream, const fano_subject *subject)
{
    const json_t *materials = json_object_get(subject->legend, "materials");
    fputs("<FieldData>\n", stream);
    put_constant(stream, "", "k_re", creal(subject->ref.k));
    put_constant(stream, "", "k_im", cimag(subject->ref.k));
    put_constant(stream, "", "kappa", creal(subject->kappa));
    if (json_object_get(subject->entry, "angle") || fano_is_bloch_wave(subject))
        put_constant(stream, "", "kappa_im", cimag(subject->kappa));
    static const char *const of_entry[] = {"angle", "azimuth", "kappa_z", "wavelength", NULL};
    for (const char *const *name = of_entry; *name; name++)
        if (json_object_get(subject->entry, *name))
            put_constant(stream, "", *name, fano_number_at(subject->entry, *name));
    put_constant(stream, "", "period", fano_number_at(subject->legend, "period"));
    put_constant(stream, "peak_", "value", subject->peak.value);
    put_constant(stream, "peak_", "x", subject->peak.point[0]);
    put_constant(stream, "peak_", "y", subject->peak.point[1]);
    put_constant(stream, "peak_", "clearance", subject->peak.clearance);
    for (size_t m = 0; m < json_array_size(materials); m++)
        put_constant(stream, "material_", json_string_value(json_array_get(materials, m)),
                     (double)m);
    fputs("</FieldData>\n", stream);
}

fano_status fano_write_vtu(const fano_subject *subject, FILE *stream, fano_error *error)
{
    fano_status status = FANO_OK;
    fano_tiling tiling = {0};
    const fano_field_mesh *mesh = &tiling.mesh;
    double *scratch = NULL;
    FANO_TRY(fano_tiling_of(subject, &tiling, error));
    FANO_NEED(FANO_NEW(scratch, 3 * mesh->point_count));
    fputs("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
          "<VTKFile type=\"UnstructuredGrid\" version=\"1.0\" byte_order=\"LittleEndian\" "
          "header_type=\"UInt64\" compressor=\"vtkZLibDataCompressor\">\n<UnstructuredGrid>\n",
          stream);
    put_constants(stream, subject);
    fprintf(stream, "<Piece NumberOfPoints=\"%zu\" NumberOfCells=\"%zu\">\n", mesh->point_count,
            mesh->triangle_count);
    FANO_NEED(put_values(stream, &tiling, scratch) && put_points(stream, mesh, scratch) &&
              put_cells(stream, mesh));
    fputs("</Piece>\n</UnstructuredGrid>\n</VTKFile>\n", stream);
done:
    free(scratch);
    fano_tiling_clear(&tiling);
    return status;
}
