#!/bin/sh
# Counts one instance of the Model Counting Competition. docs/competition.md explains the settings.
set -eu
here=$(dirname "$(readlink -f "$0")")
ranking=approximate
delta=0.05

if [ $# -ne 1 ]; then
  echo "usage: run.sh INSTANCE" >&2
  exit 2
fi
if [ ! -x "$here/build/quadrat" ]; then
  echo "Quadrat is not built yet; run $here/build.sh first." >&2
  exit 1
fi

set -- --threads "${QUADRAT_THREADS:-1}" --memory "${QUADRAT_MEMORY:-28000}" -- "$1"
[ $ranking = approximate ] || exec "$here/build/quadrat" count --engine exact "$@"

# A seed of its own makes each instance's chance of a miss independent of the others'.
seed=${QUADRAT_SEED:-$(od -An -N8 -tu8 /dev/urandom | tr -d ' ')}
[ -n "$seed" ] || seed=$(date +%s%N)
echo "c o seed $seed"
exec "$here/build/quadrat" count --estimate --epsilon 0.8 --delta $delta --seed "$seed" "$@"
