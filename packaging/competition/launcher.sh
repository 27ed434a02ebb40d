#!/bin/sh
# Starts Quadrat with the entry's own loader and libraries, so that the machine's do not matter.
lib=$(dirname "$(readlink -f "$0")")/../lib
exec "$lib/loader" --library-path "$lib" "$lib/quadrat" "$@"
