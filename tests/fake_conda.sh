#!/usr/bin/env bash
# Stands in for conda. `env create` makes a virtual environment, and, as conda does, hands the
# file's pip section to the real pip from the folder that the file lies in.
set -euo pipefail

case "$1" in
--version) echo "conda 25.1.0" ;;
info) echo "{\"conda_prefix\": \"$(dirname "$(dirname "$0")")\", \"platform\": \"linux-64\"}" ;;
config) echo '{"get": {"channel_priority": "strict"}}' ;;
env)
    while (($#)); do
        [[ $1 == --file ]] && file=$2
        [[ $1 == --prefix ]] && prefix=$2
        shift
    done
    "$REAL_PYTHON" -m venv "$prefix"
    cd "$(dirname "$file")"
    sed -n 's/^      - //p' "$file" >pip-section.txt
    "$prefix/bin/pip" install --quiet --no-compile --requirement pip-section.txt
    ;;
esac
