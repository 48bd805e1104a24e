#!/usr/bin/env bash
# Rebuilds dictionaries/ru/ru.dict and dictionaries/bg/bg.dict from their sources, which dictionaries/README.md lists.
# Set PYTHON or FLEXIA to use another Python interpreter or an existing flexia binary.
source "$(dirname "$0")/prelude.sh"

python=${PYTHON:-python3}
archive=${1:-$data/bg-bgoffice/bgoffice-4.1-data.tar.gz}
if [[ $# -gt 1 || ! -f $archive ]]; then
    echo "usage: $0 [BGOFFICE.tar.gz]    (looked for $archive)" >&2
    exit 2
fi

"$python" "$root/scripts/export_opencorpora.py" -o "$scratch/ru.tsv"
"$python" "$root/scripts/expand_bgoffice.py" "$archive" -o "$scratch/bg.tsv"
for language in ru bg; do
    "$FLEXIA" dict build -o "$scratch/$language.dict" "$scratch/$language.tsv" --mapping "$root/dictionaries/$language.toml"
    "$FLEXIA" dict check "$scratch/$language.dict" "$scratch/$language.tsv"
done
# The old files are replaced only after both new dictionaries have passed the check.
for language in ru bg; do
    cp "$scratch/$language.dict" "$root/dictionaries/.$language.partial"
    mv "$root/dictionaries/.$language.partial" "$root/dictionaries/$language/$language.dict"
done
