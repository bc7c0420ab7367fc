#!/bin/sh
# embed.sh NAME FILE...: print the C source of the bundle embedded_NAME (server/embed/embed.h).
set -eu
name=$1
shift

echo '#include "embed/embed.h"'
index=0
for file; do
    echo "static const unsigned char file${index}[] = {"
    od -An -v -tu1 "$file" | sed 's/[0-9][0-9]*/&,/g'
    echo '0};'
    index=$((index + 1))
done

echo "const embedded_file embedded_${name}[] = {"
index=0
for file; do
    echo "{\"${file##*/}\", (const char *)file$index, sizeof file$index - 1},"
    index=$((index + 1))
done
echo '{0}};'
