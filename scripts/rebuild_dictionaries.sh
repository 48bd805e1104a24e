#!/usr/bin/env bash
# Rebuilds dictionaries/ru/ru.dict and dictionaries/bg/bg.dict from their sources, which dictionaries/README.md lists.
# Set PYTHON or FLEXIA to use another Python interpreter or an existing flexia binary.
source "$(dirname "$0")/prelude.sh"

python=${PYTHON:-python3}
archive=${1:-$data/bg-bgoffice/bgoffice-4.1-data.tar.gz}
additions=$root/dictionaries/additions
if [[ $# -gt 1 || ! -f $archive ]]; then
    echo "usage: $0 [BGOFFICE.tar.gz]    (looked for $archive)" >&2
    exit 2
fi

# build LANGUAGE [LIST...] compiles the language's source, its additions and any further lists.
build() {
    "$FLEXIA" dict build -o "$scratch/$1.dict" --mapping "$root/dictionaries/$1.toml" \
        "$scratch/$1.tsv" "$additions/$1.tsv" "$additions/$1-spellings.tsv" "${@:2}"
}

"$python" "$root/scripts/expand_bgoffice.py" "$archive" -o "$scratch/bg.tsv"
build bg

# Russian also gets the words that are learned from wordfreq. Its licence cannot be combined with BGOffice's.
"$python" "$root/scripts/export_opencorpora.py" -o "$scratch/ru.tsv"
"$python" "$root/scripts/export_wordfreq.py" ru -o "$scratch/frequencies.tsv"
build ru
"$FLEXIA" dict learn "$scratch/ru.dict" --frequencies "$scratch/frequencies.tsv" -o "$scratch/proposals.tsv"
"$python" "$root/scripts/select_proposals.py" "$scratch/proposals.tsv" "$additions/ru-rejected.txt" -o "$scratch/learned.tsv"
build ru "$scratch/learned.tsv"

for language in ru bg; do
    "$FLEXIA" dict check "$scratch/$language.dict" "$scratch/$language.tsv"
done
# The old files are replaced only after both new dictionaries have passed the check.
for language in ru bg; do
    cp "$scratch/$language.dict" "$root/dictionaries/.$language.partial"
    mv "$root/dictionaries/.$language.partial" "$root/dictionaries/$language/$language.dict"
done
