#!/bin/sh
# The entry comes built. This only shows that the program starts on this machine.
exec "$(dirname "$(readlink -f "$0")")/build/quadrat" --version
