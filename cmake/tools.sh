# CMake and Ninja for a system that lacks them. Sourced by scripts, from the top of the checkout.

has_build_tools() {
  local version
  version=$(cmake --version 2> /dev/null | sed -n 's/^cmake version //p') || return 1
  printf '%s\n' 3.25 "$version" | sort --version-sort --check=silent && command -v ninja > /dev/null
}

# Puts both in the PATH. If need be, pip installs them in build/tools.
ensure_build_tools() {
  local folder=$PWD/build/tools python=python3
  ! has_build_tools || return 0
  PATH=$folder/cmake/data/bin:$folder/bin:$PATH
  ! has_build_tools || return 0

  if ! python3 -m pip --version &> /dev/null; then
    python=$folder/venv/bin/python
    python3 -m venv "$folder/venv" &> /dev/null || {
      echo "Quadrat is built with CMake 3.25 or later and Ninja. Install them, or else Python with" \
        "pip or venv, which can fetch them." >&2
      return 1
    }
  fi
  echo "Installing CMake and Ninja in $folder" >&2
  "$python" -m pip install --quiet --disable-pip-version-check --only-binary :all: --upgrade \
    --target "$folder" 'cmake>=3.25' 'ninja>=1.13' >&2
  hash -r
}
