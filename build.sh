#!/usr/bin/env bash
# Builds the program and the library in build/. What is missing is installed with apt if the user
# may run that, and is otherwise downloaded into build/.
set -euo pipefail
caller=$PWD
cd "$(dirname "${BASH_SOURCE[0]}")"
source cmake/packages.sh
source cmake/tools.sh

usage="usage: ./build.sh [--prefix FOLDER] [--mpi] [--python] [--deb] [--test] [--no-root] [--no-install]
  --prefix FOLDER  also install Quadrat there, as in --prefix ~/.local
  --mpi            also install Open MPI; with it present, quadrat-mpi is built too
  --python         also install what pip needs to build the Python module
  --deb            also pack Debian packages, in build/
  --test           also build and run the tests
  --no-root        do without apt and sudo, and download what is missing into build/
  --no-install     list missing Debian packages instead of installing them
  --no-smt         has no effect, since SMT-LIB needs no further package"

preset=release
install=yes
mpi=no
pack=no
prefix=
packages=("${build_packages[@]}")
while (($# > 0)); do
  case $1 in
    --prefix) [[ ${2-} ]] || { echo "$usage" >&2 && exit 2; } && prefix=$2 && shift ;;
    --prefix=?*) prefix=${1#*=} && prefix=${prefix/#\~\//$HOME/} ;;
    --mpi) mpi=yes packages+=("${mpi_packages[@]}") ;;
    --python) packages+=("${python_packages[@]}") ;;
    --deb) pack=yes packages+=("${deb_packages[@]}") ;;
    --test) preset="test" packages+=("${test_packages[@]}") ;;
    --no-smt) ;;
    --no-root) install=never ;;
    --no-install) install=no ;;
    -h | --help) echo "$usage" && exit 0 ;;
    *) echo "$usage" >&2 && exit 2 ;;
  esac
  shift
done

if [[ $install == no ]]; then
  ensure_packages no "${packages[@]}"
else
  if [[ $install == yes ]] && may_install_packages; then
    ensure_packages yes "${packages[@]}" || echo "Going on without those packages." >&2
  fi
  ensure_build_tools
fi

# Standard output is left to whatever runs next.
cmake --preset "$preset" --log-level=NOTICE >&2
cmake --build --preset "$preset" >&2
if [[ $mpi == yes && ! -x build/quadrat-mpi ]]; then
  echo "quadrat-mpi was not built, as MPI was not found. Put its mpicxx in the PATH." >&2 && exit 1
fi
[[ $pack == no ]] || (cd build && cpack >&2)
[[ -z $prefix ]] || (cd "$caller" && cmake --install "$OLDPWD/build" --prefix "$prefix" >&2)
[[ $preset == release ]] || ctest --preset test --parallel "$(nproc)"
