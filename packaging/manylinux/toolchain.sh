# A compiler whose programs run on any Linux with glibc 2.28 or later. Sourced by the scripts of this
# folder, from the top of the checkout.

work=$PWD/build-manylinux
machine=$(uname -m)
settings=(CMAKE_UNITY_BUILD=ON QUADRAT_FETCH=all QUADRAT_MPI=OFF QUADRAT_PORTABLE=ON)
export QUADRAT_DOWNLOADS=${QUADRAT_DOWNLOADS:-$work/downloads}

# from_conda_forge FOLDER PACKAGE...
from_conda_forge() {
  local folder=$1 conda
  shift
  [[ ! -e $folder/.finished ]] || return 0
  conda=$(type -P micromamba mamba conda | sed -n 1p) || true
  [[ $conda ]] || {
    echo "The compiler comes from conda-forge, so this needs micromamba, mamba or conda." >&2 && exit 1
  }
  rm -rf "$folder"
  "$conda" create --yes --prefix "$folder" --override-channels --channel conda-forge "$@" >&2
  touch "$folder/.finished"
}

platform=linux-${machine/x86_64/64}
from_conda_forge "$work/toolchain" "gxx_impl_$platform=14" "sysroot_$platform=2.28" cmake m4 make ninja
# That file would write this folder into each program, as a place to look for libraries.
rm -f "$work"/toolchain/lib/gcc/*/*/specs
PATH=$work/toolchain/bin:$PATH
export CC=$machine-conda-linux-gnu-gcc CXX=$machine-conda-linux-gnu-g++
unset CFLAGS CPPFLAGS CXXFLAGS LDFLAGS
