#!/usr/bin/env bash
# Installs the Debian packages that are missing, then builds build/quadrat.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")"
source cmake/packages.sh

usage="usage: ./build.sh [--test] [--no-install]
  --test        also build and run the tests
  --no-install  list missing packages instead of installing them"

preset=release
install=yes
for argument in "$@"; do
  case $argument in
    --test) preset="test" ;;
    --no-install) install=no ;;
    -h | --help) echo "$usage" && exit 0 ;;
    *) echo "$usage" >&2 && exit 2 ;;
  esac
done

packages=("${build_packages[@]}")
[[ $preset == release ]] || packages+=("${test_packages[@]}")
ensure_packages "$install" "${packages[@]}"

# Standard output is left to whatever runs next.
cmake --preset "$preset" --log-level=WARNING >&2
cmake --build --preset "$preset" >&2
[[ $preset == release ]] || ctest --preset test --parallel "$(nproc)"
