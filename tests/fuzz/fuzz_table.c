/* Any bytes are a message, or a table of finite n and k on the same ascending wavelengths. */
#include <math.h>
#include <stdint.h>
#include <stdlib.h>

#include "common/text.h"
#include "table/table.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static bool is_sound(const fano_table *table)
{
    const fano_datum *n = table->n.data, *k = table->k.data;
    bool sound = table->n.count >= 2 && table->n.count == table->k.count;
    for (size_t i = 0; sound && i < table->n.count; i++)
        sound = n[i].wavelength == k[i].wavelength && isfinite(n[i].value + k[i].value) &&
                n[i].wavelength > (i > 0 ? n[i - 1].wavelength : 0);
    return sound;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    size_t length;
    char *text = fano_text_decode(data, size, true, &length);
    fano_table table = {0};
    fano_error error = {0};
    fano_status status = fano_table_parse(text, &table, &error);
    if (status == FANO_OK ? !is_sound(&table) : status == FANO_NO_MEMORY || !error.message[0])
        abort();
    fano_table_release(&table);
    free(text);
    return 0;
}
