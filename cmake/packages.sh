# The Debian packages that the project needs, and how to get them. Sourced by its scripts.

library_packages=(libboost-dev libbz2-dev libcereal-dev libcli11-dev libcryptominisat5-dev
  libexpat1-dev libfmt-dev libgmp-dev liblzma-dev libzstd-dev nlohmann-json3-dev zlib1g-dev)
build_packages=(cmake g++ make ninja-build "${library_packages[@]}")
mpi_packages=(libopenmpi-dev openmpi-bin)
deb_packages=(dpkg-dev file)
python_packages=(python3-dev python3-venv)
test_packages=(libgtest-dev librapidcheck-dev pybind11-dev python3-numpy python3-z3 zstd
  "${mpi_packages[@]}" "${python_packages[@]}")
lint_packages=(clang-format-16 clang-tidy-16 git python3-venv)
fuzz_packages=(clang-16 libclang-rt-16-dev)
clang_packages=(clang-16)
aarch64_packages=(g++-aarch64-linux-gnu m4 qemu-user)
root_packages=(debian-archive-keyring debootstrap git rsync)

# Whether apt is here, and this user may run it. Asking for a password takes a terminal.
may_install_packages() {
  command -v apt-get > /dev/null || return 1
  ((EUID != 0)) || return 0
  command -v sudo > /dev/null || return 1
  sudo -n true 2> /dev/null || [[ -t 0 && " $(id -nG) " =~ \ (sudo|admin)\  ]]
}

# ensure_packages yes|no PACKAGE...: installs those that are missing, or with "no" only lists them.
ensure_packages() {
  local install=$1 missing=() as_root=() package
  shift
  if ! command -v dpkg-query > /dev/null; then
    echo "This is not Debian, so these are taken to be installed: $*" >&2
    return
  fi
  for package in "$@"; do
    [[ $(dpkg-query -W -f='${db:Status-Status}' "$package" 2> /dev/null) == installed* ]] ||
      missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0

  if [[ $install == no ]]; then
    echo "Debian packages are missing. To get them: sudo apt-get install ${missing[*]}" >&2
    return 1
  fi
  echo "Installing Debian packages: ${missing[*]}" >&2
  ((EUID == 0)) || as_root=(sudo)
  # One unreachable source need not matter; the install says if it does.
  "${as_root[@]}" apt-get update -qq >&2 || true
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2
}
